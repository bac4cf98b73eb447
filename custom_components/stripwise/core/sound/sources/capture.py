"""A program that copies a capture device's samples to its standard output.

It is a process of its own because PortAudio looks for devices only when it starts, and can hang
or crash when one is unplugged. It imports nothing of Stripwise, so that it is small and quick.

Its argument is JSON, with the `device`, whether it `records`, and the `path` to import from. Its
first line is JSON too: the `devices` that there are, and either a `fault` or the `rate_hz` and
`channels` that follow. If it does not record, that line is all.
"""

from __future__ import annotations

import json
import sys
import time
from importlib import import_module
from typing import Any

_READ_S = 0.01


def _say(**facts: Any) -> None:
    print(json.dumps(facts), flush=True)


def _copy(stream: Any) -> None:
    frames, due = round(stream.samplerate * _READ_S), time.monotonic()
    while True:
        sys.stdout.buffer.write(stream.read(frames)[0])
        sys.stdout.buffer.flush()
        # A device with no clock, such as ALSA's null, would otherwise take a whole processor.
        due = max(due + 0.98 * _READ_S, time.monotonic() - 0.1)
        if (early_s := due - time.monotonic()) > 0:
            time.sleep(early_s)


def main() -> None:
    """Run until the device fails, or nobody reads any more."""
    settings = json.loads(sys.argv[1])
    sys.path[:] = settings["path"]
    try:
        library = import_module("sounddevice")
    except ImportError:
        return _say(devices=[], fault="no_library")
    except OSError:
        return _say(devices=[], fault="no_portaudio")
    devices = [each["name"] for each in library.query_devices() if each["max_input_channels"]]
    try:
        found = settings["device"] and library.query_devices(settings["device"], "input")
    except ValueError:
        return _say(devices=devices, fault="not_found")
    if not settings["records"]:
        return _say(devices=devices)
    try:
        channels = min(found["max_input_channels"], 2)
        # Reading, unlike a callback, needs no memory that is both written and run.
        stream = library.RawInputStream(
            device=found["index"], channels=channels, dtype="int16", latency=0.04
        )
        stream.start()
    except library.PortAudioError as error:
        return _say(devices=devices, fault="refused", reason=error.args[0])
    _say(devices=devices, rate_hz=round(stream.samplerate), channels=channels)
    return _copy(stream)


if __name__ == "__main__":
    main()
