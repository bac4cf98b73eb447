"""The steps that add or reconfigure a local strip: the strip, its set-up, its outputs, a review."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import probatio
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigFlowResult,
)
from homeassistant.requirements import async_clear_install_history

from ..const import CONF_STRIP, LOCAL_STRIP
from ..core.config.limits import check_build
from ..core.config.runs import MAX_OUTPUTS, RUN_FIELDS
from ..core.config.strip import StripConfig
from ..core.errors import InputError
from ..core.findings import errors
from ..core.segments.layout import check_stored
from ..core.segments.segment import Segment
from ..core.sound.config import check_source
from ..core.streams.config import check_stream_segment
from ..core.values import parse, text, under
from ..links.entry import local_config, local_entries, other_configs, stored_segments
from ..links.host import async_check_host, async_is_a_pi
from . import forms
from .draft import PART_STEPS, RUN_KEYS, Draft, split_run
from .problems import Problem, async_labels
from .review import output_names, review
from .sound import SoundFlow, with_sound
from .supply import Settings, async_store, show_supply, with_supply
from .wled import WledFlow

_STRIP_STEPS = ("user", "setup")
_OF_THE_KIND = ("needs_clock", "channels_unfit")  # no setting of that output would help
_TWO_REELS = " For two reels, give the first one's length now, and add an output at the end."


class LocalStripFlow(SoundFlow, WledFlow):
    """The flow that adds or reconfigures a local strip.

    Everything typed is kept, so that a refusal at any step can go back to the form at fault.
    """

    def __init__(self) -> None:
        self._draft = Draft()
        self._run = 0
        """Which of several outputs the forms are about."""
        self._review: dict[str, str] = {}
        self._output_names: dict[str, str] = {}

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the strip."""
        if user_input is None:
            return await self._async_show_strip()
        self._draft.take(forms.STRIP_FORM, user_input)
        if user_input["part"] == forms.FROM_WLED:
            cast(dict[str, Any], self.context)["name"] = user_input["name"].strip()
            return await self.async_step_wled()
        if user_input["part"] in PART_STEPS:
            return await self._async_show_part()
        return await self._async_check_strip()

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Start from an entry's settings."""
        entry = self._get_reconfigure_entry()
        if CONF_STRIP not in entry.data:
            return self.async_abort(reason="bridge_has_file")
        self._draft = Draft.of(entry.title, entry.data[CONF_STRIP])
        show_supply(self.hass, entry, self._draft)
        return await self._async_show_strip()

    async def async_step_part(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Take the figures of the user's own part."""
        self._draft.part = forms.flattened(user_input, ["more"])
        return await self._async_check_strip()

    async_step_clocked_part = async_step_part

    async def async_step_setup(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Take the kind of output, and the rarer settings."""
        self._draft.take(forms.SETUP_FORM, user_input)
        if problem := self._first_problem():
            return await self._async_refuse(problem)
        if self._draft.runs:
            return await self._async_review()
        return await self._async_show_output()

    async def async_step_output(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Take an output's settings, and check the whole build and the machine."""
        draft, typed = self._draft, forms.flattened(user_input, ())
        if draft.runs:
            run = draft.runs[self._run]
            shown = forms.OUTPUT_FORMS[run["type"]].schema
            draft.runs[self._run] = {k: v for k, v in run.items() if k not in shown} | typed
        else:
            draft.output[draft.strip["output"]] = typed
        async_clear_install_history(self.hass)  # there may be a compiler by now
        return await self._async_review()

    async def async_step_add_output(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Start on one more output, of the same kind and size as the last."""
        self._draft.join()
        runs = self._draft.runs
        size = {key: value for key, value in runs[-1].items() if key in ("length_m", "pixels")}
        self._run = len(runs)
        runs.append({"type": runs[-1]["type"], **size})
        return await self._async_show_run()

    async def async_step_change_output(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask which output to change."""
        if user_input is None:
            return self._show_outputs("change_output")
        self._run = int(user_input["which"])
        return await self._async_show_run()

    async def async_step_remove_output(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask which output to remove."""
        if user_input is None:
            return self._show_outputs("remove_output")
        self._draft.remove(int(user_input["which"]))
        return await self._async_review()

    async def async_step_run(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Take the kind of one of several outputs, and what hangs on it."""
        own = forms.flattened(user_input, ["more"])
        kind, device = own.pop("output"), split_run(self._draft.runs[self._run])[1]
        if not own.get("reverse"):
            own.pop("reverse", None)
        self._draft.runs[self._run] = (device if device["type"] == kind else {"type": kind}) | own
        problem = self._first_problem()
        if problem and problem.path[:2] == ("outputs", str(self._run)):
            return await self._async_show_run(problem.within(2))
        return await self._async_show_output()

    async def async_step_review(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show the build and its warnings before anything is saved."""
        count = len(self._draft.runs)
        offered = {
            "add_output": count < MAX_OUTPUTS,
            "change_output": count > 0,
            "remove_output": count > 1,
        }
        return self.async_show_menu(
            step_id="review",
            menu_options=["save", "user", *(step for step in offered if offered[step]), "sound"],
            description_placeholders=self._review,
        )

    async def async_step_save(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Save, unless another flow has taken the output meanwhile."""
        if refusal := await self._async_check_all():
            return refusal
        title, (settings, others) = self._draft.strip["name"].strip(), self._settings()
        others = with_sound(self.hass, self._entry_id, settings, others)
        changed = {
            entry.entry_id: others[entry.entry_id]
            for entry in local_entries(self.hass)
            if others.get(entry.entry_id) not in (None, entry.data[CONF_STRIP])
        }
        if self.source != SOURCE_RECONFIGURE:
            await async_store(self.hass, changed)
            return self.async_create_entry(title=title, data={CONF_STRIP: settings})
        entry = self._get_reconfigure_entry()
        result = self.async_update_and_abort(entry, title=title)
        await async_store(self.hass, changed | {entry.entry_id: settings})
        return result

    @property
    def _entry_id(self) -> str | None:
        return self.context.get("entry_id")

    def _settings(self, *, simulated: bool = False) -> tuple[Settings, dict[str, Settings]]:
        return with_supply(self.hass, self._entry_id, self._draft, simulated=simulated)

    def _config(self, settings: Settings) -> StripConfig:
        name = parse(lambda value: under("name", text(), value), self._draft.strip.get("name", ""))
        return local_config(self.hass, name, settings)

    def _segments(self) -> tuple[Segment, ...]:
        if self.source == SOURCE_RECONFIGURE:
            with suppress(InputError):  # the entry's own error names a damaged segment
                return stored_segments(self._get_reconfigure_entry())
        return ()

    def _first_problem(self) -> Problem | None:
        """Check all that does not depend on an output's device."""
        try:
            broken = errors(check_build(self._config(self._settings(simulated=True)[0])))
        except InputError as error:
            return Problem.of_error(error)
        if broken and broken[0].code == "too_long" and not self._draft.runs:
            broken[0] = replace(broken[0], fix=broken[0].fix + _TWO_REELS)
        return Problem.of_findings(broken) if broken else None

    async def _async_check_strip(self) -> ConfigFlowResult:
        """Refuse a broken limit at once, unless a later form can put it right."""
        problem = self._first_problem()
        if problem and problem.path[0] in forms.STRIP_FORM.schema:
            return await self._async_refuse(problem)
        return await self._async_show_setup()

    async def _async_review(self) -> ConfigFlowResult:
        return await self._async_check_all() or await self.async_step_review()

    async def _async_check_all(self) -> ConfigFlowResult | None:
        """Return the form at fault, or else prepare the review."""
        hass = self.hass
        try:
            settings, sharers = self._settings()
            config = self._config(settings)
            _check_recordings(config)
        except InputError as error:
            return await self._async_refuse(Problem.of_error(error))
        others = other_configs(
            hass, self._entry_id, with_sound(hass, self._entry_id, settings, sharers)
        )
        findings = await hass.async_add_executor_job(check_build, config, others)
        if not errors(findings):
            findings += await async_check_host(hass, config)
        if broken := errors(findings):
            problem = Problem.of_findings(broken)
            if broken[0].code in _OF_THE_KIND:
                problem = replace(problem, path=(*problem.path, "type"))
            return await self._async_refuse(problem)
        findings += await hass.async_add_executor_job(check_source, config.sound)
        if self.source == SOURCE_RECONFIGURE:
            segments = self._segments()
            findings += check_stored(segments, config.usable_pixels)
            findings += check_stream_segment(config.stream, segments, config.usable_pixels)
        labels = await async_labels(hass, "config", *(f"step.{step}" for step in _STRIP_STEPS))
        titles = [entry.title for entry in local_entries(hass) if entry.entry_id in sharers]
        self._review = await hass.async_add_executor_job(review, config, titles, findings, labels)
        self._output_names = {str(index): name for index, name in enumerate(output_names(config))}
        return None

    async def _async_refuse(self, problem: Problem) -> ConfigFlowResult:
        match problem.path:
            case ("outputs", index, *keys) if index.isdecimal():
                self._run = int(index)
                if keys and keys[0] in (*RUN_FIELDS.fields, "type"):
                    return await self._async_show_run(problem.within(2))
                return await self._async_show_output(problem.within(2))
            case ("output" | "outputs", *_) if self._draft.runs:
                self._run = min(self._run, len(self._draft.runs) - 1)
                return await self._async_show_run(problem.within())
            case ("output", "type"):
                return await self._async_show_setup(problem)
            case ("output", *_):
                return await self._async_show_output(problem.within())
            case ("part", _, *_):
                return await self._async_show_part(problem.within())
            case ("sound", *_):
                return await self._async_refuse_sound(problem.within())
            case ("supply", "relay", *_):
                return await self._async_show_setup(problem)
            case (head, *_) if head in (*forms.STRIP_FORM.schema, "supply"):
                return await self._async_show_strip(problem)
        return await self._async_show_setup(problem)

    def _tailored(self, form: probatio.Schema, **fields: Any) -> probatio.Schema:
        """Hide the fields that mean nothing for this strip, unless they hold a value."""
        draft = self._draft
        hidden = {"output", *RUN_KEYS} if draft.runs else set()
        if not local_entries(self.hass, but=self._entry_id):
            hidden.add("shared_with")
        if draft.strip.get("shared_with", forms.NONE) == forms.NONE:
            hidden.add("ceiling_ma")
        if not draft.has_two_whites:
            hidden.add("cool_k")
        if not self._stream_segments():
            hidden.add("segment")
        return forms.tailored(form, hidden - draft.strip.keys(), **fields)

    async def _async_show_strip(self, problem: Problem | None = None) -> ConfigFlowResult:
        others = {e.entry_id: e.title for e in local_entries(self.hass, but=self._entry_id)}
        if self._draft.strip.get("shared_with") not in (None, *others):
            self._draft.strip["shared_with"] = forms.NONE
        form = self._tailored(
            forms.STRIP_FORM,
            part=forms.part_field(offer_wled=self.source != SOURCE_RECONFIGURE),
            shared_with=forms.mixed_field("shared_with", {forms.NONE: "None", **others}),
        )
        return await self._async_show("user", form, self._draft.strip_values(), problem)

    async def _async_show_setup(self, problem: Problem | None = None) -> ConfigFlowResult:
        kinds = forms.output_kinds(on_a_pi=await async_is_a_pi(self.hass))
        form = self._tailored(
            forms.SETUP_FORM,
            output=forms.choice_field("output", kinds),
            power_on=forms.power_on_field(self._presets()),
            segment=forms.named_field(self._stream_segments(), dropdown=True),
        )
        values = {"output": kinds[0]} | self._draft.strip_values()
        return await self._async_show("setup", form, values, problem)

    def _stream_segments(self) -> dict[str, str]:
        """Name the segments that a stream could fill, by id. The chosen one may be gone."""
        chosen = self._draft.strip.get("stream", {}).get("segment")
        names = {each.id: each.name for each in self._segments()}
        return ({chosen: chosen} if chosen else {}) | names

    def _presets(self) -> list[str]:
        """Name the presets that the strip could start with."""
        chosen = self._draft.strip.get("power_on", "").partition(forms.PRESET_PREFIX)[2]
        names = [chosen] if chosen else []
        entry = self.hass.config_entries.async_get_entry(self._entry_id or "")
        if entry and entry.state is ConfigEntryState.LOADED:
            names += [each.name for each in entry.runtime_data.strips[LOCAL_STRIP].library.presets]
        return sorted(set(names))

    async def _async_show_part(self, problem: Problem | None = None) -> ConfigFlowResult:
        step_id, form = PART_STEPS[self._draft.strip["part"]]
        values = forms.in_sections(self._draft.part, form, ["more"])
        return await self._async_show(step_id, form, values, problem)

    async def _async_show_run(self, problem: Problem | None = None) -> ConfigFlowResult:
        kinds = forms.output_kinds(on_a_pi=await async_is_a_pi(self.hass))
        form = forms.tailored(forms.RUN_FORM, output=forms.choice_field("output", kinds))
        run = self._draft.runs[self._run]
        values = forms.in_sections(run | {"output": run["type"]}, form, ["more"])
        return await self._async_show("run", form, values, problem)

    async def _async_show_output(self, problem: Problem | None = None) -> ConfigFlowResult:
        draft = self._draft
        if draft.runs:
            values = split_run(draft.runs[self._run])[1]
            kind = values.pop("type")
            # The usual pin is no help where another output has it.
            if [run["type"] for run in draft.runs].count(kind) == 1:
                values = values or forms.OUTPUT_SUGGESTIONS.get(kind, {})
        else:
            kind = draft.strip["output"]
            values = draft.output.get(kind, {})
        return await self._async_show(kind, forms.OUTPUT_FORMS[kind], values, problem)

    def _show_outputs(self, step_id: str) -> ConfigFlowResult:
        form = forms.form({"which": forms.named_field(self._output_names)}, ["which"])
        return self.async_show_form(step_id=step_id, data_schema=form, last_step=False)

    async def _async_show(
        self, step_id: str, form: probatio.Schema, values: dict[str, Any], problem: Problem | None
    ) -> ConfigFlowResult:
        steps = _STRIP_STEPS if step_id in _STRIP_STEPS else [step_id]
        message = problem and await problem.async_message(
            self.hass, "config", *(f"step.{step}" for step in steps)
        )
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(form, values),
            errors={"base": "refused"} if message else None,
            description_placeholders={"reason": message or "", "number": str(self._run + 1)},
            last_step=False,
        )


# Each kind of output has a step of its own name, for the sake of its texts.
for _kind in forms.OUTPUT_FORMS:
    setattr(LocalStripFlow, f"async_step_{_kind}", LocalStripFlow.async_step_output)


def _check_recordings(config: StripConfig) -> None:
    """Keep a recording from being appended to one of Home Assistant's own files."""
    for index, run in enumerate(config.runs):
        record = getattr(run.output, "record", None)
        if record and (Path(record).suffix != ".frames" or ".storage" in Path(record).parts):
            key = config.key_of(index, "output.record") or ""
            raise InputError("Give a file name that ends in .frames.", key.split("."))
