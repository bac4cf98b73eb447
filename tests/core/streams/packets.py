"""Packets for the cases that the client libraries cannot send."""

import struct

from sacn.messages.data_packet import DataPacket
from sacn.messages.sync_packet import SyncPacket

PUSH, QUERY, REPLY, STORAGE, TIMECODE = 0x01, 0x02, 0x04, 0x08, 0x10


def ddp(data=b"", offset=0, *, flags=PUSH, sequence=0, data_type=0x0B, device=1):
    header = struct.pack("!BBBBIH", 0x40 | flags, sequence, data_type, device, offset, len(data))
    return header + (b"\xde\xad\xbe\xef" if flags & TIMECODE else b"") + bytes(data)


def e131(data, universe=1, *, program=1, start_code=0, **fields):
    """A packet made by `sacn`, which pads the data to 512 slots."""
    packet = DataPacket((program,) * 16, "test", universe, tuple(data), **fields)
    packet.dmxStartCode = start_code
    return bytes(packet.getBytes())


def e131_sync(universe, program=1):
    return bytes(SyncPacket((program,) * 16, universe).getBytes())


def artnet(data, universe=0, *, sequence=0, length=None):
    header = b"Art-Net\0\x00\x50\x00\x0e" + bytes([sequence, 0]) + universe.to_bytes(2, "little")
    return header + (len(data) if length is None else length).to_bytes(2, "big") + bytes(data)


ART_SYNC = b"Art-Net\0\x00\x52\x00\x0e\0\0"


def patched(packet, offset, replacement):
    return packet[:offset] + replacement + packet[offset + len(replacement) :]


def ramp(size, start=0):
    """Bytes in which any shift shows: the period is prime, and none is zero."""
    return bytes((start + index) % 251 + 1 for index in range(size))


class Feed:
    """An assembler with a clock that the test moves."""

    def __init__(self, assembler):
        self.assembler = assembler
        self.now = 1000.0

    def __call__(self, *packets, sender="127.0.0.1"):
        """Feed packets, and return the bytes of the frame that is then ready, if one is."""
        for packet in packets:
            self.assembler.feed(packet, sender, self.now)
        self.frame = self.assembler.canvas.take(self.now)
        return None if self.frame is None else self.frame.tobytes()

    def wait(self, seconds):
        self.now += seconds
        return self()
