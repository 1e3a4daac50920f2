"""The projection itself: a batch of runs, block by block and year by year."""

import math
from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats
from .biology import draw_candidates, fill_biology
from .compiling import inlined, kernel, step, view
from .fishing import TOLERANCE, spawn
from .lanes import LANES, Lanes
from .management import assess, harvest, misadvise
from .plan import Plan, Start
from .recruitment import assign_curves, recruit
from .rows import copy, fill, weigh
from .rules import advise, remember_biomass
from .vector_math import exp


class Draws(NamedTuple):
    """Random numbers by year and run of the batch. A source that is switched off has one row."""

    recruitment: Floats
    assessment: Floats
    advice: Floats
    implementation: Floats
    start: Floats  # by age, after one row for all ages
    biology: Floats
    selection: Floats


class Runs(NamedTuple):
    """Results by year and run."""

    ssb: Floats
    catch: Floats
    f: Floats
    recruits: Floats
    shortfall: np.ndarray  # single precision; no rows where no year has a TAC

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self)


@view
def _block(numbers: Floats, row: int, offset: int) -> Floats:
    return numbers[min(row, len(numbers) - 1), offset : offset + LANES]


@kernel
def project_batch(plan: Plan, draws: Draws, lanes: Lanes, first_run: int, runs: Runs) -> None:
    years, total = runs.ssb.shape
    for offset in range(0, min(draws.recruitment.shape[1], total - first_run), LANES):
        run = first_run + offset
        _begin(plan.start, draws.start, lanes.numbers, run, offset)
        assign_curves(plan.recruitment, lanes.curve, run)
        fill(lanes.fishery.multiplier, 1.0)
        fill(lanes.management.last_tac, 0.0)
        for year in range(years):
            _live_through(plan, draws, lanes, year, offset)
            _record(plan, lanes, year, runs, run)
            _grow_older(plan, lanes, year)


@step
def _begin(start: Start, random: Floats, numbers: Floats, run: int, offset: int) -> None:
    replicates, ages = start.numbers.shape
    for age in range(ages):
        if replicates == 1:
            fill(numbers[age], start.numbers[0, age])
        else:
            for i in range(LANES):
                numbers[age, i] = start.numbers[(run + i) % replicates, age]
        if start.shared_sd > 0 or start.own_sd > 0:
            shared, own = _block(random, 0, offset), _block(random, age + 1, offset)
            for i in range(LANES):
                numbers[age, i] *= exp(start.shared_sd * shared[i] + start.own_sd * own[i])


@inlined
def _live_through(plan: Plan, draws: Draws, lanes: Lanes, year: int, offset: int) -> None:
    """One year: leaves its SSB, catch, multiplier, recruits and survival in the lanes."""
    numbers, fishery, ssb = lanes.numbers, lanes.fishery, lanes.ssb[year]
    if plan.needs_lane_biology and plan.biology.changes[year]:
        _renew_biology(plan, draws, lanes, year, offset)

    chance = _block(draws.recruitment, year, offset)
    drawn = year >= plan.recruitment.first_drawn
    spawned_this_year = drawn and plan.recruitment.lag == 0
    if spawned_this_year:
        fill(numbers[0], plan.rules.typical_recruits)  # what forecasts assume
    elif drawn:
        recruit(plan.recruitment, lanes, year, chance)
    if plan.biology.needs_immature:
        weigh(lanes.immature[year], numbers, lanes.biology.immature_weight)
    if plan.needs_lane_biology:
        errors = _block(draws.assessment, year, offset), _block(draws.advice, year, offset)
        assess(plan.management, lanes, year, errors)
    if plan.biology.needs_fishable and year < plan.rules.interim_years:
        remember_biomass(lanes)

    if plan.shared.applies[year]:
        _weigh_alike(ssb, numbers, plan.shared.ssb[year])
        if spawned_this_year:
            recruit(plan.recruitment, lanes, year, chance)
        _weigh_alike(fishery.catch, numbers, plan.shared.catch[year])
        fill(fishery.multiplier, plan.rules.settings[year, 0])
        return

    if year == plan.rules.interim_years and not math.isnan(plan.management.first_last_tac):
        fill(lanes.management.last_tac, plan.management.first_last_tac)
    advise(plan.rules, lanes, year)
    misadvise(plan.management, plan.rules, lanes.management, year)
    slip = _block(draws.implementation, year, offset)
    if spawned_this_year:
        # The recruits come from the SSB at the F that is solved without them.
        fill(numbers[0], 0.0)
        if plan.fished_before_spawning:
            harvest(plan.management, plan.rules, plan.curve, lanes, year, slip)
        _spawn(plan.fished_before_spawning, lanes, ssb)
        recruit(plan.recruitment, lanes, year, chance)
    harvest(plan.management, plan.rules, plan.curve, lanes, year, slip)
    _spawn(plan.fished_before_spawning, lanes, ssb)


