"""From samples to level, bands and beats."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from firmware_bridge.core.sound.analysis import Analysis
from firmware_bridge.core.sound.heard import BEAT_GAP_S, PITCH
from firmware_bridge.core.sound.hearing import Hearing
from firmware_bridge.core.sound.spectrum import Spectrum
from lab import music
from tests.support.sounds import FPS, Recording, piece, sounds


def levels(heard):
    return np.array([sound.level for sound in heard])


def beats(heard):
    return sorted({beat.time for sound in heard for beat in sound.beats if beat.number})


def tone(hertz, seconds=1, rate_hz=music.RATE_HZ):
    return 0.2 * np.sin(2 * np.pi * hertz * np.arange(seconds * rate_hz) / rate_hz)


@pytest.mark.parametrize(("style", "bpm"), [("dance", 120), ("jazz", 96), ("folk", 140)])
def test_onsets_are_found_in_noise(style, bpm):
    notes = [each._replace(time=each.time + 1) for each in music.compose(style, bpm, 2)]
    samples = music.render(notes, 8, -30) + music.room_noise(8, -50)
    found = Analysis().take(Spectrum(music.RATE_HZ, 2).take(music.as_bytes(samples), 10_000))
    assert music.f_measure(found, music.onsets(notes)) > 0.9


def test_each_kick_is_a_beat_and_raises_the_level_from_the_first_on():
    lead = np.zeros(music.RATE_HZ)
    heard = sounds(np.concatenate((lead, piece("dance", 120))) + music.room_noise(9, -50))
    assert beats(heard) == pytest.approx(np.arange(1, 9, 0.5) + 0.02, abs=0.05)
    by_beat = levels(heard)[FPS:].reshape(16, -1)
    assert (by_beat[:, :8].max(axis=1) > 0.85).all()
    assert (by_beat[:, 20] < 0.6).all()


def test_quiet_and_loud_music_look_alike():
    loud, quiet = (sounds(piece("rock", 110) * gain) for gain in (1, 0.04))
    assert np.abs(levels(loud) - levels(quiet))[FPS:].mean() < 0.03
    assert np.mean([abs(a.bands - b.bands) for a, b in zip(loud, quiet, strict=True)]) < 0.06


def test_the_gain_follows_a_change_of_volume():
    heard = levels(sounds(np.concatenate([piece("dance", 120), 0.1 * piece("dance", 120)])))
    assert heard[8 * FPS + 40 : 9 * FPS].max() < 0.4
    assert heard[14 * FPS :].max() > 0.9


@pytest.mark.parametrize("slope", [0, 0.5, 1])
@pytest.mark.parametrize("level_db", [-70, -42])
def test_room_noise_stays_dark(slope, level_db):
    hum = tone(50, 10) * 10 ** (level_db / 20)
    heard = sounds(music.room_noise(10, level_db, slope=slope) + hum + 0.1)  # with an offset
    assert all(sound.is_calm for sound in heard)


def test_a_loud_room_is_dark_once_noise_db_says_so():
    fan = music.room_noise(4, -28)
    assert levels(sounds(fan))[-1] > 0
    assert not levels(sounds(fan, noise_db=-20)).any()


@pytest.mark.parametrize("rate_hz", [8000, 22_050, 44_100, 48_000, 192_000])
def test_a_higher_tone_is_in_a_higher_band(rate_hz):
    heard = (sounds(tone(hz, 1, rate_hz), rate_hz=rate_hz)[-1] for hz in (90, 400, 1200, 3400))
    loudest = [sound.bands.argmax() for sound in heard]
    assert all(low < high for low, high in pairwise(loudest))


def test_pieces_of_any_size_give_the_same_steps():
    data = music.as_bytes(piece("dance", 120)[:20_000])
    whole, spectrum = Spectrum(44_100, 2).take(data, 100), Spectrum(44_100, 2)
    parts = [spectrum.take(data[at : at + 1001], 100) for at in range(0, len(data), 1001)]
    assert np.allclose(np.concatenate(parts), whole)
    assert np.allclose(Spectrum(44_100, 2).take(data, 3), whole[-3:])


def test_fast_drums_give_beats_that_are_not_too_close():
    assert np.diff(beats(sounds(piece("drums", 200)))).min() >= BEAT_GAP_S


def test_a_player_that_pauses_leaves_a_calm():
    heard = sounds(piece("dance", 120)[: music.RATE_HZ], seconds=10)
    assert levels(heard)[:FPS].max() > 0.9
    assert levels(heard)[2 * FPS :].max() < 0.03
    assert (heard[-1].is_calm, heard[-1].past[:, :PITCH].any()) == (True, False)


@pytest.mark.parametrize("piece_s", [0.023, 0.125, 0.372, 0.5])
def test_large_pieces_are_spread_over_their_time(piece_s):
    heard = sounds(piece("dance", 120), piece_s=piece_s)
    shown_at = np.flatnonzero(np.diff([sound.beats[0].number for sound in heard])) / FPS
    assert np.diff(shown_at)[1:] == pytest.approx([0.5] * (len(shown_at) - 2), abs=0.11)
    assert len(shown_at) >= 15
    assert (np.diff(levels(heard)) != 0).mean() > 0.5


def test_a_burst_does_not_leave_the_light_late():
    hearing, source = Hearing(-35, 0), Recording(piece("dance", 120))
    early = SimpleNamespace(read=lambda now, most: source.read(now + 0.7, most))
    for frame in range(round(2.9 * FPS)):
        hearing.listen(early, now := frame / FPS)
    sound = hearing.sound(now)
    assert sound.time - sound.beats[0].time == pytest.approx((now + 0.7) % 0.5, abs=0.04)


def test_room_noise_stays_dark_after_a_microphone_was_muted():
    noise = music.room_noise(3, -45)
    assert not levels(sounds(np.concatenate((noise, 0 * noise, noise)))).any()


def test_quiet_drums_with_exact_silence_between_them_are_followed():
    drums = music.render([music.Note(0.2 + at, "kick") for at in range(6)], 6, -50)
    assert len(beats(sounds(drums))) >= 5


def test_a_writer_that_runs_ahead_does_not_speed_the_light_up():
    hearing, source = Hearing(-35, 0), Recording(piece("dance", 120))
    hasty = SimpleNamespace(read=lambda now, most: source.read(8 * now, most))
    for frame in range(FPS):
        hearing.listen(hasty, frame / FPS)
    assert 0.9 < hearing.sound(1).time < 1.2
