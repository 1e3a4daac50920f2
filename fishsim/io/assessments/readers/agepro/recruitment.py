"""The [RECRUIT] block, as settings in thousands of fish and tonnes."""

import math
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError
from fishsim.common.settings import MAX_LIST_LENGTH
from fishsim.model.recruitment.settings import Recruitment

from ...record import Assessment
from .blocks import Block, Input

Settings = dict[str, Any]

_MARKOV, _FIXED = 1, 20
_LISTS = (2, 3, 4, 14, 15, 21)
_CURVES = (5, 6, 7, 8, 10, 11, 12, 13)  # from 10 on, the first four with autocorrelation
_PREDICTED = (16, 17, 18, 19)
_QUANTILES = 200
_NO_CEILING = 1e15


class _Scale(NamedTuple):
    recruits: float
    ssb: float


class _Model(NamedTuple):
    number: int
    by_year: list[Settings]  # or one for all years
    history: dict[str, Floats] = {}


def add_recruitment(given: Input, part: Assessment, lag: int) -> None:
    block = given.block("RECRUIT")
    fish, tonnes = block.numbers(2).tolist()
    if min(fish, tonnes) <= 0:
        raise block.fault("has a scale factor that is not above 0.")
    numbers = block.counts(given.models)
    chances = np.array([block.numbers(given.models, 0) for _ in range(given.years)])
    # As in AGEPRO, the chances count until they reach 1, and the first model takes what is left.
    chances = np.diff(np.minimum(chances.cumsum(axis=1), 1), axis=1, prepend=0)
    chances[:, 0] += 1 - chances.sum(axis=1)
    models = [_model(n, block, _Scale(fish / 1000, tonnes), given.years, part) for n in numbers]
    years = range(given.start + lag, given.start + lag + given.years)
    used = [
        (one, own)
        for one, own in zip(models, chances.T.round(12).clip(0), strict=True)
        if own.any()
    ]
    main = max(used, key=lambda pair: _claim(*pair))[0]
    settings = dict(main.by_year[-1])
    if [one.number for one, _ in used] == [_FIXED]:
        fixed = [one["listed"][0] for one in main.by_year]
        span = range(given.start + 1, given.start + given.years)
        part.defaults["forecast"] = {"recruits": {str(y): fixed[y - years[0]] for y in span}}
        settings["listed"] = main.history["recruits"].tolist()
    elif others := _mixture(used, main, years):
        settings["mixture"] = others
    if len(used) > 1 and any(one.by_year[0].get("rho") for one, _ in used):
        part.caution(
            "autocorrelation",
            f"In this mixture only recruitment model {main.number} keeps its autocorrelation, and "
            "its good and poor years run on while other models are drawn. AGEPRO's do not.",
        )
    try:
        Recruitment(**settings)
    except InputError as error:
        raise InputError(
            f"gives what fishsim cannot take ({error}).", block.name, given.file
        ) from None
    part.defaults["recruitment"] = settings
    for name, values in main.history.items():
        part.add_series(name, dict(enumerate(values, 1)), dated=False)
        part.stated["recruits_by"] = "year class"
    part.history_is_listed = bool(main.history) and "states" not in settings


def _claim(model: _Model, chances: Floats) -> tuple[bool, bool, float]:
    """To be the main model, which alone can have autocorrelation."""
    return bool(model.by_year[0].get("rho")), len(model.by_year) == 1, chances.sum()


