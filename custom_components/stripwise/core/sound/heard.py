"""What effects know of sound: its level, bands and beats, now and for the last few seconds."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

BANDS = 16
LEVEL, PITCH = BANDS, BANDS + 1
"""The columns of `Sound.past` that follow the bands."""

STEP_S = 0.01
"""The time from one step of the analysis to the next."""
PAST_S = 6.0
PAST_STEPS = round(PAST_S / STEP_S)

FRESH_S = 0.052
"""How long one `Sound` serves. Frames that are drawn together cost much less than each alone."""

BEAT_GAP_S = 0.365
"""The least time between two beats, so that a light which flashes with each does not strobe."""


class Beat(NamedTuple):
    """An onset that stands out. Each has the next `number`."""

    number: int
    time: float


class Sound(NamedTuple):
    """What has been heard up to a `time`, which is in seconds on the sound's own clock.

    `past` has a row for each step, the newest first. Its columns are the bands from low to high,
    the level and the pitch. All run from 0 to 1, however loud the music is.
    """

    past: NDArray[np.float32]
    time: float = 0
    lag_s: float = 0
    """The age of the newest step. Counting it keeps what moves smooth from frame to frame."""
    beats: tuple[Beat, ...] = (Beat(0, -PAST_S),)
    """The newest first. The last beat is kept however old it is."""
    travel: float = 0
    """Seconds that pass only as fast as the level is high, for motion that follows the music."""
    is_calm: bool = False
    """Whether all of `past` is silent. An effect's picture then stands still."""

    @property
    def now(self) -> NDArray[np.float32]:
        """The row to show. A rise shows at once, and a fall late, so that it lasts some frames."""
        steps = max(round((FRESH_S - self.lag_s) / STEP_S), 1)
        row: NDArray[np.float32] = np.maximum.reduce(self.past[:steps])
        return row

    @property
    def level(self) -> float:
        """How loud it is now."""
        return float(self.now.item(LEVEL))

    @property
    def bands(self) -> NDArray[np.float32]:
        """How loud each band is now."""
        return self.now[:BANDS]

    def after(self, seconds: float) -> Sound:
        """Return the sound as it stands a moment later, if nothing more has been heard."""
        if self.is_calm:
            return self
        travel = self.travel + seconds * self.past.item(0, LEVEL)
        return Sound(self.past, self.time + seconds, self.lag_s + seconds, self.beats, travel)


Hear = Callable[[float], Sound]
"""Gives the sound at a time in seconds. Live sound is the latest, whatever the time."""

SILENCE = Sound(np.broadcast_to(np.float32(0), (PAST_STEPS, PITCH + 1)), is_calm=True)
