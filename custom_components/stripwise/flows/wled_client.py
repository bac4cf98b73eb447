"""Reading a WLED's files over HTTP, by GET alone.

Home Assistant's `wled` library is not used: it has no call for the settings, ledmaps or palette
files, and its version is pinned by the built-in integration.
"""

from __future__ import annotations

from http import HTTPStatus

import aiohttp
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from yarl import URL

from ..core.bounds import MAX_SAVED_PALETTES
from ..core.errors import InputError
from ..core.outputs import DdpConfig
from ..core.values import parse
from ..core.wled import MAX_FILE_BYTES, Backup, read_backup
from ..core.wled.loose import Json, group, items, members, to_text, whole

TIMEOUT = aiohttp.ClientTimeout(total=30, connect=10)
_MOST_LEDMAPS = 32


def wled_url(typed: str) -> URL:
    """Accept an address, also as a browser shows it, or raise `InputError`."""
    typed = typed.strip()
    if typed.count(":") > 1 and not {"/", "["} & set(typed):  # a bare IPv6 address
        typed = f"[{typed}]"
    try:
        url = URL(typed if "://" in typed else f"http://{typed}")
        parse(DdpConfig.schema.fields["host"], url.raw_host)
        if url.scheme in ("http", "https") and url.user is None:
            return url.origin()
    except (ValueError, InputError):
        pass
    raise InputError("This is not one controller's address. Write it as in 192.168.1.50.")


async def async_read_wled(hass: HomeAssistant, url: URL) -> Backup:
    """Fetch what a backup would hold, one file at a time, or raise `InputError`."""
    session = async_get_clientsession(hass)

    async def get_object(path: str) -> Json:
        return dict(members(to_text(await _async_get(session, url / path) or b""))[0])

    info = await get_object("json/info")
    if not group(info, "leds"):
        raise InputError(f"What answers at {url.authority} is not a WLED. Check the address.")
    # Versions before 0.14 list no ledmaps, and serve the one that they have all the same.
    ledmaps = {0} | {whole(group(each).get("id", each)) for each in items(info.get("maps"))}
    names = [
        "cfg.json",
        "presets.json",
        "2d-gaps.json",
        *(f"ledmap{each or ''}.json" for each in range(_MOST_LEDMAPS) if each in ledmaps),
        *(
            f"palette{each}.json"
            for each in range(min(whole(info.get("cpalcount")), 2 * MAX_SAVED_PALETTES))
        ),
    ]
    files = {
        name: data for name in names if (data := await _async_get(session, url / name)) is not None
    }
    if "cfg.json" not in files:  # a WLED whose settings were never saved has no such file
        if (settings := await _async_get(session, url / "json/cfg")) is None:
            raise InputError("This WLED does not give its settings. Update it to 0.11 or later.")
        files["cfg.json"] = settings
    state = await get_object("json/state")
    return await hass.async_add_executor_job(read_backup, files, state)


async def _async_get(session: aiohttp.ClientSession, url: URL) -> bytes | None:
    """Return a file, or None if the WLED has none of that name."""
    where = url.authority
    try:
        async with session.get(url, timeout=TIMEOUT, allow_redirects=False) as response:
            if response.status in (HTTPStatus.NOT_FOUND, HTTPStatus.NOT_IMPLEMENTED):
                return None
            if response.status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
                raise InputError(
                    f"{where} is locked. Enter its PIN on its settings page, and try again."
                )
            if response.status != HTTPStatus.OK:
                raise InputError(
                    f"{where} answered {url.path} with the status {response.status}. "
                    "Check that it is a WLED, and try again."
                )
            data = bytearray()
            async for chunk in response.content.iter_any():
                data += chunk
                if len(data) > MAX_FILE_BYTES:
                    raise InputError(f"{url.path} is too large for a WLED's. Check the address.")
            return bytes(data)
    except (aiohttp.ClientError, TimeoutError) as error:
        raise InputError(
            f"No answer came from {where}. Check that its page opens in a browser, and try again."
        ) from error
