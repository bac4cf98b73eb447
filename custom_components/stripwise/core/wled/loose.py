"""Reading JSON as leniently as WLED does, which takes a value of the wrong type as absent."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Container, Mapping
from itertools import chain, count
from typing import Any

from ..bounds import MAX_NAME_LENGTH

Json = Mapping[str, Any]

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_COMMENT = re.compile(rf"({_STRING})|//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_LAST_COMMA = re.compile(rf"({_STRING})|,(?=\s*+[\]}}])")
_KEY = re.compile(rf"[\s,]*+({_STRING})\s*:\s*")
_END = re.compile(r"[\s,]*+\}")
_NEXT_PRESET = re.compile(r'"\d{1,3}"\s*:\s*\{')
_DECODER = json.JSONDecoder(strict=False)


def to_text(data: bytes) -> str:
    """Decode a file, and drop the comments and last commas that come with editing by hand."""
    content = data.decode(json.detect_encoding(data), "replace").strip("\ufeff\0 \t\r\n")
    for pattern in (_COMMENT, _LAST_COMMA):
        content = pattern.sub(lambda match: match[1] or "", content)
    return content.strip()


def members(content: str) -> tuple[list[tuple[str, Any]], bool]:
    """Return those of an object's members that can be read, and whether that is all of it.

    A power cut while WLED saves leaves presets.json cut short, or with a hole in it.
    """
    found: list[tuple[str, Any]] = []
    if not content.startswith("{"):
        return found, False
    at, intact = 1, True
    while not _END.match(content, at):
        try:
            if not (key := _KEY.match(content, at)):
                raise ValueError
            at = key.end()
            value, at = _DECODER.raw_decode(content, at)
            found.append((key[1][1:-1], value))
        except (ValueError, RecursionError):
            intact = False
            if not (preset := _NEXT_PRESET.search(content, at + 1)):
                break
            at = preset.start()
    return found, intact


def group(value: Any, *path: str) -> Json:
    """Return the object at a path of keys, or an empty one."""
    for key in path:
        value = value.get(key) if isinstance(value, Mapping) else None
    return value if isinstance(value, Mapping) else {}


def items(value: Any) -> list[Any]:
    """Return a list, or an empty one."""
    return value if isinstance(value, list) else []


def real(value: Any, default: float) -> float:
    """Return a number, which may be written as text."""
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,10}", value):
        return int(value)
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 2**32:
        return value
    return default


def whole(value: Any, default: int = 0) -> int:
    """Return a whole number."""
    return int(real(value, default))


def byte(value: Any, default: int = 0) -> int:
    """Return a whole number from 0 to 255."""
    return min(max(whole(value, default), 0), 255)


def flag(value: Any, default: bool = False) -> bool:
    """Return a truth value, which may be written as a number."""
    return bool(value) if isinstance(value, int) else default


def label(value: Any, most: int = MAX_NAME_LENGTH) -> str:
    """Return a name as one short line without control characters. It may be empty."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        return ""
    kept = (
        " " if unicodedata.category(char) in {"Cc", "Cs", "Cn"} else char for char in str(value)
    )
    return " ".join(unicodedata.normalize("NFC", "".join(kept)).split())[:most].strip()


def unused(name: str, taken: Container[str]) -> str:
    """Return a name, numbered if need be. `taken` holds the others' names, case-folded."""
    stem = name[: MAX_NAME_LENGTH - 6].strip()
    names = chain([name], (f"{stem} ({number})" for number in count(2)))
    return next(each for each in names if each.casefold() not in taken)
