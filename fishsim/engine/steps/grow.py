"""Each lane's weights, maturity and mortality for the year."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...model.biology.choice import Biologies
from ...model.biology.year import before_spawning
from ...model.recruitment.kernel import Kernel
from ...model.recruitment.resolved import immature_weight
from ...model.scenario import Scenario
from ..compiling import inlined, step
from ..draws import Now, drawn
from ..kernel_table import KernelTable, pick, tabulate
from ..lanes import LaneBiology, Lanes, Mortality, Picks
from ..simd.packs import LANES, Pack, load, store

if TYPE_CHECKING:
    from ..plan import Plan


class BiologyPlan(NamedTuple):
    """Tables like LaneBiology's, with the candidate in place of the lane."""

    f: Floats
    m: Floats
    catch_weight: Floats
    f_before: Floats
    spawner_weight: Floats
    january_weight: Floats  # a fish's part in the SSB of 1 January
    fishable_weight: Floats
    immature_weight: Floats
    status_quo_escape: Floats  # exp(-f_before)
    yearly_f: Floats
    unfished_survival: Floats
    extra_m: Floats  # from predators, by year, season and age
    extra_escape: Floats  # exp(-extra M before spawning), by year and age
    extra_survival: Floats  # exp(-extra M), likewise
    first: Ints  # by year: its first candidate
    drawn: Bools  # by year: it has several
    changes: Bools  # by year: the lanes must be filled anew
    chooser: KernelTable
    plus_group: bool
    fished_before_spawning: bool
    needs_seen_ssb: bool
    needs_forecast: bool
    sees_january: bool
    needs_fishable: bool
    needs_immature: bool


def biology_plan(scenario: Scenario, biologies: Biologies, extra_m: Floats) -> BiologyPlan:
    stock, by_age, candidates = scenario.stock, scenario.stock.by_age, biologies.candidates
    to_biomass, season = stock.units.to_biomass, by_age.spawning_season

    def table(values: list[Floats]) -> Floats:
        return np.ascontiguousarray(np.stack(values, axis=-1), dtype=float)

    before = [before_spawning(one, season) for one in candidates]
    mature = table([one.stock_weight * one.maturity for one in candidates]) * to_biomass
    f_before = table([f for f, _ in before])
    in_january = (by_age.ages > by_age.ages[0]) | (by_age.recruitment_season == 1)
    # The fishable biomass is that of 1 January, at the year's first catch weights.
    fishable = to_biomass * in_january * (by_age.ages >= scenario.rule.from_age)
    extra_before = extra_m[:, : season - 1].sum(axis=1)
    extra_before += extra_m[:, season - 1] * by_age.biology.m_before_spawning
    changes = np.ones(scenario.years, dtype=np.bool_)
    phases, sizes = (
        biologies.phase_by_year(scenario.years),
        [len(p.candidates) for p in biologies.phases],
    )
    first, several = np.cumsum([0, *sizes])[phases], np.array(sizes)[phases] > 1
    changes[1:] = (
        several[1:] | (np.diff(first) != 0) | (extra_m[1:] != extra_m[:-1]).any(axis=(1, 2))
    )

    f, m = table([one.f for one in candidates]), table([one.m for one in candidates])
    return BiologyPlan(
        f=f,
        m=m,
        catch_weight=table([one.catch_weight for one in candidates]) * to_biomass,
        f_before=f_before,
        spawner_weight=mature * np.exp(-table([m for _, m in before])),
        january_weight=mature * in_january[:, None],
        fishable_weight=table([one.catch_weight[0] * fishable for one in candidates]),
        immature_weight=table([immature_weight(stock, one) for one in candidates]),
        status_quo_escape=np.exp(-f_before),
        yearly_f=f.sum(axis=0),
        unfished_survival=np.exp(-m.sum(axis=0)),
        extra_m=extra_m,
        extra_escape=np.exp(-extra_before),
        extra_survival=np.exp(-extra_m.sum(axis=1)),
        first=first,
        drawn=several,
        changes=changes,
        chooser=_chooser(biologies, scenario.biology.sigma),
        plus_group=bool(by_age.plus_group),
        fished_before_spawning=bool(f_before.any()),
        needs_seen_ssb=scenario.rule.sees_ssb,
        needs_forecast=scenario.rule.on(stock).forecasts,
        sees_january=scenario.rule.ssb_seen == "january",
        needs_fishable=scenario.rule.on(stock).sees_biomass,
        needs_immature=scenario.recruitment.model == "cannibalism",
    )


