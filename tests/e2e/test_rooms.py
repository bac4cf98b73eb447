"""Actions on an area in a real Home Assistant, whose hash seed orders an action's entities."""

import pytest

from lab.bridge import Bridge
from lab.broker import Broker
from lab.home import HomeAssistant
from tests.e2e.test_releases import BUILD, PLAIN, complaints
from tests.support.waiting import until

STRIPS = ("desk", "eaves")
KITCHEN = {"area_id": "kitchen"}


def lights(segment):
    return [f"light.{strip}_{segment}" for strip in STRIPS]


def move(home, area, *names):
    for device in home.api.ws("config/device_registry/list"):
        if device["name"] in names:
            home.api.ws("config/device_registry/update", device_id=device["id"], area_id=area)


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    """A local strip and a bridge's are in the kitchen. Each has a Sink and a Hob."""
    folder = tmp_path_factory.mktemp("rooms")
    home = HomeAssistant(folder / "home")
    home.env["PYTHONHASHSEED"] = "1"
    with (
        Broker(folder) as broker,
        Bridge(folder / "bridge", broker.port, {"eaves": BUILD | PLAIN}) as bridge,
        home,
    ):
        home.add_mqtt(broker)
        entries = home.add_strip("Desk", **BUILD, light=PLAIN), home.add_bridge("porch")
        home.wait_for_entities("light.desk", "light.eaves")
        areas = {each["name"] for each in home.api.ws("config/area_registry/list")}
        for name in {"Kitchen", "Bedroom"} - areas:
            home.api.ws("config/area_registry/create", name=name)
        move(home, "kitchen", "Desk", "Eaves")
        for strip, entry in zip(STRIPS, entries, strict=True):
            home.add_segment(entry, f"{strip.title()} Sink", 0, 3)
            home.add_segment(entry, f"{strip.title()} Hob", 3, 3)
        yield home, (home.recording("Desk"), bridge.recording("eaves"))


@pytest.mark.parametrize("seed", "123")
def test_an_area_gives_the_same_result_under_any_seed(house, seed):
    home, recordings = house
    if home.env["PYTHONHASHSEED"] != seed:
        home.stop()
        home.env["PYTHONHASHSEED"] = seed
        home.start()
    home.wait_for_entities(*lights("sink"), *lights("hob"))
    until(lambda: all(home.api.state(each) != "unavailable" for each in lights("hob")))

    def check(before, action, target, after, **data):
        for segment, level in zip(("sink", "hob"), before, strict=True):
            home.api.call("light.turn_on", lights(segment), brightness=level)
        domain, service = action.split(".")
        home.api.ws(
            "call_service", domain=domain, service=service, service_data=data, target=target
        )
        for segment, level in zip(("sink", "hob"), after, strict=True):
            assert [home.api.state(each, "brightness") or 0 for each in lights(segment)] == [
                level
            ] * 2
        for recording in recordings:
            until(recording.last, bytes([after[0]] * 9 + [after[1]] * 9))

    move(home, "kitchen", "Desk Hob", "Eaves Hob")
    check((200, 40), "light.turn_on", KITCHEN, (180, 20), brightness_step=-20)
    everything = ["light.desk", "light.eaves", *lights("sink"), *lights("hob")]
    home.api.call("scene.create", scene_id="mix", snapshot_entities=everything)
    check((200, 0), "light.toggle", KITCHEN, (0, 20))
    check((90, 20), "scene.turn_on", {"entity_id": "scene.mix"}, (180, 20))
    for excluded, after in ((lights("sink"), (200, 0)), (everything[:2], (200, 40))):
        check((200, 40), "light.turn_off", KITCHEN | {"exclude": {"entity_id": excluded}}, after)
    but_hob = {"exclude": {"entity_id": lights("hob")}}
    for named in (everything[:2], "all"):
        check((200, 40), "light.turn_off", {"entity_id": named, **but_hob}, (0, 40))

    move(home, "bedroom", "Desk Hob", "Eaves Hob")
    check((0, 0), "light.turn_on", KITCHEN, (150, 0), brightness=150)
    assert home.api.states()["light.eaves_sink"]["context"]["user_id"]
    assert complaints(home.log) == []
