"""The settings of an incoming stream."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import voluptuous as vol

from ..values import Fields, boolean, choice, integer, shown, text
from . import ddp, e131
from .addresses import is_group, to_address

DEFAULT_PORTS = {"ddp": ddp.PORT, "e131": e131.PORT}


@dataclass(frozen=True, slots=True, kw_only=True)
class StreamConfig:
    """Where to listen. `sender`, if given, is the only address that is obeyed."""

    protocol: str
    host: str = "127.0.0.1"
    port: int
    sender: str | None = None
    universe: int = 1
    universe_size: int | None = None
    channels: int = 3
    when_off: bool = False

    @property
    def slots(self) -> int:
        """The bytes used of each universe. By default, as many whole pixels as fit."""
        return self.universe_size or e131.MAX_SLOTS // self.channels * self.channels


def _address(value: Any) -> str:
    written = text()(value)
    try:
        address = to_address("127.0.0.1" if written.casefold() == "localhost" else written)
    except ValueError:
        raise vol.Invalid(
            f"{shown(value)} is not an IP address. Write it as in 127.0.0.1."
        ) from None
    if is_group(address):
        raise vol.Invalid(
            f"{shown(value)} is a multicast or broadcast address. Give the address of one "
            "machine, and set the sender to unicast."
        )
    return str(address)


_FIELDS = Fields(
    {
        "protocol": choice("stream protocol", DEFAULT_PORTS, sacn="e131", **{"e1.31": "e131"}),
        "host": _address,
        "port": integer(1, 65535),
        "sender": _address,
        "universe": integer(1, 63999),
        "universe_size": integer(3, e131.MAX_SLOTS),
        "channels": integer(3, 4),
        "when_off": boolean,
    },
    required=["protocol"],
)


def stream_schema(value: Any) -> StreamConfig:
    """Accept a strip's `stream` settings."""
    settings = _FIELDS(value)
    stream = StreamConfig(**{"port": DEFAULT_PORTS[settings["protocol"]], **settings})
    if stream.sender:
        _check_sender(stream.host, stream.sender)
    return stream


def _check_sender(host: str, sender: str) -> None:
    """Refuse a sender whose packets could never arrive."""
    ours, theirs = to_address(host), to_address(sender)
    if theirs.is_unspecified:
        raise vol.Invalid(
            f"no packet comes from {sender}. To obey any sender, remove this setting.", ["sender"]
        )
    # "::" takes IPv4 as well.
    if (ours.version != theirs.version and host != "::") or (
        ours.is_loopback and not theirs.is_loopback
    ):
        raise vol.Invalid(
            f"the sender {sender} cannot reach {host}. Set host to this machine's address on "
            f"the sender's network, or to {'0.0.0.0' if theirs.version == 4 else '::'}.",
            ["host"],
        )
