"""The pulses that an output sends, and how they sit in a part's datasheet windows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..parts import Part, Window


class Pulse(NamedTuple):
    """One timed stretch of a bit: the widths it has on the various Pis, and those allowed."""

    name: str
    ns: Window
    window: Window

    @property
    def margin_ns(self) -> float:
        """The least distance to an edge of the window on any Pi, negative when outside."""
        return round(min(self.ns.low - self.window.low, self.window.high - self.ns.high), 6)

    @property
    def too_short(self) -> bool:
        """Whether the lower edge is the one that sets the margin."""
        return self.ns.low - self.window.low < self.window.high - self.ns.high

    def __str__(self) -> str:
        low, high = round(self.ns.low), round(self.ns.high)
        return f"{low} ns" if low == high else f"{low}–{high} ns"


def _symbol_pulses(part: Part, bit: int, high: int, ticks: int, tick_ns: Window) -> Iterator[Pulse]:
    """Yield the high and the low time of a bit that is high for `high` of its `ticks`."""
    windows = part.windows[2:] if bit else part.windows[:2]
    for level, count, window in zip("HL", (high, ticks - high), windows, strict=True):
        yield Pulse(f"T{bit}{level}", Window(tick_ns.low * count, tick_ns.high * count), window)


@dataclass(frozen=True, slots=True, kw_only=True)
class Timing:
    """The waveform for one part.

    A bit lasts `ticks` ticks, of which the first `zero_high` or `one_high` are high. A tick's
    length depends on the Pi's clock, so `tick_ns` is a range, and every figure is the worst case.
    """

    part: Part
    label: str
    freq_hz: int
    tick_ns: Window
    ticks: int
    zero_high: int
    one_high: int
    reset_us: float

    @property
    def symbols(self) -> tuple[str, str]:
        """The ticks of a 0 and of a 1, as in `1000` and `1110`."""
        return (
            ("1" * self.zero_high).ljust(self.ticks, "0"),
            ("1" * self.one_high).ljust(self.ticks, "0"),
        )

    @property
    def bit_ns(self) -> Window:
        """The length of a bit."""
        return Window(self.tick_ns.low * self.ticks, self.tick_ns.high * self.ticks)

    @property
    def pulses(self) -> list[Pulse]:
        """T0H, T0L, T1H, T1L, and the period where the datasheet limits it."""
        part = self.part
        return [
            *_symbol_pulses(part, 0, self.zero_high, self.ticks, self.tick_ns),
            *_symbol_pulses(part, 1, self.one_high, self.ticks, self.tick_ns),
            *([Pulse("period", self.bit_ns, part.period_ns)] if part.period_ns else []),
        ]

    @property
    def margin_ns(self) -> float:
        """The margin of the tightest pulse, negative when a window is missed."""
        return min(pulse.margin_ns for pulse in self.pulses)

    @property
    def missed(self) -> list[Pulse]:
        """The pulses that are outside their windows on some Pi."""
        return [pulse for pulse in self.pulses if pulse.margin_ns < 0]

    @property
    def frequency(self) -> str:
        """The frequency with its unit."""
        if self.freq_hz >= 2_000_000:
            return f"{self.freq_hz / 1e6:g} MHz"
        return f"{self.freq_hz / 1e3:g} kHz"

    @property
    def summary(self) -> str:
        """Everything on one line."""
        zero, one = self.symbols
        widths = ", ".join(f"{pulse.name} {pulse}" for pulse in self.pulses[:4])
        missed = " and ".join(pulse.name for pulse in self.missed)
        return (
            f"{self.label} at {self.frequency}, 0 = {zero}, 1 = {one}; {widths}; "
            f"reset {self.reset_us:g} µs; margin {self.margin_ns:.0f} ns"
            + (f" (misses {missed})" if missed else "")
        )

    def to_json(self) -> dict[str, Any]:
        """Return the timing as `--json` gives it."""
        return {
            "summary": self.summary,
            "freq_hz": self.freq_hz,
            "symbols": list(self.symbols),
            "reset_us": self.reset_us,
            "margin_ns": round(self.margin_ns, 1),
            "fits": not self.missed,
            "pulses": {
                pulse.name: {
                    "ns": [round(width, 1) for width in pulse.ns],
                    "window_ns": list(pulse.window),
                    "margin_ns": round(pulse.margin_ns, 1),
                }
                for pulse in self.pulses
            },
        }
