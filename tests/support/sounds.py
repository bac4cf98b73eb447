"""Music as a strip hears it, on a clock that the test moves."""

from functools import cache

from firmware_bridge.core.sound.gain import USUAL_NOISE_DB
from firmware_bridge.core.sound.hearing import Hearing
from firmware_bridge.core.sound.sources import Source
from firmware_bridge.core.sound.spectrum import Spectrum
from lab import music

FPS = 60
_FRAMES_AT_ONCE = 3


class Recording(Source):
    """Samples that arrive at their true speed."""

    def __init__(self, samples, rate_hz=music.RATE_HZ):
        self._data, self._rate_hz = music.as_bytes(samples, 1), rate_hz
        self._spectrum, self._place = Spectrum(rate_hz, 1), 0

    def read(self, now, most):
        start, self._place = self._place, 2 * int(now * self._rate_hz)
        return self._spectrum.take(self._data[start : self._place], most)

    def close(self):
        pass


def sounds(samples, seconds=None, noise_db=USUAL_NOISE_DB, rate_hz=music.RATE_HZ):
    """Return the `Sound` of each frame. After the samples, the source gives nothing."""
    hearing, source, heard = Hearing(noise_db, 0), Recording(samples, rate_hz), []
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
