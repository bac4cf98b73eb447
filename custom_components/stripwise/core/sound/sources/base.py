"""What every source of sound has."""

from __future__ import annotations

import fcntl
import os
from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ..gain import USUAL_NOISE_DB
from ..spectrum import Powers

_READ_BYTES = 1 << 16
_PIPE_BYTES = 1 << 20


class SoundSource(ABC):
    """An open source of sound. Nothing in it waits for sound to arrive."""

    is_working = False
    """Whether it has shown that it works."""

    @abstractmethod
    def read(self, now: float, most: int) -> Powers:
        """Take all that has arrived, and return its last `most` steps, or raise `SoundError`."""

    @abstractmethod
    def close(self) -> None:
        """Let go of the source."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SoundConfig(ABC):
    """The settings of a strip's `sound`. Strips with equal settings share one source.

    A steady sound below `noise_db` is the room's noise. With `keep_open`, the source is also read
    while nothing follows it.
    """

    noise_db: float = USUAL_NOISE_DB
    keep_open: bool = False

    @property
    @abstractmethod
    def place(self) -> str:
        """Where the sound comes from, in words. Only one reader can have a place."""

    @abstractmethod
    def open(self, now: float) -> SoundSource:
        """Open the source, or raise `SoundError`."""

    def check(self) -> None:  # noqa: B027
        """Raise `SoundError` if the source plainly cannot be had. It blocks, and hears nothing."""

    def relative_to(self, folder: Path) -> Self:
        """Return the settings with any relative path taken from `folder`."""
        return self


def widen(pipe: int) -> None:
    """Give a pipe room for seconds of sound, so that a pause of this process holds up no writer."""
    with suppress(OSError, AttributeError):  # the system may refuse, or not be Linux
        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def drain(pipe: int) -> tuple[bytes, bool]:
    """Return what is waiting in a pipe, and whether it has no writer."""
    pieces: list[bytes] = []
    with suppress(BlockingIOError):
        while len(pieces) < _PIPE_BYTES // _READ_BYTES:
            pieces.append(piece := os.read(pipe, _READ_BYTES))
            if len(piece) < _READ_BYTES:
                return b"".join(pieces), not piece
    return b"".join(pieces), False
