"""What else moves recruitment: the history's further series, and cannibalism."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr

from ...common.errors import InputError
from ...common.rounding import round_up, significant
from ...common.table import Column, table
from ...common.wording import change, exact, listed
from ...model.recruitment.fit import IMMATURE, covariate_lag, with_series
from ...model.scenario import Scenario
from ..equilibrium.long_run import scenario_curve
from .model_dependence import model_changes

SIGNIFICANT = 0.05
_LEAST_YEARS = 4
_EXPECTED_SIGNS = {"beta": 1, "gamma": -1, "1 / K": 1}
_LABELS = {"intercept": "ln α", "beta": "β", "gamma": "γ"}


def covariate_pairs(scenario: Scenario) -> pd.DataFrame:
    """By year class: ln R, the SSB that spawned it, and each covariate in the year that it acts."""
    stock, settings = scenario.stock, scenario.recruitment
    if not stock.covariates:
        raise InputError(
            f"The history of {stock.name} has no covariates. Further columns of history.csv, such "
            f"as a temperature, or '{IMMATURE}' for cannibalism, appear here."
        )
    columns = {}
    for name in stock.covariates:
        cannibals = name == IMMATURE and settings.model == "cannibalism"
        lag = stock.recruitment_lag if cannibals else covariate_lag(stock, settings)
        pairs, series = with_series(stock, settings, [name], lag)
        columns[name] = pd.Series(series[name], pairs.years)
    pairs, _ = with_series(stock, settings, [], 0)
    own = {"ln recruits": np.log(pairs.recruits), f"SSB ({stock.units.ssb})": pairs.ssb}
    return pd.DataFrame(own | columns, pairs.years).rename_axis("year")


def correlations(pairs: pd.DataFrame) -> pd.DataFrame:
    """Pearson's, over the years that each two series share."""
    correlations = pairs.corr(min_periods=_LEAST_YEARS).round(2)
    columns = {"": Column("", "text")} | {name: Column(name, "exact") for name in pairs}
    notes = [f"An empty cell has under {_LEAST_YEARS} shared years, or a series that never varies."]
    data = correlations.rename_axis("").reset_index()
    return table("Correlations", data, columns, notes if correlations.isna().any(axis=None) else [])


def regression_table(scenario: Scenario) -> pd.DataFrame:
    """The coefficients of a curve with covariates or cannibalism, and a check of their signs."""
    fit = scenario_curve(scenario)[0]
    if fit is None or fit.regression is None:
        raise InputError(
            "For a regression, choose the cannibalism model, or give the Ricker or Cushing curve "
            "covariates, in the recruitment settings."
        )
    rows, spare = [], len(fit.residuals) - fit.estimated
    for name, value in fit.regression.coefficients.items():
        error = fit.regression.standard_errors[name]
        p = float(2 * stdtr(spare, -abs(value) / max(error, 1e-300)))
        check = "Differs from 0" if p < SIGNIFICANT else "Could be 0"
        if sign := _EXPECTED_SIGNS.get(name):
            check += ", with the expected sign" if sign * value > 0 else ", with the wrong sign"
        row = {"term": _LABELS.get(name, name), "estimate": value, "standard_error": error}
        rows.append(row | ({} if name == "intercept" else {"p": p, "check": check}))
    columns = {
        "term": Column("Term", "text"),
        "estimate": Column("Estimate"),
        "standard_error": Column("Standard error"),
        "p": Column("p", "share"),
        "check": Column("Check", "text"),
    }
    more = " exp(γ J)" if scenario.recruitment.model == "cannibalism" else ""
    more += "".join(f" exp(effect × ({n} − {mean:.4g}))" for n, (_, mean) in fit.effects.items())
    notes = [
        f"{fit.curve.formula}{more}. What is set by hand has no row.",
        f"The errors take the years as independent. Their autocorrelation is {fit.rho:.2f}.",
    ]
    return table(f"Regression of ln R, on {len(fit.residuals)} year classes", rows, columns, notes)


def is_regressed(scenario: Scenario) -> bool:
    settings = scenario.recruitment
    return settings.model == "cannibalism" or bool(settings.used("covariates"))


def regressions(scenario: Scenario) -> dict[str, dict[str, Any]]:
    """By name, the changes that fit each series alone, with its mean as its future value."""
    stock, changes = scenario.stock, {}
    model = scenario.recruitment.model if scenario.recruitment.model == "ricker" else "cushing"
    for name in (name for name in stock.covariates if stock.observed(name)):
        if name == IMMATURE:
            changes["Cannibalism"] = model_changes(scenario, "cannibalism")
            continue
        future = {name: significant(stock.history[name].mean(), 4)}
        own = {"covariates": future, "fit_scale": "log", "parameters": "fitted"}
        changes[name] = model_changes(scenario, model) | {"recruitment": own}
    return changes


def finding(scenario: Scenario) -> str:
    """What the regression says of the series, or that there is none."""
    stock = scenario.stock
    if not is_regressed(scenario):
        if not stock.covariates:
            return "This stock's history has no other series that could explain its recruits."
        return f"The scenario leaves out the history's other series: {listed(stock.covariates)}."
    fit, rows = scenario_curve(scenario)[0], regression_table(scenario).set_index("term")
    assert fit is not None
    effects = {f"effect of {name}": (name, effect) for name, (effect, _) in fit.effects.items()}
    if scenario.recruitment.model == "cannibalism":
        effects["γ"] = f"immature biomass ({stock.units.biomass})", fit.gamma
    said = []
    for term, (name, effect) in effects.items():
        if term not in rows.index:
            certainty = "as set by hand"
        else:
            certainty = (
                "a clear effect" if rows.loc[term, "p"] < SIGNIFICANT else "which could be chance"
            )
        # A round step that matters, since one tonne or one fish would round to no change.
        step = round_up(0.05 / abs(effect), (1,)) if effect else 1
        shift = change(math.expm1(effect * step))
        said.append(f"a rise of {exact(step)} in {name} changes recruits by {shift} ({certainty})")
    return f"At the same spawning stock, {listed(said)}."
