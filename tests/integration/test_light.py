"""One suite of light behaviour, with the same wire bytes on both paths."""

from itertools import pairwise

import pytest

from tests.integration.home import BLUE, GREEN, OFF, RED, WHITE
from tests.support.waiting import async_until


async def test_a_new_strip_is_off_and_comes_on_white(home):
    await home.start()
    await home.shows(*[OFF] * 6)
    assert home.state("light.desk") == "off"
    assert home.attribute("light.desk", "supported_color_modes") == ["color_temp", "rgb"]

    await home.turn_on()
    await home.shows(*[WHITE] * 6)
    await home.becomes("light.desk", "on", brightness=255, rgb_color=WHITE, effect="off")


async def test_colour_goes_out_with_gamma_in_the_parts_order(home):
    await home.start(part="OSTW3535C1A", pixels=3, skip=1, gamma=None)
    await home.turn_on(rgb_color=(255, 128, 0))
    await home.shows(OFF, (56, 255, 0), (56, 255, 0))
    await home.turn_on(brightness=128)
    await home.shows(OFF, (12, 56, 0), (12, 56, 0))
    await home.becomes("light.desk", "on", brightness=128, rgb_color=(255, 128, 0))


@pytest.mark.parametrize(
    ("part", "wire"), [("RGBW-5050", (10, 20, 30, 40)), ("SK6812-RGBW", (20, 10, 30, 40))]
)
async def test_rgbw(home, part, wire):
    await home.start(part=part, pixels=2)
    assert home.attribute("light.desk", "supported_color_modes") == ["color_temp", "rgb", "rgbw"]
    await home.turn_on(rgbw_color=(10, 20, 30, 40))
    await home.shows(wire, wire)
    await home.becomes("light.desk", "on", rgbw_color=(10, 20, 30, 40))


async def test_white_at_every_brightness_is_lit_and_never_darker_than_the_step_before(home):
    await home.start(pixels=1, gamma=None, max_fps=1000)
    for brightness in range(1, 256):
        await home.turn_on(brightness=brightness)
        await home.becomes("light.desk", "on", brightness=brightness)
        if brightness == 1 or brightness >= 100:
            await home.shows((max(1, round(255 * (brightness / 255) ** 2.2)),) * 3)
    levels = [frame[0] for _, frame in home.recording.frames[1:]]
    assert levels == sorted(levels)
    assert levels[0] == 1


async def test_brightness_zero_is_off_with_no_flash_and_comes_back_as_it_was(home):
    await home.start(pixels=1, transition_s=0.1)
    await home.turn_on(brightness=20)
    await home.shows((20, 20, 20))
    await home.turn_on(brightness=0)
    await home.shows(OFF)
    await home.becomes("light.desk", "off")
    await home.turn_on()
    await home.shows((20, 20, 20))
    await home.becomes("light.desk", "on", brightness=20)
    assert max(max(frame) for _, frame in home.recording.frames) == 20


async def test_a_rainbow_fades_out_as_a_rainbow_and_never_brightens(home):
    await home.start(pixels=30)
    await home.turn_on(effect="Rainbow", brightness_pct=80)
    await async_until(lambda: max(home.recording.last()), 204)
    await home.turn_off(transition=2)
    await home.shows(*[OFF] * 30)
    frames = [frame for _, frame in home.recording.frames[1:]]
    peaks = [max(frame) for frame in frames]
    assert all(later <= earlier + 1 for earlier, later in pairwise(peaks))  # dither
    fading = [frame for frame in frames if 20 < max(frame) < 190]
    assert fading
    for frame in fading:
        assert min(max(frame[channel::3]) for channel in range(3)) >= max(frame) - 1
        assert min(frame) == 0


async def test_a_long_fade_takes_its_time(home):
    """The engine's tests move a clock to the halfway point; this shows that the length arrives."""
    await home.start(pixels=1)
    await home.turn_on(transition=1800)
    await home.becomes("light.desk", "on", brightness=255)
    await home.shows((1, 1, 1))


