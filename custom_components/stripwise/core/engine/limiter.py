"""The current limit, which is also the one place where levels are rounded to bytes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..outputs import Frame

Levels = NDArray[np.float32]

_EXACT = 2**-22
_WITHIN_A_BYTE = 2**-9
_FAINTEST = 1e-37  # any less, and its reciprocal would overflow float32


class Demand(NamedTuple):
    """What lights at one level, from 0 to 1, would draw at full level, and at the very least."""

    level: float
    ma: float
    least_ma: float = 0


class Share(NamedTuple):
    """A strip's standing on a shared supply. Currents are those above idle.

    `spare_ma` is what all its strips have together, and `free_ma` a hard bound on this frame.
    """

    spare_ma: float
    others: tuple[Demand, ...] = ()
    free_ma: float = math.inf


class _Rendered(NamedTuple):
    frame: Frame
    byte_sum: int
    limited: bool


class Rendered(_Rendered):
    """A frame, its load, and whether it would have been over a limit had it not been dimmed.

    The load is the sum of the bytes, or of each pixel's highest for a part that draws by that.
    On a shared supply, `wanted_ma` is what the frame would draw were there room for it now.
    """

    demands: tuple[Demand, ...] = ()
    wanted_ma: float = 0


class Limiter:
    """Rounds frames so that their bytes add up to `budget` at most.

    `spans` are the offsets at which the frame's lights begin, starting with 0. However far a
    light is dimmed, its brightest byte stays at 1 or more while the budget has room for that.
    """

    def __init__(self, budget: int, spans: Sequence[int], size: int, channels: int) -> None:
        self._budget = budget
        self._spans = np.array(spans, np.intp)
        self._sizes = np.diff(self._spans, append=size)
        self._channels = channels

    def limit(self, levels: Levels, *, exact: bool) -> Rendered:
        """Return the frame, dimmed evenly if it is over the budget.

        `exact` finds the very brightest frame that fits, so that a still picture never gets darker
        as it is turned up. A moving one is found sooner, and may be a byte short of that.
        """
        peaks: list[float] = np.maximum.reduceat(levels, self._spans).tolist()
        best, total = self._round(levels, peaks, 1)
        if total <= self._budget:
            return Rendered(best.astype(np.uint8), total, limited=False)

        # Rounding makes the sum a staircase in the scale, so the scale is found by trial. The
        # first tries aim in proportion, which nearly always ends it; halving does the rest.
        enough = self._budget if exact else 0.99 * self._budget
        aim = (enough + self._budget) / 2
        low, high, scale, tries = 0.0, 1.0, 1.0, 0
        found = None
        while high - low > (_EXACT if exact else _WITHIN_A_BYTE) * high and high > _EXACT:
            scale *= aim / max(total, 1)
            if tries > 1 or not low < scale < high:
                scale = (low + high) / 2
            tries += 1
            rounded, total = self._round(levels, peaks, scale)
            if total > self._budget:
                high = scale
                continue
            low, found = scale, (rounded, total)
            if total >= enough:
                break
        best, total = found or self._thin(self._round(levels, peaks, 0)[0])
        return Rendered(best.astype(np.uint8), total, limited=True)

    def _round(self, levels: Levels, peaks: list[float], scale: float) -> tuple[Levels, int]:
        if any(0 < peak * scale < 1 or (peak and not scale) for peak in peaks):
            scales = [max(scale, 1 / peak) if peak > _FAINTEST else 0 for peak in peaks]
            rounded = np.rint(levels * np.array(scales, np.float32).repeat(self._sizes))
        else:
            rounded = np.rint(levels if scale == 1 else levels * np.float32(scale))
        # float32 adds whole numbers exactly up to 2**24, and the largest frame stays under that.
        return rounded, int(np.add.reduce(rounded))

    def _thin(self, rounded: Levels) -> tuple[Levels, int]:
        """Keep as many pixels as fit when even the dimmest frame is too much.

        Each light gets one first, and the rest are spread evenly.
        """
        pixels = rounded.reshape(-1, self._channels)
        lit = np.flatnonzero(pixels.any(axis=1))
        room = min(len(lit), int(self._budget // max(pixels.sum(axis=1).max(), 1)))
        lights = np.searchsorted(self._spans, lit * self._channels, side="right")
        firsts = lit[np.unique(lights, return_index=True)[1]][:room]
        others = np.setdiff1d(lit, firsts)
        spread = np.linspace(len(others) - 1, 0, room - len(firsts), endpoint=False)
        kept = np.concatenate([firsts, others[np.ceil(spread).astype(np.intp)]])
        thinned = np.zeros_like(pixels)
        thinned[kept] = pixels[kept]
        return thinned.ravel(), int(thinned.sum())
