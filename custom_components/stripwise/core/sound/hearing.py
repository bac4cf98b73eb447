"""Live sound: the analysis of a source, kept in step with the clock."""

from __future__ import annotations

import numpy as np

from .analysis import Analysis
from .heard import SILENCE, STEP_S, Sound
from .sources import SoundSource
from .spectrum import Powers, no_power

_MOST_WAITING = round(0.7 / STEP_S)
_FASTEST = 1.02  # a player's clock may run a little faster than ours
_MOST_CREDIT = 5  # steps, so that the usual small pieces never wait
_LONGEST_BACKLOG_S = 1.0
_PAUSE_S = 0.3  # with no sound for this long, the player has paused
_CLOCK_PACE, _CLOCK_LOST_S = 0.1, 0.15


class _Queue:
    """Lets steps through no faster than they play, as music that is sped up would strobe.

    That also spreads out the large pieces that some programs write.
    """

    def __init__(self, now: float) -> None:
        self._waiting = no_power()
        self._credit: float = _MOST_CREDIT
        self._asked_at = self._kept_up_at = now

    def due(self, arrived: Powers, now: float) -> Powers:
        """Take the steps that have arrived, and return those whose time has come."""
        credit = self._credit + (now - self._asked_at) * _FASTEST / STEP_S
        count, waiting = int(credit), self._waiting
        # A backlog that does not clear, as after one burst, would make all that follows late.
        if len(waiting) <= count or now - self._kept_up_at > _LONGEST_BACKLOG_S:
            waiting, self._kept_up_at = waiting[:count], now
        steps = np.concatenate((waiting, arrived))[-_MOST_WAITING:] if len(waiting) else arrived
        steps, self._waiting = steps[:count], steps[count:]
        self._credit, self._asked_at = min(credit - len(steps), _MOST_CREDIT), now
        return steps


class Hearing:
    """What has been heard from one source. One thread at a time listens, and any may ask."""

    def __init__(self, noise_db: float, now: float) -> None:
        self._analysis, self._queue = Analysis(noise_db), _Queue(now)
        self._latest = SILENCE, now
        """A sound, and the clock's time less its own. One value, as other threads read it."""
        self._heard_at = now

    @property
    def is_calm(self) -> bool:
        """Whether nothing has been heard for a while."""
        return self._latest[0].is_calm

    def sound(self, now: float) -> Sound:
        """Return the latest sound, as it stands at a time."""
        sound, behind_s = self._latest
        return sound.after(max(now - behind_s - sound.time, 0))

    def listen(self, source: SoundSource | None, now: float) -> None:
        """Take what a source has, or silence if it has had nothing for a while."""
        steps = self._queue.due(source.read(now, _MOST_WAITING) if source else no_power(), now)
        if len(steps):
            self._heard_at = now
        elif now - self._heard_at >= _PAUSE_S and not self.is_calm:
            steps = no_power(min(int(self.sound(now).lag_s / STEP_S), _MOST_WAITING))
        if len(steps):
            self._analysis.take(steps)
            self._publish(self._analysis.sound(), now)

    def _publish(self, sound: Sound, now: float) -> None:
        """Set the sound against the clock, gently, as its pieces come at uneven times."""
        behind_s, seen_s = self._latest[1], now - sound.time
        is_lost = self.is_calm or seen_s - behind_s > _CLOCK_LOST_S
        behind_s = seen_s if is_lost else behind_s + (seen_s - behind_s) * _CLOCK_PACE
        self._latest = sound, min(behind_s, seen_s)
