"""Showing what a simulated output sends, as coloured cells in a terminal."""

from __future__ import annotations

import os
import threading
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

_GAMMA = 2.2  # an LED's light is linear in its byte, and a screen's is not
_UNLIT = 24


class Tap:
    """Stands in for a `record` file, and keeps only the newest frame.

    It is a named pipe, so nothing reaches the disk however long the strip runs.
    """

    def __init__(self, path: Path, color_order: str) -> None:
        self.color_order = color_order
        self.frame = b""
        path.unlink(missing_ok=True)
        os.mkfifo(path)
        # Opened for writing too, so that it does not end when the output is closed and reopened.
        self._pipe = os.open(path, os.O_RDWR)
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        with os.fdopen(self._pipe, "rb") as lines:
            for line in lines:
                try:
                    self.frame = bytes.fromhex(line.split()[-1].decode())
                except (ValueError, IndexError):
                    continue  # its writer died in mid-line


def cells(frame: bytes, color_order: str, width: int) -> str:
    """Return a frame as `width` characters, each of two colours, in 24-bit ANSI."""
    light = _light(frame, color_order)
    if not (count := len(light)):
        return " " * width
    # Each half of a character is the mean of the pixels under it, or the one that it lies in.
    starts = np.arange(2 * width) * count // (2 * width)
    sizes = np.diff(starts, append=count).clip(min=1)
    return _characters(np.add.reduceat(light, starts) / sizes[:, None], "▌")


def grid(frame: bytes, color_order: str, columns: int) -> list[str]:
    """Return a serpentine panel's frame as lines, with two of its rows in each."""
    light = _light(frame, color_order)
    lines = len(light) // (2 * columns)
    pairs = light[: lines * 2 * columns].reshape(lines, 2, columns, 3)
    return [_characters(np.stack([upper, lower[::-1]], axis=1), "▀") for upper, lower in pairs]


def _light(frame: bytes, color_order: str) -> NDArray[np.float64]:
    """Return each pixel's red, green and blue light, where one LED gives 1 at most."""
    channels = len(color_order)
    whole = np.frombuffer(frame, np.uint8)[: len(frame) // channels * channels]
    wire = whole.reshape(-1, channels) / 255
    light: NDArray[np.float64] = wire[:, [color_order.index(letter) for letter in "RGB"]]
    if "W" in color_order:
        light += wire[:, [color_order.index("W")]]
    return light


def _characters(halves: NDArray[np.float64], block: str) -> str:
    screen = (halves.clip(max=1) ** (1 / _GAMMA) * 255).round().clip(min=_UNLIT).astype(int)
    cell = "\x1b[38;2;{};{};{};48;2;{};{};{}m" + block
    return "".join(cell.format(*pair) for pair in screen.reshape(-1, 6).tolist()) + "\x1b[0m"
