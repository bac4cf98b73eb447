"""A strip's thread: it makes a frame when one is due, sends it, and sleeps."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...bell import Bell
from ...config.strip import StripConfig
from ..clock import Clock
from ..engine import Engine
from ..power.limiter import Rendered, Share
from ..power.meter import Telemetry
from ..render.stream_map import StreamFrame
from .ahead import REACH_S, Ahead
from .driver import Driver
from .inputs import Inputs
from .reporter import Change, Reporter, Sending

_LOGGER = logging.getLogger(__name__)

_JOIN_TIMEOUT_S = 15
_AFTER_CRASH_S = 5


@dataclass(slots=True)
class _Pace:
    """Where the strip's thread stands between two rounds. At first, a frame is due."""

    step_s: float
    earliest: float = -math.inf
    """The frame rate allows no new frame before this."""
    changes_at: float = -math.inf
    """The frame stays the same until then, unless the engine is told something."""

    def is_due(self, now: float, *, is_stale: bool) -> bool:
        return (is_stale or now >= self.changes_at) and now >= self.earliest

    def count_frame(self, now: float) -> None:
        # Counting from the last deadline, not from now, keeps late wakes from adding up.
        is_on_time = now - self.earliest < self.step_s / 2
        self.earliest = (self.earliest if is_on_time else now) + self.step_s

    def next_frame(self, *, is_stale: bool) -> float:
        return self.earliest if is_stale else max(self.earliest, self.changes_at)


class _Made(NamedTuple):
    """A frame, the time and terms that it is for, and whether it was drawn ahead."""

    rendered: Rendered
    now: float
    share: Share | None
    is_ahead: bool


