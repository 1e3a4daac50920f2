"""What each harvest rule advises. The settings are in `model.rule_types`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from ..model.management.rule import Rule
from ..model.recruitment.pairs import typical_recruits
from ..model.scenario import Scenario
from ..model.stock.assessed import Stock
from .compiling import inlined, step
from .lanes import LaneBiology
from .simd.packs import Pack, any_lane, load, spread, where
from .simd.vector_math import exp, log

GIVEN_F, GIVEN_CATCH, TARGET_SSB, ICES, BIOMASS_SHARE, ESCAPEMENT = range(6)
CATCH_STEPS = GIVEN_CATCH, BIOMASS_SHARE  # the others advise a multiplier
_AVERAGING = {"previous": -1.0, "none": 0.0, "next": 1.0}
_SETTINGS_PER_STEP = 3


def _fcap(rule: Rule, stock: Stock) -> float:
    today = stock.by_age.status_quo_f
    return rule.number("fcap", stock, empty=rule.cap(stock) * today) / today


# For each rule: its step, then the numbers that the step reads. F is always a multiplier here.
_ENCODED: dict[str, Callable[[Rule, Stock], tuple[float, ...]]] = {
    "fixed_f": lambda rule, stock: (GIVEN_F, rule.multiplier),
    "fixed_tac": lambda rule, stock: (GIVEN_CATCH, rule.tac),
    "target_ssb": lambda rule, stock: (TARGET_SSB, rule.target, rule.q, rule.cap(stock)),
    "ices": lambda rule, stock: (
        ICES,
        rule.number("ftarget", stock) / stock.by_age.status_quo_f,
        rule.number("btrigger", stock),
        rule.number("close_below", stock),
    ),
    "biomass_share": lambda rule, stock: (BIOMASS_SHARE, rule.share, _AVERAGING[rule.averaging]),
    "escapement": lambda rule, stock: (
        ESCAPEMENT,
        rule.number("escapement", stock),
        _fcap(rule, stock),
    ),
    "schedule": lambda rule, stock: (GIVEN_F, 0.0),  # its entries replace this
}


class RulePlan(NamedTuple):
    step: Ints  # by year
    settings: Floats  # by year: the step's numbers
    interim_years: int
    plus_group: bool
    typical_recruits: float


class Assessment(NamedTuple):
    """The stock as managers see it."""

    factor: Pack  # the assessed stock over the true one
    ssb: Pack
    biomass: Pack  # fishable
    last_biomass: Pack  # as it was seen last year; this year's in the first


def rule_plan(scenario: Scenario) -> RulePlan:
    rule, stock, kind = scenario.rule, scenario.stock, scenario.rule.on(scenario.stock)
    rows = np.zeros((scenario.years, 1 + _SETTINGS_PER_STEP))
    encoded = _ENCODED[rule.type](rule, stock)
    rows[:, : len(encoded)] = encoded

    def entries(f: str, catch: str, scale: float) -> list[tuple[int, int, float]]:
        today = stock.by_age.status_quo_f
        given = [(year, GIVEN_F, value * scale / today) for year, value in rule.used(f) or ()]
        return given + [
            (year, GIVEN_CATCH, value * scale) for year, value in rule.used(catch) or ()
        ]

    for year, given, value in sorted(entries("f_by_year", "catch_by_year", rule.scale)):
        rows[year - stock.start_year :, :2] = given, value
    for year, given, value in entries("interim_f", "interim_catch", 1.0):
        rows[year - stock.start_year, :2] = given, value
    return RulePlan(
        step=rows[:, 0].astype(np.int64),
        settings=rows[:, 1:].copy(),
        interim_years=rule.interim_years,
        plus_group=bool(stock.by_age.plus_group),
        typical_recruits=typical_recruits(stock, scenario.recruitment)
        if kind.forecasts or kind.sees_biomass
        else 0.0,
    )


@inlined
def advise(
    plan: RulePlan, year: int, seen: Assessment, numbers: Floats, biology: LaneBiology
) -> Pack:
    """A multiplier or a catch."""
    first, second, third = plan.settings[year, 0], plan.settings[year, 1], plan.settings[year, 2]
    if plan.step[year] == TARGET_SSB:
        return _target_ssb(seen.ssb, first, second, third)
    if plan.step[year] == ICES:
        return _ices(seen.ssb, first, second, third)
    if plan.step[year] == BIOMASS_SHARE:
        return _biomass_share(plan, seen, numbers, biology, first, second)
    if plan.step[year] == ESCAPEMENT:
        return _escapement(plan, seen.factor, numbers, biology, first, second)
    return spread(first)


@inlined
def _target_ssb(ssb: Pack, target: float, q: float, cap: float) -> Pack:
    return min(max(1 + (ssb / target - 1) * q, 0.0), cap)


@inlined
def _ices(ssb: Pack, target: float, trigger: float, close_below: float) -> Pack:
    return where(ssb < close_below, 0.0, target * where(ssb < trigger, ssb / trigger, 1.0))


@step
def _biomass_share(
    plan: RulePlan,
    seen: Assessment,
    numbers: Floats,
    biology: LaneBiology,
    share: float,
    other_year: float,
) -> Pack:
    other = seen.last_biomass if other_year < 0 else seen.biomass
    if other_year > 0:
        weight, oldest = biology.fishable_weight, len(numbers) - 1
        other = plan.typical_recruits * load(weight, 0)
        for age in range(oldest + plan.plus_group):
            survival = load(biology.unfished_survival, age) * exp(-load(biology.yearly_f, age))
            other += load(numbers, age) * survival * load(weight, min(age + 1, oldest))
        other *= seen.factor
    return share * (seen.biomass + other) / 2


@step
def _escapement(
    plan: RulePlan,
    seen_factor: Pack,
    numbers: Floats,
    biology: LaneBiology,
    escapement: float,
    cap: float,
) -> Pack:
    """The multiplier that leaves `escapement` at next year's spawning, if it holds until then."""
    weight, f_before, oldest = biology.spawner_weight, biology.f_before, len(numbers) - 1
    x, aim = spread(0.0), log(escapement / seen_factor)
    moving = x < cap
    # Halley's steps on ln SSB, whose slope and bend are the mean and variance of F over the ages.
    for attempt in range(100):
        f = load(f_before, 0)
        ssb = plan.typical_recruits * load(weight, 0) * exp(-x * f)
        falling, bending = ssb * f, ssb * f * f
        for age in range(oldest + plan.plus_group):
            older = min(age + 1, oldest)
            f = load(biology.yearly_f, age) + load(f_before, older)
            left = load(numbers, age) * load(biology.unfished_survival, age) * load(weight, older)
            if attempt:
                left *= exp(-x * f)
            ssb += left
            falling += left * f
            bending += left * f * f
        excess, per_falling = log(ssb) - aim, 1.0 / max(falling, 1e-300)
        newton = excess * ssb * per_falling
        bend = excess * (bending * per_falling * ssb * per_falling - 1.0) / 2
        moved = min(max(x + newton / min(max(1.0 - bend, 0.5), 2.0), 0.0), cap)
        moved = where((excess > 0) | (x > 0), moved, 0.0)
        # A step leaves about the cube of its own length.
        x, moving = where(moving, moved, x), moving & (abs(moved - x) * bending > 5e-4 * falling)
        if not any_lane(moving):
            break
    return x
