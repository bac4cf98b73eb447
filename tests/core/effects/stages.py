"""Drawing effects the way the engine does, with and without the steps that follow."""

import math

import numpy as np

from firmware_bridge.core.effects import EFFECTS, Uses, pace, prepare
from firmware_bridge.core.engine.color_converter import ColorConverter
from firmware_bridge.core.light.state import LightState
from firmware_bridge.core.sound.samples import built_in_beat
from tests.support.strips import Rig, command, config

ALL = sorted(EFFECTS)
ANIMATED = [name for name in ALL if EFFECTS[name].lasts_s]
ENDLESS = [name for name in ALL if EFFECTS[name].lasts_s == math.inf]
LISTENING = [name for name in ALL if EFFECTS[name].follows_sound]
COLORED = [name for name in ALL if Uses.COLOR in EFFECTS[name].uses]

PARTS = {3: "OSTWMN8132A", 4: "RGBW-5050"}
_COLORISTS = {channels: ColorConverter(config(part=part)) for channels, part in PARTS.items()}


def film(
    name, times, cells=60, channels=3, seed=0, *, columns=0, text="", hear=built_in_beat, **settings
):
    """Return an effect's pictures before gamma, shaped (times, channels, cells)."""
    state = command(effect=name, **settings).applied_to(LightState.initial(channels), channels)
    effect, converter, rate = EFFECTS[name], _COLORISTS[channels], pace(state.speed)
    draw = prepare(
        effect,
        cells=cells,
        columns=columns,
        color=converter.main_color(state),
        color2=converter.column(state.color2),
        palette=state.palette,
        custom=state.custom_palette,
        intensity=state.intensity,
        progress=state.progress,
        seed=seed,
        text=text,
        palette_as=state.palette_as,
        backwards=state.backwards,
        hear=hear,
        pace=rate,
    )
    first = draw(0.0)
    assert first.shape in {(channels, cells), (channels, 1)}
    pictures = np.empty((len(times), channels, cells), first.dtype)
    for index, t in enumerate(np.minimum(np.multiply(times, rate), effect.lasts_s).tolist()):
        pictures[index] = draw(t)
    return pictures


def panel(name, times, rows=16, columns=16, **settings):
    """Return each cell's brightest channel on a matrix, shaped (times, rows, columns)."""
    pictures = film(name, times, rows * columns, columns=columns, **settings)
    return pictures.max(axis=1).reshape(-1, rows, columns)


def colored_panel(name, times, rows=16, columns=16, **settings):
    """Return an effect's pictures on a matrix, shaped (times, rows, columns, channels)."""
    pictures = film(name, times, rows * columns, columns=columns, **settings)
    return pictures.transpose(0, 2, 1).reshape(len(pictures), rows, columns, -1)


def blobs(lit):
    """Count the groups of lit cells that touch, if only at a corner."""
    left, count = {complex(*cell) for cell in np.argwhere(lit).tolist()}, 0
    while left:
        edge, count = {left.pop()}, count + 1
        while edge:
            edge = left & {cell + x + y for cell in edge for x in (-1, 0, 1) for y in (-1j, 0, 1j)}
            left -= edge
    return count


def frames(name, times, pixels=60, channels=3, gamma=2.2, **settings):
    """Return the bytes that an effect sends, shaped (times, pixels, channels)."""
    rig = Rig(pixels=pixels, part=PARTS[channels], gamma=gamma).send(effect=name, **settings)
    sent = []
    for t in map(float, times):
        rig.engine.hear(built_in_beat(t))
        sent.append(rig.engine.render(rig.now + t).frame)
    return np.array(sent, int).reshape(len(sent), pixels, channels)


def run_of(name, count, seconds=60):
    """Return times spread over an effect's run, or over some seconds of an endless one."""
    return np.linspace(0, seconds if name in ENDLESS else EFFECTS[name].lasts_s, count)
