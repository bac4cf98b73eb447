"""A running strip: the engine on a thread of its own, which sleeps while nothing changes."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from ...bell import Bell
from ...commands.command import Command
from ...config.relay import Relay
from ...config.strip import PowerOn, StripConfig
from ...findings import Finding, Severity
from ...light.state import LightState
from ...presets import Library, Preset, PresetCollection, SavedPalette
from ...segments.layout import check_stored
from ...segments.segment import Segment
from ...storage.saved import SavedStrip
from ..animation.look import Zone, machine_zone
from ..clock import Clock
from ..engine import Engine
from ..power.limiter import Rendered, Share
from ..power.meter import Meter, Telemetry
from ..power.supply import SupplyAccount
from ..render.stream_map import StreamFrame
from .ahead import Ahead
from .driver import Driver
from .inputs import RETRYING, Inputs
from .live_picture import FrameReader, LivePicture

_LOGGER = logging.getLogger(__name__)

PICTURE_GAP_S = 1 / 15
_JOIN_TIMEOUT_S = 15
_AFTER_CRASH_S = 5


class Change(Enum):
    """What a strip's listener is told about.

    `STATE` is for lights that change by themselves, as in a playlist, and not for commands.
    """

    HEALTH = auto()
    TELEMETRY = auto()
    PICTURE = auto()
    STATE = auto()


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


class Strip:
    """A running strip: it takes commands, and keeps the LEDs up to date. Thread-safe.

    The listener is called on the strip's threads, and must not block. Make all strips that share a
    `supply` before starting any of them. The LEDs keep their last frame over a restart, so give
    the last run's `left`, or `None` if that was lost.
    """

    def __init__(
        self,
        config: StripConfig,
        saved: SavedStrip | None = None,
        listener: Callable[[Change], None] = lambda _: None,
        *,
        relay: Relay | None = None,
        supply: SupplyAccount | None = None,
        left: Sequence[int] | None = (),
        zone: Zone = machine_zone,
    ) -> None:
        self.config = config
        self.picture: LivePicture | None = None
        self.wakes = 0
        """How many frames have been rendered, whether or not they differed from the last."""
        self._listener = listener
        self._clock = clock = Clock()
        self._engine = Engine(config, saved, clock(), zone=zone)
        self._meter = Meter(config.supply_v, saved.energy_kwh if saved else 0, clock())
        self._lock = threading.Lock()
        self._bell = Bell()
        former = partial(_former_frame, config, saved) if left is None else left
        self._driver = Driver(config, relay, clock, self._bell.ring, supply, former)
        self._problems: dict[int, str] = {}
        self._revision = self._engine.revision
        self._under_way: tuple[object, str] | None = None
        self._reader = FrameReader(config)
        self._inputs = Inputs(
            config, self._engine.stream_pixels, self._on_stream, self._on_sound, self._on_inputs
        )
        self._thread = threading.Thread(
            target=self._run, name=f"stripwise {config.id}", daemon=True
        )
        self._started = threading.Event()
        self._stale = True
        self._stopping = self._blank = False
        self._busy_since = math.inf
        self._render_s = 0.0
        self._watched_until = self._pictured_at = -math.inf
        self._picture_owed = False

    def start(self, wait_s: float = 5) -> None:
        """Start, and wait for the first frame or failure. The frame does not fade in."""
        self._thread.start()
        self._started.wait(wait_s)
        self._inputs.start()

    def stop(self, *, blank: bool = False) -> None:
        """Stop, with short fades finished and long ones where they are.

        The LEDs keep their picture unless `blank` is set.
        """
        self._inputs.stop()
        self._stopping, self._blank = True, blank
        self._bell.ring()
        if self._thread.is_alive():
            self._thread.join(_JOIN_TIMEOUT_S)
        elif self._thread.ident is None:
            self._driver.close()

    def command(self, light: str | None, command: Command) -> None:
        """Apply a command to a segment, or to the strip for `None`, or raise `InputError`."""
        with self._lock:
            self._engine.command(light, command, self._clock())
            self._under_way = None
            self._stale = True
        self._bell.ring()

    def set_segments(self, segments: Iterable[Segment]) -> None:
        """Change the layout."""
        with self._lock:
            self._engine.set_segments(segments, self._clock())
            self._under_way = None
            self._stale = True
        # Outside the lock, which the port's thread takes while it holds its own.
        self._inputs.resize_stream(self._engine.stream_pixels)
        self._bell.ring()

    def add_to_library(self, presets: Iterable[Preset], palettes: Iterable[SavedPalette]) -> None:
        """Save presets and palettes over any of their names, or raise `InputError`."""
        with self._lock:
            self._engine.add_to_library(presets, palettes, self._clock())
            self._stale = True
        self._bell.ring()

    def restore_supply(self) -> None:
        """Switch a lit strip's supply on again and resend, after something else switched it."""
        self._driver.supply_in_doubt = True
        self._bell.ring()

    def watch(self, seconds: float) -> None:
        """Keep `picture` up to date for this long from now, starting with the present one."""
        self._watched_until = self._clock() + seconds
        self._picture_owed = True
        self._bell.ring()

    def states(self) -> dict[str | None, LightState]:
        """Return the state of the strip, under `None`, and of each segment that fits it."""
        with self._lock:
            return self._engine.states()

    def under_way(self) -> str:
        """Return what a snapshot needs beside the states."""
        with self._lock:
            # With many fades it takes a while, so it is kept until it can have changed.
            made_for = self._engine.revision, round(self._engine.wall_offset)
            if self._under_way is None or self._under_way[0] != made_for:
                self._under_way = made_for, self._engine.under_way()
            return self._under_way[1]

    def saved(self) -> SavedStrip:
        """Return what to keep over a restart."""
        with self._lock:
            return self._engine.saved(self._meter.energy_kwh(self._clock()))

    @property
    def segments(self) -> tuple[Segment, ...]:
        """All segments in order, also those that no longer fit."""
        return self._engine.segments

    @property
    def library(self) -> Library:
        """The presets and saved palettes. It is a new object only when they have changed."""
        with self._lock:
            return self._engine.library

    @property
    def collection(self) -> PresetCollection:
        """The presets and saved palettes, whole."""
        return self._engine.collection

    @property
    def telemetry(self) -> Telemetry:
        """The latest reading."""
        return self._meter.reading

    @property
    def problem(self) -> str | None:
        """Why the strip is not working, or `None` while any of its outputs is."""
        return self._driver.problem

    @property
    def left(self) -> Sequence[int] | None:
        """Once stopped, each output's load, if a supply has to be shared out among several."""
        return self._driver.left

    @property
    def busy_s(self) -> float:
        """How long the present frame has taken so far, for a watchdog."""
        return max(0.0, time.monotonic() - min(self._busy_since, self._driver.busy_since))

    def findings(self) -> list[Finding]:
        """Return what is wrong at run time, beyond what `check_build` can know."""
        config = self.config
        found = [
            Finding(
                code="output_failed",
                severity=Severity.WARNING,
                problem=f"Output {at + 1} of {len(config.runs)}: {problem}"
                if len(config.runs) > 1
                else problem,
                fix=f"{RETRYING} Meanwhile its last frame counts against the supply."
                if config.supply or len(config.runs) > 1
                else RETRYING,
                key=config.key_of(at, "output"),
            )
            for at, problem in self._driver.problems.items()
        ]
        found += self._inputs.findings()
        with self._lock:
            found += self._engine.findings()
        return found + check_stored(self.segments, config.usable_pixels)

    def _on_stream(self, frame: StreamFrame) -> None:
        with self._lock:
            self._engine.show_stream(frame, self._clock())
            self._stale = True
        self._bell.ring()

    def _on_sound(self) -> None:
        with self._lock:
            self._stale = True
        self._bell.ring()

    def _on_inputs(self, *, health: bool) -> None:
        if health:
            self._listener(Change.HEALTH)
        self._bell.ring()

    def _run(self) -> None:
        self._driver.gather()
        while not self._stopping:
            try:
                self._serve()
            except Exception:
                _LOGGER.exception("%s: rendering failed, and will be retried", self.config.name)
                self._started.set()
                self._bell.wait(_AFTER_CRASH_S)
        try:
            with self._lock:
                self._engine.come_to_rest(self._clock())
                last = self._engine.render(self._clock(), self._driver.share())
            if self._blank:
                last = Rendered(np.zeros_like(last.frame), 0, limited=False)
            self._driver.finish(last)
        finally:
            self._driver.close()

    def _serve(self) -> None:
        """Make a frame whenever one is due, send it, and sleep."""
        driver, pace = self._driver, _Pace(1 / self.config.max_fps)
        ahead = Ahead(self._engine, self._clock, pace.step_s)
        while not self._stopping:
            now, self._busy_since = self._clock(), time.monotonic()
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
        the store's last is left to the usual round, which draws them.
        """
        driver, bell, time_at = self._driver, self._bell, self._clock.at
        shown, sends = self._play(ahead, pace), []
        while ahead.to_coast and driver.due > pace.earliest:
            self._busy_since = math.inf
            if bell.wait(pace.earliest - time_at(time.monotonic())):
                bell.ring()  # for the usual round
                break
            self._busy_since = woke_at = time.monotonic()
            if (rendered := ahead.pop(now := time_at(woke_at))) is None:
                break
            self.wakes += 1
            pace.count_frame(now)
            sent, shown = driver.send(rendered), rendered
            sends.append((now, driver.current_ma, rendered.limited, sent))
        with self._lock:
            for now, current_ma, limited, sent in sends:
                self._meter.count(now, current_ma, limited=limited, sent=sent)
        return shown

    def _play(self, ahead: Ahead, pace: _Pace) -> Rendered | None:
        """Send the frames that need no more than writing, and only then account for them."""
        if pace.earliest - ahead.frames[0][0] >= pace.step_s / 2:
            return None
        frames = [rendered for _, rendered in ahead.frames][: ahead.to_coast]
        del frames[self._driver.play(frames, pace.earliest, pace.step_s, self._bell) :]
        with self._lock:
            for rendered in frames:
                ahead.pop(now := pace.earliest)
                pace.count_frame(now)
                current_ma = self.config.current_ma(rendered.load)
                self._meter.count(now, current_ma, limited=rendered.limited, sent=True)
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
        return self._stale or bool(self._problems) or now < self._watched_until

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
        engine, inputs = self._engine, self._inputs
        self._stale = False  # before listening, or the end of a calm could go unnoticed
        sound = inputs.sound()
        with self._lock:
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
            self._listener(Change.STATE)
        return now, rendered

    def _next_change(self, made: _Made, step_s: float) -> float:
        if made.is_ahead:
            return made.now
        with self._lock:
            if self._stale:
                return made.now
            return self._engine.next_change(made.now, made.rendered.frame, step_s, made.share)

    def _draw_ahead(self, ahead: Ahead, due: float) -> None:
        with self._lock:
            if not self._stale:
                self._engine.wall_offset = time.time() - self._clock()
                ahead.draw(due, self._render_s)

    def _check_health(self) -> None:
        if (problems := self._driver.problems) != self._problems:
            # An output may come back between two frames, when nothing else asks for the next.
            if len(problems) < len(self._problems):
                self._stale = True
            self._problems = problems
            self._listener(Change.HEALTH)

    def _report(self, rendered: Rendered, *, sent: bool, moving: bool) -> float:
        """Feed the meter, pass on readings and pictures that are due, and say when the next is."""
        now, meter = self._clock(), self._meter
        live = Telemetry(
            current_ma=self._driver.current_ma,
            limited=rendered.limited and not self.problem,
            streaming=self._engine.streaming,
            dropped_packets=self._inputs.dropped_packets,
        )
        with self._lock:
            meter.update(now, live, sent=sent, moving=moving)
            if is_due := now >= (due := meter.due):
                meter.report(now)
                due = meter.due
        if is_due:
            self._listener(Change.TELEMETRY)
        self._picture_owed |= sent
        if not (self._picture_owed and now < self._watched_until):
            return due
        if now < (picture_due := self._pictured_at + PICTURE_GAP_S):
            return min(due, picture_due)
        self._picture_owed, self._pictured_at = False, now
        pixels = self._reader.pixels(rendered.frame)
        self.picture = LivePicture(pixels, round(live.current_ma, 1), live.limited)
        self._listener(Change.PICTURE)
        return due

    def _sleep(self, until: float) -> None:
        """Sleep until then, until the driver is due, or until the bell rings."""
        self._busy_since = math.inf
        self._bell.wait(min(until, self._driver.due) - self._clock())


def _former_frame(config: StripConfig, saved: SavedStrip | None) -> Rendered:
    """Return the frame that a strip is likely to have been left with."""
    engine = Engine(replace(config, power_on=PowerOn.RESTORE, power_on_preset=None), saved)
    return engine.render(0)
