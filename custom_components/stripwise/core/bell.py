"""A thread's sleep, which another thread can end."""

from __future__ import annotations

import threading
from contextlib import suppress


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
