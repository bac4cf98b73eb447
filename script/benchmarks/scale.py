"""A house with a few bridge processes and one with many, which take turns."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lab.api import Socket
from lab.bridge import Bridge
from lab.broker import Broker
from lab.home import HomeAssistant

from .probes import resident_mb, wait_until
from .report import Row

FEW, MANY = 5, 50
SEGMENTS = 8
REPEATS = 5


class _Figures(NamedTuple):
    available_s: float
    command_s: float
    memory_mb: float


def _start_bridge(folder: Path, port: int, number: int) -> Bridge:
    segments = {f"b{number}s{n}": {"start": 8 * n, "length": 8} for n in range(SEGMENTS)}
    strip = {"part": "WS2812B", "pixels": 8 * SEGMENTS, "supply_ma": 4000, "transition_s": 0}
    strips = {f"strip{number}": strip | {"segments": segments}}
    return Bridge(folder / f"bridge{number}", port, strips, f"bridge{number}")


def _seconds_until(
    events: Socket, lights: list[str], state: str, act: Callable[[], object]
) -> float:
    """Time an act until Home Assistant has reported each light changing to a state."""
    time.sleep(2)  # lets the readings and saves of the act before die down
    waiting, started = set(lights), time.monotonic()
    act()
    while waiting:
        event = events.event()
        states = event.get("a", {}) | {k: v["+"] for k, v in event.get("c", {}).items() if "+" in v}
        waiting -= {light for light, change in states.items() if change.get("s") == state}
    return time.monotonic() - started


class _House:
    """A broker, a Home Assistant and some bridges, which run until the stack is closed."""

    def __init__(self, stack: ExitStack, folder: Path, bridges: int) -> None:
        folder.mkdir()
        broker = stack.enter_context(Broker(folder))
        self.home = home = stack.enter_context(HomeAssistant(folder / "home"))
        home.add_mqtt(broker)
        time.sleep(5)
        empty_mb = resident_mb(home)
        for number in range(bridges):
            stack.enter_context(_start_bridge(folder, broker.port, number))
            home.add_bridge(f"bridge{number}")
        self._lights = [
            f"light.b{number}s{n}" for number in range(bridges) for n in range(SEGMENTS)
        ]
        wait_until(lambda: home.api.states().keys() >= set(self._lights), 0.5)
        home.wait_for_entities(*self._lights)
        time.sleep(5)
        self.memory_mb = resident_mb(home) - empty_mb
        self._entries = [entry["entry_id"] for entry in home.api.entries("stripwise").values()]
        self._events = stack.enter_context(closing(home.api.socket()))
        self._control = stack.enter_context(closing(home.api.socket()))
        self._events.command("subscribe_entities", entity_ids=self._lights)
        self._events.event()

    def command_s(self, state: str) -> float:
        """Time one action that turns all lights on or off."""
        act = partial(self.home.api.call, f"light.turn_{state}", self._lights)
        return _seconds_until(self._events, self._lights, state, act)

    def available_s(self) -> float:
        """Disable all entries, and time their return. The lights must be off."""
        self._disable("user")
        entries = partial(self.home.api.entries, "stripwise")
        wait_until(lambda: all(each["state"] == "not_loaded" for each in entries().values()))
        self._control.command("ping")
        return _seconds_until(self._events, self._lights, "off", partial(self._disable, None))

    def _disable(self, by: str | None) -> None:
        for entry in self._entries:
            self._control.send("config_entries/disable", entry_id=entry, disabled_by=by)


def measure(folder: Path) -> Iterator[Row]:
    """Yield the rows about many bridges."""
    with ExitStack() as stack:
        houses = [_House(stack, folder / str(count), count) for count in (FEW, MANY)]
        commands = [[each.command_s(state) for each in houses] for state in ("on", "off") * REPEATS]
        returns = [[each.available_s() for each in houses] for _ in range(REPEATS)]
    figures = [
        _Figures(
            statistics.median(turn[at] for turn in returns),
            statistics.median(turn[at] for turn in commands),
            house.memory_mb,
        )
        for at, house in enumerate(houses)
    ]
    works = (
        ("time to all available", 1, "s", 2),
        ("a command to all", 1000, "ms", 0),
        ("memory added to Home Assistant", 1, "MB", 0),
    )
    for (work, factor, unit, digits), few, many in zip(works, *figures, strict=True):
        yield Row(
            f"{FEW} and {MANY} bridges of {SEGMENTS} segments: {work}",
            f"{few * factor:.{digits}f} and {many * factor:.{digits}f} {unit}, {many / few:.1f}×",
            f"≤ {MANY // FEW}×",
            many <= few * MANY / FEW,
        )
