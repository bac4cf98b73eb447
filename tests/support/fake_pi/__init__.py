"""A Raspberry Pi made of files, under the real SPI code and the real rpi_ws281x library.

    pi = FakePi(tmp_path / "pi", "pi4")
    pi.install(monkeypatch)                     # for this process and its children, or
    subprocess.Popen(..., env=os.environ | pi.env)  # for another process
    pi.frames(18)                               # the bytes of each frame sent on GPIO 18
    pi.child_pids()                             # the rpi_ws281x processes

It starts out set up correctly: SPI on, a steady core clock, no audio, a 4096-byte SPI buffer.
"""

import atexit
import ctypes
import fcntl
import functools
import io
import os
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from .decoder import Burst


class Model(NamedTuple):
    revision: int
    peripheral_base: int
    crystal_hz: int
    spi_source_hz: int
    config: str


MODELS = {
    "pi3": Model(0xA02082, 0x3F000000, 19_200_000, 250_000_000, "core_freq=250"),
    "pi3-turbo": Model(0xA02082, 0x3F000000, 19_200_000, 400_000_000, "force_turbo=1"),
    "pi4": Model(0xC03114, 0xFE000000, 54_000_000, 500_000_000, "core_freq_min=500"),
    "pi5": Model(0xC04170, 0, 54_000_000, 200_000_000, ""),
}

FAKED = (
    "/dev/spidev",
    "/dev/mem",
    "/dev/gpiomem",
    "/dev/vcio",
    "/proc/cpuinfo",
    "/proc/cmdline",
    "/proc/device-tree/",
    "/proc/sys/kernel/osrelease",
    "/sys/module/spidev",
    "/sys/module/snd_",
    "/boot/",
    "/.dockerenv",
    "/run/.containerenv",
)

# For each pin that a peripheral can drive: its lane in the DMA buffer, and the pin's function code.
_ROUTES = {"pwm": {12: (0, 4), 18: (0, 2), 13: (1, 4), 19: (1, 2)}, "pcm": {21: (0, 4)}}
_MOSI = {0: 10, 1: 20}


