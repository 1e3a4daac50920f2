"""The surplus production model, by the exact solution of each year."""

import math
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..model.production import Production
from . import draws
from .compiling import inlined, kernel, step
from .simd.vector_math import exp, log, surviving_and_dying
from .threads import in_parallel

_EXTINCT = 1e-150  # smaller numbers would slow the processor
_STEEPEST = 600.0  # net growth beyond this would overflow, and only keeps a full stock full


class Stocks(NamedTuple):
    """By year and run, in units of K. A year's catch is F times its mean stock."""

    end: Floats
    mean: Floats


class _Plan(NamedTuple):
    growth: float
    f: float
    start: float
    centre: float  # the mean of ln A
    rho: float
    fresh_sd: float
    first_deviation: float  # of ln A from its mean: what is expected in the first year
    first_sd: float


def simulate_production(settings: Production) -> Stocks:
    sd, centre, rho = math.sqrt(settings.variance), -settings.variance / 2, settings.rho
    fresh_sd, before = sd * math.sqrt(1 - rho * rho), settings.log_conditions_before
    first = (0.0, sd) if before is None else (rho * (before - centre), fresh_sd)
    f = settings.f_ratio * settings.fmsy
    plan = _Plan(settings.growth, f, settings.start, centre, rho, fresh_sd, *first)
    stocks = Stocks(*np.empty((2, settings.years, settings.runs)))

    def run_batch(batch: int) -> None:
        random = draws.joined(
            draws.normal, settings.seed, "environment", range(batch, batch + 1), settings.years
        )
        _run(plan, random, np.empty((2, draws.BATCH)), batch * draws.BATCH, stocks)

    in_parallel(run_batch, draws.batches(settings.runs))
    return stocks


@kernel
def _run(plan: _Plan, random: Floats, state: Floats, first_run: int, stocks: Stocks) -> None:
    stock, deviation = state[0], state[1]
    count = min(len(stock), stocks.end.shape[1] - first_run)
    for i in range(count):
        stock[i], deviation[i] = plan.start, plan.first_deviation + plan.first_sd * random[0, i]
    for year in range(len(random)):
        for i in range(count if year else 0):
            deviation[i] = plan.rho * deviation[i] + plan.fresh_sd * random[year, i]
        _grow(plan, deviation, stock, stocks.mean[year, first_run : first_run + count])
        end = stocks.end[year, first_run:]
        for i in range(count):
            end[i] = stock[i]


@step
def _grow(plan: _Plan, deviation: Floats, stock: Floats, mean: Floats) -> None:
    centre, usual, f = plan.centre, plan.growth, plan.f
    for i in range(len(mean)):
        stock[i], mean[i] = _one_year(stock[i], usual * exp(centre + deviation[i]), f)


@inlined
def _one_year(stock: float, growth: float, f: float) -> tuple[float, float]:
    """The stock at the end of a year of dP/dt = growth (1 - P) P - f P, and its mean."""
    net = growth - f
    held = min(net, _STEEPEST)
    factor, minus_expm1 = surviving_and_dying(-held)
    uncrowded = stock * (-minus_expm1 / net if net != 0 else 1.0)  # the mean, without the limit K
    crowding = 1.0 + growth * uncrowded
    # log1p(x) / x, in the form that stays exact for a tiny x.
    slowing = log(crowding) / (crowding - 1.0) if crowding > 1.0 else 1.0
    end = stock * factor / crowding
    mean = uncrowded * slowing + ((net - held) / growth if stock > 0 else 0.0)
    return (end if end > _EXTINCT else 0.0), mean
