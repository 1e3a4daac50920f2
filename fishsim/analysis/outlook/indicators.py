"""The few figures by which one option is set against another."""

import numpy as np

from ...common.arrays import Floats
from .projection import Projection
from .risk import judged_years, limit_of, risks, rows_of

CV_CLASSES = {"<10%": 0.1, "10–20%": 0.2, "20–30%": 0.3, ">30%": np.inf}


def indicators(projection: Projection, years: range | None = None) -> dict[str, float]:
    """Figures over `years`, which are the judged ones unless given. Shares are fractions."""
    scenario = projection.scenario
    rows = rows_of(scenario, years or judged_years(scenario))
    ssb, catch = projection.ssb[rows], projection.catch[rows]
    below = risks(ssb, limit_of(scenario).value)
    return {
        "risk": below.of(scenario.risk.measure),
        "risk_error": below.errors[scenario.risk.measure],
        "prob1": below.prob1,
        "prob2": below.prob2,
        "prob3": below.prob3,
        "catch_mean": float(catch.mean()),
        "catch_cv": float(within_run_cv(catch).mean()),
        "ssb_mean": float(ssb.mean()),
        "ssb_final": float(np.median(ssb[-1])),
        "f_mean": float(projection.f[rows].mean()),
        "shortfall_risk": float(projection.shortfall[rows].any(axis=0).mean()),
    }


def within_run_cv(values: Floats) -> Floats:
    """Each run's standard deviation between years over its mean; 0 for a run of zeros."""
    mean = values.mean(axis=0)
    if len(values) < 2:
        return np.zeros_like(mean)
    squares = sum((row - mean) ** 2 for row in values)
    cv = np.sqrt(squares / (len(values) - 1)) / np.where(mean > 0, mean, 1)
    return cv.round(7)  # a TAC that is taken every year varies only by the solver's tolerance


def cv_classes(values: Floats) -> dict[str, float]:
    """The share of runs in each of Skagen's classes of within-run CV."""
    classes = np.searchsorted(list(CV_CLASSES.values()), within_run_cv(values), side="right")
    shares = np.bincount(classes, minlength=len(CV_CLASSES)) / values.shape[1]
    return dict(zip(CV_CLASSES, shares.tolist(), strict=True))
