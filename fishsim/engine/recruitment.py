"""Drawing each lane's recruits."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats
from ..model.errors import InputError
from ..model.kernel import Kernel
from ..model.recruitment.curves import CURVES
from ..model.recruitment.fit import IMMATURE
from ..model.recruitment.resolved import Parametric, Replayed, immature_now, resolve, yearly_scale
from ..model.recruitment.settings import ParameterSet
from ..model.scenario import Scenario
from .compiling import step
from .kernel_table import KernelTable, pick, tabulate
from .lanes import LANES, Lanes
from .rows import fill
from .vector_math import exp, log

# Every curve is a case of the one form in `Curve.terms`; these are its neutral values.
TERMS = {
    "log_alpha": 0.0,
    "power": 1.0,
    "decay": 0.0,
    "saturation": 0.0,
    "ceiling": math.inf,
    "log_sd": 0.0,
    "rho": 0.0,
}
LOG_ALPHA, POWER, DECAY, SATURATION, CEILING, LOG_SD, RHO = range(len(TERMS))
# Beyond these a stock is extinct or absurd, and must still give finite numbers at full speed.
FEWEST, MOST = 1e-150, 1e100


class RecruitmentPlan(NamedTuple):
    lag: int
    first_drawn: int  # 1 where the start year's recruits are given, else 0
    scale: Floats  # by year
    past_ssb: Floats  # of the `lag` years before the start
    past_immature: Floats
    replayed: bool
    table: KernelTable
    values: Floats  # sorted: past recruits, or residuals to resample
    taper_below: float
    curves: Floats  # by term and parameter set
    gamma: float
    clip: float  # in standard deviations
    last_residual: float
    years_since_residual: int  # at the first draw; 0 for a stationary start

    @property
    def draws_normals(self) -> bool:
        return not self.replayed and not len(self.values)


def recruitment_plan(scenario: Scenario) -> RecruitmentPlan:
    stock, settings = scenario.stock, scenario.recruitment
    model = resolve(stock, settings, scenario.seed)
    fit = model.fit if isinstance(model, Parametric) else None
    lag, first_drawn = stock.recruitment_lag, int(not np.isnan(stock.by_age.numbers[0]))
    before = range(stock.start_year - lag, stock.start_year)
    ssb = stock.observed("ssb")
    for year in before[first_drawn : scenario.years] if model.needs_ssb else ():
        if year not in ssb:
            cause = f"the recruits of {year + lag} need the SSB of {year}, which the history lacks"
            raise InputError(cause, "recruitment.model")
    immature = stock.observed(IMMATURE)
    today = immature_now(stock) if settings.model == "cannibalism" else 0.0

    clip = settings.used("clip") or math.inf
    table, values, curves = _tables(model, clip, settings.used("bias_correction"))
    last_residual, since = settings.used("last_residual"), 1
    if last_residual == "observed":
        assert fit is not None
        last_residual = fit.residuals[-1]
        since = max(stock.start_year + first_drawn - int(fit.pairs.years[-1]), 1)
    return RecruitmentPlan(
        lag=lag,
        first_drawn=first_drawn,
        scale=yearly_scale(stock, settings, fit, scenario.calendar),
        past_ssb=np.array([ssb.get(year, 1.0) for year in before], dtype=float),
        past_immature=np.array([immature.get(year, today) for year in before], dtype=float),
        replayed=isinstance(model, Replayed),
        table=table,
        values=values,
        taper_below=model.taper_below if isinstance(model, Replayed) else 0.0,
        curves=curves,
        gamma=float(fit.gamma) if fit else 0.0,
        clip=clip,
        last_residual=float(last_residual or 0),
        years_since_residual=0 if last_residual is None else since,
    )


@lru_cache(maxsize=8)  # a table is at most 8 MB
def _tables(
    model: Replayed | Parametric, clip: float, bias_correction: bool
) -> tuple[KernelTable, Floats, Floats]:
    if isinstance(model, Replayed):
        # Sorted, so that a low random number is a poor year class at every SSB and sigma.
        order = np.argsort(model.pairs.recruits, kind="stable")
        table = tabulate(model.kernel, model.pairs.ssb[order])
        return table, model.pairs.recruits[order], np.empty((len(TERMS), 0))
    residuals = model.residuals
    if model.fit and len(residuals) and clip < math.inf:
        residuals = np.clip(residuals, -clip * model.fit.log_sd, clip * model.fit.log_sd)

    def terms(one: ParameterSet) -> dict[str, float]:
        log_alpha = math.log(one.alpha)
        if bias_correction:
            log_alpha -= math.log(_mean_noise(residuals, one.log_sd, clip))
        noise = {"log_alpha": log_alpha, "log_sd": one.log_sd, "rho": one.rho}
        return TERMS | CURVES[one.model].terms(one.parameter) | noise

    curves = np.array([list(terms(one).values()) for one in model.sets]).T.copy()
    return tabulate(Kernel("uniform"), np.ones(1)), residuals, curves


def _mean_noise(residuals: Floats, log_sd: float, clip: float) -> float:
    """The mean factor on the curve: of the residuals if any, else of the clipped lognormal."""
    if len(residuals):
        return float(np.exp(residuals).mean())
    if clip == math.inf:
        return math.exp(log_sd**2 / 2)

    def beyond(z: float) -> float:
        return math.erfc(z / math.sqrt(2)) / 2

    inside = math.exp(log_sd**2 / 2) * (beyond(log_sd - clip) - beyond(log_sd + clip))
    return inside + beyond(clip) * 2 * math.cosh(log_sd * clip)


@step
def assign_curves(plan: RecruitmentPlan, curve: Floats, first_run: int) -> None:
    sets = plan.curves.shape[1]
    for i in range(LANES if sets else 0):
        own = (first_run + i) % sets
        for term in range(len(curve)):
            curve[term, i] = plan.curves[term, own]


@step
def recruit(plan: RecruitmentPlan, lanes: Lanes, year: int, random: Floats) -> None:
    """Put the year's recruits at the first age."""
    recruits = lanes.numbers[0]
    if year >= plan.lag:
        ssb, immature = lanes.ssb[year - plan.lag], lanes.immature[year - plan.lag]
    else:
        ssb, immature = lanes.spare[0], lanes.spare[1]
        fill(ssb, plan.past_ssb[year])
        fill(immature, plan.past_immature[year])

    if plan.replayed:
        _replay(plan.table, plan.values, ssb, random, recruits, lanes.scratch)
        if plan.taper_below > 0:
            for i in range(LANES):
                recruits[i] *= min(ssb[i] / plan.taper_below, 1.0)
    else:
        noise = lanes.spare[2]
        _noise(plan, lanes.curve, lanes.deviation, year == plan.first_drawn, random, noise)
        _follow_curve(lanes.curve, plan.gamma, ssb, immature, noise, recruits)
    scale = plan.scale[year]
    for i in range(LANES):
        scaled = min(recruits[i] * scale, MOST)
        recruits[i] = scaled if scaled > FEWEST else 0.0


