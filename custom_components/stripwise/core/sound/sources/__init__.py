"""Where sound comes from: a named pipe, a capture device, or a WLED's audio sync."""

from .base import SoundConfig, SoundSource
from .device import DeviceConfig
from .pipe import PipeConfig
from .wled_sync import WledSyncConfig

__all__ = ["DeviceConfig", "PipeConfig", "SoundConfig", "SoundSource", "WledSyncConfig"]
