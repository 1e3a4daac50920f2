"""A scenario as the plain arrays and numbers that the kernels read."""

import math
import threading
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from ..common.arrays import Bools, Floats
from ..common.errors import InputError
from ..model.biology.choice import Biologies, biologies
from ..model.biology.predation import with_extra_m
from ..model.biology.year import catch_per_fish, ssb_per_fish, survival
from ..model.scenario import Scenario, simulation_key
from .biology import BiologyPlan, biology_plan
from .fishing import CatchCurve, catch_curve
from .management import ManagementPlan, management_plan, shared_years
from .recruitment import RecruitmentPlan, recruitment_plan
from .rules import RulePlan, rule_plan


class Start(NamedTuple):
    numbers: Floats  # by replicate and age; the runs take the replicates in turn
    shared_sd: float  # of ln N, for all ages together
    own_sd: float  # for each age alone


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
    rules: RulePlan
    management: ManagementPlan
    shared: SharedYears
    status_quo_f: float
    needs_lane_biology: bool


class _Ground(NamedTuple):
    """What stays as it is while the rule's main setting moves."""

    start: Start
    biology: BiologyPlan
    recruitment: RecruitmentPlan
    curve: CatchCurve
    biologies: Biologies
    extra_m: Floats


def make_plan(scenario: Scenario) -> Plan:
    start, biology, recruitment, curve, chosen, extra_m = _ground(scenario)
    rules = rule_plan(scenario)
    management = management_plan(scenario, rules, curve)
    applies = shared_years(scenario, rules, management, biology.drawn)
    return Plan(
        start=start,
        biology=biology,
        recruitment=recruitment,
        rules=rules,
        management=management,
        shared=_shared(scenario, chosen, extra_m, rules.settings[:, 0], applies),
        status_quo_f=scenario.stock.by_age.status_quo_f,
        needs_lane_biology=biology.needs_immature or not applies.all(),
    )


def _all_but_the_main_setting(scenario: Scenario) -> Hashable:
    rule = scenario.rule
    main = rule.main_setting
    others = tuple(item for item in rule.key if item[0] != main)
    return others, *(part for part in simulation_key(scenario) if part is not rule.key)


@cached(LRUCache(4), key=_all_but_the_main_setting, lock=threading.Lock())
def _ground(scenario: Scenario) -> _Ground:
    stock = scenario.stock
    chosen = biologies(stock, scenario.biology, scenario.rule.interim_years)
    extra_m = scenario.predation.extra_m(stock, chosen, scenario.calendar)
    biology = biology_plan(scenario, chosen, extra_m)
    last_phase = chosen.phases[chosen.phase_by_year(scenario.years)[-1]]
    last_biology = with_extra_m(last_phase.mean, extra_m[-1])
    alike = (biology.first == biology.first[-1]) & (extra_m == extra_m[-1]).all(axis=(1, 2))
    cap = scenario.rule.cap(stock)
    curve = catch_curve(last_biology, stock.units.to_biomass, cap, alike & ~biology.drawn)
    return _Ground(_start(scenario), biology, recruitment_plan(scenario), curve, chosen, extra_m)


def _start(scenario: Scenario) -> Start:
    by_age, errors = scenario.stock.by_age, scenario.uncertainty
    numbers = by_age.numbers[None]
    if errors.start_replicates:
        if by_age.replicates is None:
            cause = f"{scenario.stock.name} has no replicates of its starting numbers"
            raise InputError(cause, "uncertainty.start_replicates")
        numbers = np.where(np.isnan(by_age.replicates), numbers, by_age.replicates)
    variance, correlation = math.log1p(errors.used("start_cv") ** 2), errors.start_correlation
    shared_sd, own_sd = math.sqrt(variance * correlation), math.sqrt(variance * (1 - correlation))
    return Start(np.ascontiguousarray(np.nan_to_num(numbers), dtype=float), shared_sd, own_sd)


def _shared(
    scenario: Scenario, chosen: Biologies, extra_m: Floats, multipliers: Floats, applies: Bools
) -> SharedYears:
    by_age, to_biomass = scenario.stock.by_age, scenario.stock.units.to_biomass
    shared = SharedYears(applies, *np.zeros((3, scenario.years, len(by_age.ages))))
    phases = chosen.phase_by_year(scenario.years).tolist()
    alike: dict[tuple[int, bytes], list[int]] = {}
    for year in np.flatnonzero(applies).tolist():
        alike.setdefault((phases[year], extra_m[year].tobytes()), []).append(year)
    for (phase, _), years in alike.items():
        own, times = with_extra_m(chosen.phases[phase].mean, extra_m[years[0]]), multipliers[years]
        shared.survival[years] = survival(own, times)
        shared.catch[years] = catch_per_fish(own, times) * to_biomass
        shared.ssb[years] = ssb_per_fish(own, times, by_age.spawning_season) * to_biomass
    return shared
