"""Playing a scenario's steps on the engine of any release."""

import json
import math
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from firmware_bridge.core import errors, values
from firmware_bridge.core.commands.parser import command_schema
from firmware_bridge.core.config.strip import strip_schema
from firmware_bridge.core.engine import Engine, SavedStrip
from firmware_bridge.core.engine.power.limiter import Demand, Share
from firmware_bridge.core.protocol import features
from firmware_bridge.core.segments.segment import segments_schema
from firmware_bridge.core.sound.samples import built_in_beat, loudest

_EPOCH = 1_800_000_000.0


@dataclass(frozen=True)
class Core:
    """The few names of a core that a scenario needs."""

    Engine: type
    SavedStrip: type
    Share: type
    Demand: type
    InputError: type
    parse: Any
    command_schema: Any
    strip_schema: Any
    segments_schema: Any
    features: ModuleType


CURRENT = Core(
    Engine=Engine,
    SavedStrip=SavedStrip,
    Share=Share,
    Demand=Demand,
    InputError=errors.InputError,
    parse=values.parse,
    command_schema=command_schema,
    strip_schema=strip_schema,
    segments_schema=segments_schema,
    features=features,
)

_MODULES_IN_0_2 = {
    "Engine": "engine",
    "SavedStrip": "engine",
    "Share": "engine.limiter",
    "Demand": "engine.limiter",
    "InputError": "errors",
    "parse": "values",
    "command_schema": "light.command",
    "strip_schema": "build.strip",
    "segments_schema": "build.segment",
}


def core_of_0_2(package):
    names = {
        name: getattr(import_module(f"{package}.{module}"), name)
        for name, module in _MODULES_IN_0_2.items()
    }
    return Core(**names, features=import_module(f"{package}.protocol.features"))


def _music(wall):
    """A beat with loud passages. It is out of step with the round times at which tests act."""
    seconds = wall - _EPOCH + 0.00123
    return loudest(seconds) if seconds % 12 >= 9 else built_in_beat(seconds)


class Outcome(NamedTuple):
    """What came of a payload. With no `command` it was the parser that gave the `error`."""

    payload: Any
    command: Any = None
    error: Exception | None = None


class Playback:
    """An engine on a clock that only the steps move. A step's `do` names the method that takes it.

    A step that is `unseen` asks for no frame to be rendered before the next.
    """

    def __init__(self, core, settings):
        self.core, self.settings = core, settings
        self.now = 100.0
        self.share = None
        self._wall_offset = _EPOCH
        self._reported = []
        self._start(None)

    def play(self, step):
        """Take a step. One that sends a payload returns its `Outcome`."""
        self._reported.append(self.engine.states())
        return getattr(self, f"_{step['do']}")(step)

    def render(self):
        if hasattr(self.engine, "hear"):  # not in 0.2
            self.engine.hear(_music(self.now + self._wall_offset))
        return self.engine.render(self.now, self.share)

    def show(self, colors):
        """Show a sender's frame, in which the `colors` repeat."""
        colors = np.array(colors, np.uint8)
        pixels = getattr(self.engine, "stream_pixels", self.config.usable_pixels)  # not in 0.2
        frame = colors[np.arange(pixels) % len(colors)]
        self.engine.show_stream(frame, self.now)

    def _start(self, saved):
        core = self.core
        self.config = core.parse(lambda keys: core.strip_schema("strip", keys), self.settings)
        with patch("time.time", lambda: self.now + self._wall_offset):
            self.engine = core.Engine(self.config, saved, self.now)
        self.engine.wall_offset = self._wall_offset

    def _command(self, step):
        """Send a `payload` to a `light`, which is `None` for the strip."""
        core, payload, command = self.core, json.loads(json.dumps(step["payload"])), None
        try:
            command = core.parse(core.command_schema, payload)
            self.engine.command(step["light"], command, self.now)
        except core.InputError as error:
            return Outcome(payload, command, error)
        return Outcome(payload, command)

    def _echo(self, step):
        """Send a `light` the state `of` one, as reported some `steps_ago`, `with` more keys."""
        states = self._reported[max(len(self._reported) - 1 - step["steps_ago"], 0)]
        state = states.get(step["of"], states[None]).to_json(3 if self.config.channels == 3 else 4)
        return self._command({"light": step["light"], "payload": state | step["with"]})

    def _wait(self, step):
        self.now += step["seconds"]

    def _stream(self, step):
        self.show(step["colors"])

    def _segments(self, step):
        segments = self.core.parse(self.core.segments_schema, step["segments"])
        self.engine.set_segments(segments, self.now)

    def _restart(self, step):
        """Start anew from the stored JSON after `down_s`, with `changes` to the settings.

        Effects and palettes that are `unknown` are stored as if a later release had added them.
        The keys that it goes `without` are taken out, as an earlier release would not store them.
        """
        text = json.dumps(self.engine.saved().to_json())
        for name in step.get("unknown", ()):
            text = text.replace(f'"{name}"', f'"Later {name}"')
        left_out = step.get("without", ())
        stored = {key: value for key, value in json.loads(text).items() if key not in left_out}
        self.settings = self.settings | step["changes"]
        self._wall_offset += self.now + step["down_s"] - 7
        self.now = 7.0  # a monotonic clock begins again
        self._start(self.core.parse(self.core.SavedStrip.from_json, stored))

    def _share(self, step):
        """Render under these `terms` of a shared supply from now on."""
        terms = step["terms"]
        others = tuple(self.core.Demand(**each) for each in terms["others"])
        self.share = self.core.Share(terms["spare_ma"], others, terms.get("free_ma", math.inf))

    def _settle(self, step):
        self.engine.settle(self.now)

    def _set_clock(self, step):
        """Move the wall clock alone."""
        self._wall_offset += step["by_s"]
        self.engine.wall_offset = self._wall_offset
