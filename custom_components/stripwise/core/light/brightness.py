"""Brightness as commands give it: a level, a percentage, a step or a movement."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import voluptuous as vol

from ..values import number, rounded, shown


@dataclass(frozen=True, slots=True)
class Step:
    """A change of brightness, in levels or in percent."""

    size: float
    in_percent: bool = False

    def taken_from(self, brightness: int) -> int:
        """Return the brightness after the step. At 0 the light is off."""
        if self.in_percent:  # from a whole percent, as Home Assistant steps
            result = (round(brightness / 2.55) + self.size) * 255 / 100
        else:
            result = brightness + self.size
        return min(max(round(result), 0), 255)


_LEVEL, _LEVELS = rounded(0, 255), number(-255, 255)
_PERCENT, _PERCENTS = number(0, 100), number(-100, 100)


def _split(value: Any) -> tuple[Any, bool, bool]:
    """Return a value without its percent sign, whether it had one, and whether it has a sign."""
    if not isinstance(value, str):
        return value, False, False
    written = value.strip()
    return written.removesuffix("%"), written.endswith("%"), written.startswith(("+", "-", "−"))


def _step(value: Any, *, in_percent: bool = False) -> Step:
    size, has_percent, _ = _split(value)
    in_percent |= has_percent
    return Step((_PERCENTS if in_percent else _LEVELS)(size), in_percent)


def _brightness(value: Any, *, in_percent: bool = False) -> int | Step:
    size, has_percent, has_sign = _split(value)
    if has_sign:
        return _step(value, in_percent=in_percent)
    if isinstance(size, int | float) and -255 <= size < 0:
        raise vol.Invalid(
            f'{shown(value)} is out of range. To dim by that much, write it as text, "{size:g}", '
            "or use brightness_step."
        )
    if in_percent or has_percent:
        percent = _PERCENT(size)
        return max(round(percent * 255 / 100), int(percent > 0))
    return _LEVEL(size)


BRIGHTNESS_KEYS = {
    "brightness": _brightness,
    "brightness_pct": lambda value: _brightness(value, in_percent=True),
    "brightness_step": _step,
    "brightness_step_pct": lambda value: _step(value, in_percent=True),
    "brightness_move": number(-10_000, 10_000),
}


def pick_brightness(given: dict[str, Any]) -> tuple[Step | None, float | None]:
    """Leave a level in `given` as `brightness`, or take out and return the step or movement."""
    keys = [key for key in BRIGHTNESS_KEYS if key in given]
    if len(keys) > 1:
        raise vol.Invalid(f"there is also '{keys[0]}'. Give only one of them.", [keys[1]])
    value = given.pop(keys[0]) if keys else None
    if keys == ["brightness_move"]:
        return None, value
    if isinstance(value, int):
        given["brightness"] = value
        return None, None
    return value, None
