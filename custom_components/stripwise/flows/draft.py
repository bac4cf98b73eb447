"""What has been typed into a local strip's forms, and the settings that it stands for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import probatio

from ..core.config.runs import RUN_FIELDS
from ..core.parts import PARTS
from . import forms

PART_STEPS = {
    forms.OWN_PART: ("part", forms.PART_FORM),
    forms.OWN_CLOCKED_PART: ("clocked_part", forms.CLOCKED_PART_FORM),
}
RUN_KEYS = ("length_m", "pixels", "power_feeds", "skip", "color_order", "data_lead_m")
"""The strip's fields that belong to each output once it has several."""

_FLAT_SECTIONS = ("wiring", "light")
_STRIP_KEYS = {*map(str, forms.STRIP_FORM.schema), *forms.keys_of(forms.SETUP_FORM), "outputs"}
_PART_KEYS = {"clocked", *forms.keys_of(forms.PART_FORM), *forms.keys_of(forms.CLOCKED_PART_FORM)}


@dataclass
class Draft:
    """What has been typed into a local strip's forms so far.

    `strip` holds the values of the first two forms, with `wiring` and `light` flattened.

    With one output, `strip` has its size and kind, and `output` the form of each kind that was
    tried. With several, `runs` holds the setting `outputs`. All other settings are `kept` as they
    will be stored.
    """

    strip: dict[str, Any] = field(default_factory=lambda: dict(forms.STRIP_SUGGESTIONS))
    part: dict[str, Any] = field(default_factory=lambda: dict(forms.PART_SUGGESTIONS))
    output: dict[str, dict[str, Any]] = field(default_factory=forms.OUTPUT_SUGGESTIONS.copy)
    runs: list[dict[str, Any]] = field(default_factory=list)
    kept: dict[str, Any] = field(default_factory=dict)
    kept_figures: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, title: str, settings: Mapping[str, Any]) -> Self:
        """Start from stored settings."""
        strip = {key: value for key, value in settings.items() if key in _STRIP_KEYS}
        draft = cls(strip | {"name": title})
        draft.kept = {key: value for key, value in settings.items() if key not in strip}
        strip = draft.strip
        draft.runs = [dict(run) for run in strip.pop("outputs", ())]
        if not draft.runs:
            draft._set_only_output(strip["output"])
        if isinstance(figures := strip["part"], Mapping):
            strip["part"] = forms.OWN_CLOCKED_PART if figures.get("clocked") else forms.OWN_PART
            draft.kept_figures = {k: v for k, v in figures.items() if k not in _PART_KEYS}
            draft.part = {
                key: " to ".join(map(str, value)) if isinstance(value, list) else value
                for key, value in figures.items()
            }
        _put_as_typed(strip)
        return draft

    @property
    def has_two_whites(self) -> bool:
        """Whether the part that has been chosen has a cool white beside a warm one."""
        part = PARTS.get(self.strip["part"])
        return "C" in (part.color_order if part else self.part.get("color_order", "").upper())

    def take(self, form: probatio.Schema, values: Mapping[str, Any]) -> None:
        """Replace the values of one of the two forms that make up the strip."""
        keys = set(map(str, form.schema))
        for name in keys.intersection(_FLAT_SECTIONS):
            keys |= forms.keys_of(form.schema[name].schema)
        if values.get("part", self.strip["part"]) != self.strip["part"]:
            keys |= {"channel_ma", "idle_ma"}  # they were measured on other LEDs
        others = {key: value for key, value in self.strip.items() if key not in keys}
        self.strip = others | forms.flattened(values, _FLAT_SECTIONS)

    def strip_values(self) -> dict[str, Any]:
        """Return what those two forms open with."""
        return forms.in_sections({"dither": True} | self.strip, forms.SETUP_FORM, _FLAT_SECTIONS)

    def settings(self, *, simulated: bool = False) -> dict[str, Any]:
        """Return the settings of a strip with a supply of its own.

        `simulated` stands in for the outputs, whose forms may be still to come.
        """
        settings = self.kept | self.strip
        for key in ("name", "shared_with", "ceiling_ma", "supply", "output"):
            settings.pop(key, None)
        if not self.runs:
            settings["output"] = {"type": "simulated"} if simulated else self._only_output()
        elif simulated:
            settings["outputs"] = [split_run(run)[0] | {"type": "simulated"} for run in self.runs]
        else:
            settings["outputs"] = [dict(run) for run in self.runs]
        if settings["part"] in PART_STEPS:
            settings["part"] = self._figures()
        if "white_balance" in settings:
            settings["white_balance"] = settings["white_balance"].replace(", ", " ").split()
        if settings.get("power_on", "").startswith(forms.PRESET_PREFIX):
            settings["power_on"] = {"preset": settings["power_on"][len(forms.PRESET_PREFIX) :]}
        if settings.get("stream", {}).get("protocol") == forms.MULTICAST:
            settings["stream"] = settings["stream"] | {"protocol": "e131", "multicast": True}
        unused = {
            "dither": settings.get("dither", True),
            "relay": "entity_id" not in settings.get("relay", {}),
            "stream": settings.get("stream", {}).get("protocol", forms.NONE) == forms.NONE,
        }
        return {key: value for key, value in settings.items() if not unused.get(key)}

    def join(self) -> None:
        """Make a strip's only output the first of several."""
        if not self.runs:
            own = {key: self.strip.pop(key) for key in RUN_KEYS if key in self.strip}
            self.runs = [self._only_output() | own]
            del self.strip["output"]

    def remove(self, index: int) -> None:
        """Remove an output. The last one left gets the plain forms again, if they can say it."""
        del self.runs[index]
        own, output = split_run(self.runs[0])
        if len(self.runs) == 1 and own.keys() <= {*RUN_KEYS, "pixels_per_m"}:
            self.strip |= own
            self.runs = []
            self._set_only_output(output)

    def _only_output(self) -> dict[str, Any]:
        kind = self.strip["output"]
        return {"type": kind, **self.output.get(kind, {})}

    def _set_only_output(self, output: Mapping[str, Any]) -> None:
        self.strip["output"] = kind = output["type"]
        self.output[kind] = {key: value for key, value in output.items() if key != "type"}

    def _figures(self) -> dict[str, Any]:
        """Return the own part, without what was typed for a part of the other kind."""
        keys = forms.keys_of(PART_STEPS[self.strip["part"]][1])
        figures = {k: v for k, v in forms.flattened(self.part, ()).items() if k in keys}
        clocked = {"clocked": True} if self.strip["part"] == forms.OWN_CLOCKED_PART else {}
        return self.kept_figures | figures | clocked


def _put_as_typed(strip: dict[str, Any]) -> None:
    """Rewrite the settings that their form takes in another shape."""
    if strip.get("white_balance"):
        strip["white_balance"] = " ".join(map(str, strip["white_balance"]))
    if isinstance(strip.get("power_on"), Mapping):
        strip["power_on"] = forms.PRESET_PREFIX + strip["power_on"]["preset"]
    if strip.get("stream", {}).get("multicast"):
        strip["stream"] = {**strip["stream"], "protocol": forms.MULTICAST}


def split_run(run: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Part an entry of `outputs` into the keys about its pixels, and those of its device."""
    own = {key: value for key, value in run.items() if key in RUN_FIELDS.fields}
    return own, {key: value for key, value in run.items() if key not in own}
