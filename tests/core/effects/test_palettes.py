import numpy as np
import pytest

from firmware_bridge.core.effects import (
    EFFECTS,
    PALETTE_STOPS,
    PALETTES,
    Uses,
    named_palette,
    prepare,
    settings_used,
)
from tests.support.strips import Rig


def test_the_palettes_that_automations_name_exist():
    assert {"Rainbow", "Ocean", "Forest", "Lava", "Sunset", "Party"} <= PALETTES.keys()
    assert len(set(PALETTES.values())) >= 30


def test_stripes_show_every_colour_even_one_midway_between_its_neighbours():
    colors = [(200, 0, 0), (100, 0, 100), (0, 0, 200)]
    rig = Rig(pixels=120).send(effect="Stripes", palette=colors)
    assert min(rig.pixels().count(color) for color in colors) > 20


def test_a_still_gradient_runs_through_the_users_colours():
    rig = Rig(pixels=5).send(effect="Still Gradient", palette=["#c80000", "#000", "#0000c8"])
    assert rig.pixels() == [(200, 0, 0), (100, 0, 0), (0, 0, 0), (0, 0, 100), (0, 0, 200)]


def test_a_palette_can_use_the_white_led():
    rig = Rig(pixels=2, part="RGBW-5050")
    rig.send(effect="Still Gradient", palette=["#000000ff", "#ff0000"])
    assert rig.pixels() == [(0, 0, 0, 255), (255, 0, 0, 0)]


def test_a_colour_loop_comes_back_to_its_first_colour():
    rig = Rig(pixels=1).send(effect="Color Loop", palette=["#ff0000", "#0000ff"])
    assert rig.pixels() == [(255, 0, 0)]
    assert rig.wait(12).pixels() == [(0, 0, 255)]
    assert rig.wait(11.999).pixels() == [(255, 0, 0)]


RED, GREEN, BLUE = (200, 0, 0, 0), (0, 200, 0, 0), (0, 0, 200, 0)


def shown(name="Still Gradient", t=0, cells=5, **settings):
    color, color2 = (np.array(each[:3], np.float32)[:, None] / 255 for each in (RED, BLUE))
    draw = prepare(EFFECTS[name], cells=cells, color=color, color2=color2, **settings)
    return [tuple(cell) for cell in np.rint(255 * draw(t)).T.tolist()]


def test_stops_place_the_colours_and_the_ends_hold():
    gradient = shown(cells=9, palette="Saved", custom=(RED, GREEN, BLUE), stops=(12.5, 25, 75))
    assert gradient[:3] == [(200, 0, 0), (200, 0, 0), (0, 200, 0)]
    assert gradient[4] == (0, 100, 100)
    assert gradient[6:] == [(0, 0, 200)] * 3


def test_two_stops_in_one_place_make_a_sharp_edge():
    halves = shown(cells=4, palette="Custom", custom=(RED, BLUE), stops=(50, 50))
    assert halves == [(200, 0, 0)] * 2 + [(0, 0, 200)] * 2


@pytest.mark.parametrize("stops", [(0, 50, 100), (0, 100)])
@pytest.mark.parametrize("name", ["Still Gradient", "Rainbow"])
def test_even_stops_and_too_few_are_as_none(name, stops):
    custom = {"palette": "Custom", "custom": (RED, GREEN, BLUE), "cells": 20}
    assert shown(name, stops=stops, **custom) == shown(name, **custom)


def test_a_loop_follows_the_stops_and_still_blends_back():
    custom = {"palette": "Custom", "custom": (RED, GREEN, BLUE), "stops": (0, 25, 100)}
    loop = [shown("Color Loop", t, **custom)[0] for t in (4, 16, 20)]
    assert loop == [(0, 200, 0), (0, 0, 200), (100, 0, 100)]


@pytest.mark.parametrize("name", PALETTE_STOPS)
def test_a_built_in_palette_has_a_rising_stop_for_each_colour(name):
    colors, stops = named_palette(name, RED, BLUE)
    assert len(stops) == len(colors)
    assert list(stops) == sorted(stops)


@pytest.mark.parametrize(
    ("palette", "reds", "blues"),
    [
        ("Color Shades", [200, 135, 70], [0, 0, 0]),
        ("Color Pair", [200, 200, 200, 0, 0, 0], [0, 0, 0, 200, 200, 200]),
        ("Color Blend", [200, 150, 100, 50, 0], [0, 50, 100, 150, 200]),
    ],
)
def test_a_palette_can_be_made_of_the_lights_own_colours(palette, reds, blues):
    cells = shown(cells=len(reds), palette=palette)
    assert cells == [(red, 0, blue) for red, blue in zip(reds, blues, strict=True)]


def test_a_pair_of_own_colours_alternates_where_colours_stay_apart():
    assert shown("Spots", cells=4, palette="Color Pair", intensity=0) == [RED[:3], BLUE[:3]] * 2


def test_an_own_palette_makes_the_colours_count_for_effects_that_take_a_palette():
    plasma, tv = EFFECTS["Plasma"], EFFECTS["TV"]
    assert settings_used(plasma, "Color Blend") == plasma.uses | Uses.COLOR | Uses.COLOR2
    assert settings_used(plasma, "Color Shades") == plasma.uses | Uses.COLOR
    assert settings_used(plasma, "Default") == plasma.uses
    assert settings_used(tv, "Color Blend") == tv.uses
