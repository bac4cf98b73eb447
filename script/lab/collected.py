"""Fail if a file under tests/ holds tests that none of the given pytest commands collects."""

from __future__ import annotations

import re
import shlex
import subprocess
import sys
from pathlib import Path

_DEFINES_A_TEST = re.compile(r"^(?:(?:async )?def test_|class Test)", re.MULTILINE)


def main(commands: list[str]) -> int:
    """Take each command as one argument. Paths count from the current folder."""
    missed = {
        path.as_posix()
        for path in Path("tests").rglob("*.py")
        if path.name.startswith("test_") or _DEFINES_A_TEST.search(path.read_text())
    }
    for command in commands:
        listing = [*shlex.split(command), "--collect-only", "-qq", "--rootdir", "."]
        done = subprocess.run(listing, capture_output=True, text=True, check=False)
        if done.returncode:
            print(f"{done.stdout}{done.stderr}This could not collect its tests: {command}")
            return 1
        missed -= set(re.findall(r"^(.+\.py): \d+$", done.stdout, re.MULTILINE))
    for path in sorted(missed):
        print(f"No step runs {path}. Name it test_*.py, and keep it where a step collects it.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
