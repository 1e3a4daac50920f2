"""A scenario as the plain arrays and numbers that the steps read."""

import threading
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from ..common.arrays import Bools, Floats, Ints
from ..model.biology.choice import Biologies, biologies
from ..model.biology.predation import with_extra_m
from ..model.biology.year import catch_per_fish, ssb_per_fish, survival
from ..model.scenario import Scenario, simulation_key
from ..model.stock.assessed import Biology
from .baranov import catch_curves
from .steps.advise import AdvicePlan, advice_plan
from .steps.age import Start, start_plan
from .steps.fish import FisheryPlan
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
    advice: AdvicePlan
    limits: LimitPlan
    fishery: FisheryPlan
    shared: SharedYears
    needs_lane_biology: bool


class _Ground(NamedTuple):
    """What stays as it is while the rule's main setting moves."""

    start: Start
    biology: BiologyPlan
    recruitment: RecruitmentPlan
    observation: ObservationPlan
    fishery: FisheryPlan
    distinct: list[Biology]  # the years' mean biologies, with their predators


def make_plan(scenario: Scenario) -> Plan:
    ground, advice = _ground(scenario), advice_plan(scenario)
    applies = advice.given_multiplier & ~ground.biology.drawn
    return Plan(
        start=ground.start,
        biology=ground.biology,
        recruitment=ground.recruitment,
        observation=ground.observation,
        advice=advice,
        limits=limit_plan(scenario),
        fishery=ground.fishery,
        shared=_shared(scenario, ground, advice.parameters[:, 0], applies),
        needs_lane_biology=ground.biology.needs_immature or not applies.all(),
    )


def _all_but_the_main_setting(scenario: Scenario) -> Hashable:
    rule = scenario.rule
    main = rule.main_setting
    others = tuple(item for item in rule.key if item[0] != main)
    return others, *(part for part in simulation_key(scenario) if part is not rule.key)


@cached(LRUCache(4), key=_all_but_the_main_setting, lock=threading.Lock())
def _ground(scenario: Scenario) -> _Ground:
    stock, cap = scenario.stock, scenario.rule.cap(scenario.stock)
    chosen = biologies(stock, scenario.biology, scenario.rule.interim_years)
    extra_m = scenario.predation.extra_m(stock, chosen, scenario.calendar)
    biology = biology_plan(scenario, chosen, extra_m)
    distinct, which = _distinct(chosen, extra_m)
    curves = catch_curves(distinct, which, biology.drawn, stock.units.to_biomass, cap)
    return _Ground(
        start_plan(scenario),
        biology,
        recruitment_plan(scenario),
        observation_plan(scenario),
        FisheryPlan(curves, cap, stock.by_age.status_quo_f),
        distinct,
    )


def _distinct(chosen: Biologies, extra_m: Floats) -> tuple[list[Biology], Ints]:
    """The biologies that the years have, and which each has."""
    phases = chosen.phase_by_year(len(extra_m))
    new = np.r_[True, (np.diff(phases) != 0) | (extra_m[1:] != extra_m[:-1]).any(axis=(1, 2))]
    firsts = np.flatnonzero(new)
    return [
        with_extra_m(chosen.phases[phases[y]].mean, extra_m[y]) for y in firsts
    ], new.cumsum() - 1


def _shared(
    scenario: Scenario, ground: _Ground, multipliers: Floats, applies: Bools
) -> SharedYears:
    by_age, to_biomass = scenario.stock.by_age, scenario.stock.units.to_biomass
    shared = SharedYears(applies, *np.zeros((3, scenario.years, len(by_age.ages))))
    for at, biology in enumerate(ground.distinct if applies.any() else ()):
        years = applies & (ground.fishery.curves.which == at)
        times = multipliers[years]
        shared.survival[years] = survival(biology, times)
        shared.catch[years] = catch_per_fish(biology, times) * to_biomass
        shared.ssb[years] = ssb_per_fish(biology, times, by_age.spawning_season) * to_biomass
    return shared
