"""Streams, a supply's switch, and Home Assistant's built-in MQTT light."""

import asyncio
import socket
import time

import pytest
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED, EVENT_STATE_CHANGED
from homeassistant.core import CoreState, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.stripwise.links import relay
from tests.integration.home import BLUE, GREEN, OFF, RED, plain
from tests.support.waiting import async_until

SUPPLY = "input_boolean.supply"


@pytest.fixture
async def stream(udp_port):
    """Plays a red and a blue pixel by DDP, until it is cancelled."""
    packet = bytes([0x41, 0, 0x0B, 1, 0, 0, 0, 0, 0, 6, *RED, *BLUE])

    async def play():
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.bind(("127.0.0.1", 0))
            while True:
                sender.sendto(packet, ("127.0.0.1", udp_port))
                await asyncio.sleep(0.05)

    task = asyncio.create_task(play())
    yield task
    task.cancel()


async def test_a_stream_shows_in_home_assistant_and_the_light_returns(home, udp_port, stream):
    await home.start(pixels=2, stream={"protocol": "ddp", "port": udp_port})
    await home.becomes("binary_sensor.desk_stream", "on")
    await home.shows(OFF, OFF)
    await home.turn_on(rgb_color=GREEN)
    await home.shows(RED, BLUE)
    assert er.async_get(home.hass).async_get("sensor.desk_dropped_stream_packets").disabled

    stream.cancel()

    await home.becomes("binary_sensor.desk_stream", "off")
    await home.shows(GREEN, GREEN)

    await home.restart_engine(stream=None)
    await async_until(lambda: home.state("binary_sensor.desk_stream"), None)
    assert not er.async_get(home.hass).async_get("sensor.desk_dropped_stream_packets")


async def add_supply(home):
    config = {"input_boolean": {"supply": None}}
    assert await async_setup_component(home.hass, "input_boolean", config)


async def test_the_switch_closes_before_data_and_opens_after_the_hold(local):
    await add_supply(local)
    await local.start(pixels=2, relay={"entity_id": SUPPLY, "hold_s": 0.4, "settle_s": 0.1})
    await local.add_segment("A", 0, 1)
    switched = {}

    @callback
    def note(event):
        if event.data["entity_id"] == SUPPLY:
            switched[event.data["new_state"].state] = time.monotonic()

    local.hass.bus.async_listen(EVENT_STATE_CHANGED, note)
    assert not local.recording.frames
    await local.ready("sensor.desk_estimated_current")
    assert float(local.state("sensor.desk_estimated_current")) == 0

    await local.turn_on("light.a", rgb_color=RED)
    await local.shows(RED, OFF)
    asked_off = time.monotonic()
    await local.turn_off("light.a")
    await local.becomes(SUPPLY, "off")

    (lit_at, _), (dark_at, dark) = local.recording.frames
    assert lit_at >= switched["on"] + 0.1
    assert switched["off"] >= asked_off + 0.4
    assert switched["off"] > dark_at
    assert not any(dark)

    await local.turn_on("light.a")
    await local.shows(RED, OFF)
    await local.hass.config_entries.async_unload(local.entry.entry_id)
    assert local.state(SUPPLY) == "off"


async def test_the_picture_returns_after_something_else_cut_the_supply(local):
    await add_supply(local)
    await local.start(pixels=1, relay={"entity_id": SUPPLY, "settle_s": 0})
    await local.turn_on(rgb_color=RED)
    await local.shows(RED)

    await local.call("input_boolean.turn_off", SUPPLY)
    await local.call("input_boolean.turn_on", SUPPLY)
    await async_until(lambda: len(local.recording.frames), 2)

    await local.call("input_boolean.turn_off", SUPPLY)
    await local.turn_on()
    await async_until(lambda: len(local.recording.frames), 3)
    assert local.state(SUPPLY) == "on"
    assert {frame for _, frame in local.recording.frames} == {bytes(RED)}


