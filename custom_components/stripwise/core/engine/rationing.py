"""Sharing out what an output, a strip and a supply can give, so that brightness scales it.

Picture every slider rising from 0 together, each stopping at its light's level. Each step hands out
its part of the budget among the lights that are still rising, in proportion to what they would draw
at full brightness. So every step of a slider gives more light, a light at 100 % can use all that is
left, and turning one light up never brightens another. Every light keeps the byte 1 first.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..build.strip import StripConfig
from .dimming import Numbers
from .limiter import Demand, Levels, Share, pixel_loads

_MOVING_HEADROOM = 0.995  # so that rounding seldom sends a moving frame into the limiter's search


class Claims(NamedTuple):
    """What the lights ask for. During a sweep each dot counts as a light.

    A light's load is `least` for each byte of its peak, which is `full` at full brightness.
    `least` sums any load for each dot into such figures, and `rounded` gives each dot's whole
    bytes at full brightness.
    """

    dots: Levels
    least: Callable[[Levels], Numbers]
    full: Numbers
    rise: Numbers
    rounded: Callable[[], Levels]
    pulsing: Callable[[], Numbers]


class Ration(NamedTuple):
    """`shares` is `None` if nothing is short. `over` says that the undimmed frame is too much."""

    shares: Numbers | None
    rise: Numbers
    over: bool
    demands: tuple[Demand, ...]


def share_out(rises: Numbers, loads: Numbers, budget: float) -> Numbers:
    """Return the share of its load that each light gets."""
    if len(loads) == 1:
        return np.array([min(1, budget / max(float(loads[0]), 1e-9))])
    order = rises.argsort()
    rising = rises[order]
    at_step = np.minimum(budget / np.maximum(loads[order][::-1].cumsum()[::-1], 1e-9), 1)
    given = (at_step * np.diff(rising, prepend=0)).cumsum()
    shares = np.empty_like(rises)
    shares[order] = np.where(rising > 0, given / np.maximum(rising, 1e-300), at_step[0])
    return shares


class Rationer:
    """Applies each output's ceiling, then the strip's, then a shared supply's.

    A light that crosses a join takes its lowest share everywhere, so that it stays even.
    """

    def __init__(self, config: StripConfig, runs: NDArray[np.intp]) -> None:
        self._channels, self._by_brightest = config.channels, config.part.draws_by_brightest
        self._ma = config.channel_ma / 255
        most = 255 * (1 if self._by_brightest else config.channels)
        limits: list[tuple[Levels | None, int | None, int]] = [
            ((runs == number).astype(np.float32), run.byte_budget, int((runs == number).sum()))
            for number, run in enumerate(config.runs)
        ]
        # A strip with no ceiling of its own must state its whole demand to the supply.
        self._has_own = config.supply is None or config.supply_ma < config.supply.ma
        self._limits = [
            (mask, budget)
            for mask, budget, dots in (*limits, (None, config.byte_budget, len(runs)))
            if budget is not None and budget < dots * most
        ]
        self._tightest = min((budget for _, budget in self._limits), default=None)
        self._rounding = len(runs) * config.channels / 2

    def has_room(self, dots: Levels, gain: float) -> bool:
        """Say, quickly, that dots drawn at this gain or more would all fit at full brightness."""
        return self._tightest is None or float(np.add.reduce(dots)) <= self._tightest * gain

    def ration(self, claims: Claims, share: Share | None, *, moving: bool) -> Ration:
        """Return each light's share."""
        ration = Ration(None, claims.rise, over=False, demands=())
        if not (self._limits or share):
            return ration
        loads = pixel_loads(claims.dots, self._channels, by_brightest=self._by_brightest)
        least = claims.least(loads)
        limits = [
            (mask, budget, least if mask is None else claims.least(loads * mask))
            for mask, budget in self._limits
            if mask is not None or self._has_own or not share
        ]
        short = [each for each in limits if self._is_short(claims, *each)]
        spare = share.spare_ma / self._ma if share else np.inf
        if short or (share and float(least @ claims.full) > spare):
            needs = [(budget, part) for _, budget, part in short] + [(spare, least)]
            ration = ration._replace(rise=_with_room_to_swell(claims, needs))
        headroom = _MOVING_HEADROOM if moving else 1
        for mask, budget, part in short:
            reaches = None if mask is None else claims.least(mask) > 0
            ration = _within(ration, claims, part, budget, headroom, reaches=reaches)
        if share:
            ration = self._on_supply(ration, claims, least, share, headroom)
        return ration

    def _is_short(self, claims: Claims, mask: Levels | None, budget: int, least: Numbers) -> bool:
        excess = float(least @ claims.full) - budget
        if not 0 < excess <= self._rounding:
            return excess > 0
        loads = pixel_loads(claims.rounded(), self._channels, by_brightest=self._by_brightest)
        return float((loads if mask is None else loads * mask).sum()) > budget

    def _on_supply(
        self, ration: Ration, claims: Claims, least: Numbers, share: Share, headroom: float
    ) -> Ration:
        above = least * (claims.full - 1) * (1 if ration.shares is None else ration.shares)
        levels, group = np.unique(ration.rise, return_inverse=True)
        least_ma, above_ma = (np.bincount(group, each) * self._ma for each in (least, above))
        demands = tuple(
            Demand(*each)
            for each in zip(
                levels.tolist(), (least_ma + above_ma).tolist(), least_ma.tolist(), strict=True
            )
            if each[1]
        )
        ration = ration._replace(demands=demands)
        if sum(each.ma for each in (*demands, *share.others)) <= share.spare_ma:
            return ration
        others = np.array(share.others, np.float64).reshape(-1, 3) / (1, self._ma, self._ma)
        return _within(ration, claims, least, share.spare_ma / self._ma, headroom, others=others)


def _with_room_to_swell(claims: Claims, needs: list[tuple[float, Numbers]]) -> Numbers:
    """Let a light that pulses as one use the room that a low slider leaves.

    Scaled like any other, each of its frames over the budget would come out alike, and a breath
    would be flat at the top.
    """
    pulsing = claims.pulsing()
    if not pulsing.any():
        return claims.rise
    over = np.max([least * claims.full / max(budget, 1) for budget, least in needs], axis=0)
    over = np.maximum(over, 1) ** pulsing
    return np.asarray(claims.rise * over / (1 + claims.rise * (over - 1)))


def _within(
    ration: Ration,
    claims: Claims,
    least: Numbers,
    budget: float,
    headroom: float,
    *,
    reaches: NDArray[np.bool_] | None = None,
    others: Numbers | None = None,
) -> Ration:
    """Cut the shares to one more budget. `others` are rows of demands in the same unit."""
    before = 1.0 if ration.shares is None else ration.shares
    above = least * (claims.full - 1)
    rises, loads = ration.rise, above * before
    kept, asked = float(least.sum()), float(above @ claims.rise)
    if others is not None:
        theirs = others[:, 1] - others[:, 2]
        rises, loads = np.append(rises, others[:, 0]), np.append(loads, theirs)
        kept, asked = kept + float(others[:, 2].sum()), asked + float(theirs @ others[:, 0])
    shares = share_out(rises, loads, max(budget * headroom - kept, 0))[: len(least)]
    if reaches is not None:
        shares = np.where(reaches, shares, 1)
    return ration._replace(shares=shares * before, over=ration.over or kept + asked > budget)
