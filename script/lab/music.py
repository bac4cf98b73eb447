"""Music that is rendered from a score, so that the time of every note is known.

A piece is made from a style and a seed. The instruments are simple models, not recordings.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 44_100

Samples = NDArray[np.float64]
"""One channel, from -1 to 1."""

_SCALE = (0, 2, 3, 5, 7, 8, 10)
_SAME_ONSET_S = 0.03


class Note(NamedTuple):
    """A note or a drum hit. `key` counts semitones, with 69 for 440 Hz."""

    time: float
    instrument: str
    loudness: float = 1
    key: int = 60
    seconds: float = 0.4


def _times(seconds: float) -> Samples:
    return np.arange(round(seconds * RATE_HZ)) / RATE_HZ


def _hertz(key: int) -> float:
    return float(440 * 2 ** ((key - 69) / 12))


def _band_of_noise(count: int, low_hz: float, high_hz: float, seed: int) -> Samples:
    hertz = np.fft.rfftfreq(count, 1 / RATE_HZ) + 1e-9
    shape = 1 / (1 + (low_hz / hertz) ** 4) / (1 + (hertz / high_hz) ** 4)
    noise = np.fft.irfft(np.fft.rfft(np.random.default_rng(seed).normal(size=count)) * shape, count)
    return np.asarray(noise / noise.std())


def _hit(note: Note, low_hz: float, high_hz: float, decay_s: float) -> Samples:
    t = _times(7 * decay_s)
    return _band_of_noise(len(t), low_hz, high_hz, round(note.time * 1000)) * np.exp(-t / decay_s)


def _drum(high_hz: float, low_hz: float, decay_s: float, seconds: float) -> Samples:
    t = _times(seconds)
    laps = (low_hz + (high_hz - low_hz) * np.exp(-t / 0.025)).cumsum() / RATE_HZ
    return np.asarray(np.sin(2 * np.pi * laps) * np.exp(-t / decay_s))


def _tone(note: Note, rise_s: float, decay_s: float, slope: float, vibrato: float = 0) -> Samples:
    """Return a note whose harmonics fall off by `slope`, and die sooner the higher they are."""
    t, hertz = _times(note.seconds + 0.15), _hertz(note.key)
    laps = hertz * (1 + vibrato * np.sin(2 * np.pi * 5.5 * t)).cumsum() / RATE_HZ
    tone = np.zeros(len(t))
    for harmonic in range(1, min(int(9000 / hertz), 10) + 1):
        dying = np.exp(-t * harmonic**0.5 / decay_s) / harmonic**slope
        tone += np.sin(2 * np.pi * harmonic * laps) * dying
    ending = np.exp(-np.maximum(t - note.seconds, 0) / 0.025)
    return np.asarray(tone * np.minimum(t / rise_s, 1) * ending)


_INSTRUMENTS: dict[str, Callable[[Note], Samples]] = {
    "kick": lambda _: _drum(160, 50, 0.09, 0.6),
    "tom": lambda note: 0.7 * _drum(1.5 * _hertz(note.key), _hertz(note.key), 0.12, 0.8),
    "snare": lambda note: 0.2 * _hit(note, 900, 7000, 0.06) + 0.4 * _drum(260, 185, 0.05, 7 * 0.06),
    "clap": lambda note: 0.3 * _hit(note, 700, 2500, 0.04),
    "hat": lambda note: 0.1 * _hit(note, 6500, 15_000, 0.02),
    "ride": lambda note: 0.06 * _hit(note, 4000, 12_000, 0.25),
    "crash": lambda note: 0.25 * _hit(note, 300, 10_000, 0.4),
    "bass": lambda note: 0.35 * _tone(note, 0.008, 0.9, 1.4),
    "piano": lambda note: 0.2 * _tone(note, 0.003, 0.8, 1.3),
    "guitar": lambda note: 0.16 * _tone(note, 0.001, 0.5, 0.8),
    "bell": lambda note: 0.25 * _tone(note, 0.001, 0.25, 2.5),
    "pad": lambda note: 0.05 * _tone(note, 0.06, 30, 1.2),
    "strings": lambda note: 0.15 * _tone(note, 0.035, 30, 1.1, vibrato=0.008),
    "organ": lambda note: 0.1 * _tone(note, 0.01, 100, 1),
}

# Each part is an instrument, its lowest key, the notes of its chords, and one bar in sixteenths:
# x is played, ? may be, and a note lasts until the next x or ?.
STYLES: dict[str, tuple[tuple[str, int, int, str], ...]] = {
    "dance": (
        ("kick", 0, 1, "x...x...x...x..."),
        ("clap", 0, 1, "....x.......x..."),
        ("hat", 0, 1, "..x...x...x...x?"),
        ("bass", 33, 1, "x..?..x.x..?..?."),
        ("bell", 69, 1, "x.?.?.?.x.?.?.?."),
        ("pad", 57, 3, "x..............."),
    ),
    "rock": (
        ("kick", 0, 1, "x.....?.x.?....."),
        ("snare", 0, 1, "....x.......x..?"),
        ("hat", 0, 1, "x.x.x.x.x.x.x.x."),
        ("bass", 33, 1, "x...?...x.?.?..."),
        ("guitar", 52, 3, "x.....?.x...?..."),
    ),
    "piano": (("piano", 64, 1, "x.?.?.?.x.?.x.?."), ("piano", 45, 3, "x.......?.......")),
    "strings": (("strings", 62, 1, "x...?.?.x...?..."), ("pad", 45, 3, "x...............")),
    "jazz": (
        ("ride", 0, 1, "x...x..xx...x..x"),
        ("bass", 36, 1, "x...x...x...x..."),
        ("piano", 57, 4, "x.....?....?...."),
    ),
    "drums": (
        ("kick", 0, 1, "x..?..?...x....."),
        ("snare", 0, 1, "....x..?.?..x..."),
        ("tom", 43, 1, "..?.....?....?x?"),
        ("crash", 0, 1, "?..............."),
    ),
    "folk": (("guitar", 55, 1, "x.x?x.x.x.x?x.?."), ("strings", 43, 2, "x.......x.......")),
    "hymn": (("organ", 60, 3, "x...?...x...?.?."), ("organ", 36, 1, "x.......x.......")),
}


def compose(style: str, bpm: float, bars: int, seed: int = 0) -> list[Note]:
    """Return the notes of a piece, by their times."""
    chance = random.Random(f"{style} {seed}")
    roots = [chance.randrange(len(_SCALE)) for _ in range(bars)]
    notes = (
        note
        for bar, root in enumerate(roots)
        for part in STYLES[style]
        for note in _bar(part, root, bar * 240 / bpm, 15 / bpm, chance)
    )
    return sorted(notes)


def _bar(
    part: tuple[str, int, int, str], root: int, start: float, step_s: float, chance: random.Random
) -> Iterator[Note]:
    instrument, lowest, voices, rhythm = part
    played = [at for at, x in enumerate(rhythm) if x == "x" or (x == "?" and chance.random() < 0.5)]
    for at, until in zip(played, [*played[1:], len(rhythm)], strict=False):
        loudness = chance.uniform(0.85, 1) if at % 4 == 0 else chance.uniform(0.45, 0.8)
        first = root + (chance.randrange(7) if voices == 1 and at else 0)
        for voice in range(voices):
            octave, degree = divmod(first + 2 * voice, len(_SCALE))
            key = lowest + 12 * octave + _SCALE[degree]
            yield Note(start + at * step_s, instrument, loudness, key, (until - at) * step_s * 0.95)


def onsets(notes: list[Note]) -> list[float]:
    """Return the times at which anything begins. Notes that are played together count once."""
    times: list[float] = []
    for note in notes:
        if not times or note.time - times[-1] > _SAME_ONSET_S:
            times.append(note.time)
    return times


def f_measure(found: list[float], true: list[float], within_s: float = 0.05) -> float:
    """Return how well onsets were found, from 0 to 1. Each can stand for one true onset."""
    left, hits = sorted(found), 0
    for time in true:
        left = [each for each in left if each >= time - within_s]
        if left and left[0] <= time + within_s:
            left, hits = left[1:], hits + 1
    return 2 * hits / (len(found) + len(true))


def render(notes: list[Note], seconds: float, level_db: float = -20) -> Samples:
    """Return a piece at a mean level. What rings on past its end goes round, as in a loop."""
    mix = np.zeros(round(seconds * RATE_HZ))
    for note in notes:
        sound = _INSTRUMENTS[note.instrument](note) * note.loudness
        mix[(round(note.time * RATE_HZ) + np.arange(len(sound))) % len(mix)] += sound
    return np.asarray(mix * (10 ** (level_db / 20) / mix.std()))


def room_noise(seconds: float, level_db: float, seed: int = 0, slope: float = 0.5) -> Samples:
    """Return noise. A `slope` of 0 is white, 0.5 pink, and 1 a rumble."""
    count = round(seconds * RATE_HZ)
    shape = np.maximum(np.fft.rfftfreq(count, 1 / RATE_HZ), 40) ** -slope
    noise = np.fft.irfft(np.fft.rfft(np.random.default_rng(seed).normal(size=count)) * shape, count)
    return np.asarray(noise * (10 ** (level_db / 20) / noise.std()))


def as_bytes(samples: Samples, channels: int = 2) -> bytes:
    """Return samples as a pipe carries them: signed, of 16 bits, and alike in every channel."""
    return bytes((samples.clip(-1, 1) * 32_767).round().astype("<i2").repeat(channels))


def dance_loop(level_db: float = -20) -> Samples:
    """Return four bars of dance music, which last eight seconds."""
    return render(compose("dance", 120, 4), 8, level_db)
