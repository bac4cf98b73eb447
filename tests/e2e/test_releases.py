"""Both paths in a real Home Assistant process, on the oldest and the newest release."""

import json
import re
from dataclasses import dataclass
from datetime import UTC, datetime

import pytest

from lab.bridge import Bridge
from lab.process import REPOSITORY
from lab.recording import Recording
from tests.support.mqtt import Listener
from tests.support.waiting import until

# RGB in plain order with no gamma or fade, so that bytes go out as given.
BUILD = {"part": "OSTWMN8132A", "pixels": 6, "supply_ma": 5000}
PLAIN = {"gamma": 1, "transition_s": 0}
OFF, RED, GREEN, BLUE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)


@dataclass
class Strip:
    name: str
    entry: str
    recording: Recording

    def light(self, segment=""):
        return f"light.{self.name}_{segment}".lower().rstrip("_")

    def shows(self, *pixels):
        until(self.recording.last, frame(*pixels))


def frame(*pixels):
    return bytes(byte for pixel in pixels for byte in pixel)


def complaints(log):
    """Every error in the log, and every warning that names us, with its traceback."""
    log = log.replace(str(REPOSITORY), "")  # the checkout may bear our name too
    return [
        record
        for record in re.split(r"^(?=\d{4}-\d\d-\d\d )", log, flags=re.MULTILINE)
        if re.match(r"\S+ \S+ (ERROR|CRITICAL) ", record)
        or ("stripwise" in record.lower() and "has not been tested by" not in record)
    ]


@pytest.fixture(scope="module", params=["oldest", "newest"])
def release(request):
    return request.param


@pytest.fixture
def strips(home, home_broker, tmp_path):
    """A local strip and a bridge's, each with segments A and B of two pixels."""
    with Bridge(tmp_path, home_broker.port, {"eaves": BUILD | PLAIN}) as bridge:
        both = [
            Strip("Desk", home.add_strip("Desk", **BUILD, light=PLAIN), home.recording("Desk")),
            Strip("Eaves", home.add_bridge("porch"), bridge.recording("eaves")),
        ]
        for strip in both:
            home.wait_for_entities(strip.light())
            home.add_segment(strip.entry, f"{strip.name} A", 0, 2)
            home.add_segment(strip.entry, f"{strip.name} B", 2, 2)
            home.wait_for_entities(strip.light("a"), strip.light("b"))
        yield both
    until(lambda: home.api.state("light.eaves"), "unavailable")
    for strip in both:
        home.api.rest(f"/api/config/config_entries/entry/{strip.entry}", method="DELETE")
    assert complaints(home.log) == []


def test_the_oldest_release_is_the_one_that_hacs_is_told(home, release):
    def parts(version):
        return [int(part) for part in version.split(".")[:2]]

    running = parts(home.api.rest("/api/config")["version"])
    promised = parts(json.loads((REPOSITORY / "hacs.json").read_text())["homeassistant"])
    assert running == promised if release == "oldest" else running > promised


def test_it_listens_on_loopback_alone_and_discovers_nothing(home):
    assert home.api.ws("http/config")["stable"]["server_host"] == ["127.0.0.1"]
    assert home.api.ws("http/config")["pending"] is None
    outward = {"analytics", "cloud", "dhcp", "marketplace", "ssdp", "zeroconf"}
    assert not outward & set(home.api.rest("/api/config")["components"])


def test_using_everything_leaves_no_complaint_in_the_log(home, strips):
    assert set(home.api.ws("get_services")["stripwise"]) >= {
        "notify",
        "paint",
        "show_progress",
        "start_effect",
    }
    for strip in strips:
        use_actions(home, strip)
        use_a_scene(home, strip)
        edit_segments(home, strip)
        diagnostics = home.api.rest(f"/api/diagnostics/config_entry/{strip.entry}")
        assert BUILD["part"] in json.dumps(diagnostics["data"])

    desk, eaves = strips
    changed = ({"name": "Desk", **BUILD, "pixels": 7}, {"output": "simulated", "light": PLAIN})
    output = {"record": desk.recording.path.name}
    home.api.flow("stripwise", *changed, output, {"next_step_id": "save"}, entry_id=desk.entry)
    desk.shows(OFF, OFF, OFF, BLUE, BLUE, BLUE, OFF)
    assert home.api.flow("stripwise", entry_id=eaves.entry)["reason"] == "bridge_has_file"
    assert complaints(home.log) == []


