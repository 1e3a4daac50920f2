"""From the advice to the TAC, and to the catch that the fleet then sets out to take."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from ...model.scenario import Scenario
from ..compiling import inlined
from ..draws import Now, drawn
from ..errors import Error, factor
from ..harvest import Fishing
from ..lanes import Lanes
from ..simd.packs import Pack, spread, store, where
from .advise import Advice

if TYPE_CHECKING:
    from ..plan import Plan


class LimitPlan(NamedTuple):
    lowest_ratio: float  # of this year's TAC to last year's
    highest_ratio: float
    suspend_below: float
    close_below: float
    first_last_tac: float  # NaN to take the last interim year's catch
    min_catch: float
    max_catch: float
    tac_years: int
    banking: float
    next_tac: float  # NaN where it is not given, like the next
    next_ratio: float
    implementation: Error


class Tac(NamedTuple):
    tac: Pack
    standing: Pack  # the last that was set, which a closure only interrupts
    borrowed: Pack  # from next year; below 0 where it is banked
    wanted: Pack  # what the fleet sets out to take
    overshoot: Pack  # the implementation error in that


def limit_plan(scenario: Scenario) -> LimitPlan:
    rule, stock, errors = scenario.rule, scenario.stock, scenario.uncertainty
    last_tac = rule.previous_tac if scenario.interim_years else rule.last_tac(stock)
    return LimitPlan(
        lowest_ratio=1 - rule.number("max_decrease", stock, empty=1.0),
        highest_ratio=1 + rule.number("max_increase", stock, empty=math.inf),
        suspend_below=rule.number("suspend_below", stock),
        close_below=scenario.harvest_rule.closes_below(),
        first_last_tac=math.nan if last_tac is None else float(last_tac),
        min_catch=rule.number("min_catch", stock),
        max_catch=rule.number("max_catch", stock, empty=math.inf),
        tac_years=rule.tac_years,
        banking=rule.banking,
        next_tac=rule.number("next_tac", stock, empty=math.nan),
        next_ratio=1 + rule.number("next_tac_change", stock, empty=math.nan),
        implementation=Error(errors.implementation_sd, 0.0, errors.overshoot),
    )


@inlined
def limit(plan: Plan, lanes: Lanes, now: Now, advice: Advice, fished: Fishing, last: Tac) -> Tac:
    """`fished` and `last` are last year's."""
    own, year, nil = plan.limits, now.year, spread(0.0)
    since, through_tac = year - plan.advice.interim_years, plan.advice.through_tac[year]
    tac = standing = aimed_at = advice.catch
    borrowed, overshoot = nil, spread(1.0)
    if since >= 0 and through_tac:
        before = last.tac
        if since == 0:
            before = fished.catch if math.isnan(own.first_last_tac) else spread(own.first_last_tac)
        elif not plan.advice.through_tac[year - 1]:
            before = fished.catch
        since -= not (math.isnan(own.next_tac) and math.isnan(own.next_ratio))
        if since < 0:
            given = before * own.next_ratio if math.isnan(own.next_tac) else spread(own.next_tac)
            tac = standing = aimed_at = given
        else:
            closed, steadied = advice.ssb < own.close_below, advice.ssb >= own.suspend_below
            standing = (
                _within_limits(own, advice, before, closed)
                if since % own.tac_years == 0
                else last.standing
            )
            tac = aimed_at = where(closed, own.min_catch, standing)
            if own.banking > 0:
                borrowed = where(
                    steadied & ~closed, tac * (own.banking if since % 2 else -own.banking), 0.0
                )
                aimed_at = where(
                    closed, tac, max(tac + borrowed - (last.borrowed if since else nil), 0.0)
                )
        error = own.implementation.sd * drawn(now.draws.implementation, now)
        overshoot = factor(own.implementation, error)
    if plan.forecast.lag:
        store(lanes.managers.aimed_at, year, aimed_at if through_tac else advice.pressure)
    return Tac(tac, standing, borrowed, aimed_at * overshoot, overshoot)


@inlined
def _within_limits(plan: LimitPlan, advice: Advice, before: Pack, closed: Pack) -> Pack:
    held = min(max(advice.catch, before * plan.lowest_ratio), before * plan.highest_ratio)
    # No share of nothing could ever reopen a closed fishery.
    held = max(where(before > 0, held, advice.catch), advice.least_catch)
    tac = where(advice.ssb >= plan.suspend_below, held, advice.catch)
    return min(max(where(closed, 0.0, tac), plan.min_catch), plan.max_catch)
