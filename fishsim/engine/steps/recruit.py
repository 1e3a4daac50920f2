"""Drawing each lane's recruits."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...model.recruitment.fit import IMMATURE
from ...model.recruitment.kernel import Kernel
from ...model.recruitment.pairs import typical_recruits
from ...model.recruitment.resolved import (
    Parametric,
    Replayed,
    immature_now,
    mixed_chances,
    other_models,
    resolve,
    yearly_scale,
)
from ...model.recruitment.settings import ParameterSet
from ...model.scenario import Scenario
from ..compiling import inlined, step
from ..draws import Now, drawn
from ..kernel_table import KernelTable, pick, tabulate
from ..lanes import Lanes, Picks, Spawners, weigh
from ..simd.packs import LANES, Pack, load, spread, store, where
from ..simd.vector_math import exp, log
from .mix import Mixture, mixed, mixture

if TYPE_CHECKING:
    from ..plan import Plan

# Every curve is a case of the one form in `Curve.terms`; these are its neutral values.
TERMS = {
    "log_alpha": 0.0,
    "power": 1.0,
    "decay": 0.0,
    "saturation": 0.0,
    "ceiling": math.inf,
    "log_sd": 0.0,
    "rho": 0.0,
    "log_correction": 0.0,
}
LOG_ALPHA, POWER, DECAY, SATURATION, CEILING, LOG_SD, RHO, LOG_CORRECTION = range(len(TERMS))
# Beyond these a stock is extinct or absurd, and must still give finite numbers at full speed.
FEWEST, MOST = 1e-150, 1e100


class RecruitmentPlan(NamedTuple):
    lag: int
    first_drawn: int  # 1 where the start year's recruits are given, else 0
    scale: Floats  # by year
    given: Floats  # by year; NaN where the recruits are not given
    expected: Floats  # by year: what forecasts assume for a year class that nobody has seen
    past_ssb: Floats  # of the `lag` years before the start
    past_immature: Floats
    replayed: bool
    table: KernelTable
    values: Floats  # sorted: past recruits, or residuals to resample
    taper_below: float
    curves: Floats  # by term and parameter set
    exponent: float  # Shepherd's
    gamma: float
    clip: float  # in standard deviations
    last_residual: float
    residual_is_observed: bool  # and so measured from the curve before its bias correction
    years_since_residual: int  # at the first draw; 0 for a stationary start
    mixture: Mixture

    @property
    def draws_normals(self) -> bool:
        return not self.replayed and not len(self.values)


class YearClass(NamedTuple):
    chance: Pack  # its random number
    deviation: Pack  # from the curve
    unspawned: bool  # under a lag of 0 it waits for this year's SSB, and so for the year's F


def recruitment_plan(scenario: Scenario, horizon: int) -> RecruitmentPlan:
    stock, settings = scenario.stock, scenario.recruitment
    kind, by_year = scenario.harvest_rule, dict(scenario.forecast.recruits or ())
    given = np.array([by_year.get(stock.start_year + year, np.nan) for year in range(horizon)])
    foresees = (
        kind.forecasts or kind.sees_biomass or scenario.rule.is_plan or scenario.fleets.has_controls
    )
    typical = typical_recruits(stock, settings) if foresees else 0.0
    model = resolve(stock, settings, scenario.seed)
    fit = model.fit if isinstance(model, Parametric) else None
    lag, first_drawn = stock.recruitment_lag, int(stock.by_age.recruits_are_assessed)
    before = range(stock.start_year - lag, stock.start_year)
    ssb = stock.observed("ssb")
    needs_ssb = any(one.needs_ssb for one in (model, *other_models(stock, settings)))
    for year in before[first_drawn : scenario.years] if needs_ssb else ():
        if year not in ssb and year + lag not in by_year:
            cause = f"the recruits of {year + lag} need the SSB of {year}, which the history lacks"
            raise InputError(cause, "recruitment.model")
    immature = stock.observed(IMMATURE)
    today = immature_now(stock) if settings.model == "cannibalism" else 0.0

    table, values, curves = _tables(model)
    last_residual, since = settings.used("last_residual"), 1
    if last_residual == "observed":
        assert fit is not None
        last_residual = fit.residuals[-1]
        since = max(stock.start_year + first_drawn - int(fit.pairs.years[-1]), 1)
    return RecruitmentPlan(
        lag=lag,
        first_drawn=first_drawn,
        scale=yearly_scale(stock, settings, fit, scenario.calendar),
        given=given,
        expected=np.where(np.isnan(given), typical, given),
        past_ssb=np.array([ssb.get(year, 1.0) for year in before], dtype=float),
        past_immature=np.array([immature.get(year, today) for year in before], dtype=float),
        replayed=isinstance(model, Replayed),
        table=table,
        values=values,
        taper_below=model.taper_below if isinstance(model, Replayed) else 0.0,
        curves=curves,
        exponent=model.exponent if isinstance(model, Parametric) else 1.0,
        gamma=float(fit.gamma) if fit else 0.0,
        clip=model.clip if isinstance(model, Parametric) else math.inf,
        last_residual=float(last_residual or 0),
        residual_is_observed=settings.used("last_residual") == "observed",
        years_since_residual=0 if last_residual is None else since,
        mixture=_mixture(scenario, model),
    )


_UNMIXED = mixture([], np.empty((0, 0)))


def _mixture(scenario: Scenario, model: Replayed | Parametric) -> Mixture:
    models = [*other_models(scenario.stock, scenario.recruitment)]
    has_lists = isinstance(model, Replayed) and model.lists is not None
    if not (models or has_lists):
        return _UNMIXED
    chances = mixed_chances(scenario.recruitment, scenario.calendar)
    if has_lists:  # it takes whatever chance is left
        return mixture([*models, model], np.c_[chances, np.full(scenario.years, 2.0)])
    return mixture(models, chances)


@lru_cache(maxsize=8)  # a table is at most 8 MB
def _tables(model: Replayed | Parametric) -> tuple[KernelTable, Floats, Floats]:
    if isinstance(model, Replayed):
        # Sorted, so that a low random number is a poor year class at every SSB and sigma.
        order = np.argsort(model.pairs.recruits, kind="stable")
        table = tabulate(model.kernel, model.pairs.ssb[order])
        return table, model.pairs.recruits[order], np.empty((len(TERMS), 0))
    residuals = model.residuals

    def terms(one: ParameterSet) -> dict[str, float]:
        correction = math.log(model.correction(one))
        noise = {"log_sd": one.log_sd, "rho": one.rho, "log_correction": correction}
        noise["log_alpha"] = math.log(one.alpha) - correction
        return TERMS | model.curve_of(one).terms(one.parameter) | noise

    curves = np.array([list(terms(one).values()) for one in model.sets]).T.copy()
    return tabulate(Kernel("uniform"), np.ones(len(residuals))), residuals, curves


@inlined
def remember_history(plan: RecruitmentPlan, spawners: Spawners) -> None:
    for year in range(plan.lag):
        store(spawners.ssb, year, plan.past_ssb[year])
        store(spawners.immature, year, plan.past_immature[year])


@step
def assign_curves(curves: Floats, curve: Floats, first_run: int) -> None:
    sets = curves.shape[1]
    for i in range(LANES if sets else 0):
        own = (first_run + i) % sets
        for term in range(len(curve)):
            curve[term, i] = curves[term, own]


@inlined
def recruit(plan: Plan, lanes: Lanes, now: Now, last: YearClass) -> YearClass:
    own, year, deviation = plan.recruitment, now.year, last.deviation
    chance, is_drawn = drawn(now.draws.recruitment, now), year >= own.first_drawn
    if is_drawn and not own.replayed:
        deviation = _deviate(own, lanes.spawners.curve, year, deviation, chance)
    if len(own.mixture.terms):
        store(lanes.spawners.lot, 0, drawn(now.draws.mixture, now))
    is_given = not math.isnan(own.given[year])
    young = YearClass(chance, deviation, is_drawn and own.lag == 0 and not is_given)
    if young.unspawned or is_given:
        store(lanes.numbers, 0, own.expected[year])
    elif is_drawn:
        store(lanes.numbers, 0, _draw(own, lanes.spawners, lanes.picks, year, young))
    if plan.biology.needs.immature:
        immature = weigh(lanes.numbers, lanes.biology.immature_weight)
        store(lanes.spawners.immature, year + own.lag, immature)
    return young


@inlined
def _deviate(plan: RecruitmentPlan, curve: Floats, year: int, last: Pack, random: Pack) -> Pack:
    """This year's AR(1) deviation from the curve, on the log scale and before clipping."""
    carried = rho = load(curve, RHO)
    if year == plan.first_drawn:
        last, carried = spread(plan.last_residual), rho * min(plan.years_since_residual, 1)
        if plan.residual_is_observed:
            last += load(curve, LOG_CORRECTION)
        for _ in range(1, plan.years_since_residual):
            carried *= rho
    return carried * last + load(curve, LOG_SD) * math.sqrt(1 - carried * carried) * random


