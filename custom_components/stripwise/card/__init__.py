"""The dashboard card: serving its JavaScript modules, and having the frontend load them."""

from __future__ import annotations

import hashlib
from pathlib import Path

from aiohttp import hdrs, web
from homeassistant.components import frontend
from homeassistant.core import HomeAssistant
from homeassistant.helpers.http import HomeAssistantView
from homeassistant.setup import async_when_setup

from ..const import DOMAIN

_FOLDER = f"/{DOMAIN}/card"


async def async_setup_card(hass: HomeAssistant) -> None:
    """Serve the card, and add it to every page if Home Assistant has a frontend."""
    view = await hass.async_add_executor_job(ModulesView, Path(__file__).parent)
    hass.http.register_view(view)

    async def add_to_pages(hass: HomeAssistant, _: str) -> None:
        frontend.add_extra_js_url(hass, f"{_FOLDER}/{view.version}/index.js")

    async_when_setup(hass, frontend.DOMAIN, add_to_pages)


class ModulesView(HomeAssistantView):
    """The version is a folder, so that the modules' relative imports carry it too."""

    url: str = f"{_FOLDER}/{{version}}/{{module:.+}}"
    name = f"{DOMAIN}:card"
    requires_auth = False  # import() cannot send a token, and this is only the card's source

    def __init__(self, folder: Path) -> None:
        # Read once, so that files updated on disk never meet the backend that is still running.
        self._modules = {
            path.relative_to(folder).as_posix(): path.read_bytes()
            for path in sorted(folder.rglob("*.js"))
        }
        self.version = hashlib.sha256(b"".join(self._modules.values())).hexdigest()[:12]

    async def get(self, request: web.Request, version: str, module: str) -> web.Response:
        """Return a module. A page cached before an update asks for an old version, and works."""
        if module not in self._modules:
            raise web.HTTPNotFound
        caching = "public, max-age=31536000, immutable" if version == self.version else "no-store"
        return web.Response(
            body=self._modules[module],
            content_type="text/javascript",
            charset="utf-8",
            headers={hdrs.CACHE_CONTROL: caching},
        )
