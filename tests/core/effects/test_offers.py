"""Which effects are listed for a light."""

from importlib import import_module

from firmware_bridge.core.effects import EFFECTS
from firmware_bridge.core.effects.offers import offered
from firmware_bridge.core.light.state import EFFECT_NAMES
from tests.support.releases import import_core

from .stages import LISTENING


def test_a_matrix_with_sound_is_offered_everything():
    assert offered(EFFECT_NAMES, on_matrix=True, has_sound=True) == list(EFFECT_NAMES)


def test_a_strip_without_sound_is_not_offered_the_effects_that_follow_it():
    hidden = {*EFFECT_NAMES} - {*offered(EFFECT_NAMES, on_matrix=True)}
    assert hidden == {*LISTENING} > {"Level Meter", "Spectrum", "Beat Pulse"}
    assert len(hidden) == 8


def test_a_line_is_offered_only_those_matrix_effects_that_the_release_offered_it(tmp_path):
    released = import_module(f"{import_core('0.2', tmp_path)}.effects").EFFECTS
    hidden = {name for name, effect in EFFECTS.items() if effect.two_d} - released.keys()
    assert "Life" in hidden
    assert offered(EFFECT_NAMES, on_matrix=False, has_sound=True) == [
        name for name in EFFECT_NAMES if name not in hidden
    ]
