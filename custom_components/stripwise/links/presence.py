"""Knowing whether a bridge is alive.

A broker that is killed together with a bridge never sends that bridge's last will, and comes back
with its retained `online`. So only what arrives live counts, and a bridge that has not been heard
is asked. Once it has been, the broker's keep-alive watches it, and nothing more is sent.
"""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Callable

_LOGGER = logging.getLogger(__name__)

ASK_AGAIN_S = 60
"""Twice the bridge's keep-alive."""


class Presence:
    """Calls `ask` to get a sign of life, and `on_change` when `alive` changes."""

    def __init__(self, name: str, ask: Callable[[], None], on_change: Callable[[], None]) -> None:
        self.alive = False
        self.heard_count = 0
        self._name = name
        self._ask = ask
        self._on_change = on_change
        self._says_online = self._was_alive = False
        self._asking: asyncio.TimerHandle | None = None

    def take_status(self, *, online: bool, retained: bool) -> None:
        """Take in the `status` topic."""
        self._says_online = online
        self._set(alive=online and (self.alive or not retained))

    def hear(self) -> None:
        """Take in a live message that only the bridge sends."""
        self.heard_count += 1
        if self._says_online and not self.alive:
            self._set(alive=True)

    def doubt(self) -> None:
        """Count the bridge as gone until it is heard again."""
        self._set(alive=False)

    def ask_again(self) -> None:
        """Ask now, if a sign of life is awaited."""
        if self._asking:
            self._asking.cancel()
            self._asking = None
        if self._says_online and not self.alive:
            self._asking = asyncio.get_running_loop().call_later(ASK_AGAIN_S, self.ask_again)
            self._ask()

    def stop(self) -> None:
        """Stop asking, and tell nobody."""
        self._says_online = self.alive = False
        self.ask_again()

    def _set(self, *, alive: bool) -> None:
        was_alive, self.alive = self.alive, alive
        self.ask_again()
        if alive == was_alive:
            return
        if not alive:
            _LOGGER.info("The bridge %s is unavailable", self._name)
        elif self._was_alive:
            _LOGGER.info("The bridge %s is back", self._name)
        self._was_alive = True
        self._on_change()
