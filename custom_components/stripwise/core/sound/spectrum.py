"""From samples to the power in each of some narrow bands, step by step."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .heard import BANDS, STEP_S

PARTS = 4
"""The narrow bands in each of the bands that effects see. They tell one note from the next."""

_LOWEST_HZ, _HIGHEST_HZ = 43, 11_000
_WINDOW_S = 0.023
_FULL_SCALE = 32_768


class Powers(NamedTuple):
    """What a source gives for one step. A sample that swings from end to end has the power 1."""

    narrow: NDArray[np.float64]
    """`PARTS` for each band, from low to high."""
    total: float


NO_POWER = Powers(np.zeros(BANDS * PARTS), 0)


class Spectrum:
    """Turns a stream of signed 16-bit samples, in pieces of any size, into `Powers`."""

    def __init__(self, rate_hz: int, channels: int) -> None:
        size = 1 << round(math.log2(rate_hz * _WINDOW_S))
        self._channels = channels
        self._frame_bytes = 2 * channels
        self._step_bytes = round(rate_hz * STEP_S) * self._frame_bytes
        self._window_bytes = size * self._frame_bytes
        window = np.hanning(size + 1)[:-1]
        scale = math.sqrt(2 / (size * (window**2).sum())) / (_FULL_SCALE * channels)
        self._window = window * scale
        self._edges, self._bins = _edges(rate_hz, size), np.arange(size / 2 + 1)
        self._bytes = bytes(self._window_bytes - self._step_bytes)

    def take(self, data: bytes, most: int) -> list[Powers]:
        """Return the steps that these bytes complete, but only the last `most` of them."""
        data = self._bytes + data
        steps = max((len(data) - self._window_bytes) // self._step_bytes + 1, 0)
        self._bytes = data[steps * self._step_bytes :]
        kept = range(max(steps - most, 0), steps)
        return [self._powers(data, step * self._step_bytes) for step in kept]

    def realign(self) -> None:
        """Forget half a sample that a writer left behind, which would garble the next one's."""
        self._bytes = self._bytes[: len(self._bytes) - len(self._bytes) % self._frame_bytes]

    def _powers(self, data: bytes, offset: int) -> Powers:
        channels = self._channels
        samples = np.frombuffer(data, "<i2", self._window_bytes // 2, offset).astype(np.float64)
        mono = samples[::channels]
        for channel in range(1, channels):
            mono = mono + samples[channel::channels]
        # A microphone's offset from zero would leak into the lowest band.
        bins = np.fft.rfft((mono - mono.sum() / len(mono)) * self._window)
        below = (bins.real**2 + bins.imag**2).cumsum()
        at_edges = np.interp(self._edges, self._bins, below)
        narrow = at_edges[1:] - at_edges[:-1]
        return Powers(narrow, at_edges.item(-1) - at_edges.item(0))


def _edges(rate_hz: int, size: int) -> NDArray[np.float64]:
    """Return where the narrow bands meet, counted in the bins of a transform of some size.

    They are in equal ratios, as pitch is heard, but no band is narrower than a bin.
    """
    top_hz = min(_HIGHEST_HZ, 0.48 * rate_hz)
    edges = np.geomspace(_LOWEST_HZ, top_hz, BANDS + 1) * size / rate_hz
    edges = np.maximum(edges.round(), np.arange(BANDS + 1) + 1) - 1
    return np.asarray(np.interp(np.arange(BANDS * PARTS + 1) / PARTS, np.arange(BANDS + 1), edges))
