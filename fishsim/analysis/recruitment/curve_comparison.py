"""The stock-recruit curves side by side: how well each fits, and whether that tells them apart."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.table import Column, table
from ...common.wording import amount, listed
from ...model.recruitment.curves import CURVES
from ...model.recruitment.fit import Fit, fit_curve
from ...model.recruitment.least_squares import least_squares
from ...model.recruitment.pairs import Pairs, check_years, require_pairs, year_classes
from ...model.recruitment.settings import Recruitment
from ...model.scenario import Scenario
from ...model.stock.assessed import Stock
from ..equilibrium.long_run import scenario_curve
from .kernel_choice import scenario_kernel, ssb_grid
from .year_classes import RUNS_OF_YEARS, kernel_expectation

ALIKE = 2.0  # a gap in AICc under which two fits are about equally supported
CONSTANT, BY_HAND, KERNEL = "constant", "by_hand", "Kernel mean"


@dataclass(frozen=True, eq=False)
class CurveComparison:
    lines: pd.DataFrame  # recruits by SSB: a column for each curve, and the kernel's mean
    residuals: pd.DataFrame  # of ln R by year, a column for each curve
    table: pd.DataFrame
    finding: str


def compare_curves(scenario: Scenario) -> CurveComparison:
    """Every curve fitted to the scenario's years, beside a constant and any curve set by hand."""
    stock, settings = scenario.stock, scenario.recruitment
    require_pairs(stock, "stock-recruit curve")
    check_years(stock, settings)
    scale = settings.used("fit_scale")
    years = {name: getattr(settings, name) for name in ("first_year", "last_year", "exclude")}
    fits, rows = _fitted(stock, Recruitment(**years), scale)
    own, drawn = scenario_curve(scenario)[0], {fit.curve.label: fit for fit in fits.values()}
    if own and own.regression is None and own.estimated < 2:
        rows = (*rows, _row(BY_HAND, f"{own.curve.label}, set by hand", own, scale))
        drawn["Set by hand"] = own
    columns = {
        "label": Column("Curve", "text"),
        "model": Column("Model", "text"),
        "formula": Column("Formula", "text"),
        "alpha": Column("α"),
        "parameter": Column(f"K ({stock.units.ssb}) or β"),
        "bound": Column("At a bound", "text"),
        "squares": Column("Sum of squares"),
        "aicc": Column("AICc"),
        "aicc_gap": Column("Gap in AICc"),
        "left_out_error": Column("Leave-one-out error"),
        "log_sd": Column("Log sd"),
        "rho": Column("Autocorrelation"),
    }
    frame = pd.DataFrame(rows).set_index("model", drop=False)
    frame["aicc_gap"] = frame["aicc"] - frame["aicc"].min()
    title = f"Curves fitted to {len(fits['ricker'].pairs)} year classes, on the {scale} scale"
    notes = _notes(frame, fits)
    ssb = ssb_grid(scenario.stock)
    lines = {label: fit.recruits(ssb) for label, fit in drawn.items()}
    lines[KERNEL] = kernel_expectation(scenario_kernel(scenario), ssb)
    residuals = {label: fit.residuals for label, fit in drawn.items()}
    return CurveComparison(
        pd.DataFrame(lines, ssb),
        pd.DataFrame(residuals, fits["ricker"].pairs.years),
        table(title, frame.to_dict("records"), columns, notes),
        _said(frame),
    )


@lru_cache(maxsize=32)
def _fitted(
    stock: Stock, years: Recruitment, scale: str
) -> tuple[dict[str, Fit], tuple[dict, ...]]:
    pairs = year_classes(stock, years, need_logs=True)
    fits = {model: fit_curve(pairs, model, scale) for model in CURVES}
    rows = [_scored(model, fit.curve.label, fit, scale) for model, fit in fits.items()]
    constant = _scored(
        CONSTANT, "No relation", fit_curve(pairs, "cushing", scale, None, 0.0), scale
    )
    return fits, (*rows, constant | {"formula": "R = α", "parameter": math.nan})


def _squares(pairs: Pairs, predicted: Floats, scale: str) -> float:
    errors = np.log(pairs.recruits / predicted) if scale == "log" else pairs.recruits - predicted
    return float(errors @ errors)


def _row(model: str, label: str, fit: Fit, scale: str) -> dict:
    return {
        "label": label,
        "model": model,
        "formula": fit.curve.formula,
        "alpha": fit.alpha,
        "parameter": fit.parameter,
        "bound": ("", "high", "low")[fit.bound],
        "squares": _squares(fit.pairs, fit.recruits(fit.pairs.ssb), scale),
        "log_sd": fit.log_sd,
        "rho": fit.rho,
    }


def _scored(model: str, label: str, fit: Fit, scale: str) -> dict:
    row, pairs, n = _row(model, label, fit, scale), fit.pairs, len(fit.pairs)
    fixed = fit.parameter if model == CONSTANT else None
    others = least_squares(fit.curve, pairs.ssb, pairs.recruits, 1 - np.eye(n), scale, None, fixed)
    predicted = others.alpha * np.exp(fit.curve.log_shape(pairs.ssb, others.parameter))
    k, aicc = fit.estimated + 1, math.nan  # the variance is estimated too
    if n > k + 1:
        aicc = n * math.log(max(row["squares"], 1e-300) / n) + 2 * k * n / (n - k - 1)
    return row | {"aicc": aicc, "left_out_error": math.sqrt(_squares(pairs, predicted, scale) / n)}


def _said(frame: pd.DataFrame) -> str:
    if frame.loc[list(CURVES), "aicc"].isna().any():
        return "There are too few year classes to tell the curves apart."
    alike = frame[frame["aicc_gap"] < ALIKE].sort_values("aicc_gap")
    if CONSTANT in alike.index:
        return "No curve fits clearly better than recruits that ignore the spawning stock."
    if len(alike) > 1:
        return f"The data cannot tell these curves apart: {listed(list(alike['label']))}."
    return f"The {alike['label'].iloc[0]} curve fits the past best."


def _notes(frame: pd.DataFrame, fits: dict[str, Fit]) -> list[str]:
    notes = [
        f"The {fit.curve.label} fit ran to the bound of its search, so "
        f"{amount(fit.parameter)} is no estimate."
        for fit in fits.values()
        if fit.bound
    ]
    if frame.loc[list(CURVES), "rho"].min() > RUNS_OF_YEARS:
        notes.append(
            "Good and poor years come in runs, so AICc overstates the gaps between curves."
        )
    return [
        *notes,
        f"Lower is better for AICc, where a gap under {ALIKE:g} means little, and for the "
        "leave-one-out error, which is the typical miss in predicting each year from the others.",
    ]