@step
def draw_apart(
    plan: RecruitmentPlan, spawners: Spawners, picks: Picks, year: int, young: YearClass
) -> Pack:
    """`_draw` as a call, so that the rarer paths do not each hold a copy."""
    return _draw(plan, spawners, picks, year, young)


@inlined
def _draw(
    plan: RecruitmentPlan, spawners: Spawners, picks: Picks, year: int, young: YearClass
) -> Pack:
    ssb, past = load(spawners.ssb, year), spread(0.0)
    if len(plan.values):
        pick(plan.table, ssb, young.chance, picks.picked, picks)
        for i in range(LANES):
            picks.spare[0, i] = plan.values[np.uint64(picks.picked[i])]
        past = load(picks.spare, 0)
    if plan.replayed:
        recruits = past * min(ssb / plan.taper_below, 1.0) if plan.taper_below > 0 else past
    else:
        noise = past if len(plan.values) else _clipped(young.deviation, plan.clip, spawners.curve)
        eaten = plan.gamma * load(spawners.immature, year)
        recruits = _follow_curve(spawners.curve, plan.exponent, ssb, noise + eaten)
    if len(plan.mixture.terms):
        is_normal = not plan.replayed and not len(plan.values)
        recruits = mixed(
            plan.mixture,
            year,
            spawners.ssb,
            spawners.lot,
            young.chance,
            is_normal,
            recruits,
            picks,
        )
    recruits = min(recruits * plan.scale[year], MOST)
    return where(recruits > FEWEST, recruits, 0.0)


@inlined
def _clipped(deviation: Pack, clip: float, curve: Floats) -> Pack:
    limit = clip * load(curve, LOG_SD)
    return min(max(deviation, -limit), limit) if clip < math.inf else deviation


@step
def _follow_curve(curve: Floats, exponent: float, ssb: Pack, log_factor: Pack) -> Pack:
    power = load(curve, POWER)
    logged = load(curve, LOG_ALPHA) + power * log(min(ssb, load(curve, CEILING)))
    crowding = load(curve, SATURATION) * ssb
    if exponent != 1:
        crowding = exp(min(exponent * log(max(crowding, 1e-300)), 700.0))
    value = exp(logged - load(curve, DECAY) * ssb + log_factor) / (1 + crowding)
    return where((ssb > 0) | (power == 0), value, 0.0)
