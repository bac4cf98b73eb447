"""Finds onsets with aubio, in the environment of the other projects.

Its argument is a folder of pieces, each of one channel of signed 16-bit samples at 44,100 Hz. It
prints JSON: aubio's version, and for each of its methods the onsets of each piece, in seconds.
"""

from __future__ import annotations

import json
import sys
from importlib import import_module
from pathlib import Path

import numpy as np

RATE_HZ, WINDOW, HOP = 44_100, 512, 256  # as its own program has them
METHODS = ("default", "energy", "complex", "phase", "specdiff", "kl", "mkl", "specflux")

aubio = import_module("aubio")


def onsets(piece: Path, method: str) -> list[float]:
    """Return the times that aubio gives, from which it has taken its own delay."""
    samples = np.fromfile(piece, "<i2").astype(np.float32) / 32_768
    hops = samples[: len(samples) // HOP * HOP].reshape(-1, HOP)
    finder = aubio.onset(method, WINDOW, HOP, RATE_HZ)
    return [finder.get_last_s() for hop in hops if finder(hop)[0]]


if __name__ == "__main__":
    pieces = sorted(Path(sys.argv[1]).glob("*.raw"))
    found = {method: {each.stem: onsets(each, method) for each in pieces} for method in METHODS}
    print(json.dumps({"version": aubio.version, "onsets": found}))
