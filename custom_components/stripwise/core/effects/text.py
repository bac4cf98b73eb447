"""Text on a matrix."""

# An effect's docstring is its description for users.
# ruff: noqa: D401

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .base import Draw, Pixels, Stage, Uses, effect
from .drawing import glide, shade, sliding
from .font import SHORT_ROWS, TALL_ROWS, typeset

_SAMPLE = "Stripwise"
_LETTERS_PER_S = 2


def _shadow(stage: Stage, text: str) -> Draw:
    """Return the text as a dash for each letter, for a light that is too low to spell it."""
    wide = stage.columns or stage.cells
    ink = typeset(text, TALL_ROWS).sum(axis=0) / TALL_ROWS
    ribbon = np.pad(np.where(ink, 0.3 + 0.7 * ink, 0), (0, min(wide, 12)))
    fine = 16
    between_cells = np.arange(len(ribbon) * fine) / fine
    levels = np.interp(between_cells, np.arange(len(ribbon)), ribbon, period=len(ribbon))
    loop = shade(stage, glide(levels))
    places = np.arange(stage.cells) % wide / len(ribbon)
    return sliding(loop, places, -5 / len(ribbon))


def _lettered(text: str, rows: int, columns: int) -> tuple[NDArray[Any], int]:
    """Return a text's cells on a matrix, and how many columns it moves in a second."""
    # Letters grow in whole cells, as long as one still fits the width.
    scale = max(min(rows // TALL_ROWS, columns // 6), 1)
    ink = typeset(text, rows // scale).repeat(scale, 0).repeat(scale, 1)
    return ink, _LETTERS_PER_S * scale * (6 if rows >= TALL_ROWS else 4)


def reading_s(text: str, rows: int, columns: int) -> float:
    """Return the effect seconds in which a text passes once, or 0 where it cannot be spelt."""
    if rows < SHORT_ROWS:
        return 0
    ink, cells_per_s = _lettered(text, rows, columns)
    return float((ink.shape[1] + columns - 1) / cells_per_s)


@effect("Scrolling Text", Uses.SPEED | Uses.COLOR | Uses.COLOR2 | Uses.TEXT, two_d=True)
def scrolling_text(stage: Stage) -> Draw:
    """The light's `text`, from right to left."""
    text = stage.text if typeset(stage.text, SHORT_ROWS).any() else _SAMPLE
    rows, columns = stage.rows, stage.columns
    if rows < SHORT_ROWS:
        return _shadow(stage, text)
    ink, cells_per_s = _lettered(text, rows, columns)
    above = (rows - len(ink) + 1) // 2
    # The gap lets the text begin again just as its end leaves, so the light is never empty.
    lap = ink.shape[1] + columns - 1
    banner = np.pad(ink, ((above, rows - len(ink) - above), (columns - 1, columns - 1)))
    colors = shade(stage, np.array([0.0, 1.0]))

    def draw(t: float) -> Pixels:
        left = int(t * cells_per_s) % lap
        return colors.take(banner[:, left : left + columns].ravel(), 1)

    return draw
