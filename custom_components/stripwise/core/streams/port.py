"""The UDP socket that streams arrive on."""

from __future__ import annotations

import errno
import math
import selectors
import socket
import time
from contextlib import ExitStack

from .config import StreamConfig

_MAX_PACKET_BYTES = 65_535


class Port:
    """A bound UDP socket, with a wait that another thread can end."""

    def __init__(self, host: str, port: int) -> None:
        family, kind, *_, address = socket.getaddrinfo(
            host, port, type=socket.SOCK_DGRAM, flags=socket.AI_NUMERICHOST
        )[0]
        with ExitStack() as stack:
            self._socket = stack.enter_context(socket.socket(family, kind))
            if host == "::":
                self._socket.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 0)
            # No SO_REUSEADDR: with it, two programs would share the port and one hear nothing.
            self._socket.bind(address)
            self._socket.setblocking(False)
            self._bell, ear = map(stack.enter_context, socket.socketpair())
            self._selector = stack.enter_context(selectors.DefaultSelector())
            self._selector.register(self._socket, selectors.EVENT_READ)
            self._selector.register(ear, selectors.EVENT_READ)
            self._opened = stack.pop_all()

    def wait(self, until: float) -> None:
        """Sleep until a packet arrives, the time comes, or `interrupt` has been called."""
        self._selector.select(None if until == math.inf else max(0.0, until - time.monotonic()))

    def receive(self) -> tuple[bytes, str] | None:
        """Return a waiting packet and its sender's address, if there is one."""
        try:
            packet, address = self._socket.recvfrom(_MAX_PACKET_BYTES)
        except BlockingIOError:
            return None
        return packet, address[0].removeprefix("::ffff:")

    def interrupt(self) -> None:
        """End this wait and all later ones."""
        if self._bell.fileno() >= 0:
            # Closing would not do: a child process that was forked may hold a copy.
            self._bell.shutdown(socket.SHUT_WR)

    def close(self) -> None:
        """Free the port."""
        self._opened.close()


def explain(error: OSError, config: StreamConfig) -> str:
    """Say why a port could not be opened, and what to do."""
    causes: dict[int | None, str] = {
        errno.EADDRINUSE: "the port is in use. Stop the program that has it, "
        "or choose another port here and in the sender.",
        errno.EADDRNOTAVAIL: "that is not an address of this machine. Set host to one that is, "
        "or to 0.0.0.0 for all of them. The sender's address goes in 'sender'.",
        errno.EACCES: "permission is denied. Choose a port above 1023.",
    }
    cause = causes.get(error.errno, f"{error.strerror}. Check the stream's host and port.")
    return f"Cannot listen for a stream on {config.host}, UDP port {config.port}: {cause}"
