"""What an effect is, and what it is given to draw with."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import Enum, Flag, auto
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..sound.heard import Hear
from ..sound.samples import built_in_beat

Pixels = NDArray[np.float32]
"""Colours from 0 to 1 before gamma, a row for each of R, G, B and perhaps W.

The shape is (channels, cells), or (channels, 1) where all cells are alike. A matrix's cells run
row by row from the top left.
"""

Draw = Callable[[float], Pixels]
"""Gives the picture at an effect time, and depends on nothing else but the stage's sound.

Effect time is seconds at speed 50, and grows for years: reduce it before it meets float32. The
caller copies the result before it draws again, and never changes it.
"""

Values = NDArray[np.float32]
"""One number for each cell, or for each entry of a table."""

Moment = Callable[[float], datetime]
"""Gives the local date and time at an effect time."""

IN_UTC: Moment = partial(datetime.fromtimestamp, tz=UTC)

PALETTE_SIZE = 4096
"""Enough for a rainbow to move by about one byte at a time after gamma."""

TRACE = 1e-3
"""What effects draw in place of black.

It rounds to 0 beside anything lit, but leaves the current limiter something to lift when a whole
light would go dark.
"""


class Uses(Flag):
    """The settings that make a difference to an effect."""

    SPEED = auto()
    INTENSITY = auto()
    COLOR = auto()
    COLOR2 = auto()
    PALETTE = auto()
    PROGRESS = auto()
    TEXT = auto()


class Lies(Enum):
    """How an effect lies on a matrix. All but the last draw a line, which is spread over it."""

    ALONG = auto()
    """Along the longer side, rightwards or upwards, as bars that span the other."""
    ASLANT = auto()
    """From the bottom left corner to the top right."""
    AROUND = auto()
    """Clockwise round the middle, from the top."""
    OUTWARDS = auto()
    """In rings, from the middle to the corners."""
    SCATTERED = auto()
    """Cell for cell, in no order."""
    FREELY = auto()
    """The effect is told the matrix's shape, and draws every cell."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Stage:
    """One light's size and settings. `intensity` and `progress` run from 0 to 1."""

    cells: int
    color: Pixels
    color2: Pixels
    colors: Pixels
    """The palette's own colours, a column for each."""
    palette: Pixels
    """Shape (channels, PALETTE_SIZE), running from the first colour to the last."""
    wheel: Pixels
    """The same colours as a loop, in which the last blends back into the first."""
    intensity: float
    progress: float
    seed: int
    """Differs between lights and never changes, so that neighbours do not flicker in step."""
    columns: int = 0
    """0 on a line. A matrix has at least two columns and two rows."""
    text: str = ""
    moment: Moment = IN_UTC
    """It is true only for an effect that `tells_time`."""
    hear: Hear = built_in_beat
    """The sound, for an effect that `follows_sound`."""
    pace: float = 1
    """Effect seconds for each real one. Sound is counted in real ones."""

    @property
    def rows(self) -> int:
        """1 on a line."""
        return self.cells // self.columns if self.columns else 1

    @property
    def width(self) -> int:
        """The cells in a row, which on a line are all of them."""
        return self.columns or self.cells


@dataclass(frozen=True, slots=True, kw_only=True)
class Effect:
    """`prepare` does once whatever does not depend on time, and returns the drawing function."""

    name: str
    description: str
    intensity_sets: str = ""
    """What intensity changes, such as "tail length"."""
    prepare: Callable[[Stage], Draw]
    uses: Uses
    palette: str = "Rainbow"
    """What the palette "Default" means for this effect."""
    lasts_s: float = math.inf
    """The effect time after which the picture stands still; 0 if it never moves."""
    lies: Lies = Lies.ALONG
    two_d: bool = False
    """Whether it is made for a matrix. It still draws something on a line."""
    follows_palette: bool = False
    """Whether choosing a palette, and no colour, makes the palette stand in for its colour."""
    tells_time: bool = False
    """Whether it shows the time of day, and so always runs by the wall clock."""
    follows_sound: bool = False
    """Whether it draws what the strip hears, and stands still in silence."""


EFFECTS: dict[str, Effect] = {}


def effect(
    name: str,
    uses: Uses,
    *,
    palette: str = "Rainbow",
    lasts_s: float = math.inf,
    lies: Lies = Lies.ALONG,
    two_d: bool = False,
    follows_palette: bool = False,
    tells_time: bool = False,
    follows_sound: bool = False,
) -> Callable[[Callable[[Stage], Draw]], Callable[[Stage], Draw]]:
    """Register an effect.

    Its docstring's first line describes it to users, and a last one that starts with "Intensity:"
    says what that setting changes.
    """

    def register(prepare: Callable[[Stage], Draw]) -> Callable[[Stage], Draw]:
        words = prepare.__doc__ or ""
        EFFECTS[name] = Effect(
            name=name,
            description=words.partition("\n")[0],
            intensity_sets=words.partition("Intensity:")[2].strip().removesuffix("."),
            prepare=prepare,
            uses=uses,
            palette=palette,
            lasts_s=lasts_s,
            lies=Lies.FREELY if two_d else lies,
            two_d=two_d,
            follows_palette=follows_palette,
            tells_time=tells_time,
            follows_sound=follows_sound,
        )
        return prepare

    return register


def pace(speed: float) -> float:
    """Return effect seconds for each real one: 1 at speed 50, and double for every 12.5 more."""
    return float(2 ** ((speed - 50) / 12.5))
