"""Each lane's weights, maturity and mortality for the year."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...model.biology.choice import Biologies
from ...model.biology.fleets import landed
from ...model.biology.year import before_spawning
from ...model.recruitment.kernel import Kernel
from ...model.recruitment.resolved import immature_weight
from ...model.scenario import Scenario
from ..compiling import inlined, step
from ..draws import POOL, Now, drawn
from ..kernel_table import KernelTable, pick, tabulate
from ..lanes import Lanes, Tables
from ..simd.packs import LANES, Pack, load, store
from .scatter import Scatter, scatter, scatter_plan

if TYPE_CHECKING:
    from ..plan import Plan


class Candidates(NamedTuple):
    """Tables like those of the lanes, with the candidate in place of the lane."""

    f: Floats
    m: Floats
    catch_weight: Floats  # first by what is counted: the catch, or the landings
    f_before: Floats
    spawner_weight: Floats
    seen_weight: Floats  # in the SSB of 1 January, or else exp(-f_before)
    fishable_weight: Floats
    immature_weight: Floats
    yearly_f: Floats
    unfished_survival: Floats
    extra_m: Floats  # from predators, by year, season and age
    extra_escape: Floats  # exp(-extra M before spawning), by year and age
    extra_survival: Floats  # exp(-extra M), likewise
    first: Ints  # by year: its first candidate
    several: Bools  # by year
    drawn: Bools  # by year: runs differ, by their candidate or by the CVs
    counts_landings: Bools  # by year


class BiologyPlan(NamedTuple):
    candidates: Candidates
    needs: Needs
    changes: Bools  # by year: the lanes must be filled anew
    stage: Ints  # by year: equal where nothing has changed but the draw
    chooser: KernelTable
    plus_group: bool
    scatter: Scatter


class Needs(NamedTuple):
    """The tables that the scenario reads."""

    f_before: bool
    seen_ssb: bool
    january: bool
    forecast: bool
    fishable: bool
    immature: bool
    parts: bool


def biology_plan(
    scenario: Scenario, biologies: Biologies, extra_m: Floats, landings: Bools
) -> BiologyPlan:
    """`extra_m` is by year, and so is `landings`, which says whether the TAC counts them."""
    stock, by_age, candidates = scenario.stock, scenario.stock.by_age, biologies.candidates
    to_biomass, season, kind = stock.units.to_biomass, by_age.spawning_season, scenario.harvest_rule

    def table(values: list[Floats]) -> Floats:
        return np.ascontiguousarray(np.stack(values, axis=-1), dtype=float)

    before = [before_spawning(one, season) for one in candidates]
    mature = table([one.stock_weight * one.maturity for one in candidates]) * to_biomass
    f_before, january = table([f for f, _ in before]), scenario.rule.ssb_seen == "january"
    in_january = (by_age.ages > by_age.ages[0]) | (by_age.recruitment_season == 1)
    # The fishable biomass is that of 1 January, at the year's first catch weights.
    fishable = to_biomass * in_january * (by_age.ages >= scenario.rule.from_age)
    phases = biologies.phase_by_year(len(extra_m))
    extra_before = extra_m[:, : season - 1].sum(axis=1)
    extra_before += (
        extra_m[:, season - 1]
        * np.array([p.mean.m_before_spawning for p in biologies.phases])[phases]
    )
    sizes = [len(phase.candidates) for phase in biologies.phases]
    several = np.array(sizes)[phases] > 1
    differs = (np.diff(phases) != 0) | (landings[1:] != landings[:-1])
    new = np.r_[True, differs | (extra_m[1:] != extra_m[:-1]).any(axis=(1, 2))]
    counted = [candidates]
    if landings.any():
        counted.append(
            [landed(one, phase.split) for phase in biologies.phases for one in phase.candidates]
        )
    f, m = table([one.f for one in candidates]), table([one.m for one in candidates])
    tables = Candidates(
        f=f,
        m=m,
        catch_weight=np.array([table([one.catch_weight for one in all_]) for all_ in counted])
        * to_biomass,
        f_before=f_before,
        spawner_weight=mature * np.exp(-table([m for _, m in before])),
        seen_weight=mature * in_january[:, None] if january else np.exp(-f_before),
        fishable_weight=table([one.catch_weight[0] * fishable for one in candidates]),
        immature_weight=table([immature_weight(stock, one) for one in candidates]),
        yearly_f=f.sum(axis=0),
        unfished_survival=np.exp(-m.sum(axis=0)),
        extra_m=extra_m,
        extra_escape=np.exp(-extra_before),
        extra_survival=np.exp(-extra_m.sum(axis=1)),
        first=np.cumsum([0, *sizes])[phases],
        several=several,
        drawn=several | bool(scenario.biology.used("cv")),
        counts_landings=landings,
    )
    needs = Needs(
        f_before=bool(f_before.any()),
        seen_ssb=scenario.rule.sees_ssb,
        january=january,
        forecast=kind.forecasts,
        fishable=kind.sees_biomass,
        immature=scenario.recruitment.model == "cannibalism",
        parts=by_age.has_landings or bool(by_age.fleet_names),
    )
    chooser = _chooser(biologies, scenario.biology.sigma)
    cvs = scatter_plan(scenario, biologies.phases, phases)
    changes = new | several | cvs.yearly.any()
    return BiologyPlan(
        tables, needs, changes, new.cumsum() - 1, chooser, bool(by_age.plus_group), cvs
    )


@lru_cache(maxsize=4)  # a table is at most 8 MB
def _chooser(biologies: Biologies, sigma: float) -> KernelTable:
    if len(biologies.ssb):
        return tabulate(Kernel(sigma=sigma), biologies.ssb)
    return tabulate(Kernel("uniform"), np.ones(len(biologies.phases[-1].candidates)))


@inlined
def grow(plan: Plan, lanes: Lanes, now: Now, last_ssb: Pack) -> None:
    own, year = plan.biology, now.year
    if year >= plan.managed_years or not own.changes[year]:
        return
    # As in eqsim, one past year gives weights, maturity and M, and another the selection.
    for which in range(2 if own.candidates.several[year] else 0):
        chance = drawn(now.draws.selection if which else now.draws.biology, now)
        pick(own.chooser, last_ssb, chance, lanes.picks.past_years[year, which], lanes.picks)
    _fill(
        own.candidates,
        own.needs,
        year,
        year,
        lanes.picks.past_years,
        Tables(lanes.biology, lanes.fishery),
    )
    if len(own.scatter.sd):
        store(lanes.picks.spare, 0, drawn(now.draws.biology, now))
        for i in range(LANES):
            lanes.picks.past_years[year, 0, i] = int(lanes.picks.spare[0, i] * POOL)
        tables = Tables(lanes.biology, lanes.fishery)
        scatter(own.scatter, year, own.needs.january, lanes.picks, tables)


@inlined
def as_known(plan: BiologyPlan, year: int, other: int) -> int:
    """The year whose biology managers take for `other`: its own, unless that is yet to be drawn."""
    return year if other > year and plan.candidates.drawn[other] else other


@inlined
def tables_of(plan: BiologyPlan, lanes: Lanes, year: int, other: int, predators: int) -> Tables:
    """In `year`: the tables of an `other` one, with the predators of a third."""
    if other == year or (
        plan.stage[other] == plan.stage[year] and not plan.candidates.drawn[other]
    ):
        return Tables(lanes.biology, lanes.fishery)
    _fill(
        plan.candidates,
        plan.needs,
        other,
        predators,
        lanes.picks.past_years,
        lanes.managers.other_year,
    )
    if len(plan.scatter.sd):
        scatter(plan.scatter, other, plan.needs.january, lanes.picks, lanes.managers.other_year)
    return lanes.managers.other_year


@step
def _fill(
    given: Candidates, needs: Needs, year: int, predators: int, picked: Ints, tables: Tables
) -> None:
    biology, mortality, first = tables.biology, tables.fishery.mortality, given.first[year]
    rows = LANES if given.several[year] else 0
    own, selection = picked[year if rows else 0, 0, :rows], picked[year if rows else 0, 1, :rows]
    for season in range(len(given.f)):
        _gather(mortality.f[season], given.f[season], first, selection)
        _gather(mortality.m[season], given.m[season], first, own)
        counted = given.catch_weight[int(given.counts_landings[year]), season]
        _gather(mortality.catch_weight[season], counted, first, own)
        if needs.parts:
            _gather(mortality.catch_rate[season], given.catch_weight[0, season], first, own)
            for age in range(given.f.shape[1]):
                _scale(mortality.catch_rate[season], age, load(mortality.f, (season, age)))
    _gather(biology.spawner_weight, given.spawner_weight, first, own)
    if needs.f_before:
        _gather(biology.f_before, given.f_before, first, selection)
    if needs.seen_ssb:
        _gather(biology.seen_weight, given.seen_weight, first, own if needs.january else selection)
    if needs.forecast:
        _gather(biology.yearly_f, given.yearly_f, first, selection)
        _gather(biology.unfished_survival, given.unfished_survival, first, own)
    if needs.fishable:
        _gather(biology.fishable_weight, given.fishable_weight, first, own)
    if needs.immature:
        _gather(biology.immature_weight, given.immature_weight, first, own)
    for age in range(given.f.shape[1]):
        for season in range(len(given.f)):
            at = season, age
            store(mortality.m, at, load(mortality.m, at) + given.extra_m[predators, season, age])
        _scale(biology.spawner_weight, age, given.extra_escape[predators, age])
        if needs.forecast:
            _scale(biology.unfished_survival, age, given.extra_survival[predators, age])
        if needs.seen_ssb and not needs.january:
            _scale(biology.seen_weight, age, load(biology.spawner_weight, age))


@step
def _gather(table: Floats, candidates: Floats, first: int, picked: Ints) -> None:
    """With nothing `picked`, every lane has the first candidate."""
    for age in range(len(table)):
        if not len(picked):
            store(table, age, candidates[age, first])
            continue
        own = candidates[age, first:]
        for i in range(LANES):
            table[age, i] = own[np.uint64(picked[i])]


@inlined
def _scale(table: Floats, age: int, factor: Pack) -> None:
    store(table, age, load(table, age) * factor)
