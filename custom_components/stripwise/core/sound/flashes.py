"""Keeping light that follows fast music from strobing."""

from __future__ import annotations

import math

from .heard import BEAT_GAP_S

_LEAST_RISE = 0.06
_HIGH_ENOUGH = 0.8  # of the recent peaks
_PEAK_HALF_LIFE_S = 3


class FlashGuard:
    """Holds a value from 0 to 1 to three flashes a second, each of them a rise and a fall.

    The value either rises or falls, and never wavers. It begins to do each only once in
    `BEAT_GAP_S`. A low peak is held for that long, so that a beat which follows a lesser note can
    go on from it, and is not held back.
    """

    def __init__(self) -> None:
        self._value = self._peak = 0.0
        self._rose_at = self._fell_at = -math.inf

    def allowed(self, value: float, time: float) -> float:
        """Return the value if it may be shown at a time, or else the last one."""
        if self._rose_at > self._fell_at:
            if value < self._value and not self._begins_to_fall(time):
                return self._value
        elif value > self._value:
            if value < self._value + _LEAST_RISE or time - self._rose_at < BEAT_GAP_S:
                return self._value
            self._rose_at = time
        self._value = value
        return value

    def _begins_to_fall(self, time: float) -> bool:
        peak = self._peak * 0.5 ** ((time - self._fell_at) / _PEAK_HALF_LIFE_S)
        is_high = self._value >= _HIGH_ENOUGH * peak
        if time - (self._fell_at if is_high else self._rose_at) < BEAT_GAP_S:
            return False
        self._fell_at, self._peak = time, max(peak, self._value)
        return True
