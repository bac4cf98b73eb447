"""The least that Python can do for a moving strip: wait for each frame's turn, and write it.

It writes one fixed frame to the bridge's own simulated output. Arguments: pixels, fps, recording.
"""

from __future__ import annotations

import sys
import time

import numpy as np

from firmware_bridge.core.outputs import Wire
from firmware_bridge.core.outputs.simulated import SimulatedConfig
from firmware_bridge.core.parts import PARTS


def run(pixels: int, fps: float, record: str) -> None:
    """Write frames until the process is ended."""
    wire = Wire(PARTS["WS2812B"], pixels)
    output = SimulatedConfig(record).open(wire, lambda _: None)
    frame, due = np.zeros(wire.frame_bytes, np.uint8), 0.0
    while True:
        now = time.monotonic()
        due = max(due + 1 / fps, now)
        time.sleep(due - now)
        output.write(frame)


if __name__ == "__main__":
    run(int(sys.argv[1]), float(sys.argv[2]), sys.argv[3])
