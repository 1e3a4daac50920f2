"""The projection itself: a batch of runs, pack by pack and year by year."""

import math
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from .biology import renew_biology
from .compiling import inlined, kernel, step
from .fishing import fish, forecast_catch, spawn, sum_curve
from .lanes import Lanes, weigh
from .management import Fishing, advance, aim, assess, harvest, misadvise
from .plan import Plan, SharedYears, Start
from .recruitment import assign_curves, deviate, recruit, remember_history
from .rules import Assessment, advise
from .simd.packs import LANES, Pack, any_lane, load, prefetch, spread, store, where
from .simd.vector_math import exp

_MOST_SHORTFALL = 1e38  # what single precision holds

_SCANNED = 16  # steps from no fishing to the cap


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
    f: Floats  # no rows where every year is shared
    recruits: Floats
    shortfall: np.ndarray  # single precision; no rows where no year has a TAC

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self)


@kernel
def project_batch(plan: Plan, draws: Draws, lanes: Lanes, first_run: int, runs: Runs) -> None:
    """One function holds the whole year, since handing the plan on costs more than most steps."""
    recruitment, rules, management = plan.recruitment, plan.rules, plan.management
    numbers, biology, fishery, spawners, picks = lanes
    (years, total), lag, zero = runs.ssb.shape, recruitment.lag, spread(0.0)
    remember_history(recruitment, spawners)
    for column in range(0, min(draws.recruitment.shape[1], total - first_run), LANES):
        run = first_run + column
        _begin(plan.start, draws.start, numbers, run, column)
        assign_curves(recruitment.curves, spawners.curve, run)
        ssb = deviation = assessment_error = advice_error = zero
        seen, last_tac = Assessment(zero, zero, zero, zero), zero
        fishing = Fishing(spread(1.0), zero, zero, zero)

        for year in range(years):
            if plan.needs_lane_biology and plan.biology.changes[year]:
                chances = _row(draws.biology, year, column), _row(draws.selection, year, column)
                renew_biology(plan.biology, year, ssb, chances, picks, fishery.mortality, biology)

            chance = _row(draws.recruitment, year, column)
            drawn = year >= recruitment.first_drawn
            spawned_this_year = drawn and lag == 0
            if drawn and not recruitment.replayed:
                deviation = deviate(recruitment, spawners.curve, year, deviation, chance)
            if spawned_this_year:
                store(numbers, 0, rules.typical_recruits)  # what forecasts assume
            elif drawn:
                store(numbers, 0, recruit(recruitment, spawners, picks, year, chance, deviation))
            if plan.biology.needs_immature:
                store(spawners.immature, year + lag, weigh(numbers, biology.immature_weight))

            if plan.needs_lane_biology:
                random = _row(draws.assessment, year, column)
                assessment_error = advance(management.assessment, year, assessment_error, random)
                random = _row(draws.advice, year, column)
                advice_error = advance(management.advice, year, advice_error, random)
                seen = assess(management, numbers, biology, assessment_error, seen, year)

            shared, advice = plan.shared.applies[year], zero
            if not shared:
                advice = advise(rules, year, seen, numbers, biology)
                advice = misadvise(management, rules, year, advice, advice_error)
            if year == rules.interim_years and not math.isnan(management.first_last_tac):
                last_tac = spread(management.first_last_tac)

            multiplier = spread(rules.settings[year, 0]) if shared else advice
            if spawned_this_year and not management.advises_catch[year]:
                store(numbers, 0, _spawned(plan, lanes, year, multiplier, chance, deviation))
            if shared:
                ssb, catch = _weigh_alike(numbers, plan.shared, year)
                fishing = Fishing(multiplier, catch, catch, catch)
            elif not management.through_tac[year]:
                catch = fish(numbers, fishery, advice)[0]
                fishing = Fishing(advice, catch, catch, catch)
            else:
                tac, forecast = advice, spread(math.nan)
                if not management.advises_catch[year]:
                    sum_curve(numbers, management.curve, fishery.guess)
                    forecast = forecast_catch(numbers, management.curve, year, fishery, advice)
                    tac = forecast * seen.factor if management.assessment_sets_tac else forecast
                slip = _row(draws.implementation, year, column)
                tac, wanted = aim(management, year, tac, seen, last_tac, slip)
                if spawned_this_year:
                    cap = spread(management.max_multiplier)
                    cap = cap if management.advises_catch[year] else max(cap, advice)
                    as_advised = load(numbers, 0)
                    recruits = _recruits_under_tac(
                        plan, lanes, year, wanted, cap, chance, deviation
                    )
                    store(numbers, 0, where(wanted == forecast, as_advised, recruits))
                if spawned_this_year or management.advises_catch[year]:
                    sum_curve(numbers, management.curve, fishery.guess)
                multiplier, catch = harvest(
                    management, year, advice, forecast, fishing.multiplier, wanted, lanes
                )
                fishing = Fishing(multiplier, catch, tac, wanted)
            if not shared:
                ssb = _spawn(plan.biology.fished_before_spawning, lanes, fishing.multiplier)
            store(spawners.ssb, year + lag, ssb)
            last_tac = fishing.catch if year < rules.interim_years else fishing.tac
            _keep(runs.ssb, year, run, ssb, picks.spare)
            _keep(runs.catch, year, run, fishing.catch, picks.spare)
            _keep(runs.recruits, year, run, load(numbers, 0), picks.spare)
            if len(runs.f):
                _keep(runs.f, year, run, fishing.multiplier * plan.status_quo_f, picks.spare)
            if any_lane(fishing.catch < fishing.wanted):
                missing = min(max(fishing.wanted - fishing.catch, 0.0), _MOST_SHORTFALL)
                _keep_singly(runs.shortfall, year, run, missing, picks.spare)
            if shared:
                _age_alike(numbers, plan.shared.survival, year, rules.plus_group)
            else:
                _age(numbers, fishery.survival, rules.plus_group)


