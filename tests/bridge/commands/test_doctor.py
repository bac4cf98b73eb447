import json
import os
import subprocess
import sys

import pytest

from firmware_bridge.cli import main
from lab.process import REPOSITORY
from tests.support.fake_pi import FakePi

FILE = """
strips:
  eaves: {part: OSW0WS202009-5V, length_m: 5, output: spi}
  desk: {part: WS2812B, pixels: 10, supply_ma: 900, output: {type: rpi_ws281x, dma: %d}}
"""


@pytest.fixture
def pi(tmp_path, monkeypatch):
    return FakePi(tmp_path / "pi", bufsiz=32768).install(monkeypatch)


@pytest.fixture
def doctor(tmp_path, capsys):
    def doctor(*flags, dma=10):
        (file := tmp_path / "bridge.yaml").write_text(FILE % dma)
        return main(["doctor", str(file), *flags]), capsys.readouterr().out

    return doctor


def test_a_pi_that_is_ready_passes_and_no_led_is_touched(pi, doctor):
    assert doctor() == (0, "Board: Raspberry Pi 4 (revision c03114)\nNo problems found.\n")
    assert pi.bursts(10) == pi.bursts(18) == []


def test_a_fresh_pi_hears_everything_to_change_at_once(tmp_path):
    pi = FakePi(tmp_path / "pi", "pi3")
    pi.turn_spi_off()
    pi.deny("/dev/mem")
    pi.put("/boot/firmware/config.txt", "dtparam=audio=on\n")
    pi.put("/sys/module/snd_bcm2835/refcnt", "0\n")
    (file := tmp_path / "bridge.yaml").write_text(FILE % 10)
    result = subprocess.run(
        [sys.executable, "-m", "firmware_bridge", "doctor", file],
        cwd=REPOSITORY,
        env=os.environ | pi.env,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (result.returncode, result.stderr) == (1, "")
    board, *lines = result.stdout.splitlines()
    assert board == "Board: Raspberry Pi 3 (revision a02082)"
    fixes = ["dtparam=spi=on", "spidev.bufsiz=32768", "core_freq=250", "root", "dtparam=audio=off"]
    for line, fix in zip(lines, fixes, strict=True):
        assert fix in line


def test_a_warning_does_not_fail(pi, doctor):
    pi.put("/boot/firmware/config.txt", "")
    code, text = doctor()
    assert code == 0
    assert "warning: strips.eaves.output" in text
    assert "No problems" not in text


def test_the_files_own_errors_are_repeated(pi, doctor):
    code, text = doctor("--json", dma=5)
    result = json.loads(text)
    assert (code, result["ok"], result["board"]) == (1, False, "Raspberry Pi 4 (revision c03114)")
    assert [(each["strip"], each["code"]) for each in result["findings"]] == [
        ("desk", "dma_unsafe")
    ]


def test_another_kind_of_machine_is_named_as_such(pi, doctor):
    pi.set_revision(0)
    code, text = doctor()
    assert code == 1
    assert text.startswith("Board: not a Raspberry Pi\n")


def test_a_button_whose_chip_is_missing_is_an_error(tmp_path, capsys):
    button = f"buttons: [{{gpio: 5, chip: {tmp_path}/gpiochip9}}]"
    strip = f"{{part: WS2812B, pixels: 10, supply_ma: 900, output: simulated, {button}}}"
    (file := tmp_path / "bridge.yaml").write_text(f"strips: {{desk: {strip}}}")
    assert main(["doctor", str(file), "--json"]) == 1
    (finding,) = json.loads(capsys.readouterr().out)["findings"]
    assert (finding["code"], finding["key"]) == ("button_unusable", "buttons.0")


def test_a_pipe_of_sound_that_is_not_there_is_a_warning(tmp_path, capsys):
    strip = "part: WS2812B, pixels: 9, supply_ma: 900, output: simulated, sound: {pipe: a.fifo}"
    (file := tmp_path / "bridge.yaml").write_text(f"strips:\n  desk: {{{strip}}}\n")
    assert (main(["check", str(file)]), main(["doctor", str(file)])) == (0, 0)
    printed = " ".join(capsys.readouterr().out.split())
    assert f"sound: from the pipe {tmp_path}/a.fifo" in printed
    assert "a.fifo: it does not exist" in printed
    os.mkfifo(tmp_path / "a.fifo")
    assert main(["doctor", str(file)]) == 0
    assert "No problems found." in capsys.readouterr().out
