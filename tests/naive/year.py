"""One year in the life of a stock, season by season and fleet by fleet."""

from math import exp, expm1, isclose
from typing import NamedTuple

from scipy.optimize import brentq


class Year(NamedTuple):
    ssb: float
    next_numbers: list  # with no recruits yet
    f: float
    f_at_age: list
    by_fleet: list  # each with its catch, landings and discards

    def total(self, counted="catch"):
        return sum(fleet[counted] for fleet in self.by_fleet)


def live(stock, life, numbers, multipliers):
    """`multipliers` is one for each fleet, or one for all."""
    by_age, to_biomass = stock.by_age, stock.units.to_biomass
    if not isinstance(multipliers, list):
        multipliers = [multipliers] * len(life.fleets)
    ssb, next_numbers, f_at_age = 0.0, [0.0] * len(numbers), [0.0] * len(numbers)
    by_fleet = [dict.fromkeys(("catch", "landings", "discards"), 0.0) for _ in life.fleets]
    for age, alive in enumerate(numbers):
        for season in range(by_age.recruitment_season - 1 if age == 0 else 0, len(life.m)):
            own = [
                x * fleet.f[season][age] for x, fleet in zip(multipliers, life.fleets, strict=True)
            ]
            f, m = sum(own), life.m[season][age]
            if season + 1 == by_age.spawning_season and (age > 0 or stock.recruitment_lag > 0):
                spawners = alive * exp(-f * life.f_before[age] - m * life.m_before[age])
                ssb += spawners * life.stock_weight[age] * life.maturity[age]
            for its_f, fleet, sums in zip(own, life.fleets, by_fleet, strict=True):
                caught = its_f and alive * its_f / (f + m) * -expm1(-f - m) * to_biomass
                for name in sums:
                    sums[name] += caught * fleet.weights[name][season][age]
            alive *= exp(-f - m)
            f_at_age[age] += f
        if age + 1 < len(numbers):
            next_numbers[age + 1] += alive
        elif by_age.plus_group:
            next_numbers[age] += alive
    f = fbar(by_age, [f_at_age], numbers) * getattr(life, "stated_f", 1)
    return Year(ssb * to_biomass, next_numbers, f, f_at_age, by_fleet)


def fbar(by_age, f, numbers=None):
    """Of F by season and age. Without `numbers`, any weights are the starting ones."""
    low, high = by_age.fbar_ages
    weights = [float(low <= age <= high) for age in by_age.ages]
    if by_age.fbar_weighting == "numbers":
        numbers = by_age.numbers if numbers is None else numbers
        weights = [w and max(n, 1e-290) for w, n in zip(weights, numbers, strict=True)]
    return sum(w * row[i] for row in f for i, w in enumerate(weights)) / sum(weights)


def on_1_january(stock, numbers, weights):
    """The biomass of the fish that have entered the stock by then."""
    first = 0 if stock.by_age.recruitment_season == 1 else 1
    pairs = zip(numbers[first:], weights[first:], strict=True)
    return sum(n * weight for n, weight in pairs) * stock.units.to_biomass


def multiplier_for(stock, life, numbers, catch, cap, counted):
    """The least multiplier that takes `catch`, or else the cap."""
    if catch == 0:
        return 0.0

    def surplus(multiplier):
        return live(stock, life, numbers, multiplier).total(counted) / catch - 1

    # Where fish grow from season to season, harder fishing can catch less.
    steps = 1 if len(life.m) == 1 else 30
    for step in range(steps):
        low, high = cap * (step / steps) ** 2, cap * ((step + 1) / steps) ** 2
        if surplus(high) >= 0:
            return brentq(surplus, low, high, xtol=1e-300, rtol=1e-14)
    return cap


def recruits_under_catch(stock, life, numbers, catch, cap, counted, spawned):
    """The recruits at the least multiplier that takes `catch` from them and the older fish."""

    def taken(multiplier):
        fish = [spawned(multiplier), *numbers[1:]]
        return live(stock, life, fish, multiplier).total(counted) >= catch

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