async def test_the_default_fade_applies_unless_a_command_names_one(home):
    await home.start(pixels=1, transition_s=3600)
    await home.turn_on(rgb_color=RED)
    await home.shows((1, 0, 0))
    await home.turn_on(rgb_color=BLUE, brightness=255, transition=0)
    await home.shows(BLUE)
    assert [tuple(frame) for _, frame in home.recording.frames] == [OFF, (1, 0, 0), BLUE]


async def test_warm_white_on_an_rgb_part(home):
    await home.start(pixels=1, gamma=None)
    await home.turn_on(color_temp_kelvin=2700)
    await home.becomes("light.desk", "on", color_mode="color_temp", color_temp_kelvin=2700)
    red, green, blue = await async_until(lambda: any(frame := home.recording.last()) and frame)
    assert red == 255
    assert 90 < green < 130
    assert 15 < blue < 45


async def test_white_on_an_rgbw_part_uses_the_white_led(home):
    await home.start(part="RGBW-5050", pixels=1, gamma=None)
    await home.turn_on(color_temp_kelvin=6500)
    await home.shows((0, 0, 0, 255))
    await home.turn_on(color_temp_kelvin=2700)
    red, green, blue, white = await async_until(
        lambda: (frame := home.recording.last())[0] and frame
    )
    assert red > green > blue == 0
    assert white > 0


async def test_flash_returns_to_the_earlier_state(home):
    """A busy machine may miss a blink, so the engine's tests count them, on a clock they move."""
    await home.start(pixels=1)
    await home.turn_on(rgb_color=GREEN)
    await home.shows(GREEN)
    await home.turn_on(flash="short", rgb_color=RED)
    await async_until(lambda: len(home.recording.frames) > 2)
    await home.shows(GREEN)
    blinks = [tuple(frame) for _, frame in home.recording.frames[2:-1]]
    assert set(blinks) == {RED, OFF}
    assert len(blinks) <= 4
    await home.becomes("light.desk", "on", rgb_color=GREEN)


async def test_turning_off_with_a_flash_blinks_and_ends_off(home):
    await home.start(pixels=1)
    await home.turn_on(rgb_color=GREEN)
    await home.shows(GREEN)
    await home.turn_off(flash="long")
    await home.becomes("light.desk", "off")
    await home.shows(OFF)
    await home.shows(GREEN)


async def test_white_stays_inside_the_supply_and_one_pixel_is_undimmed(home):
    await home.start(pixels=300, supply_ma=2000, transition_s=0.1)
    await home.turn_on()
    await home.becomes("binary_sensor.desk_current_limited", "on")
    await async_until(lambda: set(home.recording.last()), {24, 25})
    await home.call("stripwise.paint", "light.desk", start=0, length=1, color=WHITE)
    await home.shows(WHITE, *[OFF] * 299)
    await home.becomes("binary_sensor.desk_current_limited", "off")
    assert max(300 + sum(frame) * 20 / 255 for _, frame in home.recording.frames) <= 2000


async def test_the_current_is_reported_far_under_the_limit(home):
    await home.start()
    await home.turn_on(rgb_color=RED)
    await home.becomes("sensor.desk_estimated_current", "126.0")
    await home.becomes("sensor.desk_estimated_power", "0.63")


@pytest.mark.parametrize(
    ("power_on", "before", "after"),
    [("restore", "on", "on"), ("restore", "off", "off"), ("off", "on", "off"), ("on", "off", "on")],
)
async def test_state_survives_a_restart(home, power_on, before, after):
    await home.start(pixels=2, power_on=power_on)
    await home.turn_on(rgb_color=GREEN, brightness=100)
    await home.shows(*[(0, 100, 0)] * 2)
    await home.call(f"light.turn_{before}", "light.desk")
    await home.shows(*[(0, 100, 0) if before == "on" else OFF] * 2)

    await home.restart_engine()

    await home.becomes("light.desk", after)
    await home.shows(*[(0, 100, 0) if after == "on" else OFF] * 2)
    await home.turn_on()
    await home.becomes("light.desk", "on", rgb_color=GREEN, brightness=100)
