"""The output with no LEDs."""

from types import SimpleNamespace

import numpy as np
import pytest

from firmware_bridge.core.outputs import simulated
from tests.support.strips import config


def test_a_frame_waits_only_while_the_last_is_on_the_wire(tmp_path, monkeypatch):
    clock = SimpleNamespace(now=100.0, sleeps=0)

    def sleep(seconds):
        clock.now, clock.sleeps = clock.now + seconds, clock.sleeps + 1

    monkeypatch.setattr(
        simulated, "time", SimpleNamespace(monotonic=lambda: clock.now, sleep=sleep)
    )
    strip = config(pixels=1000, output={"type": "simulated", "record": str(tmp_path / "frames")})
    output, frame_s = strip.output.open(strip.wire, print), strip.output.frame_s(strip.wire)
    for pause_s in (0, 0, 0.01, 1):
        clock.now += pause_s
        output.write(np.zeros(3000, np.uint8))
    output.close()
    begun = [float(line.split()[0]) for line in (tmp_path / "frames").read_text().splitlines()]
    assert np.diff(begun) == pytest.approx([frame_s, frame_s, 1], abs=1e-5)
    assert clock.sleeps == 2
