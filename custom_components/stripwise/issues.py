"""An entry's repairs in Home Assistant. Each warning or loss is one, for as long as it holds."""

from __future__ import annotations

import re
from collections.abc import Container

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN
from .copies.keeper import CopyKeeper
from .core.findings import Finding, Severity
from .core.protocol.info import PROTOCOL_VERSION
from .errors import plain
from .links.base import Link

STATE_LOST = "state_lost"
"""The one repair that has a dialog, which is in `repairs.py`."""

_MAX_WARNINGS = 50

# A warning with one of these codes has a title of its own; a later bridge may send others.
_TITLED = {
    "button_failed",
    "button_segment_missing",
    "button_stuck",
    "low_frame_rate",
    "no_level_shifter",
    "one_output_failed",
    "output_failed",
    "power_cord_long",
    "segment_unfit",
    "sound_failed",
    "sound_missing",
    "state_damaged",
    "state_not_saved",
    "state_unusable",
    "stream_failed",
    "stream_segment_missing",
    "timing_window",
}
_GRAVE = {"newer_protocol", "one_output_failed", "output_failed", STATE_LOST}

_Issue = tuple[str, dict[str, str]]
"""A repair's translation key and placeholders."""


@callback
def async_track_issues(link: Link, keeper: CopyKeeper | None = None) -> None:
    """Keep an entry's repairs up to date, raising and clearing them as its warnings change."""
    hass, entry = link.hass, link.entry

    @callback
    def update() -> None:
        wanted = _issues(link) | (_losses(keeper) if keeper else {})
        issues = {f"{entry.entry_id}/{key}": issue for key, issue in wanted.items()}
        for issue_id, (kind, placeholders) in issues.items():
            ir.async_create_issue(
                hass,
                DOMAIN,
                issue_id,
                is_fixable=kind == STATE_LOST,
                severity=ir.IssueSeverity.ERROR if kind in _GRAVE else ir.IssueSeverity.WARNING,
                translation_key=kind,
                translation_placeholders=placeholders,
            )
        # Clearing before the bridge has spoken would forget which repairs the user has ignored.
        if link.info is not None:
            async_clear_issues(hass, entry, keeping=issues)

    @callback
    def clear_if_disabled() -> None:
        if entry.disabled_by:
            async_clear_issues(hass, entry)

    link.async_follow(update)
    entry.async_on_unload(clear_if_disabled)


@callback
def async_clear_issues(
    hass: HomeAssistant, entry: ConfigEntry, keeping: Container[str] = ()
) -> None:
    """Clear an entry's repairs."""
    for domain, issue_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN and issue_id.startswith(entry.entry_id) and issue_id not in keeping:
            ir.async_delete_issue(hass, DOMAIN, issue_id)


def _issues(link: Link) -> dict[str, _Issue]:
    """Return the repairs that an entry should have now, by an id within the entry."""
    title = link.entry.title
    if link.newer_protocol:
        versions = {"theirs": str(link.newer_protocol), "ours": str(PROTOCOL_VERSION)}
        return {"newer_protocol": ("newer_protocol", {"name": title, **versions})}
    if link.info is None:
        return {}
    issues = {}
    if link.info.discovery:
        issues["double_lights"] = ("double_lights", {"name": title})
    warnings = [each for each in link.info.warnings if each.severity is not Severity.NOTE]
    for finding in warnings[:_MAX_WARNINGS]:
        issues[f"{finding.strip}/{finding.code}/{finding.key}"] = _issue_for(finding, link)
    return issues


def _losses(keeper: CopyKeeper) -> dict[str, _Issue]:
    """Return a repair for each strip that has lost something."""
    return {
        f"{strip.id}/{STATE_LOST}": (STATE_LOST, {"name": strip.name})
        for strip in keeper.link.strips.values()
        if keeper.lost(strip.id)
    }


def _issue_for(finding: Finding, link: Link) -> _Issue:
    """Return the repair for one warning."""
    strip = link.strips.get(finding.strip or "")
    number = _output_number(finding)
    kind = finding.code if finding.code in _TITLED else "warning"
    has_several_outputs = strip is not None and len(strip.runs) > 1
    if kind == "output_failed" and number and has_several_outputs:
        kind = "one_output_failed"
    return kind, {
        "name": strip.name if strip else link.entry.title,
        "number": str(number or 1),
        "problem": plain(finding.problem),
        "fix": plain(finding.fix),
    }


def _output_number(finding: Finding) -> int | None:
    """Return the output that a warning is about, counted from 1, if it names one."""
    output = re.match(r"outputs\.([0-9]{1,3})\b", finding.key or "")
    return int(output[1]) + 1 if output else None
