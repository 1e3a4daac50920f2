"""Recruits from lists by state of the stock, and from the other models of a mixture."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...model.recruitment.resolved import Parametric, Replayed
from ..compiling import inlined, step
from ..lanes import Picks
from ..simd.packs import LANES, Pack, load, store
from ..simd.vector_math import exp, log, normal_quantile

_TERMS = {
    "interpolate": 0.0,
    "per_spawner": 0.0,
    "hinge": 0.0,
    "alpha": 1.0,
    "power": 1.0,
    "decay": 0.0,
    "saturation": 0.0,
    "exponent": 1.0,
    "ceiling": math.inf,
    "log_sd": 0.0,
}
_INTERPOLATE, _PER_SPAWNER, _HINGE, _ALPHA, _POWER = range(5)
_DECAY, _SATURATION, _EXPONENT, _CEILING, _LOG_SD = range(5, 10)


class Mixture(NamedTuple):
    chances: Floats  # by year and model, summed up. What is left keeps the usual draw
    terms: Floats  # by model and term
    first_state: Ints  # by model, with one more at the end; a curve has no states
    upper_ssb: Floats  # by state
    first_value: Ints  # by state, with one more at the end
    values: Floats


def mixture(models: Sequence[Replayed | Parametric], chances: Floats) -> Mixture:
    """`chances` is by year and model."""
    terms, states, upper = [], [], []
    lists: list[Floats] = []
    for model in models:
        if isinstance(model, Replayed):
            own = model.lists
            assert own is not None
            said = {"interpolate": own.interpolate, "per_spawner": own.per_spawner}
            terms.append(_TERMS | said | {"hinge": model.taper_below})
            upper += [*own.states, math.inf]
            lists += own.values
        else:
            (one,) = model.sets
            height = {"alpha": one.alpha / model.correction(one), "log_sd": one.log_sd}
            shape = model.curve_of(one).terms(one.parameter) | {"exponent": model.exponent}
            terms.append(_TERMS | height | shape)
        states.append(len(lists))
    return Mixture(
        np.ascontiguousarray(chances.cumsum(axis=1)),
        np.array([list(one.values()) for one in terms], dtype=float).reshape(-1, len(_TERMS)),
        np.array([0, *states], dtype=np.int64),
        np.array(upper, dtype=float),
        np.cumsum([0, *map(len, lists)], dtype=np.int64),
        np.concatenate([np.empty(0), *lists]),
    )


@step
def mixed(
    plan: Mixture,
    year: int,
    ssb: Floats,
    lot: Floats,
    chance: Pack,
    is_normal: bool,
    usual: Pack,
    picks: Picks,
) -> Pack:
    """Each lane's `lot` picks its model. All models share its `chance`, so a poor year stays so."""
    spare, normals = picks.spare, picks.factors[0]
    store(spare, 0, usual)
    store(spare, 1, chance)
    store(normals, 0, chance if is_normal else normal_quantile(chance))
    for i in range(LANES):
        model = 0
        while model < len(plan.terms) and plan.chances[year, model] <= lot[0, i]:
            model += 1
        if model == len(plan.terms):
            continue
        random = spare[1, i]
        if plan.first_state[model] == plan.first_state[model + 1]:
            spare[0, i] = _on_curve(plan.terms[model], ssb[year, i], normals[0, i])
        else:
            uniform = math.erfc(-random / math.sqrt(2.0)) / 2 if is_normal else random
            spare[0, i] = _from_list(plan, model, ssb[year, i], uniform)
    return load(spare, 0)


@inlined
def _from_list(plan: Mixture, model: int, ssb: float, uniform: float) -> float:
    terms, state = plan.terms[model], plan.first_state[model]
    while ssb > plan.upper_ssb[state]:
        state += 1
    first, last = plan.first_value[state], plan.first_value[state + 1] - 1
    place = uniform * (last - first + 1 - terms[_INTERPOLATE])
    at = min(first + int(place), last)
    value = plan.values[at]
    value += terms[_INTERPOLATE] * (place - int(place)) * (plan.values[min(at + 1, last)] - value)
    if terms[_PER_SPAWNER]:
        value *= ssb
    return value * ssb / terms[_HINGE] if ssb < terms[_HINGE] else value


@inlined
def _on_curve(terms: Floats, ssb: float, normal: float) -> float:
    if ssb <= 0 and terms[_POWER] > 0:
        return 0.0
    logged = terms[_POWER] * log(min(max(ssb, 1e-300), terms[_CEILING])) - terms[_DECAY] * ssb
    crowding = math.pow(terms[_SATURATION] * ssb, terms[_EXPONENT])
    return terms[_ALPHA] * exp(logged + terms[_LOG_SD] * normal) / (1 + crowding)