class FrameLoop:
    """Keeps a strip's LEDs up to date with its engine, on a thread of its own.

    Other threads hold `lock` to read the engine, and use `changing` to tell it something. `bell`
    must be the one that wakes the thread for the driver.
    """

    def __init__(
        self,
        config: StripConfig,
        engine: Engine,
        driver: Driver,
        reporter: Reporter,
        clock: Clock,
        bell: Bell,
    ) -> None:
        self.lock = threading.Lock()
        self.inputs = Inputs(
            config, engine.stream_pixels, self._on_stream, self._on_sound, self._on_inputs
        )
        self.wakes = 0
        self.busy_since = math.inf
        self._config, self._model = config, config.current_model
        self._engine, self._driver, self._reporter = engine, driver, reporter
        self._clock, self._bell = clock, bell
        self._problems: dict[int, str] = {}
        self._revision = engine.revision
        self._thread = threading.Thread(
            target=self._run, name=f"stripwise {config.id}", daemon=True
        )
        self._started = threading.Event()
        self._stale = True
        self._stopping = self._blank = False
        self._render_s = 0.0

    def start(self, wait_s: float) -> None:
        """Start, and wait for the first frame or failure."""
        self._thread.start()
        self._started.wait(wait_s)
        self.inputs.start()

    def stop(self, *, blank: bool) -> None:
        """Send a last frame, which is dark if `blank` is set, and release the outputs."""
        self.inputs.stop()
        self._stopping, self._blank = True, blank
        self._bell.ring()
        if self._thread.is_alive():
            self._thread.join(_JOIN_TIMEOUT_S)
        elif self._thread.ident is None:
            self._driver.close()

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Hold the lock while the engine is changed, and then ask for a new frame."""
        with self.lock:
            yield
            self._stale = True
        self._bell.ring()

    def _on_stream(self, frame: StreamFrame) -> None:
        with self.changing():
            self._engine.show_stream(frame, self._clock())

    def _on_sound(self) -> None:
        with self.lock:
            self._stale = True
        self._bell.ring()

    def _on_inputs(self, *, health: bool) -> None:
        if health:
            self._reporter.tell(Change.HEALTH)
        self._bell.ring()

    def _run(self) -> None:
        self._driver.gather()
        while not self._stopping:
            try:
                self._serve()
            except Exception:
                _LOGGER.exception("%s: rendering failed, and will be retried", self._config.name)
                self._started.set()
                self._bell.wait(_AFTER_CRASH_S)
        try:
            with self.lock:
                self._engine.come_to_rest(self._clock())
                last = self._engine.render(self._clock(), self._driver.share())
            if self._blank:
                last = Rendered(np.zeros_like(last.frame), 0, limited=False)
            self._driver.finish(last)
        finally:
            self._driver.close()

    def _serve(self) -> None:
        """Make a frame whenever one is due, send it, and sleep."""
        driver, pace = self._driver, _Pace(1 / self._config.max_fps)
        ahead = Ahead(self._engine, self._clock, pace.step_s)
        while not self._stopping:
            now, self.busy_since = self._clock(), time.monotonic()
            if is_stale := self._stale or driver.is_outdated:
                ahead.drop()
            made = None
            if pace.is_due(now, is_stale=is_stale):
                made = self._make_frame(ahead, now)
                rendered = made.rendered
                pace.count_frame(made.now)
            sent = driver.send(rendered)
            wake_at = self._follow_up(rendered, made, pace, ahead, sent=sent)
            if ahead.frames and not self._needs_each_frame(now):
                rendered, wake_at = self._coast(ahead, pace) or rendered, pace.earliest
            self._sleep(wake_at)

    def _coast(self, ahead: Ahead, pace: _Pace) -> Rendered | None:
        """Send frames that were drawn ahead until anything happens, and return the last one sent.

        Each line here runs on cold caches, so all that can wait does. If more frames can be drawn,
        the store's last is left to the usual round, which draws them. Frames that follow sound
        come only a few at a time, so those are drawn here, for as long as other bursts last.
        """
        driver, bell, time_at = self._driver, self._bell, self._clock.at
        shown, sends = self._play(ahead, pace), []
        listens = self.inputs.wants_sound and ahead.keeps_up
        listens_until = pace.earliest + REACH_S if listens else -math.inf
        while (ahead.to_coast or pace.earliest < listens_until) and driver.due > pace.earliest:
            self.busy_since = math.inf
            if bell.wait(pace.earliest - time_at(time.monotonic())):
                bell.ring()  # for the usual round
                break
            self.busy_since = woke_at = time.monotonic()
            if not ahead.frames:
                self._draw_heard(ahead, pace.earliest)
            if (rendered := ahead.pop(now := time_at(woke_at))) is None:
                break
            self.wakes += 1
            pace.count_frame(now)
            sent, shown = driver.send(rendered), rendered
            sends.append(Sending(now, driver.current_ma, rendered.limited, sent))
        self._reporter.count(sends)
        return shown

    def _play(self, ahead: Ahead, pace: _Pace) -> Rendered | None:
        """Send the frames that need no more than writing, and only then account for them."""
        if pace.earliest - ahead.frames[0][0] >= pace.step_s / 2:
            return None
        frames = [rendered for _, rendered in ahead.frames][: ahead.to_coast]
        del frames[self._driver.play(frames, pace.earliest, pace.step_s, self._bell) :]
        sends, pixels = [], self._config.pixels
        for rendered in frames:
            ahead.pop(now := pace.earliest)
            pace.count_frame(now)
            current_ma = self._model.ma(rendered.load, pixels)
            sends.append(Sending(now, current_ma, rendered.limited, sent=True))
        self._reporter.count(sends)
        self.wakes += len(frames)
        return frames[-1] if frames else None

    def _make_frame(self, ahead: Ahead, now: float) -> _Made:
        share = self._driver.share()
        drawn = ahead.take(now, share)
        now, rendered = (now, drawn) if drawn else self._render(share)
        self.wakes += 1
        return _Made(rendered, now, share, drawn is not None)

    def _needs_each_frame(self, now: float) -> bool:
        """Say whether every frame has to be followed up, for health or for a watcher."""
        return self._stale or bool(self._problems) or self._reporter.is_watched(now)

    def _follow_up(
        self, rendered: Rendered, made: _Made | None, pace: _Pace, ahead: Ahead, *, sent: bool
    ) -> float:
        """See to health, readings and drawing ahead after a send, and return when to wake."""
        driver = self._driver
        self._check_health()
        if is_down := bool(driver.problem):
            pace.changes_at = driver.due
        elif made:
            pace.changes_at = self._next_change(made, pace.step_s)
        due = self._report(rendered, sent=sent, moving=pace.changes_at < math.inf and not is_down)
        self._started.set()
        if made and pace.changes_at == made.now and not ahead.frames:
            self._draw_ahead(ahead, pace.earliest)
        return min(pace.next_frame(is_stale=self._stale or driver.is_outdated), due)

    def _render(self, share: Share | None) -> tuple[float, Rendered]:
        engine, inputs = self._engine, self.inputs
        self._stale = False  # before listening, or the end of a calm could go unnoticed
        sound = inputs.sound()
        with self.lock:
            now = self._clock()
            engine.wall_offset = time.time() - now
            engine.hear(sound)
            rendered = engine.render(now, share)
            self._render_s = self._clock() - now
            revision, is_listening = engine.revision, engine.is_listening
        if is_listening != inputs.wants_sound:
            inputs.want_sound(is_wanted=is_listening)
            self._stale = True  # another strip may have the source playing already
        if revision != self._revision:
            self._revision = revision
            self._reporter.tell(Change.STATE)
        return now, rendered

    def _next_change(self, made: _Made, step_s: float) -> float:
        if made.is_ahead:
            return made.now
        with self.lock:
            if self._stale:
                return made.now
            return self._engine.next_change(made.now, made.rendered.frame, step_s, made.share)

    def _draw_ahead(self, ahead: Ahead, due: float) -> None:
        with self.lock:
            if not self._stale:
                self._engine.wall_offset = time.time() - self._clock()
                ahead.draw(due, self._render_s)

    def _draw_heard(self, ahead: Ahead, due: float) -> None:
        sound = self.inputs.sound()
        with self.lock:
            if not self._stale:
                ahead.draw_heard(due, sound)

    def _check_health(self) -> None:
        if (problems := self._driver.problems) != self._problems:
            # An output may come back between two frames, when nothing else asks for the next.
            if len(problems) < len(self._problems):
                self._stale = True
            self._problems = problems
            self._reporter.tell(Change.HEALTH)

    def _report(self, rendered: Rendered, *, sent: bool, moving: bool) -> float:
        live = Telemetry(
            current_ma=self._driver.current_ma,
            limited=rendered.limited and not self._driver.problem,
            streaming=self._engine.streaming,
            dropped_packets=self.inputs.dropped_packets,
        )
        return self._reporter.report(self._clock(), rendered, live, sent=sent, moving=moving)

    def _sleep(self, until: float) -> None:
        """Sleep until then, until the driver is due, or until the bell rings."""
        self.busy_since = math.inf
        self._bell.wait(min(until, self._driver.due) - self._clock())
