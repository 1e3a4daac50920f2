"""The working memory of one pack of runs. The last axis of every table is the lane."""

import math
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
    catch_weight: Floats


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
    guess: Floats  # by power: coefficients of the catch curve


class Spawners(NamedTuple):
    """What recruits come from."""

    ssb: Floats  # by the year in which its recruits enter, so the first rows hold the history
    immature: Floats  # likewise
    curve: Floats  # by term of `recruitment.TERMS`


class Picks(NamedTuple):
    """Room for drawing past years."""

    picked: Ints  # two rows
    unsure: Ints
    spare: Floats  # two rows, through which packs are taken apart and put together
    cumulative: Floats  # by past year, with no lanes


class Lanes(NamedTuple):
    numbers: Floats  # by age
    biology: LaneBiology
    fishery: Fishery
    spawners: Spawners
    picks: Picks


def aligned(*shape: int) -> Floats:
    """An empty array that starts on a cache line, which packs would otherwise straddle."""
    memory = np.empty(math.prod(shape) + 7)
    first = -memory.ctypes.data % 64 // 8
    return memory[first : first + math.prod(shape)].reshape(shape)


def allocate(seasons: int, ages: int, years: int, curve_terms: int, past_years: int) -> Lanes:
    by_age = len(LaneBiology._fields)
    rows = (3 * seasons + by_age + 2) * ages + 2 * years + curve_terms + GUESS_TERMS + 2
    memory, free = aligned(rows * LANES), 0
    memory[:] = 0

    def take(*shape: int) -> Floats:
        nonlocal free
        start, free = free, free + math.prod(shape) * LANES
        return memory[start:free].reshape(*shape, LANES)

    indices = np.zeros((3, LANES), dtype=np.int64)
    return Lanes(
        take(ages),
        LaneBiology._make(take(by_age, ages)),
        Fishery(Mortality._make(take(3, seasons, ages)), take(ages), take(GUESS_TERMS)),
        Spawners(take(years), take(years), take(curve_terms)),
        Picks(indices[:2], indices[2], take(2), np.empty(past_years)),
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
