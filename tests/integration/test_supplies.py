"""Local strips on one supply, and a strip on several outputs."""

from pytest_homeassistant_custom_component.common import MockConfigEntry

from lab.recording import Recording
from tests.integration.home import DOMAIN, RED, plain
from tests.integration.test_companions import SUPPLY, add_supply
from tests.support.waiting import async_until


async def test_two_strips_share_a_supply_and_its_relay(local):
    await add_supply(local)
    supply = {"name": "Main", "ma": 2000, "relay": {"entity_id": SUPPLY, "hold_s": 0.1}}
    settings = {"pixels": 100, "supply_ma": None, "supply": supply}
    await local.start(**settings)
    shelf = Recording(local.folder / "shelf.frames")
    output = {"type": "simulated", "record": str(shelf.path)}
    data = {"strip": {"output": output, **plain(**settings)}}
    entry = MockConfigEntry(domain=DOMAIN, title="Shelf", data=data)
    entry.add_to_hass(local.hass)
    assert await local.hass.config_entries.async_setup(entry.entry_id)
    await local.ready("light.shelf")

    def lit_ma(recording):
        return sum(recording.last() or ()) * 20 / 255

    await local.turn_on()
    await local.becomes(SUPPLY, "on")
    await async_until(lambda: 1750 < lit_ma(local.recording) <= 1800)
    await local.turn_on("light.shelf")
    await async_until(lambda: lit_ma(shelf) > 850)
    assert 850 < lit_ma(local.recording) <= 1800 - lit_ma(shelf)

    await local.turn_off()
    await async_until(lambda: lit_ma(shelf) > 1750)
    assert local.state(SUPPLY) == "on"
    await local.call("input_boolean.turn_off", SUPPLY)
    await local.turn_on("light.shelf")
    await local.becomes(SUPPLY, "on")
    await local.turn_off("light.shelf")
    await local.becomes(SUPPLY, "off")


async def test_one_failed_output_raises_a_repair_and_the_other_stays_lit(local):
    local.recording = Recording(local.folder / "first.frames")
    paths = (local.recording.path, local.folder / "missing" / "second.frames")
    outputs = [{"type": "simulated", "record": str(path), "pixels": 2} for path in paths]
    (local.folder / "missing").touch()  # a file, where the second needs a folder
    data = {"strip": plain(pixels=None, outputs=outputs)}
    local.entry = MockConfigEntry(domain=DOMAIN, title="Desk", data=data)
    local.entry.add_to_hass(local.hass)
    assert await local.hass.config_entries.async_setup(local.entry.entry_id)
    await local.ready()

    await local.turn_on(rgb_color=RED)

    await local.shows(RED, RED)
    (repair,) = (await async_until(local.repairs)).values()
    assert "second.frames" in repair
    assert local.state("light.desk") == "on"
