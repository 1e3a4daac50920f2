"""What each harvest rule advises. The settings are in `model.rule`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..model.arrays import Bools, Floats, Ints
from ..model.recruitment.pairs import typical_recruits
from ..model.rule import Rule
from ..model.scenario import Scenario
from ..model.stock import Stock
from .compiling import inlined, step
from .lanes import LANES, Lanes
from .rows import copy, fill, weigh
from .vector_math import exp, log

GIVEN_F, GIVEN_CATCH, TARGET_SSB, ICES, BIOMASS_SHARE, ESCAPEMENT = range(6)
_AVERAGING = {"previous": -1.0, "none": 0.0, "next": 1.0}
_SETTINGS_PER_STEP = 3


def _fcap(rule: Rule, stock: Stock) -> float:
    today = stock.by_age.status_quo_f
    return rule.number("fcap", stock, empty=rule.max_multiplier * today) / today


# For each rule: its step, then the numbers that the step reads. F is always a multiplier here.
_ENCODED: dict[str, Callable[[Rule, Stock], tuple[float, ...]]] = {
    "fixed_f": lambda rule, stock: (GIVEN_F, rule.multiplier),
    "fixed_tac": lambda rule, stock: (GIVEN_CATCH, rule.tac),
    "target_ssb": lambda rule, stock: (TARGET_SSB, rule.target, rule.q, rule.max_multiplier),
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
    gives_catch: Bools  # by year: the advice is a catch and not a multiplier
    interim_years: int
    plus_group: bool
    typical_recruits: float


def rule_plan(scenario: Scenario) -> RulePlan:
    rule, stock = scenario.rule, scenario.stock
    rows = np.zeros((scenario.years, 1 + _SETTINGS_PER_STEP))
    encoded = _ENCODED[rule.type](rule, stock)
    rows[:, : len(encoded)] = encoded

    def entries(f: str, catch: str, scale: float) -> list[tuple[int, int, float]]:
        today = stock.by_age.status_quo_f
        given = [(year, GIVEN_F, value * scale / today) for year, value in rule.used(f) or ()]
        return given + [
            (year, GIVEN_CATCH, value * scale) for year, value in rule.used(catch) or ()
        ]

    for year, kind, value in sorted(entries("f_by_year", "catch_by_year", rule.scale)):
        rows[year - stock.start_year :, :2] = kind, value
    for year, kind, value in entries("interim_f", "interim_catch", 1.0):
        rows[year - stock.start_year, :2] = kind, value
    steps = rows[:, 0].astype(np.int64)
    forecasts = rule.type in ("biomass_share", "escapement")
    return RulePlan(
        step=steps,
        settings=rows[:, 1:].copy(),
        gives_catch=(steps == GIVEN_CATCH) | (steps == BIOMASS_SHARE),
        interim_years=rule.interim_years,
        plus_group=bool(stock.by_age.plus_group),
        typical_recruits=typical_recruits(stock) if forecasts else 0.0,
    )


@step
def advise(plan: RulePlan, lanes: Lanes, year: int) -> None:
    """Set each lane's advice from the stock that managers see."""
    advice, seen = lanes.management.advice, lanes.management.seen_ssb
    first, second, third = plan.settings[year, 0], plan.settings[year, 1], plan.settings[year, 2]
    if plan.step[year] == TARGET_SSB:
        _target_ssb(advice, seen, first, second, third)
    elif plan.step[year] == ICES:
        _ices(advice, seen, first, second, third)
    elif plan.step[year] == BIOMASS_SHARE:
        _biomass_share(plan, lanes, year, first, second)
    elif plan.step[year] == ESCAPEMENT:
        _escapement(plan, lanes, first, second)
    else:
        fill(advice, first)


@inlined
def _target_ssb(advice: Floats, ssb: Floats, target: float, q: float, cap: float) -> None:
    for i in range(LANES):
        advice[i] = min(max(1 + (ssb[i] / target - 1) * q, 0.0), cap)


