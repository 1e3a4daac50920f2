"""From the true stock to the catch: assessment, advice, limits on the TAC, implementation."""

import math
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools, Floats
from ..model.scenario import Scenario
from .compiling import inlined
from .fishing import CatchCurve, guess_multiplier, survive, take
from .lanes import LaneBiology, Lanes, weigh
from .rules import CATCH_STEPS, GIVEN_CATCH, GIVEN_F, TARGET_SSB, Assessment, RulePlan
from .simd.packs import Pack, any_lane, spread, where
from .simd.vector_math import exp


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
    needs_seen_biomass: bool
    interim_years: int
    advises_catch: Bools  # by year: the advice is a catch and not a multiplier
    through_tac: Bools  # by year: fishing follows a catch
    curve: CatchCurve
    max_multiplier: float
    lowest_ratio: float  # of this year's TAC to last year's
    highest_ratio: float
    suspend_below: float
    close_below: float
    first_last_tac: float  # NaN to take the last interim year's catch
    min_catch: float
    max_catch: float


class Fishing(NamedTuple):
    multiplier: Pack
    catch: Pack
    tac: Pack
    wanted: Pack  # the catch that the fleet set out to take


def management_plan(scenario: Scenario, rules: RulePlan, curve: CatchCurve) -> ManagementPlan:
    rule, stock, errors = scenario.rule, scenario.stock, scenario.uncertainty
    sets_tac = errors.misjudges_stock and errors.assessment_affects == "tac"
    advises_catch = (rules.step[:, None] == CATCH_STEPS).any(axis=1)
    through_tac = advises_catch.copy()
    through_tac[rule.interim_years :] |= sets_tac or errors.misses_tac or rule.limits_catch
    last_tac = rule.previous_tac if rule.interim_years else rule.last_tac(stock)
    return ManagementPlan(
        assessment=Error(errors.assessment_sd, errors.assessment_rho, errors.assessment_bias),
        advice=Error(errors.advice_sd, errors.advice_rho, errors.advice_bias),
        implementation=Error(errors.implementation_sd, 0.0, errors.overshoot),
        assessment_sets_tac=sets_tac,
        needs_seen_ssb=rule.sees_ssb,
        needs_seen_biomass=rule.on(stock).sees_biomass,
        interim_years=rules.interim_years,
        advises_catch=advises_catch,
        through_tac=through_tac,
        curve=curve,
        max_multiplier=rule.cap(stock),
        lowest_ratio=1 - rule.number("max_decrease", stock, empty=1.0),
        highest_ratio=1 + rule.number("max_increase", stock, empty=math.inf),
        suspend_below=rule.number("suspend_below", stock),
        close_below=rule.number("close_below", stock) if rule.uses("close_below") else 0.0,
        first_last_tac=math.nan if last_tac is None else float(last_tac),
        min_catch=rule.number("min_catch", stock),
        max_catch=rule.number("max_catch", stock, empty=math.inf),
    )


def shared_years(
    scenario: Scenario, rules: RulePlan, management: ManagementPlan, drawn: Bools
) -> Bools:
    """The years in which every run has the same F at age."""
    exact = (np.arange(scenario.years) < rules.interim_years) | (
        not scenario.uncertainty.misadvises
    )
    return (rules.step == GIVEN_F) & exact & ~management.through_tac & ~drawn


@inlined
def advance(error: Error, year: int, state: Pack, random: Pack) -> Pack:
    """This year's x, from last year's."""
    if year == 0:
        return error.sd / math.sqrt(1 - error.rho * error.rho) * random
    return error.rho * state + error.sd * random


@inlined
def _factor(error: Error, state: Pack) -> Pack:
    return (1 + error.bias) * exp(state) if error.sd > 0 else spread(1 + error.bias)


@inlined
def assess(
    plan: ManagementPlan,
    numbers: Floats,
    biology: LaneBiology,
    error: Pack,
    last: Assessment,
    year: int,
) -> Assessment:
    """Show managers the stock."""
    factor, ssb, biomass = _factor(plan.assessment, error), spread(0.0), spread(0.0)
    if plan.needs_seen_ssb:
        ssb = weigh(numbers, biology.seen_weight) * factor
    if plan.needs_seen_biomass:
        biomass = weigh(numbers, biology.fishable_weight) * factor
    return Assessment(factor, ssb, biomass, last.biomass if year else biomass)


@inlined
def misadvise(plan: ManagementPlan, rules: RulePlan, year: int, advice: Pack, error: Pack) -> Pack:
    if year < rules.interim_years or rules.step[year] == GIVEN_CATCH:
        return advice
    cap = plan.max_multiplier if rules.step[year] == TARGET_SSB else math.inf
    return min(advice * _factor(plan.advice, error), cap)


@inlined
def _limited(plan: ManagementPlan, tac: Pack, last: Pack, seen_ssb: Pack) -> Pack:
    held = min(max(tac, last * plan.lowest_ratio), last * plan.highest_ratio)
    # No share of nothing could ever reopen a closed fishery.
    applies = (last > 0) & (seen_ssb >= plan.suspend_below)
    tac = where(seen_ssb < plan.close_below, 0.0, where(applies, held, tac))
    return min(max(tac, plan.min_catch), plan.max_catch)


@inlined
def aim(
    plan: ManagementPlan, year: int, tac: Pack, seen: Assessment, last_tac: Pack, slip: Pack
) -> tuple[Pack, Pack]:
    """The TAC within its limits, and the catch that the fleet then sets out to take."""
    if year < plan.interim_years:
        return tac, tac
    tac = _limited(plan, tac, last_tac, seen.ssb)
    return tac, tac * _factor(plan.implementation, plan.implementation.sd * slip)


@inlined
def harvest(
    plan: ManagementPlan,
    year: int,
    advice: Pack,
    forecast: Pack,
    start: Pack,
    wanted: Pack,
    lanes: Lanes,
) -> tuple[Pack, Pack]:
    """After `sum_curve`: the multiplier that takes the wanted catch, and the catch."""
    numbers, fishery, cap = lanes.numbers, lanes.fishery, spread(plan.max_multiplier)
    curve = plan.curve
    if not plan.advises_catch[year]:
        start, cap = advice, max(cap, advice)
    if len(fishery.mortality.f) > 1:
        start = spread(0.0)  # with seasons the catch can rise, fall and rise again with F
    start, catch = guess_multiplier(fishery.guess, curve.top, min(start, cap), wanted)
    settled = ((start < curve.top) | (cap == curve.top)) & (catch >= 0)
    as_advised = wanted == forecast
    start, catch = where(as_advised, advice, start), where(as_advised, wanted, catch)
    if curve.suffices[year] and not any_lane(~(settled | as_advised)):
        survive(fishery, start)
        return start, catch
    return take(numbers, fishery, start, wanted, cap)
