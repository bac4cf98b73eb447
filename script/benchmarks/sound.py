"""Following music: how well onsets are found, and how soon a sample shows as light."""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np

from firmware_bridge.core.sound.analysis import Analysis
from firmware_bridge.core.sound.spectrum import Spectrum
from lab import music
from lab.bridge import Bridge
from lab.broker import Broker
from lab.player import Player
from lab.process import REPOSITORY

from .probes import publisher, resident_mb, spread
from .report import Row

# The analysis was tuned on the first four styles, at 85 and 135 beats a minute, and seeds below 32.
TEMPOS = (72, 108, 152)
LEVELS_DB = ((-16, -46), (-30, -50), (-44, -59))
"""Of the music, and of the noise that is added."""
BARS = 4
FIRST_SEED = 1000
_LEAD_S = 1.0

HITS, HIT_GAP_S = 60, 0.6137  # out of step with the frames, and with the pieces that are written


def _pieces(folder: Path) -> dict[str, list[float]]:
    """Write the pieces, and return each one's true onsets."""
    truth = {}
    cases = product(music.STYLES, TEMPOS, LEVELS_DB)
    for seed, (style, bpm, (level_db, noise_db)) in enumerate(cases, FIRST_SEED):
        notes = [x._replace(time=x.time + _LEAD_S) for x in music.compose(style, bpm, BARS, seed)]
        seconds = BARS * 240 / bpm + _LEAD_S + 2
        samples = music.render(notes, seconds, level_db) + music.room_noise(seconds, noise_db, seed)
        (folder / f"{seed}.raw").write_bytes(music.as_bytes(samples, 1))
        truth[str(seed)] = music.onsets(notes)
    return truth


def _our_onsets(piece: Path) -> list[float]:
    """Return when the analysis reports each onset, with no allowance for its delay."""
    return Analysis().take(Spectrum(music.RATE_HZ, 1).take(piece.read_bytes(), sys.maxsize))


def _onsets(folder: Path) -> Row:
    truth = _pieces(folder)

    def mean(found: dict[str, list[float]]) -> float:
        # aubio takes the start of a file for an onset, which is no fault in a live sound.
        late = {key: [x for x in times if x > _LEAD_S / 2] for key, times in found.items()}
        return statistics.mean(music.f_measure(late[key], truth[key]) for key in truth)

    python, peer = REPOSITORY / ".venv/bench/bin/python", Path(__file__).with_name("aubio_peer.py")
    answer = json.loads(subprocess.check_output([python, "-P", peer, folder]))
    theirs = {method: mean(found) for method, found in answer["onsets"].items()}
    ours = mean({key: _our_onsets(folder / f"{key}.raw") for key in truth})
    best = max(theirs, key=theirs.__getitem__)
    return Row(
        f"Onsets found in {len(truth)} pieces, F-measure within 50 ms",
        f"{ours:.3f}; aubio {answer['version']} has {theirs['default']:.3f} by default, "
        f"and {theirs[best]:.3f} at best, with {best}",
        "≥ aubio's best",
        ours >= theirs[best],
    )


def _delays_ms(
    player: Player, hits: Sequence[float], frames: list[tuple[float, bytes]]
) -> list[float]:
    """Return the time from the write that holds each hit's first sample to the flash."""
    times = np.array([at for at, _ in frames])
    light = np.array([max(data) for _, data in frames])
    flashes = times[1:][(light[1:] > 128) & (light[:-1] <= 128)]
    written = list(player.written)
    entered = [next(at for at, begins in reversed(written) if begins <= hit) for hit in hits]
    return [1000 * float(flashes[flashes > at].min(initial=np.inf) - at) for at in entered]


def _latency(folder: Path) -> Iterator[Row]:
    hits = [3 + number * HIT_GAP_S for number in range(HITS)]
    seconds = hits[-1] + 4
    drums = music.render([music.Note(at, "kick") for at in hits], seconds)
    player = Player(folder / "music.fifo", drums + music.room_noise(seconds, -55))
    strip = {"part": "WS2812B", "pixels": 300, "supply_ma": 20_000, "transition_s": 0}
    strips = {"one": strip | {"sound": {"pipe": str(player.pipe)}}}
    with (
        Broker(folder) as broker,
        Bridge(folder, broker.port, strips, "bench") as bridge,
        publisher(broker.port) as publish,
    ):
        with player:
            publish("stripwise/bench/one/set", '{"effect": "Beat Pulse"}')
            time.sleep(hits[-1] + 1)
        median, worst = spread(_delays_ms(player, hits, bridge.recording("one").frames))
        yield Row(
            "From a sample entering the pipe to its frame",
            f"{median:.0f} ms median, {worst:.0f} ms at most",
            "< 40 ms median",
            median < 40,
        )
        yield Row("Bridge that follows a pipe", f"{resident_mb(bridge, 'VmHWM'):.0f} MB resident")


def measure(folder: Path) -> Iterator[Row]:
    """Yield the rows about sound. Its CPU time is among the others, in the part `cpu`."""
    yield _onsets(folder)
    yield from _latency(folder)
