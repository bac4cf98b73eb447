"""A bridge that is faulty or hostile, played by a client of the test's own broker."""

import copy
import json
import random

from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import issue_registry as ir

from custom_components.stripwise.core.bounds import MAX_STRIPS
from custom_components.stripwise.links import bridge as bridge_link
from tests.integration.dialog import Dialog
from tests.support.waiting import async_until

STRIP = {"name": "Desk", "part": "P", "pixels": 2, "color_order": "RGB", "supply_ma": 500}
STRIP |= {"output": "spi", "segments": {"a": {"name": "A", "start": 0, "length": 1}}}
STRIP |= {"runs": [{"output": "spi", "pixels": 2, "color_order": "RGB"}], "features": ["span"]}
STRIP |= {"supply": {"name": "Main", "ma": 500}, "gamma": 2, "strip_light": "all"}
STRIP |= {"library": {"presets": [{"name": "P", "swatch": ["#010203"]}], "palettes": []}}
WARNING = {"code": "x", "severity": "warning", "problem": "P.", "fix": "F.", "strip": "desk"}
STATE = {"state": "ON", "brightness": 9, "color": {"r": 1, "g": 2, "b": 3}, "effect": "Fire"}
STATE |= {"palette": "Ice", "custom_palette": ["#ff0000"], "speed": 5, "picture": "01020304"}
SOUND = {
    "info": {"protocol": 1, "version": "1", "strips": {"desk": STRIP}, "warnings": [WARNING]},
    "desk/state": STATE,
    "desk/a/state": STATE,
    "desk/telemetry": {"current_ma": 1, "power_w": 1, "energy_kwh": 1, "limited": False},
    "desk/frame": {"pixels": "AQIDBAUG", "current_ma": 1, "limited": False},
    "result": {"request": "r", "id": "a", "states": {"desk/a": STATE}},
    "error": {"topic": "t", "error": "e"},
    "desk/status": "online",
    "status": "online",
}
ODD = [None, True, -1, 0, 2, 0.5, 1e308, 10**40, "", " ", "a/b", "#", "\ud800", "\0", "x" * 5000]
ODD += [float("nan"), [], {}, [[]], {"a": {}}, "TOGGLE", "RGBW", "{name}", "[x](y)", "İ" * 64]
RAW = [b"", b"\xff\xfe", b"{", b"null", b'"x"', b"[" * 5000, b"1" * 5000, b"[" + b"9" * 5000 + b"]"]


def damaged(chance, value):
    """Return a copy with one value or key replaced, or one key dropped, at any depth."""
    if not isinstance(value, dict | list) or not value or chance.random() < 0.1:
        return chance.choice(ODD)
    value = copy.copy(value)
    key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if chance.random() < 0.85:
        value[key] = damaged(chance, value[key])
    elif (item := value.pop(key)) and isinstance(value, dict):
        value[str(chance.choice(ODD))] = item
    return value


async def play(home, messages, brightness=9):
    """Publish these and then a sound bridge, and wait until Home Assistant has heard it all."""

    def publish():
        for topic, payload in [*messages, *SOUND.items()]:
            home.mqtt.publish(f"stripwise/porch/{topic}", payload, wait=False)
        home.mqtt.publish("stripwise/porch/desk/state", STATE | {"brightness": brightness}, True)

    await home.blocking(publish)
    await home.becomes("light.desk", "on", brightness=brightness)
    await home.hass.async_block_till_done()


async def start(home):
    await home.add_entry()
    for topic, payload in SOUND.items():
        await home.publish(topic, payload, retain=topic not in ("result", "error", "desk/frame"))
    await async_until(lambda: home.entry.runtime_data.telemetry)
    await home.publish("status", "online")  # only what arrives live is a sign of life
    await home.ready("light.a")
    return home.entry.runtime_data


