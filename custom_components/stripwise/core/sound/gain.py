"""Automatic gain, which makes quiet and loud music alike, and the room's noise nothing."""

from __future__ import annotations

from collections import deque

import numpy as np
from numpy.typing import NDArray

from .heard import BANDS, LEVEL, STEP_S

Values = NDArray[np.float64]
"""A number for each band and then one for the level, or a row of those for each of some steps."""

USUAL_NOISE_DB = -35.0

_FAINTEST = 1e-9  # a band's power, a little above that of a 16-bit sample's last bit
_SMOOTHING = STEP_S / 0.08
_BLOCK_STEPS, _BLOCKS = 25, 16  # the floor is the least of the last four seconds
_ABOVE_NOISE = 6.0  # steady noise stays at about twice its floor
_HOLD_STEPS = round(1 / STEP_S)
_MUTED_STEPS = round(1.5 / STEP_S)  # a shorter silence may be a rest in the music
_TOP_DECAY = 0.5 ** (STEP_S / 1.5)
_MOST_GAIN_DB = 20  # a sound this far below `noise_db` is the faintest that fills the light
_EVENNESS = 0.12  # at 0 every band would fill its bar, and at 1 only the loudest


class NoiseGate:
    """Tells music from the room's noise, which is sound that is both quiet and steady."""

    def __init__(self, noise_db: float) -> None:
        self.floor: Values = np.zeros(LEVEL + 1)
        """The least amplitude of late."""
        self._loud = 10 ** (noise_db / 10)
        self._muted_steps = _MUTED_STEPS
        self._smooth: Values = np.zeros(LEVEL + 1)
        self._least: Values = np.full(LEVEL + 1, np.inf)
        self._blocks: deque[Values] = deque(maxlen=_BLOCKS)
        self._per_floor: Values = np.zeros(LEVEL + 1)
        self._steps = self._open_until = 0

    def is_open(self, powers: Values) -> bool:
        """Take a few steps, and say whether they are part of some music."""
        count, is_silent = len(powers), powers.item(-1, LEVEL) < _FAINTEST
        self._muted_steps = self._muted_steps + count if is_silent else 0
        if self._muted_steps >= _MUTED_STEPS:
            self._start_over()
            return False
        self._steps, kept = self._steps + count, (1 - _SMOOTHING) ** count
        smooth = self._smooth = self._smooth * kept + np.add.reduce(powers) * ((1 - kept) / count)
        if self._steps >= _BLOCK_STEPS:  # until then, the smoothing is still rising
            self._least = np.minimum(self._least, smooth)
        if self._steps % _BLOCK_STEPS < count:
            self._end_block()
        if smooth.item(LEVEL) > self._loud or smooth.dot(self._per_floor) > _ABOVE_NOISE:
            self._open_until = self._steps + _HOLD_STEPS
        return self._steps < self._open_until

    def _start_over(self) -> None:
        """Forget the floor. The silence of a device that is muted says nothing about the room."""
        if self._steps:
            self._blocks.clear()
            self.floor = self._smooth = self._per_floor = np.zeros(LEVEL + 1)
            self._least = np.full(LEVEL + 1, np.inf)
            self._steps = self._open_until = 0

    def _end_block(self) -> None:
        self._blocks.append(self._least)
        self._least = self._smooth
        floor = np.maximum(np.min(self._blocks, axis=0), _FAINTEST)
        self.floor, self._per_floor = np.sqrt(floor), 1 / (floor * len(floor))


class Gain:
    """Scales amplitudes to run from 0 at their recent floor to 1 at their recent top."""

    def __init__(self, noise_db: float) -> None:
        self._least_top = 10 ** ((noise_db - _MOST_GAIN_DB) / 20)
        self._tops: Values = np.zeros(LEVEL + 1)
        self.top = self._least_top
        """The level's recent top."""

    def scaled(self, amplitudes: Values, floor: Values) -> Values:
        """Take a few steps, and return them scaled."""
        fallen = self._tops * _TOP_DECAY ** len(amplitudes)
        tops = self._tops = np.maximum(np.maximum.reduce(amplitudes), fallen)
        self.top = max(tops.item(LEVEL), self._least_top)
        loudest = max(*tops[:BANDS].tolist(), self._least_top / 2)
        high = tops * (1 - _EVENNESS) + loudest * _EVENNESS
        high[LEVEL] = self.top
        # A tone that is held is its own floor, and must still show.
        low = np.minimum(floor * 1.4, high * 0.35)
        return np.asarray(np.maximum((amplitudes - low) / (high - low), 0))
