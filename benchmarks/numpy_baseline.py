"""The projection as a careful NumPy user would write it, for the engine to be timed against.

It is vectorised over runs and ages, takes survival once where all runs share an F, and covers what
the benchmark needs: one season, spawning on 1 January, Skagen's kernel, a fixed F or a fixed TAC.
"""

import numpy as np
import pandas as pd

from fishsim.common.arrays import Floats
from fishsim.engine import draws
from fishsim.model.recruitment.pairs import year_classes
from fishsim.model.scenario import Scenario

NEWTON_STEPS = 5


def summary(scenario: Scenario) -> pd.DataFrame:
    """What `project(scenario).summary()` gives."""
    columns = {}
    for name, values in _project(scenario).items():
        columns[f"{name}_mean"] = values.mean(axis=1)
        low, median, high = np.quantile(values, [0.05, 0.5, 0.95], axis=1)
        columns |= {f"{name}_p05": low, f"{name}_p50": median, f"{name}_p95": high}
    return pd.DataFrame(columns, index=pd.Index(scenario.calendar, name="year"))


def _project(scenario: Scenario) -> dict[str, Floats]:
    stock, rule, years, runs = scenario.stock, scenario.rule, scenario.years, scenario.runs
    by_age, lag, sigma = stock.by_age, stock.recruitment_lag, scenario.recruitment.sigma
    biology, to_biomass = by_age.biology, stock.units.to_biomass
    f, m = biology.f[0][:, None], biology.m[0][:, None]
    catch_weight = biology.catch_weight[0] * to_biomass
    mature_weight = biology.stock_weight * biology.maturity * to_biomass
    pairs = year_classes(stock, scenario.recruitment)
    order = np.argsort(pairs.recruits, kind="stable")
    past_recruits, centres = pairs.recruits[order], np.log(pairs.ssb[order]) + sigma**2 / 2
    # The engine's own random numbers, which are kept for both alike.
    chances = draws.joined(draws.uniform, scenario.seed, "recruitment", draws.batches(runs), years)
    chances = chances[:, :runs]

    ssb, catch, fbar, recruits = np.empty((4, years, runs))
    numbers = np.repeat(by_age.numbers[:, None], runs, axis=1)
    multiplier = np.ones(runs) if rule.type == "fixed_tac" else np.array([rule.multiplier])
    for year in range(years):
        if year > 0:
            spawned = stock.start_year + year - lag
            spawners = (
                ssb[year - lag] if year >= lag else np.array([stock.observed("ssb")[spawned]])
            )
            numbers[0] = past_recruits[_draw(spawners, centres, sigma, chances[year])]
        if rule.type == "fixed_tac":
            biomass = numbers * catch_weight[:, None]
            multiplier = _solve(biomass, f, m, multiplier, rule.tac, rule.max_multiplier)
        z = multiplier * f + m
        survival = np.exp(-z)
        ssb[year] = _weigh(mature_weight, numbers)
        catch[year] = _weigh(catch_weight, numbers * (multiplier * f / z * (1 - survival)))
        fbar[year], recruits[year] = multiplier * by_age.status_quo_f, numbers[0]
        survivors = numbers * survival
        numbers[1:] = survivors[:-1]
        if by_age.plus_group:
            numbers[-1] += survivors[-1]
    return {"ssb": ssb, "catch": catch, "f": fbar, "recruits": recruits}


def _weigh(weight: Floats, numbers: Floats) -> Floats:
    # Not `@`, whose idle BLAS threads would spin and swell the baseline's CPU time.
    return np.einsum("a,ar->r", weight, numbers)


def _draw(ssb: Floats, centres: Floats, sigma: float, chances: Floats) -> np.ndarray:
    log_weights = (np.log(ssb) - centres[:, None]) ** 2 * (-0.5 / sigma**2)
    log_weights -= log_weights.max(axis=0)
    cumulative = np.exp(log_weights, out=log_weights).cumsum(axis=0, out=log_weights)
    return (cumulative <= chances * cumulative[-1]).sum(axis=0)


def _solve(biomass: Floats, f: Floats, m: Floats, start: Floats, tac: float, cap: float) -> Floats:
    multiplier = start
    for _ in range(NEWTON_STEPS):
        fishing = multiplier * f
        z = fishing + m
        survival = np.exp(-z)
        exposure = (1 - survival) / z
        catch = (biomass * fishing * exposure).sum(axis=0)
        slope = (biomass * f * (exposure + fishing / z * (survival - exposure))).sum(axis=0)
        multiplier = np.clip(multiplier + (tac - catch) / slope, 0, cap)
    return multiplier
