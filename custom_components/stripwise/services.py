"""The integration's actions. Each is a command, whose values the core checks."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import probatio
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import (
    async_register_platform_entity_service,
    async_set_service_schema,
)
from homeassistant.util.yaml import load_yaml_dict

from .const import DOMAIN
from .core.bounds import MAX_PALETTE_COLORS, MAX_SECONDS
from .core.effects import EFFECTS, PALETTE_NAMES
from .core.light.colors import color_schema
from .core.light.paint import strokes_schema
from .core.light.state import NO_EFFECT
from .core.values import Validator, list_of, number, parse, under
from .entity import StripwiseEntity
from .errors import translated

Values = dict[str, Any]

_LOOK = ("color", "color2", "brightness_pct", "transition")
_MOTION = ("speed", "intensity", "palette", "colors")
_STROKE = ("start", "length", "color", "colors")

_PERCENT = number(0, 100)
_DURATION = number(0.1, MAX_SECONDS)
_COLORS = list_of(color_schema, MAX_PALETTE_COLORS, 1)


def _check(values: Values, field: str, validator: Validator[Any]) -> Any:
    """Check a field before it takes another name in the command, so that an error has its own."""
    return parse(partial(under, field, validator), values[field])


def _start_effect(values: Values) -> Values:
    if "colors" in values:
        _check(values, "colors", _COLORS)
        values |= {"custom_palette": values.pop("colors"), "palette": "Custom"}
    return values


def _paint(values: Values) -> Values:
    stroke = {key: values.pop(key) for key in _STROKE if key in values}
    strokes: list[Any] = [{"color": [0, 0, 0]}] if values.pop("clear", False) else []
    if values.get("ranges"):
        _check(values, "ranges", strokes_schema)
    ranges = values.pop("ranges", None) or []
    strokes += ranges if isinstance(ranges, list | tuple) else [ranges]
    if stroke or not strokes:
        parse(strokes_schema, stroke)
        strokes.append(stroke)
    return values | {"paint": strokes}


def _show_progress(values: Values) -> Values:
    return values | {"effect": "Progress"}


def _notify(values: Values) -> Values:
    command = {"duration": 5, "effect": NO_EFFECT, "brightness": 255} | _start_effect(values)
    _check(command, "duration", _DURATION)  # a command that lasts 0 s would be there to stay
    return command


# An action's command builder, required fields and optional ones.
_ACTIONS: dict[str, tuple[Callable[[Values], Values], tuple[str, ...], tuple[str, ...]]] = {
    "start_effect": (_start_effect, ("effect",), (*_LOOK, *_MOTION)),
    "paint": (_paint, (), (*_STROKE, "ranges", "clear", "brightness_pct", "transition")),
    "show_progress": (_show_progress, ("progress",), _LOOK),
    "notify": (_notify, (), ("duration", "effect", *_LOOK, *_MOTION)),
}
_FIELD_TYPES = {"clear": cv.boolean}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for name, (build, required, optional) in _ACTIONS.items():
        markers = [*map(probatio.Required, required), *map(probatio.Optional, optional)]
        async_register_platform_entity_service(
            hass,
            DOMAIN,
            name,
            entity_domain=Platform.LIGHT,
            func=partial(_async_act, build, (*required, *optional)),
            schema={marker: _FIELD_TYPES.get(str(marker), cv.match_all) for marker in markers},
        )


async def async_describe_services(hass: HomeAssistant) -> None:
    """Give the action editor services.yaml, with the effects and palettes that the core has."""
    path = Path(__file__).with_name("services.yaml")
    for name, action in (await hass.async_add_executor_job(load_yaml_dict, path)).items():
        fields = action.get("fields", {})
        for key, options in (("effect", sorted(EFFECTS)), ("palette", list(PALETTE_NAMES))):
            if key in fields:
                fields[key]["selector"]["select"]["options"] = options
        async_set_service_schema(hass, DOMAIN, name, action)


async def _async_act(
    build: Callable[[Values], Values],
    fields: tuple[str, ...],
    entity: StripwiseEntity,
    call: ServiceCall,
) -> None:
    values = {key: call.data[key] for key in fields if call.data.get(key) is not None}
    with translated("bad_command"):
        if "brightness_pct" in values:
            values["brightness"] = round(255 * _check(values, "brightness_pct", _PERCENT) / 100)
            del values["brightness_pct"]
        command = build(values)
    await entity.async_send(**command)