@inlined
def _renew_biology(plan: Plan, draws: Draws, lanes: Lanes, year: int, offset: int) -> None:
    if plan.biology.f.shape[2] > 1:
        last_ssb = lanes.ssb[year - 1] if year else lanes.spare[0]
        if year == 0:
            fill(last_ssb, plan.biology.ssb_before_start)
        chances = _block(draws.biology, year, offset), _block(draws.selection, year, offset)
        draw_candidates(plan.biology, lanes.biology.picked, last_ssb, chances, lanes.scratch)
    fill_biology(plan.biology, lanes.biology, year)


@inlined
def _spawn(fished_before: bool, lanes: Lanes, ssb: Floats) -> None:
    if fished_before:
        spawn(lanes.numbers, lanes.biology, lanes.fishery.multiplier, ssb)
    else:
        weigh(ssb, lanes.numbers, lanes.biology.spawner_weight)


@step
def _weigh_alike(total: Floats, numbers: Floats, weights: Floats) -> None:
    fill(total, 0.0)
    for age in range(len(weights)):
        weight = weights[age]
        for i in range(LANES):
            total[i] += numbers[age, i] * weight


@inlined
def _record(plan: Plan, lanes: Lanes, year: int, runs: Runs, run: int) -> None:
    fishery, own = lanes.fishery, lanes.management
    count = min(LANES, runs.ssb.shape[1] - run)
    _store(runs.ssb[year, run:], lanes.ssb[year], count, 1.0)
    _store(runs.catch[year, run:], fishery.catch, count, 1.0)
    _store(runs.f[year, run:], fishery.multiplier, count, plan.status_quo_f)
    _store(runs.recruits[year, run:], lanes.numbers[0], count, 1.0)
    if plan.management.through_tac[year]:
        shortfall = runs.shortfall[year, run:]
        for i in range(count):
            missing = fishery.wanted[i] - fishery.catch[i]
            shortfall[i] = missing if missing > 2 * TOLERANCE * fishery.wanted[i] else 0.0
    copy(own.last_tac, fishery.catch if year < plan.rules.interim_years else own.tac)


@inlined
def _store(target: Floats, source: Floats, count: int, times: float) -> None:
    for i in range(count):
        target[i] = source[i] * times


@inlined
def _grow_older(plan: Plan, lanes: Lanes, year: int) -> None:
    if plan.shared.applies[year]:
        _age_alike(lanes.numbers, plan.shared.survival[year], plan.rules.plus_group)
    else:
        _age(lanes.numbers, lanes.fishery.survival, plan.rules.plus_group)


@step
def _age(numbers: Floats, survival: Floats, plus_group: bool) -> None:
    oldest, stays = len(survival) - 1, 1.0 * plus_group
    for i in range(LANES):
        numbers[oldest, i] *= survival[oldest, i] * stays
    for age in range(oldest - 1, -1, -1):
        older, younger, surviving = numbers[age + 1], numbers[age], survival[age]
        kept = 1.0 * (age + 1 == oldest)
        for i in range(LANES):
            older[i] = older[i] * kept + younger[i] * surviving[i]


@step
def _age_alike(numbers: Floats, survival: Floats, plus_group: bool) -> None:
    oldest = len(survival) - 1
    for age in range(oldest - 1, -1, -1):
        older, younger, surviving = numbers[age + 1], numbers[age], survival[age]
        kept = survival[oldest] if plus_group and age + 1 == oldest else 0.0
        for i in range(LANES):
            older[i] = older[i] * kept + younger[i] * surviving
