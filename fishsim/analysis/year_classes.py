"""The past year classes, as the scenario's recruitment model sees them."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..model.errors import InputError
from ..model.kernel import Kernel
from ..model.recruitment.fit import Fit, autocorrelation
from ..model.recruitment.pairs import require, year_classes
from ..model.recruitment.resolved import Parametric, Replayed, resolve
from ..model.recruitment.settings import Recruitment
from ..model.scenario import Scenario
from ..model.wording import listed
from .long_run import scenario_curve


def observed_pairs(scenario: Scenario) -> pd.DataFrame:
    """Every pair of SSB and recruits on record, and whether the scenario uses it."""
    every = year_classes(scenario.stock, Recruitment())
    used = np.isin(every.years, _model_years(scenario))
    columns = {"year": every.years, "ssb": every.ssb, "recruits": every.recruits, "used": used}
    return pd.DataFrame(columns)


def _own_fit(scenario: Scenario) -> Fit | None:
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    return scenario_curve(scenario)[0] or (model.fit if isinstance(model, Parametric) else None)


def _model_years(scenario: Scenario) -> np.ndarray:
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    source = model if isinstance(model, Replayed) else model.fit
    return source.pairs.years if source else np.empty(0)


def dropped_years(scenario: Scenario) -> str:
    """A sentence on the chosen years that the model cannot use, or ""."""
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    source = model if isinstance(model, Replayed) else model.fit
    by_reason: dict[str, list[str]] = {}
    for year, why in sorted(source.pairs.dropped.items()) if source else ():
        by_reason.setdefault(why.split(" for ")[0], []).append(str(year))
    parts = [f"{', '.join(years)} ({why})" for why, years in by_reason.items()]
    return f"Year classes not used: {listed(parts)}." if parts else ""


def scenario_kernel(scenario: Scenario) -> Replayed:
    """The kernel that the scenario's settings give, even while another model is chosen."""
    settings = Recruitment(**(scenario.recruitment.values() | {"model": "kernel"}))
    model = resolve(scenario.stock, settings, scenario.seed)
    assert isinstance(model, Replayed)
    return model


def kernel_expectation(model: Replayed, ssb: np.ndarray) -> np.ndarray:
    taper = np.minimum(ssb / model.taper_below, 1) if model.taper_below else 1
    return model.kernel.weights(ssb, model.pairs.ssb) @ model.pairs.recruits * taper


def year_class_chances(scenario: Scenario, ssb: float) -> pd.DataFrame:
    """The kernel's probability of replaying each past year class at a spawning stock of `ssb`."""
    model = scenario_kernel(scenario)
    pairs, chance = model.pairs, model.kernel.weights(ssb, model.pairs.ssb)
    columns = {"year": pairs.years, "ssb": pairs.ssb, "recruits": pairs.recruits}
    return pd.DataFrame(columns | {"probability": chance})


def residuals(scenario: Scenario) -> tuple[pd.DataFrame, float]:
    """By year, ln R less what the model expects, and the autocorrelation of that.

    The kernel expects the weighted mean ln R of the other years.
    """
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    if isinstance(model, Replayed):
        some = model.pairs.recruits > 0
        years, logs = model.pairs.years[some], np.log(model.pairs.recruits[some])
        kernel = model.kernel
        spawners = np.ones(len(logs)) if kernel == Kernel("uniform") else model.pairs.ssb[some]
        found = logs - kernel.weights(spawners, spawners, True) @ logs if len(logs) > 1 else logs
    else:
        fit = _own_fit(scenario)
        years, found = (fit.pairs.years, fit.residuals) if fit else (np.empty(0, int), np.empty(0))
    if len(found) < 2:
        raise InputError("The history has too few year classes to have residuals.")
    return pd.DataFrame({"year": years, "residual": found}), float(autocorrelation(found, years))


def probability_plot(scenario: Scenario) -> pd.DataFrame:
    """Sorted ln R against normal quantiles, with the fitted lognormal's line (Nielsen 1980)."""
    pairs = year_classes(scenario.stock, scenario.recruitment, need_ssb=False, need_logs=True)
    require(pairs, 3, "a probability plot", "")
    order, n = np.argsort(pairs.recruits), len(pairs)
    logs = np.log(pairs.recruits[order])
    quantile = ndtri((np.arange(1, n + 1) - 3 / 8) / (n + 1 / 4))  # Blom's positions
    line = logs.mean() + logs.std(ddof=1) * quantile
    columns = {"year": pairs.years[order], "quantile": quantile, "log_recruits": logs}
    return pd.DataFrame(columns | {"lognormal": line})
