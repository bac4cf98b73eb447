import pytest

from firmware_bridge.core.errors import InputError
from firmware_bridge.core.streams import stream_schema
from firmware_bridge.core.streams.config import check_sharing
from firmware_bridge.core.values import parse


def stream(**keys):
    return parse(stream_schema, {"protocol": "ddp"} | keys)


@pytest.mark.parametrize(
    ("written", "protocol", "port"),
    [
        ("DDP", "ddp", 4048),
        ("E1.31", "e131", 5568),
        ("sACN", "e131", 5568),
        ("Art-Net", "artnet", 6454),
    ],
)
def test_defaults_to_loopback_and_the_usual_port(written, protocol, port):
    config = stream(protocol=written)
    assert (config.protocol, config.host, config.port) == (protocol, "127.0.0.1", port)


@pytest.mark.parametrize(
    ("keys", "slots"), [({}, 510), ({"channels": 4}, 512), ({"universe_size": "512"}, 512)]
)
def test_universe_holds_whole_pixels_unless_told_otherwise(keys, slots):
    assert stream(protocol="e131", **keys).slots == slots


@pytest.mark.parametrize(
    ("host", "sender", "expected"),
    [
        ("Localhost", "127.0.0.2", ("127.0.0.1", "127.0.0.2")),
        ("0.0.0.0", "::ffff:192.0.2.1", ("0.0.0.0", "192.0.2.1")),
        ("::", "192.0.2.1", ("::", "192.0.2.1")),
        ("::", "2001:DB8:0::1", ("::", "2001:db8::1")),
    ],
)
def test_addresses_are_spelt_one_way(host, sender, expected):
    config = stream(host=host, sender=sender)
    assert (config.host, config.sender) == expected


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"protocol": "dmx"}, "protocol: .*not a known stream protocol"),
        ({"protocol": "e131", "universe": 0}, "universe: .*from 1 to 63999"),
        ({"protocol": "artnet", "universe": 32768}, "universe: .*from 0 to 32767"),
        ({"host": "pi.local"}, "host: .*not an IP address"),
        ({"host": "239.255.0.1"}, "host: .*set the sender to unicast"),
        ({"host": "ff02::1"}, "host: .*multicast"),
        ({"sender": "255.255.255.255"}, "sender: .*broadcast"),
        ({"sender": "0.0.0.0"}, "sender: .*remove this setting"),
        ({"sender": "192.0.2.1"}, "host: .*cannot reach 127.0.0.1.*0.0.0.0"),
        ({"host": "0.0.0.0", "sender": "2001:db8::1"}, "host: .*cannot reach.*or to ::"),
        ({"universe_size": 513}, "universe_size: .*3 to 512"),
    ],
)
def test_refusals_name_the_key_and_the_fix(keys, message):
    with pytest.raises(InputError, match=message):
        stream(**keys)


E131 = {"protocol": "e131"}


@pytest.mark.parametrize(
    ("theirs", "ours", "fix"),
    [
        ({}, {}, "offset to 200"),
        ({}, {"offset": 199}, "offset to 200"),
        ({}, {"offset": 200}, None),
        ({"offset": 10}, {}, None),
        ({"offset": 9}, {}, "offset to 209"),
        ({}, {"port": 4049}, None),
        ({}, {"host": "127.0.0.2"}, None),
        ({}, {"host": "0.0.0.0", "offset": 200}, "the same host"),
        ({}, E131 | {"port": 4048}, "the same protocol"),
        ({"sender": "127.0.0.2"}, {"sender": "127.0.0.3"}, None),
        ({"sender": "127.0.0.2"}, {}, "offset to 200"),
        (E131, E131 | {"universe": 2}, "universe to 3"),
        (E131, E131 | {"universe": 3}, None),
        (E131, E131 | {"universe": 2, "offset": 30}, None),
        (E131, E131 | {"offset": 199}, "universe to 3"),
        ({"protocol": "artnet"}, {"protocol": "artnet"}, "universe to 2"),
    ],
)
def test_ten_pixels_beside_two_hundred_on_one_port(theirs, ours, fix):
    finding = check_sharing(stream(**ours), 10, stream(**theirs), 200, "Porch")
    assert bool(finding) == bool(fix)
    if fix:
        assert (finding.code, finding.severity, finding.key) == ("stream_in_use", "error", "stream")
        assert "'Porch'" in finding.problem
        assert fix in finding.fix
