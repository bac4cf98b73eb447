"""What the docs say of effects, and script/gallery, stay in step with the code."""

import json
import re
import subprocess
import sys
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader

import pytest

from firmware_bridge.core.effects import EFFECTS
from lab.process import REPOSITORY
from tests.support.docs import blocks, section
from tests.support.strips import Rig

PAGE = (REPOSITORY / "docs" / "effects.md").read_text(encoding="utf-8")


def test_the_example_commands_start_their_effects():
    examples = [json.loads(line) for line in re.findall(r"^\{.*\}$", PAGE, re.MULTILINE)]
    assert examples
    for example in examples:
        rig = Rig().send(**example)
        assert rig.state().effect == example["effect"]
        assert rig.render().byte_sum


NEW_EFFECT = """
import json, math
import numpy as np
from firmware_bridge.core.effects.base import Draw, Stage, Uses, effect
{example}
from tests.support.strips import Rig
rig = Rig(pixels=4).send(effect="Glow", color=[250, 0, 0])
print(json.dumps([rig.pixels(), rig.wait(1).pixels()]))
"""


def test_the_example_of_a_new_effect_draws_a_drifting_band():
    page = (REPOSITORY / "docs/architecture.md").read_text(encoding="utf-8")
    (example,) = blocks(section(page, "Adding an effect"), "python")
    # Commands learn the effects' names on import, so the example needs a process of its own.
    program = [sys.executable, "-c", NEW_EFFECT.format(example=example)]
    first, later = json.loads(subprocess.check_output(program, cwd=REPOSITORY))
    assert first == [[red, 0, 0] for red in (150, 250, 150, 50)]
    assert later == [first[-1], *first[:-1]]


def test_the_table_and_the_pictures_are_up_to_date():
    pytest.importorskip("PIL")
    script = [sys.executable, REPOSITORY / "script" / "gallery", "--check"]
    checked = subprocess.run(script, check=False, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stderr


def test_one_command_documents_a_new_effect_and_the_check_asks_for_it(tmp_path, monkeypatch):
    pytest.importorskip("PIL")
    loader = SourceFileLoader("gallery", str(REPOSITORY / "script" / "gallery"))
    script = module_from_spec(spec_from_loader("gallery", loader))
    monkeypatch.setattr(sys, "path", [*sys.path])
    loader.exec_module(script)
    script.PAGE, script.IMAGES = tmp_path / "effects.md", tmp_path
    script.PAGE.write_text(PAGE, encoding="utf-8")
    script.EFFECTS = {"Fire": EFFECTS["Fire"]}

    def run(*flags):
        monkeypatch.setattr(sys, "argv", ["gallery", *flags])
        script.main()

    run()
    script.EFFECTS["Helix"] = EFFECTS["Helix"]
    with pytest.raises(SystemExit, match=r"effects.png, matrix.png, effects.md. Run .*gallery"):
        run("--check")
    run()
    run("--check")
    table = section(script.PAGE.read_text(encoding="utf-8"), "The effects")
    assert re.findall(r"(?m)^\| (.+?) \|", table) == ["Effect", "Fire", "Helix ▦"]
    assert "| Fire | Flames that leap from the start. | Fire | height |" in table
