"""Adding a strip from a WLED, played by a server on loopback."""

import json
import socket

import pytest

from custom_components.stripwise.core.streams import ddp
from tests.integration.dialog import Dialog
from tests.support.waiting import async_until
from tests.support.wled import BLUE, GREEN, RED, FakeWled, bus, cfg, files, preset, seg

SETTINGS = cfg(
    bus(6, rev=True, skip=1, order=0),
    nw={"ins": [{"ssid": "hush"}]},
    **{"def": {"ps": 1}, "if": {"mqtt": {"broker": "hush"}}},
)
PRESETS = [
    preset("Halves", seg(0, 2, RED, n="Sink"), seg(2, 6, GREEN, n="Hob")),
    preset("[Sea](x)", seg(0, 6, BLUE, n="All")),
    preset("Show", seg(0, 6, fx=27, pal=255)),
]
PALETTE = {"palette": [0, "ff0000", 255, "0000ff"]}


async def at_address(hass):
    dialog = await (await Dialog.add(hass)).submit(name="Desk", part="wled")
    assert dialog.step == "wled"
    return dialog


@pytest.fixture
def last_frame(monkeypatch):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        monkeypatch.setattr(ddp, "PORT", receiver.getsockname()[1])
        receiver.setblocking(False)
        frames = [b""]

        def last():
            try:
                while True:
                    frames.append(receiver.recv(2048)[10:])
            except BlockingIOError:
                return list(zip(*[iter(frames[-1])] * 3, strict=True))

        yield last


async def test_a_wled_becomes_a_strip_with_its_presets(hass, local, last_frame):
    with FakeWled(files(SETTINGS, PRESETS, palette0=PALETTE), cpalcount=1) as wled:
        dialog = await (await at_address(hass)).submit(host=f"http://{wled.address}/#Colors")
    assert {method for method, _ in wled.requests} == {"GET"}
    assert dialog.values == {"part": "WS2812B", "supply_v": 5}
    await dialog.submit(part="WS2811", supply_v=12)
    assert "6 pixels of WS2811-12V" in dialog.text
    assert "turn on Force max brightness" in dialog.text
    assert "The effect Android is Inchworm" in dialog.text
    await dialog.choose("wled_save")
    assert "Force max brightness" in dialog.result["description_placeholders"]["change"]
    local.entry = dialog.result["result"]
    assert "hush" not in json.dumps(dict(local.entry.data))

    await local.ready()
    await async_until(last_frame, [RED] * 2 + [GREEN] * 4)  # the WLED orders, turns and skips
    assert {each.title for each in local.entry.subentries.values()} == {"Sink", "Hob", "All"}
    await local.call("select.select_option", "select.desk_preset", option="[Sea](x)")
    await async_until(last_frame, [BLUE] * 6)
    library = local.entry.runtime_data.info.strips[0].library
    assert [palette.name for palette in library.palettes] == ["WLED 0"]
    assert not any(each.fixed for each in library.presets)

    with FakeWled(files()) as wled:
        again = await (await at_address(hass)).submit(host=wled.address)
    assert "'Desk' already uses" in (await again.submit()).error


async def test_present_segments_and_ledmaps_are_read(hass):
    backup = files(cfg(led={"maxpwr": 0}), [preset("P", seg(0, 2), ledmap=2)], ledmap2={"map": [5]})
    state = {"seg": [{"id": 3, **seg(1, 4, n="Unsaved")}], "ledmap": 2}
    with FakeWled(backup, state, maps=[{"id": 2}]) as wled:
        wled.paths["/json/cfg"] = wled.paths.pop("/cfg.json")
        dialog = await (await at_address(hass)).submit(host=wled.address)
    assert "limiter is off" in (await dialog.submit()).error
    assert "rated for" in (await dialog.submit(supply_ma=2000, supply_v=24)).error
    await dialog.submit(supply_v=5)
    assert "within 2000 mA. Segments: 2. Presets: 1." in dialog.text
    assert "choose the default ledmap" in dialog.text
    assert "no such file" not in dialog.text
    assert (await dialog.choose("wled_strip")).values["supply_ma"] == 2000


@pytest.mark.parametrize(
    ("paths", "cause"),
    [
        ({"/json/info": b"<html>"}, "is not a WLED"),
        ({"/json/info": 302}, "with the status 302"),
        ({"/cfg.json": 401}, "is locked"),
        ({"/cfg.json": 404}, "does not give its settings"),
        ({"/cfg.json": b'{"hw": {'}, "cut short"),
        ({"/presets.json": 503}, "/presets.json with the status 503"),
        ({"/presets.json": b" " * 4_200_000}, "too large"),
    ],
    ids=range(7),
)
async def test_a_bad_answer_is_explained(hass, paths, cause):
    with FakeWled(files()) as wled:
        wled.paths |= paths
        dialog = await (await at_address(hass)).submit(host=wled.address)
    assert (dialog.step, dialog.values) == ("wled", {"host": wled.address})
    assert cause in dialog.error


async def test_a_bad_address_is_explained(hass):
    dialog = await at_address(hass)
    with FakeWled(files()) as wled:
        pass
    assert "No answer came" in (await dialog.submit(host=wled.address)).error
    for typed in ("", "127.0.0.1:x", "ftp://127.0.0.1", "me:hush@127.0.0.1"):
        assert "not one controller's address" in (await dialog.submit(host=typed)).error
