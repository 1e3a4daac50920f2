"""Each lane's weights, maturity and mortality for the year."""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Bools, Floats, Ints
from ..model.biology import Biologies
from ..model.errors import InputError
from ..model.kernel import Kernel
from ..model.recruitment.resolved import immature_weight
from ..model.scenario import Scenario
from ..model.year import before_spawning
from .compiling import inlined, step
from .kernel_table import KernelTable, pick, tabulate
from .lanes import LANES, LaneBiology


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
    extra_m: Floats  # from predators, by year, season and age
    extra_escape: Floats  # exp(-extra M before spawning), by year and age
    changes: Bools  # by year: the lanes must be filled anew
    chooser: KernelTable
    ssb_before_start: float
    sees_january: bool
    needs_fishable: bool
    needs_immature: bool


def biology_plan(scenario: Scenario, biologies: Biologies, extra_m: Floats) -> BiologyPlan:
    stock, by_age, candidates = scenario.stock, scenario.stock.by_age, biologies.candidates
    to_biomass, season = stock.units.to_biomass, by_age.spawning_season

    def table(values: list[Floats]) -> Floats:
        return np.stack(values, axis=-1)

    before = [before_spawning(one, season) for one in candidates]
    mature = table([one.stock_weight * one.maturity for one in candidates]) * to_biomass
    f_before = table([f for f, _ in before])
    in_january = (by_age.ages > by_age.ages[0]) | (by_age.recruitment_season == 1)
    # The fishable biomass is that of 1 January, at the year's first catch weights.
    fishable = to_biomass * in_january * (by_age.ages >= scenario.rule.from_age)
    extra_before = extra_m[:, : season - 1].sum(axis=1)
    extra_before += extra_m[:, season - 1] * by_age.biology.m_before_spawning
    changes = np.ones(scenario.years, dtype=np.bool_)
    changes[1:] = (len(candidates) > 1) | (extra_m[1:] != extra_m[:-1]).any(axis=(1, 2))

    chooser, last_ssb = tabulate(Kernel("uniform"), np.ones(len(candidates))), 0.0
    if scenario.biology.source == "kernel":
        chooser = tabulate(Kernel(sigma=scenario.biology.sigma), biologies.ssb)
        last_ssb = stock.observed("ssb").get(stock.start_year - 1, np.nan)
        if np.isnan(last_ssb):
            cause = f"needs the SSB of {stock.start_year - 1}, which the history lacks"
            raise InputError(cause, "biology.source")
    return BiologyPlan(
        f=table([one.f for one in candidates]),
        m=table([one.m for one in candidates]),
        catch_weight=table([one.catch_weight for one in candidates]) * to_biomass,
        f_before=f_before,
        spawner_weight=mature * np.exp(-table([m for _, m in before])),
        january_weight=mature * in_january[:, None],
        fishable_weight=table([one.catch_weight[0] * fishable for one in candidates]),
        immature_weight=table([immature_weight(stock, one) for one in candidates]),
        status_quo_escape=np.exp(-f_before),
        extra_m=extra_m,
        extra_escape=np.exp(-extra_before),
        changes=changes,
        chooser=chooser,
        ssb_before_start=float(last_ssb),
        sees_january=scenario.rule.ssb_seen == "january",
        needs_fishable=scenario.rule.type == "biomass_share",
        needs_immature=scenario.recruitment.model == "cannibalism",
    )


@step
def draw_candidates(
    plan: BiologyPlan, picked: Ints, last_ssb: Floats, chances: tuple, scratch: Floats
) -> None:
    """As in eqsim, one past year gives weights, maturity and M, and another the selection."""
    for i in range(LANES):
        picked[0, i] = pick(plan.chooser, last_ssb[i], chances[0][i], scratch)
        picked[1, i] = pick(plan.chooser, last_ssb[i], chances[1][i], scratch)


@inlined
def _gather(row: Floats, values: Floats, picked: Ints, times: float, plus: float) -> None:
    if len(values) == 1:
        value = values[0] * times + plus
        for i in range(LANES):
            row[i] = value
    else:
        for i in range(LANES):
            row[i] = values[np.uint64(picked[i])] * times + plus


@step
def fill_biology(plan: BiologyPlan, lanes: LaneBiology, year: int) -> None:
    own, selection = lanes.picked[0], lanes.picked[1]
    for age in range(plan.f.shape[1]):
        for s in range(plan.f.shape[0]):
            _gather(lanes.f[s, age], plan.f[s, age], selection, 1.0, 0.0)
            _gather(lanes.m[s, age], plan.m[s, age], own, 1.0, plan.extra_m[year, s, age])
            _gather(lanes.catch_weight[s, age], plan.catch_weight[s, age], own, 1.0, 0.0)
        escape, spawner = plan.extra_escape[year, age], lanes.spawner_weight[age]
        _gather(spawner, plan.spawner_weight[age], own, escape, 0.0)
        _gather(lanes.f_before[age], plan.f_before[age], selection, 1.0, 0.0)
        seen = lanes.seen_weight[age]
        if plan.sees_january:
            _gather(seen, plan.january_weight[age], own, 1.0, 0.0)
        else:
            _gather(seen, plan.status_quo_escape[age], selection, 1.0, 0.0)
            for i in range(LANES):
                seen[i] *= spawner[i]
        if plan.needs_fishable:
            _gather(lanes.fishable_weight[age], plan.fishable_weight[age], own, 1.0, 0.0)
        if plan.needs_immature:
            _gather(lanes.immature_weight[age], plan.immature_weight[age], own, 1.0, 0.0)
