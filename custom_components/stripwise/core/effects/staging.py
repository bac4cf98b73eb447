"""From a light's settings and shape to an effect's drawing function."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..sound.heard import Hear
from ..sound.samples import built_in_beat
from .base import IN_UTC, Draw, Effect, Moment, Pixels, Stage, Uses
from .matrix import lay
from .palettes import (
    DEFAULT_PALETTE,
    OWN_PALETTES,
    PALETTES,
    Color,
    named_palette,
    palette_colors,
    palette_table,
)
from .tinting import AS_NOTHING, tinted


def settings_used(effect: Effect, palette: str, palette_as: str = AS_NOTHING) -> Uses:
    """Return the settings that make a difference to an effect while it has this palette."""
    name = effect.palette if palette == DEFAULT_PALETTE else palette
    if effect.follows_palette or _is_tinted(effect, palette_as):
        return effect.uses | Uses.PALETTE
    if Uses.PALETTE in effect.uses and name in OWN_PALETTES:
        return effect.uses | OWN_PALETTES[name][0]
    return effect.uses


def _is_tinted(effect: Effect, palette_as: str) -> bool:
    return palette_as != AS_NOTHING and effect.uses & (Uses.COLOR | Uses.PALETTE) == Uses.COLOR


def _color(column: Pixels) -> Color:
    red, green, blue, white, *_ = (*(round(255 * level) for level in column[:, 0].tolist()), 0)
    return red, green, blue, white


def prepare(
    effect: Effect,
    *,
    cells: int,
    columns: int = 0,
    color: Pixels,
    color2: Pixels,
    palette: str = DEFAULT_PALETTE,
    custom: tuple[Color, ...] = (),
    stops: tuple[float, ...] = (),
    intensity: float = 50,
    progress: float = 50,
    seed: int = 0,
    text: str = "",
    palette_as: str = AS_NOTHING,
    backwards: bool = False,
    moment: Moment = IN_UTC,
    hear: Hear = built_in_beat,
    pace: float = 1,
) -> Draw:
    """Return an effect's drawing function for a line or, with `columns`, a matrix.

    `intensity`, `progress` and `stops` are percent. Any palette that is not built in, so Custom or
    a saved one, has the colours `custom` at `stops`.
    """
    if palette in PALETTES or palette in OWN_PALETTES:
        colors, stops = named_palette(palette, _color(color), _color(color2))
    elif palette == DEFAULT_PALETTE or not custom:
        colors, stops = named_palette(effect.palette, _color(color), _color(color2))
    else:
        colors = custom
    channels = len(color)
    apart = tuple(dict.fromkeys(colors)) if palette in OWN_PALETTES else colors
    stage = Stage(
        cells=cells,
        color=color,
        color2=color2,
        colors=palette_colors(apart, channels),
        palette=palette_table(colors, channels, loop=False, stops=stops),
        wheel=palette_table(colors, channels, loop=True, stops=stops),
        intensity=intensity / 100,
        progress=progress / 100,
        seed=seed,
        text=text,
        columns=columns if columns < cells else 0,
        moment=moment,
        hear=hear,
        pace=pace,
    )
    laid = partial(lay, effect) if stage.columns else effect.prepare
    draw = tinted(laid, stage, palette_as) if _is_tinted(effect, palette_as) else laid(stage)
    return _mirrored(draw, stage) if backwards else draw


def _mirrored(draw: Draw, stage: Stage) -> Draw:
    """Return a drawing function end for end: on a matrix, with left and right changed round."""
    row, column = np.divmod(np.arange(stage.cells), stage.width)
    opposite = (row + 1) * stage.width - 1 - column

    def mirrored(t: float) -> Pixels:
        picture = draw(t)
        return picture if picture.shape[1] == 1 else picture.take(opposite, 1, mode="clip")

    return mirrored
