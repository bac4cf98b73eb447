"""A light for each strip and each segment."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_BRIGHTNESS_STEP,
    ATTR_BRIGHTNESS_STEP_PCT,
    ATTR_COLOR_MODE,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_FLASH,
    ATTR_HS_COLOR,
    ATTR_RGB_COLOR,
    ATTR_RGBW_COLOR,
    ATTR_TRANSITION,
    ATTR_XY_COLOR,
    VALID_BRIGHTNESS_STEP,
    VALID_BRIGHTNESS_STEP_PCT,
    ColorMode,
    LightEntity,
    LightEntityDescription,
    LightEntityFeature,
)
from homeassistant.const import ATTR_ENTITY_ID, SERVICE_TOGGLE, SERVICE_TURN_ON, STATE_ON, Platform
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.group import IntegrationSpecificGroup
from homeassistant.util import color as color_util

from .actions.calls import Call
from .actions.snapshots import async_restore_snapshot, snapshot_of
from .actions.targets import TARGET_KEYS
from .const import SNAPSHOT, SPAN
from .core.commands.keys import KEYS
from .core.effects import AS_NOTHING, EFFECTS, Uses
from .core.light.modes import color_modes, kelvin_range, kelvin_shown, mode_shown
from .core.light.state import EFFECT_NAMES, PAINT, LightState
from .core.storage.snapshot import Snapshot
from .entity import StripwiseEntity, async_add_for_lights
from .links.base import Address, Link, News, StripwiseConfigEntry
from .rgbw import to_rgb, to_rgbw

PARALLEL_UPDATES = 0

LIGHT = LightEntityDescription(key="light", translation_key="light", name=None)

_COMMAND_KEYS = {
    ATTR_BRIGHTNESS: "brightness",
    ATTR_COLOR_TEMP_KELVIN: "color_temp",
    ATTR_EFFECT: "effect",
    ATTR_FLASH: "flash",
    ATTR_RGB_COLOR: "color",
    ATTR_RGBW_COLOR: "color",
    ATTR_TRANSITION: "transition",
}
_VARIATIONS = ("palette_as", "backwards")
_HELD = ("picture", "pictures", "progress", *_VARIATIONS, SPAN)
_SETTINGS = (
    *("speed", "intensity", "color2"),
    *("palette", "palette_saved", "custom_palette", "palette_stops"),
)
_STEPS: dict[str, Callable[[Any], float]] = {
    ATTR_BRIGHTNESS_STEP: VALID_BRIGHTNESS_STEP,
    ATTR_BRIGHTNESS_STEP_PCT: VALID_BRIGHTNESS_STEP_PCT,
}


async def async_setup_entry(
    hass: HomeAssistant, entry: StripwiseConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the lights."""
    link = entry.runtime_data
    async_add_for_lights(
        link,
        add_entities,
        lambda address: [(StripwiseLight if address.segment else StripLight)(link, address, LIGHT)],
    )


