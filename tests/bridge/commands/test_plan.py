import json

from firmware_bridge.cli import main


def plan(capsys, *args):
    code = main(["plan", *args])
    out, err = capsys.readouterr()
    return code, out + err


def test_a_reel_is_planned_in_words(capsys):
    code, text = plan(capsys, "--part", "osw0ws202009-5v", "--length-m", "5")
    assert code == 0
    for words in (
        "Pixels       450\n",
        "7200 mA at full white",
        "5 V, 10 A (50 W)",
        "69.2 a second over SPI, with spidev.bufsiz=32768",
        "Power feeds  1, carrying 7.2 A\n",
        "AWG 16 (1.31 mm²) for 1 m",
        "drops 0.19 V to 4.81 V; the part needs 3.5 V",
        "Assumed      idle_ma",
        "is rated for 2250 mA",
        "lead is AWG 22",
    ):
        assert words in text


def test_an_assumed_density_is_pointed_out(capsys):
    _, text = plan(capsys, "--part", "OSTW3535C1A", "--length-m", "1,5")
    assert "90, assuming 60 a metre; change that with --pixels-per-m" in text
    assert "Assumed" not in text


def test_json_has_every_figure(capsys):
    flags = "--part WS2812B --length-m 8 --pixels-per-m 30 --power-cord-m 2 --json"
    code, text = plan(capsys, *flags.split())
    result = json.loads(text)
    assert (code, result["ok"], result["pixels"], result["power_feeds"]) == (0, True, 240, 2)
    assert (result["worst_case_ma"], result["supply_a"]) == (14_640, 20)
    assert (result["cord"]["awg"], result["cord"]["length_m"]) == (16, 2)


def test_a_broken_limit_fails_but_still_gives_the_figures(capsys):
    flags = ["--part", "OSW0WS202009-5V", "--length-m", "6"]
    code, text = plan(capsys, *flags)
    assert code == 1
    assert "540" in text
    assert "prohibits linking more than 5 m" in text
    code, text = plan(capsys, *flags, "--json")
    assert (code, json.loads(text)["findings"][0]["code"]) == (1, "too_long")


def test_a_bad_value_names_its_flag(capsys):
    code, text = plan(capsys, "--part", "WS2812B", "--length-m", "5 V")
    assert code == 1
    assert text.startswith("error: --length-m: '5 V' has a unit that does not fit")
