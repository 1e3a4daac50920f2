"""Baranov's catch, the spawning stock, and the F that takes a given catch."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..model.arrays import Floats
from ..model.stock import Biology
from ..model.year import catch_per_fish
from .compiling import inlined, step
from .lanes import AGES_AT_ONCE, GUESS_TERMS, LANES, Fishery, LaneBiology
from .rows import fill
from .vector_math import exp, surviving_and_dying

TOLERANCE = 1e-9  # relative, on the catch
_MAX_STEPS = 200  # bisection alone would be done in half as many
_GUESS_STEPS = 4
_GUESS_UP_TO_F = 4.0

_NODES = chebyshev.chebpts1(GUESS_TERMS)
_INTERPOLATE = np.linalg.inv(np.vander(_NODES))


class CatchCurve(NamedTuple):
    """Each age's catch per unit of multiplier, as a polynomial in 2 x multiplier / top - 1."""

    coefficients: Floats  # by power (highest first) and age
    top: float


def catch_curve(biology: Biology, to_biomass: float, max_multiplier: float) -> CatchCurve:
    top = min(max_multiplier, _GUESS_UP_TO_F / float(biology.f.sum(axis=0).max()))
    multipliers = (_NODES + 1) * top / 2
    per_unit = catch_per_fish(biology, multipliers) * to_biomass / multipliers[:, None]
    ages = per_unit.shape[1]
    coefficients = np.zeros((GUESS_TERMS, ages + -ages % AGES_AT_ONCE))
    coefficients[:, :ages] = _INTERPOLATE @ per_unit
    return CatchCurve(coefficients, top)


@inlined
def _baranov(multiplier: float, f: float, m: float) -> tuple[float, float, float]:
    """The share caught, its slope against the multiplier, and the share that survives."""
    fishing = multiplier * f
    z = max(fishing + m, 1e-150)
    surviving, dying = surviving_and_dying(z)
    per_z = 1.0 / z
    share, exposure = fishing * per_z, dying * per_z
    return fishing * exposure, f * (exposure + share * (surviving - exposure)), surviving


@step
def fish(numbers: Floats, biology: LaneBiology, fishery: Fishery, earlier_f: Floats) -> None:
    """The catch, its slope and the survival at each lane's multiplier."""
    multiplier, catch, slope = fishery.multiplier, fishery.catch, fishery.slope
    f, m, weight, survival = biology.f, biology.m, biology.catch_weight, fishery.survival
    seasons, ages = f.shape[0], f.shape[1]
    fill(catch, 0.0)
    fill(slope, 0.0)
    for age in range(ages):
        for i in range(LANES):
            caught, rising, surviving = _baranov(multiplier[i], f[0, age, i], m[0, age, i])
            biomass = numbers[age, i] * weight[0, age, i]
            catch[i] += biomass * caught
            slope[i] += biomass * rising
            survival[age, i] = surviving
        if seasons > 1:
            fill(earlier_f, 0.0)
        for s in range(1, seasons):
            for i in range(LANES):
                earlier_f[i] += f[s - 1, age, i]
            for i in range(LANES):
                caught, rising, surviving = _baranov(multiplier[i], f[s, age, i], m[s, age, i])
                biomass = numbers[age, i] * survival[age, i] * weight[s, age, i]
                catch[i] += biomass * caught
                slope[i] += biomass * (rising - earlier_f[i] * caught)
                survival[age, i] *= surviving


@step
def spawn(numbers: Floats, biology: LaneBiology, multiplier: Floats, ssb: Floats) -> None:
    """The SSB where fishing comes before spawning."""
    weight, f_before = biology.spawner_weight, biology.f_before
    fill(ssb, 0.0)
    for age in range(len(weight)):
        for i in range(LANES):
            ssb[i] += numbers[age, i] * weight[age, i] * exp(-multiplier[i] * f_before[age, i])


