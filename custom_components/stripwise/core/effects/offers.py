"""Which effects a light's list offers. A command can name any effect for any light."""

from __future__ import annotations

from collections.abc import Iterable

from .base import EFFECTS

# Release 0.2 lists these for every light, and automations may pick them from that list.
_ALSO_ON_A_LINE = frozenset(
    (
        *("Digital Rain", "Helix", "Kaleidoscope", "Metaballs"),
        *("Pinwheel", "Ribbon", "Scrolling Text", "Starfield"),
    )
)


def offered(names: Iterable[str], *, on_matrix: bool, has_sound: bool = False) -> list[str]:
    """Return the names to list for a light, without those that need a matrix or sound in vain."""
    return [
        name
        for name in names
        if (on_matrix or _suits_a_line(name)) and (has_sound or not _follows_sound(name))
    ]


def _follows_sound(name: str) -> bool:
    return name in EFFECTS and EFFECTS[name].follows_sound


def _suits_a_line(name: str) -> bool:
    return name not in EFFECTS or not EFFECTS[name].two_d or name in _ALSO_ON_A_LINE
