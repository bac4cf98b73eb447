"""Made-up sound, as it would be heard: a beat for previews, and the extremes for surveys."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from .heard import BANDS, BEAT_GAP_S, LEVEL, PAST_S, PAST_STEPS, PITCH, SILENCE, STEP_S, Beat, Sound

_BEAT_S = 0.5
_LOOP_STEPS = 600
_SILENT_SHARE = 0.25
# Each beat's strength, and the band of its note. The drums alternate, and the last bar is a peak.
_ACCENTS = (1, 0.7, 0.85, 0.6, 0.95, 0.65, 0.8, 0.75, 1, 0.9, 1, 1)
_TUNE = (5, 7, 8, 10, 6, 8, 12, 9, 7, 11, 13, 14)


def built_in_beat(time: float) -> Sound:
    """Return the sound of a drum loop with a tune, at 120 beats a minute."""
    return _looped(_beat_steps(), time, _BEAT_S, travel=0.55 * time)


def loudest(time: float) -> Sound:
    """Return a sound in which all is as loud, and beats are as close, as they can ever be."""
    return _looped(_loudest_steps(), time, BEAT_GAP_S, travel=time)


def extremes(time: float) -> Sound:
    """Return the loudest sound and silence by turns. On a bright background, silence draws more."""
    return SILENCE if time % 1 < _SILENT_SHARE else loudest(time)


def _looped(steps: NDArray[np.float32], time: float, beat_s: float, *, travel: float) -> Sound:
    step, part = divmod(time / STEP_S, 1)
    newest, last = -int(step) % _LOOP_STEPS, int(time // beat_s)
    beats = tuple(Beat(n, n * beat_s) for n in range(last, last - int(PAST_S / beat_s) - 1, -1))
    return Sound(steps[newest : newest + PAST_STEPS], time, part * STEP_S, beats, travel)


def _times() -> NDArray[np.float64]:
    """Return the time in the loop of each row of a table that runs back from its start."""
    return np.asarray(-np.arange(_LOOP_STEPS + PAST_STEPS) % _LOOP_STEPS * STEP_S, np.float64)


@cache
def _beat_steps() -> NDArray[np.float32]:
    number, age_s = np.divmod(_times()[:, None] + STEP_S / 2, _BEAT_S)
    accent, note = (np.take(each, number.astype(np.intp)) for each in (_ACCENTS, _TUNE))
    bands = np.arange(BANDS)
    kick, snare = np.exp(-((bands / 4) ** 2)), 0.9 * np.exp(-(((bands - 10) / 7) ** 2))
    drum = accent * np.where(number % 2, snare, kick) * np.exp(-age_s / 0.25)
    tune = np.exp(-(((bands - note) / 1.3) ** 2) - age_s / 0.6)
    steps = np.empty((len(number), PITCH + 1), np.float32)
    steps[:, :BANDS] = np.maximum(np.maximum(drum, 0.95 * tune), 0.08)
    steps[:, LEVEL] = (accent * (0.15 + 0.85 * np.exp(-age_s / 0.22)))[:, 0]
    steps[:, PITCH] = 0.5 - 0.4 * np.cos(_times() / (_LOOP_STEPS * STEP_S) * 2 * np.pi)
    return steps


@cache
def _loudest_steps() -> NDArray[np.float32]:
    steps = np.ones((_LOOP_STEPS + PAST_STEPS, PITCH + 1), np.float32)
    steps[:, PITCH] = _times() / (_LOOP_STEPS * STEP_S)
    return steps