@step
def _spawned(
    plan: Plan, lanes: Lanes, year: int, multiplier: Pack, chance: Pack, deviation: Pack
) -> Pack:
    """Under a lag of 0: the recruits of the SSB that this multiplier leaves."""
    if plan.shared.applies[year]:
        ssb = _weigh_alike(lanes.numbers, plan.shared, year)[0]
    else:
        ssb = _spawn(plan.biology.fished_before_spawning, lanes, multiplier)
    store(lanes.spawners.ssb, year, ssb)
    return recruit(plan.recruitment, lanes.spawners, lanes.picks, year, chance, deviation)


@step
def _recruits_under_tac(
    plan: Plan, lanes: Lanes, year: int, wanted: Pack, cap: Pack, chance: Pack, deviation: Pack
) -> Pack:
    """Under a lag of 0: the recruits at the least F that takes the catch, themselves included.

    F is stepped up until the catch is taken, and that step is halved until both its ends give the
    same recruits. Where they jump across the answer, as the kernel's can, the fewer are taken.
    """
    low, high = spread(0.0), spread(math.inf)
    below = above = _spawned(plan, lanes, year, low, chance, deviation)
    searching = wanted > 0
    for attempt in range(1, _SCANNED + 50 if plan.biology.fished_before_spawning else 0):
        x = where(high < math.inf, (low + high) / 2, cap * min(attempt / _SCANNED, 1.0) ** 2)
        recruits = _spawned(plan, lanes, year, x, chance, deviation)
        store(lanes.numbers, 0, recruits)
        taken = fish(lanes.numbers, lanes.fishery, x)[0] >= wanted
        high, above = where(searching & taken, x, high), where(searching & taken, recruits, above)
        low, below = where(searching & ~taken, x, low), where(searching & ~taken, recruits, below)
        apart = (abs(above - below) > 1e-10 * below) | (high == math.inf)
        searching &= apart & (low < cap)
        if not any_lane(searching):
            break
    return below


@inlined
def _row(random: Floats, row: int, column: int) -> Pack:
    at = min(row, len(random) - 1)
    if len(random) > 1:
        prefetch(random, (at, column + LANES))
    return load(random, (at, column))


@step
def _begin(start: Start, random: Floats, numbers: Floats, run: int, column: int) -> None:
    replicates = len(start.numbers)
    for i in range(LANES if replicates > 1 else 0):
        for age in range(len(numbers)):
            numbers[age, i] = start.numbers[(run + i) % replicates, age]
    for age in range(len(numbers)):
        fish = load(numbers, age) if replicates > 1 else spread(start.numbers[0, age])
        if start.shared_sd > 0 or start.own_sd > 0:
            shared, own = load(random, (0, column)), load(random, (age + 1, column))
            fish *= exp(start.shared_sd * shared + start.own_sd * own)
        store(numbers, age, fish)


@inlined
def _spawn(fished_before: bool, lanes: Lanes, multiplier: Pack) -> Pack:
    weight = lanes.biology.spawner_weight
    if fished_before:
        return spawn(lanes.numbers, weight, lanes.biology.f_before, multiplier)
    return weigh(lanes.numbers, weight)


@inlined
def _weigh_alike(numbers: Floats, shared: SharedYears, year: int) -> tuple[Pack, Pack]:
    """The SSB and the catch."""
    ssb = catch = spread(0.0)
    for age in range(len(numbers)):
        fish = load(numbers, age)
        ssb += fish * shared.ssb[year, age]
        catch += fish * shared.catch[year, age]
    return ssb, catch


@inlined
def _age(numbers: Floats, survival: Floats, plus_group: bool) -> None:
    oldest = len(numbers) - 1
    staying = load(numbers, oldest) * load(survival, oldest) * (1.0 if plus_group else 0.0)
    for age in range(oldest, 0, -1):
        store(numbers, age, load(numbers, age - 1) * load(survival, age - 1))
    store(numbers, oldest, load(numbers, oldest) + staying)


@inlined
def _age_alike(numbers: Floats, survival: Floats, year: int, plus_group: bool) -> None:
    oldest = len(numbers) - 1
    staying = load(numbers, oldest) * (survival[year, oldest] if plus_group else 0.0)
    for age in range(oldest, 0, -1):
        store(numbers, age, load(numbers, age - 1) * survival[year, age - 1])
    store(numbers, oldest, load(numbers, oldest) + staying)


@inlined
def _keep(results: Floats, year: int, run: int, values: Pack, spare: Floats) -> None:
    if run + LANES <= results.shape[1]:
        store(results, (year, run), values)
        prefetch(results, (year, run + LANES))
    else:
        _keep_singly(results, year, run, values, spare)


@step
def _keep_singly(results: np.ndarray, year: int, run: int, values: Pack, spare: Floats) -> None:
    store(spare, 0, values)
    row = results[year, run : run + LANES]
    for i in range(len(row)):
        row[i] = spare[0, i]