def use_actions(home, strip):
    call, a, b = home.api.call, strip.light("a"), strip.light("b")
    call("light.turn_on", a, effect="Rainbow")
    until(lambda: len({data for _, data in strip.recording.frames[-10:]}) > 5)
    call("stripwise.start_effect", a, effect="Still Gradient", colors=[GREEN])
    strip.shows(GREEN, GREEN, OFF, OFF, OFF, OFF)
    call("stripwise.paint", a, colors=[RED, BLUE])
    strip.shows(RED, BLUE, OFF, OFF, OFF, OFF)
    call("stripwise.show_progress", b, progress=50, color=GREEN)
    strip.shows(RED, BLUE, GREEN, OFF, OFF, OFF)

    before = len(strip.recording.frames)
    call("stripwise.notify", b, color=BLUE, duration=2)
    notified = frame(RED, BLUE, BLUE, BLUE, OFF, OFF)
    until(lambda: notified in [data for _, data in strip.recording.frames[before:]])
    strip.shows(RED, BLUE, GREEN, OFF, OFF, OFF)


def use_a_scene(home, strip):
    call, a, b = home.api.call, strip.light("a"), strip.light("b")
    for light, color in ((a, RED), (b, BLUE)):
        call("light.turn_on", light, rgb_color=color, effect="off")
        until(lambda light=light: home.api.state(light, "rgb_color"), list(color))
    call("scene.create", scene_id="evening", snapshot_entities=[strip.light(), a, b])
    call("light.turn_on", strip.light(), rgb_color=GREEN)
    for light in (a, b):
        until(lambda light=light: home.api.state(light, "rgb_color"), list(GREEN))
    call("scene.turn_on", "scene.evening")
    strip.shows(RED, RED, BLUE, BLUE, OFF, OFF)


def edit_segments(home, strip):
    subentries = home.api.ws("config_entries/subentries/list", entry_id=strip.entry)
    a, b = (each["subentry_id"] for each in sorted(subentries, key=lambda each: each["title"]))
    moved = {"name": f"{strip.name} B", "start": 3, "length": 3}
    home.api.subentry_flow(strip.entry, "segment", moved, subentry_id=b)
    strip.shows(RED, RED, OFF, BLUE, BLUE, BLUE)
    home.api.ws("config_entries/subentries/delete", entry_id=strip.entry, subentry_id=a)
    strip.shows(OFF, OFF, OFF, BLUE, BLUE, BLUE)
    until(lambda: home.api.state(strip.light("a")), None)


def test_a_restart_blinks_nothing_and_shows_only_the_true_state(home, home_broker, strips):
    desk, eaves = strips
    picture = frame(RED, RED, BLUE, BLUE, OFF, OFF)
    for strip in strips:
        home.api.call("light.turn_on", strip.light("a"), rgb_color=RED)
        home.api.call("light.turn_on", strip.light("b"), rgb_color=BLUE)
        until(strip.recording.last, picture)
    desk_frames, eaves_frames = (len(strip.recording.frames) for strip in strips)

    assert home.stop() == 0
    stopped = datetime.now(UTC)
    with Listener(home_broker.port) as mqtt:  # what Home Assistant remembers is now out of date
        mqtt.publish("stripwise/porch/eaves/eaves_b/set", "OFF")
    home.start()

    assert home.api.state(desk.light("b"), "rgb_color") == list(BLUE)
    truth = {strip.light(key): "on" for strip in strips for key in "ab"} | {eaves.light("b"): "off"}
    for light, state in truth.items():
        assert until(lambda light=light: states_since(home, light, stopped)) == {state}
    assert home.api.state(eaves.light("a"), "rgb_color") == list(RED)
    assert {data for _, data in desk.recording.frames[desk_frames:]} == {picture}
    assert {data for _, data in eaves.recording.frames[eaves_frames:]} - {picture} == {
        frame(RED, RED, OFF, OFF, OFF, OFF)
    }


def states_since(home, entity_id, moment):
    """What the recorder has seen an entity claim to be."""
    history = home.api.ws(
        "history/history_during_period",
        start_time=moment.isoformat(),
        entity_ids=[entity_id],
        include_start_time_state=False,
        significant_changes_only=False,
    )
    return {each["s"] for each in history.get(entity_id, ())} - {"unavailable"}
