"""Setting text in cells: capitals on five or six rows, and both cases on more."""

from __future__ import annotations

import unicodedata
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from . import glyphs

Ink = NDArray[np.uint8]
"""Rows of cells from the top, 1 where one is lit."""

SHORT_ROWS, TALL_ROWS = 5, 7

_UNKNOWN = "□"
_BELOW = {202, 220}  # Unicode's combining classes for the cedilla, the ogonek and their like
_UNSEEN = {"Cc", "Cf", "Mn", "Me", "Sk"}
_HEIGHTENED = [0, 1, 1, 2, 3, 3, 4]


@cache
def _shapes(drawings: str) -> dict[str, Ink]:
    return {
        character: np.array([[cell == "#" for cell in row] for row in rows], np.uint8)
        for characters, *rows in map(str.split, drawings.strip().splitlines())
        for character in characters
    }


def _short(character: str) -> Ink:
    shapes = _shapes(glyphs.SHORT)
    return shapes.get(character.upper(), shapes[_UNKNOWN])


def _followed(ink: Ink, accent: Ink) -> Ink:
    """Return a letter with its accent after it, for want of room above."""
    return np.hstack([ink, np.pad(accent, ((0, len(ink) - len(accent)), (1, 0)))])


def _short_letter(base: str, accent: Ink | None, *, hook: bool) -> Ink:
    """Return a capital on five rows."""
    ink = _short(base)
    if hook:
        ink = np.pad(ink, ((0, 0), (0, 1)))
        ink[-1, -1] = 1
    return ink if accent is None else _followed(ink, accent)


def _tall_shape(base: str, *, accented: bool) -> Ink:
    """Return a letter's shape. Short capitals stand in for small letters, and under accents."""
    tall = _shapes(glyphs.TALL)
    if accented and base == "i":
        return tall["\N{LATIN SMALL LETTER DOTLESS I}"]
    if base in tall and not (accented and base.isupper()):
        return tall[base]
    if accented or base.islower():
        return np.pad(_short(base), ((2, 0), (0, 0)))
    return _short(base)[_HEIGHTENED] if base.isupper() else np.pad(_short(base), ((1, 1), (0, 0)))


def _tall_letter(base: str, accent: Ink | None, rows: int, *, hook: bool) -> Ink:
    """Return a letter on seven or eight rows."""
    shape = _tall_shape(base, accented=accent is not None)
    ink = np.pad(shape, ((0, TALL_ROWS + 1 - len(shape)), (0, 0)))
    wide = ink.shape[1]
    if hook:
        ink[-1, wide // 2] = 1
    if accent is not None and (ink[:2].any() or accent.shape[1] > wide):
        ink = _followed(ink, accent)
    elif accent is not None and accent.shape[1] == 3 and wide == 4 and not accent[1].any():
        ink[:2] = accent[:, [0, 1, 1, 2]]  # dots and bars widen; a roof would close the letter
    elif accent is not None:
        left = (wide - accent.shape[1] + 1) // 2
        ink[:2, left : left + accent.shape[1]] = accent
    if rows > TALL_ROWS:
        return ink
    # With no row for a tail, the letter moves up, or gives up its second row.
    return np.delete(ink, (1 if ink[0].any() else 0) if ink[-1].any() else -1, 0)


def _letters(text: str) -> list[tuple[str, str]]:
    """Return each visible character with its combining marks, and one space for any run."""
    letters: list[tuple[str, str]] = []
    plain = unicodedata.normalize("NFKD", text.translate(glyphs.STAND_INS))
    for character in " ".join(plain.translate(glyphs.STAND_INS).split()):
        if letters and unicodedata.combining(character):
            letters[-1] = letters[-1][0], letters[-1][1] + character
        elif character == "^" or unicodedata.category(character) not in _UNSEEN:
            letters.append((character, ""))
    return letters


@lru_cache(maxsize=16)
def typeset(text: str, rows: int) -> Ink:
    """Return text in the tallest letters that fit some rows. An unknown character is a box."""
    tall = rows >= TALL_ROWS
    height = min(rows, TALL_ROWS + 1) if tall else SHORT_ROWS
    gap, known = np.zeros((height, 1), np.uint8), _shapes(glyphs.ACCENTS)
    parts = [gap]
    for base, marks in _letters(text if tall else text.upper()):
        accent = next((known[mark] for mark in marks if mark in known), None)
        hook = any(unicodedata.combining(mark) in _BELOW for mark in marks)
        if base == " ":
            parts += [gap, gap]
        elif tall:
            parts += [_tall_letter(base, accent, rows, hook=hook), gap]
        else:
            parts += [_short_letter(base, accent, hook=hook), gap]
    ink = np.hstack(parts)
    inked = np.flatnonzero(ink.any(axis=0))
    return ink[:, inked[0] : inked[-1] + 1] if len(inked) else ink
