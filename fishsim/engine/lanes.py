"""The working memory of one block of runs.

Runs are the last axis ("lanes"), and every loop runs over all of them, so that it vectorises. A
block fits the processor's caches, and no lane ever reads another.
"""

import math
from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats, Ints

LANES = 128
GUESS_TERMS = 14
AGES_AT_ONCE = 4


class LaneBiology(NamedTuple):
    """This year's biology. Weights are in the biomass unit."""

    f: Floats  # by season and age, at status quo
    m: Floats  # by season and age
    catch_weight: Floats  # by season and age
    f_before: Floats  # by age, from here on: the status quo F before spawning
    spawner_weight: Floats  # the SSB that a fish would give without fishing
    seen_weight: Floats  # its part in the SSB that rules see
    fishable_weight: Floats  # its part in the Icelandic rule's biomass
    immature_weight: Floats
    picked: Ints  # two rows: which candidate gave the biology, and which the selection


class Fishery(NamedTuple):
    """This year's fishing."""

    multiplier: Floats
    catch: Floats
    slope: Floats  # of the catch against the multiplier
    wanted: Floats  # the catch to take
    cap: Floats  # on the multiplier
    low: Floats  # the solver's bracket
    high: Floats
    survival: Floats  # by age
    guess: Floats  # by power: coefficients of the catch curve


class Management(NamedTuple):
    advice: Floats  # a multiplier or a catch
    tac: Floats
    last_tac: Floats
    seen_ssb: Floats
    seen_factor: Floats  # the assessed stock over the true one
    advice_factor: Floats
    assessment_error: Floats  # AR(1) states, on the log scale
    advice_error: Floats
    last_biomass: Floats


class Lanes(NamedTuple):
    numbers: Floats  # by age, with rows of zeros up to a multiple of AGES_AT_ONCE
    ssb: Floats  # by year
    immature: Floats  # by year
    curve: Floats  # by term of `recruitment.TERMS`
    deviation: Floats  # the AR(1) state of recruitment
    biology: LaneBiology
    fishery: Fishery
    management: Management
    spare: Floats  # three rows for any step's own use
    spare_by_age: Floats  # two tables likewise
    scratch: Floats  # for the kernel's exact weights


def allocate(seasons: int, ages: int, years: int, curve_terms: int, past_years: int) -> Lanes:
    padded = ages + -ages % AGES_AT_ONCE
    rows = 3 * seasons * ages + 8 * ages + padded + 2 * years + curve_terms + GUESS_TERMS + 20
    # One piece, aligned to the cache lines that the vector loads would otherwise straddle.
    memory = np.zeros(rows * LANES + 8)
    free = -memory.ctypes.data % 64 // 8

    def take(*shape: int) -> Floats:
        nonlocal free
        start, free = free, free + math.prod(shape) * LANES
        return memory[start:free].reshape(*shape, LANES)

    return Lanes(
        take(padded),
        take(years),
        take(years),
        take(curve_terms),
        take(),
        LaneBiology._make(
            [*take(3, seasons, ages), *take(5, ages), np.zeros((2, LANES), dtype=np.int64)]
        ),
        Fishery._make([*take(7), take(ages), take(GUESS_TERMS)]),
        Management._make(take(9)),
        take(3),
        take(2, ages),
        np.empty(past_years + 1),
    )
