"""Each lane's own weights, maturity, M and selection, lognormal around the year's."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...common.errors import InputError, suggestion
from ...model.biology.choice import Phase
from ...model.biology.scatter import QUANTITIES, Spread
from ...model.biology.year import before_spawning
from ...model.recruitment.resolved import immature_weight
from ...model.scenario import Scenario
from ..compiling import inlined, step
from ..draws import POOL, pool
from ..lanes import Picks, Tables
from ..simd.packs import LANES, Pack, load, spread, store
from ..simd.vector_math import exp, normal_quantile

_STOCK_WEIGHT, _MATURITY, _M, _SELECTION = range(4)
_PLACE = "biology.cv"


class Scatter(NamedTuple):
    """A row is a quantity, or one fleet's selection or catch weight. With no CVs there is none."""

    pool: Floats  # uniform numbers, of which each lane reads a stretch
    place: Ints  # by row: where in that stretch its ages begin
    yearly: Bools  # by row
    sd: Floats  # by row and age, on the log scale
    first_catch_row: int
    phase: Ints  # by year
    kept: Floats  # by phase, row and age: the share of the draws that is within the bound
    level: Floats  # likewise: the mean. A selection has a peak of 1
    share: Floats  # likewise: a fleet's part in the whole F, or in the catch
    m: Floats  # by phase, season and age
    m_before: Floats  # by phase and age
    whole_weight: Floats  # likewise: what a fish adds to the immature biomass, if it is immature


def scatter_plan(scenario: Scenario, phases: tuple[Phase, ...], by_year: Ints) -> Scatter:
    if not scenario.biology.used("cv"):
        return _NO_SCATTER
    stock, spreads, ages = (
        scenario.stock,
        dict(scenario.biology.cv),
        len(scenario.stock.by_age.ages),
    )
    follows = spreads.get("catch_weight") == "stock_weight"
    if follows:
        spreads["catch_weight"] = spreads["stock_weight"]
    rows, cvs, own = [], [], []
    for quantity in QUANTITIES:
        one = spreads.get(quantity, Spread((("", (0.0,)),), False, math.inf))
        for fleet, cv in _by_fleet(scenario, quantity, one).items():
            rows.append((quantity, fleet))
            cvs.append(np.broadcast_to(cv, ages))
            own.append(one)
    parts = np.array([[_part(phase, *row) for row in rows] for phase in phases])
    level, share = parts[:, :, 0].copy(), parts[:, :, 1].copy()
    sd, place = np.sqrt(np.log1p(np.square(cvs))), np.arange(len(rows)) * ages
    with np.errstate(all="ignore"):
        highest = (np.log(np.array([[one.most] for one in own]) / level) + sd**2 / 2) / sd
    kept = np.vectorize(math.erfc)(np.where(sd > 0, -highest, -np.inf) / math.sqrt(2)) / 2
    for _, row, age in np.argwhere(kept < 1e-9):
        cause = f"{rows[row][0]} at age {stock.by_age.ages[age]} is far above its 'most'"
        raise InputError(cause, _PLACE)
    if follows:
        place[-1], kept[:, -1] = place[_STOCK_WEIGHT], kept[:, _STOCK_WEIGHT]
    means = [phase.mean for phase in phases]
    return Scatter(
        pool=pool(scenario.seed),
        place=place,
        yearly=np.array([one.yearly for one in own]),
        sd=sd,
        first_catch_row=[quantity for quantity, _ in rows].index("catch_weight"),
        phase=by_year,
        kept=kept,
        level=level,
        share=share,
        m=np.array([one.m for one in means]),
        m_before=np.array([before_spawning(one, stock.by_age.spawning_season)[1] for one in means]),
        whole_weight=np.array(
            [immature_weight(stock, replace(one, maturity=np.zeros(ages))) for one in means]
        ),
    )


_NO_SCATTER = Scatter(
    np.empty(0),
    np.empty(0, np.int64),
    np.empty(0, bool),
    np.empty((0, 0)),
    0,
    np.empty(0, np.int64),
    *np.empty((4, 0, 0, 0)),
    *np.empty((2, 0, 0)),
)


