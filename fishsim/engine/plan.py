"""A scenario as the plain arrays and numbers that the steps read."""

import threading
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from ..common.arrays import Bools, Floats
from ..model.biology.choice import biologies
from ..model.biology.fleets import landed
from ..model.biology.predation import with_extra_m
from ..model.biology.year import catch_per_fish, ssb_per_fish, survival
from ..model.management.rule_type import Quantity
from ..model.scenario import Scenario, simulation_key
from ..model.stock.assessed import Biology
from .baranov import catch_curves
from .fleets import Fbar, fleet_plan, then_held
from .harvest import FisheryPlan
from .results import ResultsPlan, results_plan
from .steps.advise import GIVEN, AdvicePlan, advice_plan
from .steps.age import Start, start_plan
from .steps.forecast import ForecastPlan, forecast_plan
from .steps.grow import BiologyPlan, biology_plan
from .steps.limit import LimitPlan, limit_plan
from .steps.observe import ObservationPlan, observation_plan
from .steps.recruit import RecruitmentPlan, recruitment_plan


class SharedYears(NamedTuple):
    """Where all runs have one F, what the year does to a fish is taken once for all of them."""

    applies: Bools  # by year
    survival: Floats  # by year and age
    catch: Floats
    ssb: Floats


class Plan(NamedTuple):
    start: Start
    biology: BiologyPlan
    recruitment: RecruitmentPlan
    observation: ObservationPlan
    forecast: ForecastPlan
    advice: AdvicePlan
    limits: LimitPlan
    fishery: FisheryPlan
    shared: SharedYears
    results: ResultsPlan
    managed_years: int  # after which every F is given, and `shared` says all that happens


class OptionRow(NamedTuple):
    """What a row of catch options adds to its scenario, which ends a year after the advice."""

    counts: str = ""  # what the rule's catches count, if not what the scenario says
    then: float | str | None = None  # the last year's F as a multiple of today's, or "same_f"
    cap: float | None = None  # in the advice year, if not the scenario's


class _Ground(NamedTuple):
    """What stays as it is while the rule's main setting moves."""

    start: Start
    biology: BiologyPlan
    recruitment: RecruitmentPlan
    observation: ObservationPlan
    forecast: ForecastPlan
    fishery: FisheryPlan
    stages: list[Biology]  # the years' mean biologies, with their predators


def make_plan(scenario: Scenario, row: OptionRow | None = None) -> Plan:
    counts, then, cap = row or OptionRow()
    ground, advice = _ground(scenario, counts), advice_plan(scenario, then)
    fishery, biology, rule = ground.fishery, ground.biology, scenario.rule
    if then is not None:
        fishery = fishery._replace(
            fleets=then_held(fishery.fleets, scenario.years - 1, then == "same_f")
        )
    if cap is not None:
        in_advice_year = np.arange(len(fishery.cap)) == scenario.interim_years
        fishery = fishery._replace(cap=np.where(in_advice_year, cap, fishery.cap))
    given = (advice.rule == GIVEN) & ~advice.errs & ~advice.holds
    applies = given & (advice.quantity == Quantity.MULTIPLIER) & ~advice.through_tac
    applies &= ~biology.candidates.drawn[: scenario.years]
    applies &= not (biology.needs.parts or fishery.fbar.by_numbers)
    at_f = ~(advice.through_tac | fishery.fleets.own[: scenario.years])
    is_fixed = (given & advice.gives_catch | at_f).all() and not (
        rule.limits_catch or rule.is_plan or rule.has_next_tac
    )
    return Plan(
        start=ground.start,
        biology=biology,
        recruitment=ground.recruitment,
        observation=ground.observation,
        forecast=ground.forecast,
        advice=advice,
        limits=limit_plan(scenario),
        fishery=fishery,
        shared=_shared(scenario, ground, advice.parameters[:, 0], applies),
        results=results_plan(
            scenario, bool(advice.through_tac.any()) and not is_fixed, row is not None
        ),
        managed_years=int(np.flatnonzero(~applies | biology.needs.immature).max(initial=-1)) + 1,
    )


def _all_but_the_main_setting(scenario: Scenario, counts: str) -> Hashable:
    rule = scenario.rule
    main = rule.main_setting
    others = tuple(item for item in rule.key if item[0] != main)
    return others, counts, *(part for part in simulation_key(scenario) if part is not rule.key)


@cached(LRUCache(4), key=_all_but_the_main_setting, lock=threading.Lock())
def _ground(scenario: Scenario, counts: str) -> _Ground:
    stock, rule, by_age = scenario.stock, scenario.rule, scenario.stock.by_age
    horizon = scenario.years + rule.average_years  # managers look past the end
    chosen = biologies(stock, scenario.biology, scenario.interim_years)
    extra_m = scenario.predation.extra_m(stock, chosen, scenario.calendar)
    extra_m = extra_m[np.minimum(np.arange(horizon), scenario.years - 1)]
    landings = np.full(horizon, rule.tac_counts == "landings")
    landings[scenario.interim_years :] = (counts or rule.tac_counts) == "landings"
    ruled = range(stock.start_year + scenario.interim_years, stock.start_year + horizon)
    landings[scenario.interim_years :] |= scenario.harvest_rule.counts_landings(ruled)
    biology, phases = (
        biology_plan(scenario, chosen, extra_m, landings),
        chosen.phase_by_year(horizon),
    )
    stages = []
    for year in np.unique(biology.stage, return_index=True)[1]:
        phase = chosen.phases[phases[year]]
        stages.append(
            with_extra_m(
                landed(phase.mean, phase.split) if landings[year] else phase.mean, extra_m[year]
            )
        )
    cap, drawn = rule.cap(stock), biology.candidates.drawn
    fishery = FisheryPlan(
        curves=catch_curves(stages, biology.stage, drawn, stock.units.to_biomass, cap),
        fleets=fleet_plan(scenario, chosen.phases, phases, landings),
        fbar=Fbar(
            by_age.in_fbar.astype(float), by_age.fbar_weighting == "numbers", by_age.status_quo_f
        ),
        everyone=np.ones(by_age.biology.f.shape),
        cap=np.full(horizon, cap),
    )
    return _Ground(
        start_plan(scenario),
        biology,
        recruitment_plan(scenario, horizon),
        observation_plan(scenario),
        forecast_plan(scenario),
        fishery,
        stages,
    )


def _shared(
    scenario: Scenario, ground: _Ground, multipliers: Floats, applies: Bools
) -> SharedYears:
    by_age, to_biomass = scenario.stock.by_age, scenario.stock.units.to_biomass
    shared = SharedYears(applies, *np.zeros((3, scenario.years, len(by_age.ages))))
    for at, biology in enumerate(ground.stages if applies.any() else ()):
        years = applies & (ground.biology.stage[: scenario.years] == at)
        times = multipliers[years]
        shared.survival[years] = survival(biology, times)
        shared.catch[years] = catch_per_fish(biology, times) * to_biomass
        shared.ssb[years] = ssb_per_fish(biology, times, by_age.spawning_season) * to_biomass
    return shared
