"""Checking a local strip against Home Assistant's own machine."""

from __future__ import annotations

import importlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from homeassistant.core import HomeAssistant
from homeassistant.requirements import RequirementsNotFound, async_process_requirements

from ..const import DOMAIN
from ..core.config.strip import StripConfig
from ..core.findings import Finding, errors
from ..core.hardware import Host, check_host
from ..core.outputs import WS281X_REQUIREMENT
from ..core.sound.sources.device import CAPTURE_REQUIREMENT

HOST_ROOT = Path("/")


async def async_is_a_pi(hass: HomeAssistant) -> bool:
    """Say whether Home Assistant runs on a Raspberry Pi."""
    return await hass.async_add_executor_job(lambda: Host(HOST_ROOT).board is not None)


async def async_check_host(hass: HomeAssistant, config: StripConfig) -> list[Finding]:
    """Check the machine, and install rpi_ws281x if that is all that the strip lacks.

    That library is no manifest requirement because it must be compiled, and Home Assistant OS has
    no compiler.
    """
    findings = await hass.async_add_executor_job(_check_host, config)
    if {each.code for each in errors(findings)} != {"library_missing"} or hass.config.skip_pip:
        return findings
    try:
        await async_process_requirements(hass, DOMAIN, [WS281X_REQUIREMENT], is_built_in=False)
    except RequirementsNotFound:
        problem = "The rpi_ws281x library could not be installed."
        return [replace(each, problem=problem) for each in errors(findings)]
    return await hass.async_add_executor_job(_check_host, config)


async def async_install_capture(hass: HomeAssistant) -> None:
    """Install the library that reads capture devices. If that fails, reading one will say so.

    It is no manifest requirement because few strips have a microphone.
    """
    if not hass.config.skip_pip:
        with suppress(RequirementsNotFound):
            await async_process_requirements(hass, DOMAIN, [CAPTURE_REQUIREMENT], is_built_in=False)


def _check_host(config: StripConfig) -> list[Finding]:
    importlib.invalidate_caches()  # the library may have been installed since the last look
    return check_host(config, HOST_ROOT)
