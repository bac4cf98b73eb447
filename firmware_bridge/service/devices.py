"""The service's user, and its way to the devices: groups and udev rules."""

from __future__ import annotations

import grp
from contextlib import suppress
from pathlib import Path

from ..core.outputs.serial.port import GROUP as SERIAL_GROUP
from ..core.sound.sources.device import GROUP as SOUND_GROUP
from ..settings import Settings
from .places import ACCOUNTS, RULES, USER, packaged
from .system import System
from .unit import captures_sound, serial_ports

_GROUPS = ("spi", "gpio")
_DEVICES = ("spidev*", "gpiochip*", "gpiomem*")
_SUBSYSTEMS = ("spidev", "gpio", "*gpiomem*")


def add_user(system: System) -> None:
    """Make the user and the groups, and have the devices given to the groups."""
    system.put(ACCOUNTS, packaged("sysusers.conf"))
    groups = (system.id_of("group", name) for name in (USER, *_GROUPS))
    if None in (system.id_of("passwd", USER), *groups):
        root = [] if system.is_running else [f"--root={system.root}"]
        system.run("systemd-sysusers", *root, ACCOUNTS.name)
    system.put(RULES, packaged(RULES.name))
    if system.is_running:
        system.run("udevadm", "control", "--reload")
        matches = (f"--subsystem-match={name}" for name in _SUBSYSTEMS)
        system.run("udevadm", "trigger", "--settle", *matches)


def other_groups(system: System, settings: Settings) -> list[str]:
    """Return the groups that the system's own rules give the devices to, such as `dialout`."""
    ports = serial_ports(settings)
    # A device may not be plugged in yet, and a unit fails if it names a group that does not exist.
    usual = {SERIAL_GROUP: bool(ports), SOUND_GROUP: captures_sound(settings)}
    names = {name for name, is_used in usual.items() if is_used and system.id_of("group", name)}
    devices = [device for pattern in _DEVICES for device in (system.root / "dev").glob(pattern)]
    for device in (*devices, *map(Path, ports)) if system.is_running else ():
        with suppress(KeyError, OSError):
            names.add(grp.getgrgid(device.stat().st_gid).gr_name)
    return sorted(names - {"root", *_GROUPS})