class StripwiseLight(StripwiseEntity, LightEntity):
    """A light, with the colour modes of its part."""

    _held = _HELD
    _unrecorded_attributes = frozenset({ATTR_ENTITY_ID, SNAPSHOT, *_HELD})
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )

    @property
    def shown(self) -> object:
        """The state, and what the capabilities depend on."""
        return self.light_state, self.link.info

    @property
    def supported_color_modes(self) -> set[ColorMode]:
        """RGB is offered on RGBW too, so that Home Assistant leaves the conversion to us."""
        modes = set(map(ColorMode, color_modes(self.strip.leds)))
        return modes | {ColorMode.RGB} if ColorMode.RGBW in modes else modes

    @property
    def min_color_temp_kelvin(self) -> int:
        """The warmest white that is offered."""
        return kelvin_range(self.strip.leds)[0]

    @property
    def max_color_temp_kelvin(self) -> int:
        """The coolest white that is offered."""
        return kelvin_range(self.strip.leds)[1]

    @property
    def color_mode(self) -> ColorMode:
        """The mode stays while an effect runs, so that a scene restores the effect's colour."""
        return ColorMode(mode_shown(self.light_state, self.strip.leds))

    @property
    def is_on(self) -> bool:
        """Whether the light is on."""
        return self.light_state.on

    @property
    def brightness(self) -> int:
        """From 1 to 255."""
        return self.light_state.brightness

    @property
    def rgb_color(self) -> tuple[int, int, int]:
        """The colour, on an RGB part."""
        return self.light_state.color[:3]

    @property
    def rgbw_color(self) -> tuple[int, int, int, int]:
        """The colour, on an RGBW part."""
        return self.light_state.color

    @property
    def color_temp_kelvin(self) -> int | None:
        """The white, if one is set."""
        return kelvin_shown(self.light_state, self.strip.leds)

    @property
    def effect(self) -> str:
        """The effect, or `EFFECT_OFF`."""
        return self.light_state.effect

    @property
    def effect_list(self) -> list[str]:
        """The effects that both ends know, and that suit the light."""
        theirs = self.link.info.effects if self.link.info else ()
        known = [name for name in EFFECT_NAMES if name in theirs]
        return self.strip.offered(known, self.address.segment)

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        """What a scene needs beyond Home Assistant's own attributes."""
        state = self.light_state
        if not state.on:
            return {}
        attributes = self._tint() if self.color_mode == ColorMode.RGBW else {}
        if state.effect == PAINT and state.picture:
            attributes["picture"] = state.picture.hex()
        if state.effect in EFFECTS and Uses.PROGRESS in EFFECTS[state.effect].uses:
            attributes["progress"] = state.progress
        if state.palette_as != AS_NOTHING:
            attributes["palette_as"] = state.palette_as
        if state.backwards:
            attributes["backwards"] = True
        if self.strip.segments[1:] and SPAN in self.strip.features:
            attributes[SPAN] = state.span
        return attributes

    def _tint(self) -> dict[str, Any]:
        """Return the colour that RGBW shows, in place of the one that Home Assistant works out."""
        red, green, blue = to_rgb(self.rgbw_color, self.strip.gamma)
        return {
            ATTR_RGB_COLOR: (red, green, blue),
            ATTR_HS_COLOR: color_util.color_RGB_to_hs(red, green, blue),
            ATTR_XY_COLOR: color_util.color_RGB_to_xy(red, green, blue),
        }

    def held_by(self, state: State) -> dict[str, Any]:
        """Return what a light that is on holds beside Home Assistant's own attributes."""
        held = super().held_by(state) if state.state == STATE_ON else {}
        held.pop("pictures", None)
        if state.attributes.get(ATTR_EFFECT, PAINT) != PAINT:
            held.pop("picture", None)
        if state.state == STATE_ON and state.attributes.get(ATTR_EFFECT) in EFFECTS:
            # These are attributes only while they are set, so their absence is held too.
            return {key: KEYS[key].neutral for key in _VARIATIONS} | held
        return held

    def agrees(self, wanted: State, state: LightState) -> bool:
        """Compare what Home Assistant would pass on, and what a scene restores through us."""
        if not state.on or wanted.state != STATE_ON:
            return not state.on and wanted.state != STATE_ON
        leds = self.strip.leds
        mode, channels = mode_shown(state, leds), leds.picture_channels
        shown = {
            ATTR_BRIGHTNESS: state.brightness,
            ATTR_EFFECT: state.effect,
            ATTR_COLOR_MODE: mode,
            "picture": state.picture.hex(),
            "progress": state.progress,
            **{key: getattr(state, key) for key in _VARIATIONS},
            SPAN: state.span,
        }
        if kelvin := kelvin_shown(state, leds):
            shown[ATTR_COLOR_TEMP_KELVIN] = kelvin
        else:
            shown[f"{mode}_color"] = list(state.fitted(channels).color[:channels])
        held = {key: _as_in_json(wanted.attributes.get(key)) for key in shown}
        return all(held[key] in (None, shown[key]) for key in shown)

    def restoring(self, scene: Call) -> dict[str, Any]:
        """Return the light's state and the scene's fade, and a segment's look, lest it change."""
        command = {"state": scene.states[self.entity_id].state, **scene.fade}
        if self.address.segment and self.is_on:
            kelvin = self.light_state.color_temp
            command |= {"color_temp": kelvin} if kelvin else {"color": self.light_state.color}
            command |= {"effect": self.effect, "brightness": self.brightness}
        return command

    @property
    def is_about_to_change(self) -> bool:
        """Whether an earlier scene's snapshot is on its way, with another state for a segment."""
        coming = self.link.restoring.get(self.strip.id)
        own = self.light_state
        return coming is not None and coming.segments.get(self.address.segment or "", own) != own

    def adapt(self, command: dict[str, Any], call: Call, *, alone: bool) -> dict[str, Any]:
        """Add what a scene holds, and take a step or a toggle as it was asked for."""
        command = super().adapt(command, call, alone=alone)
        if command.get(SPAN) and self.address.segment and not self.light_state.span:
            command |= self._own_settings(call)
        if call.domain != Platform.LIGHT or "flash" in command:
            return command
        return self._as_relative(command, call, alone=alone)

    def _as_relative(self, command: dict[str, Any], call: Call, *, alone: bool) -> dict[str, Any]:
        """Leave a step or a toggle to the engine, whose state is never behind."""
        steps = {key: check(call.data[key]) for key, check in _STEPS.items() if key in call.data}
        if steps and call.action == SERVICE_TURN_ON and ATTR_BRIGHTNESS_STEP in self.strip.features:
            return {k: v for k, v in command.items() if k not in ("state", "brightness")} | steps
        bare = {*call.data, *command} <= {*TARGET_KEYS, "state", ATTR_TRANSITION}
        if alone and bare and call.action == SERVICE_TOGGLE:
            return command | {"state": "TOGGLE"}
        return command

    def _own_settings(self, call: Call) -> dict[str, Any]:
        """Return the settings that a scene holds, lest joining a span replace any that it skips."""
        speed = self.link.entity_id(self.address, Platform.NUMBER, "speed")
        held = _SETTINGS if speed and call.wants(speed) else ()
        own = self.light_state.to_json(self.strip.picture_channels)
        return {key: own[key] for key in held if key in own}

    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn on."""
        if ATTR_RGB_COLOR in kwargs and self.strip.picture_channels == 4:
            kwargs[ATTR_RGBW_COLOR] = to_rgbw(kwargs.pop(ATTR_RGB_COLOR), self.strip.gamma)
        await self.async_send(state="ON", **_command(kwargs))

    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn off. A flash goes by itself, since a command with one changes no state."""
        flash = kwargs.pop(ATTR_FLASH, None)
        await self.async_send(state="OFF", **_command(kwargs))
        if flash:
            await self.async_send(flash=flash)


