"""The `[recruitment]` table of a scenario."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...common.errors import InputError, suggestion
from ...common.limits import MAX_REPLICATES
from ...common.numbers import number, quoted
from ...common.settings import (
    MAX_LIST_LENGTH,
    ByName,
    ByYear,
    Choice,
    Flag,
    Integer,
    Nested,
    Number,
    Numbers,
    Section,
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
_RESAMPLE = {"model": ("resample",)}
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


class ParameterTable(Nested):
    """Rows of curve parameters, each with the keys of a single curve."""

    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        if not isinstance(value, list | tuple) or not 0 < len(value) <= MAX_REPLICATES:
            raise InputError(f"must be a table of 1 to {MAX_REPLICATES:,} parameter sets")
        return tuple(parameter_set(row, f"set {number}") for number, row in enumerate(value, 1))

    def plain(self, value: Any) -> Any:
        return [
            {"model": model, "alpha": alpha, CURVES[model].parameter: p, "log_sd": sd, "rho": rho}
            for model, alpha, p, sd, rho in value
        ]


class Listed(Nested):
    """A list of numbers, or one for each state."""

    __slots__ = ()

    def _parse(self, text: str) -> Any:
        return super()._parse(text) if text.startswith("[") else Numbers("", "").parse(text)

    def _clean(self, value: Any) -> Any:
        nested = isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple)
        if nested and len(value) > _MOST_STATES:
            raise InputError(f"has {len(value):,} lists, and the limit is {_MOST_STATES}")
        lists = tuple(map(Numbers("", "").clean, value if nested else [value]))
        if nested and not all(lists):
            raise InputError("has an empty list")
        return lists if all(lists) else None

    def plain(self, value: Any) -> Any:
        return list(map(list, value)) if value[1:] else list(value[0])


class OtherModel(NamedTuple):
    chance: float | tuple[tuple[int, float], ...]  # in all years, or from given years on
    settings: "Recruitment"

    def chance_in(self, year: int) -> float:
        if isinstance(self.chance, float):
            return self.chance
        return next((chance for since, chance in self.chance[::-1] if since <= year), 0.0)


_MOST_STATES = 20
_MIXED_MODELS = ("resample", "lognormal", *CURVES)
_MIXED_KEYS = (
    *("model", "first_year", "last_year", "exclude", "listed", "states", "interpolate"),
    *("per_spawner", "hinge", "median", "alpha", "k", "shepherd", "steepness", "r0", "beta"),
    *("log_sd", "bias_correction"),
)


def _other_model(given: Any) -> OtherModel:
    if isinstance(given, OtherModel):
        return given
    if not isinstance(given, Mapping) or not {"model", "chance"} <= given.keys():
        raise InputError("needs a model and a chance")
    own = {key: value for key, value in given.items() if key != "chance"}
    for key in own.keys() - _MIXED_KEYS:
        raise InputError(f"cannot take {quoted(key)}. {suggestion(str(key), _MIXED_KEYS)}")
    settings, chance = Recruitment(**own, rho=0), given["chance"]
    if settings.model not in _MIXED_MODELS:
        raise InputError(f"must be one of {', '.join(_MIXED_MODELS)}")
    for key in own:
        if reason := settings.why_unused(key):
            raise InputError(f"{key} has no effect. {reason}")
    if isinstance(chance, Mapping):
        return OtherModel(ByYear("", "", bounds=(0, 1)).clean(chance) or (), settings)
    return OtherModel(float(number(chance, "chance", (0, 1))), settings)


class OtherModels(Nested):
    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) > MAX_LIST_LENGTH:
            raise InputError('must be a list such as [{"model": "ricker", "chance": 0.3}]')
        models = []
        for at, given in enumerate(value, 1):
            try:
                models.append(_other_model(given))
            except InputError as error:
                key = (error.place or "").removeprefix("recruitment.")
                raise InputError(
                    " ".join(filter(None, [f"model {at}:", key, error.cause]))
                ) from None
        return tuple(models) or None

    def plain(self, value: Any) -> Any:
        declared = Recruitment.settings()
        return [
            {
                name: declared[name].plain(own)
                for name, own in settings.key
                if name in _MIXED_KEYS and own != declared[name].default
            }
            | {"chance": chance if isinstance(chance, float) else {str(y): p for y, p in chance}}
            for chance, settings in value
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
    hinge = Number(
        None,
        "Hinge",
        "Below this spawning stock, recruits fall in a straight line toward zero. It takes the "
        "place of the taper.",
        bounds=_POSITIVE,
        unit="ssb",
        when={"model": ("kernel", "resample")},
    )
    interpolate = Flag(
        False,
        "Interpolate",
        "Draws from the straight lines between the sorted values. The least and the greatest then "
        "count half.",
        when=_RESAMPLE,
    )
    per_spawner = Flag(
        False,
        "Recruits per spawner",
        "Draws recruits per unit of SSB, and multiplies by the SSB. Nothing then limits a large "
        "stock.",
        when=_RESAMPLE,
    )
    states = Numbers(
        "States, parted at",
        "One or more levels of SSB. A stock draws only from the year classes that were spawned on "
        "its side of them.",
        bounds=_POSITIVE,
        unit="ssb",
        when=_RESAMPLE,
        empty="one state",
    )
    listed = Listed(
        None,
        "Values to draw from",
        "In place of the past year classes. With states, a list for each, from the lowest.",
        when=_RESAMPLE,
        empty="the history's",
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
    shepherd = Number(
        None,
        "Shepherd's exponent",
        "Makes the curve R = α S / (1 + (S / K)^exponent). Above 1, recruits fall again at a large "
        "stock. It is never fitted.",
        bounds=(0.01, 20),
        when={"model": ("beverton_holt",), **_ONE_CURVE},
        empty="1",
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
    mixture = OtherModels(
        None,
        "Other models mixed in",
        "Each future picks its model anew every year. Each of these has a chance, which may be a "
        "table by year, and keys of its own. The model above takes the chance that is left.",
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
        falls = any(self.used(name) for name in ("taper", "hinge", "per_spawner"))
        return self.model in ("kernel", "resample", "lognormal") and not falls