@step
def _replay(
    table: KernelTable, past: Floats, ssb: Floats, chance: Floats, recruits: Floats, scratch: Floats
) -> None:
    for i in range(LANES):
        recruits[i] = past[np.uint64(pick(table, ssb[i], chance[i], scratch))]


@step
def _noise(
    plan: RecruitmentPlan, curve: Floats, state: Floats, first: bool, random: Floats, noise: Floats
) -> None:
    if len(plan.values):
        for i in range(LANES):
            noise[i] = plan.values[int(random[i] * len(plan.values))]
        return
    log_sd, rho = curve[LOG_SD], curve[RHO]
    if first:
        for i in range(LANES):
            carried = rho[i] ** plan.years_since_residual if plan.years_since_residual else 0.0
            fresh = log_sd[i] * math.sqrt(1 - carried * carried)
            state[i] = carried * plan.last_residual + fresh * random[i]
    else:
        for i in range(LANES):
            state[i] = rho[i] * state[i] + log_sd[i] * math.sqrt(1 - rho[i] * rho[i]) * random[i]
    for i in range(LANES):
        limit = plan.clip * log_sd[i] if plan.clip < math.inf else math.inf
        noise[i] = min(max(state[i], -limit), limit)


@step
def _follow_curve(
    curve: Floats, gamma: float, ssb: Floats, immature: Floats, noise: Floats, recruits: Floats
) -> None:
    for i in range(LANES):
        power = curve[POWER, i]
        logged = curve[LOG_ALPHA, i] + power * log(min(ssb[i], curve[CEILING, i]))
        logged += gamma * immature[i] - curve[DECAY, i] * ssb[i] + noise[i]
        value = exp(logged) / (1 + curve[SATURATION, i] * ssb[i])
        recruits[i] = value if (ssb[i] > 0) | (power == 0) else 0.0
