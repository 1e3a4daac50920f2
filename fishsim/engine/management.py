"""From the true stock to the catch: assessment, advice, limits on the TAC, implementation."""

import math
from typing import NamedTuple

import numpy as np

from ..model.arrays import Bools, Floats
from ..model.scenario import Scenario
from .compiling import inlined, step
from .fishing import CatchCurve, fish, guess_multiplier, take
from .lanes import LANES, Lanes, Management
from .rows import copy, fill, weigh
from .rules import GIVEN_CATCH, GIVEN_F, TARGET_SSB, RulePlan
from .vector_math import exp


class Error(NamedTuple):
    """A factor of (1 + bias) x exp(x), where x is AR(1) and starts in its stationary state."""

    sd: float  # of the innovation
    rho: float
    bias: float


class ManagementPlan(NamedTuple):
    assessment: Error
    advice: Error
    implementation: Error
    assessment_sets_tac: bool
    needs_seen_ssb: bool
    through_tac: Bools  # by year: fishing follows a catch and not a multiplier
    max_multiplier: float
    lowest_ratio: float  # of this year's TAC to last year's
    highest_ratio: float
    suspend_below: float
    first_last_tac: float  # NaN to take the last interim year's catch
    min_catch: float
    max_catch: float


def management_plan(scenario: Scenario, rules: RulePlan) -> ManagementPlan:
    rule, stock, errors = scenario.rule, scenario.stock, scenario.uncertainty
    sets_tac = errors.misjudges_stock and errors.assessment_affects == "tac"
    through_tac = rules.gives_catch.copy()
    through_tac[rule.interim_years :] |= sets_tac or errors.misses_tac or rule.limits_catch
    last_tac = rule.previous_tac if rule.interim_years else rule.last_tac(stock)
    return ManagementPlan(
        assessment=Error(errors.assessment_sd, errors.assessment_rho, errors.assessment_bias),
        advice=Error(errors.advice_sd, errors.advice_rho, errors.advice_bias),
        implementation=Error(errors.implementation_sd, 0.0, errors.overshoot),
        assessment_sets_tac=sets_tac,
        needs_seen_ssb=rule.type in ("target_ssb", "ices") or rule.suspend_below is not None,
        through_tac=through_tac,
        max_multiplier=rule.max_multiplier,
        lowest_ratio=1 - rule.number("max_decrease", stock, empty=1.0),
        highest_ratio=1 + rule.number("max_increase", stock, empty=math.inf),
        suspend_below=rule.number("suspend_below", stock),
        first_last_tac=math.nan if last_tac is None else float(last_tac),
        min_catch=rule.number("min_catch", stock),
        max_catch=rule.number("max_catch", stock, empty=math.inf),
    )


def shared_years(scenario: Scenario, rules: RulePlan, management: ManagementPlan) -> Bools:
    """The years in which every run has the same F at age."""
    exact = (np.arange(scenario.years) < rules.interim_years) | (
        not scenario.uncertainty.misadvises
    )
    return (rules.step == GIVEN_F) & exact & ~management.through_tac & (not scenario.biology.varies)


@inlined
def _advance(error: Error, state: Floats, random: Floats, first: bool, factor: Floats) -> None:
    if error.sd == 0:
        fill(factor, 1 + error.bias)
        return
    carried, fresh = error.rho, error.sd
    if first:
        carried, fresh = 0.0, error.sd / math.sqrt(1 - error.rho * error.rho)
    for i in range(LANES):
        state[i] = carried * state[i] + fresh * random[i]
        factor[i] = (1 + error.bias) * exp(state[i])


@step
def assess(plan: ManagementPlan, lanes: Lanes, year: int, randoms: tuple) -> None:
    """Move this year's errors on, and show managers the stock."""
    own, first = lanes.management, year == 0
    _advance(plan.assessment, own.assessment_error, randoms[0], first, own.seen_factor)
    _advance(plan.advice, own.advice_error, randoms[1], first, own.advice_factor)
    if plan.needs_seen_ssb:
        weigh(own.seen_ssb, lanes.numbers, lanes.biology.seen_weight)
        for i in range(LANES):
            own.seen_ssb[i] *= own.seen_factor[i]


@step
def misadvise(plan: ManagementPlan, rules: RulePlan, own: Management, year: int) -> None:
    if year >= rules.interim_years and rules.step[year] != GIVEN_CATCH:
        cap = plan.max_multiplier if rules.step[year] == TARGET_SSB else math.inf
        for i in range(LANES):
            own.advice[i] = min(own.advice[i] * own.advice_factor[i], cap)


@step
def _limit(plan: ManagementPlan, own: Management) -> None:
    for i in range(LANES):
        last, tac = own.last_tac[i], own.tac[i]
        held = min(max(tac, last * plan.lowest_ratio), last * plan.highest_ratio)
        # No share of nothing could ever reopen a closed fishery.
        applies = (last > 0) & (own.seen_ssb[i] >= plan.suspend_below)
        own.tac[i] = min(max(held if applies else tac, plan.min_catch), plan.max_catch)


@step
def harvest(
    plan: ManagementPlan,
    rules: RulePlan,
    curve: CatchCurve,
    lanes: Lanes,
    year: int,
    random: Floats,
) -> None:
    """Fish as advised. It changes no state that lasts, so it can be done again with recruits."""
    own, fishery, spare = lanes.management, lanes.fishery, lanes.spare[0]
    advised_f, forecast = not rules.gives_catch[year], lanes.spare[1]
    if advised_f:
        copy(fishery.multiplier, own.advice)
        fish(lanes.numbers, lanes.biology, fishery, spare)
        if not plan.through_tac[year]:
            return
        copy(forecast, fishery.catch)
        for i in range(LANES):
            own.tac[i] = forecast[i] * (own.seen_factor[i] if plan.assessment_sets_tac else 1.0)
            fishery.cap[i] = max(plan.max_multiplier, own.advice[i])
    else:
        copy(own.tac, own.advice)
        fill(fishery.cap, plan.max_multiplier)

    fill(fishery.wanted, 1.0)
    if year >= rules.interim_years:
        _limit(plan, own)
        fill(spare, 0.0)
        _advance(plan.implementation, spare, random, True, fishery.wanted)
    for i in range(LANES):
        fishery.wanted[i] *= own.tac[i]
    guess_multiplier(lanes.numbers, curve, fishery)
    if advised_f:
        for i in range(LANES):
            if fishery.wanted[i] == forecast[i]:
                fishery.multiplier[i] = own.advice[i]
    take(lanes.numbers, lanes.biology, fishery, spare)
