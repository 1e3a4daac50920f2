"""The numbers at age: where they begin, and how the survivors grow a year older."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...model.scenario import Scenario
from ..compiling import inlined, step
from ..draws import Now
from ..lanes import Lanes
from ..simd.packs import LANES, load, spread, store
from ..simd.vector_math import exp

if TYPE_CHECKING:
    from ..plan import Plan


class Start(NamedTuple):
    numbers: Floats  # by replicate and age; the runs take the replicates in turn
    shared_sd: float  # of ln N, for all ages together
    own_sd: float  # for each age alone


def start_plan(scenario: Scenario) -> Start:
    by_age, errors = scenario.stock.by_age, scenario.uncertainty
    numbers = by_age.numbers[None]
    if errors.start_replicates:
        if by_age.replicates is None:
            cause = f"{scenario.stock.name} has no replicates of its starting numbers"
            raise InputError(cause, "uncertainty.start_replicates")
        numbers = np.where(np.isnan(by_age.replicates), numbers, by_age.replicates)
    numbers = numbers / (1 + scenario.forecast.retro)
    variance, correlation = math.log1p(errors.used("start_cv") ** 2), errors.start_correlation
    shared_sd, own_sd = math.sqrt(variance * correlation), math.sqrt(variance * (1 - correlation))
    return Start(np.ascontiguousarray(np.nan_to_num(numbers), dtype=float), shared_sd, own_sd)


@step
def begin(start: Start, random: Floats, numbers: Floats, run: int, column: int) -> None:
    replicates = len(start.numbers)
    for i in range(LANES if replicates > 1 else 0):
        for at in range(len(numbers)):
            numbers[at, i] = start.numbers[(run + i) % replicates, at]
    for at in range(len(numbers)):
        fish = load(numbers, at) if replicates > 1 else spread(start.numbers[0, at])
        if start.shared_sd > 0 or start.own_sd > 0:
            shared, own = load(random, (0, column)), load(random, (at + 1, column))
            fish *= exp(start.shared_sd * shared + start.own_sd * own)
        store(numbers, at, fish)


@inlined
def age(plan: Plan, lanes: Lanes, now: Now) -> None:
    if plan.shared.applies[now.year]:
        _age_alike(lanes.numbers, plan.shared.survival, now.year, plan.biology.plus_group)
    else:
        age_survivors(lanes.numbers, lanes.fishery.survival, plan.biology.plus_group)


@inlined
def age_survivors(numbers: Floats, survival: Floats, plus_group: bool) -> None:
    oldest = len(numbers) - 1
    staying = load(numbers, oldest) * load(survival, oldest) * (1.0 if plus_group else 0.0)
    for at in range(oldest, 0, -1):
        store(numbers, at, load(numbers, at - 1) * load(survival, at - 1))
    store(numbers, oldest, load(numbers, oldest) + staying)


@inlined
def _age_alike(numbers: Floats, survival: Floats, year: int, plus_group: bool) -> None:
    oldest = len(numbers) - 1
    staying = load(numbers, oldest) * (survival[year, oldest] if plus_group else 0.0)
    for at in range(oldest, 0, -1):
        store(numbers, at, load(numbers, at - 1) * survival[year, at - 1])
    store(numbers, oldest, load(numbers, oldest) + staying)