class StripLight(StripwiseLight):
    """The whole strip, which stands for its segments."""

    def __init__(self, link: Link, address: Address, description: LightEntityDescription) -> None:
        super().__init__(link, address, description)
        self._members = IntegrationSpecificGroup(self, self._member_ids())
        self.group = self._members

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        """The snapshot, the segments' pictures, and their ids as a group's members have them."""
        snapshot = snapshot_of(self.link, self.strip)
        more = {
            ATTR_ENTITY_ID: [*self._members.member_entity_ids],  # Adaptive Lighting reads this
            "pictures": self._pictures(snapshot),
            SNAPSHOT: snapshot.to_json(),
        }
        return super().extra_state_attributes | {key: each for key, each in more.items() if each}

    @property
    def shown(self) -> object:
        """All that is in the snapshot too."""
        return super().shown, snapshot_of(self.link, self.strip)

    def _pictures(self, snapshot: Snapshot) -> dict[str, str]:
        if not self.is_on or self.effect != PAINT:
            return {}
        states = snapshot.segments.items()
        return {key: x.picture.hex() for key, x in states if x.on and x.effect == PAINT}

    def for_segments(self, call: Call) -> dict[str, dict[str, Any]]:
        """Return the pictures that a scene holds for the segments that are still there."""
        wanted = call.wants(self.entity_id)
        pictures = wanted and wanted.state == STATE_ON and wanted.attributes.get("pictures")
        if not isinstance(pictures, Mapping):
            return {}
        there = snapshot_of(self.link, self.strip).segments
        return {key: {"picture": pictures[key]} for key in there if key in pictures}

    @callback
    def _on_scene(self, call: Call) -> None:
        """Restore the snapshot, if the scene holds one."""
        wanted = call.states.get(self.entity_id)
        if call.scene and wanted and SNAPSHOT in wanted.attributes and self.available:
            restoring = async_restore_snapshot(self, call, call.scene)
            self.hass.async_create_task(restoring, eager_start=True)
        super()._on_scene(call)

    def _member_ids(self) -> list[str]:
        addresses = (Address(self.strip.id, segment.id) for segment in self.strip.segments)
        return [self.link.unique_id(address, LIGHT.key) for address in addresses]

    async def async_added_to_hass(self) -> None:
        """Keep the list of members true."""
        self.async_on_remove(self.link.async_listen(News.LAYOUT, self._update_members))
        self._update_members()
        await super().async_added_to_hass()

    @callback
    def _update_members(self) -> None:
        self._members.member_unique_ids = self._member_ids()


def _as_in_json(value: object) -> object:
    return list(value) if isinstance(value, tuple) else value


def _command(arguments: dict[str, Any]) -> dict[str, Any]:
    return {_COMMAND_KEYS[key]: value for key, value in arguments.items() if key in _COMMAND_KEYS}
