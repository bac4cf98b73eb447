import errno
import logging
import os
import socket
import threading
import time
from pathlib import Path

import pytest

from firmware_bridge.core.streams import Receiver, receiver, stream_schema
from tests.core.streams.packets import artnet, ddp, e131, ramp
from tests.support.waiting import TIMEOUT_S, until

A, B = ramp(6), ramp(6, 50)


class Listening:
    """A receiver for two pixels, and what it has handed over."""

    def __init__(self, **settings):
        self.frames, self.problems, self.drop_counts = [], [], []
        self.after_frame = lambda: None
        config = stream_schema({"protocol": "ddp"} | settings)
        self.receiver = Receiver(config, 2, self._on_frame, self._on_change)

    def _on_frame(self, frame):
        self.frames.append(frame.tobytes())
        self.after_frame()

    def _on_change(self, *, health):
        if health:
            self.problems.append(self.receiver.problem)
        else:
            self.drop_counts.append(self.receiver.dropped)


@pytest.fixture
def listen(udp_port):
    started = []

    def listen(**settings):
        started.append(Listening(port=udp_port, **settings))
        started[-1].receiver.start()
        return started[-1]

    yield listen
    for each in started:
        each.receiver.stop()


def test_port_is_open_once_started_and_free_once_stopped(listen, send):
    first = listen()
    send(ddp(A))
    until(lambda: first.frames, [A])
    first.receiver.stop()
    second = listen()
    send(ddp(B))
    until(lambda: second.frames, [B])
    assert (first.frames, first.problems, second.problems) == ([A], [], [])


def test_stop_before_start_is_final(listen, udp_port):
    early = Listening(port=udp_port).receiver
    early.stop()
    early.start()
    assert listen().problems == []


def test_thread_sleeps_while_nothing_arrives(listen, send, udp_port):
    listening = listen()
    send(b"junk", ddp(A[:3], flags=0))
    until(lambda: listening.frames and listening.drop_counts)
    (thread,) = (each for each in threading.enumerate() if each.name.endswith(f"stream {udp_port}"))
    status = Path(f"/proc/self/task/{thread.native_id}/status")

    def is_undisturbed():
        def activity():
            lines = status.read_text().splitlines()
            return [line for line in lines if line.startswith("State") or "ctxt_switches" in line]

        before = activity()
        time.sleep(1.1)
        return activity() == before and "sleeping" in before[0]

    until(is_undisturbed)


def test_of_waiting_frames_only_the_newest_is_handed_over(listen, send):
    listening, go_on = listen(), threading.Event()
    listening.after_frame = lambda: go_on.wait(TIMEOUT_S)
    send(ddp(A))
    until(lambda: listening.frames)
    send(*(ddp(ramp(6, count)) for count in range(51)))
    go_on.set()
    until(lambda: listening.frames[-1], B)
    assert (listening.frames, listening.receiver.dropped) == ([A, B], 0)


def test_junk_is_counted_in_full_but_told_and_logged_sparingly(listen, send, caplog):
    caplog.set_level(logging.INFO)
    listening, began = listen(), time.monotonic()
    for batch in range(1, 21):
        send(*[b"junk"] * 49, b"")
        until(lambda: listening.receiver.dropped, 50 * batch)
    send(ddp(A))
    until(lambda: listening.frames, [A])
    until(lambda: listening.drop_counts[-1:], [1000])
    assert len(listening.drop_counts) <= 1 + (time.monotonic() - began) / receiver.DROPS_GAP_S
    assert caplog.text.count("Dropped a packet from 127.0.0.1") == 1
    assert "it is not DDP version 1" in caplog.text


def test_tied_to_one_sender(listen, send):
    listening = listen(sender="127.0.0.2")
    send(ddp(A))
    until(lambda: listening.receiver.dropped, 1)
    send(ddp(B), source="127.0.0.2")
    until(lambda: listening.frames, [B])


def test_ipv6(listen, udp_port):
    listening = listen(host="::1", sender="::1")
    if listening.problems:
        pytest.skip("this machine has no IPv6 loopback")
    with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as sender:
        sender.bind(("::1", 0))
        sender.sendto(ddp(A), ("::1", udp_port))
    until(lambda: listening.frames, [A])


def test_port_in_use_is_reported_once_and_taken_when_free(listen, send, udp_port, monkeypatch):
    monkeypatch.setattr(receiver, "FIRST_RETRY_S", 0.01)
    first = socket.socket(type=socket.SOCK_DGRAM)
    first.bind(("127.0.0.1", udp_port))
    second = listen()
    problem = second.receiver.problem
    assert f"127.0.0.1, UDP port {udp_port}: the port is in use. Stop the program" in problem
    third = listen(offset=2)
    time.sleep(0.1)
    first.close()
    until(lambda: (second.problems, third.problems), ([problem, None],) * 2)
    send(ddp(A + B))
    until(lambda: (second.frames, third.frames), ([A], [B]))


def test_a_shared_port_stays_open_until_its_last_strip_leaves(listen, send, udp_port):
    first, second = listen(), listen(offset=2)
    first.receiver.stop()
    send(ddp(A + B))
    until(lambda: second.frames, [B])
    again = listen()
    send(ddp(B + A))
    until(lambda: (first.frames, again.frames, second.frames), ([], [B], [B, A]))
    for each in (second, again):
        each.receiver.stop()
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", udp_port))


@pytest.mark.parametrize(
    ("first", "second", "packets"),
    [
        ({}, {"offset": 2}, [ddp(A), ddp(B, 6)]),
        ({"sender": "127.0.0.1"}, {"sender": "127.0.0.2"}, [ddp(A), ddp(B)]),
        ({"protocol": "e131"}, {"protocol": "e131", "universe": 9}, [e131(A), e131(B, 9)]),
        ({"protocol": "artnet"}, {"protocol": "artnet", "universe": 1}, [artnet(A), artnet(B, 1)]),
    ],
)
def test_a_neighbours_packets_are_not_counted_as_dropped(listen, send, first, second, packets):
    first, second = listen(**first), listen(**second)
    for _ in range(3):
        send(packets[0])
        send(packets[1], source="127.0.0.2")
    send(b"junk", source="127.0.0.3")
    until(lambda: (first.drop_counts, second.drop_counts), ([1], [1]))
    assert (set(first.frames), set(second.frames)) == ({A}, {B})


def test_a_packet_for_no_strip_on_the_port_is_counted_by_each(listen, send):
    both = listen(protocol="artnet"), listen(protocol="artnet", universe=1)
    send(artnet(A, 7))
    until(lambda: [each.receiver.dropped for each in both], [1, 1])


def test_another_protocol_cannot_join_a_port(listen):
    listen()
    assert "the port is in use" in listen(protocol="artnet").receiver.problem


@pytest.mark.parametrize(
    ("code", "advice"),
    [
        (errno.EADDRNOTAVAIL, "not an address of this machine. Set host"),
        (errno.EACCES, "Choose a port above 1023"),
        (errno.EMFILE, "Too many open files. Check"),
    ],
)
def test_other_failures_to_bind(listen, monkeypatch, code, advice):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(socket.socket, "bind", refuse)
    (problem,) = listen().problems
    assert advice in problem


def test_stream_outlives_a_listener_that_raises(listen, send, monkeypatch, caplog):
    monkeypatch.setattr(receiver, "AFTER_CRASH_S", 0)
    listening = listen()
    listening.after_frame = lambda: 1 / 0
    send(ddp(A))
    until(lambda: "ZeroDivisionError" in caplog.text)
    send(ddp(B))
    until(lambda: listening.frames, [A, B])
