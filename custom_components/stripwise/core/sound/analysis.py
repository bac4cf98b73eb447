"""The one analysis: from any source's powers to the `Sound` that effects follow."""

from __future__ import annotations

from collections import deque
from operator import mul

import numpy as np

from .flashes import FlashGuard
from .gain import USUAL_NOISE_DB, Gain, NoiseGate
from .heard import BANDS, LEVEL, PAST_S, PAST_STEPS, PITCH, SILENCE, STEP_S, Beat, Sound
from .onsets import STEPS_BEFORE, Beats, Onsets
from .spectrum import NARROW, WIDE, Powers, no_power

_MOST_AT_ONCE = 6
_WOBBLE_STEPS = 5  # the notes of a chord beat against each other, and the level rides over that
_KEPT = 1 - STEP_S / 0.18
_HELD_PACE = STEP_S / 0.1
_RUN_OUT = 0.0005  # for each step, so that a fall reaches 0
_PITCH_PACE, _USUAL_PITCH_PACE = STEP_S / 0.07, STEP_S / 2
_PITCH_RANGE = 4.5  # in bands
_NOTHING = [0.0] * (LEVEL + 1)


class Analysis:
    """Follows one source. It keeps no samples, only their last levels.

    A call into NumPy costs more than its work here, so steps go through it several at once. Those
    are gated and scaled alike.
    """

    def __init__(self, noise_db: float = USUAL_NOISE_DB) -> None:
        self.time = 0.0
        """The seconds of sound that it has been given."""
        self._gate, self._gain = NoiseGate(noise_db), Gain(noise_db)
        self._onsets, self._beat_finder = Onsets(), Beats()
        self._level_guard, self._band_guard = FlashGuard(), FlashGuard()
        self._amplitudes = no_power(STEPS_BEFORE)
        self._shown = _NOTHING
        self._levels = deque[float](maxlen=_WOBBLE_STEPS)
        self._pitch, self._usual_middle = 0.5, BANDS / 3
        self._travel = 0.0
        self._beats = SILENCE.beats
        self._lit_at = -PAST_S
        self._was_music = False
        self._rows = np.zeros((2 * PAST_STEPS, PITCH + 1), np.float32)
        self._newest = PAST_STEPS

    def take(self, powers: Powers) -> list[float]:
        """Take the next steps, and return the times of those in which a note or drum hit begins."""
        onsets = []
        for first in range(0, len(powers), _MOST_AT_ONCE):
            onsets += self._take(powers[first : first + _MOST_AT_ONCE])
        return onsets

    def sound(self) -> Sound:
        """Return what has been heard so far. Later steps leave it as it is."""
        past = self._rows[self._newest : self._newest + PAST_STEPS]
        is_calm = self.time - self._lit_at >= PAST_S
        return Sound(past, self.time, 0, self._beats, self._travel, is_calm)

    def _take(self, powers: Powers) -> list[float]:
        recent = np.concatenate((self._amplitudes[-STEPS_BEFORE:], np.sqrt(powers)))
        self._amplitudes, wide = recent, recent[:, WIDE]
        is_music = self._gate.is_open(powers[:, WIDE])
        scaled = self._gain.scaled(wide[STEPS_BEFORE:], self._gate.floor).tolist()
        beginnings = self._onsets.among(recent[:, NARROW], self._gain.top)
        if not (self._was_music or any(beginnings)):
            beginnings[0] = True  # the first note is an onset, however the noise has hidden it
        self._was_music, onsets, rows = is_music, [], []
        for step, begins in enumerate(beginnings):
            self.time += STEP_S
            if is_onset := is_music and begins:
                onsets.append(self.time)
            if self._beat_finder.falls_on(wide, STEPS_BEFORE + step, is_onset=is_onset):
                self._add_beat()
            rows.append(self._show(scaled[step] if is_music else _NOTHING))
        self._note(self._with_pitch(rows))
        return onsets

    def _add_beat(self) -> None:
        recent = (beat for beat in self._beats if self.time - beat.time < PAST_S)
        self._beats = (Beat(self._beats[0].number + 1, self.time), *recent)
        self._lit_at = self.time

    def _show(self, wanted: list[float]) -> list[float]:
        """Return a step's bands and level, which rise at once and fall gently, as on a meter."""
        self._levels.append(wanted[LEVEL])
        before, wanted = self._shown, [*wanted[:BANDS], max(self._levels)]
        shown = [
            new if new > (fallen := old * _KEPT - _RUN_OUT) else fallen
            for new, old in zip(wanted, before, strict=True)
        ]
        level, mean = self._level_guard.allowed(shown.pop(), self.time), sum(shown) / BANDS
        if (allowed := self._band_guard.allowed(mean, self.time)) != mean:
            # The bands go on moving against each other, but slowly, or their colours would flash.
            scale = _HELD_PACE * allowed / mean if mean else 0
            shown = [
                min(old * (1 - _HELD_PACE) + new * scale, 1)
                for new, old in zip(shown, before[:BANDS], strict=True)
            ]
        shown.append(level)
        self._shown = shown
        if mean or level:
            self._lit_at = self.time
            self._travel += level * STEP_S
        return shown

    def _with_pitch(self, rows: list[list[float]]) -> list[list[float]]:
        """Return the rows with where the bands' middle lies, against that of the last seconds."""
        bands, level = rows[-1][:BANDS], rows[-1][LEVEL]
        weights = list(map(mul, bands, bands))
        middle = sum(map(mul, weights, range(BANDS))) / (sum(weights) or 1)
        self._usual_middle += (middle - self._usual_middle) * _USUAL_PITCH_PACE * level * len(rows)
        pitch = min(max(0.5 + (middle - self._usual_middle) / _PITCH_RANGE, 0), 1)
        whole = []
        for row in rows:
            self._pitch += (pitch - self._pitch) * _PITCH_PACE * level
            whole.append([*row, self._pitch])
        return whole

    def _note(self, rows: list[list[float]]) -> None:
        # No row is ever written twice, so a `Sound` that a strip is drawing needs no copy.
        if self._newest < len(rows):
            self._rows, self._newest = np.tile(self.sound().past, (2, 1)), PAST_STEPS
        self._newest -= len(rows)
        self._rows[self._newest : self._newest + len(rows)] = rows[::-1]