@step
def guess_multiplier(numbers: Floats, curve: CatchCurve, fishery: Fishery) -> None:
    """Move last year's multiplier to where the polynomial catch curve gives the wanted catch.

    That costs less than one exact pass, and mostly leaves `take` nothing to do but confirm it.
    """
    terms, c, top = fishery.guess, curve.coefficients, curve.top
    for power in range(GUESS_TERMS):
        fill(terms[power], 0.0)
        for group in range(len(numbers) // AGES_AT_ONCE):
            a = group * AGES_AT_ONCE
            c0, c1, c2, c3 = c[power, a], c[power, a + 1], c[power, a + 2], c[power, a + 3]
            n0, n1, n2, n3 = numbers[a], numbers[a + 1], numbers[a + 2], numbers[a + 3]
            for i in range(LANES):
                terms[power, i] += c0 * n0[i] + c1 * n1[i] + c2 * n2[i] + c3 * n3[i]
    multiplier, wanted, stretch = fishery.multiplier, fishery.wanted, 2 / top
    for _ in range(_GUESS_STEPS):
        for i in range(LANES):
            x = min(multiplier[i], top)
            t = x * stretch - 1
            per_unit, rising = terms[0, i], 0.0
            for power in range(1, GUESS_TERMS):
                rising = rising * t + per_unit
                per_unit = per_unit * t + terms[power, i]
            # Newton on x - wanted / per_unit, which is nearly straight.
            gradient = per_unit * per_unit + wanted[i] * rising * stretch
            moved = x - per_unit * (x * per_unit - wanted[i]) / gradient
            moved = min(max(moved, 0.0), top) if gradient > 0 else top
            multiplier[i] = moved if wanted[i] > 0 else 0.0


@step
def take(numbers: Floats, biology: LaneBiology, fishery: Fishery, spare: Floats) -> None:
    """Bracketed Newton steps to the multiplier that takes the wanted catch, or else to the cap."""
    multiplier, catch, slope = fishery.multiplier, fishery.catch, fishery.slope
    wanted, cap, low, high = fishery.wanted, fishery.cap, fishery.low, fishery.high
    fill(low, 0.0)
    fill(high, math.inf)
    for attempt in range(_MAX_STEPS):
        fish(numbers, biology, fishery, spare)
        if attempt == 0 and len(biology.f) > 1 and _restart_past_peak(fishery):
            continue
        unsolved = 0
        for i in range(LANES):
            unsolved += not _solved(multiplier[i], catch[i], wanted[i], cap[i])
        if unsolved == 0 or attempt == _MAX_STEPS - 1:
            return
        for i in range(LANES):
            x, short = multiplier[i], catch[i] < wanted[i]
            below, above = (x if short else low[i]), (high[i] if short else x)
            newton = min(x + (wanted[i] - catch[i]) / slope[i], cap[i])
            halfway = min((below + above) / 2, cap[i])
            moved = newton if (newton > below) & (newton < above) else halfway
            low[i], high[i] = below, above
            # A solved lane stays put, so its result does not depend on its neighbours.
            multiplier[i] = x if _solved(x, catch[i], wanted[i], cap[i]) else moved


@inlined
def _restart_past_peak(fishery: Fishery) -> bool:
    """Where fish grow between seasons, harder fishing can catch less. The least F is wanted."""
    multiplier, restarted = fishery.multiplier, 0
    for i in range(LANES):
        missed = not _solved(multiplier[i], fishery.catch[i], fishery.wanted[i], math.inf)
        past_peak = missed & (fishery.slope[i] < 0)
        multiplier[i] = 0.0 if past_peak else multiplier[i]
        restarted += past_peak
    return restarted > 0


@inlined
def _solved(multiplier: float, catch: float, wanted: float, cap: float) -> bool:
    close = abs(catch - wanted) <= TOLERANCE * wanted + 1e-290
    return close | ((multiplier >= cap) & (catch < wanted))
