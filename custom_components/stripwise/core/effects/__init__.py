"""Effects and palettes. Importing a module of effects registers them."""

from . import finite, flames, particles, pulses, runners, twinkles, washes
from .base import EFFECTS, Draw, Effect, Lies, Pixels, Stage, Uses, pace
from .palettes import (
    CUSTOM_PALETTE,
    DEFAULT_PALETTE,
    OWN_PALETTES,
    PALETTE_NAMES,
    PALETTE_STOPS,
    PALETTES,
    Color,
    named_palette,
    palette_colors,
    palette_table,
)
from .staging import prepare, settings_used

__all__ = [
    "CUSTOM_PALETTE",
    "DEFAULT_PALETTE",
    "EFFECTS",
    "OWN_PALETTES",
    "PALETTES",
    "PALETTE_NAMES",
    "PALETTE_STOPS",
    "Color",
    "Draw",
    "Effect",
    "Lies",
    "Pixels",
    "Stage",
    "Uses",
    "finite",
    "flames",
    "named_palette",
    "pace",
    "palette_colors",
    "palette_table",
    "particles",
    "prepare",
    "pulses",
    "runners",
    "settings_used",
    "twinkles",
    "washes",
]
