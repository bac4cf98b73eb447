"""Finding the light that a card names, even by an entity id that it no longer has.

Home Assistant does not rewrite dashboards when an entity is renamed. A light's former ids are
therefore kept in its registry entry, which also disposes of them when the light is deleted.
"""

from __future__ import annotations

from typing import NamedTuple

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..light import LIGHT
from ..links.base import Address, Link

_OPTIONS_VERSION = 1
_FORMER_IDS = "former_entity_ids"
_MAX_FORMER_IDS = 10


class Found(NamedTuple):
    """`link` is missing while the entry is not loaded, and `address` while the link lacks it."""

    entity_id: str
    link: Link | None = None
    address: Address | None = None


@callback
def async_find_light(hass: HomeAssistant, entity_id: str) -> Found | None:
    """Return the Stripwise light that has, or else once had, an entity id."""
    light = _registered(hass, entity_id)
    if light is None:
        return None
    entry = hass.config_entries.async_get_entry(light.config_entry_id or "")
    if entry is None or entry.state is not ConfigEntryState.LOADED:
        return Found(light.entity_id)
    link: Link = entry.runtime_data
    addresses = {link.unique_id(address, LIGHT.key): address for address, _ in link.lights()}
    return Found(light.entity_id, link, addresses.get(light.unique_id))


@callback
def async_remember_renames(hass: HomeAssistant) -> None:
    """Note each id that a Stripwise light gives up."""
    registry = er.async_get(hass)

    @callback
    def note(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        data = event.data
        if data["action"] != "update" or not (former := data.get("old_entity_id")):
            return
        if (light := registry.async_get(data["entity_id"])) and _is_ours(light):
            ids = [*_former_ids(light), former][-_MAX_FORMER_IDS:]
            options = {"version": _OPTIONS_VERSION, _FORMER_IDS: ids}
            registry.async_update_entity_options(light.entity_id, DOMAIN, options)

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, note)


def _registered(hass: HomeAssistant, entity_id: str) -> er.RegistryEntry | None:
    registry = er.async_get(hass)
    if (light := registry.async_get(entity_id)) and _is_ours(light):
        return light
    renamed = (
        light
        for entry in hass.config_entries.async_entries(DOMAIN)
        for light in er.async_entries_for_config_entry(registry, entry.entry_id)
        if entity_id in _former_ids(light)
    )
    return max(renamed, key=lambda light: light.modified_at, default=None)


def _is_ours(entity: er.RegistryEntry) -> bool:
    return entity.platform == DOMAIN and entity.domain == Platform.LIGHT


def _former_ids(light: er.RegistryEntry) -> list[str]:
    options = light.options.get(DOMAIN)
    return list(options.get(_FORMER_IDS, ())) if options else []
