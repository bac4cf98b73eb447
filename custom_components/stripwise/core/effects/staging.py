"""From a light's settings and shape to an effect's drawing function."""

from __future__ import annotations

from dataclasses import replace

from .base import Draw, Effect, Pixels, Stage, Uses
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


def settings_used(effect: Effect, palette: str) -> Uses:
    """Return the settings that make a difference to an effect while it has this palette."""
    name = effect.palette if palette == DEFAULT_PALETTE else palette
    if Uses.PALETTE in effect.uses and name in OWN_PALETTES:
        return effect.uses | OWN_PALETTES[name][0]
    return effect.uses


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
    )
    if not columns or columns >= cells:
        return effect.prepare(stage)
    return lay(effect, replace(stage, columns=columns))
