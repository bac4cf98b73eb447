"""Pixel streams from other programs: DDP, E1.31 and Art-Net."""

from .config import StreamConfig, stream_schema
from .receiver import Receiver

__all__ = ["Receiver", "StreamConfig", "stream_schema"]