@inlined
def _ices(advice: Floats, ssb: Floats, target: float, trigger: float, close_below: float) -> None:
    for i in range(LANES):
        multiplier = target * (ssb[i] / trigger if ssb[i] < trigger else 1.0)
        advice[i] = 0.0 if ssb[i] < close_below else multiplier


@step
def remember_biomass(lanes: Lanes) -> None:
    """Keep this year's assessed fishable biomass for next year's average."""
    last, factor = lanes.management.last_biomass, lanes.management.seen_factor
    weigh(last, lanes.numbers, lanes.biology.fishable_weight)
    for i in range(LANES):
        last[i] *= factor[i]


@step
def _biomass_share(plan: RulePlan, lanes: Lanes, year: int, share: float, other: float) -> None:
    management, weight = lanes.management, lanes.biology.fishable_weight
    partner, now = management.advice, management.last_biomass
    copy(partner, now)
    remember_biomass(lanes)
    if other > 0:
        survivors, f = lanes.spare_by_age[0], lanes.spare_by_age[1]
        _forecast(plan, lanes, weight, survivors, f)
        for i in range(LANES):
            partner[i] = plan.typical_recruits * weight[0, i]
        for age in range(len(weight)):
            for i in range(LANES):
                partner[i] += survivors[age, i] * exp(-f[age, i])
        for i in range(LANES):
            partner[i] *= management.seen_factor[i]
    elif other == 0 or year == 0:
        copy(partner, now)
    for i in range(LANES):
        partner[i] = share * (now[i] + partner[i]) / 2


@step
def _forecast(plan: RulePlan, lanes: Lanes, weight: Floats, survivors: Floats, f: Floats) -> None:
    """By this year's age: next year's weight of the unfished survivors, and the status quo F."""
    biology, oldest = lanes.biology, len(weight) - 1
    for age in range(oldest + 1):
        m, yearly_f, numbers = survivors[age], f[age], lanes.numbers[age]
        copy(m, biology.m[0, age])
        copy(yearly_f, biology.f[0, age])
        for s in range(1, len(biology.f)):
            for i in range(LANES):
                m[i] += biology.m[s, age, i]
                yearly_f[i] += biology.f[s, age, i]
        stays, next_weight = 1.0 * (age < oldest or plan.plus_group), weight[min(age + 1, oldest)]
        for i in range(LANES):
            m[i] = numbers[i] * exp(-m[i]) * next_weight[i] * stays


@step
def _escapement(plan: RulePlan, lanes: Lanes, escapement: float, cap: float) -> None:
    """The multiplier that leaves `escapement` at next year's spawning, if it holds until then."""
    weight, f_before = lanes.biology.spawner_weight, lanes.biology.f_before
    survivors, f = lanes.spare_by_age[0], lanes.spare_by_age[1]
    _forecast(plan, lanes, weight, survivors, f)
    oldest = len(weight) - 1
    for age in range(oldest + 1):
        own, before = f[age], f_before[min(age + 1, oldest)]
        for i in range(LANES):
            own[i] += before[i]
    advice, factor = lanes.management.advice, lanes.management.seen_factor
    ssb, falling = lanes.spare[0], lanes.spare[1]
    fill(advice, 0.0)
    # ln SSB is convex in the multiplier, so Newton's steps rise from 0 and never overshoot.
    for _ in range(100):
        for i in range(LANES):
            ssb[i] = plan.typical_recruits * weight[0, i] * exp(-advice[i] * f_before[0, i])
            falling[i] = ssb[i] * f_before[0, i]
        for age in range(oldest + 1):
            for i in range(LANES):
                left = survivors[age, i] * exp(-advice[i] * f[age, i])
                ssb[i] += left
                falling[i] += left * f[age, i]
        moving = 0
        for i in range(LANES):
            excess = log(ssb[i] * factor[i]) - log(escapement)
            moves = (excess > 1e-10) & (advice[i] < cap)
            advice[i] = min(advice[i] + excess * ssb[i] / falling[i], cap) if moves else advice[i]
            moving += moves
        if moving == 0:
            return
