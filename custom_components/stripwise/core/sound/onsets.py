"""Finding where notes and drum hits begin, and which of those are beats."""

from __future__ import annotations

from collections import deque

import numpy as np
from numpy.typing import NDArray

from .heard import BANDS, BEAT_GAP_S, LEVEL, STEP_S
from .spectrum import PARTS

_COMPARED_STEPS = 3
_DEPTH = 0.008  # of the level's top: a band that is fainter hardly counts
_LEAST_RATIO = 1.05
# A high band holds many frequencies and so wavers little, which makes a rise in it more telling.
_WEIGHTS = np.geomspace(0.16, 3.2, BANDS * PARTS)
_LEAST_RISE, _ABOVE_USUAL = 2.7, 1.5
_USUAL_PACE = STEP_S / 0.055
_ONSET_GAP_STEPS = 6
_BEAT_GAP_STEPS = round(BEAT_GAP_S / STEP_S + 0.5)
_ATTACK_STEPS = 4
_STRONGEST_DECAY = 0.5 ** (STEP_S / 1.5)
_STRONG_ENOUGH = 0.6


class Onsets:
    """Finds onsets by spectral flux: how far narrow bands rise, in ratios, above their last steps.

    It looks at no later step, so that the light is not late.
    """

    def __init__(self) -> None:
        self._before: deque[NDArray[np.float64]] = deque(
            [np.zeros(BANDS * PARTS)] * _COMPARED_STEPS, _COMPARED_STEPS
        )
        self._usual = 0.0
        self._since = _ONSET_GAP_STEPS

    def begins(self, narrow: NDArray[np.float64], top: float) -> bool:
        """Take a step's amplitudes in the narrow bands, and say whether something begins in it."""
        oldest, older, _ = self._before
        self._before.append(narrow)
        base = top * _DEPTH
        ratios = (narrow + base) / ((np.maximum(oldest, older) + base) * _LEAST_RATIO)
        rise = float((np.log(np.maximum(ratios, 1)) * _WEIGHTS).sum())
        is_sudden = rise > _LEAST_RISE + _ABOVE_USUAL * self._usual
        self._usual += (rise - self._usual) * _USUAL_PACE
        self._since += 1
        if is_sudden and self._since > _ONSET_GAP_STEPS:
            self._since = 0
        return not self._since


class Beats:
    """Picks the onsets that are among the strongest of late, and that are not too close."""

    def __init__(self) -> None:
        self._before: deque[NDArray[np.float64]] = deque(
            [np.zeros(LEVEL + 1)] * _ATTACK_STEPS, _ATTACK_STEPS
        )
        self._strongest = 0.0
        self._since_onset = _ATTACK_STEPS
        self._since_beat = _BEAT_GAP_STEPS

    def falls_on(self, amplitudes: NDArray[np.float64], *, is_onset: bool) -> bool:
        """Take a step's amplitudes, and say whether a beat falls on it."""
        before = self._before[0]
        self._before.append(amplitudes)
        self._strongest *= _STRONGEST_DECAY
        self._since_onset = 0 if is_onset else self._since_onset + 1
        self._since_beat += 1
        if self._since_onset >= _ATTACK_STEPS:
            return False
        strength = float(np.maximum(amplitudes - before, 0).sum())
        self._strongest = max(self._strongest, strength)
        if self._since_beat >= _BEAT_GAP_STEPS and strength >= _STRONG_ENOUGH * self._strongest:
            self._since_beat = 0
        return not self._since_beat
