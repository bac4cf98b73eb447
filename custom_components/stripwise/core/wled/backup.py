"""A WLED's files, whether from a folder or from the WLED itself."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from .loose import Json, flag, group, items, label, members, to_text, whole
from .notes import Kind, Note, listed

MAX_FILE_BYTES = 4 * 1024 * 1024
MAX_PRESET_ID = 250

# The first build numbers (`vid`) of the versions that changed what a file means.
V0_13 = 2106300
V0_14 = 2210000
V16 = 2602000

# WLED's backup page saves cfg.json as wled_cfg_NAME.json, and a browser may add " (1)".
_FILE = re.compile(
    r"(?:wled_)?(?:(cfg|presets)(?:[_ (-].*)?|(ledmap[0-9]{0,2}|palette[0-9]{1,3}|2d-gaps)"
    r"(?:[_ (].*)?)\.json",
    re.IGNORECASE,
)
_LED_SECTIONS = ("vid", "hw", "light", "def", "timers", "ol")


@dataclass(frozen=True, slots=True, kw_only=True)
class Backup:
    """What bears on the LEDs. No network, Wi-Fi or MQTT setting gets this far.

    `live` holds the settings for realtime data, if the file has them. `state` is what a running
    WLED shows now.
    """

    name: str
    cfg: Json
    live: Json
    usermods: tuple[str, ...] = ()
    presets: Mapping[int, Json] = field(default_factory=dict)
    ledmaps: Mapping[int, Json] = field(default_factory=dict)
    palettes: Mapping[int, list[Any]] = field(default_factory=dict)
    gaps: tuple[int, ...] = ()
    state: Json = field(default_factory=dict)
    notes: tuple[Note, ...] = ()

    @property
    def build(self) -> int:
        """WLED's build number. A file without one is taken to be recent."""
        return whole(self.cfg.get("vid"), V16)

    @property
    def led(self) -> Json:
        """The page "LED preferences"."""
        return group(self.cfg, "hw", "led")


def role_of(file_name: str) -> str | None:
    """Return a file's name on the WLED, less `.json`, or None if it is not one to open."""
    if not (match := _FILE.fullmatch(file_name)):
        return None
    role = (match[1] or match[2]).lower()
    return "ledmap" if role == "ledmap0" else role


def read_backup(files: Mapping[str, bytes], state: Json | None = None) -> Backup:
    """Read files by their names. Without a usable cfg.json, raise `InputError`."""
    names = _by_role(files)
    if "cfg" not in names:
        found = f"only {listed(map(label, files))}" if files else "none of WLED's files"
        raise InputError(
            f"There is no cfg.json, which says what LEDs there are, but {found}. On the WLED, "
            "press Backup configuration under Config, Security & Updates, and add that file."
        )
    reader = _Reader(files, names)
    cfg = reader.settings()
    return Backup(
        name=label(group(cfg, "id").get("name")) or "WLED",
        cfg={key: cfg[key] for key in _LED_SECTIONS if key in cfg},
        live=group(cfg, "if", "live"),
        usermods=tuple(
            label(name) for name, mod in group(cfg, "um").items() if _is_enabled(group(mod))
        ),
        presets=reader.presets(),
        ledmaps=reader.numbered("ledmap", "map"),
        palettes={
            number: palette["palette"]
            for number, palette in reader.numbered("palette", "palette").items()
        },
        gaps=reader.gaps(),
        state=state or {},
        notes=tuple(reader.notes),
    )


def _is_enabled(usermod: Json) -> bool:
    return flag(usermod.get("enabled", usermod.get("Enabled")), default=True)


def _by_role(files: Mapping[str, bytes]) -> dict[str, str]:
    names: dict[str, str] = {}
    for name, data in files.items():
        if (role := role_of(name)) and files[first := names.setdefault(role, name)] != data:
            raise InputError(
                f"{label(first)} and {label(name)} differ, and both stand for {role}.json. "
                "Keep one WLED's files in the folder, one of each."
            )
    return names


class _Reader:
    def __init__(self, files: Mapping[str, bytes], names: Mapping[str, str]) -> None:
        self._texts = {role: to_text(files[name]) for role, name in names.items()}
        self._names = {role: label(name) for role, name in names.items()}
        self.notes: list[Note] = []

    def _leave_out(self, text: str) -> None:
        self.notes.append(Note(Kind.LEFT_OUT, text))

    def settings(self) -> Json:
        found, intact = members(self._texts["cfg"])
        cfg, name = dict(found), self._names["cfg"]
        if not group(cfg, "hw", "led"):
            fault = "has no LED settings" if intact else "is cut short, or is not JSON"
            raise InputError(f"{name} {fault}. Back up the WLED's configuration again.")
        if not intact:
            self._leave_out(
                f"{name} is damaged after its LED outputs. WLED's defaults stand in for the rest."
            )
        return cfg

    def presets(self) -> dict[int, Json]:
        if "presets" not in self._texts:
            self._leave_out("There is no presets.json, which holds the presets and segments.")
            return {}
        found, intact = members(self._texts["presets"])
        name = self._names["presets"]
        presets: dict[int, Json] = {}
        for key, preset in found:
            number = whole(key)
            if preset == {}:
                continue
            if not (1 <= number <= MAX_PRESET_ID and isinstance(preset, dict)):
                self._leave_out(f"'{label(key)}' in {name} is not a preset.")
            elif presets.setdefault(number, preset) is not preset:
                self._leave_out(f"{name} has preset {number} twice. As in WLED, the first counts.")
        if not intact:
            self._leave_out(
                f"{name} is cut short or damaged. Whole presets in it: {len(presets)}. "
                "For any others, back up the WLED's presets again."
            )
        return dict(sorted(presets.items()))

    def numbered(self, stem: str, key: str) -> dict[int, Json]:
        """Read the ledmaps or the palettes, each of which has its list under `key`."""
        files = {}
        for role, content in self._texts.items():
            if role.startswith(stem):
                if items((file := dict(members(content)[0])).get(key)):
                    files[int(role.removeprefix(stem) or 0)] = file
                else:
                    self._leave_out(f"{self._names[role]} is cut short, or has no list '{key}'.")
        return dict(sorted(files.items()))

    def gaps(self) -> tuple[int, ...]:
        try:
            return tuple(map(whole, items(json.loads(self._texts.get("2d-gaps", "[]")))))
        except (ValueError, RecursionError):
            self._leave_out(f"{self._names['2d-gaps']} is cut short, or is not JSON.")
            return ()
