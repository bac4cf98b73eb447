"""The errors that the core raises on purpose. Each message names the cause and the fix."""

from __future__ import annotations

from collections.abc import Iterable


class StripwiseError(Exception):
    """Something that the user can put right."""


class InputError(StripwiseError):
    """A setting, command or message was refused, and nothing was changed."""

    def __init__(self, reason: str, path: Iterable[object] = ()) -> None:
        self.reason = reason
        self.path = tuple(str(key) for key in path)
        super().__init__(f"{'.'.join(self.path)}: {reason}" if self.path else reason)


class OutputError(StripwiseError):
    """An output or relay is not working. The strip tries it again later."""


class SoundError(StripwiseError):
    """A source of sound is not working. It is tried again for as long as it is wanted."""
