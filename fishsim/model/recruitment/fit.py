"""One curve for a stock: fitted, set by hand, or partly each."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats, Ints
from ...common.errors import InputError
from ..stock.assessed import Stock
from .curves import CURVES, Curve, curve_of
from .kernel import SMALLEST_SSB
from .least_squares import least_squares
from .pairs import MIN_PAIRS, Pairs, require, year_classes
from .regression import Regression, regress
from .settings import Recruitment
from .unfished import set_by_hand

IMMATURE = "immature"  # the history's column for J
_INSTEAD = "Set the parameters by hand, or use the resample or the lognormal model."


@dataclass(frozen=True, eq=False)
class Fit:
    """R = curve(S) x exp(gamma J) x exp(sum of effect x (covariate - its mean))."""

    model: str  # a key of CURVES; no dependence on the stock is Cushing's with beta 0
    alpha: float
    parameter: float
    pairs: Pairs
    residuals: Floats  # of ln R
    estimated: int  # how many parameters came from the data
    bound: int = 0  # -1 or 1 where the parameter ran to an end of its search
    gamma: float = 0.0
    effects: dict[str, tuple[float, float]] = field(default_factory=dict)  # effect and mean
    regression: Regression | None = None
    exponent: float = 1.0  # Shepherd's

    @property
    def curve(self) -> Curve:
        return curve_of(self.model, self.exponent)

    def recruits(self, ssb: ArrayLike) -> Floats:
        """The curve alone: at mean covariates, and with no cannibals."""
        log_shape = self.curve.log_shape(np.maximum(ssb, SMALLEST_SSB), self.parameter)
        return self.alpha * np.exp(log_shape)

    @property
    def log_sd(self) -> float:
        spare = len(self.residuals) - max(self.estimated, 1)
        return float(np.sqrt(self.residuals @ self.residuals / spare)) if spare > 0 else np.nan

    @property
    def rho(self) -> float:
        return float(autocorrelation(self.residuals, self.pairs.years))


def autocorrelation(residuals: Floats, years: Ints) -> Floats:
    """The correlation of residuals (last axis) in successive years; 0 where it is unknown."""
    successive = np.flatnonzero(np.diff(years) == 1)
    if len(successive) < 3:
        return np.zeros(residuals.shape[:-1])
    now, after = (residuals[..., successive + step] for step in (0, 1))
    now, after = (part - part.mean(axis=-1, keepdims=True) for part in (now, after))
    spread = np.sqrt((now**2).sum(axis=-1) * (after**2).sum(axis=-1))
    return np.clip((now * after).sum(axis=-1) / np.maximum(spread, 1e-20), -0.99, 0.99)


def fit_lognormal(stock: Stock, settings: Recruitment) -> Fit:
    pairs = year_classes(stock, settings, need_ssb=False, need_logs=True)
    median = settings.median
    if median is None:
        require(pairs, 1, "the lognormal model", "Give recruitment.median and log_sd by hand.")
        median = float(np.exp(np.log(pairs.recruits).mean()))
    return Fit("cushing", median, 0.0, pairs, np.log(pairs.recruits / median), estimated=1)


def fit_curve(
    pairs: Pairs,
    model: str,
    scale: str = "log",
    alpha: float | None = None,
    parameter: float | None = None,
    exponent: float = 1.0,
) -> Fit:
    curve = curve_of(model, exponent)
    bound, estimated = 0, (alpha is None) + (parameter is None)
    if alpha is None or parameter is None:
        refuse_unfit(pairs, curve.label)
        best = least_squares(
            curve, pairs.ssb, pairs.recruits, np.ones(len(pairs)), scale, alpha, parameter
        )
        alpha, parameter, bound = best.alpha.item(), best.parameter.item(), best.bound.item()
        if not np.isfinite(best.squares[0]) or not 0 < best.alpha[0] < np.inf:
            raise InputError(f"the fit failed on these pairs. {_INSTEAD}", "recruitment.model")
    assert alpha is not None and parameter is not None
    residuals = np.log(pairs.recruits / alpha) - curve.log_shape(pairs.ssb, parameter)
    return Fit(model, alpha, parameter, pairs, residuals, estimated, bound, exponent=exponent)


def refuse_unfit(pairs: Pairs, label: str) -> None:
    require(pairs, MIN_PAIRS, f"fitting a {label} curve", _INSTEAD)
    for name, values in (("SSB", pairs.ssb), ("recruitment", pairs.recruits)):
        if np.ptp(values) <= 1e-9 * values.max():
            cause = f"the scatter is flat: every {name} is the same, so it shows no curve."
            raise InputError(f"{cause} {_INSTEAD}", "recruitment.model")


def covariate_lag(stock: Stock, settings: Recruitment) -> int:
    return stock.recruitment_lag if settings.covariate_lag is None else settings.covariate_lag


def fit_covariates(stock: Stock, settings: Recruitment) -> Fit:
    """A Ricker or Cushing curve with covariates, both of which are linear in ln R."""
    place, names = "recruitment.covariates", [name for name, _ in settings.covariates]
    for name in names:
        if name not in stock.covariates:
            known = ", ".join(stock.covariates) or "none"
            raise InputError(f"the history has no covariate '{name}'. It has: {known}.", place)
    pairs, series = with_series(stock, settings, names, covariate_lag(stock, settings))
    alpha, parameter = set_by_hand(stock, settings, name := CURVES[settings.model].parameter)
    settings = Recruitment(**settings.values() | {"alpha": alpha, name: parameter})
    means = {name: float(values.mean()) if len(pairs) else 0.0 for name, values in series.items()}
    terms = {f"effect of {name}": series[name] - means[name] for name in names}
    fit = _linear(pairs, settings.model, settings, np.log(pairs.recruits), terms, place)
    assert fit.regression is not None
    coefficients = fit.regression.coefficients
    return replace(
        fit, effects={name: (coefficients[f"effect of {name}"], means[name]) for name in names}
    )


def fit_cannibalism(stock: Stock, settings: Recruitment, immature_now: float) -> Fit:
    """R = alpha S^beta exp(gamma J), with J the immature biomass in the spawning year."""
    gamma = settings.gamma
    if stock.observed(IMMATURE):
        pairs, series = with_series(stock, settings, [IMMATURE], stock.recruitment_lag)
        immature = series[IMMATURE]
    elif gamma is None:
        raise InputError(
            f"cannot be fitted, since the history has no column '{IMMATURE}' (the immature "
            "biomass). Set it by hand.",
            "recruitment.gamma",
        )
    else:
        # The past is taken to have had today's cannibals, so that they are not counted twice.
        pairs = year_classes(stock, settings, need_logs=True)
        immature = np.full(len(pairs), immature_now)
    y = np.log(pairs.recruits) - (gamma or 0) * immature
    terms: dict[str, Floats] = {"gamma": immature} if gamma is None else {}
    fit = _linear(pairs, "cushing", settings, y, terms, "recruitment.model")
    assert fit.regression is not None
    return replace(fit, gamma=fit.regression.coefficients.get("gamma", gamma))


def with_series(
    stock: Stock, settings: Recruitment, names: list[str], lag: int
) -> tuple[Pairs, dict[str, Floats]]:
    """The pairs for which every named series has a value `lag` years earlier, and those values."""
    pairs = year_classes(stock, settings, need_logs=True)
    series = {
        name: np.array([stock.observed(name).get(year - lag, np.nan) for year in pairs.years])
        for name in names
    }
    dropped, keep = dict(pairs.dropped), np.ones(len(pairs), dtype=bool)
    for name, values in series.items():
        keep &= ~np.isnan(values)
        dropped |= {int(y): f"no {name}" for y in pairs.years[np.isnan(values)]}
    kept = Pairs(
        pairs.years[keep], pairs.ssb[keep], pairs.recruits[keep], dropped, zeros=pairs.zeros
    )
    return kept, {name: values[keep] for name, values in series.items()}


def _linear(
    pairs: Pairs, model: str, settings: Recruitment, y: Floats, more: dict[str, Floats], place: str
) -> Fit:
    curve, alpha = CURVES[model], settings.alpha
    parameter = getattr(settings, curve.parameter)
    terms: dict[str, Floats] = {} if alpha is not None else {"intercept": np.ones(len(pairs))}
    y = y - np.log(alpha or 1)
    if parameter is not None:
        regression = regress(y - curve.log_shape(pairs.ssb, parameter), terms | more, place)
    elif model == "ricker":
        regression = regress(y - np.log(pairs.ssb), terms | {"1 / K": -pairs.ssb} | more, place)
        if regression.coefficients["1 / K"] <= 0:
            cause = "the fit finds no bend in the Ricker curve. Use Cushing's, or set K by hand."
            raise InputError(cause, place)
        parameter = 1 / regression.coefficients["1 / K"]
    else:
        regression = regress(y, terms | {"beta": np.log(pairs.ssb)} | more, place)
        parameter = regression.coefficients["beta"]
        if not 0 <= parameter < 1:
            effect = "make a tiny stock give the most" if parameter < 0 else "set no limit to the"
            raise InputError(
                f"the fit gives β = {parameter:.2f} ± {regression.standard_errors['beta']:.2f}, "
                f"which would {effect} recruits. Set β by hand, from 0 to below 1.",
                place,
            )
    if alpha is None:
        if abs(regression.coefficients["intercept"]) > 200:
            raise InputError("the values set by hand are far out of scale with the data", place)
        alpha = float(np.exp(regression.coefficients["intercept"]))
    estimated = len(regression.coefficients)
    return Fit(
        model, alpha, parameter, pairs, regression.residuals, estimated, regression=regression
    )
