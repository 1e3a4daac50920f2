"""The working memory of one pack of runs. The last axis of every table is the lane."""

import math
import threading
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats, Ints
from .compiling import inlined
from .simd.packs import LANES, Pack, load, spread

GUESS_TERMS = 12


class Mortality(NamedTuple):
    """By season and age. Weights are in the biomass unit."""

    f: Floats  # at status quo
    m: Floats
    catch_weight: Floats  # of what a TAC counts
    catch_rate: Floats  # `f` times the weight of all the catch; only where that has parts


class LaneBiology(NamedTuple):
    """This year's biology by age. Only the tables that the scenario needs are filled."""

    f_before: Floats  # the status quo F before spawning
    yearly_f: Floats
    unfished_survival: Floats
    spawner_weight: Floats  # the SSB that a fish would give without fishing
    seen_weight: Floats  # its part in the SSB that rules see
    fishable_weight: Floats  # its part in the Icelandic rule's biomass
    immature_weight: Floats


class Fishery(NamedTuple):
    mortality: Mortality
    survival: Floats  # by age, under the fishing that was last tried
    exposed: Floats  # by season and age: the share of fish that a unit of F takes, likewise
    guess: Floats  # by power: coefficients of the catch curve


class Tables(NamedTuple):
    """One year's biology and fishery."""

    biology: LaneBiology
    fishery: Fishery


class FleetLanes(NamedTuple):
    """By fleet, unless said otherwise."""

    multiplier: Floats
    asked: Floats  # the multiplier that would meet its order, were there no cap
    next: Floats  # within the cap
    earlier: Floats  # `next`, its distance from `multiplier` and the stride, a step before
    per_multiplier: Floats  # what its own order counts, what the TAC counts, and its Fbar
    shortfall: Floats  # then how far the named fleets pass the rule, and the catch left unsettled
    combined: Floats  # by season and age: all fleets' multiplier
    exposure: Floats  # likewise: their catch, per unit of that multiplier
    f_before: Floats  # by age: all fleets' F before spawning


class Managers(NamedTuple):
    """What they believe and remember."""

    numbers: (
        Floats  # by age: this year's stock. Unless they forecast, the very array of the true one
    )
    later: Floats  # by age: a coming year's
    assessed: Floats  # by year, round and round, and age
    aimed_at: Floats  # by year
    other_year: Tables


class Spawners(NamedTuple):
    """What recruits come from."""

    ssb: Floats  # by the year in which its recruits enter, so the first rows hold the history
    immature: Floats  # likewise
    curve: Floats  # by term of `recruitment.TERMS`
    lot: Floats  # one row: this year's uniform number that picks among mixed models


class Picks(NamedTuple):
    """Room for drawing past years."""

    picked: Ints
    past_years: Ints  # by year: the one drawn for its biology, and the one for its selection
    unsure: Ints
    spare: Floats  # two rows, through which packs are taken apart and put together
    cumulative: Floats  # by past year, with no lanes
    factors: Floats  # two spare tables by age


class Lanes(NamedTuple):
    numbers: Floats  # by age
    biology: LaneBiology
    fishery: Fishery
    spawners: Spawners
    picks: Picks
    fleets: FleetLanes
    managers: Managers
    parts: Floats  # by row of `results`


def aligned(*shape: int) -> Floats:
    """An empty array that starts on a cache line, which packs would otherwise straddle."""
    memory = np.empty(math.prod(shape) + 7)
    first = -memory.ctypes.data % 64 // 8
    return memory[first : first + math.prod(shape)].reshape(shape)


class Sizes(NamedTuple):
    seasons: int
    ages: int
    fleets: int
    years: int  # with the recruitment lag
    curve_terms: int
    past_years: int
    parts: int
    remembered_years: int  # by managers; 0 where they need no numbers of their own


def lanes_for(size: Sizes) -> Lanes:
    """This thread's own, wiped. They are kept, since cutting them up costs 3% of a quick job."""
    memory, lanes = _allocated(size, threading.get_ident())
    memory.fill(0)
    lanes.picks.past_years.fill(0)
    return lanes


@lru_cache(maxsize=64)
def _allocated(size: Sizes, thread: int) -> tuple[Floats, Lanes]:
    seasons, ages, fleets, years = size[:4]
    by_age, by_season = len(LaneBiology._fields), len(Mortality._fields) * seasons
    rows = (2 * (by_season + by_age + 1) + 3 * seasons + size.remembered_years + 7) * ages
    rows += 3 * years + 10 * fleets + size.curve_terms + size.parts + 2 * GUESS_TERMS + 5
    memory, free = aligned(rows * LANES), 0

    def take(*shape: int) -> Floats:
        nonlocal free
        start, free = free, free + math.prod(shape) * LANES
        return memory[start:free].reshape(*shape, LANES)

    exposed = take(seasons, ages)  # one for all years' tables, as the fleets' multipliers are

    def tables() -> Tables:
        biology = LaneBiology._make(take(by_age, ages))
        mortality = Mortality._make(take(len(Mortality._fields), seasons, ages))
        fishery = Fishery(mortality, take(ages), exposed, take(GUESS_TERMS))
        return Tables(biology, fishery)

    indices, numbers = np.zeros((years + 1, 2, LANES), dtype=np.int64), take(ages)
    return memory, Lanes(
        numbers,
        *tables(),
        Spawners(take(years), take(years), take(size.curve_terms), take(1)),
        Picks(
            indices[0, 0],
            indices[1:],
            indices[0, 1],
            take(2),
            np.empty(size.past_years),
            take(2, ages),
        ),
        FleetLanes(
            take(fleets),
            take(fleets),
            take(fleets),
            take(3, fleets),
            take(3, fleets),
            take(fleets + 2),
            take(seasons, ages),
            take(seasons, ages),
            take(ages),
        ),
        Managers(
            take(ages) if size.remembered_years else numbers,
            take(ages),
            take(size.remembered_years, ages),
            take(years),
            tables(),
        ),
        take(size.parts),
    )


@inlined
def weigh(numbers: Floats, weight: Floats) -> Pack:
    """The sum over ages of numbers x weight."""
    total = spread(0.0)
    for age in range(len(numbers)):
        total += load(numbers, age) * load(weight, age)
    return total


@inlined
def weigh_alike(numbers: Floats, weight: Floats, year: int) -> Pack:
    """Likewise, where all lanes share one weight by year and age."""
    total = spread(0.0)
    for age in range(len(numbers)):
        total += load(numbers, age) * weight[year, age]
    return total
