"""From the advice to the TAC, and to the catch that the fleet then sets out to take."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from ...model.scenario import Scenario
from ..compiling import inlined
from ..draws import Now, drawn
from ..errors import Error, factor
from ..simd.packs import Pack, spread, where
from .advise import Advice
from .observe import Assessment

if TYPE_CHECKING:
    from ..plan import Plan
    from .fish import Fishing


class LimitPlan(NamedTuple):
    lowest_ratio: float  # of this year's TAC to last year's
    highest_ratio: float
    suspend_below: float
    close_below: float
    first_last_tac: float  # NaN to take the last interim year's catch
    min_catch: float
    max_catch: float
    implementation: Error


class Tac(NamedTuple):
    tac: Pack
    wanted: Pack  # with the implementation error


def limit_plan(scenario: Scenario) -> LimitPlan:
    rule, stock, errors = scenario.rule, scenario.stock, scenario.uncertainty
    last_tac = rule.previous_tac if rule.interim_years else rule.last_tac(stock)
    return LimitPlan(
        lowest_ratio=1 - rule.number("max_decrease", stock, empty=1.0),
        highest_ratio=1 + rule.number("max_increase", stock, empty=math.inf),
        suspend_below=rule.number("suspend_below", stock),
        close_below=rule.on(stock).closes_below(),
        first_last_tac=math.nan if last_tac is None else float(last_tac),
        min_catch=rule.number("min_catch", stock),
        max_catch=rule.number("max_catch", stock, empty=math.inf),
        implementation=Error(errors.implementation_sd, 0.0, errors.overshoot),
    )


@inlined
def limit(
    plan: Plan, now: Now, assessment: Assessment, advice: Advice, fished: Fishing, last: Tac
) -> Tac:
    """`fished` and `last` are last year's."""
    own, ssb, before = plan.limits, assessment.seen.ssb, last.tac
    if now.year < plan.advice.interim_years or not plan.advice.through_tac[now.year]:
        return Tac(advice.catch, advice.catch)
    if now.year == plan.advice.interim_years:
        before = fished.catch if math.isnan(own.first_last_tac) else spread(own.first_last_tac)
    held = min(max(advice.catch, before * own.lowest_ratio), before * own.highest_ratio)
    # No share of nothing could ever reopen a closed fishery.
    tac = where((before > 0) & (ssb >= own.suspend_below), held, advice.catch)
    tac = min(max(where(ssb < own.close_below, 0.0, tac), own.min_catch), own.max_catch)
    error = own.implementation.sd * drawn(now.draws.implementation, now)
    return Tac(tac, tac * factor(own.implementation, error))
