import itertools
import math

import pytest

from firmware_bridge.core.streams.canvas import BadPacketError
from firmware_bridge.core.streams.ddp import DdpAssembler
from tests.core.streams.packets import (
    PUSH,
    QUERY,
    REPLY,
    STORAGE,
    TIMECODE,
    Feed,
    ddp,
    patched,
    ramp,
)

A, B, C = ramp(12), ramp(12, 50), ramp(12, 100)


@pytest.fixture
def feed():
    return Feed(DdpAssembler(4, 3))


@pytest.mark.parametrize("data_type", [0x00, 0x01, 0x0A, 0x0B, 0x0D, 0x8B])
def test_rgb_data_types(feed, data_type):
    assert feed(ddp(A, data_type=data_type)) == A
    assert feed.frame.shape == (4, 3)


@pytest.mark.parametrize("data_type", [0x1B, 0x1A, 0x1E, 0x9B])
def test_rgbw_data_types(feed, data_type):
    assert feed(ddp(ramp(16), data_type=data_type)) == ramp(16)
    assert feed.frame.shape == (4, 4)


def test_channels_setting_applies_only_where_the_type_is_not_stated():
    feed = Feed(DdpAssembler(4, 4))
    assert feed(ddp(ramp(16), data_type=0x01)) == ramp(16)
    assert feed(ddp(A, data_type=0x0B)) == A


def test_change_of_type_leaves_no_old_bytes(feed):
    feed(ddp(A))
    assert feed(ddp(B[:4], data_type=0x1B)) == B[:4] + bytes(12)


def test_timecode_and_padding_are_not_pixels(feed):
    assert feed(ddp(A[:6], flags=PUSH | TIMECODE) + b"pad") == A[:6] + bytes(6)


@pytest.mark.parametrize("device", [0, 1, 2, 255])
def test_any_display_id(feed, device):
    assert feed(ddp(A, device=device)) == A


@pytest.mark.parametrize(
    "sequence",
    [
        pytest.param(lambda packet: 0, id="unused"),
        pytest.param(lambda packet: 1, id="constant"),
        pytest.param(lambda packet: packet // 3 % 15 + 1, id="per frame"),
        pytest.param(lambda packet: packet % 15 + 1, id="per packet"),
        pytest.param(lambda packet: packet % 16, id="per packet, through zero"),
        pytest.param(lambda packet: packet % 6 + 1, id="restarting"),
    ],
)
def test_frames_over_several_packets_show_whole(feed, sequence):
    numbers = map(sequence, itertools.count())
    for count in range(40):
        frame = ramp(12, count)
        shown = [
            feed(ddp(frame[at : at + 4], at, flags=PUSH if at == 8 else 0, sequence=next(numbers)))
            for at in (0, 4, 8)
        ]
        assert shown == [None, None, frame]


def test_sender_that_pushes_is_waited_for_in_any_order(feed):
    feed(ddp(A))
    assert feed(ddp(B[6:], 6, flags=0)) is None
    assert feed.wait(0.2) is None
    assert feed(ddp(B[:6], flags=0)) is None
    assert feed(ddp(data_type=0x80)) == B


def test_frame_whose_push_is_lost_shows_in_the_end(feed):
    feed(ddp(A))
    assert feed(ddp(B[:6], flags=0)) is None
    assert feed.wait(1) == B[:6] + A[6:]


def test_push_alone_starts_no_stream(feed):
    assert feed(ddp()) is None
    assert feed(ddp(A, flags=0)) == A


def test_sender_that_never_pushes(feed):
    for frame in (A, B):
        assert feed(ddp(frame[:6], flags=0)) is None
        assert feed(ddp(frame[6:], 6, flags=0)) == frame


def test_short_sender_that_never_pushes_shows_whole_frames(feed):
    assert feed(ddp(A[:3], flags=0), ddp(A[3:6], 3, flags=0)) is None
    assert feed(ddp(B[:3], flags=0)) == A[:6] + bytes(6)
    assert feed(ddp(B[3:6], 3, flags=0)) == B[:6] + bytes(6)


def test_lone_packet_shows_once_nothing_follows(feed):
    assert feed(ddp(A[:3], flags=0)) is None
    assert feed.wait(0.03) == A[:3] + bytes(9)
    assert feed.assembler.canvas.due == math.inf


def test_lost_packet_does_not_shift_later_frames(feed):
    feed(ddp(A[:6], flags=0), ddp(A[6:], 6, flags=0))
    feed(ddp(B[:6], flags=0))
    feed(ddp(C[:6], flags=0))
    assert feed(ddp(C[6:], 6, flags=0)) == C


def test_long_sender_is_cut_and_its_push_still_counts(feed):
    for frame in (ramp(30), ramp(30, 7)):
        assert feed(ddp(frame[:15], flags=0), ddp(frame[15:], 15)) == frame[:12]


def test_partial_update_keeps_the_rest_until_the_sender_has_gone(feed):
    feed(ddp(A))
    assert feed(ddp(B[:3], 3)) == A[:3] + B[:3] + A[6:]
    feed.wait(2.5)
    assert feed(ddp(C[:3])) == C[:3] + bytes(9)


def test_newest_whole_frame_wins_and_is_not_mixed_with_the_next(feed):
    assert feed(ddp(A), ddp(B), ddp(C[:6], flags=0)) == B
    first = feed.frame
    assert feed(ddp(C[6:], 6)) == C
    assert first.tobytes() == B


def test_second_sender_waits_its_turn(feed):
    feed(ddp(A))
    with pytest.raises(BadPacketError, match="another sender"):
        feed(ddp(B), sender="127.0.0.2")
    feed.wait(2.5)
    assert feed(ddp(B), sender="127.0.0.2") == B


@pytest.mark.parametrize(
    "packet",
    [
        ddp(flags=QUERY, device=251),
        patched(ddp(flags=QUERY), 8, b"\x00\x0c"),
        ddp(A, flags=REPLY | PUSH),
        ddp(b'{"config":{}}', device=250),
        ddp(b'{"control":{}}', device=246),
        ddp(A, device=254),
    ],
)
def test_queries_and_settings_are_not_pixels(feed, packet):
    assert feed(packet) is None
    assert feed.wait(2) is None


@pytest.mark.parametrize(
    ("packet", "reason"),
    [
        (b"", "not DDP"),
        (ddp(A)[:9], "not DDP"),
        (patched(ddp(A), 0, b"\x81"), "not DDP"),
        (ddp(A)[:-1], "shorter"),
        (patched(ddp(A), 0, b"\x51"), "shorter"),
        (b"else some text", "shorter"),
        (b"garbage that begins like a query", "query"),
        (ddp(A, flags=STORAGE), "stored"),
        (ddp(A, data_type=0x0C), "data type"),
        (ddp(A, data_type=0x13), "data type"),
        (ddp(A, 12), "beyond the end"),
        (ddp(A, 2**32 - 1), "beyond the end"),
    ],
)
def test_bad_packet_is_dropped(feed, packet, reason):
    with pytest.raises(BadPacketError, match=reason):
        feed(packet)
    assert feed.wait(2) is None


@pytest.mark.parametrize(("data_type", "channels"), [(0x0B, 3), (0x1B, 4)])
def test_an_offset_counts_pixels_of_either_size(data_type, channels):
    feed, stream = Feed(DdpAssembler(4, 3, offset=5)), ramp(12 * channels)
    packets = [
        ddp(stream[at : at + 6 * channels], at, flags=0, data_type=data_type)
        for at in (0, 6 * channels)
    ]
    assert feed(*packets) == stream[5 * channels : 9 * channels]
