"""The effects that follow sound, with music, and in an engine."""

import math
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from firmware_bridge.core.sound.heard import FRESH_S, SILENCE
from firmware_bridge.core.sound.samples import built_in_beat, loudest
from lab import music
from tests.core.effects.stages import LISTENING, film
from tests.core.effects.test_every_effect import most_flashes_in_a_second
from tests.support.sounds import FPS, hear, piece, sounds
from tests.support.strips import Rig

pytestmark = pytest.mark.exhaustive

TIMES = np.arange(5 * FPS - 3) / FPS
SHAPES = ((1, 0), (5, 0), (60, 0), (15, 5), (256, 32))


@cache
def heard(name):
    t = np.arange(5 * music.RATE_HZ) / music.RATE_HZ
    bass, treble = (0.3 * np.sin(2 * np.pi * hertz * t) for hertz in (90, 5000))
    made = {
        "bursts": lambda: (bass + music.room_noise(5, -22)) * (t * 8 % 1 < 0.3),
        "by turns": lambda: np.where(t * 4 % 1 < 0.5, bass, treble),
        "bass": lambda: bass,
        "treble": lambda: treble,
        "dance": lambda: piece("dance", 174),
        "drums": lambda: piece("drums", 200, 5),
    }
    return hear(sounds(made[name](), 5))


@pytest.mark.parametrize("name", LISTENING)
def test_fast_music_does_not_make_it_strobe(name):
    """A second may hold the beginning of a fourth flash, but never a whole one."""
    for sound in ("dance", "drums", "bursts", "by turns"):
        for cells, columns in SHAPES:
            pictures = film(name, TIMES, cells, columns=columns, hear=heard(sound), intensity=100)
            for channel in (pictures**2.2).mean(axis=2).T:
                assert most_flashes_in_a_second(channel.tolist(), FPS) < 4, (sound, cells)


@pytest.mark.parametrize("name", LISTENING)
def test_silence_leaves_a_dim_still_picture(name):
    for cells, columns in SHAPES:
        pictures = film(name, TIMES[::50], cells, columns=columns, hear=lambda _: SILENCE)
        assert (pictures == pictures[0]).all()
        assert 0.05 < pictures.max() < 0.35


@pytest.mark.parametrize("columns", [0, 16])
def test_they_are_plainly_different_with_the_same_music(columns):
    films = {x: film(x, TIMES, 256, columns=columns, hear=heard("dance")) for x in LISTENING}
    for one, other in combinations(LISTENING, 2):
        assert np.abs(films[one] - films[other]).mean() > 0.1, (one, other)


@pytest.mark.parametrize("name", LISTENING)
def test_it_takes_the_palette_that_is_chosen(name):
    pictures = film(name, TIMES[::9], hear=heard("dance"), palette=["#00ff00", "#00ffff"])
    assert not pictures[:, 0].any()
    assert pictures[:, 1].max() > 0.6


def test_spectrum_has_the_bass_first_and_its_bars_stand_on_the_bottom():
    for sound, column in (("bass", 1), ("treble", 13)):
        bars = film("Spectrum", [1], 128, columns=16, hear=heard(sound)).max(axis=1).reshape(8, 16)
        assert abs(bars.sum(axis=0).argmax() - column) <= 1
        assert (np.diff(bars[1:], axis=0) >= -0.5).all()
        assert bars[-1].sum() > 2 * bars[0].sum()


def test_the_engine_listens_only_while_such_an_effect_shows():
    rig = Rig(segments={"a": {"start": 0, "length": 3}, "b": {"start": 3, "length": 3}})

    def listens(seconds=0):
        rig.wait(seconds).render()
        return rig.engine.is_listening

    rig.send(effect="Rainbow").send("a", effect="Spectrum")
    assert listens()
    rig.send("a", state="OFF", transition=2)
    assert [listens(1), listens(1.1)] == [True, False]
    rig.send("b", effect="Beat Pulse", duration=5)
    assert [listens(1), listens(5)] == [True, False]


def test_in_silence_nothing_is_drawn_unless_something_else_moves():
    rig = Rig(segments={"a": {"start": 0, "length": 3}, "b": {"start": 3, "length": 3}})

    def next_change():
        return rig.engine.next_change(rig.now, rig.render().frame, 1 / FPS)

    rig.send("a", effect="Level Meter")
    assert next_change() == math.inf
    rig.engine.hear(built_in_beat(0))
    assert next_change() == rig.now
    rig.engine.hear(SILENCE)
    rig.send("b", effect="Rainbow")
    assert next_change() == rig.now


def test_frames_are_drawn_ahead_only_while_the_sound_is_fresh_and_they_move():
    rig = Rig(pixels=60).send(effect="Beat Ripples")
    rig.engine.hear(built_in_beat(0.2))
    first = rig.render()
    times, ahead = zip(*rig.engine.foresee(rig.now + 1 / FPS, 1 / FPS, None), strict=True)
    assert times[-1] + 1 / FPS - rig.now <= FRESH_S
    assert len({each.frame.tobytes() for each in (first, *ahead)}) == 3


@pytest.mark.parametrize("name", LISTENING)
def test_frames_that_are_foreseen_for_a_new_sound_are_those_that_hearing_it_gives(name):
    segments = {"a": {"start": 0, "length": 40}, "b": {"start": 30, "length": 30, "layer": 1}}
    early, plain = (Rig(pixels=60, supply_ma=400, gamma=2.2, segments=segments) for _ in "12")
    for rig in (early, plain):
        rig.send("a", effect=name, brightness=200).send("b", effect="Plasma", brightness=30)
        rig.render()
    for sound in heard("dance")(1.0), heard("dance")(2.1):
        first = plain.wait(0.2).now
        frames = list(early.engine.foresee(first, 1 / FPS, sound=sound))
        assert len(frames) == 3
        for at, rendered in frames:
            plain.engine.hear(sound.after(at - first))
            assert rendered.frame.tolist() == plain.engine.render(at).frame.tolist()


@pytest.mark.parametrize("colors", [{}, {"color": "#ff0000", "color2": "#ffffff"}])
@pytest.mark.parametrize("name", LISTENING)
def test_on_a_limiting_supply_real_music_keeps_its_shape(name, colors):
    """The share is set for the sound that draws most, so it does not pump with the music."""
    rigs = [
        Rig(pixels=60, supply_ma=ma, gamma=2.2).send(effect=name, **colors) for ma in (460, 100_000)
    ]
    sums = []
    for sound in [*map(heard("dance"), TIMES[::4]), *map(loudest, TIMES[::9])]:
        for rig in rigs:
            rig.wait(0.1).engine.hear(sound)
        sums.append([int(rig.render().frame.sum()) for rig in rigs])
    limited, free = np.array(sums).T
    assert limited.max() * 20 / 255 <= 400
    bright = free > free.max() / 4
    assert np.ptp(ratios := limited[bright] / free[bright]) < 0.2 * ratios.mean()
