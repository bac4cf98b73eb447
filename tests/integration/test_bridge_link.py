"""A bridge's lights are available while it is alive, and an action waits for its answer."""

import asyncio
import signal

import pytest
from homeassistant.components.mqtt import client as mqtt_client
from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from custom_components.stripwise.core.protocol.edit import Edit
from custom_components.stripwise.links import bridge as bridge_link
from custom_components.stripwise.links import presence
from custom_components.stripwise.links.base import Address
from lab.broker import Broker
from tests.bridge.porch import run_after
from tests.integration.home import BLUE, OFF, RED, WHITE, plain
from tests.support.waiting import async_until

DESK = Address("desk")


async def test_an_action_returns_once_the_state_shows_it_or_fails_with_the_reason(bridged):
    await bridged.start(pixels=2)
    await bridged.add_segment("A", 0, 2)
    for level in range(1, 40):  # more than the bridge's burst of unasked states
        await bridged.turn_on("light.a", brightness=level)
        for light in ("light.a", "light.desk"):
            assert bridged.attribute(light, "brightness") == level

    link = bridged.entry.runtime_data
    await link.async_command(Address("desk", "a"), {"paint": {"colors": ["red", "blue"]}})
    assert link.states[Address("desk", "a")].picture == bytes([*RED, 0, *BLUE, 0])
    with pytest.raises(ServiceValidationError, match="no segment 'b'"):
        await link.async_command(Address("desk", "b"), {"state": "OFF"})
    assert bridged.state("light.a") == "on"


async def test_an_unanswered_action_fails_and_the_light_is_away_until_it_is_heard(
    bridged, monkeypatch
):
    await bridged.start(pixels=1)
    bridged.bridge.popen.send_signal(signal.SIGSTOP)
    try:
        monkeypatch.setattr(bridge_link, "COMMAND_TIMEOUT_S", 0.2)
        for _ in range(2):  # a reading that was under way counts as a sign of life
            if bridged.state("light.desk") != "unavailable":
                with pytest.raises(HomeAssistantError, match="The bridge did not answer"):
                    await bridged.turn_on()
        assert bridged.state("light.desk") == "unavailable"
    finally:
        bridged.bridge.popen.send_signal(signal.SIGCONT)
    await bridged.becomes("light.desk", "on")


async def test_a_bridge_that_died_with_its_broker_is_never_available(bridged, monkeypatch):
    monkeypatch.setattr(mqtt_client, "RECONNECT_INTERVAL_SECONDS", 0.1)
    monkeypatch.setattr(presence, "ASK_AGAIN_S", 0.05)
    await bridged.blocking(bridged.broker.stop)
    saving = f"allow_anonymous true\npersistence true\npersistence_location {bridged.folder}/"
    bridged.broker = await bridged.blocking(
        Broker(bridged.folder, bridged.broker.port, saving).start
    )
    await bridged.start(pixels=1)
    await bridged.turn_on()
    bridged.broker.popen.send_signal(signal.SIGUSR1)  # saves its retained messages
    await async_until((bridged.folder / "mosquitto.db").exists)

    await bridged.blocking(bridged.broker.stop, signal.SIGKILL)
    await bridged.blocking(bridged.bridge.stop, signal.SIGKILL)
    await bridged.becomes("light.desk", "unavailable")
    changes = []
    bridged.hass.bus.async_listen(EVENT_STATE_CHANGED, callback(lambda e: changes.append(e)))  # noqa: PLW0108
    bridged.mqtt.messages.clear()
    await bridged.blocking(bridged.broker.start)

    await async_until(lambda: len(bridged.mqtt.all("stripwise/porch/ping")) > 3)
    assert await bridged.heard("status") == ["online"]
    assert {event.data["new_state"].state for event in changes} <= {"unavailable"}
    with pytest.raises(HomeAssistantError, match="cannot be reached"):
        await bridged.entry.runtime_data.async_command(DESK, {"state": "OFF"})

    await bridged.blocking(bridged.bridge.start)
    await bridged.ready()


@pytest.mark.parametrize(("features", "topic"), [("FEATURES", "ping"), ("()", "desk/watch")])
async def test_a_retained_online_is_checked_and_then_a_quiet_bridge_is_left_alone(
    bridged, monkeypatch, features, topic
):
    monkeypatch.setattr(presence, "ASK_AGAIN_S", 0.05)
    await bridged.start_bridge({"desk": plain()})
    await bridged.blocking(bridged.bridge.stop)
    module = "firmware_bridge.core.protocol.info"
    run_after(bridged.bridge, f"import {module} as m\nm.FEATURES = eval({features!r}, vars(m))")
    await bridged.blocking(bridged.bridge.start)

    await bridged.add_entry()
    await bridged.ready()
    await bridged.turn_on()
    await bridged.shows(*[WHITE] * 6)
    asked = await bridged.heard(topic)
    await asyncio.sleep(5 * presence.ASK_AGAIN_S)
    assert asked
    assert await bridged.heard(topic) == asked
    assert not await bridged.heard("error")


async def test_mqtt_that_starts_later_brings_the_lights_at_once(bridged):
    entries = bridged.hass.config_entries
    (mqtt,) = entries.async_entries("mqtt")
    await entries.async_set_disabled_by(mqtt.entry_id, ConfigEntryDisabler.USER)
    await bridged.start_bridge({"desk": plain()})
    with pytest.raises(AssertionError):
        await bridged.add_entry()
    assert bridged.entry.state is ConfigEntryState.SETUP_RETRY
    assert "MQTT integration is not running" in bridged.entry.reason
    bridged.entry.async_cancel_retry_setup()  # as if the next try were ten minutes away

    await entries.async_set_disabled_by(mqtt.entry_id, None)

    await bridged.becomes("light.desk", "off")


async def test_turning_off_with_a_flash_through_discovery_flashes_and_ends_off(bridged):
    await bridged.start_bridge({"desk": plain(pixels=1)}, discovery=True)
    await bridged.ready()
    await bridged.turn_on(rgb_color=RED)
    await bridged.shows(RED)
    lit = len(bridged.recording.frames)

    await bridged.turn_off(flash="short")

    await bridged.becomes("light.desk", "off")
    assert (await bridged.heard("desk/set"))[-1] == {"state": "OFF", "flash": 2}
    await async_until(lambda: bytes(RED) in [data for _, data in bridged.recording.frames[lit:]])
    await bridged.shows(OFF)


async def test_steps_from_a_knob_all_count_though_they_overlap(bridged):
    await bridged.start(pixels=1)
    await bridged.turn_on(brightness=250)
    link = bridged.entry.runtime_data
    await asyncio.gather(*(link.async_command(DESK, {"brightness_step": -5}) for _ in range(40)))
    assert bridged.attribute("light.desk", "brightness") == 50


async def test_several_edits_are_made_at_once_or_not_at_all(home):
    await home.start(pixels=4)
    await home.add_segment("A", 0, 4)
    await home.turn_on("light.a", rgb_color=RED)
    link = home.entry.runtime_data
    (strip,) = link.strips
    add = Edit(changes={"name": "B", "start": 2, "length": 2})

    with pytest.raises(ServiceValidationError, match="overlap"):
        await link.async_edit(
            strip, Edit.together([Edit(segment_id="a", changes={"length": 3}), add])
        )
    assert [each.length for each in link.strips[strip].segments] == [4]

    split = Edit.together([add, Edit(segment_id="a", changes={"length": 2})])
    assert await link.async_edit(strip, split) == "a"
    assert [each.id for each in link.strips[strip].segments] == ["a", "b"]
    await home.shows(RED, RED, OFF, OFF)
