"""The one analysis: from any source's powers to the `Sound` that effects follow."""

from __future__ import annotations

import numpy as np

from .flashes import FlashGuard
from .gain import USUAL_NOISE_DB, Gain, NoiseGate, Values
from .heard import BANDS, LEVEL, PAST_S, PAST_STEPS, PITCH, SILENCE, STEP_S, Beat, Sound
from .onsets import Beats, Onsets
from .spectrum import PARTS, Powers

_RELEASE = STEP_S / 0.16
_RUN_OUT = 0.0005  # for each step, so that a fall reaches 0
_PITCH_PACE, _USUAL_PITCH_PACE = STEP_S / 0.07, STEP_S / 2
_PITCH_RANGE = 4.5  # in bands
_BAND_STARTS = np.arange(BANDS + 1) * PARTS


class Analysis:
    """Follows one source, a step at a time. It keeps no samples, only their last levels."""

    def __init__(self, noise_db: float = USUAL_NOISE_DB) -> None:
        self.time = 0.0
        """The seconds of sound that it has been given."""
        self._gate, self._gain = NoiseGate(noise_db), Gain(noise_db)
        self._onsets, self._beat_finder = Onsets(), Beats()
        self._level_guard, self._band_guard = FlashGuard(), FlashGuard()
        self._shown: Values = np.zeros(LEVEL + 1)
        self._pitch, self._usual_middle = 0.5, BANDS / 3
        self._travel = 0.0
        self._beats = SILENCE.beats
        self._lit_at = -PAST_S
        self._rows = np.zeros((2 * PAST_STEPS, PITCH + 1), np.float32)
        self._newest = PAST_STEPS

    def take(self, powers: Powers) -> bool:
        """Take the next step, and say whether a note or a drum hit begins in it."""
        self.time += STEP_S
        wide = np.empty(LEVEL + 1)
        wide[:BANDS], wide[LEVEL] = np.add.reduceat(powers.narrow, _BAND_STARTS[:-1]), powers.total
        is_music, amplitudes = self._gate.is_open(wide), np.sqrt(wide)
        scaled = self._gain.scaled(amplitudes, self._gate.floor)
        begins = self._onsets.begins(np.sqrt(powers.narrow), self._gain.top)
        if self._beat_finder.falls_on(amplitudes, is_onset=begins and is_music):
            self._add_beat()
        self._show(np.maximum(scaled, 0) if is_music else 0 * scaled)
        return begins and is_music

    def sound(self) -> Sound:
        """Return what has been heard so far. Later steps leave it as it is."""
        past = self._rows[self._newest : self._newest + PAST_STEPS]
        is_calm = self.time - self._lit_at >= PAST_S
        return Sound(past, self.time, 0, self._beats, self._travel, is_calm)

    def _add_beat(self) -> None:
        recent = (beat for beat in self._beats if self.time - beat.time < PAST_S)
        self._beats = (Beat(self._beats[0].number + 1, self.time), *recent)
        self._lit_at = self.time

    def _show(self, wanted: Values) -> None:
        """Rise at once and fall gently, as a meter does, and note the step."""
        before = self._shown
        shown = np.maximum(wanted, before + (wanted - before) * _RELEASE - _RUN_OUT)
        *bands, level = shown.tolist()
        level, mean = self._level_guard.allowed(level, self.time), sum(bands) / BANDS
        if (allowed := self._band_guard.allowed(mean, self.time)) != mean:
            # Going only part of the way keeps every band within range, and still moving.
            was = float(before[:BANDS].sum()) / BANDS
            shown = before + (shown - before) * ((allowed - was) / (mean - was))
        shown[LEVEL], self._shown = level, shown
        if mean or level:
            self._lit_at = self.time
            self._travel += level * STEP_S
            self._follow_pitch(bands, level)
        self._note(shown)

    def _follow_pitch(self, bands: list[float], level: float) -> None:
        """Follow the middle of the bands, as it lies against that of the last seconds."""
        weights = [band * band for band in bands]
        middle = sum(at * each for at, each in enumerate(weights)) / (sum(weights) or 1)
        self._usual_middle += (middle - self._usual_middle) * _USUAL_PITCH_PACE * level
        pitch = min(max(0.5 + (middle - self._usual_middle) / _PITCH_RANGE, 0), 1)
        self._pitch += (pitch - self._pitch) * _PITCH_PACE * level

    def _note(self, shown: Values) -> None:
        # No row is ever written twice, so a `Sound` that a strip is drawing needs no copy.
        if not self._newest:
            self._rows = np.concatenate((self._rows[PAST_STEPS:], self._rows[:PAST_STEPS]))
            self._newest = PAST_STEPS
        self._newest -= 1
        self._rows[self._newest, :PITCH] = shown
        self._rows[self._newest, PITCH] = self._pitch
