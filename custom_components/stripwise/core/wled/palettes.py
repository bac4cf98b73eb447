"""WLED's palettes by id: the nearest one here, or the user's own from its file."""

from __future__ import annotations

from typing import Any

from ..bounds import MAX_PALETTE_COLORS
from ..effects import Color
from ..light.colors import to_hex
from .backup import Backup
from .loose import byte
from .notes import Kind, Notes
from .state import read_color

RANDOM, FIRST_FIXED = 1, 6

# The name in WLED, and after ">" the nearest here if it has another. Model-labelled.
_NAMES = """\
Party, Cloud>Sky, Lava, Ocean, Forest, Rainbow, Rainbow Bands>Rainbow, Sunset, Rivendell>Mint,
Breeze>Ice, Red & Blue>Berry, Yellowout>Gold, Analogous>Berry, Splash>Rose, Pastel, Sunset 2>Beach,
Beach, Vintage>Embers, Departure>Christmas, Landscape>Beach, Beech>Forest, Sherbet>Blossom,
Hult>Neon, Hult 64>Coral Reef, Drywet>Beach, Jul>Christmas, Grintage>Gold, Rewhi>Candy Cane,
Tertiary>Fairy, Fire, Icefire>Ice, Cyane>Pastel, Light Pink>Lavender, Autumn, Magenta>Galaxy,
Magred>Berry, Yelmag>Sunset, Yelblu>Ocean, Orange & Teal>Coral Reef, Tiamat>Aurora,
April Night>Fairy, Orangery>Embers, C9>Fairy, Sakura>Rose, Aurora, Atlantica>Ocean, C9 2>Fairy,
C9 New>Fairy, Temperature>Fire and Ice, Aurora 2>Aurora, Retro Clown>Party, Candy>Sunset,
Toxy Reaf>Aurora, Fairy Reaf>Neon, Semi Blue>Galaxy, Pink Candy>Galaxy, Red Reaf>Fire and Ice,
Aqua Flash>Beach, Yelblu Hot>Sunset, Lite Light>Lavender, Red Flash>Embers, Blink Red>Berry,
Red Shift>Sunset, Red Tide>Candle, Candy2>Fairy, Traffic Light>Citrus"""

FIXED = {
    number: (names.strip().partition(">")[0], names.strip().rpartition(">")[2])
    for number, names in enumerate(_NAMES.split(","), FIRST_FIXED)
} | {RANDOM: ("Random Cycle", "Party")}

Stops = list[dict[str, Any]]


def palette_name(number: int) -> str:
    """Return the name under which paletteN.json is saved."""
    return f"WLED {number}"


def file_of(palette: int) -> int:
    """Return N for the id of paletteN.json, counted down from 255, or since WLED 16 from 200."""
    return (255 if palette > 200 else 200) - palette


def read_palettes(backup: Backup, notes: Notes) -> dict[int, Stops]:
    """Return the user's own palettes, as a command's `palette` takes them."""
    palettes = {}
    for number, flat in backup.palettes.items():
        size = 2 if any(isinstance(each, str) for each in flat[:2]) else 4
        entries = [flat[at : at + size] for at in range(0, len(flat[:256]) - size + 1, size)]
        stops = sorted(
            ((byte(at), read_color(rest[0] if size == 2 else rest)) for at, *rest in entries),
            key=lambda stop: stop[0],
        )
        if len(stops) < 2:
            notes.add(Kind.LEFT_OUT, f"palette{number}.json has fewer than two colours.")
            continue
        if len(stops) > MAX_PALETTE_COLORS:
            notes.add(
                Kind.REPLACED,
                f"palette{number}.json keeps the {MAX_PALETTE_COLORS} colours that matter most.",
            )
        while len(stops) > MAX_PALETTE_COLORS:
            del stops[min(range(1, len(stops) - 1), key=lambda at: _bend(*stops[at - 1 : at + 2]))]
        palettes[number] = [
            {"at": round(at / 2.55, 1), "color": to_hex((*color[:3], 0))} for at, color in stops
        ]
    return palettes


def _bend(before: tuple[int, Color], stop: tuple[int, Color], after: tuple[int, Color]) -> float:
    """Return how far a stop lies from the blend of its neighbours."""
    share = (stop[0] - before[0]) / (after[0] - before[0] or 1)
    channels = zip(before[1], stop[1], after[1], strict=True)
    return sum(abs(low + share * (high - low) - own) for low, own, high in channels)
