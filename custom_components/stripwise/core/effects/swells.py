"""Effects that grow and quicken as the sound gets louder."""

from __future__ import annotations

import numpy as np

from ..sound.heard import LEVEL, Sound
from .base import Draw, Lies, Pixels, Stage, Uses, effect
from .drawing import UNIT, between, dimmed, ground, in_sizes, reader
from .listening import GLOW, REST, heard
from .matrix import by_lane, upright
from .noise import noise
from .palettes import dim_to_bright

_USES = Uses.SPEED | Uses.INTENSITY | Uses.PALETTE


@effect("Sound Fire", _USES, palette="Fire", lies=Lies.FREELY, follows_sound=True)
def sound_fire(stage: Stage) -> Draw:
    """Embers that blaze up with the sound.

    Intensity: height.
    """
    tall, up, lane = upright(stage)
    height = (up / tall).astype(np.float32)
    places = (height + 0.15) ** 0.7 * max(tall, 12) ** 0.5
    tongues = noise(stage.seed, places * 0.9 + 1.3 * np.sin(0.55 * lane), 5 * stage.pace)
    licks = noise(stage.seed + 1, places * 2 + 40 * by_lane(stage.seed, lane), 8 * stage.pace)
    cooling = height * np.float32(between(2.4, 0.7, stage.intensity))
    # The base burns evenly, since on a short light its flicker would add to the music's.
    flicker = np.minimum(2 * height, 0.5) * np.float32(
        min(tall / 60, 1) ** 0.5 * min(stage.cells / 30, 1)
    )
    embers = np.where(height < 0.03, np.float32(0.1), np.float32(0))
    glow = reader(dimmed(dim_to_bright(stage.colors), 2.5 * UNIT))

    def draw(sound: Sound) -> Pixels:
        wavering = (tongues(sound.travel) + licks(sound.travel) - 1) * flicker
        return glow(np.maximum((1 + wavering) * np.float32(sound.level) - cooling, embers))

    return heard(stage, draw)


@effect("Sound Plasma", _USES | Uses.COLOR2, palette="Party", lies=Lies.FREELY, follows_sound=True)
def sound_plasma(stage: Stage) -> Draw:
    """Soft colours that drift and brighten with the sound.

    Intensity: how many.
    """
    size, behind = between(40, 8, stage.intensity), ground(stage)
    # Colours drift slowly on a few cells, where each change is one of the whole light.
    drift = stage.pace * min(0.15 + stage.cells / 40, 1)
    one = noise(stage.seed, in_sizes(stage, size, 20), 0.9 * drift)
    other = noise(stage.seed + 1, in_sizes(stage, 0.7 * size, 130), -0.6 * drift)
    colors, glow = reader(stage.palette - behind, 0.3, 1.7), reader(REST + (1 - REST) * GLOW)

    def draw(sound: Sound) -> Pixels:
        # A mean over some time makes it the gentlest of these effects.
        level = sound.past[:25, LEVEL].mean(keepdims=True) ** 1.5
        return behind + colors(one(sound.travel) + other(sound.travel)) * glow(level)

    return heard(stage, draw)
