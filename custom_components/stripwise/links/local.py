"""A strip that is driven from Home Assistant's own machine."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CoreState, Event, HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util

from ..const import CONF_PALETTES, CONF_PRESETS, DOMAIN, LOCAL_STRIP
from ..core.commands.command import Command
from ..core.config.limits import check_build
from ..core.config.strip import StripConfig
from ..core.engine import Change, SavedStrip, Strip
from ..core.engine.planning.restoring import with_snapshot_read
from ..core.errors import InputError
from ..core.findings import Finding, Severity, errors
from ..core.presets import Library, Preset, SavedPalette, presets_schema
from ..core.protocol.edit import Edit
from ..core.protocol.info import BridgeInfo, StripInfo
from ..core.protocol.topics import WATCH_S
from ..core.sound.sources import DeviceConfig
from ..core.values import parse
from .base import Address, Link, News, StripwiseConfigEntry
from .entry import entry_config, stored_segments
from .host import async_check_host, async_install_capture
from .relay import SwitchRelay
from .store import StateStore
from .supplies import async_account, supply_switch


class LocalLink(Link):
    """The layout is stored as the entry's subentries, and the rest in a store of its own."""

    def __init__(self, hass: HomeAssistant, entry: StripwiseConfigEntry) -> None:
        super().__init__(hass, entry)
        self._store = StateStore(hass, entry)
        self._findings: list[Finding] = []
        self._host_findings: list[Finding] = []
        self._strip: Strip
        self._relays: list[SwitchRelay] = []
        self._running = self._stopped = False

    async def async_start(self) -> None:
        """Light the strip as it was. An output that fails is retried, and raises a repair."""
        hass, entry = self.hass, self.entry
        config, first = await self._async_read_entry()
        self._host_findings = await async_check_host(hass, config)
        if isinstance(config.sound, DeviceConfig):  # the lights do not wait, as sound is retried
            entry.async_create_background_task(hass, async_install_capture(hass), "sounddevice")
        stored = await self._store.async_load()
        saved = first if stored == SavedStrip() else replace(stored, segments=first.segments)
        relay = SwitchRelay(hass, config.relay.entity_id or "") if config.relay else None
        account = async_account(hass, entry, config)
        self._strip = await hass.async_add_executor_job(
            partial(
                Strip,
                config,
                saved,
                self._on_change,
                relay=relay,
                supply=account,
                left=self._store.left,
                zone=dt_util.get_default_time_zone,
            )
        )
        self._relays = list(filter(None, (relay, supply_switch(account))))
        self._store.start(self._strip.saved, self._refresh)
        self._refresh()
        entry.async_on_unload(partial(self._async_stop, blank=True))
        entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._async_stop))
        for each in self._relays:
            entry.async_on_unload(each.async_on_return(self._strip.restore_supply))
        if self._relays and hass.state is not CoreState.running:  # a switch may not be there yet
            entry.async_on_unload(async_at_started(hass, self._async_run))
        else:
            await self._async_run(hass)

    async def _async_read_entry(self) -> tuple[StripConfig, SavedStrip]:
        """Return the strip's settings, and what it starts with while nothing is stored."""
        try:
            config = entry_config(self.hass, self.entry)
            self._findings = await self.hass.async_add_executor_job(check_build, config)
            if broken := errors(self._findings):
                raise InputError(broken[0].message)
            return config, await self.hass.async_add_executor_job(self._parse_first)
        except InputError as error:
            raise ConfigEntryError(
                translation_domain=DOMAIN,
                translation_key="bad_settings",
                translation_placeholders={"reason": str(error)},
            ) from error

    def _parse_first(self) -> SavedStrip:
        data = self.entry.data
        return SavedStrip(
            segments=stored_segments(self.entry),
            presets=parse(presets_schema, data.get(CONF_PRESETS, {})),
            palettes=tuple(
                parse(SavedPalette.from_json, {"name": name, "colors": colors})
                for name, colors in data.get(CONF_PALETTES, {}).items()
            ),
        )

    async def _async_run(self, _: HomeAssistant) -> None:
        await self.hass.async_add_executor_job(self._strip.start)
        self._running = True
        self._refresh()
        self.async_tell(News.HEALTH)

    async def _async_stop(self, _: Event | None = None, *, blank: bool = False) -> None:
        """Stop. When Home Assistant only restarts, the LEDs keep their picture meanwhile."""
        if not self._stopped:
            self._running, self._stopped = False, True
            await self.hass.async_add_executor_job(partial(self._strip.stop, blank=blank))
            await self._store.async_close(self._strip.left)

    @property
    def reachable(self) -> bool:
        """Whether the engine is there to be told things."""
        return not self._stopped

    def _is_working(self, strip: str) -> bool:
        return self._running and self._strip.problem is None

    def _parse_command(self, payload: Mapping[str, Any]) -> Command:
        return with_snapshot_read(super()._parse_command(payload))

    async def _async_send(
        self, address: Address, command: Command, messages: Sequence[Mapping[str, Any]]
    ) -> None:
        self._strip.command(address.segment, command)
        if any(relay.was_opened_by_another for relay in self._relays):
            self._strip.restore_supply()
        self._show_and_save()

    def _show_and_save(self) -> None:
        if self._strip.library == self.strips[LOCAL_STRIP].library:
            self._refresh_states()
        else:
            self._refresh()
        self._store.async_save_soon()

    async def _async_edit(self, strip: StripInfo, edit: Edit) -> str:
        # The strip is looked up anew, since this edit may have had to wait for another.
        segment_id, segments = await self.async_parse_in_order(
            lambda _: edit.applied_to(self.strips[strip.id]), edit.to_json()
        )
        self._require(strip.id)
        self._strip.set_segments(segments)
        self._refresh()
        self._store.async_save_soon()
        return segment_id

    async def async_save_presets(self, strip: str, presets: Sequence[Preset]) -> None:
        """Save them in a thread, and list them there too, since each one's swatch is drawn."""

        def save() -> Library:
            self._strip.add_to_library(presets, ())
            return self._strip.library

        self._require(strip)
        await self.hass.async_add_executor_job(save)
        self._show_and_save()

    def _request_pictures(self, strip: str) -> None:
        self._strip.watch(WATCH_S)

    def _refresh(self) -> None:
        strip = self._strip
        findings = [*self._findings, *self._store.findings, *strip.findings()]
        # What the host lacks may be put right meanwhile; an output that works shows that it was.
        findings += [
            replace(each, severity=Severity.WARNING) if each.severity is Severity.ERROR else each
            for each in self._host_findings
            if strip.problem or each.severity is not Severity.ERROR
        ]
        self._refresh_states()
        self._set_info(
            BridgeInfo(
                strips=(StripInfo.of(strip.config, strip.segments, strip.library),),
                parts={strip.config.part.name: strip.config.part.to_json()},
                warnings=tuple(replace(finding, strip=LOCAL_STRIP) for finding in findings),
            )
        )

    def _refresh_states(self) -> None:
        states = {Address(LOCAL_STRIP, key): state for key, state in self._strip.states().items()}
        for address in {**states, **self.states}:
            self._set_state(address, states.get(address))
        self._set_under_way(LOCAL_STRIP, self._strip.under_way())

    def _on_change(self, change: Change) -> None:
        self.hass.loop.call_soon_threadsafe(self._async_on_change, change)

    @callback
    def _async_on_change(self, change: Change) -> None:
        if self._stopped:
            return
        if change is Change.HEALTH:
            self._refresh()
        elif change is Change.STATE:
            self._show_and_save()
        elif change is Change.TELEMETRY:
            self._set_telemetry(LOCAL_STRIP, self._strip.telemetry)
            self._store.async_save_energy()
        elif picture := self._strip.picture:
            self._set_picture(LOCAL_STRIP, picture)
