"""The CPU time of whole bridge processes, beside a loop that only waits and writes.

The processes take turns, and all but one are suspended. A figure is the median turn.
"""

from __future__ import annotations

import json
import signal
import statistics
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from lab.bridge import BRIDGE_ENV, Bridge
from lab.broker import Broker
from lab.process import Process
from lab.recording import Recording

from .probes import cpu_s, publisher, wait_until
from .report import Row

PIXELS, FPS = 300, 60
ROUNDS = 7
TURN_S = 2.5

_STRIP = {"part": "WS2812B", "pixels": PIXELS, "supply_ma": 20_000, "transition_s": 0}
_TEN = {f"s{n}": {"start": n * PIXELS // 10, "length": PIXELS // 10} for n in range(10)}


class _Case(NamedTuple):
    work: str
    strip: dict[str, Any]
    brightness_pct: int = 100
    most: float | None = None


_CASES = (
    _Case(f"Bridge's CPU for a frame, {PIXELS} pixels of Plasma at {FPS} fps", {}, most=2.5),
    _Case("The same in ten segments", {"segments": _TEN}, most=3.5),
    _Case("One light at 20 % brightness, on a 2 A supply", {"supply_ma": 2000}, 20),
    _Case("Ten segments at 20 %, on a 2 A supply", {"segments": _TEN, "supply_ma": 2000}, 20),
)


class _Turn(NamedTuple):
    frame_us: float
    fps: float


def _signal(process: Process, number: int) -> None:
    assert process.popen is not None
    process.popen.send_signal(number)


def _turn(process: Process, recording: Recording) -> _Turn:
    frames, spent_s = len(recording.frames), cpu_s(process)
    _signal(process, signal.SIGCONT)
    time.sleep(TURN_S)
    _signal(process, signal.SIGSTOP)
    spent_s, frames = cpu_s(process) - spent_s, len(recording.frames) - frames
    return _Turn(spent_s / frames * 1e6, frames / TURN_S)


def measure(folder: Path) -> Iterator[Row]:
    """Yield the rows about CPU time."""
    with ExitStack() as stack:
        contestants: list[tuple[Process, Recording]] = []

        def enter(process: Process, recording: Recording) -> None:
            wait_until(lambda: len(recording.frames) > FPS)
            _signal(process, signal.SIGSTOP)
            stack.callback(_signal, process, signal.SIGCONT)
            contestants.append((process, recording))

        broker = stack.enter_context(Broker(folder))
        publish = stack.enter_context(publisher(broker.port))
        record, script = folder / "bare.frames", Path(__file__).with_name("bare.py")
        command = [sys.executable, "-P", str(script), str(PIXELS), str(FPS), str(record)]
        loop = stack.enter_context(Process(command, folder / "bare.log", BRIDGE_ENV))
        enter(loop, Recording(record))
        for number, case in enumerate(_CASES):
            name, strips = f"bench{number}", {"strip": _STRIP | case.strip}
            bridge = stack.enter_context(Bridge(folder / name, broker.port, strips, name))
            payload = json.dumps({"effect": "Plasma", "brightness_pct": case.brightness_pct})
            publish(f"stripwise/{name}/strip/set", payload)
            enter(bridge, bridge.recording("strip"))
        rounds = [[_turn(*each) for each in contestants] for _ in range(ROUNDS)]
    bare, *bridges = (
        _Turn(*map(statistics.median, zip(*turns, strict=True)))
        for turns in zip(*rounds, strict=True)
    )
    yield Row("A bare loop that only waits and writes", f"{bare.frame_us:.0f} µs of CPU a frame")
    for case, (frame_us, fps) in zip(_CASES, bridges, strict=True):
        ratio, keeps_up = frame_us / bare.frame_us, fps >= 0.95 * FPS
        measured = f"{frame_us:.0f} µs, {ratio:.1f}×" + ("" if keeps_up else f", at {fps:.0f} fps")
        if case.most is None:
            yield Row(case.work, measured)
        else:
            yield Row(case.work, measured, f"≤ {case.most}×", keeps_up and ratio <= case.most)
