"""The steps that add or reconfigure a local strip: the strip, its set-up, its output, a review."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import probatio
from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigFlow, ConfigFlowResult
from homeassistant.requirements import async_clear_install_history

from ..const import CONF_STRIP
from ..core.build.layout import check_stored
from ..core.build.limits import check_build
from ..core.build.strip import StripConfig
from ..core.errors import InputError
from ..core.findings import Finding, Severity, errors
from ..core.values import parse, text, under
from ..errors import plain
from ..links.entry import local_config, other_configs, stored_segments
from ..links.host import async_check_host
from . import forms
from .problems import Problem, async_labels, labelled

_STRIP_STEPS = ("step.user", "step.setup")


def bullets(lines: Iterable[str]) -> str:
    """Return lines of plain text as a Markdown list."""
    return "\n".join(f"- {plain(line)}" for line in lines)


class LocalStripFlow(ConfigFlow):
    """Everything typed is kept, so that a refusal at any step can go back to the form at fault."""

    def __init__(self) -> None:
        self._strip: dict[str, Any] = dict(forms.STRIP_SUGGESTIONS)
        self._part: dict[str, Any] = dict(forms.PART_SUGGESTIONS)
        self._outputs = dict(forms.OUTPUT_SUGGESTIONS)
        self._review: dict[str, str] = {}

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the strip."""
        if user_input is None:
            return await self._async_show("strip")
        self._take(forms.STRIP_FORM, user_input)
        if user_input["part"] == forms.OWN_PART:
            return await self._async_show("part")
        return await self._async_check_strip()

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Start from an entry's settings."""
        entry = self._get_reconfigure_entry()
        if CONF_STRIP not in entry.data:
            return self.async_abort(reason="bridge_has_file")
        settings = entry.data[CONF_STRIP]
        self._strip = forms.to_strip_form(entry.title, settings)
        if isinstance(settings["part"], Mapping):
            self._part = forms.to_part_form(settings["part"])
        output = dict(settings["output"])
        self._outputs[output.pop("type")] = output
        return await self._async_show("strip")

    async def async_step_part(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Take the figures of the user's own part."""
        self._part = user_input
        return await self._async_check_strip()

    async def async_step_setup(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Take the kind of output, and the rarer settings."""
        self._take(forms.SETUP_FORM, user_input)
        if problem := self._first_problem():
            return await self._async_refuse(problem)
        return await self._async_show("output")

    async def async_step_output(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Take the output's settings, and check the whole build and the machine."""
        self._outputs[self._strip["output"]] = user_input
        async_clear_install_history(self.hass)  # there may be a compiler by now
        return await self._async_check_all() or await self.async_step_review()

    # Each output has a step of its own name, for the sake of its texts.
    async_step_spi = async_step_rpi_ws281x = async_step_ddp = async_step_output
    async_step_simulated = async_step_output

    async def async_step_review(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show the build and its warnings before anything is saved."""
        return self.async_show_menu(
            step_id="review", menu_options=["save", "user"], description_placeholders=self._review
        )

    async def async_step_save(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Save, unless another flow has taken the output meanwhile."""
        if refusal := await self._async_check_all():
            return refusal
        title, settings = self._strip["name"].strip(), self._settings()
        if self.source != SOURCE_RECONFIGURE:
            return self.async_create_entry(title=title, data={CONF_STRIP: settings})
        entry = self._get_reconfigure_entry()
        result = self.async_update_and_abort(
            entry, title=title, data_updates={CONF_STRIP: settings}
        )
        self.hass.config_entries.async_schedule_reload(entry.entry_id)
        return result

    def _settings(self, output: dict[str, Any] | None = None) -> dict[str, Any]:
        kind = self._strip["output"]
        output = output or {"type": kind, **self._outputs.get(kind, {})}
        return forms.to_settings(self._strip, self._part, output)

    def _config(self, output: dict[str, Any] | None = None) -> StripConfig:
        name = parse(lambda value: under("name", text(), value), self._strip["name"])
        return local_config(self.hass, name, self._settings(output))

    def _take(self, form: probatio.Schema, values: dict[str, Any]) -> None:
        """Replace the values of one of the two forms that make up the strip."""
        others = {key: value for key, value in self._strip.items() if key not in form.schema}
        self._strip = others | values

    def _first_problem(self) -> Problem | None:
        """Check all that does not depend on the output."""
        try:
            broken = errors(check_build(self._config({"type": "simulated"})))
        except InputError as error:
            return Problem.of_error(error)
        return Problem.of_findings(broken) if broken else None

    async def _async_check_strip(self) -> ConfigFlowResult:
        """Refuse a broken limit at once, unless the next form can put it right."""
        problem = self._first_problem()
        if problem and problem.path[0] in forms.STRIP_FORM.schema:
            return await self._async_refuse(problem)
        return await self._async_show("setup")

    async def _async_check_all(self) -> ConfigFlowResult | None:
        """Return the form at fault, or else prepare the review."""
        try:
            config = self._config()
            self._check_recording(config)
        except InputError as error:
            return await self._async_refuse(Problem.of_error(error))
        others = other_configs(self.hass, self.context.get("entry_id"))
        findings = await self.hass.async_add_executor_job(check_build, config, others)
        if not errors(findings):
            findings += await async_check_host(self.hass, config)
        if broken := errors(findings):
            return await self._async_refuse(Problem.of_findings(broken))
        if self.source == SOURCE_RECONFIGURE:
            with suppress(InputError):  # the entry's own error names a damaged segment
                segments = stored_segments(self._get_reconfigure_entry())
                findings += check_stored(segments, config.usable_pixels)
        labels = await async_labels(self.hass, "config", *_STRIP_STEPS)
        self._review = await self.hass.async_add_executor_job(_review, config, findings, labels)
        return None

    def _check_recording(self, config: StripConfig) -> None:
        """Keep a recording from being appended to one of Home Assistant's own files."""
        record = getattr(config.output, "record", None)
        if record and (Path(record).suffix != ".frames" or ".storage" in Path(record).parts):
            raise InputError("Give a file name that ends in .frames.", ["output", "record"])

    async def _async_refuse(self, problem: Problem) -> ConfigFlowResult:
        head = problem.path[0] if problem.path else ""
        if head == "output" or (head == "part" and len(problem.path) > 1):
            return await self._async_show(head, problem.within())
        return await self._async_show(
            "strip" if head in forms.STRIP_FORM.schema else "setup", problem
        )

    async def _async_show(self, name: str, problem: Problem | None = None) -> ConfigFlowResult:
        kind = self._strip["output"]
        step_id, schema, values = {
            "strip": ("user", forms.STRIP_FORM, self._strip),
            "setup": ("setup", forms.SETUP_FORM, self._strip),
            "part": ("part", forms.PART_FORM, self._part),
            "output": (kind, forms.OUTPUT_FORMS[kind], self._outputs.get(kind)),
        }[name]
        steps = _STRIP_STEPS if values is self._strip else [f"step.{step_id}"]
        message = problem and await problem.async_message(self.hass, "config", *steps)
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(schema, values),
            errors={"base": "refused"} if message else None,
            description_placeholders={"reason": message or ""},
            last_step=False,
        )


def _review(config: StripConfig, findings: list[Finding], labels: dict[str, str]) -> dict[str, str]:
    timing = config.output.timing(config.wire)
    warnings, notes = (
        [labelled(each.message, labels) for each in findings if each.severity is severity]
        for severity in (Severity.WARNING, Severity.NOTE)
    )
    return {
        "name": plain(config.name),
        "part": plain(config.part.name),
        "pixels": str(config.pixels),
        "supply_ma": f"{config.supply_ma:g}",
        "fps": f"{config.top_fps:.0f}",
        "warnings": "\n\n".join(
            f'<ha-alert alert-type="warning">{plain(each)}</ha-alert>' for each in warnings
        ),
        "notes": bullets([*notes, *([timing.summary] if timing else [])]),
    }
