"""Keeping light that follows fast music from strobing."""

from __future__ import annotations

import math
from collections import deque

_SWING = 0.055
"""A smaller change than this is no part of a flash. WCAG allows a tenth of full light."""
_TURNS, _WINDOW_S = 6, 1.06
_FALL_WAITS_S = 0.85


class FlashGuard:
    """Holds a value from 0 to 1 to three flashes a second, each of them a rise and a fall.

    It rather holds a value up than holds it back, since a late rise is out of time with the music.
    """

    def __init__(self) -> None:
        self._turns = deque([-math.inf] * _TURNS, _TURNS)
        self._direction = -1
        self._extreme = 0.0

    def allowed(self, value: float, time: float) -> float:
        """Return the nearest value that may be shown at a time."""
        back = (self._extreme - value) * self._direction
        if back >= _SWING and not self._may_turn(time):
            return self._extreme - _SWING * self._direction
        if back >= _SWING:
            self._turns.append(time)
            self._direction = -self._direction
        if not 0 < back < _SWING:
            self._extreme = value
        return value

    def _may_turn(self, time: float) -> bool:
        # After a fall there should be room for the next rise, whenever that comes.
        leaves_room = self._direction < 0 or time - self._turns[1] >= _FALL_WAITS_S
        return leaves_room and time - self._turns[0] >= _WINDOW_S
