"""Dim and limited light, as it comes out through Home Assistant. The engine's tests go deeper."""

import numpy as np
import pytest

from tests.support.waiting import async_until


async def changed(home, **data):
    """Turn on, and return the mean of each channel in the next frame that differs."""
    before = home.recording.last()
    await home.turn_on(**data)
    frame = await async_until(lambda: (now := home.recording.last()) != before and now)
    return np.frombuffer(frame, np.uint8).reshape(home.pixels, -1).mean(axis=0)


async def start(home, part="WS2812B", pixels=60, **settings):
    home.pixels = pixels
    await home.start(part=part, pixels=pixels, gamma=None, max_fps=100, **settings)
    await async_until(home.recording.last)


@pytest.mark.parametrize(("pixels", "supply_ma"), [(60, 5000), (300, 2000)])
async def test_each_step_of_the_slider_gives_more_light(home, pixels, supply_ma):
    await start(home, pixels=pixels, supply_ma=supply_ma)
    steps = (1, 2, 3, 8, 9, 34, 35, 55, 56, 99, 100)
    means = [(await changed(home, brightness_pct=each)).mean() for each in steps]
    assert means == sorted(set(means))


@pytest.mark.parametrize(("part", "percent"), [("WS2812B", 5), ("SK6812-RGBW", 10)])
async def test_dim_warm_white_keeps_its_mix(home, part, percent):
    await start(home, part)
    full = await changed(home, color_temp_kelvin=2700)
    dim = await changed(home, brightness_pct=percent)
    assert dim / dim.max() == pytest.approx(full / full.max(), abs=0.05)


async def test_breathe_breathes_when_dim_and_a_colour_does_not_cut_a_slow_rise_short(home):
    await start(home)
    await home.turn_on(effect="Breathe", brightness_pct=5)
    await async_until(lambda: len({sum(frame) for _, frame in home.recording.frames}) > 5)
    await home.turn_off()
    await home.shows(*[(0, 0, 0)] * 60)

    await changed(home, effect="off", brightness=255, rgb_color=(0, 0, 255), transition=900)
    await home.turn_on(color_temp_kelvin=3000)
    frame = await async_until(lambda: any((now := home.recording.last())[1::3]) and now)
    assert max(frame) < 10
