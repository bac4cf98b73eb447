"""What comes into a running strip besides commands: a stream of pixels, and sound."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ...config.strip import StripConfig
from ...findings import Finding, Severity
from ...sound.heard import SILENCE, Sound
from ...sound.listener import Listener
from ...streams.receiver import ChangeListener, Receiver
from ..render.stream_map import StreamFrame

RETRYING = "Stripwise keeps trying."

_NO_SOUND = Finding(
    code="sound_missing",
    severity=Severity.WARNING,
    problem="A light shows an effect that follows sound, but the strip has no source of sound.",
    fix="Give the strip a microphone, a pipe or a WLED's audio sync as its sound, or choose "
    "another effect.",
    key="sound",
)


class Inputs:
    """A strip's stream and source of sound, if it has them. Each calls back on its own thread.

    `on_sound` tells that a calm has ended. `on_change` tells that the `findings` have changed
    (`health` is true), or else that `dropped_packets` has.
    """

    def __init__(
        self,
        config: StripConfig,
        stream_pixels: int,
        on_frame: Callable[[StreamFrame], None],
        on_sound: Callable[[], None],
        on_change: ChangeListener,
    ) -> None:
        self.wants_sound = False
        self._on_change = on_change
        stream, sound, on_health = config.stream, config.sound, lambda: on_change(health=True)
        self._receiver = Receiver(stream, stream_pixels, on_frame, on_change) if stream else None
        self._listener = Listener(sound, on_sound, on_health) if sound else None
        self._present = [each for each in (self._receiver, self._listener) if each]

    def start(self) -> None:
        """Open the stream's port, and stand by for sound to be wanted."""
        for each in self._present:
            each.start()

    def stop(self) -> None:
        """Let go of both."""
        for each in self._present:
            each.stop()

    def resize_stream(self, pixels: int) -> None:
        """Take frames of so many pixels from now on."""
        if self._receiver:
            self._receiver.resize(pixels)

    def want_sound(self, *, is_wanted: bool) -> None:
        """Have the source opened or closed."""
        before, self.wants_sound = list(self.findings()), is_wanted
        if self._listener:
            self._listener.want(is_wanted=is_wanted)
        if list(self.findings()) != before:
            self._on_change(health=True)

    def sound(self) -> Sound:
        """Return what is heard at this moment, which is nothing unless sound is wanted."""
        return self._listener.sound() if self._listener and self.wants_sound else SILENCE

    @property
    def dropped_packets(self) -> int:
        """How many of the stream's packets were refused."""
        return self._receiver.dropped if self._receiver else 0

    def findings(self) -> Iterator[Finding]:
        """Yield a warning for each that is not working."""
        for key, each in (("stream", self._receiver), ("sound", self._listener)):
            if each and (problem := each.problem):
                yield Finding(
                    code=f"{key}_failed",
                    severity=Severity.WARNING,
                    problem=problem,
                    fix=RETRYING,
                    key=key,
                )
        if self.wants_sound and not self._listener:
            yield _NO_SOUND
