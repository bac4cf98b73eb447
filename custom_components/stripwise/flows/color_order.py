"""Finding an output's colour order by lighting each wire channel and asking what shows."""

from __future__ import annotations

from typing import Any

from homeassistant.config_entries import ConfigFlowResult

from ..core.errors import InputError
from ..core.hardware import order_from_answers
from .by_eye import SHOW_S, EyeTestFlow
from .forms import choice_field, form

_BRIGHTNESS = 80


class ColorOrderFlow(EyeTestFlow):
    """Saves the order of a local strip, and gives that of a bridge's strip for its file."""

    _answers = ""

    async def async_step_look(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Light the next wire channel, and ask for its colour."""
        channels, errors = self._strip.channels, None
        if user_input is not None:
            self._answers += user_input["seen"].upper()
        if len(self._answers) == channels:
            try:
                return self._finish(order_from_answers(self._answers))
            except InputError:
                self._answers, errors = "", {"base": "inconsistent"}
        # The colour that the present order sends in this place lights this wire channel.
        if not await self._async_light_all(self._run.color_order[len(self._answers)].lower()):
            return self.async_abort(reason="unreachable")
        number = len(self._answers) + 1
        return self.async_show_form(
            step_id="look",
            data_schema=form({"seen": choice_field("seen", "rgbw"[:channels])}, ["seen"]),
            errors=errors,
            description_placeholders=self._placeholders(number=number, count=channels),
            last_step=number == channels,
        )

    async_step_color_order = async_step_look

    async def _async_light_all(self, letter: str) -> bool:
        if "mark" in self._strip.features:
            spots = range(self._run.pixels - self._run.skip)
            return await self._async_light(spots, {letter: _BRIGHTNESS})
        # A bridge of release 0.1 has one output, and shows a notification on its lights.
        at_once = {"effect": "off", "transition": 0}
        self._undo = at_once | {"state": "OFF", "duration": 0.001}
        look = {"color": {letter: 255}, "brightness": _BRIGHTNESS, "duration": SHOW_S}
        return await self._async_command(at_once | look)

    def _finish(self, order: str) -> ConfigFlowResult:
        reason = "order_for_file"
        if order == self._run.color_order:
            reason = "order_right"
        elif self._is_local:
            reason = "order_saved"
            self._save(self._settings_with(color_order=order))
        return self.async_abort(
            reason=reason, description_placeholders=self._placeholders(order=order)
        )
