"""The assessment: the true stock times an error."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ...model.scenario import Scenario
from ..compiling import inlined
from ..draws import Now, drawn
from ..errors import Error, advance, factor
from ..lanes import Lanes
from ..simd.packs import Pack, load, spread, store
from .recruit import YearClass

if TYPE_CHECKING:
    from ..plan import Plan


class ObservationPlan(NamedTuple):
    error: Error
    sets_tac: bool  # the error reaches the catch that an advised F gives, and not only the rule
    remembered_years: int  # 0 where managers work on the true numbers, scaled as a whole


class Assessment(NamedTuple):
    error: Pack  # its AR(1) state
    factor: Pack  # the assessed stock over the true one


def observation_plan(scenario: Scenario) -> ObservationPlan:
    errors, rule = scenario.uncertainty, scenario.rule
    apart = rule.advice_lag or rule.average_years > 1 or rule.min_f is not None
    return ObservationPlan(
        Error(errors.assessment_sd, errors.assessment_rho, errors.assessment_bias),
        errors.has_assessment_error and errors.assessment_affects == "tac",
        rule.advice_lag + 1 if apart or scenario.fleets.has_controls else 0,
    )


@inlined
def observe(plan: Plan, lanes: Lanes, now: Now, young: YearClass, last: Assessment) -> Assessment:
    own = plan.observation
    error = advance(own.error, now.year, last.error, drawn(now.draws.assessment, now))
    times = factor(own.error, error)
    if own.remembered_years:
        assessed = lanes.managers.assessed[now.year % own.remembered_years]
        scale = times if own.sets_tac else spread(1.0)
        for age in range(len(assessed)):
            store(assessed, age, load(lanes.numbers, age) * scale)
        if young.unspawned:
            store(assessed, 0, load(lanes.numbers, 0))
    return Assessment(error, times)
