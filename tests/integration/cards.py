"""The card's end of a real WebSocket."""

import asyncio
import base64

import pytest

from tests.integration.home import BLUE, RED
from tests.support.waiting import TIMEOUT_S


class Card:
    """The card's end of a connection. It remembers what it has been told."""

    def __init__(self, client):
        self.client = client
        self.layouts = []
        self.frames = []
        self.catalog = None
        self.lights = {}

    async def _receive(self):
        message = await asyncio.wait_for(self.client.receive_json(), TIMEOUT_S)
        event = message.get("event", {})
        self.layouts += [event["layout"]] if "layout" in event else []
        self.frames += [event["frame"]] if "frame" in event else []
        self.catalog = event.get("catalog", self.catalog)
        self.lights |= event.get("lights", {})
        return message

    async def ask(self, kind, **fields):
        await self.client.send_json_auto_id({"type": kind, **fields})
        while (message := await self._receive())["type"] == "event":
            pass
        return message

    async def subscribe(self, entity_id="light.desk", **fields):
        reply = await self.ask("stripwise/subscribe", entity_id=entity_id, **fields)
        await self.catch_up()
        return reply

    async def resize(self, entity_id, start, length):
        return await self.ask("stripwise/resize", entity_id=entity_id, start=start, length=length)

    async def do(self, command, entity_id="light.desk", /, **fields):
        """Return the result of one of the card's commands, which must succeed."""
        reply = await self.ask(f"stripwise/{command}", entity_id=entity_id, **fields)
        assert reply["success"], reply
        return reply["result"]

    async def refusal(self, command, entity_id="light.desk", /, **fields):
        reply = await self.ask(f"stripwise/{command}", entity_id=entity_id, **fields)
        return reply["error"]["message"]

    async def catch_up(self):
        await self.ask("ping")

    async def until(self, probe):
        while not probe():
            await self._receive()

    async def shows(self, *pixels):
        wanted = base64.b64encode(bytes(byte for pixel in pixels for byte in pixel)).decode()
        await self.until(lambda: self.frames and self.frames[-1]["pixels"] == wanted)

    async def becomes(self, status):
        await self.until(lambda: self.layouts[-1]["status"] == status)

    @property
    def strip(self):
        return self.layouts[-1]["strip"]

    @property
    def spans(self):
        return [(each["start"], each["length"]) for each in self.strip["segments"]]


@pytest.fixture
def connect(hass, hass_ws_client, hass_access_token):
    async def connect(token=hass_access_token):
        return Card(await hass_ws_client(hass, token))

    return connect


async def two_segments(home):
    await home.start()
    await home.add_segment("Left", 0, 2)
    await home.add_segment("Right", 4, 2)
    await home.turn_on("light.left", rgb_color=RED)
    await home.turn_on("light.right", rgb_color=BLUE)