@functools.cache
def _shim():
    folder = tempfile.mkdtemp(prefix="fake-pi-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    library = f"{folder}/shim.so"
    source = Path(__file__).with_name("shim.c")
    flags = ["-shared", "-fPIC", "-U_FORTIFY_SOURCE", "-Wall", "-Werror"]
    subprocess.run(["gcc", *flags, "-o", library, source, "-ldl"], check=True)
    return library


def _levels(data):
    return "".join(f"{byte:08b}" for byte in data)


class FakePi:
    def __init__(self, root, model="pi4", *, revision=None, bufsiz=4096):
        self.root = Path(root)
        self.model = MODELS[model]
        self._shim = _shim()
        for name in ("/wire.log", "/dev/spidev0.0", "/dev/spidev0.1", "/dev/vcio"):
            self.put(name, "")
        for name in ("/dev/mem", "/dev/gpiomem"):
            os.truncate(self.put(name, ""), 1 << 32)  # sparse
        self.put("/peripheral_base", self.model.peripheral_base)
        self.put("/crystal_hz", self.model.crystal_hz)
        self.put("/boot/firmware/config.txt", f"dtparam=spi=on\n{self.model.config}\n")
        self.set_revision(self.model.revision if revision is None else revision)
        self.set_bufsiz(bufsiz)

    # Setting the scene

    def put(self, path, content):
        """Write a file at an absolute path of the Pi."""
        file = self.root / path.lstrip("/")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content if isinstance(content, bytes) else str(content).encode())
        return file

    def remove(self, *paths):
        for path in paths:
            file = self.root / path.lstrip("/")
            shutil.rmtree(file) if file.is_dir() else file.unlink()

    def deny(self, path):
        """Refuse access to a file, even to root."""
        self.put(f"{path}.denied", "")

    def set_revision(self, revision):
        self.put("/proc/cpuinfo", f"processor\t: 0\nRevision\t: {revision:04x}\nSerial\t: 0\n")
        self.put("/proc/device-tree/system/linux,revision", struct.pack(">I", revision))

    def set_bufsiz(self, size):
        self.put("/spidev_bufsiz", size)
        self.put("/sys/module/spidev/parameters/bufsiz", f"{size}\n")

    def turn_spi_off(self):
        self.remove("/dev/spidev0.0", "/dev/spidev0.1", "/sys/module/spidev")

    def become_home_assistant_os(self):
        """As seen from Home Assistant's container: there is no /boot."""
        self.put("/proc/sys/kernel/osrelease", "6.12.47-haos-raspi\n")
        self.put("/.dockerenv", "")
        self.remove("/boot")

    def fault(self, kind, present=True):
        """`spi`: writes fail; `memory`: the GPU has none; `dma`: it errs; `stall`: it hangs."""
        self.put(f"/fault.{kind}", "") if present else self.remove(f"/fault.{kind}")

    # Getting code to run on it

    @property
    def env(self):
        """The variables that put a new process on this Pi."""
        return {
            "LD_PRELOAD": self._shim,
            "FAKE_PI_ROOT": str(self.root),
            "FAKE_PI_PATHS": ":".join(FAKED),
        }

    def install(self, monkeypatch):
        """Put this process and its future children on the Pi.

        It is too late to preload the shim here, so Python's calls on its files are passed to it.
        """
        for name, value in self.env.items():
            monkeypatch.setenv(name, value)
        shim = ctypes.CDLL(self._shim, use_errno=True)

        def checked(result):
            if result < 0:
                raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
            return result

        def is_faked(path):
            return isinstance(path, str | Path) and str(path).startswith(FAKED)

        def is_device(fd):
            return isinstance(fd, int) and shim.fake_pi_is_device(fd)

        def divert(module, name, applies, fake):
            real = getattr(module, name)

            def either(target, *args, **kwargs):
                return (fake if applies(target) else real)(target, *args, **kwargs)

            monkeypatch.setattr(module, name, either)

        def open_fd(path, flags):
            return checked(shim.open(os.fsencode(path), flags | os.O_CLOEXEC, 0))

        def open_file(path, *args, **kwargs):
            fd = open_fd(path, os.O_RDONLY)
            return open(fd, *args, **kwargs)  # noqa: PTH123

        def write(fd, data):
            return checked(shim.write(fd, bytes(data), ctypes.c_size_t(len(data))))

        def ioctl(fd, request, argument):
            return checked(shim.ioctl(fd, ctypes.c_ulong(request), argument))

        divert(os, "open", is_faked, open_fd)
        divert(io, "open", is_faked, open_file)
        divert(os, "access", is_faked, lambda path, mode: not shim.access(os.fsencode(path), mode))
        divert(os, "write", is_device, write)
        divert(fcntl, "ioctl", is_device, ioctl)
        return self

    # Looking at what happened

    def bursts(self, gpio):
        """Each transfer in which a pin carried pulses, oldest first."""
        found = []
        for kind, *fields in self._log():
            if kind != "freed":
                decode = self._spi_burst if kind == "spi" else self._dma_burst
                burst = decode(gpio, kind, *fields)
                if burst and "1" in burst.levels:
                    found.append(burst)
        return found

    def transfers(self, gpio):
        """Each SPI transfer on a data pin, oldest first, also one of zeros alone."""
        bursts = (self._spi_burst(gpio, *fields) for fields in self._log() if fields[0] == "spi")
        return [burst for burst in bursts if burst]

    def frames(self, gpio):
        """The bytes of each frame on a pin, in wire order."""
        return [burst.data() for burst in self.bursts(gpio)]

    def last_frame(self, gpio):
        """What the LEDs show, or None before the first frame."""
        bursts = self.bursts(gpio)
        return bursts[-1].data() if bursts else None

    def clean_exits(self):
        """How often rpi_ws281x has given its memory back to the GPU."""
        return sum(kind == "freed" for kind, *_ in self._log())

    def child_pids(self):
        """The living rpi_ws281x processes on this Pi, whoever their parent is."""
        mark = f"FAKE_PI_ROOT={self.root}".encode()
        pids = []
        for process in Path("/proc").glob("[0-9]*"):
            try:
                is_child = b"ws281x/child.py\0" in (process / "cmdline").read_bytes()
                if is_child and mark in (process / "environ").read_bytes().split(b"\0"):
                    pids.append(int(process.name))
            except OSError:
                continue
        return sorted(pids)

    def _log(self):
        *whole, _ = (self.root / "wire.log").read_text().split("\n")
        return [line.split() for line in whole]

    def _spi_burst(self, gpio, _, time, bus, speed_hz, mode, bits, data):
        assert (mode, bits) == ("0", "8")
        if _MOSI[int(bus)] != gpio:
            return None
        divider = 2
        while self.model.spi_source_hz > divider * int(speed_hz):
            divider += 2
        tick_ns = divider * 1e9 / self.model.spi_source_hz
        return Burst(gpio, float(time), tick_ns, _levels(bytes.fromhex(data)))

    def _dma_burst(self, gpio, kind, time, dma, divider, select_1, select_2, data):
        lane, function = _ROUTES[kind].get(gpio, (0, None))
        if int(select_1 if gpio < 20 else select_2) >> 3 * (gpio % 10) & 7 != function:
            return None
        words = [word for (word,) in struct.iter_unpack("<I", bytes.fromhex(data))]
        levels = "".join(f"{word:032b}" for word in (words[lane::2] if kind == "pwm" else words))
        tick_ns = int(divider) * 1e9 / self.model.crystal_hz
        return Burst(gpio, float(time), tick_ns, levels, int(dma))
