import pytest

from firmware_bridge.core.errors import InputError
from firmware_bridge.core.light.colors import color_schema, kelvin_schema, split_colors
from firmware_bridge.core.values import parse


@pytest.mark.parametrize(
    "written",
    [
        "#FF8000",
        "0xff8000",
        "255,128,0",
        "255 128 0",
        "[255, 128, 0]",
        "rgb(255, 128, 0)",
        "hsl(30, 100%, 50%)",
        "hsv(30°, 100, 100)",
        {"red": 255, "Green": 128},
        {"h": 30, "s": 100},
        {"hue": "30", "saturation": "100%"},
        {"h": 30, "s": 100, "b": 100},
        {"h": 30, "s": 100, "l": 50},
        {"h": 30, "s": 100, "x": 0.1, "y": 0.1},
        {"r": 255, "g": 128, "b": 0, "x": 0.1, "y": 0.1, "h": 200, "s": 3},
        {"hex": "#ff8000"},
        {"rgb": "255,128,0"},
        {"hsb": [30, 100, 100]},
    ],
    ids=str,
)
def test_one_colour_as_people_and_hubs_write_it(written):
    assert parse(color_schema, written) == (255, 128, 0, 0)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("orange", (255, 165, 0, 0)),
        ("Dark Slate-blue", (72, 61, 139, 0)),
        ("black", (0, 0, 0, 0)),
        ("1,2,3,4", (1, 2, 3, 4)),
        ("112233", (0x11, 0x22, 0x33, 0)),
        ({"b": 9}, (0, 0, 9, 0)),
        ({"r": 1, "g": 2, "b": 3, "c": 4, "w": 5}, (1, 2, 3, 9)),
        ({"h": 240, "s": 50, "v": 40, "w": 7}, (51, 51, 102, 7)),
    ],
    ids=str,
)
def test_other_colours(written, meant):
    assert parse(color_schema, written) == meant


@pytest.mark.parametrize(
    ("x", "y", "home_assistants"),
    [
        (0.5, 0.4, (255, 183, 98)),
        (0.323, 0.329, (255, 254, 254)),
        (0.7, 0.3, (255, 9, 0)),
        (0.14, 0.05, (32, 41, 255)),
        (0.17, 0.75, (0, 255, 0)),
    ],
)
def test_xy_is_the_colour_that_home_assistant_makes_of_it(x, y, home_assistants):
    assert parse(color_schema, {"x": x, "y": y})[:3] == pytest.approx(home_assistants, abs=1)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ([30, 100], "two numbers can be read two ways"),
        ("0.5, 0.4", "two numbers can be read two ways"),
        (112233, "as hex digits or as a decimal number"),
        ({"r": 255, "h": 30, "s": 100}, "the keys r, h, s can be read two ways"),
        ({"h": 1, "s": 1, "v": 1, "l": 1}, "can be read two ways"),
        ({"h": 1, "s": 1, "b": 255}, "from 0 to 100 %"),
        ({"r": 1, "red": 2}, "given twice"),
        ({"h": 30}, "Give h with s"),
        ({"h": 400, "s": 1}, "h: 400 is out of range"),
        ({"x": 0.8, "y": 0.8}, "a sum of 1 at most"),
        ({"x": 0.3, "y": 0}, "a y above 0"),
        ("hsl(30, 100)", "Give 3"),
        ("300,0,0", "out of range"),
        ("ornage", "Did you mean 'orange'?"),
        ("warm white", "Give a white as color_temp"),
        ("2700K", "Give a white as color_temp"),
        ("rgba(1, 2, 3, 0.5)", "is not a colour. Write it as"),
        ("255", "is not a colour"),
        (True, "is not a colour"),
    ],
    ids=str,
)
def test_an_ambiguous_colour_is_refused_with_the_cause(written, message):
    with pytest.raises(InputError) as refusal:
        parse(color_schema, written)
    assert message in str(refusal.value)


def test_a_line_of_colours():
    line = "#f00 #0f0,red blue; dark orange, rgb(0, 0, 255) [1,2,3] ffffff aabbcc"
    assert "|".join(split_colors(line)) == (
        "#f00|#0f0|red|blue|dark orange|rgb(0, 0, 255)|[1,2,3]|ffffff|aabbcc"
    )


def test_a_unit_decides_between_kelvin_and_mireds():
    written = (2500, 400, "2500K", "400 mireds")
    assert [parse(kelvin_schema, each) for each in written] == [2500] * 4
    for wrong in ("400 K", "2500 mired", "0 mired"):
        with pytest.raises(InputError, match="out of range"):
            parse(kelvin_schema, wrong)
