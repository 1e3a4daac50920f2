"""One year in the life of a stock, season by season."""

from math import exp, expm1, isclose
from typing import NamedTuple

from scipy.optimize import brentq


class Year(NamedTuple):
    ssb: float
    catch: float
    next_numbers: list  # with no recruits yet


def live(stock, life, numbers, multiplier):
    by_age = stock.by_age
    ssb, catch, next_numbers = 0.0, 0.0, [0.0] * len(numbers)
    for age, alive in enumerate(numbers):
        for season in range(by_age.recruitment_season - 1 if age == 0 else 0, len(life.f)):
            f, m = multiplier * life.f[season][age], life.m[season][age]
            if season + 1 == by_age.spawning_season and (age > 0 or stock.recruitment_lag > 0):
                spawners = alive * exp(-f * life.f_before[age] - m * life.m_before[age])
                ssb += spawners * life.stock_weight[age] * life.maturity[age]
            if f > 0:
                catch += alive * f / (f + m) * -expm1(-f - m) * life.catch_weight[season][age]
            alive *= exp(-f - m)
        if age + 1 < len(numbers):
            next_numbers[age + 1] += alive
        elif by_age.plus_group:
            next_numbers[age] += alive
    return Year(ssb * stock.units.to_biomass, catch * stock.units.to_biomass, next_numbers)


def on_1_january(stock, numbers, weights):
    """The biomass of the fish that have entered the stock by then."""
    first = 0 if stock.by_age.recruitment_season == 1 else 1
    pairs = zip(numbers[first:], weights[first:], strict=True)
    return sum(n * weight for n, weight in pairs) * stock.units.to_biomass


def multiplier_for(stock, life, numbers, catch, cap):
    """The least multiplier that takes `catch`, or else the cap."""
    if catch == 0:
        return 0.0

    def surplus(multiplier):
        return live(stock, life, numbers, multiplier).catch / catch - 1

    # Where fish grow from season to season, harder fishing can catch less.
    steps = 1 if len(life.f) == 1 else 30
    for step in range(steps):
        low, high = cap * (step / steps) ** 2, cap * ((step + 1) / steps) ** 2
        if surplus(high) >= 0:
            return brentq(surplus, low, high, xtol=1e-300, rtol=1e-14)
    return cap


def recruits_under_catch(stock, life, numbers, catch, cap, spawned):
    """The recruits at the least multiplier that takes `catch` from them and the older fish."""

    def taken(multiplier):
        return live(stock, life, [spawned(multiplier), *numbers[1:]], multiplier).catch >= catch

    steps = [cap * (step / 16) ** 2 for step in range(17)]
    high = next((multiplier for multiplier in steps if taken(multiplier)), None)
    if not high:
        return spawned(cap if high is None else 0.0)
    low = steps[steps.index(high) - 1]
    for _ in range(50):
        if isclose(spawned(low), spawned(high), rel_tol=1e-10):
            break
        middle = (low + high) / 2
        low, high = (low, middle) if taken(middle) else (middle, high)
    return spawned(low)
