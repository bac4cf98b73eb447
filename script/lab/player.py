"""A music player that writes to a named pipe, and makes no sound."""

from __future__ import annotations

import os
import threading
import time
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import Self

from .music import RATE_HZ, Samples, as_bytes

_FRAME_BYTES = 4
_PIECE_BYTES = 512 * _FRAME_BYTES


class Player:
    """Plays a loop in stereo at its true speed, for a `with` block.

    As MPD does, it makes the pipe, holds both its ends, and empties it when nobody else does.
    """

    def __init__(self, pipe: Path, loop: Samples) -> None:
        self.pipe = pipe
        self.written: deque[tuple[float, float]] = deque(maxlen=10_000)
        """When the latest pieces were written, and at which second of the loop each begins."""
        self._playing = threading.Event()
        self._playing.set()
        self._data = as_bytes(loop)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._play, name="player", daemon=True)

    def __enter__(self) -> Self:
        self.pipe.unlink(missing_ok=True)
        os.mkfifo(self.pipe)
        self._fd = os.open(self.pipe, os.O_RDWR | os.O_NONBLOCK)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._playing.set()
        self._thread.join()
        os.close(self._fd)
        self.pipe.unlink(missing_ok=True)

    def pause(self, *, is_paused: bool) -> None:
        """Stop writing, or go on. The pipe stays open."""
        (self._playing.clear if is_paused else self._playing.set)()

    def _play(self) -> None:
        place, due = 0, time.monotonic()
        while not self._stopping.wait(due - time.monotonic()):
            if not self._playing.is_set():
                self._playing.wait()
                due = time.monotonic()
            piece = self._data[place : place + _PIECE_BYTES]
            self.written.append((time.monotonic(), place / _FRAME_BYTES / RATE_HZ))
            try:
                os.write(self._fd, piece)
            except BlockingIOError:
                with suppress(BlockingIOError):
                    os.read(self._fd, 1 << 20)
            place = (place + len(piece)) % len(self._data)
            due = max(due + len(piece) / _FRAME_BYTES / RATE_HZ, time.monotonic() - 0.2)
