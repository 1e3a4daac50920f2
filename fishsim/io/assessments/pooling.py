"""Sexes, areas and growth types pooled into one stock with the same survivors, SSB and catch."""

from collections.abc import Mapping

import numpy as np

from ...common.arrays import Floats


def pooled(groups: Mapping[str, Floats]) -> dict[str, Floats]:
    """Arrays by year, season and age, from those with the group as a first axis."""
    numbers = groups["numbers"]
    if len(numbers) == 1:
        return {name: values[0] for name, values in groups.items()}

    def mean(values: Floats, weights: Floats) -> Floats:
        """Unweighted where there are no fish to weigh by."""
        weights = np.nan_to_num(weights)
        weights = np.where(weights.sum(axis=0) > 0, weights, ~np.isnan(values))
        return np.where(weights > 0, values * weights, 0).sum(axis=0) / weights.sum(axis=0)

    with np.errstate(all="ignore"):
        f, m, weight, maturity = (groups[n] for n in ("f", "m", "stock_weight", "maturity"))
        pool = {"numbers": numbers.sum(axis=0), "m": -np.log(mean(np.exp(-m), numbers))}
        pool["f"] = np.maximum(-np.log(mean(np.exp(-f - m), numbers)) - pool["m"], 0)
        pool["maturity"] = mean(maturity, numbers * weight)
        for name in ("f_before_spawning", "m_before_spawning"):
            pool[name] = mean(groups[name], numbers * weight * maturity)
        ssb = mean(weight * _spawning(groups), numbers)
        exact = ssb / _spawning(pool)
        pool["stock_weight"] = np.where(np.isfinite(exact), exact, mean(weight, numbers))
        catch = mean(np.where(f > 0, groups["catch_weight"] * _caught(groups), 0), numbers)
        exact = catch / _caught(pool)
        usable = np.isfinite(exact) & (pool["f"] > 1e-9)
        pool["catch_weight"] = np.where(usable, exact, mean(groups["catch_weight"], numbers))
    if "catch_numbers" in groups:
        pool["catch_numbers"] = groups["catch_numbers"].sum(axis=0)
    return {name: values + 0.0 for name, values in pool.items()}


def _spawning(fish: Mapping[str, Floats]) -> Floats:
    before = fish["f"] * fish["f_before_spawning"] + fish["m"] * fish["m_before_spawning"]
    return fish["maturity"] * np.exp(-before)


def _caught(fish: Mapping[str, Floats]) -> Floats:
    z = fish["f"] + fish["m"]
    return fish["f"] / z * -np.expm1(-z)
