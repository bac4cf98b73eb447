"""Announcing lights by Home Assistant's MQTT discovery, for hubs without the integration."""

from __future__ import annotations

import hashlib
from typing import Any

from .core.light.modes import color_modes, kelvin_range
from .core.protocol.info import BridgeInfo, StripInfo
from .core.protocol.topics import Topics
from .core.segments.segment import Segment


def announcements(topics: Topics, info: BridgeInfo) -> dict[str, dict[str, Any]]:
    """Return each light's discovery message by its topic; none while discovery is off."""
    if info.discovery is None:
        return {}
    node = node_topic(info.discovery, topics.bridge)
    lights = [
        _light(topics, info, strip, segment)
        for strip in info.strips
        for segment in (None, *strip.segments)
    ]
    return {f"{node}/{light['unique_id']}/config": light for light in lights}


def node_topic(prefix: str, bridge: str) -> str:
    """Return the topic under which a bridge announces its lights, so that an ACL can confine it."""
    node = f"stripwise_{bridge}" if bridge.isascii() else _token(bridge)
    return f"{prefix}/light/{node}"


def _token(topic: str) -> str:
    """Discovery ids are ASCII, and ours need not be."""
    return f"stripwise_{hashlib.sha256(topic.encode()).hexdigest()[:16]}"


def _light(
    topics: Topics, info: BridgeInfo, strip: StripInfo, segment: Segment | None
) -> dict[str, Any]:
    segment_id = segment.id if segment else None
    lowest_k, highest_k = kelvin_range(strip.leds)
    return {
        "schema": "json",
        "name": segment.name if segment else None,
        "unique_id": _token(topics(strip.id, segment_id)),
        "command_topic": topics(strip.id, segment_id, "set"),
        "state_topic": topics(strip.id, segment_id, "state"),
        "availability": [{"topic": topics("status")}, {"topic": topics(strip.id, "status")}],
        "availability_mode": "all",
        "brightness": True,
        "supported_color_modes": list(color_modes(strip.leds)),
        "color_temp_kelvin": True,
        "min_kelvin": lowest_k,
        "max_kelvin": highest_k,
        "effect": True,
        "effect_list": strip.offered(info.effects, segment_id),
        "device": {
            "identifiers": [_token(topics(strip.id))],
            "name": strip.name,
            "manufacturer": "Stripwise",
            "model": strip.part,
            "sw_version": info.version,
        },
    }
