"""Run the benchmarks, print a Markdown table, and exit with 1 if a target is missed."""

from __future__ import annotations

import argparse
import platform
import sys
import tempfile
from pathlib import Path

import numpy as np

from . import bridge, cpu, flood, frames, home, readers, scale, sound
from .report import HEADER

PARTS = {
    "cpu": cpu,
    "frames": frames,
    "readers": readers,
    "bridge": bridge,
    "flood": flood,
    "sound": sound,
    "home": home,
    "scale": scale,
}


def main() -> int:
    """Run the parts that the command line names, or all."""
    parser = argparse.ArgumentParser(prog="script/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(PARTS)}")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"unknown part {min(unknown)}. Use any of: {', '.join(PARTS)}.")
    print(f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}\n")
    print(HEADER)
    missed = False
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            for row in PARTS[name].measure(Path(folder)):
                print(row, flush=True)
                missed |= row.met is False
    return int(missed)


sys.exit(main())
