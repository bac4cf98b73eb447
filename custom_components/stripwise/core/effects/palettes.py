"""Named lists of colours, and the tables that effects look them up in."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .base import PALETTE_SIZE, TRACE, Pixels, Uses

Color = tuple[int, int, int, int]
"""Red, green, blue and white, each from 0 to 255."""

DEFAULT_PALETTE = "Default"
CUSTOM_PALETTE = "Custom"

_LUMINANCE = np.array([[0.21], [0.72], [0.07], [1]])


def hex_colors(codes: str) -> tuple[Color, ...]:
    """Read colours written as `rrggbb` or `rrggbbww`, with spaces between them."""
    padded = (bytes.fromhex(code.ljust(8, "0")) for code in codes.split())
    return tuple((red, green, blue, white) for red, green, blue, white in padded)


PALETTES: dict[str, tuple[Color, ...]] = {
    "Rainbow": hex_colors("ff0000 ffff00 00ff00 00ffff 0000ff ff00ff"),
    "Aurora": hex_colors("00c8c8 00ff78 30ff30 00e0a0 6040ff e020c0"),
    "Autumn": hex_colors("901800 e04000 ff8000 ffc020 a09000"),
    "Candle": hex_colors("ff5000 ff8010 ffa838"),
    "Candy Cane": hex_colors("ff0000 ffe8d0"),
    "Christmas": hex_colors("ff0000 00d020 ffb020"),
    "Fairy": hex_colors("ff1010 00e030 ffa000 1040ff ff30b0"),
    "Fire": hex_colors("c00000 ff3000 ff7000 ffb010 ffe080"),
    "Forest": hex_colors("005818 009020 50c000 b0e020 20a060"),
    "Halloween": hex_colors("ff6000 8000e0 50e000"),
    "Ice": hex_colors("2050ff 50b0ff b0e8ff ffffff"),
    "Lava": hex_colors("600018 b00000 ff2000 ff6800 ffb020"),
    "Neon": hex_colors("ff00a0 7000ff 00e0ff"),
    "Ocean": hex_colors("001890 0048ff 00a0e0 00e0d0 b0fff0"),
    "Party": hex_colors("5000ff e000c0 ff0030 ff7000 ffd000 ff0070 0050ff"),
    "Pastel": hex_colors("ff90a0 ffd080 a0ff98 88d0ff c898ff"),
    "Rose": hex_colors("c00030 ff2868 ff80a0 ffd0c8"),
    "Sunset": hex_colors("3000a0 a00090 ff2040 ff7000 ffc030"),
    "Beach": hex_colors("0040c0 00b8d8 90ffe0 fff0d0 ffc060 e08830"),
    "Berry": hex_colors("2010b0 7000a0 d00060 ff1030"),
    "Blossom": hex_colors("40c030 ffe8d8 ff88b8 ff3888"),
    "Citrus": hex_colors("30d000 c0f000 ffe000 ff8800"),
    "Coral Reef": hex_colors("006890 00d8b0 ff8050 ff2878"),
    "Embers": hex_colors("400400 801000 ff9020 c02800 500400"),
    "Fire and Ice": hex_colors("ff1800 ff9020 fff0e0 30b0ff 0020ff"),
    "Galaxy": hex_colors("100070 4800b0 c020c0 ffe0ff 2060ff 081060"),
    "Gold": hex_colors("a05000 e89810 ffe8a0 ffb820 b86800"),
    "Lavender": hex_colors("5020d0 9060ff c8a0ff f0d8ff"),
    "Mint": hex_colors("00a060 30f0a0 c8ffe0"),
    "Sky": hex_colors("0850ff 3090ff f8fcff a8b0c8"),
}
PALETTE_STOPS: dict[str, tuple[float, ...]] = {
    "Beach": (0, 35, 55, 62, 72, 100),
    "Blossom": (0, 22, 50, 100),
    "Coral Reef": (0, 45, 60, 100),
    "Embers": (0, 55, 72, 82, 100),
    "Fire and Ice": (0, 40, 50, 60, 100),
    "Galaxy": (0, 30, 54, 62, 72, 100),
    "Gold": (0, 38, 50, 62, 100),
    "Sky": (0, 45, 75, 100),
    "Color Pair": (0, 45, 55, 100),
}
"""Where each colour lies, in percent, for the palettes that are not evenly spaced."""


def _shades(color: Color, _: Color) -> tuple[Color, ...]:
    red, green, blue, white = (round(0.35 * channel) for channel in color)
    return color, (red, green, blue, white)


OWN_PALETTES: dict[str, tuple[Uses, Callable[[Color, Color], tuple[Color, ...]]]] = {
    "Color Blend": (Uses.COLOR | Uses.COLOR2, lambda one, two: (one, two)),
    "Color Pair": (Uses.COLOR | Uses.COLOR2, lambda one, two: (one, one, two, two)),
    "Color Shades": (Uses.COLOR, _shades),
}
"""Palettes that are made of a light's colour and second colour: which they take, and how."""

PALETTE_NAMES = (DEFAULT_PALETTE, *sorted(PALETTES), *OWN_PALETTES, CUSTOM_PALETTE)


def named_palette(
    name: str, color: Color, color2: Color
) -> tuple[tuple[Color, ...], tuple[float, ...]]:
    """Return a built-in palette's colours, and its stops or none, for a light of these colours."""
    colors = OWN_PALETTES[name][1](color, color2) if name in OWN_PALETTES else PALETTES[name]
    return colors, PALETTE_STOPS.get(name, ())


def palette_colors(colors: tuple[Color, ...], channels: int) -> Pixels:
    """Return colours as columns, with a trace of light in place of black."""
    columns = np.array(colors, np.float32).T[:channels] / np.float32(255)
    columns[:3, ~columns.any(axis=0)] = TRACE
    return np.ascontiguousarray(columns)


@lru_cache(maxsize=64)
def palette_table(
    colors: tuple[Color, ...], channels: int, *, loop: bool, stops: tuple[float, ...] = ()
) -> Pixels:
    """Blend colours into a table of shape (channels, PALETTE_SIZE).

    `stops` places each colour, in percent and in rising order. Without one for each, they are even.
    """
    rows = palette_colors((*colors, colors[0]) if loop else colors, channels)
    places = np.linspace(0, PALETTE_SIZE if loop else PALETTE_SIZE - 1, rows.shape[1])
    if len(stops) == len(colors):  # a loop keeps its last stretch for the way back
        places[: len(stops)] = np.array(stops) / 100 * places[len(stops) - 1]
    entries = np.arange(PALETTE_SIZE)
    table = np.array([np.interp(entries, places.round(), row) for row in rows], dtype=np.float32)
    table.flags.writeable = False
    return table


def dim_to_bright(colors: Pixels) -> Pixels:
    """Return a table of colours in order of their light, to stand for heat or height.

    In any other order, one flicker through the table could be several flashes.
    """
    colors = colors**2.2  # blended as light, or there would be dips between them
    light = (colors * _LUMINANCE[: len(colors)]).sum(axis=0)
    places = np.linspace(0, len(light) - 1, PALETTE_SIZE)
    rows = colors[:, light.argsort(kind="stable")]
    table = np.array([np.interp(places, np.arange(len(light)), row) for row in rows], np.float32)
    return np.asarray(table ** (1 / 2.2), np.float32)
