"""Drawing an effect's frames before their time.

A thread that has slept finds the processor's caches cold, and its first frame takes several times
as long as each that follows at once. So frames are drawn in bursts, in the pause between two.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from itertools import islice

from ...sound.heard import FRESH_S, Sound
from ..engine import Engine
from ..power.limiter import Rendered, Share

BURST_S = 0.004
"""About the longest that a burst takes. Commands and other threads may have to wait meanwhile."""
REACH_S = 1.0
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
        self._frame_s: float | None = None

    @property
    def to_coast(self) -> int:
        """How many frames need only sending. If more can be drawn, the last one is the cue."""
        return max(len(self.frames) - self._goes_on, 0)

    @property
    def keeps_up(self) -> bool:
        """Whether the last burst had time for all the frames that could be foreseen."""
        return not self._goes_on

    def drop(self) -> None:
        """Throw the frames away, as the engine was told something."""
        self.frames.clear()
        self._undisturbed, self._frame_s = -1, None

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
        """Draw the frames from `due` on, and be done before then.

        The last burst tells how many there is time for. Before the first, a frame takes `frame_s`.
        """
        began, frame_s = self._clock(), max(self._frame_s or frame_s, 1e-9)
        count = min(
            self._undisturbed,
            int(REACH_S / self._step_s),
            math.ceil(BURST_S / frame_s),
            int((due - began) / frame_s / 2),
        )
        self._goes_on = True
        if count < 1:
            self._frame_s = None  # one slow burst must not be the last
            return
        frames = list(islice(self._engine.foresee(due, self._step_s, self._share, count), count))
        self.frames.extend(frames)
        self._goes_on = len(frames) == count
        if frames:
            self._frame_s = (self._clock() - began) / len(frames)

    def draw_heard(self, due: float, sound: Sound) -> None:
        """Draw the few frames that a new sound serves, of which the first is `due` now.

        That one waits for the others, so this is only for a strip that `keeps_up`.
        """
        frames = self._engine.foresee(due, self._step_s, self._share, 1, sound)
        self.frames.extend(islice(frames, math.ceil(FRESH_S / self._step_s)))
