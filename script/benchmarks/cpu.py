"""The CPU time of whole bridge processes, beside loops that only wait and make the same writes.

The processes take turns, and all but one are suspended. A figure is the mean of all its turns. On a
shared machine, one turn can cost twice as much as the next, so it takes many.
"""

from __future__ import annotations

import json
import signal
import socket
import statistics
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from enum import Enum
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from lab.bridge import Bridge
from lab.broker import Broker
from lab.music import dance_loop
from lab.player import Player
from lab.process import LOOPBACK, Process

from .probes import cpu_s, publisher
from .report import Row

PIXELS, FPS = 300, 60
ROUNDS = 15
TURN_S = 2.0
LEAD_IN_S = 0.2
"""A bridge that was suspended first catches up, which one that keeps running never has to do."""

_STRIP = {"part": "WS2812B", "pixels": PIXELS, "supply_ma": 20_000, "transition_s": 0}
_TEN = {f"s{n}": {"start": n * PIXELS // 10, "length": PIXELS // 10} for n in range(10)}
_LIMITING = {"supply_ma": 2000}
_PIPE = "music.fifo"

_Count = Callable[[], int]
"""Gives the number of frames that have been written so far."""


class _Writes(Enum):
    """Where frames go. Each has a bare loop of its own."""

    SIMULATED = "to a simulated output"
    DDP = "`ddp` on loopback"
    SPI = "`spi` on a faked device"
    TWO = "to two simulated outputs"


class _Case(NamedTuple):
    work: str
    most: float
    strip: dict[str, Any]
    brightness_pct: int = 100
    writes: _Writes = _Writes.SIMULATED
    shared_ma: int | None = None
    effect: str = "Plasma"


_CASES = (
    _Case(f"Bridge's CPU for a frame, {PIXELS} pixels of Plasma at {FPS} fps", 1.5, {}),
    _Case("One light at 20 % brightness, on a limiting supply", 1.5, _LIMITING, 20),
    _Case("Ten segments", 1.9, {"segments": _TEN}),
    _Case("Ten segments at 20 %, on a limiting supply", 1.9, {"segments": _TEN} | _LIMITING, 20),
    _Case("One light over `ddp`", 2, {}, writes=_Writes.DDP),
    _Case("One light over `spi`", 2, {}, writes=_Writes.SPI),
    _Case("Two moving strips on an ample supply", 2, {}, writes=_Writes.TWO, shared_ma=40_000),
    _Case("Two moving strips on a limiting supply", 2, {}, writes=_Writes.TWO, shared_ma=4000),
    _Case("Spectrum, with music from a pipe", 4, {"sound": {"pipe": _PIPE}}, effect="Spectrum"),
)


class _Turn(NamedTuple):
    frame_us: float
    fps: float


class _Contestant(NamedTuple):
    process: Process
    frames: _Count
    strips: int
    player: Player | None = None

    def signal(self, number: int) -> None:
        assert self.process.popen is not None
        if self.player:  # or it would disturb the others' turns
            self.player.pause(is_paused=number == signal.SIGSTOP)
        self.process.popen.send_signal(number)

    def turn(self) -> _Turn:
        self.signal(signal.SIGCONT)
        time.sleep(LEAD_IN_S)
        frames, spent_s = self.frames(), cpu_s(self.process)
        time.sleep(TURN_S)
        self.signal(signal.SIGSTOP)
        spent_s, frames = cpu_s(self.process) - spent_s, self.frames() - frames
        return _Turn(spent_s / frames * 1e6, frames / TURN_S / self.strips)


def _lines_in(*files: Path) -> _Count:
    return lambda: sum(file.read_bytes().count(b"\n") for file in files if file.exists())


def _packets_at(sock: socket.socket) -> _Count:
    """Count the packets that a socket gets. A frame of this size takes one."""
    sizes: list[int] = []

    def receive() -> None:
        while packet := sock.recv(2048):
            sizes.append(len(packet))

    threading.Thread(target=receive, daemon=True).start()
    return sizes.__len__


class _Arena:
    """Starts processes, and suspends each once its frames are flowing."""

    def __init__(self, stack: ExitStack, folder: Path) -> None:
        self._stack = stack
        self._folder = folder
        self._broker = stack.enter_context(Broker(folder))
        self._publish = stack.enter_context(publisher(self._broker.port))

    def bare_loop(self, writes: _Writes) -> _Contestant:
        bridge, frames, strips = self._wire(f"bare-{writes.name}", _Case("", 0, {}, writes=writes))
        script = Path(__file__).with_name("bare.py")
        loop = Process([sys.executable, "-P", script, bridge.file], bridge.log_path, bridge.env)
        return self._enter(_Contestant(self._stack.enter_context(loop), frames, len(strips)))

    def bridge(self, name: str, case: _Case) -> _Contestant:
        bridge, frames, strips = self._wire(name, case)
        player = None
        if "sound" in case.strip:
            player = self._stack.enter_context(Player(bridge.folder / _PIPE, dance_loop()))
        self._stack.enter_context(bridge)
        payload = json.dumps({"effect": case.effect, "brightness_pct": case.brightness_pct})
        for strip in strips:
            self._publish(f"stripwise/{name}/{strip}/set", payload)
        return self._enter(_Contestant(bridge, frames, len(strips), player))

    def _wire(self, name: str, case: _Case) -> tuple[Bridge, _Count, list[str]]:
        """Return a bridge that is not started yet, the count of its frames, and its strips."""
        folder, strip = self._folder / name, _STRIP | case.strip
        ids = ["one", "two"] if case.writes is _Writes.TWO else ["one"]
        frames, env = _lines_in(*(folder / f"{each}.frames" for each in ids)), {}
        if case.writes is _Writes.DDP:
            sock = self._stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            sock.bind((LOOPBACK, 0))
            strip["output"] = {"type": "ddp", "host": LOOPBACK, "port": sock.getsockname()[1]}
            frames = _packets_at(sock)
        elif case.writes is _Writes.SPI:
            pi = import_module("tests.support.fake_pi").FakePi(folder / "pi", bufsiz=32_768)
            strip["output"], frames, env = "spi", _lines_in(pi.root / "wire.log"), pi.env
        settings: dict[str, Any] = {}
        if case.shared_ma:
            settings["supplies"] = {"main": {"ma": case.shared_ma}}
            strip |= {"supply": "main", "supply_ma": None}
        bridge = Bridge(folder, self._broker.port, dict.fromkeys(ids, strip), name, **settings)
        bridge.env |= env
        return bridge, frames, ids

    def _enter(self, contestant: _Contestant) -> _Contestant:
        contestant.process.wait_for(lambda: contestant.frames() > FPS * contestant.strips, 60, 0.1)
        contestant.signal(signal.SIGSTOP)
        self._stack.callback(contestant.signal, signal.SIGCONT)
        return contestant


def _race(folder: Path) -> dict[str, _Turn]:
    """Return the mean turn of each case, by its work, and of each bare loop, by its writes."""
    with ExitStack() as stack:
        arena, contestants = _Arena(stack, folder), {}
        for number, case in enumerate(_CASES):
            if case.writes.value not in contestants:
                contestants[case.writes.value] = arena.bare_loop(case.writes)
            contestants[case.work] = arena.bridge(f"bench{number}", case)
        rounds = [[each.turn() for each in contestants.values()] for _ in range(ROUNDS)]
    return {
        name: _Turn(*map(statistics.mean, zip(*turns, strict=True)))
        for name, *turns in zip(contestants, *rounds, strict=True)
    }


def measure(folder: Path) -> Iterator[Row]:
    """Yield the rows about CPU time."""
    turns, shown = _race(folder), set()
    for case in _CASES:
        (frame_us, fps), bare_us = turns[case.work], turns[case.writes.value].frame_us
        if case.writes not in shown:
            shown.add(case.writes)
            yield Row(f"A bare loop that writes {case.writes.value}", f"{bare_us:.0f} µs a frame")
        ratio, keeps_up = frame_us / bare_us, fps >= 0.95 * FPS
        measured = f"{frame_us:.0f} µs, {ratio:.2f}×" + ("" if keeps_up else f", at {fps:.0f} fps")
        yield Row(case.work, measured, f"≤ {case.most}×", keeps_up and ratio <= case.most)
