"""The subcommands. Each module's `add_parser` registers one, with a `handler` to run it.

`COMMANDS` is all those modules. They load when they are first asked for, so that a bridge which
runs for months does not hold the installer and the WLED import in its memory.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

_MODULES = (
    *("plan", "init", "import_wled", "check", "doctor", "color_test"),
    *("run", "install", "uninstall", "parts"),
)


def __getattr__(name: str) -> Any:
    if name == "COMMANDS":
        return tuple(map(__getattr__, _MODULES))
    if name in _MODULES:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