def _mixture(used: list[tuple[_Model, Floats]], main: _Model, years: range) -> list[Settings]:
    """A model that changes by year is as many models, each with its own years."""
    others = []
    for model, chances in used:
        by_year = model.by_year * (len(years) // len(model.by_year))
        distinct = {repr(one): one for one in by_year}
        names = np.array([repr(one) for one in by_year], dtype=object)
        for name, own in distinct.items():
            odds = np.where(names == name, chances, 0.0)
            if odds.any() and not (model is main and own == main.by_year[-1]):
                changes = np.flatnonzero(np.diff(odds, prepend=0))
                kept = {k: v for k, v in own.items() if k not in ("rho", "last_residual")}
                others.append(
                    kept | {"chance": {str(years[at]): float(odds[at]) for at in changes}}
                )
    return others


def _model(number: int, block: Block, scale: _Scale, years: int, part: Assessment) -> _Model:
    try:
        if number in _LISTS:
            return _of_lists(number, block, scale)
        if number in _CURVES:
            return _Model(number, [_curve(number, block, scale)])
        if number in _PREDICTED:
            return _Model(number, _predicted(number, block, scale, years, part))
        if number == _FIXED:
            return _fixed(block, scale, years, part)
        if number == _MARKOV:
            return _Model(number, [_markov(block, scale, part)])
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        raise block.fault(f"the parameters of model {number} are out of range.") from None
    raise InputError(f"AGEPRO has no recruitment model {number}.", block.name, block.file)


def _of_lists(number: int, block: Block, scale: _Scale) -> _Model:
    per_spawner, recruits, ssb = number in (2, 4), [], []
    for count in block.counts(2 if number in (4, 15) else 1):
        recruits.append(block.numbers(count, 0) * scale.recruits)
        if per_spawner:
            ssb.append(block.numbers(count, 1e-12) * scale.ssb)
    values = [r / s for r, s in zip(recruits, ssb, strict=True)] if per_spawner else recruits
    lists = [one.tolist() for one in values]
    settings: Settings = {"model": "resample", "listed": lists if lists[1:] else lists[0]}
    settings |= {"interpolate": True} if number != 3 else {}
    settings |= {"per_spawner": True} if per_spawner else {}
    if number in (4, 15, 21):
        level = float(block.numbers(1, 0)[0]) * scale.ssb or 1e-12
        settings |= {"hinge": level} if number == 21 else {"states": [level]}
    history = {"recruits": np.concatenate(recruits)} | ({"ssb": np.concatenate(ssb)} if ssb else {})
    return _Model(number, [settings], history)


def _fixed(block: Block, scale: _Scale, years: int, part: Assessment) -> _Model:
    values = block.numbers(block.counts(1)[0], 0) * scale.recruits
    if len(values) < years - 1:
        part.caution(
            "recruits",
            f"Recruitment model 20 lists only {len(values)} year classes, and the last stands in "
            "for the rest. AGEPRO has no recruits there.",
        )
    by_year = [float(values[min(at, len(values) - 1)]) for at in range(years)]
    return _Model(
        _FIXED, [{"model": "resample", "listed": [r]} for r in by_year], {"recruits": values}
    )


def _curve(number: int, block: Block, scale: _Scale) -> Settings:
    kind = number - 5 if number >= 10 else number
    *shape, spread = block.numbers({7: 4, 8: 2}.get(kind, 3)).tolist()
    noise = {"log_sd": abs(spread) if number == 8 else math.sqrt(spread), "rho": 0.0}
    if number >= 10:
        noise["rho"], noise["last_residual"] = block.numbers(2).tolist()
    if kind == 8:
        return {"model": "lognormal", "median": math.exp(shape[0]) * scale.recruits, **noise}
    slope, k = shape[0], shape[-1]
    if kind == 5:
        slope /= k
    elif kind == 6:
        k = 1 / k
    curve = {"alpha": slope * scale.recruits / scale.ssb, "k": k * scale.ssb}
    curve |= {"shepherd": shape[1]} if kind == 7 else {}
    return {"model": "ricker" if kind == 6 else "beverton_holt", **curve, **noise}


def _predicted(
    number: int, block: Block, scale: _Scale, years: int, part: Assessment
) -> list[Settings]:
    """A regression of R or R / S on values that are given by year."""
    count, variance, intercept = block.numbers(3).tolist()
    means = np.full(years, intercept)
    for coefficient in block.numbers(int(count)) if count >= 1 else ():
        means += coefficient * block.numbers(years)
    per_spawner, sd = number in (16, 17), math.sqrt(variance)
    factor = scale.recruits / (scale.ssb if per_spawner else 1)
    if number in (17, 19):
        form = (
            {"model": "hockey_stick", "k": _NO_CEILING} if per_spawner else {"model": "lognormal"}
        )
        height = "alpha" if per_spawner else "median"
        return [
            form | {height: math.exp(mean - variance / 2) * factor, "log_sd": sd, "rho": 0.0}
            for mean in means
        ]
    part.caution(
        "predictors",
        f"The normal error of recruitment model {number} is drawn from {_QUANTILES} of its "
        "quantiles, so the very best and worst year classes are missing.",
    )
    normal, shares = NormalDist(), (np.arange(_QUANTILES) + 0.5) / _QUANTILES

    def quantiles(mean: float) -> list[float]:
        above = normal.cdf(mean / sd) if sd else 1.0  # AGEPRO draws again until it is above 0
        return [float(f"{(mean - sd * normal.inv_cdf(above * p)) * factor:.5g}") for p in shares]

    ratio = {"per_spawner": True} if per_spawner else {}
    return [{"model": "resample", "listed": quantiles(mean), **ratio} for mean in means]


def _markov(block: Block, scale: _Scale, part: Assessment) -> Settings:
    """Each level of recruits is listed as often as its chance asks."""
    levels, states = block.counts(2)
    recruits = block.numbers(levels, 0) * scale.recruits
    cuts = block.numbers(states - 1, 0) * scale.ssb
    lists = []
    for _ in range(states):
        summed = block.numbers(levels, 0, 1).cumsum()
        if abs(summed[-1] - 1) > 0.02:
            raise block.fault(f"the chances add up to {summed[-1]:g}, and not to 1.")
        times = np.diff(np.rint(summed / summed[-1] * MAX_LIST_LENGTH), prepend=0).astype(int)
        lists.append(np.repeat(recruits, times // np.gcd.reduce(times)).tolist())
    part.caution(
        "markov",
        "The Markov matrix of recruitment is followed as it is given, to a chance of 0.001. The "
        "source of AGEPRO 4.2 can take the wrong row of it, so its results may differ.",
    )
    return {"model": "resample", "listed": lists} | (
        {"states": cuts.tolist()} if states > 1 else {}
    )
