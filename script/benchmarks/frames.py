"""The time and memory of a whole frame, beside other projects'.

Every contestant runs in each of many short rounds, so that all meet the same machine. A figure is
the median round.
"""

from __future__ import annotations

import statistics
import subprocess
import time
import tracemalloc
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import cycle
from pathlib import Path
from typing import Any

from firmware_bridge.core.commands.parser import command_schema
from firmware_bridge.core.config.strip import strip_schema
from firmware_bridge.core.effects import EFFECTS, palette_table
from firmware_bridge.core.effects.offers import offered
from firmware_bridge.core.engine import Engine
from firmware_bridge.core.outputs.spi import SpiEncoder
from firmware_bridge.core.sound.samples import built_in_beat
from lab.process import REPOSITORY

from .report import Row

ROUNDS = 31
FRAMES = 200
SEGMENTS = 16

Segments = Mapping[str, Mapping[str, Any]]


def _side_by_side(names: Sequence[str], pixels: int) -> Segments:
    cuts = [pixels * index // len(names) for index in range(len(names) + 1)]
    return {
        name: {"start": start, "length": end - start}
        for name, start, end in zip(names, cuts, cuts[1:], strict=False)
    }


def _mapped_and_layered(count: int, pixels: int) -> Segments:
    """Return zigzags that fill the strip. A quarter lie on a layer, and cover or add by turns."""
    segments = {}
    for layer, number in enumerate((count - count // 4, count // 4)):
        for index in range(number):
            start, end = pixels * index // number, pixels * (index + 1) // number
            end = start + (end - start) // 3 if layer else end
            middle = (start + end) // 2
            segments[f"l{layer}s{index}"] = {
                "pixels": f"{middle}-{end - 1}, {middle - 1}-{start}",
                "layer": layer,
                "blend": "add" if layer and index % 2 else "cover",
            }
    return segments


class Pipeline:
    """Effect, gamma, current limit, wire order and SPI encoding, for a WS2812B strip.

    The segments take the effects in turn. By default there is one for each, side by side.
    """

    def __init__(
        self,
        effects: Sequence[str],
        pixels: int = 1000,
        ma_a_pixel: int = 61,
        segments: Segments | None = None,
    ) -> None:
        config = strip_schema(
            "bench",
            {
                "part": "WS2812B",
                "pixels": pixels,
                "supply_ma": pixels * ma_a_pixel,
                "output": "spi",
                "transition_s": 0,
                "segments": segments or _side_by_side(effects, pixels),
            },
        )
        timing = config.output.timing(config.wire)
        assert timing is not None
        self._encoder = SpiEncoder(timing, config.wire.frame_bytes)
        self._engine = Engine(config)
        self._engine.hear(built_in_beat(0.2))
        self._now = 0.0
        for segment, effect in zip(config.segments, cycle(effects)):
            self._engine.command(segment.id, command_schema({"effect": effect}), 0)

    def run(self, frames: int = FRAMES) -> float:
        """Return the seconds that a frame takes."""
        started = time.perf_counter()
        for _ in range(frames):
            self._now += 1 / 60
            self._encoder.encode(self._engine.render(self._now).frame)
        return (time.perf_counter() - started) / frames


def _layered(count: int, pixels: int) -> Pipeline:
    return Pipeline(["Rainbow"], pixels, segments=_mapped_and_layered(count, pixels))


def _race(contestants: dict[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """Return each contestant's median in µs."""
    results = [{name: run() for name, run in contestants.items()} for _ in range(rounds)]
    return {name: statistics.median(each[name] for each in results) * 1e6 for name in contestants}


def _peak_kb(pixels: int) -> float:
    palette_table.cache_clear()
    tracemalloc.start()
    Pipeline(["Rainbow"], pixels).run(10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1000


def measure(folder: Path) -> Iterator[Row]:
    """Yield the rows about frames."""
    animated = [name for name, effect in EFFECTS.items() if effect.lasts_s]
    each_us = _race({name: Pipeline([name]).run for name in animated}, 7)
    slowest = sorted(animated, key=lambda name: -each_us[name])
    for_lines = offered(slowest, on_matrix=False)
    python, worker = REPOSITORY / ".venv/bench/bin/python", Path(__file__).with_name("peers.py")
    command = [str(python), "-P", str(worker)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=folder
    ) as peers:

        def ask(request: str | None = None) -> str:
            assert peers.stdin is not None
            assert peers.stdout is not None
            if request:
                print(request, file=peers.stdin, flush=True)
            return str(peers.stdout.readline().strip())

        ledfx_version = ask()
        us = _race(
            {
                "rainbow": Pipeline(["Rainbow"]).run,
                "ledfx": lambda: float(ask(f"ledfx {FRAMES}")),
                "limited": Pipeline(["Rainbow"], ma_a_pixel=8).run,
                "adafruit": lambda: float(ask("adafruit 5")),
                "slowest": Pipeline(slowest[:1]).run,
                "segments": Pipeline(for_lines[:SEGMENTS]).run,
                "large": partial(Pipeline(["Rainbow"], 10_000).run, 50),
                "few": partial(_layered(13, 1000).run, 50),
                "many": partial(_layered(128, 10_000).run, 10),
            },
            ROUNDS,
        )
    rainbow = us["rainbow"]
    yield Row("Rainbow frame, 1,000 pixels", f"{rainbow:.0f} µs")
    for key, work, least in (
        ("ledfx", f"LedFx {ledfx_version}, rainbow to bytes", 2.5),
        ("adafruit", "Adafruit led-animation and neopixel-spi", 30),
    ):
        ratio = us[key] / rainbow
        yield Row(work, f"{us[key]:,.0f} µs, {ratio:.1f}× ours", f"≥ {least}×", ratio >= least)
    for key, work, most in (
        ("limited", "Rainbow frame on a limiting supply", 1.3),
        ("slowest", f"Slowest effect ({slowest[0]})", 8),
        ("segments", f"{SEGMENTS} segments with the {SEGMENTS} slowest effects for a line", 10),
        ("large", "Rainbow frame, 10,000 pixels", 10),
    ):
        ratio = us[key] / rainbow
        yield Row(work, f"{us[key]:.0f} µs, {ratio:.2f}×", f"≤ {most}×", ratio <= most)
    few, many = us["few"], us["many"]
    yield Row(
        "10,000 pixels in 128 mapped, layered segments, and 1,000 in 13",
        f"{many:,.0f} µs and {few:.0f} µs, {many / few:.1f}×",
        "≤ 10×",
        many <= 10 * few,
    )
    small, large = _peak_kb(1000), _peak_kb(10_000)
    yield Row(
        "Memory of 10,000 pixels and of 1,000",
        f"{large:,.0f} kB and {small:,.0f} kB, {large / small:.1f}×",
        "≤ 10×",
        large <= 10 * small,
    )
