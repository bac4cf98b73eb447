"""Drawing an effect's frames before their time.

A thread that has slept finds the processor's caches cold, and its first frame takes several times
as long as each that follows at once. So frames are drawn in bursts, in the pause between two.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable

from ..engine import Engine
from ..power.limiter import Rendered, Share

BURST_S = 0.004
"""No frame is begun later in a burst, during which commands and other threads may have to wait."""
REACH_S = 0.5
"""How far ahead a burst draws at most."""


class Ahead:
    """A store of frames that have been drawn ahead, `step_s` apart.

    They hold as long as nobody tells the engine anything, and a shared supply is shared out as it
    was. A burst draws no more frames than have gone by undisturbed, so little is thrown away while
    a slider is dragged.

    What the supply has free changes with each of a neighbour's frames, and cannot be foreseen. So
    frames are drawn without that bound, and one is passed over if it does not fit when it is due.
    """

    def __init__(self, engine: Engine, clock: Callable[[], float], step_s: float) -> None:
        self.frames: deque[tuple[float, Rendered]] = deque()
        self._engine = engine
        self._clock = clock
        self._step_s = step_s
        self._share: Share | None = None
        self._undisturbed = 0
        self._goes_on = True

    @property
    def to_coast(self) -> int:
        """How many frames need only sending. If more can be drawn, the last one is the cue."""
        return max(len(self.frames) - self._goes_on, 0)

    def drop(self) -> None:
        """Throw the frames away, as the engine was told something."""
        self.frames.clear()
        self._undisturbed = -1

    def take(self, now: float, share: Share | None) -> Rendered | None:
        """Return the frame for this moment and these terms, if it has been drawn."""
        terms = share and share._replace(free_ma=math.inf)
        if terms != self._share:
            self._share = terms
            self.drop()
        rendered = self.pop(now)
        return None if rendered and share and rendered.wanted_ma > share.free_ma else rendered

    def pop(self, now: float) -> Rendered | None:
        """Return the frame for this moment, for a caller that would have heard of new terms."""
        self._undisturbed += 1
        while self.frames:
            at, rendered = self.frames.popleft()
            if now - at < self._step_s / 2:
                return rendered
        return None

    def draw(self, due: float, frame_s: float) -> None:
        """Draw the frames from `due` on, and be done before then. The last one took `frame_s`."""
        began = now = self._clock()
        frames = self._engine.foresee(due, self._step_s, self._share)
        self._goes_on = True
        for _ in range(min(self._undisturbed, int(REACH_S / self._step_s))):
            if now - began >= BURST_S or now + 2 * frame_s >= due:
                return
            if (frame := next(frames, None)) is None:
                self._goes_on = False
                return
            self.frames.append(frame)
            before, now = now, self._clock()
            frame_s = now - before
