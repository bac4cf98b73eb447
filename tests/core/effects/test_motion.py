"""That effects move as their descriptions say."""

import numpy as np
import pytest

from .stages import film, frames


def test_a_slow_rainbow_moves_by_a_byte_at_a_time():
    steps = np.abs(np.diff(frames("Rainbow", np.arange(600) / 60, speed=0), axis=0))
    assert steps.max() == 1
    assert steps.any(axis=(1, 2)).mean() > 0.5


@pytest.mark.parametrize(
    ("name", "direction"),
    [
        *((name, 1) for name in ("Rainbow", "Comet", "Chase", "Stripes", "Running Water", "Fire")),
        *((name, -1) for name in ("Meteor", "Rain")),
    ],
)
def test_it_travels_the_right_way(name, direction):
    levels = film(name, np.arange(300) / 30)[:, 1]
    in_time, in_place = np.gradient(levels)
    assert np.sign(-(in_time * in_place).sum()) == direction


@pytest.mark.parametrize("cells", [5, 60, 1000])
def test_the_scanner_reaches_both_ends(cells):
    levels = film("Scanner", np.arange(1700) / 100, cells)[:, 0]
    assert levels.max(axis=0).min() > 0.95


@pytest.mark.parametrize("name", ["Comet", "Chase", "Theater"])
def test_a_shape_keeps_its_light_as_it_passes_between_pixels(name):
    light = frames(name, np.arange(200) / 97).sum(axis=(1, 2))
    assert light.min() > 0.95 * light.max()


def test_theater_lights_every_third_pixel_and_steps_along():
    lit = frames("Theater", [0, 0.4, 0.8], 6)[..., 0]
    assert lit.tolist() == [[255, 0, 0] * 2, [0, 255, 0] * 2, [0, 0, 255] * 2]


def test_wipe_fills_from_the_start_and_then_clears_from_the_start():
    filling, full, clearing = frames("Wipe", [1.5, 3, 4.5])[..., 0]
    assert (filling[0], filling[-1]) == (255, 0)
    assert full.min() > 100
    assert (clearing[0], clearing[-1]) == (0, 255)


def test_fire_is_hottest_at_its_base_and_reaches_higher_with_intensity():
    low, high = (
        frames("Fire", np.arange(200) / 7, intensity=intensity).sum(axis=2).mean(axis=0)
        for intensity in (0, 100)
    )
    assert low[0] > low[15] > low[30] > low[-1]
    assert high[-1] > low[30]


@pytest.mark.parametrize(("intensity", "balls"), [(0, 1), (50, 3), (100, 5)])
def test_intensity_sets_the_number_of_balls(intensity, balls):
    lit = frames("Bouncing Balls", np.arange(100) / 9, 200, intensity=intensity).any(axis=2)
    assert np.diff(lit.astype(int), prepend=0).clip(0).sum(axis=1).max() == balls


@pytest.mark.parametrize("name", ["Twinkle", "Sparkle"])
def test_glints_visit_every_pixel(name):
    assert film(name, np.arange(3000) / 10).max(axis=(0, 1)).min() > 0.6


def test_blink_starts_lit_and_intensity_sets_its_time_on():
    for intensity, share in ((0, 0.15), (50, 0.5), (100, 0.85)):
        levels = film("Blink", np.arange(200) / 100, 1, intensity=intensity)[:, 0, 0]
        assert levels[0] > 0.99
        assert (levels > 0.55).mean() == pytest.approx(share, abs=0.02)


def test_color_wipe_comes_from_each_end_by_turns():
    outward, back = frames("Color Wipe", [1.5, 4.5], palette=["#f00", "#00f"])[:, [0, -1], 0]
    assert (outward.tolist(), back.tolist()) == ([255, 0], [255, 0])
    assert frames("Color Wipe", [2.99, 5.99], palette=["#f00", "#00f"])[..., 0].tolist() == [
        [255] * 60,
        [0] * 60,
    ]


def test_blocks_pile_up_from_the_start_until_the_light_is_full():
    lit = film("Stack", np.arange(53) / 10, palette=["#fff"])[:, 0] > 0.9
    piles = lit.cumprod(axis=1).sum(axis=1)
    assert piles[0] == 0
    assert np.diff(piles).min() >= 0
    assert piles[-1] == 60


def test_dissolve_fills_the_light_and_nearly_empties_it():
    lit = (film("Dissolve", np.arange(60) / 10, palette=["#fff"])[:, 0] > 0.5).mean(axis=1)
    assert lit.max() == 1
    assert lit.min() < 0.2


@pytest.mark.parametrize(("intensity", "dots"), [(0, 1), (25, 2), (100, 5)])
def test_intensity_sets_the_number_of_juggled_dots(intensity, dots):
    lit = film("Juggle", np.arange(60) / 9, 200, intensity=intensity).max(axis=1) > 0.9
    assert np.diff(lit.astype(int), prepend=0).clip(0).sum(axis=1).max() >= dots
    if dots == 2:  # they mirror each other
        assert (lit == lit[:, ::-1]).mean() > 0.97


@pytest.mark.parametrize(("intensity", "tiles"), [(0, 60), (50, 12), (100, 1)])
def test_mosaic_runs_from_single_pixels_to_one_tile(intensity, tiles):
    pictures = film("Mosaic", np.arange(10), intensity=intensity).reshape(-1, 60)
    assert 1 + np.diff(pictures).any(axis=0).sum() == tiles
