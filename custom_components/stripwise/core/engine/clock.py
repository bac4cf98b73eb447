"""A strip's time."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..bell import Bell  # noqa: F401 (it was released here)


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
