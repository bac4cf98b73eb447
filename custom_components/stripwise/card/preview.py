"""A short loop of an effect, drawn by the real engine for the card's gallery."""

from __future__ import annotations

import base64
import math
from dataclasses import replace
from datetime import UTC
from functools import lru_cache
from typing import Any

import numpy as np

from ..core.commands.command import Command
from ..core.config.strip import strip_schema
from ..core.effects import EFFECTS, Uses
from ..core.effects.text import SAMPLE_TIME
from ..core.engine import Engine, SavedStrip
from ..core.light.state import LightState
from ..core.segments.segment import Segment
from ..core.sound.samples import built_in_beat
from .describe import to_screen, uses_of

FPS = 12
FRAMES = 6 * FPS
MAX_LINE = 32
MAX_SIDE = 16

_WARM_UP_S = 3  # some effects begin with nothing to see
_FIELDS = {
    Uses.COLOR: ("color", "color_temp"),
    Uses.COLOR2: ("color2",),
    Uses.PALETTE: ("palette", "custom_palette", "palette_stops"),
    Uses.TEXT: ("text",),
}


def draw_preview(effect: str, state: LightState, shape: tuple[int, int]) -> dict[str, Any]:
    """Return an effect in a light's colours, for cells of this shape or fewer. This blocks."""
    uses = uses_of(replace(state, effect=effect))
    colors = {key: getattr(state, key) for use in _FIELDS if use in uses for key in _FIELDS[use]}
    rows, columns = shape
    if rows == 1:
        columns = min(columns, MAX_LINE)
    elif (shrink := math.sqrt(rows * columns) / MAX_SIDE) > 1:
        rows, columns = (min(math.ceil(side / shrink), 2 * MAX_SIDE) for side in shape)
    pixels = _draw(LightState(effect=effect, **colors), rows, columns)
    return {"rows": rows, "columns": columns, "fps": FPS, "pixels": pixels}


@lru_cache(maxsize=96)
def _draw(state: LightState, rows: int, columns: int) -> str:
    cells = rows * columns
    config = strip_schema(
        "preview",
        {
            "part": "WS2812B",
            "pixels": cells,
            "color_order": "RGB",
            "supply_ma": 100 * cells,  # so that nothing is dimmed
            "dither": False,
            "transition_s": 0,
            "output": {"type": "simulated"},
        },
    )
    light = Segment(id="light", name="", start=0, length=cells, columns=columns if rows > 1 else 0)
    saved = SavedStrip(segments=(light,), segment_states={light.id: state})
    engine = Engine(config, saved, zone=lambda: UTC)
    engine.wall_offset = SAMPLE_TIME
    engine.command(light.id, Command(power="ON", settings={"effect": state.effect}), 0)
    lasts_s = EFFECTS[state.effect].lasts_s if state.effect in EFFECTS else 0
    if math.isinf(lasts_s):
        times = _WARM_UP_S + np.arange(FRAMES) / FPS
    else:  # the whole run, however long it is
        times = np.linspace(0, lasts_s, FRAMES if lasts_s else 1)
    frames = b"".join(_frame(engine, time) for time in times.tolist())
    return base64.b64encode(to_screen(np.frombuffer(frames, np.uint8) / 255)).decode()


def _frame(engine: Engine, time: float) -> bytes:
    engine.hear(built_in_beat(time))
    return engine.render(time).frame.tobytes()
