"""Sinclair's (1997) experiment: noise and a narrow range of SSB hide a curve that is there."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from ...common.progress import stepwise
from ...common.settings import Integer, Number, Section
from ...common.wording import amount, exact, percent
from ...engine.cache import remembered
from ...io.stocks.library import load_stock
from ...model.recruitment.fit import Fit
from ...model.scenario import Scenario
from ..equilibrium.long_run import long_run
from ..msy.reference_points import reference_points
from ..outlook.projection import project_once

YEARS, LAST_YEARS, RUNS = 41, 10, 250
F_VALUES = np.arange(25) / 20
_VISIBLE = 0.5  # of the variation in ln R


class Masking(Section):
    process_error = Number(
        0.5,
        "Process error",
        "How much single year classes scatter around the true curve: the standard deviation of "
        "ln R. Sinclair tried 0.1, 0.3 and 0.5.",
        bounds=(0, 2),
    )
    f = Number(
        0.2,
        "Fishing pressure (F)",
        "Held for all 41 years. A high F drives the stock down and so shows more of the curve. "
        "Sinclair tried 0.2, 0.6 and 1.",
        bounds=(0, F_VALUES[-1]),
    )
    future = Integer(
        1,
        "Which future",
        "Each future keeps its good and poor years while the other settings move.",
        bounds=(1, RUNS),
    )


@dataclass(frozen=True, eq=False)
class Experiment:
    path: pd.DataFrame  # one future: year, ssb, catch
    scatter: pd.DataFrame  # its year classes: year, ssb, recruits
    truth: pd.DataFrame  # ssb, recruits
    explained: float | None  # the share of the variation in ln R; None where nothing varies
    by_f: pd.DataFrame  # f, and the mean catch of the last years with and without noise
    catch: float  # that mean, at the chosen F
    finding: str


@cache
def _known_stock() -> tuple[Scenario, Fit]:
    """His cod on his Ricker curve, starting at Bmsy."""
    cod = Scenario(load_stock("southern-gulf-cod"), recruitment={"model": "ricker"})
    model, points = long_run(cod), reference_points(cod).values
    assert model.fit and points["fmsy"] and points["bmsy"]
    curve = {"model": "ricker", "alpha": model.fit.alpha, "k": model.fit.parameter, "rho": 0}
    stock = model.steady_stock(points["fmsy"], points["bmsy"])
    return Scenario(stock, years=YEARS, runs=RUNS, recruitment=curve), model.fit


def _scenario(process_error: float, f: float) -> Scenario:
    known = _known_stock()[0]
    multiplier = f / known.stock.by_age.status_quo_f
    return known.replace({"recruitment.log_sd": process_error, "rule.multiplier": multiplier})


def _mean_catches(process_error: float) -> list[float]:
    def mean_catch(f: float) -> float:
        return float(project_once(_scenario(process_error, f)).catch[-LAST_YEARS:].mean())

    return remembered(("masking", process_error), lambda: [*map(mean_catch, stepwise([*F_VALUES]))])


def masking(settings: Masking) -> Experiment:
    curve, futures = _known_stock()[1], project_once(_scenario(settings.process_error, settings.f))
    run, lag = settings.future - 1, futures.scenario.stock.recruitment_lag
    years, ssb = np.arange(1, YEARS + 1), futures.ssb[:, run]
    spawners, recruits = ssb[:-lag], futures.recruits[lag:, run]
    variation, noise = np.log(recruits).var(), np.log(recruits / curve.recruits(spawners)).var()
    explained = float(max(1 - noise / variation, 0)) if variation > 1e-12 else None
    means = {"catch": _mean_catches(settings.process_error), "steady_catch": _mean_catches(0.0)}
    by_f, catch = pd.DataFrame({"f": F_VALUES, **means}), float(futures.catch[-LAST_YEARS:].mean())
    grid = np.linspace(0, max(2 * curve.parameter, spawners.max()), 120)
    return Experiment(
        path=pd.DataFrame({"year": years, "ssb": ssb, "catch": futures.catch[:, run]}),
        scatter=pd.DataFrame({"year": years[lag:], "ssb": spawners, "recruits": recruits}),
        truth=pd.DataFrame({"ssb": grid, "recruits": curve.recruits(grid)}),
        explained=explained,
        by_f=by_f,
        catch=catch,
        finding=_finding(settings, explained, catch, by_f),
    )


def _finding(settings: Masking, explained: float | None, catch: float, by_f: pd.DataFrame) -> str:
    if explained is None:
        seen = "Nothing varies, so the curve cannot be seen"
    else:
        shows = "The curve shows" if explained >= _VISIBLE else "The curve is real but hidden"
        seen = f"{shows}: it explains {percent(explained)} of the variation in recruits"
    best = by_f.loc[by_f["catch"].idxmax()]
    other = by_f.iloc[-1] if catch >= 0.95 * best["catch"] else best
    return (
        f"{seen}, and F {exact(settings.f)} yields {amount(catch, 2)} kt a year against "
        f"{amount(other['catch'], 2)} kt at F {exact(other['f'])}."
    )
