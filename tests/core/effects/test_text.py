import string

import numpy as np
import pytest

from firmware_bridge.core.effects.font import typeset

from .stages import panel

ACCENTED = "àáâãäåāăąçćčďèéêëěęğìíîïłľñńňòóôõöøőřśšşťùúûüůűýÿźżžæœðþй"


def drawn(ink):
    return ["".join(".#"[int(cell > 0.5)] for cell in row) for row in ink]


def scroll(text, times, rows, columns):
    return panel("Scrolling Text", times, rows, columns, text=text)


def test_text_comes_in_from_the_right_and_reads_the_right_way_round():
    first, later = scroll("Lf", [0, 1], 5, 10)
    assert drawn(first) == [".........#"] * 5
    assert drawn(later) == [
        ".#...####.",
        ".#...#....",
        ".#...###..",
        ".#...#....",
        ".###.#....",
    ]


def test_an_accent_sits_over_its_letter():
    assert drawn(typeset("üÉ", 8)) == [
        "#..#...#.",
        "......#..",
        "#..#.####",
        "#..#.#...",
        "#..#.###.",
        "#..#.#...",
        ".###.####",
        ".........",
    ]


@pytest.mark.parametrize("rows", [5, 7, 8])
def test_every_letter_and_sign_has_a_shape_of_its_own(rows):
    letters = string.ascii_lowercase + ACCENTED
    signs = string.digits + string.punctuation.replace("`", "") + "°€£♥"
    for characters in (letters + signs, letters.upper() + signs, "абвгдежзиклмнопрстуфхцчшщъыьэюя"):
        shapes = {}
        for character in characters + "漢":
            shape = tuple(drawn(typeset(f"H{character}H", rows)))
            assert shapes.setdefault(shape, character) == character


def test_composed_and_decomposed_accents_are_alike():
    assert drawn(typeset("Cafe\u0301", 8)) == drawn(typeset("Café", 8))


def test_an_unknown_character_is_one_box_and_an_invisible_one_is_nothing():
    assert drawn(typeset("👍🏽\ufe0f\u200d\x00", 5)) == ["####", "#..#", "#..#", "#..#", "####"]
    assert drawn(typeset(" a\n\t b ", 8)) == drawn(typeset("a b", 8))


@pytest.mark.parametrize("text", ["", "  ", "\u0301", "\ud800", "ﷺ½ǅ", "ẞŉİ", ".", "W" * 255])
@pytest.mark.parametrize("shape", [(1, 30), (3, 5), (5, 5), (6, 2), (7, 9), (8, 32), (33, 40)])
def test_any_text_shows_on_any_shape(text, shape):
    assert scroll(text, np.arange(20) / 3, *shape).max() > 0.5


@pytest.mark.parametrize(
    ("rows", "columns", "height"),
    [(5, 20, 5), (6, 20, 5), (8, 32, 7), (16, 16, 14), (32, 64, 28), (32, 8, 7)],
)
def test_letters_grow_with_the_panel_and_lie_in_its_middle(rows, columns, height):
    lit = np.flatnonzero((scroll("H", np.arange(20) / 5, rows, columns) > 0.5).any(axis=(0, 2)))
    assert len(lit) == height
    assert abs(lit.mean() - (rows - 1) / 2) <= 2