@lru_cache(maxsize=4)  # a table is at most 8 MB
def _chooser(biologies: Biologies, sigma: float) -> KernelTable:
    if len(biologies.ssb):
        return tabulate(Kernel(sigma=sigma), biologies.ssb)
    return tabulate(Kernel("uniform"), np.ones(len(biologies.phases[-1].candidates)))


@inlined
def grow(plan: Plan, lanes: Lanes, now: Now, last_ssb: Pack) -> None:
    if plan.needs_lane_biology and plan.biology.changes[now.year]:
        chances = drawn(now.draws.biology, now), drawn(now.draws.selection, now)
        mortality = lanes.fishery.mortality
        _renew(plan.biology, now.year, last_ssb, chances, lanes.picks, mortality, lanes.biology)


@step
def _renew(
    plan: BiologyPlan,
    year: int,
    last_ssb: Pack,
    chances: tuple[Pack, Pack],
    picks: Picks,
    mortality: Mortality,
    biology: LaneBiology,
) -> None:
    """As in eqsim, one past year gives weights, maturity and M, and another the selection."""
    own, selection = picks.picked[0], picks.picked[1]
    if plan.drawn[year]:
        pick(plan.chooser, last_ssb, chances[0], own, picks)
        pick(plan.chooser, last_ssb, chances[1], selection, picks)
    for i in range(LANES):
        own[i] = own[i] * plan.drawn[year] + plan.first[year]
        selection[i] = selection[i] * plan.drawn[year] + plan.first[year]
    for season in range(len(plan.f)):
        _gather(mortality.f[season], plan.f[season], selection)
        _gather(mortality.m[season], plan.m[season], own)
        _gather(mortality.catch_weight[season], plan.catch_weight[season], own)
    _gather(biology.spawner_weight, plan.spawner_weight, own)
    if plan.fished_before_spawning:
        _gather(biology.f_before, plan.f_before, selection)
    if plan.needs_seen_ssb and plan.sees_january:
        _gather(biology.seen_weight, plan.january_weight, own)
    elif plan.needs_seen_ssb:
        _gather(biology.seen_weight, plan.status_quo_escape, selection)
    if plan.needs_forecast:
        _gather(biology.yearly_f, plan.yearly_f, selection)
        _gather(biology.unfished_survival, plan.unfished_survival, own)
    if plan.needs_fishable:
        _gather(biology.fishable_weight, plan.fishable_weight, own)
    if plan.needs_immature:
        _gather(biology.immature_weight, plan.immature_weight, own)

    for age in range(plan.f.shape[1]):
        for season in range(len(plan.f)):
            at = season, age
            store(mortality.m, at, load(mortality.m, at) + plan.extra_m[year, season, age])
        _scale(biology.spawner_weight, age, plan.extra_escape[year, age])
        if plan.needs_forecast:
            _scale(biology.unfished_survival, age, plan.extra_survival[year, age])
        if plan.needs_seen_ssb and not plan.sees_january:
            _scale(biology.seen_weight, age, load(biology.spawner_weight, age))


@step
def _gather(table: Floats, candidates: Floats, picked: Ints) -> None:
    if candidates.shape[1] == 1:
        for age in range(len(table)):
            store(table, age, candidates[age, 0])
        return
    for age in range(len(table)):
        for i in range(LANES):
            table[age, i] = candidates[age, np.uint64(picked[i])]


@inlined
def _scale(table: Floats, age: int, factor: Pack) -> None:
    store(table, age, load(table, age) * factor)
