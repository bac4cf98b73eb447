"""A strip's time, and its thread's sleep."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress


class Clock:
    """Monotonic seconds that stand still while the supply comes up, so that no flash is missed."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._behind_s = 0.0
        self._paused_at: float | None = None

    def __call__(self) -> float:
        """Return the time."""
        with self._lock:
            return (self._paused_at or time.monotonic()) - self._behind_s

    def at(self, monotonic: float) -> float:
        """Return what the time will be at a moment of `time.monotonic()`, if it does not pause."""
        return monotonic - self._behind_s

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stand still for the block."""
        with self._lock:
            self._paused_at = paused_at = time.monotonic()
        try:
            yield
        finally:
            with self._lock:
                self._behind_s += time.monotonic() - paused_at
                self._paused_at = None


class Bell:
    """Wakes the one thread that waits for it, for much less than a `threading.Event` costs."""

    def __init__(self) -> None:
        self._silence = threading.Lock()
        self._silence.acquire()

    def ring(self) -> None:
        """End the present wait, or else the next."""
        with suppress(RuntimeError):  # it has rung already
            self._silence.release()

    def wait(self, seconds: float) -> bool:
        """Sleep for this long, which may be infinite, or until the bell rings. Say if it did."""
        if seconds <= 0:
            return self._silence.acquire(blocking=False)
        return self._silence.acquire(True, seconds if seconds < threading.TIMEOUT_MAX else -1)
