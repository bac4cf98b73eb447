"""Each light's second colour and custom palette, so that scenes hold them, and a matrix's text."""

from __future__ import annotations

from typing import Any

from homeassistant.components.text import TextEntity, TextEntityDescription
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .core.bounds import MAX_TEXT_LENGTH
from .core.light.colors import to_hex
from .entity import SettingEntity, async_add_for_lights
from .links.base import Address, StripwiseConfigEntry

PARALLEL_UPDATES = 0

COLOR2, CUSTOM_PALETTE = (
    TextEntityDescription(key=key, translation_key=key) for key in ("color2", "custom_palette")
)
TEXT = TextEntityDescription(key="text", translation_key="text", native_max=MAX_TEXT_LENGTH)


async def async_setup_entry(
    hass: HomeAssistant, entry: StripwiseConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the text fields."""
    link = entry.runtime_data

    def build(address: Address) -> list[SettingText]:
        texts: list[SettingText] = [
            ColorText(link, address, COLOR2),
            PaletteText(link, address, CUSTOM_PALETTE),
        ]
        segment = link.strips[address.strip].segment(address.segment)
        return [*texts, SettingText(link, address, TEXT)] if segment and segment.columns else texts

    async_add_for_lights(link, add_entities, build)


class SettingText(SettingEntity, TextEntity):
    """A setting that is typed."""

    @property
    def native_value(self) -> str:
        """The setting."""
        return str(self.shown)

    async def async_set_value(self, value: str) -> None:
        """Change the setting."""
        await self.async_set(value)


class ColorText(SettingText):
    """One colour."""

    @property
    def native_value(self) -> str:
        """The colour, as a hex code."""
        return to_hex(self.shown)


class PaletteText(SettingText):
    """Colours with spaces between."""

    _held = ("palette_stops",)

    @property
    def shown(self) -> object:
        """The colours, and where they lie."""
        return self.light_state.custom_palette, self.light_state.palette_stops

    @property
    def native_value(self) -> str:
        """The colours, as hex codes."""
        return " ".join(map(to_hex, self.light_state.custom_palette))

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        """The stops, unless they are even."""
        stops = self.light_state.palette_stops
        return {"palette_stops": list(stops)} if stops else {}

    def held_by(self, state: State) -> dict[str, Any]:
        """Return the stops. A state without any has even ones."""
        return {"palette_stops": []} | super().held_by(state)
