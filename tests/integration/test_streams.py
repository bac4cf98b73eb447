"""Strips that share a stream's port, and a stream on a light that is off."""

import socket

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from lab.process import LOOPBACK
from lab.recording import Recording
from tests.integration.home import BLUE, DOMAIN, GREEN, OFF, RED, BridgeHome, plain
from tests.support.waiting import async_until

ART_DMX = b"Art-Net\0\x00\x50\x00\x0e\0\0\0\0\x00\x0c"  # universe 0, 12 channels


@pytest.fixture
def play(udp_port):
    """Sends four pixels, and returns what a recording shows by then."""
    with socket.socket(type=socket.SOCK_DGRAM) as sender:

        def play(recording):
            sender.sendto(ART_DMX + bytes(RED + GREEN + BLUE + RED), (LOOPBACK, udp_port))
            return recording.last()

        yield play


async def test_two_strips_share_a_port(home, udp_port, play):
    stream = {"protocol": "artnet", "port": udp_port}
    desk, shelf = {"pixels": 2, "stream": stream}, {"pixels": 2, "stream": stream | {"offset": 2}}
    if isinstance(home, BridgeHome):
        await home.add_entry()
        await home.start_bridge({"desk": plain(**desk), "shelf": plain(**shelf)})
        recording = home.bridge.recording("shelf")
    else:
        await home.start(**desk)
        recording = Recording(home.folder / "shelf.frames")
        output = {"type": "simulated", "record": str(recording.path)}
        entry = MockConfigEntry(
            domain=DOMAIN, title="Shelf", data={"strip": plain(output=output, **shelf)}
        )
        entry.add_to_hass(home.hass)
        assert await home.hass.config_entries.async_setup(entry.entry_id)
    for light in ("light.desk", "light.shelf"):
        await home.ready(light)
        await home.turn_on(light)
    await async_until(lambda: play(home.recording), bytes(RED + GREEN))
    await async_until(lambda: play(recording), bytes(BLUE + RED))
    assert home.repairs() == {}


async def test_when_off_a_stream_shows_on_a_light_that_stays_off(home, udp_port, play):
    await home.start(pixels=2, stream={"protocol": "artnet", "port": udp_port, "when_off": True})
    await async_until(lambda: play(home.recording), bytes(RED + GREEN))
    assert home.state("light.desk") == "off"
    await home.shows(OFF, OFF)