async def test_damaged_messages_do_no_harm_and_are_logged_sparingly(bridged, caplog):
    link = await start(bridged)
    stop_watching = link.async_watch("desk", lambda: None)
    chance = random.Random(7)
    for batch in range(3):
        messages = []
        for topic in chance.choices([*SOUND, "info", "info"], k=200):
            payload = json.dumps(damaged(chance, SOUND[topic]))
            messages.append((topic, chance.choice(RAW) if chance.random() < 0.1 else payload))
            if chance.random() < 0.5:
                messages.append((topic, SOUND[topic]))
        await play(bridged, messages, 100 + batch)
    stop_watching()

    assert bridged.attribute("light.desk", "rgb_color") == (1, 2, 3)
    assert bridged.attribute("light.desk", "group_entities") == ["light.a"]
    assert list(bridged.repairs()) == ["Desk needs attention"]
    assert 3 <= caplog.text.count("Ignoring a bad message") <= 7


async def test_what_is_kept_of_a_bridge_is_bounded(bridged, monkeypatch):
    monkeypatch.setattr(bridge_link, "_MAX_PAINTED_BYTES", 6)
    link = await start(bridged)
    reading = SOUND["desk/telemetry"]
    messages = [("x" * 1000 + "/state", STATE), ("desk/a/b/state", STATE)]
    for number in range(200):
        messages += [(f"desk/s{number}/state", STATE), (f"s{number}/status", "online")]
        messages += [(f"s{number}/telemetry", reading)]
        messages += [(f"t{number}/telemetry", reading), (f"t{number}/telemetry", "")]
    await play(bridged, messages, 100)
    assert (len(link.states), len(link.telemetry)) == (2, 1)
    assert 0 < sum(len(state.picture) for state in link.states.values()) <= 6
    assert bridged.state("light.a") == "on"

    bare = STRIP | {"segments": {}}
    for batch in range(3):
        strips = {f"s{batch}-{number}": bare | {"name": "Invented"} for number in range(14)}
        info = {"protocol": 1, "strips": strips | {"desk": STRIP}, "warnings": []}
        info["warnings"] += [WARNING | {"key": str(number)} for number in range(500)]
        await bridged.publish("info", info)
        await async_until(lambda last=f"s{batch}-0": last in link.strips)
        await bridged.hass.async_block_till_done()
    assert len(ir.async_get(bridged.hass).issues) == 50
    await play(bridged, [], 101)
    devices = dr.async_entries_for_config_entry(dr.async_get(bridged.hass), bridged.entry.entry_id)
    assert sum(device.name == "Invented" for device in devices) == MAX_STRIPS
    assert len(bridged.hass.states.async_all("light")) == MAX_STRIPS + 2


async def test_names_and_warnings_stay_text(bridged):
    name = "<b>[x](y)</b> {{ 1 }} www.a.b"
    escaped = r"\<b\>\[x\](y)\</b\> {{ 1 }} www\.a.b"
    await start(bridged)
    strip = STRIP | {"name": name, "segments": {"a": {"name": name, "start": 0, "length": 1}}}
    warning = WARNING | {"problem": name, "fix": f"one\n\n{name}"}
    await bridged.publish("info", {"protocol": 1, "strips": {"desk": strip}, "warnings": [warning]})

    await bridged.becomes("light.a", "on", friendly_name=name)
    (issue,) = ir.async_get(bridged.hass).issues.values()
    assert issue.translation_placeholders["problem"] == escaped
    assert issue.translation_placeholders["fix"] == f"one {escaped}"
    adding = await Dialog.segment(bridged)
    looking = await (await Dialog.configure(bridged.hass, bridged.entry)).submit()
    assert adding.markdown.count(escaped) == 2
    assert escaped in looking.markdown
    looking.close()


async def test_an_edit_is_believed_only_when_the_layout_shows_it(bridged):
    await start(bridged)
    for reply, outcome in (
        ({"error": "No room."}, "The segment was not changed. No room"),
        ({}, "The segment was not changed. The bridge gave no reason."),
        ({"id": "invented"}, "The strip cannot be reached."),
    ):
        bridged.mqtt.messages.clear()
        dialog = await Dialog.segment(bridged)
        submitting = bridged.hass.async_create_task(dialog.submit(name="B"))
        request = await async_until(
            lambda: bridged.mqtt.last("stripwise/porch/desk/edit", "request")
        )
        await bridged.publish("result", {"request": "of another client", "id": "a"})
        await bridged.publish("result", reply | {"request": request})
        await submitting
        assert (dialog.error or dialog.text).startswith(outcome)
    assert len(bridged.entry.subentries) == 1
