"""Baranov's catch, and the F that takes a given catch."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..common.arrays import Bools, Floats, Ints
from ..model.biology.year import catch_per_fish
from ..model.stock.assessed import Biology
from .compiling import inlined, step
from .lanes import GUESS_TERMS, Fishery
from .simd.packs import Pack, any_lane, load, spread, store, where
from .simd.vector_math import surviving_and_exposed

TOLERANCE = 1e-9  # relative, on the catch
_MAX_STEPS = 200  # bisection alone would be done in half as many
_GUESS_STEPS = 6
_GUESS_UP_TO_F = 4.0

_NODES = chebyshev.chebpts1(GUESS_TERMS)
_INTERPOLATE = np.linalg.inv(np.vander(_NODES))
_WORST = np.maximum(chebyshev.chebpts2(GUESS_TERMS + 1), -0.99999)  # where it strays farthest
_AT_WORST = np.vander(_WORST, GUESS_TERMS)


class CatchCurves(NamedTuple):
    """Each age's catch per unit of multiplier, as a polynomial in 2 x multiplier / top - 1."""

    coefficients: Floats  # by curve, power (highest first) and age
    which: Ints  # by year
    top: float
    suffices: Bools  # by year: it is every run's own curve, to well within TOLERANCE


def catch_curves(
    biologies: Sequence[Biology], which: Ints, drawn: Bools, to_biomass: float, cap: float
) -> CatchCurves:
    top = min(cap, _GUESS_UP_TO_F / max(float(one.f.sum(axis=0).max()) for one in biologies))
    multipliers = (np.r_[_NODES, _WORST] + 1) * top / 2
    catches = np.array([catch_per_fish(one, multipliers) for one in biologies])
    per_unit = catches * to_biomass / multipliers[:, None]
    coefficients, exact = _INTERPOLATE @ per_unit[:, :GUESS_TERMS], per_unit[:, GUESS_TERMS:]
    close = (abs(_AT_WORST @ coefficients - exact) <= TOLERANCE / 2 * exact).all(axis=(1, 2))
    return CatchCurves(coefficients, which, top, close[which] & ~drawn & (len(biologies[0].f) == 1))


@inlined
def _baranov(
    fishery: Fishery, at: tuple[int, int], multiplier: Pack, alive: Pack
) -> tuple[Pack, Pack, Pack]:
    """Of the fish still `alive`: the share caught, its slope, and the share that survives."""
    f = load(fishery.mortality.f, at)
    fishing = multiplier * f
    z = max(fishing + load(fishery.mortality.m, at), 1e-150)
    surviving, exposed = surviving_and_exposed(z)
    store(fishery.exposed, at, alive * exposed)
    return fishing * exposed, f * (exposed + fishing / z * (surviving - exposed)), surviving


@step
def catch_and_slope(numbers: Floats, fishery: Fishery, multiplier: Pack) -> tuple[Pack, Pack]:
    """The catch and its slope against the multiplier. The survival is left in `fishery`."""
    f, _, weight, _ = fishery.mortality
    catch = slope = spread(0.0)
    for age in range(len(numbers)):
        caught, rising, survival = _baranov(fishery, (0, age), multiplier, spread(1.0))
        biomass, earlier_f = load(numbers, age) * load(weight, (0, age)), load(f, (0, age))
        catch += biomass * caught
        slope += biomass * rising
        for season in range(1, len(f)):
            at = season, age
            caught, rising, surviving = _baranov(fishery, at, multiplier, survival)
            biomass = load(numbers, age) * survival * load(weight, at)
            catch += biomass * caught
            slope += biomass * (rising - earlier_f * caught)
            survival *= surviving
            earlier_f += load(f, at)
        store(fishery.survival, age, survival)
    return catch, slope


@inlined
def sum_curve(numbers: Floats, curve: CatchCurves, year: int, terms: Floats) -> None:
    """Leave the whole stock's polynomial catch curve in `terms`."""
    _sum_curve(numbers, curve.coefficients[curve.which[year]], terms)


@step
def _sum_curve(numbers: Floats, coefficients: Floats, terms: Floats) -> None:
    for power in range(0, GUESS_TERMS, 2):  # in pairs, since loading takes longer than multiplying
        term = next_term = spread(0.0)
        for age in range(len(numbers)):
            term += load(numbers, age) * coefficients[power, age]
            next_term += load(numbers, age) * coefficients[power + 1, age]
        store(terms, power, term)
        store(terms, power + 1, next_term)


