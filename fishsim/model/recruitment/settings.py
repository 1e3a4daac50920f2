"""The `[recruitment]` table of a scenario."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...common.errors import InputError, suggestion
from ...common.limits import MAX_REPLICATES
from ...common.settings import (
    ByName,
    Choice,
    Flag,
    Integer,
    Number,
    Numbers,
    Section,
    Setting,
    Year,
)
from .curves import CURVES
from .kernel import SIGMA_BOUNDS

MODELS = {
    "kernel": "Kernel (Skagen)",
    "resample": "Past recruits, at random",
    "lognormal": "Lognormal, whatever the stock",
    **{name: f"{curve.label} curve" for name, curve in CURVES.items()},
    "cannibalism": "Cushing with cannibalism",
}
_KERNEL = {"model": ("kernel",)}
_CURVE = {"model": tuple(CURVES)}
_PARAMETRIC = {"model": ("lognormal", *CURVES, "cannibalism")}
_ONE_CURVE = {"parameters": ("fitted",)}
_NOISY = {**_PARAMETRIC, "noise": ("lognormal", "residuals")}
_LOGNORMAL_NOISE = {**_PARAMETRIC, "noise": ("lognormal",)}
_BY_STEEPNESS = {"model": ("ricker", "beverton_holt"), **_ONE_CURVE}
_POSITIVE = (1e-18, 1e18)


class ParameterSet(NamedTuple):
    model: str
    alpha: float
    parameter: float  # k, or beta
    log_sd: float
    rho: float


def parameter_set(row: Any, called: str) -> ParameterSet:
    """One checked row of a table. Messages name it as `called`."""
    if isinstance(row, ParameterSet):
        return row
    if not isinstance(row, Mapping):
        raise InputError(f"{called} must have named values")
    model = str(row.get("model", "")).strip().lower()
    if model not in CURVES:
        raise InputError(f"{called} needs a curve as its model. {suggestion(model, CURVES)}")
    names = ["alpha", CURVES[model].parameter, "log_sd", "rho"]
    for key in row.keys() - {"model", *names}:
        raise InputError(f"{called} has an unknown key {key!r}. {suggestion(key, names)}")
    values, declared = [], Recruitment.settings()
    for name in names:
        value = row.get(name, 0.0 if name == "rho" else None)
        if value is None:
            raise InputError(f"{called} lacks {name}")
        try:
            values.append(declared[name].clean(value))
        except InputError as error:
            raise InputError(f"{called}: {name} {error.cause}") from None
    return ParameterSet(model, *values)


class ParameterTable(Setting):
    """Rows of curve parameters, each with the keys of a single curve."""

    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        if not isinstance(value, list | tuple) or not 0 < len(value) <= MAX_REPLICATES:
            raise InputError(f"must be a table of 1 to {MAX_REPLICATES:,} parameter sets")
        return tuple(parameter_set(row, f"set {number}") for number, row in enumerate(value, 1))

    def _parse(self, text: str) -> Any:
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            return text

    def text(self, value: Any) -> str:
        return "" if value is None else json.dumps(self.plain(value), separators=(",", ":"))

    def plain(self, value: Any) -> Any:
        return [
            {"model": model, "alpha": alpha, CURVES[model].parameter: p, "log_sd": sd, "rho": rho}
            for model, alpha, p, sd, rho in value
        ]


class Recruitment(Section):
    prefix = "recruitment"

    model = Choice(
        "Recruitment model",
        "How the number of young fish (recruits) follows from the spawning stock. The kernel "
        "replays past year classes from similar stocks and assumes no curve.",
        MODELS,
    )
    sigma = Number(
        "cv",
        "Kernel sigma",
        "How alike, on the log scale, a past spawning stock must be for its recruits to be "
        "replayed. Small follows the data closely; large ignores the stock. Cross-validation (cv) "
        "picks the value that best predicts each past year from the others.",
        bounds=SIGMA_BOUNDS,
        words={"cv": "Cross-validation"},
        when={**_KERNEL, "kernel": ("lognormal", "cauchy", "boxcar")},
    )
    kernel = Choice(
        "Kernel shape",
        "How a past year's weight falls with its distance in ln SSB. An empty box takes the "
        "nearest year.",
        {"lognormal": "Lognormal", "cauchy": "Cauchy", "boxcar": "Boxcar", "uniform": "Uniform"},
        when=_KERNEL,
    )
    centre = Choice(
        "Kernel centre",
        "Skagen's formula and his words differ in the sign of sigma² / 2. His words lean on larger "
        "stocks, which is less cautious.",
        {"printed": "As his formula is printed", "mean": "As his words say"},
        when={**_KERNEL, "kernel": ("lognormal",)},
    )
    taper = Flag(
        False,
        "Taper below the lowest observed SSB",
        "Past recruits never reach zero, which flatters a collapsing stock. The taper scales them "
        "by SSB / lowest observed SSB down there.",
        when={"model": ("kernel", "resample")},
    )
    first_year = Year("Use recruits from", "By the year in which they enter.", empty="the first")
    last_year = Year("Use recruits until", "By the year in which they enter.", empty="the last")
    exclude = Numbers("Leave out years", "Single years, by when the recruits enter.")
    median = Number(
        None,
        "Median recruitment",
        "The geometric mean of the recruits.",
        bounds=_POSITIVE,
        unit="numbers",
        when={"model": ("lognormal",)},
        empty="fitted",
    )
    alpha = Number(
        None,
        "α (alpha)",
        "The height of the curve: recruits per unit of a small spawning stock.",
        bounds=(1e-100, 1e100),
        when={"model": (*CURVES, "cannibalism"), **_ONE_CURVE},
        empty="fitted",
    )
    k = Number(
        None,
        "K",
        "The spawning stock at which the curve bends.",
        bounds=_POSITIVE,
        unit="ssb",
        when={"model": tuple(n for n, c in CURVES.items() if c.parameter == "k"), **_ONE_CURVE},
        empty="fitted",
    )
    steepness = Number(
        None,
        "Steepness",
        "In place of α: the share of the unfished recruits that a fifth of the unfished SSB gives.",
        bounds=(0.2001, 100),
        when=_BY_STEEPNESS,
        empty="from α",
    )
    r0 = Number(
        None,
        "Unfished recruits",
        "In place of K: the recruits of the stock without fishing, at its assessed biology.",
        bounds=_POSITIVE,
        unit="numbers",
        when=_BY_STEEPNESS,
        empty="from K",
    )
    beta = Number(
        None,
        "β (beta)",
        "The power of the spawning stock: at 0 it does not matter, and near 1 recruits follow it.",
        bounds=(0, 0.999),
        when={"model": ("cushing", "cannibalism"), **_ONE_CURVE},
        empty="fitted",
    )
    gamma = Number(
        None,
        "γ (gamma)",
        "The effect of the immature biomass J in R = α S^β exp(γ J). Below 0, they eat the young. "
        "Fitting it needs a column 'immature' in the history.",
        bounds=(-1e6, 1e6),
        when={"model": ("cannibalism",)},
        empty="fitted",
    )
    fit_scale = Choice(
        "Fit on",
        "Least squares on the log scale makes the curve the median. On the raw scale it is the "
        "mean, so its noise then calls for the bias correction.",
        {"log": "The log scale", "raw": "The raw scale"},
        when=_CURVE,
    )
    noise = Choice(
        "Noise",
        "How single years scatter around the curve.",
        {"lognormal": "Lognormal", "residuals": "Past residuals, at random", "none": "None"},
        when=_PARAMETRIC,
    )
    log_sd = Number(
        None,
        "Log sd",
        "The marginal standard deviation of ln R around the curve.",
        bounds=(0, 5),
        when={**_LOGNORMAL_NOISE, **_ONE_CURVE},
        empty="fitted",
    )
    rho = Number(
        None,
        "Autocorrelation",
        "How much of one year's deviation carries into the next, so that good and poor years "
        "come in runs.",
        bounds=(-0.999, 0.999),
        when={**_LOGNORMAL_NOISE, **_ONE_CURVE},
        empty="fitted; 0 without a curve",
    )
    last_residual = Number(
        None,
        "Last residual",
        "The log deviation in the year before the first drawn recruits, from which autocorrelated "
        "noise continues. 'observed' takes the last fitted year's.",
        bounds=(-10, 10),
        words={"observed": "The last fitted year's"},
        when=_LOGNORMAL_NOISE,
        empty="drawn at random",
    )
    bias_correction = Flag(
        False,
        "Bias correction",
        "Makes the curve the mean of the recruits and not their median.",
        when=_NOISY,
    )
    clip = Number(
        None,
        "Clip noise at",
        "In standard deviations; eqsim takes 3.",
        bounds=(0.01, 100),
        when=_NOISY,
        empty="no clipping",
    )
    parameters = Choice(
        "Curve of each future",
        "A bootstrap refits resampled pairs, so the futures carry the uncertainty of the curve. "
        "eqsim also lets each resample choose among Ricker, Beverton-Holt and hockey stick.",
        {
            "fitted": "The same for all",
            "bootstrap": "Its own bootstrap of this curve",
            "bootstrap_best": "Its own bootstrap and best curve",
            "table": "Its own row of a table",
        },
        when=_CURVE,
    )
    replicates = Integer(
        1000,
        "Bootstrap replicates",
        "The futures take the replicates in turn.",
        bounds=(10, 10_000),
        when={**_CURVE, "parameters": ("bootstrap", "bootstrap_best")},
    )
    table = ParameterTable(
        None,
        "Table of parameters",
        "A file with the columns model, alpha, k (or beta), log_sd and optionally rho. The futures "
        "take its rows in turn.",
        when={**_CURVE, "parameters": ("table",)},
    )
    covariates = ByName(
        "Covariates and their future values",
        "Columns of the history on which ln R is regressed within the curve, each with the value "
        "to assume from now on.",
        bounds=(-1e18, 1e18),
        when={"model": ("ricker", "cushing"), "fit_scale": ("log",), **_ONE_CURVE},
    )
    covariate_lag = Integer(
        None,
        "Covariate lag",
        "How many years before the recruits enter the covariates act.",
        bounds=(0, 100),
        when={"model": ("ricker", "cushing"), "fit_scale": ("log",), **_ONE_CURVE},
        empty="in the spawning year",
    )
    productivity = Number(
        1.0,
        "Productivity",
        "Multiplies all drawn recruits: 0.7 asks what happens if recruitment stays 30% poorer.",
        bounds=(0, 100),
    )
    productivity_from = Year(
        "Productivity from", "The first year whose recruits are scaled.", empty="the start year"
    )

    @property
    def never_fails(self) -> bool:
        """Whether it gives recruits however small the stock is."""
        return self.model in ("kernel", "resample", "lognormal") and not self.used("taper")
