"""Music as a strip hears it, on a clock that the test moves."""

import os
import struct
from functools import cache

from firmware_bridge.core.sound.gain import USUAL_NOISE_DB
from firmware_bridge.core.sound.hearing import Hearing
from firmware_bridge.core.sound.sources import SoundSource
from firmware_bridge.core.sound.spectrum import Spectrum
from lab import music

FPS = 60
_FRAMES_AT_ONCE = 3


class Recording(SoundSource):
    """Samples that arrive at their true speed, in pieces of some seconds."""

    def __init__(self, samples, rate_hz=music.RATE_HZ, piece_s=1e-6):
        self._piece_s = piece_s
        self._data, self._rate_hz = music.as_bytes(samples, 1), rate_hz
        self._spectrum, self._place = Spectrum(rate_hz, 1), 0

    def read(self, now, most):
        start, self._place = self._place, 2 * int((now - now % self._piece_s) * self._rate_hz)
        return self._spectrum.take(self._data[start : self._place], most)

    def close(self):
        pass


def sounds(samples, seconds=None, noise_db=USUAL_NOISE_DB, rate_hz=music.RATE_HZ, piece_s=1e-6):
    """Return the `Sound` of each frame. After the samples, the source gives nothing."""
    hearing, source, heard = Hearing(noise_db, 0), Recording(samples, rate_hz, piece_s), []
    for frame in range(round((seconds or len(samples) / rate_hz) * FPS)):
        if not frame % _FRAMES_AT_ONCE:
            hearing.listen(source, frame / FPS)
        heard.append(hearing.sound(frame / FPS))
    return heard


def hear(heard):
    """Return a stage's `hear` for the sounds of some frames."""
    return lambda time: heard[round(time * FPS)]


@cache
def piece(style, bpm, bars=4):
    """Return the samples of a piece, at the usual level."""
    return music.render(music.compose(style, bpm, bars), bars * 240 / bpm)


def plug_in_microphone(monkeypatch, folder, samples):
    """Give ALSA a capture device named "lounge_mic", which plays a file. Return its settings."""
    (folder / "mic.raw").write_bytes(music.as_bytes(samples))
    device = f'type file\n slave.pcm {{ type null }}\n file "/dev/null"\n infile "{folder}/mic.raw"'
    (settings := folder / ".asoundrc").write_text(f"pcm.lounge_mic {{\n {device}\n}}\n")
    monkeypatch.setenv("HOME", str(folder))
    return settings


def wled_packet(volume, bands=(0,) * 16):
    """Return a packet of WLED's audio sync, field by field as its source has them."""
    head = struct.pack("<6s2xffBx", b"00002", volume, volume, 0)
    return head + bytes(bands) + struct.pack("<2xff", 1, 440)


def has_reader(pipe):
    """Say whether a pipe is open for reading. One that a `Player` holds always is."""
    try:
        os.close(os.open(pipe, os.O_WRONLY | os.O_NONBLOCK))
    except OSError:
        return False
    return True
