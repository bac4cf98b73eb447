"""From samples to the power in each band, step by step."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from .heard import BANDS, LEVEL, STEP_S

PARTS = 4
"""The narrow bands in each of the bands that effects see. They tell one note from the next."""

Powers = NDArray[np.float64]
"""What a source gives: a row for each step. A sample that swings from end to end has the power 1.

The `WIDE` columns are the bands and then their total, and the `NARROW` ones the narrow bands.
"""
WIDE, NARROW = slice(0, LEVEL + 1), slice(LEVEL + 1, None)
COLUMNS = LEVEL + 1 + BANDS * PARTS

_LOWEST_HZ, _HIGHEST_HZ = 43, 11_000
_WINDOW_S = 0.023
_WINDOW_PEAK = 0.9  # a window that peaks late lets new sound count soon
_FULL_SCALE = 32_768


def no_power(steps: int = 0) -> Powers:
    """Return some steps of silence."""
    return np.zeros((steps, COLUMNS))


class Spectrum:
    """Turns a stream of signed 16-bit samples, in pieces of any size, into `Powers`."""

    def __init__(self, rate_hz: int, channels: int) -> None:
        size = self._size = 1 << round(math.log2(rate_hz * _WINDOW_S))
        self._step = round(rate_hz * STEP_S)
        self._frame_bytes, self._mix = 2 * channels, np.full(channels, 1 / channels)
        window = np.sin(
            np.interp(np.arange(size) / size, (0, _WINDOW_PEAK, 1), (0, 0.5, 1)) * np.pi
        )
        self._window = window**2 * math.sqrt(2 / (size * (window**4).sum())) / _FULL_SCALE
        edges = _edges(rate_hz, size)
        self._starts, self._end = edges[:-1], edges.item(-1)
        narrow = BANDS * PARTS
        columns = np.column_stack((np.eye(BANDS).repeat(PARTS, 0), np.ones(narrow), np.eye(narrow)))
        # Where narrow bands begin in the same bin, each gets all of it, and so they share it.
        self._to_columns = columns / np.bincount(self._starts)[self._starts, None]
        self._of_offset = np.fft.rfft(self._window)[: self._end] / self._window.sum()
        self._bytes = bytes((size - self._step) * self._frame_bytes)

    def take(self, data: bytes, most: int) -> Powers:
        """Return the steps that these bytes complete, but only the last `most` of them."""
        data, step_bytes = self._bytes + data, self._step * self._frame_bytes
        steps = max((len(data) - self._size * self._frame_bytes) // step_bytes + 1, 0)
        self._bytes, kept = data[steps * step_bytes :], min(steps, most)
        if not kept:
            return no_power()
        shape = (kept - 1) * self._step + self._size, len(self._mix)
        mono = np.ndarray(shape, "<i2", data, (steps - kept) * step_bytes).dot(self._mix)
        strides = self._step * mono.itemsize, mono.itemsize
        return self._powers(np.ndarray((kept, self._size), mono.dtype, mono, strides=strides))

    def realign(self) -> None:
        """Forget half a sample that a writer left behind, which would garble the next one's."""
        self._bytes = self._bytes[: len(self._bytes) - len(self._bytes) % self._frame_bytes]

    def _powers(self, stretches: NDArray[np.float64]) -> Powers:
        bins = np.fft.rfft(stretches * self._window)[:, : self._end]
        # A microphone's offset from zero would leak into the lowest bands.
        sizes = np.abs(bins - bins[:, :1] * self._of_offset)
        return np.asarray(np.add.reduceat(sizes * sizes, self._starts, 1).dot(self._to_columns))


def _edges(rate_hz: int, size: int) -> NDArray[np.intp]:
    """Return where the narrow bands meet, counted in the bins of a transform of some size.

    They are in equal ratios, as pitch is heard, but no wide band is narrower than a bin.
    """
    top_hz = min(_HIGHEST_HZ, 0.48 * rate_hz)
    edges = np.geomspace(_LOWEST_HZ, top_hz, BANDS + 1) * size / rate_hz
    edges = np.maximum(edges.round(), np.arange(BANDS + 1) + 1)
    places = np.arange(BANDS * PARTS + 1) / PARTS
    return np.asarray(np.interp(places, np.arange(BANDS + 1), edges), np.intp)
