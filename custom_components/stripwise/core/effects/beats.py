"""Effects in which something happens on each beat."""

# An effect's docstring is its description for users.
# ruff: noqa: D401

from __future__ import annotations

import numpy as np

from ..sound.heard import Sound
from .base import Draw, Lies, Pixels, Stage, Uses, effect
from .drawing import UNIT, between, by_turns, column, ease, ground, reader, shade
from .listening import REST, heard, lasting
from .matrix import figure_size, from_middle
from .noise import scatter
from .sprites import summed

_USES = Uses.SPEED | Uses.INTENSITY | Uses.COLOR2
_THROWS = 61


def _ages(sound: Sound, life_s: float) -> list[tuple[int, float]]:
    """Return the number of each beat that still shows, and its age as a share of its life."""
    ages = ((number, (sound.time - time) / life_s) for number, time in sound.beats)
    return [(number, age) for number, age in ages if age < 1]


@effect("Beat Pulse", _USES | Uses.COLOR, follows_palette=True, follows_sound=True)
def beat_pulse(stage: Stage) -> Draw:
    """The whole light flares on each beat, and dies away.

    Intensity: depth.
    """
    rest, life_s = REST + 0.55 * (1 - stage.intensity) ** 4, lasting(stage, 0.6)
    pulse = shade(stage, rest + (1 - rest) * (1 - UNIT) ** between(1, 3.5, stage.intensity))

    def draw(sound: Sound) -> Pixels:
        return column(pulse, min((sound.time - sound.beats[0].time) / life_s, 1))

    return heard(stage, draw)


@effect("Beat Ripples", _USES | Uses.PALETTE, lies=Lies.FREELY, follows_sound=True)
def beat_ripples(stage: Stage) -> Draw:
    """Each beat sends a ring of the next colour out from the middle.

    Intensity: width.
    """
    away = np.hypot(*from_middle(stage))
    cell = 1 / (float(np.ptp(away)) + 1)
    away = ((away - away.min()) * cell).astype(np.float32)
    # A ring must cover a few cells, or a short light would blink as it passed each.
    tail = max(between(0.1, 0.5, stage.intensity), 4 * cell)
    front = max(tail / 12, 2 * cell)
    across = UNIT * (tail + front)
    shape = ease(across / tail) ** 0.7 * ease((tail + front - across) / front)
    ring, behind = reader(shape.astype(np.float32), 0, tail + front), ground(stage)
    colors, life_s = by_turns(stage) - behind, lasting(stage, 1.4)
    middle = np.float32(REST) * ring(np.float32(tail) - away)

    def color(number: int) -> Pixels:
        return colors[:, number % colors.shape[1], None]

    def draw(sound: Sound) -> Pixels:
        picture = behind + color(sound.beats[0].number) * middle
        for number, age in reversed(_ages(sound, life_s)):
            levels = ring(away - np.float32(age * (1 + tail) - tail))
            levels *= np.float32(1 - 0.7 * age * age)
            picture += (behind + color(number) - picture) * levels
        return np.asarray(picture).clip(0, 1)

    return heard(stage, draw)


@effect(
    "Beat Confetti", _USES | Uses.PALETTE, palette="Party", lies=Lies.FREELY, follows_sound=True
)
def beat_confetti(stage: Stage) -> Draw:
    """Each beat throws spots of colour, which fade.

    Intensity: number.
    """
    radius = max(figure_size(stage) / (10 if stage.columns else 15), 1.3)
    room = stage.cells / (radius**2 if stage.columns else radius)
    count = min(
        max(round(room * between(0.3, 2, stage.intensity) / (9 if stage.columns else 5)), 1), 24
    )
    add, behind = summed(stage, np.full(count, radius)), ground(stage)
    throws = scatter(stage.seed, 2 * count * _THROWS).reshape(_THROWS, 2, count)
    # Each spot keeps to its own stretch, so that a throw reaches all of the light.
    throws[:, 0] = (throws[:, 0] + np.arange(count)) / count
    colors, life_s = by_turns(stage), lasting(stage, 1.1)

    def spots(number: int, level: float) -> Pixels:
        color = np.full((1, count), level, np.float32) * colors[:, number % colors.shape[1], None]
        return add(color, *throws[number % _THROWS])

    def draw(sound: Sound) -> Pixels:
        # The last throw stays faintly lit.
        (last, time), *_ = sound.beats
        light = spots(last, max(1 - (sound.time - time) / life_s, 1.5 * REST))
        for number, age in _ages(sound, life_s)[1:]:
            light += spots(number, 1 - age)
        light /= np.maximum.reduce(light, initial=1)
        return np.asarray(light + behind * (1 - light.max(axis=0))).clip(0, 1)

    return heard(stage, draw)