def _by_fleet(scenario: Scenario, quantity: str, one: Spread) -> dict[int | None, tuple]:
    """The CVs by the place of their fleet, or under None for the whole fishery."""
    by_age, given = scenario.stock.by_age, dict(one.cv)
    for fleet, cv in given.items():
        if len(cv) not in (1, len(by_age.ages)):
            cause = f"{quantity} has {len(cv)} CVs, and the stock has {len(by_age.ages)} ages"
            raise InputError(cause, _PLACE)
        if fleet and fleet not in by_age.fleet_names:
            hint = suggestion(fleet, by_age.fleet_names) if by_age.fleet_names else ""
            raise InputError(f"the stock has no fleet '{fleet:.60}'. {hint}".strip(), _PLACE)
    if "" in given:
        return {None: given[""]}
    return {at: given.get(name, (0.0,)) for at, name in enumerate(by_age.fleet_names)}


def _part(phase: Phase, quantity: str, fleet: int | None) -> tuple[Floats, Floats]:
    """A row's `level` and `share`."""
    mean = phase.mean
    if quantity in ("stock_weight", "maturity", "m"):
        level = mean.m.sum(axis=0) if quantity == "m" else getattr(mean, quantity)
        return level, np.ones_like(level)
    of_f, of_catch = (
        (1.0, 1.0) if fleet is None else (phase.split.f[fleet], phase.split.catch[fleet])
    )
    whole = np.maximum(mean.f, 1e-100)  # an age that is not fished still has its shares
    if quantity == "selection":
        own = (mean.f * of_f).sum(axis=0)
        return own / (own.max() or 1), (whole * of_f).sum(axis=0) / whole.sum(axis=0)
    caught = whole * np.maximum(mean.catch_weight, 1e-100)
    weight = mean.catch_weight * of_catch / np.maximum(of_f, 1e-100)
    return weight.max(axis=0), (caught * of_catch).sum(axis=0) / caught.sum(axis=0)


@step
def _factor(plan: Scatter, year: int, row: int, age: int, picks: Picks) -> Pack:
    sd = plan.sd[row, age]
    if sd == 0:
        return spread(1.0)
    stretch = picks.past_years[year if plan.yearly[row] else 0, 0]
    for i in range(LANES):
        picks.spare[0, i] = plan.pool[(stretch[i] + plan.place[row] + age) & (POOL - 1)]
    normal = normal_quantile(load(picks.spare, 0) * plan.kept[plan.phase[year], row, age])
    return exp(sd * normal - sd * sd / 2)


@inlined
def _scale(table: Floats, at: int | tuple[int, int], factor: Pack) -> None:
    store(table, at, load(table, at) * factor)


@step
def scatter(plan: Scatter, year: int, january: bool, picks: Picks, tables: Tables) -> None:
    """Scale tables that hold the year's means. Those that the scenario does not read stay 0."""
    biology, mortality, phase = tables.biology, tables.fishery.mortality, plan.phase[year]
    level, share, ages = plan.level[phase], plan.share[phase], plan.sd.shape[1]
    drawn, selection = picks.factors[0], picks.factors[1]
    for age in range(ages):
        store(selection, age, 0.0)
    for row in range(_SELECTION, plan.first_catch_row):
        peak = spread(1e-100)
        for age in range(ages):
            store(drawn, age, _factor(plan, year, row, age, picks))
            peak = max(peak, load(drawn, age) * level[row, age])
        for age in range(ages):
            store(selection, age, load(selection, age) + share[row, age] * load(drawn, age) / peak)
    for age in range(ages):
        weight = _factor(plan, year, _STOCK_WEIGHT, age, picks)
        mature = _factor(plan, year, _MATURITY, age, picks)
        more_m, f, caught = (
            _factor(plan, year, _M, age, picks) - 1,
            load(selection, age),
            spread(0.0),
        )
        for row in range(plan.first_catch_row, len(plan.sd)):
            caught += share[row, age] * _factor(plan, year, row, age, picks)
        for season in range(len(mortality.f)):
            at = season, age
            store(mortality.m, at, load(mortality.m, at) + more_m * plan.m[phase, season, age])
            _scale(mortality.f, at, f)
            _scale(mortality.catch_weight, at, caught)
            _scale(mortality.catch_rate, at, f * caught)
        _scale(biology.f_before, age, f)
        _scale(biology.yearly_f, age, f)
        _scale(biology.fishable_weight, age, caught)
        _scale(biology.unfished_survival, age, exp(-more_m * level[_M, age]))
        _scale(
            biology.spawner_weight, age, weight * mature * exp(-more_m * plan.m_before[phase, age])
        )
        if january:
            _scale(biology.seen_weight, age, weight * mature)
        else:
            left = exp(-load(biology.f_before, age))
            store(biology.seen_weight, age, load(biology.spawner_weight, age) * left)
        immature = 1 - level[_MATURITY, age] * mature
        store(biology.immature_weight, age, plan.whole_weight[phase, age] * weight * immature)
