"""Finding where notes and drum hits begin, and which of those are beats."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from .heard import BANDS, BEAT_GAP_S, STEP_S
from .spectrum import PARTS

STEPS_BEFORE = 4
"""The rows of amplitudes that are given here begin with so many steps that have been seen."""

_DEPTH = 0.008  # of the level's top: a band that is fainter hardly counts
_LEAST_RATIO = 1.05
# A high band holds many frequencies and so wavers little, which makes a rise in it more telling.
_LOWEST_WEIGHT, _HIGHEST_WEIGHT = 0.16, 3.2
_LEAST_RISE, _ABOVE_USUAL = 3.0, 1.5
_USUAL_PACE = STEP_S / 0.055
_ONSET_GAP_STEPS = 6
_BEAT_GAP_STEPS = math.ceil(BEAT_GAP_S / STEP_S)
_STRONGEST_DECAY = 0.5 ** (STEP_S / 1.5)
_STRONG_ENOUGH = 0.6


class Onsets:
    """Finds onsets by spectral flux: how far narrow bands rise, in ratios, above their last steps.

    It looks at no later step, so that the light is not late.
    """

    def __init__(self) -> None:
        self._weights = np.geomspace(_LOWEST_WEIGHT, _HIGHEST_WEIGHT, BANDS * PARTS)
        self._no_rise = math.log(_LEAST_RATIO) * float(self._weights.sum())
        self._usual = 0.0
        self._since = _ONSET_GAP_STEPS

    def among(self, narrow: NDArray[np.float64], top: float) -> list[bool]:
        """Take the narrow bands' amplitudes, and say of each new step whether something begins."""
        lifted = narrow[STEPS_BEFORE - 3 :] + top * _DEPTH
        ratios = lifted[3:] / np.maximum(lifted[:-3], lifted[1:-2])
        rises = np.log(np.maximum(ratios, _LEAST_RATIO)).dot(self._weights).tolist()
        return [self._begins(rise - self._no_rise) for rise in rises]

    def _begins(self, rise: float) -> bool:
        is_sudden = rise > _LEAST_RISE + _ABOVE_USUAL * self._usual
        self._usual += (rise - self._usual) * _USUAL_PACE
        self._since += 1
        if is_sudden and self._since > _ONSET_GAP_STEPS:
            self._since = 0
        return not self._since


class Beats:
    """Picks the onsets that are among the strongest of late, and that are not too close."""

    def __init__(self) -> None:
        self._strongest = 0.0
        self._since_onset = STEPS_BEFORE
        self._since_beat = _BEAT_GAP_STEPS

    def falls_on(self, wide: NDArray[np.float64], step: int, *, is_onset: bool) -> bool:
        """Take the next step among the wide bands' amplitudes, and say if a beat falls on it."""
        self._strongest *= _STRONGEST_DECAY
        self._since_onset = 0 if is_onset else self._since_onset + 1
        self._since_beat += 1
        if self._since_onset >= STEPS_BEFORE:
            return False
        rises = (wide[step] - wide[step - STEPS_BEFORE]).tolist()
        strength = sum(rise for rise in rises if rise > 0)
        self._strongest = max(self._strongest, strength)
        if self._since_beat >= _BEAT_GAP_STEPS and strength >= _STRONG_ENOUGH * self._strongest:
            self._since_beat = 0
        return not self._since_beat
