"""A logic analyser: from the levels on a pin to pulse widths, and from those to bytes.

It knows nothing of symbols or ticks a bit, and imports nothing from the product.
"""

import re
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Burst:
    """One transfer on one pin. `levels` has a 0 or 1 for each tick."""

    gpio: int
    started_s: float
    tick_ns: float
    levels: str
    dma: int | None = None

    @cached_property
    def pulses(self):
        """The high time and the low time that follows it, in ns."""
        return [
            (len(high) * self.tick_ns, len(low) * self.tick_ns)
            for high, low in re.findall("(1+)(0*)", self.levels)
        ]

    @property
    def lead_ns(self):
        return self.levels.index("1") * self.tick_ns

    @property
    def trail_ns(self):
        """How long the line is low at the end, within this transfer."""
        return self.pulses[-1][1]

    @property
    def last_edge_s(self):
        return self.started_s + len(self.levels.rstrip("0")) * self.tick_ns * 1e-9

    def data(self, threshold_ns=550):
        """Read the bytes as an LED does: a bit is 1 if the line is still high after a while."""
        bits = "".join("01"[high > threshold_ns] for high, _ in self.pulses)
        assert len(bits) % 8 == 0, f"{len(bits)} bits are not whole bytes"
        return bytes(int(bits[at : at + 8], 2) for at in range(0, len(bits), 8))

    def widths(self, threshold_ns=550):
        """Every width seen of each kind. The last low time is the reset, and is left out."""
        seen = {name: set() for name in ("T0H", "T0L", "T1H", "T1L", "period")}
        for index, (high, low) in enumerate(self.pulses, 1):
            bit = int(high > threshold_ns)
            seen[f"T{bit}H"].add(high)
            if index < len(self.pulses):
                seen[f"T{bit}L"].add(low)
                seen["period"].add(high + low)
        return seen

    def outside(self, windows, threshold_ns=550):
        """The names of the windows, given as {name: (low, high)}, that some pulse misses."""
        seen = self.widths(threshold_ns)
        return {
            name
            for name, (low, high) in windows.items()
            if any(not low <= round(width, 6) <= high for width in seen[name])
        }


def clock_into_apa102(levels, count, *, sk9822=False):
    """Return what a chain of APA102 shows after these bits: (level, three bytes) or None for each.

    A chip waits for 32 zeros, keeps the 32 bits from the next one on, and passes the rest on with
    zeros in their place. Each chip is half a clock late, so the far ones miss the last bits.
    An SK9822 shows what it kept only when 32 more zeros come.
    """
    shown = []
    for index in range(count):
        seen = levels[: len(levels) - (index + 1) // 2]
        found = re.match(r"0{32,}111([01]{5})([01]{24})", seen)
        if not found:
            return shown + [None] * (count - index)
        latched = not sk9822 or seen[found.end() :].endswith("0" * 32)
        shown.append((int(found[1], 2), int(found[2], 2).to_bytes(3)) if latched else None)
        levels = "0" * found.end() + levels[found.end() :]
    return shown


def clock_into_ws2801(levels, count):
    """Return the three bytes that each chip of a chain of WS2801 keeps."""
    return [int(levels[at : at + 24], 2).to_bytes(3) for at in range(0, 24 * count, 24)]
