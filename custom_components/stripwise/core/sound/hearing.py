"""Live sound: the analysis of a source, kept in step with the clock."""

from __future__ import annotations

from .analysis import Analysis
from .heard import SILENCE, STEP_S, Sound
from .sources import Source
from .spectrum import no_power

_GAP_S = 0.3  # with no samples for this long, the player has paused
_FASTEST = 1.02
_CLOCK_PACE = 0.1
_LONGEST_PIECE_S = 0.15


class Hearing:
    """What has been heard from one source. One thread at a time listens, and any may ask."""

    def __init__(self, noise_db: float, now: float) -> None:
        self._analysis = Analysis(noise_db)
        self._latest = SILENCE, now
        """A sound, and the clock's time less its own. One value, as other threads read it."""
        self._heard_at = now
        self._spent_to = now - _GAP_S

    @property
    def is_calm(self) -> bool:
        """Whether nothing has been heard for a while."""
        return self._latest[0].is_calm

    def sound(self, now: float) -> Sound:
        """Return the latest sound, as it stands at a time."""
        sound, behind_s = self._latest
        return sound.after(max(now - behind_s - sound.time, 0))

    def listen(self, source: Source | None, now: float) -> None:
        """Take what a source has, or silence if it has had nothing for a while."""
        # Music from a writer that runs ahead of the clock is cut, as sped up it would strobe.
        self._spent_to = max(self._spent_to, now - _GAP_S)
        most = int((now - self._spent_to) * _FASTEST / STEP_S)
        steps = source.read(now, most) if source else no_power()
        if len(steps):
            self._heard_at = now
        elif now - self._heard_at >= _GAP_S and not self.is_calm:
            steps = no_power(min(int(self.sound(now).lag_s / STEP_S), most))
        if not len(steps):
            return
        self._spent_to += len(steps) * STEP_S / _FASTEST
        self._analysis.take(steps)
        # Samples come in pieces, so the sound's clock follows the earliest of their arrivals.
        sound, behind_s = self._analysis.sound(), self._latest[1]
        seen_s = now - sound.time
        is_lost = self.is_calm or seen_s - behind_s > _LONGEST_PIECE_S
        behind_s = seen_s if is_lost else behind_s + (seen_s - behind_s) * _CLOCK_PACE
        self._latest = sound, min(behind_s, seen_s)
