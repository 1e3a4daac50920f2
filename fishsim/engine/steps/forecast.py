"""The managers' forecast: from their last assessment to the stock that this year's rule sees."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from ...common.arrays import Floats
from ...model.management.rule_type import Seen
from ...model.scenario import Scenario
from ..compiling import inlined, step
from ..draws import Now
from ..fleets import Aim
from ..harvest import harvest, multiplier_for
from ..lanes import LaneBiology, Lanes, weigh
from ..simd.packs import Pack, load, spread, store
from ..simd.vector_math import exp
from .age import age_survivors
from .grow import as_known, tables_of
from .observe import Assessment
from .spawn import spawners

if TYPE_CHECKING:
    from ..plan import Plan


class ForecastPlan(NamedTuple):
    lag: int
    ssb: bool  # whether it is needed, like the next two
    biomass: bool
    next_biomass: bool
    sees_last_ssb: bool
    ssb_before_start: float


class Forecast(NamedTuple):
    """Beside `lanes.managers.numbers`."""

    seen: Seen
    for_rule: Pack  # what those numbers are to be multiplied by, where a rule reads them
    for_catch: Pack  # and where they give a TAC


def forecast_plan(scenario: Scenario) -> ForecastPlan:
    rule, kind, stock = scenario.rule, scenario.harvest_rule, scenario.stock
    return ForecastPlan(
        lag=rule.advice_lag,
        ssb=rule.sees_ssb,
        biomass=kind.sees_biomass,
        next_biomass=kind.sees_biomass and kind.forecasts,
        sees_last_ssb=rule.sees_ssb and rule.ssb_seen == "previous",
        ssb_before_start=float(stock.observed("ssb").get(stock.start_year - 1, math.nan)),
    )


@inlined
def forecast(
    plan: Plan, lanes: Lanes, now: Now, assessment: Assessment, last_ssb: Pack, last: Forecast
) -> Forecast:
    own, year, numbers, one = plan.forecast, now.year, lanes.managers.numbers, spread(1.0)
    if plan.advice.holds[year]:
        return last
    for_rule, sets_tac = assessment.factor, plan.observation.sets_tac
    for_catch = for_rule if sets_tac else one
    last_ssb = (last_ssb if year else spread(own.ssb_before_start)) * for_rule
    if plan.observation.remembered_years:
        for_rule, for_catch = one if sets_tac else for_rule, one
        carried = _carry_forward(plan, lanes, year)
        last_ssb = carried * for_rule if year and own.lag else last_ssb
    ssb = biomass = ahead = spread(0.0)
    if own.ssb:
        ssb = (
            last_ssb if own.sees_last_ssb else weigh(numbers, lanes.biology.seen_weight) * for_rule
        )
    if own.biomass:
        biomass = weigh(numbers, lanes.biology.fishable_weight) * for_rule
    if own.next_biomass:
        x, recruits = (
            multiplier_for(plan.fishery, numbers, lanes.fishery, one),
            plan.recruitment.expected[year + 1],
        )
        weight = next_biology(plan, lanes, year).fishable_weight
        ahead = (
            _next_biomass(numbers, lanes.biology, x, weight, recruits, plan.biology.plus_group)
            * for_rule
        )
    return Forecast(
        Seen(ssb, biomass, last.seen.biomass if year else biomass, ahead), for_rule, for_catch
    )


@inlined
def next_biology(plan: Plan, lanes: Lanes, year: int) -> LaneBiology:
    """Next year's as managers know it, with this year's predators."""
    return tables_of(
        plan.biology, lanes, year, as_known(plan.biology, year, year + 1), year
    ).biology


@inlined
def _carry_forward(plan: Plan, lanes: Lanes, year: int) -> Pack:
    """Take the last assessed numbers through the catches that were aimed at. Gives the last SSB."""
    managers, first, ssb = lanes.managers, max(year - plan.forecast.lag, 0), spread(0.0)
    numbers, assessed = managers.numbers, managers.assessed[first % len(managers.assessed)]
    for age in range(len(numbers)):
        store(numbers, age, load(assessed, age))
    for past in range(first, year):
        tables, at_f = (
            tables_of(plan.biology, lanes, year, past, past),
            not plan.advice.through_tac[past],
        )
        aim = Aim(at_f, load(managers.aimed_at, past), spread(plan.fishery.cap[past]), spread(1.0))
        start = load(lanes.fleets.multiplier, 0)
        fished = harvest(plan.fishery, past, numbers, tables.fishery, lanes.fleets, aim, start)
        if plan.forecast.sees_last_ssb:
            ssb = spawners(plan, past, numbers, tables.biology, lanes.fleets, fished.multiplier)
        age_survivors(numbers, tables.fishery.survival, plan.biology.plus_group)
        store(numbers, 0, plan.recruitment.expected[past + 1])
    return ssb


@step
def _next_biomass(
    numbers: Floats,
    biology: LaneBiology,
    multiplier: Pack,
    weight: Floats,
    recruits: float,
    plus_group: bool,
) -> Pack:
    biomass, oldest = recruits * load(weight, 0), len(numbers) - 1
    for age in range(oldest + plus_group):
        survival = load(biology.unfished_survival, age) * exp(
            -multiplier * load(biology.yearly_f, age)
        )
        biomass += load(numbers, age) * survival * load(weight, min(age + 1, oldest))
    return biomass
