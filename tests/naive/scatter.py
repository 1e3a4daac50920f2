"""One run's biology under `biology.cv`."""

from math import exp, inf, log, sqrt
from statistics import NormalDist

import numpy as np

from fishsim.engine import draws

from .year import fbar


def scattered(scenario, life, extra_m, uniforms, year):
    spreads, ages = dict(scenario.biology.cv), len(life.maturity)
    pool, rows = draws.pool(scenario.seed), iter(range(100))

    def factors(quantity, means, fleet=""):
        """Lognormal with a mean of 1, less the draws that would pass the bound."""
        row, spread, found = next(rows), spreads.get(quantity), np.ones(ages)
        cvs = dict(spread.cv).get(fleet, [0]) if spread else [0]
        for age, mean in enumerate(means):
            if sd := sqrt(log(1 + cvs[age % len(cvs)] ** 2)):
                place = int(uniforms[year if spread.yearly else 0] * len(pool)) + row * ages + age
                logs = NormalDist(-(sd**2) / 2, sd)
                within = logs.cdf(log(spread.most / mean) if mean else inf)
                found[age] = exp(logs.inv_cdf(pool[place % len(pool)] * within))
        return found

    def groups(quantity):
        """The fleets that share a draw, by its name."""
        if quantity in spreads and "" not in dict(spreads[quantity].cv):
            return {fleet.name: [fleet] for fleet in life.fleets}
        return {"": life.fleets}

    def yearly(fleets, weighed=False):
        return sum(
            (np.array(one.f) * (one.weights["catch"] if weighed else 1)).sum(axis=0)
            for one in fleets
        )

    def share(fleets, weighed=False):
        whole = yearly(life.fleets, weighed)
        overall = yearly(fleets).sum() / yearly(life.fleets).sum()
        return np.where(whole > 0, yearly(fleets, weighed) / np.maximum(whole, 1e-300), overall)

    own_m = np.array(life.m) - extra_m
    weight, mature = factors("stock_weight", life.stock_weight), factors("maturity", life.maturity)
    life.m = (own_m * factors("m", own_m.sum(axis=0)) + extra_m).tolist()
    life.stock_weight, life.maturity = life.stock_weight * weight, life.maturity * mature
    selection = 0
    for name, fleets in groups("selection").items():
        pattern = yearly(fleets) / yearly(fleets).max()
        drawn = factors("selection", pattern, name)
        selection += share(fleets) * drawn / (pattern * drawn).max()
    caught = weight
    if spreads.get("catch_weight") != "stock_weight":
        caught = 0
        for name, fleets in groups("catch_weight").items():
            heaviest = np.max(fleets[0].weights["catch"] if name else life.catch_weight, axis=0)
            caught += share(fleets, True) * factors("catch_weight", heaviest, name)
    life.catch_weight = (life.catch_weight * caught).tolist()
    by_age, before = scenario.stock.by_age, yearly(life.fleets)
    for fleet in life.fleets:
        fleet.f = (fleet.f * selection).tolist()
        fleet.weights = {name: (own * caught).tolist() for name, own in fleet.weights.items()}
    if by_age.fbar_weighting == "none":  # F is stated on the mean selection
        life.stated_f = fbar(by_age, [before]) / fbar(by_age, [before * selection])
    return life
