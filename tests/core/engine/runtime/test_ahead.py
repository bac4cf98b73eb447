"""Frames that are drawn before their time: the same bytes, and never in anything's way."""

import random
from itertools import islice

import numpy as np
import pytest

from firmware_bridge.core.engine.engine import Engine
from firmware_bridge.core.engine.power.limiter import Share
from firmware_bridge.core.engine.runtime.ahead import BURST_S, REACH_S, Ahead
from firmware_bridge.core.sound.samples import built_in_beat
from lab import player as music_player
from tests.core.engine.wires import Bench
from tests.support.sounds import piece
from tests.support.strips import Rig, command
from tests.support.waiting import until

STEP_S = 1 / 64
SEGMENTS = {
    "left": {"start": 0, "length": 12},
    "right": {"start": 12, "length": 12},
    "over": {"start": 8, "length": 8, "layer": 1},
}


class Player:
    """Shows a rig's frames as a strip does, on a machine where one takes `frame_s` to draw."""

    def __init__(self, frame_s=0.0, **settings):
        self.rig = Rig(**{"pixels": 24, "gamma": 2.2} | settings)
        self.rig.engine.wall_offset = 0
        self.frame_s, self.spent_s = frame_s, 0.0
        self.drawn = self.used = 0
        self.bursts_s = []
        self.ahead = Ahead(self, lambda: self.rig.now + self.spent_s, STEP_S)

    def foresee(self, *terms):
        for frame in self.rig.engine.foresee(*terms):
            self.drawn, self.spent_s = self.drawn + 1, self.spent_s + self.frame_s
            yield frame

    def send(self, light=None, **keys):
        self.rig.send(light, **keys)
        self.ahead.drop()
        return self

    def step(self, share=None, steps=1):
        now, self.spent_s = self.rig.wait(steps * STEP_S).now, 0.0
        drawn = self.ahead.take(now, share)
        self.used += drawn is not None
        rendered = drawn or self.rig.engine.render(now, share)
        if not self.ahead.frames:
            self.ahead.draw(now + STEP_S, self.frame_s)
            self.bursts_s.append(self.spent_s)
        return rendered


def any_command(dice):
    light = dice.choice([None, *SEGMENTS])
    return dice.choice(
        [
            (light, {"effect": dice.choice(["Plasma", "Breathe", "Comet"]), "sync": True}),
            (light, {"effect": "Sunrise", "speed": 100}),
            (light, {"brightness": dice.choice([2, 50, 255]), "transition": 0.4}),
            (light, {"color": "#f80", "duration": 0.3}),
            (light, {"state": "OFF", "sweep": 0.3}),
            (None, {"effect": "Rainbow", "span": True}),
            (None, {"mark": {"pixels": "3-9", "seconds": 1}}),
            (None, {"playlist": {"presets": ["Calm", "Wild"], "each_s": 1}}),
        ]
    )


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", range(4))
def test_frames_and_states_are_those_of_an_engine_that_draws_each_in_its_time(seed):
    dice = random.Random(seed)
    settings = {
        "segments": SEGMENTS,
        "supply_ma": dice.choice([150, 5000]),
        "transition_s": 0.2,
        "presets": {"Calm": {"effect": "Aurora"}, "Wild": {"effect": "Plasma"}},
    }
    player = Player(**settings)
    plain, share = Player(**settings).rig, None
    for _ in range(20):
        light, keys = any_command(dice)
        player.send(light, **keys)
        plain.send(light, **keys)
        for _ in range(dice.randrange(100)):
            if dice.random() < 0.02:
                share = dice.choice([None, Share(60), Share(900, (), 40)])
            steps = 3 if dice.random() < 0.05 else 1  # a busy machine skips frames
            shown = player.step(share, steps)
            wanted = plain.engine.render(plain.wait(steps * STEP_S).now, share)
            assert (shown.frame.tolist(), *shown[1:]) == (wanted.frame.tolist(), *wanted[1:])
            assert player.rig.engine.revision == plain.engine.revision
        assert player.rig.engine.states() == plain.engine.states()
    assert player.used > 300


def test_nothing_is_foreseen_of_a_still_picture_or_a_stream():
    rig = Rig().send(color="#f00")
    assert list(rig.engine.foresee(rig.now, STEP_S)) == []
    rig.send(effect="Plasma").render()
    assert len(list(islice(rig.engine.foresee(rig.now, STEP_S), 5))) == 5
    rig.engine.show_stream(np.zeros((6, 3), np.uint8), rig.now)
    assert list(rig.engine.foresee(rig.now, STEP_S)) == []


