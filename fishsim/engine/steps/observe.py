"""The stock as managers see it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ...common.arrays import Floats
from ...model.management.rule_type import Seen
from ...model.scenario import Scenario
from ..compiling import inlined, step
from ..draws import Now, drawn
from ..errors import Error, advance, factor
from ..lanes import LaneBiology, Lanes, weigh
from ..simd.packs import Pack, load, spread
from ..simd.vector_math import exp

if TYPE_CHECKING:
    from ..plan import Plan


class ObservationPlan(NamedTuple):
    error: Error
    ssb: bool  # whether it is needed, like the next two
    biomass: bool
    next_biomass: bool


class Assessment(NamedTuple):
    error: Pack  # its AR(1) state
    factor: Pack  # the assessed stock over the true one
    seen: Seen


def observation_plan(scenario: Scenario) -> ObservationPlan:
    errors, kind = scenario.uncertainty, scenario.rule.on(scenario.stock)
    error = Error(errors.assessment_sd, errors.assessment_rho, errors.assessment_bias)
    return ObservationPlan(
        error, scenario.rule.sees_ssb, kind.sees_biomass, kind.sees_biomass and kind.forecasts
    )


@inlined
def observe(plan: Plan, lanes: Lanes, now: Now, last: Assessment) -> Assessment:
    own, numbers, biology = plan.observation, lanes.numbers, lanes.biology
    if not plan.needs_lane_biology:
        return last
    error = advance(own.error, now.year, last.error, drawn(now.draws.assessment, now))
    times = factor(own.error, error)
    ssb = biomass = ahead = spread(0.0)
    if own.ssb:
        ssb = weigh(numbers, biology.seen_weight) * times
    if own.biomass:
        biomass = weigh(numbers, biology.fishable_weight) * times
    if own.next_biomass:
        recruits = plan.recruitment.expected
        ahead = _next_biomass(numbers, biology, recruits, plan.biology.plus_group) * times
    return Assessment(
        error, times, Seen(ssb, biomass, last.seen.biomass if now.year else biomass, ahead)
    )


@step
def _next_biomass(numbers: Floats, biology: LaneBiology, recruits: float, plus_group: bool) -> Pack:
    weight, oldest = biology.fishable_weight, len(numbers) - 1
    biomass = recruits * load(weight, 0)
    for age in range(oldest + plus_group):
        survival = load(biology.unfished_survival, age) * exp(-load(biology.yearly_f, age))
        biomass += load(numbers, age) * survival * load(weight, min(age + 1, oldest))
    return biomass