async def test_a_switch_that_is_missing_or_stuck_is_a_repair(local, monkeypatch):
    monkeypatch.setattr(relay, "SWITCH_TIMEOUT_S", 0.1)
    hass = local.hass
    hass.states.async_set("switch.supply", "off")
    hass.services.async_register("switch", "turn_on", callback(lambda _: None))
    await local.start(pixels=1, relay={"entity_id": "switch.supply", "settle_s": 0})

    await local.turn_on(rgb_color=RED)

    await local.becomes("light.desk", "unavailable")
    assert "switch.supply does not respond" in local.repairs()["Desk is not working"]
    assert not local.recording.frames
    hass.states.async_remove("switch.supply")
    await local.reload()
    await async_until(local.repairs)

    hass.states.async_set("switch.supply", "on")
    await local.shows(RED)
    await local.becomes("light.desk", "on")
    assert not local.repairs()


async def test_a_strip_with_a_switch_waits_until_home_assistant_has_started(local):
    local.hass.set_state(CoreState.not_running)
    settings = plain(output="simulated", power_on="on", relay={"entity_id": SUPPLY})
    local.entry = MockConfigEntry(domain="stripwise", title="Desk", data={"strip": settings})
    local.entry.add_to_hass(local.hass)
    assert await local.hass.config_entries.async_setup(local.entry.entry_id)
    assert (local.state("light.desk"), local.repairs()) == ("unavailable", {})

    await add_supply(local)
    local.hass.set_state(CoreState.running)
    local.hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)

    await local.becomes("light.desk", "on")
    await local.becomes(SUPPLY, "on")


async def test_the_built_in_mqtt_light_drives_a_bridge_that_announces_itself(bridged):
    strips = {"desk": plain(pixels=3), "shelf": plain(part="RGBW-5050", pixels=1)}
    await bridged.start_bridge(strips, discovery=True)
    shelf = bridged.bridge.recording("shelf")
    await bridged.ready()
    await bridged.ready("light.shelf")
    assert er.async_get(bridged.hass).async_get("light.desk").platform == "mqtt"

    await bridged.turn_on(rgb_color=(255, 130, 0), brightness=51)
    await bridged.shows(*[(51, 26, 0)] * 3)
    await bridged.becomes("light.desk", "on", rgb_color=(255, 130, 0), brightness=51)
    await bridged.turn_on("light.shelf", rgbw_color=(1, 2, 3, 4))
    await async_until(shelf.last, bytes([1, 2, 3, 4]))
    await bridged.becomes("light.shelf", "on", rgbw_color=(1, 2, 3, 4))
    await bridged.turn_on("light.shelf", color_temp_kelvin=6500)
    await async_until(shelf.last, bytes([0, 0, 0, 255]))
    await bridged.becomes("light.shelf", "on", color_mode="color_temp", color_temp_kelvin=6500)
    await bridged.turn_on(effect="Progress", rgb_color=GREEN, brightness=255)
    await async_until(lambda: bridged.recording.last()[1::6], bytes([255, 0]))
    await bridged.becomes("light.desk", "on", effect="Progress")
    await bridged.turn_off()

    await bridged.publish("desk/edit", {"name": "Sink", "start": 1, "length": 1})
    await bridged.ready("light.desk_sink")
    await bridged.turn_on("light.desk_sink", rgb_color=BLUE, effect="off")
    await bridged.shows(OFF, BLUE, OFF)
    await bridged.publish("desk/edit", {"id": "sink", "remove": True})
    await async_until(lambda: bridged.state("light.desk_sink"), None)


async def test_with_both_in_use_the_user_is_told_and_the_copies_go(bridged):
    await bridged.add_entry()
    await bridged.start_bridge({"desk": plain()}, discovery=True)
    await async_until(lambda: len(bridged.hass.states.async_all("light")), 2)
    assert "Set `discovery: false`" in bridged.repairs()["The lights of porch appear twice"]

    await bridged.blocking(bridged.bridge.stop)
    bridged.bridge.settings["discovery"] = False
    bridged.bridge.write(bridged.strips)
    await bridged.blocking(bridged.bridge.start)

    await async_until(bridged.repairs, {})
    await async_until(lambda: len(bridged.hass.states.async_all("light")), 1)
    (light,) = bridged.hass.states.async_entity_ids("light")
    assert er.async_get(bridged.hass).async_get(light).platform == "stripwise"
