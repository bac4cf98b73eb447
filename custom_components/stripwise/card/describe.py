"""Segments, states, effects, palettes and presets, in the form that the card draws them from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.effects import (
    CUSTOM_PALETTE,
    DEFAULT_PALETTE,
    EFFECTS,
    OWN_PALETTES,
    PALETTE_NAMES,
    PALETTES,
    Color,
    Uses,
    named_palette,
    settings_used,
)
from ..core.effects.offers import offered
from ..core.light.colors import BLACK, for_channels, to_hex
from ..core.light.state import NO_EFFECT, LightState
from ..core.light.temperature import white_mix
from ..core.protocol.info import BridgeInfo, StripInfo
from ..core.segments.pixel_list import GAP
from ..core.segments.segment import Segment

_SEGMENT_KEYS = (
    *("id", "name", "start", "length", "reverse", "layer", "blend", "pixels"),
    *("columns", "serpentine", "vertical", "corner", "tiles", "chain", "effect_controls"),
)
_STATE_KEYS = (
    *("on", "brightness", "color_temp", "effect", "speed", "intensity", "progress", "text"),
    *("span", "sync", "palette", "preset", "playlist"),
)
_SCREEN_GAMMA = 2.2


def describe_segment(segment: Segment) -> dict[str, Any]:
    """Return a segment's settings, and where its pixels are if it is more than a run."""
    described = {key: getattr(segment, key) for key in _SEGMENT_KEYS}
    if segment.pixels:
        described["places"] = segment.places().tolist()
    if segment.columns:
        down, across = segment.positions()
        grid = np.full((-(-segment.count // segment.columns), segment.columns), GAP)
        grid[down, across] = segment.places()
        described["grid"] = grid.ravel().tolist()
    return described


def describe_state(state: LightState) -> dict[str, Any]:
    """Return a light's settings, which of them matter now, and the palettes that depend on it."""
    color = state.color
    if state.color_temp:
        red, green, blue = to_screen(white_mix(state.color_temp))
        color = (red, green, blue, 0)
    effect = EFFECTS.get(state.effect)
    names = {name: name for name in OWN_PALETTES}
    names[DEFAULT_PALETTE] = effect.palette if effect else next(iter(PALETTES))
    palettes = {
        key: _stops(*named_palette(name, color, state.color2)) for key, name in names.items()
    }
    return {key: getattr(state, key) for key in _STATE_KEYS} | {
        "uses": _names(uses_of(state)),
        "color": _hex(color),
        "color2": _hex(state.color2),
        "palettes": palettes | {CUSTOM_PALETTE: _stops(state.custom_palette, state.palette_stops)},
    }


def describe_catalog(info: BridgeInfo, strip: StripInfo) -> dict[str, Any]:
    """Return the effects and palettes that both ends know, and what the strip has saved."""
    saved = [
        {"name": each.name, "stops": _stops(each.colors, each.stops), "saved": True}
        for each in strip.library.palettes
    ]
    built_in = [
        {
            "name": name,
            "stops": _stops(*named_palette(name, BLACK, BLACK)) if name in PALETTES else [],
            "saved": False,
        }
        for name in PALETTE_NAMES
        if name in info.palettes
    ]
    known = (name for name in (NO_EFFECT, *sorted(EFFECTS)) if name in info.effects)
    return {
        # The card itself leaves out those for a matrix, segment by segment.
        "effects": list(map(_effect, offered(known, on_matrix=True, has_sound=strip.sound))),
        "palettes": built_in[:1] + saved + built_in[1:],
        "presets": [
            {
                "name": each.name,
                "fixed": each.fixed,
                "playlist": each.playlist and each.playlist.to_json(),
                "swatch": [_hex(color) for color in each.swatch],
            }
            for each in strip.library.presets
        ],
    }


def uses_of(state: LightState) -> Uses:
    """Return the settings that make a difference to what a light shows."""
    effect = EFFECTS.get(state.effect)
    return settings_used(effect, state.palette, state.palette_as) if effect else Uses.COLOR


def to_screen(light: NDArray[np.float64]) -> bytes:
    """Turn levels from 0 to 1, linear in light, into a screen's bytes."""
    return np.rint(255 * light ** (1 / _SCREEN_GAMMA)).astype(np.uint8).tobytes()


def _effect(name: str) -> dict[str, Any]:
    effect = EFFECTS.get(name)
    return {
        "name": name,
        "description": effect.description.replace("`", "") if effect else "",
        "uses": _names(effect.uses if effect else Uses.COLOR),
        "intensity_sets": effect.intensity_sets if effect else "",
        "two_d": bool(effect and effect.two_d),
    }


def _names(uses: Uses) -> list[str]:
    return [str(use.name).lower() for use in uses]


def _hex(color: Color) -> str:
    return to_hex(for_channels(color, 3))


def _stops(colors: Sequence[Color], stops: Sequence[float]) -> list[dict[str, Any]]:
    places = stops or np.linspace(0, 100, len(colors)).round(1).tolist()
    return [{"at": at, "color": _hex(color)} for at, color in zip(places, colors, strict=True)]
