"""What a strip shows: its lights in motion, with any mark or stream over them, as frames."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count, islice, takewhile

from ..commands.readers import Mark
from ..config.strip import StripConfig
from ..outputs import Frame
from ..segments.segment import Segment
from ..sound.heard import FRESH_S, SILENCE, Sound
from ..streams.canvas import SILENCE_S
from .animation import span
from .animation.fade_plan import OFF_AT_ONCE
from .animation.light import AnimatedLight, Cue
from .animation.look import WallClock
from .animation.marks import marked
from .animation.under_way import Resumed
from .color_converter import ColorConverter
from .planning.crossfades import Crossfades
from .planning.cues import cues_for
from .planning.updates import LightId, LightUpdate, States, Updates
from .power.limiter import Rendered, Share
from .render.renderer import Renderer
from .render.stream_map import StreamFrame


class Display:
    """Carries out updates on a strip's lights, and renders them. It knows nothing of commands."""

    def __init__(self, config: StripConfig, converter: ColorConverter, wall: WallClock) -> None:
        self.lights: dict[LightId, AnimatedLight] = {}
        self.sound = SILENCE
        self.is_listening = False
        """Whether the last frame showed an effect that follows sound."""
        self._following: list[AnimatedLight] = []
        """The lights that may be following sound. Each frame drops those that are not."""
        self._frame_sound = SILENCE
        """The sound at the moment of the frame that is being drawn."""
        self._config = config
        self._converter = converter
        self._wall = wall
        self._stream: StreamFrame | None = None
        self._stream_ends = -math.inf
        self._mark: AnimatedLight | None = None
        self._mark_ends = math.inf
        self._rendered_at = -math.inf
        self._is_at_rest = False
        """Whether the last frame left no fade or notification under way."""
        self._renderer = Renderer(config, converter, [])
        self._crossfades = Crossfades()
        self._crossfades.can_limit = config.supply is not None

    def lay_out(self, segments: Mapping[LightId, Segment], states: States, now: float) -> None:
        """Put a light on each segment. New ones start in `states`, and the others go on."""
        lights = self.lights
        if len(lights) == len(segments) == 1 and None in {*lights, *segments}:
            # The strip and its only segment take each other's place, mid-fade.
            lights = dict(zip(segments, lights.values(), strict=True))
        self.lights = {
            key: lights.get(key)
            or AnimatedLight(segment, states[key], self._converter, now, self._wall, self._hear)
            for key, segment in segments.items()
        }
        self._following = list(self.lights.values())
        parts = span.parts(list(segments.values()))
        for key, segment in segments.items():
            self.lights[key].move_to(segment, parts.get(segment.id))
        self.set_mark(self._mark, self._mark_ends)
        if self._renderer.stream_map.lacks_segment:
            self._stream = None

    def _hear(self, _: float) -> Sound:
        return self._frame_sound

    def light_for(self, mark: Mark, now: float) -> AnimatedLight | None:
        """Return the light that shows a mark, if it has any pixels, or raise `InputError`."""
        if not (mark.pixels and mark.seconds):
            return None
        return AnimatedLight(*marked(mark, self._config.usable_pixels), self._converter, now)

    def set_mark(self, mark: AnimatedLight | None, ends: float = math.inf) -> None:
        """Show a mark's light above all others until a time, or take the mark away."""
        self._mark, self._mark_ends = mark, ends if mark else math.inf
        self._renderer = Renderer(self._config, self._converter, list(self.lights.values()), mark)
        self._crossfades.is_layered = self._renderer.is_layered
        self._crossfades.can_limit |= self._renderer.has_limits

    def carry_out(self, updates: Updates, now: float, target: LightId = None) -> None:
        """Start each light on its way, for a command that was sent to `target`."""
        self._end_notifications(now)
        self._is_at_rest, self._following = False, list(self.lights.values())
        if self.streaming:
            updates = {
                key: _over_stream(update) if self._shows_stream(self.lights[key]) else update
                for key, update in updates.items()
            }
        crossfade = self._crossfades.for_updates(self.lights, updates, now)
        cues = cues_for(self.lights, updates, target, now)
        resumed: Resumed = {}
        for key, update in updates.items():
            cue = Cue(cues[key].delay, cues[key].effect_time, crossfade)
            self._update(key, update, now, cue, resumed)

    def _update(
        self, key: LightId, update: LightUpdate, now: float, cue: Cue, resumed: Resumed
    ) -> None:
        light, state, fade = self.lights[key], update.state, update.fade
        if notification := update.notification:
            if notification.ends_off:
                self.switch_off(key, now)
            light.cover(state, notification, fade, now, cue)
            return
        if update.resumes:
            light.resume(state, update.resumes, fade, now, cue, resumed)
        else:
            light.fade_to(state, fade, now, cue)
        if update.effect_began is not None:
            light.effect_began = update.effect_began

    def switch_off(self, key: LightId, now: float) -> None:
        """Turn a light off at once."""
        light = self.lights[key]
        light.fade_to(replace(light.state, on=False), OFF_AT_ONCE, now)

    def show_stream(self, frame: StreamFrame, now: float) -> None:
        """Show a sender's frame on the lights that are on, until it times out."""
        silence_s = self._config.stream.silence_s if self._config.stream else SILENCE_S
        if not self._renderer.stream_map.lacks_segment:
            self._stream, self._stream_ends = frame, now + silence_s

    @property
    def stream_pixels(self) -> int:
        """How many pixels a sender's frame has."""
        return self._renderer.stream_map.pixels

    def _shows_stream(self, light: AnimatedLight) -> bool:
        return self._stream is not None and light in self._renderer.stream_map.lights

    @property
    def streaming(self) -> bool:
        """Whether the last frame was rendered while a stream was playing."""
        return self._stream is not None

    def settle(self, now: float) -> None:
        """Skip to the end of all fades, notifications, marks and streams."""
        self._stream = None
        if self._mark:
            self.set_mark(None)
        for light in self.lights.values():
            light.settle(now)

    def render(self, now: float, share: Share | None) -> Rendered:
        """Return the frame to send. Time must not run backwards between calls."""
        if now >= self._stream_ends:
            self._stream = None
        if now >= self._mark_ends:
            self.set_mark(None)
        if not self._is_at_rest:
            self._advance(now)
        if self._following:
            self._following = [light for light in self._following if light.follows_sound(now)]
            self.is_listening = any(map(self._shows_looks, self._following))
        self._crossfades.can_limit |= share is not None
        self._rendered_at, self._frame_sound = now, self.sound
        moving = self._stream is not None or self._is_moving(now)
        return self._renderer.render(now, self._stream, moving=moving, share=share)

    def _advance(self, now: float) -> None:
        self._end_notifications(now)
        for light in self.lights.values():
            light.advance(now)
        self._is_at_rest = all(light.is_at_rest for light in self.lights.values())

    def _end_notifications(self, now: float) -> None:
        """Let the notifications that have run out leave, those of one command together."""
        leaving: dict[float, list[AnimatedLight]] = {}
        for light in self.lights.values():
            if now >= light.notification_ends:
                leaving.setdefault(light.notification_ends, []).append(light)
        for ended, lights in sorted(leaving.items()):
            crossfade = self._crossfades.for_leaving(self.lights, lights, ended)
            for light in lights:
                light.uncover(crossfade)

    def foresee(
        self,
        first: float,
        step_s: float,
        share: Share | None,
        at_once: int,
        *,
        until: float,
        sound: Sound | None,
    ) -> Iterator[tuple[float, Rendered]]:
        """Yield the times and frames that follow the one just rendered, and change nothing."""
        if self.streaming:
            return
        until = min(until, self._next_event(), self._next_fade_end(self._rendered_at))
        sound, heard_at = (self.sound, self._rendered_at) if sound is None else (sound, first)
        if self.is_listening and not sound.is_calm:
            until = min(until, heard_at + FRESH_S - step_s)
        if self.is_listening:
            at_once = 1  # each frame hears the sound of its own moment
        every = takewhile(lambda time: time < until and self._is_moving(time), count(first, step_s))
        while times := list(islice(every, at_once)):
            self._frame_sound = sound.after(times[0] - heard_at)
            yield from zip(times, self._renderer.render_each(times, share), strict=True)

    def next_change(
        self, now: float, frame: Frame, step_s: float, share: Share | None, *, until: float
    ) -> float:
        """Return when the frame just rendered may next differ, which is `until` at the latest."""
        if self._is_moving(now) and not self._waits_for_sound(now):
            return now
        event, fade_end = min(until, self._next_event()), self._next_fade_end(now)
        if fade_end == math.inf:
            return event
        if self.streaming or self.is_listening:
            return now
        # Look ahead through the fade in growing strides, then close in on the first change.
        limit, showing = min(event, fade_end), frame.tobytes()

        def differs(time: float) -> bool:
            ahead = self._renderer.render(time, None, moving=False, share=share)
            return ahead.frame.tobytes() != showing

        same, stride = now, step_s
        while (ahead := min(same + stride, limit)) < limit and not differs(ahead):
            same, stride = ahead, stride * 2
        while ahead - same > step_s * 1.001:
            middle = (same + ahead) / 2
            same, ahead = (same, middle) if differs(middle) else (middle, ahead)
        return ahead

    def _next_event(self) -> float:
        """Return when a mark, a stream or a notification next ends."""
        stream_ends = self._stream_ends if self.streaming else math.inf
        notifications = [light.notification_ends for light in self.lights.values()]
        return min(self._mark_ends, stream_ends, *notifications)

    def _next_fade_end(self, now: float) -> float:
        ends = [ends for light in self.lights.values() for ends in light.fade_ends if ends > now]
        return min(ends, default=math.inf)

    def _is_moving(self, now: float) -> bool:
        return any(x.is_moving(now) and self._shows_looks(x) for x in self.lights.values())

    def _waits_for_sound(self, now: float) -> bool:
        """Say whether all that moves follows sound, and there is none."""
        if not (self.is_listening and self.sound.is_calm):
            return False
        shown = filter(self._shows_looks, self.lights.values())
        return all(look.follows_sound for light in shown for look in light.moving_looks(now))

    def _shows_looks(self, light: AnimatedLight) -> bool:
        """Say whether a light shows looks of its own, which no stream stands in for."""
        return not self._shows_stream(light) or light.notification_ends < math.inf


def _over_stream(update: LightUpdate) -> LightUpdate:
    """Return an update for a light that streams, where a notification fades only if it says so."""
    if update.notification and update.notification.transition_s is None:
        return update._replace(fade=replace(update.fade, seconds=0))
    return update