@inlined
def forecast_catch(
    numbers: Floats, curve: CatchCurves, year: int, fishery: Fishery, multiplier: Pack
) -> Pack:
    """After `sum_curve`: the catch, from the curve wherever that suffices."""
    t, per_unit = min(multiplier, curve.top) * (2 / curve.top) - 1, load(fishery.guess, 0)
    for power in range(1, GUESS_TERMS):
        per_unit = per_unit * t + load(fishery.guess, power)
    catch, beyond = multiplier * per_unit, (multiplier > curve.top) | (not curve.suffices[year])
    if any_lane(beyond):
        return where(beyond, catch_and_slope(numbers, fishery, multiplier)[0], catch)
    return catch


@inlined
def solve_catch(
    numbers: Floats,
    curve: CatchCurves,
    year: int,
    fishery: Fishery,
    wanted: Pack,
    start: Pack,
    solved: Pack,
    cap: Pack,
) -> tuple[Pack, Pack]:
    """After `sum_curve`: the multiplier that takes the wanted catch, or the cap, and the catch.

    In the lanes that are `solved`, `start` is known to take it.
    """
    # With seasons the catch can rise, fall and rise again with F.
    x = spread(0.0) if len(fishery.mortality.f) > 1 else min(start, cap)
    x, catch = guess_multiplier(fishery.guess, curve.top, x, wanted)
    settled = ((x < min(cap, curve.top)) | (cap == curve.top)) & (catch >= 0)
    x, catch = where(solved, start, min(x, cap)), where(solved, wanted, catch)
    if curve.suffices[year] and not any_lane(~(settled | solved)):
        survive(fishery, x)
        return x, catch
    return take(numbers, fishery, x, wanted, cap)


@step
def guess_multiplier(terms: Floats, top: float, last: Pack, wanted: Pack) -> tuple[Pack, Pack]:
    """Move the `last` multiplier to where the polynomial catch curve gives the wanted catch.

    That costs less than one exact pass, and mostly leaves `take` nothing to do but confirm it.
    Also gives the curve's catch there, which is NaN where the search did not end.
    """
    moving, stretch = wanted > 0, 2 / top
    x = where(moving, min(last, top), 0.0)
    for _ in range(_GUESS_STEPS):
        t = x * stretch - 1
        rising = load(terms, 0)
        per_unit = rising * t + load(terms, 1)
        for power in range(2, GUESS_TERMS):
            rising = rising * t + per_unit
            per_unit = per_unit * t + load(terms, power)
        # Newton on x - wanted / per_unit, which is nearly straight.
        gradient = per_unit * per_unit + wanted * rising * stretch
        moved = x - per_unit * (x * per_unit - wanted) / gradient
        moved = where(gradient > 0, min(max(moved, 0.0), top), top)
        x, moving = where(moving, moved, x), moving & (abs(moved - x) > 3e-5 * moved)
        if not any_lane(moving):
            break
    most = spread(0.0)
    for power in range(GUESS_TERMS if any_lane(x >= top) else 0):
        most += load(terms, power) * top
    catch = where(x < top, wanted, min(most, wanted))
    return where(x < top, x, max(last, top)), where(moving, math.nan, catch)


@step
def survive(fishery: Fishery, multiplier: Pack) -> None:
    """Only what `catch_and_slope` leaves in `fishery`, in a year of one season."""
    f, m, _, _ = fishery.mortality
    for age in range(len(fishery.survival)):
        z = multiplier * load(f, (0, age)) + load(m, (0, age))
        surviving, exposed = surviving_and_exposed(z)
        store(fishery.survival, age, surviving)
        store(fishery.exposed, (0, age), exposed)


@step
def take(numbers: Floats, fishery: Fishery, x: Pack, wanted: Pack, cap: Pack) -> tuple[Pack, Pack]:
    """The least multiplier that takes the wanted catch, or else the cap, and the catch.

    Newton's steps from `x`, within a bracket.
    """
    low, high, attempt = spread(0.0), spread(math.inf), 0
    while True:
        catch, slope = catch_and_slope(numbers, fishery, x)
        missed, short = abs(catch - wanted) > TOLERANCE * wanted + 1e-290, catch < wanted
        # Where fish grow between seasons, harder fishing can catch less: then start from 0.
        past_peak = (slope < 0) & (attempt == 0)
        unsolved = missed & (past_peak | ~short | (x < cap))
        if attempt == _MAX_STEPS or not any_lane(unsolved):
            return x, where(missed, catch, wanted)
        low, high = where(short & ~past_peak, x, low), where(short | past_peak, high, x)
        newton = min(x + (wanted - catch) / slope, cap)
        moved = where((newton > low) & (newton < high), newton, min((low + high) / 2, cap))
        # A solved lane stays put, so its result does not depend on its neighbours.
        x = where(unsolved, where(past_peak, 0.0, moved), x)
        attempt += 1