def test_an_undisturbed_effect_is_drawn_in_a_few_bursts_of_limited_reach():
    player = Player().send(effect="Plasma")
    for _ in range(200):
        player.step()
        assert len(player.ahead.frames) * STEP_S <= REACH_S
    assert player.used == 198
    assert len(player.bursts_s) < 15


@pytest.mark.parametrize("frames_apart", [1, 2, 5, 20])
def test_a_dragged_slider_wastes_fewer_frames_than_it_shows(frames_apart):
    player = Player().send(effect="Plasma")
    for level in range(100, 110):
        player.send(brightness=level)
        for _ in range(frames_apart):
            player.step()
    assert player.drawn - player.used < 10 * frames_apart


@pytest.mark.parametrize(("frame_s", "draws"), [(0.001, True), (0.006, True), (0.009, False)])
def test_a_slow_machine_ends_its_burst_early_and_before_the_next_frame(frame_s, draws):
    player = Player(frame_s).send(effect="Plasma")
    for _ in range(100):
        player.step()
    assert bool(player.used) is draws
    assert max(player.bursts_s) <= min(BURST_S + frame_s, STEP_S - frame_s)


@pytest.mark.parametrize(("frame_s", "keeps_up"), [(0.0005, True), (0.003, False)])
def test_a_slow_machine_does_not_hold_a_frame_back_for_the_others_of_its_sound(frame_s, keeps_up):
    player = Player(frame_s).send(effect="Spectrum")
    player.rig.engine.hear(built_in_beat(0.2))
    for _ in range(30):
        player.step()
    assert player.ahead.keeps_up is keeps_up


def moving_bench(**settings):
    bench = Bench(desk={"pixels": 10, "max_fps": 50, **settings}).start()
    bench.strips["desk"].command(None, command(effect="Rainbow", speed=90))
    until(lambda: len(bench.leds["desk"][0].writes) > 20)
    return bench, bench.strips["desk"], bench.leds["desk"][0]


def test_a_command_shows_in_the_frame_after_the_one_under_way():
    bench, strip, leds = moving_bench()
    with bench:
        strip.command(None, command("off"))
        before = len(leds.writes)
        until(lambda: leds.ma, 0)
        assert len(leds.writes) <= before + 2


def test_an_output_that_fails_in_mid_effect_is_noticed_and_taken_up_again():
    bench, strip, leds = moving_bench()
    with bench:
        leds.broken = True
        until(lambda: strip.problem)
        until(lambda: strip.telemetry.current_ma, 0)
        leds.broken, before = False, len(leds.writes)
        until(lambda: len(leds.writes) > before + 5 and not strip.problem)


def test_frames_outlast_changes_of_what_is_free_and_one_that_does_not_fit_is_passed_over():
    player, plain = Player().send(effect="Plasma"), Player().send(effect="Plasma").rig
    for turn in range(200):
        share = Share(5000, (), 30 if turn % 10 == 9 else 4000 + turn)
        shown, wanted = player.step(share), plain.engine.render(plain.wait(STEP_S).now, share)
        assert shown.frame.tolist() == wanted.frame.tolist()
    assert player.used > 170
    assert len(player.bursts_s) < 15


def test_frames_that_were_drawn_ahead_are_metered():
    bench, strip, leds = moving_bench()
    with bench:
        reading = until(lambda: strip.telemetry.fps and strip.telemetry, timeout=60)
        drawn = [ma for *_, ma in leds.writes[1:]]
    assert min(drawn) <= reading.current_ma - bench.idle_ma <= max(drawn)
    assert 5 < reading.fps <= 51


def test_strips_that_listen_between_rounds_keep_their_limit_and_obey_at_once(tmp_path, monkeypatch):
    pipe, sounds, foresee = tmp_path / "music.fifo", [], Engine.foresee

    def noting(engine, first, step_s, share, at_once, sound=None):
        if sound:
            sounds.append(sound)
        return foresee(engine, first, step_s, share, at_once, sound)

    monkeypatch.setattr(Engine, "foresee", noting)
    settings = {"max_fps": 60, "sound": {"pipe": str(pipe)}}
    bench = Bench({"ma": 300}, desk={"pixels": 30, **settings}, shelf={"pixels": 12, **settings})
    with music_player.Player(pipe, piece("dance", 120)), bench.start():
        bench.strips["desk"].command(None, command(effect="Level Meter"))
        bench.strips["shelf"].command(None, command(effect="Spectrum", brightness=140))
        until(lambda: len({sound.level for sound in list(sounds)}) > 20, timeout=60)
        leds = bench.leds["desk"][0]
        assert len({ma for *_, ma in leds.writes}) > 10
        bench.strips["desk"].command(None, command("off"))
        before = len(leds.writes)
        until(lambda: leds.ma, 0)
        assert len(leds.writes) <= before + 2
    assert 150 < bench.most_ma <= 300
