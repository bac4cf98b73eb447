"""A strip's lights as a function of commands and time, with no thread, clock or output."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ..commands.command import Command, LightChange, Operations, Restore, SavePreset
from ..config.strip import PowerOn, StripConfig
from ..errors import InputError
from ..findings import Finding
from ..light.state import LightState, combined
from ..outputs import Frame
from ..presets import Library, Preset, PresetCollection, SavedPalette
from ..segments.layout import fitting
from ..segments.segment import Segment
from ..sound.heard import Sound
from ..storage.saved import SavedStrip
from ..storage.snapshot import pack_under_way
from ..storage.wall_time import WallTime
from ..streams.config import check_stream_segment
from ..values import shown, suggest
from . import power_on
from .animation.fade_plan import FadePlan
from .animation.look import WallClock, Zone, machine_zone
from .color_converter import ColorConverter
from .display import Display
from .library_builder import LibraryBuilder
from .planning import library_edits
from .planning.earlier import Earlier
from .planning.palettes import with_palette, with_saved_colors
from .planning.planner import Planner
from .planning.playlist_player import PlaylistPlayer, playing_of
from .planning.preset_player import PresetPlayer
from .planning.restoring import SnapshotPlayer
from .planning.timeline import Timeline
from .planning.updates import LightId, Lights, LightUpdate, States, Updates
from .power.limiter import Rendered, Share
from .render.stream_map import StreamFrame


class Engine:
    """One strip's lights: commands go in, and states and frames come out. Not thread-safe.

    Lights are named by segment id, and the strip itself by `None`. Every `now` is in seconds,
    on a clock of the caller's choice. `zone` gives the time zone that the effect Clock shows.
    """

    def __init__(
        self,
        config: StripConfig,
        saved: SavedStrip | None = None,
        now: float = 0,
        *,
        zone: Zone = machine_zone,
    ) -> None:
        saved = saved or SavedStrip()
        self.config = config
        self.segments: tuple[Segment, ...] = ()
        self.revision = 0
        """Grows whenever states change by themselves, as at a playlist's step."""
        self._saved = saved
        self._converter = ColorConverter(config)
        self._wall = WallClock(time.time() - now, zone)
        self._wall_time = WallTime(self._wall.offset)
        self._commanded_at = now
        self._display = Display(config, self._converter, self._wall)
        self._unlit: dict[LightId, LightState] = {None: power_on.state(config, saved.strip_state)}
        self._planner = Planner(config, span=self._unlit[None].span, mix=saved.master)
        collection = PresetCollection(config.presets, saved.presets, saved.palettes)
        self._player = PresetPlayer(
            collection, config.picture_channels, config.transition_s, self._planner
        )
        self._playlists = PlaylistPlayer(self._player, self._planner)
        self._snapshots = SnapshotPlayer(
            self._player, self._playlists, self._planner, config.picture_channels
        )
        self._library_builder = LibraryBuilder(self._player, self._converter)
        segments = config.segments or saved.segments
        stored = {None: saved.strip_state} | dict(saved.segment_states)
        for segment in segments:
            self._unlit[segment.id] = power_on.state(config, stored.get(segment.id), segment.id)
        self.set_segments(segments, now)
        self._start_show(saved, stored, now)

    def _start_show(
        self, saved: SavedStrip, stored: Mapping[LightId, LightState | None], now: float
    ) -> None:
        """Bring back what was under way, or start the preset that `power_on` names."""
        config, wall = self.config, now + self.wall_offset
        self._restore_lit(stored, now)
        self._display.carry_out(power_on.effects(self._own(), saved, self._wall_time, now), now)
        timelines = power_on.timelines(config, saved, now, wall)
        fades = power_on.fades(self._own(), saved, self._wall_time, now)
        if config.power_on_preset and self._player.collection.find(config.power_on_preset):
            self.command(None, Command(preset=config.power_on_preset), now)
            timelines, fades = [], {}
        self.settle(now)
        self._display.carry_out(fades, now)
        if timelines:
            steps = self._playlists.resume(timelines, self._present(), self._own(), now, wall)
            for updates in (steps.until_last(), steps.last):
                self._display.carry_out(updates, steps.at)
        self._planner.remember(self._lights, {}, now, as_one=True)

    def _restore_lit(self, stored: Mapping[LightId, LightState | None], now: float) -> None:
        """Take in which lights were lit, for `power_on: on` and for the preset that they showed."""
        were_lit = {key for key in self._lights if (state := stored.get(key)) and state.on}
        if self.config.power_on == PowerOn.ON:
            for key in self._planner.stay_off(self._lights, were_lit):
                self._display.switch_off(key, now)
        before = {key: replace(each, on=key in were_lit) for key, each in self._own().items()}
        strip_state = self._saved.strip_state
        self._player.note_shown(strip_state.preset if strip_state else None, before)

    @property
    def wall_offset(self) -> float:
        """The wall clock less the engine's time. Whoever runs the engine keeps it true."""
        return self._wall.offset

    @wall_offset.setter
    def wall_offset(self, offset: float) -> None:
        self._wall.offset = offset
        self._wall_time.note(offset)

    def set_segments(self, segments: Iterable[Segment], now: float) -> None:
        """Change the layout. Lights that stay are not disturbed, and keep their state."""
        known = self._unlit | (self._with_strip(self._own()) if self._lights else {})
        # The first segment carries on with what the whole strip showed; later ones start dark.
        fresh = (
            known[None]
            if None in self._lights
            else LightState.initial(self.config.picture_channels)
        )
        self.segments = tuple(sorted(segments, key=lambda segment: segment.start))
        wanted = self._placed()
        self._display.lay_out(wanted, {key: known.get(key, fresh) for key in wanted}, now)
        keys = {None, *(segment.id for segment in self.segments)}
        self._unlit = {key: known.get(key, fresh) for key in keys - wanted.keys()}
        self._planner.lay_out(list(wanted.values()))
        self._library_builder.lay_out(list(wanted.values()))

    def _placed(self) -> dict[LightId, Segment]:
        """Return the pixels of each light that has any: the segments that fit, or the strip."""
        pixels = self.config.usable_pixels
        if not self.segments:
            return {None: Segment(id="", name=self.config.name, start=0, length=pixels)}
        return {each.id: each for each in fitting(self.segments, pixels)}

    @property
    def _lights(self) -> Lights:
        return self._display.lights

    def _own(self) -> dict[LightId, LightState]:
        """Return the state of each light that has pixels of its own."""
        return {key: light.state for key, light in self._lights.items()}

    def _present(self) -> Earlier:
        preset = self._player.showing(self._own())
        return Earlier.of(self._lights, preset, self._planner.mix, self._commanded_at)

    def _with_strip(self, own: States) -> dict[LightId, LightState]:
        if None in own:
            return dict(own)
        strip = combined(own.values()) if own else replace(self._unlit[None], on=False)
        spans = self._planner.span
        return {**own, None: strip if strip.span == spans else replace(strip, span=spans)}

    def states(self) -> dict[LightId, LightState]:
        """Return the state of the strip and of each segment that fits it."""
        own, playing = self._own(), self._playlists.playing
        states = self._with_strip(own)
        if (preset := self._player.showing(own)) or playing:
            playlist = playing.name if playing else None
            states[None] = replace(states[None], preset=preset, playlist=playlist)
        return states

    @property
    def library(self) -> Library:
        """The presets and saved palettes. It is a new object only after a change."""
        return self._library_builder.library()

    @property
    def collection(self) -> PresetCollection:
        """The presets and saved palettes, whole."""
        return self._player.collection

    def add_to_library(
        self, presets: Iterable[Preset], palettes: Iterable[SavedPalette], now: float
    ) -> None:
        """Save these over any of their names, or raise `InputError` and change nothing."""
        collection = self._player.collection.with_presets(presets)
        for palette in palettes:
            collection = collection.with_palette(palette)
        before = self._own()
        after = {key: with_palette(state, collection) for key, state in before.items()}
        self._playlists.take_collection(collection, None)
        self._display.carry_out(
            library_edits.leading_to(after, before, {}, self.config.transition_s), now
        )

    def findings(self) -> list[Finding]:
        """Return what is wrong that only the stored presets and segments can show."""
        config = self.config
        found = power_on.findings(config, self._player.collection)
        if not config.segments:  # fixed ones are for `check_build`
            found += check_stream_segment(config.stream, self.segments, config.usable_pixels)
        return found

    def saved(self, energy_kwh: float = 0) -> SavedStrip:
        """Return what to store. A stored layout outlives a spell of fixed segments."""
        player, wall = self._player, self._wall_time
        beneath = self._playlists.beneath(self._present())
        new = LightState.initial(self.config.picture_channels)
        own = {key: beneath.states.get(key, new) for key in self._lights}
        states = self._unlit | self._with_strip(own)
        playlists = [line.stored(wall.offset) for line in self._playlists.timelines]
        # An effect that has ended is left out at the next command, since that writes anyway.
        began = beneath.under_way(self._commanded_at)
        layout = self._saved.segments if self.config.segments else self.segments
        stored = self._saved.segment_states
        return SavedStrip(
            segments=layout,
            strip_state=replace(states[None], preset=beneath.preset),
            segment_states={each.id: stored[each.id] for each in layout if each.id in stored}
            | {key: state for key, state in states.items() if key is not None},
            energy_kwh=energy_kwh,
            presets=player.collection.saved,
            palettes=player.collection.palettes,
            playing=playlists[-1] if playlists else None,
            master=dict(beneath.mix),
            interrupted=tuple(playlists[:-1]),
            effects_began={key: wall.to_stored(time) for key, time in began.items()},
            fades={key: fade.retimed(wall.to_stored) for key, fade in beneath.fades.items()},
        )

    def under_way(self) -> str:
        """Return what a snapshot needs beside the states: playlists, long fades, and the like."""
        return pack_under_way(self.saved(), restores=self._playlists.restores)

    def command(self, light: LightId, command: Command, now: float) -> None:
        """Apply a command, or raise `InputError` and change nothing."""
        self._check_names(light, command.leaving)
        if light is not None:
            self._check_for_segment(light, command)
        if self._playlists.stays:  # it must be paused or dimmed at the step that is due
            self._step_playlist(now)
        asked = command.operations()
        if asked.restore:
            self._restore(asked.restore, now)
            return
        mark = asked.mark and self._display.light_for(asked.mark, now)
        preset = self._recalled(asked)
        updates = self._plan(light, asked, preset, now)
        collection, updates = self._plan_edits(light, asked, updates)

        # Nothing is refused from here on.
        self._commanded_at = now
        if asked.mark:
            self._display.set_mark(mark, now + asked.mark.seconds)
        if light is None and _sets_for_good(asked.change, updates):
            self._planner.span = command.settings.get("span", self._planner.span)
        updates = self._steer_playlist(light, asked, preset, updates, now)
        self._playlists.take_collection(collection, command.rename_preset)
        self._display.carry_out(updates, now, light)
        self._planner.remember(self._lights, updates, now, as_one=not (light or command.leaving))
        if name := _now_showing(asked, preset):
            self._player.note_shown(name, self._own())

    def _restore(self, restore: Restore, now: float) -> None:
        """Bring a snapshot back, or raise `InputError` and change nothing."""
        wall = now + self.wall_offset
        updates = self._snapshots.restore(restore, self._lights, self._present(), now, wall)
        self._commanded_at = now
        self._display.carry_out(updates, now)
        self._planner.remember(self._lights, updates, now, as_one=True)

    def _check_names(self, light: LightId, leaving: Iterable[str]) -> None:
        for name in (light, *leaving):
            if name is not None and name not in self._lights and name not in self._unlit:
                ids = [segment.id for segment in self.segments]
                advice = (
                    suggest(name, ids)
                    if ids
                    else "It has no segments at all, so send the command to the strip itself."
                )
                raise InputError(f"The strip has no segment {shown(name)}. {advice}")

    def _check_for_segment(self, light: str, command: Command) -> None:
        if light not in self._lights:
            raise InputError(f"The segment '{light}' no longer fits the strip. Move or shorten it.")
        if keys := command.strip_keys:
            raise InputError(
                "this key only works for the whole strip. Send it to the strip, not to a segment.",
                keys[:1],
            )

    def _recalled(self, asked: Operations) -> Preset | None:
        """Return the preset or playlist that is to show, if any."""
        if asked.recall is None:
            return None
        preset = self._player.find(asked.recall)
        return None if asked.recall.is_overruled else preset

    def _plan(
        self, light: LightId, asked: Operations, preset: Preset | None, now: float
    ) -> Updates:
        """Return the updates for a preset or a change. A playlist's come with its first step."""
        player = self._player
        if preset and asked.recall:
            return {} if preset.playlist else player.updates_for(preset, self._own(), asked.recall)
        if asked.change is None:
            return {}
        change = with_saved_colors(asked.change, player.collection)
        assignments = self._playlists.assign(self._lights, light, change, now)
        return {key: each.as_update(self.config.transition_s) for key, each in assignments.items()}

    def _plan_edits(
        self, light: LightId, asked: Operations, updates: Updates
    ) -> tuple[PresetCollection, Updates]:
        """Return the presets and palettes after a command, and its updates in the light of them."""
        collection = self._player.collection
        if not asked.edits:
            return collection, updates
        before = self._own()
        states = library_edits.states_after(before, updates)
        collection, states = library_edits.edited(collection, asked.edits, states, light)
        usual_s = self.config.transition_s
        return collection, library_edits.leading_to(states, before, updates, usual_s)

    def _steer_playlist(
        self, light: LightId, asked: Operations, preset: Preset | None, updates: Updates, now: float
    ) -> Updates:
        """Start, adjust or end a playlist as a command calls for, and return the updates."""
        playlists, wall = self._playlists, now + self.wall_offset
        if preset and preset.playlist and asked.recall:
            line = Timeline(playing_of(preset, asked.recall, wall), now)
            playlists.play(line, self._present(), now)
            return playlists.step(self._own(), now, wall, asked.recall.transition_s)
        if asked.stops_playlist:
            playlists.stop()
        sets = asked.recall if preset else asked.change
        if sets and (preset or _sets_for_good(asked.change, updates) or playlists.heeds(sets)):
            return playlists.follow(self._lights, light, sets, updates, now=now, wall=wall)
        return updates

    def _step_playlist(self, now: float) -> None:
        if now >= self._playlists.due:
            updates = self._playlists.step(self._own(), now, now + self.wall_offset)
            self._display.carry_out(updates, now)
            self._planner.remember(self._lights, updates, now, as_one=True)
            self.revision += 1

    def show_stream(self, frame: StreamFrame, now: float) -> None:
        """Show a sender's frame on the lights that are on, until it times out."""
        self._display.show_stream(frame, now)

    @property
    def stream_pixels(self) -> int:
        """How many pixels a sender's frame has: the strip's, or the cells of `stream.segment`."""
        return self._display.stream_pixels

    @property
    def streaming(self) -> bool:
        """Whether the last frame was rendered while a stream was playing."""
        return self._display.streaming

    def hear(self, sound: Sound) -> None:
        """Have effects follow this sound, until they are given the next. At first it is silent."""
        self._display.sound = sound

    @property
    def is_listening(self) -> bool:
        """Whether the last frame showed an effect that follows sound."""
        return self._display.is_listening

    def settle(self, now: float) -> None:
        """Skip to the end of all fades, notifications, marks and streams."""
        self._display.settle(now)

    def come_to_rest(self, now: float) -> None:
        """Skip to the end of all but long fades, which a restart goes on with from here."""
        fades = {key: light.fade_under_way(now) for key, light in self._lights.items()}
        self.settle(now)
        own = self._own()
        self._display.carry_out(
            {key: LightUpdate(own[key], FadePlan(0), resumes=x) for key, x in fades.items() if x},
            now,
        )

    def render(self, now: float, share: Share | None = None) -> Rendered:
        """Return the frame to send. Time must not run backwards between calls."""
        self._step_playlist(now)
        return self._display.render(now, share)

    def foresee(
        self,
        first: float,
        step_s: float,
        share: Share | None = None,
        at_once: int = 1,
        sound: Sound | None = None,
    ) -> Iterator[tuple[float, Rendered]]:
        """Yield the times and frames that follow the one just rendered, and change nothing.

        They end where no effect moves, or where `render` has more to do than to draw. They are
        made `at_once` at a time, which is quicker for each. They follow the last frame's sound, or
        else a newer `sound` that was heard at the time `first`.
        """
        until = self._playlists.due
        return self._display.foresee(first, step_s, share, at_once, until=until, sound=sound)

    def next_change(
        self, now: float, frame: Frame, step_s: float, share: Share | None = None
    ) -> float:
        """Return when the frame just rendered may next differ, or infinity if it never will.

        A calm sound is taken to stay calm.
        """
        return self._display.next_change(now, frame, step_s, share, until=self._playlists.due)


def _sets_for_good(change: LightChange | None, updates: Updates) -> bool:
    """Say whether a change sets a light for good, which ends a playlist."""
    # A remote sends a stop on every release, which with nothing moving sets no light.
    return change is not None and change.lasts and (bool(updates) or change.move != 0)


def _now_showing(asked: Operations, preset: Preset | None) -> str | None:
    """Return the preset that a command leaves showing: the look that it saves, or else recalls."""
    for edit in asked.edits:
        if isinstance(edit, SavePreset) and not edit.playlist:
            return edit.name
    return preset.name if preset and not preset.playlist else None
