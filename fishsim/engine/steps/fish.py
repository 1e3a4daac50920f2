"""The fleets fish at the advised F, or at the F that takes the catch that they are after."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ..baranov import catch_and_slope, solve_catch, sum_curve
from ..compiling import inlined
from ..draws import Now
from ..fleets import Aim
from ..harvest import Fishing, harvest, multiplier_for, pressure_per_multiplier
from ..lanes import Lanes, weigh_alike
from ..simd.packs import any_lane, load, spread, store, where
from .advise import Advice
from .limit import Tac
from .recruit import YearClass
from .spawn import recruits_under_catch, spawn_recruits

if TYPE_CHECKING:
    from ..plan import Plan

_MOST_PASSES = 200


@inlined
def fish(
    plan: Plan, lanes: Lanes, now: Now, young: YearClass, advice: Advice, tac: Tac, last: Fishing
) -> Fishing:
    """The survival is left in `lanes`."""
    own, year, nil = plan.fishery, now.year, spread(0.0)
    numbers, fishery = lanes.numbers, lanes.fishery
    if plan.shared.applies[year]:
        x = spread(plan.advice.parameters[year, 0])
        if young.unspawned:
            spawn_recruits(plan, lanes, now, young, x)
        catch = weigh_alike(numbers, plan.shared.catch, year)
        return Fishing(x, x, catch, nil, catch)
    cap = max(advice.pressure, own.cap[year])
    if not math.isnan(plan.advice.least_pressure):
        cap = max(cap, plan.advice.least_pressure)
    if own.fleets.own[year]:
        at_f = not plan.advice.through_tac[year]
        return _by_fleet(
            plan,
            lanes,
            now,
            young,
            Aim(at_f, advice.pressure if at_f else tac.wanted, cap, tac.overshoot),
        )
    x = (
        last.multiplier
        if plan.advice.holds[year]
        else multiplier_for(own, numbers, fishery, advice.pressure)
    )
    if not plan.advice.through_tac[year]:
        if young.unspawned:
            spawn_recruits(plan, lanes, now, young, x)
        catch = catch_and_slope(numbers, fishery, x)[0]
        return Fishing(x, x * pressure_per_multiplier(own, numbers, fishery), catch, nil, catch)
    gives_catch, as_advised = plan.advice.gives_catch[year], tac.wanted == advice.true_catch
    cap = multiplier_for(own, numbers, fishery, cap)
    if young.unspawned:
        as_spawned = load(numbers, 0)
        recruits = recruits_under_catch(plan, lanes, now, young, tac.wanted, cap)
        store(numbers, 0, where(as_advised, as_spawned, recruits))
    if gives_catch or young.unspawned or plan.observation.remembered_years:
        sum_curve(numbers, own.curves, year, fishery.guess)
    start = last.multiplier if gives_catch else x
    x, catch = solve_catch(numbers, own.curves, year, fishery, tac.wanted, start, as_advised, cap)
    pressure = x * pressure_per_multiplier(own, numbers, fishery)
    return Fishing(x, pressure, catch, max(tac.wanted - catch, 0.0), tac.tac)


@inlined
def _by_fleet(plan: Plan, lanes: Lanes, now: Now, young: YearClass, aim: Aim) -> Fishing:
    """Under a lag of 0, fishing and recruits are worked out in turn until they agree.

    Recruits that keep jumping, as the kernel's can, end as the fewer of the last two.
    """
    numbers, nil = lanes.numbers, spread(0.0)
    if young.unspawned:
        store(numbers, 0, 0.0)
    attempt = 0
    while True:
        fishing = harvest(plan.fishery, now.year, numbers, lanes.fishery, lanes.fleets, aim, nil)
        if not young.unspawned or attempt == _MOST_PASSES:
            return fishing
        before, attempt = load(numbers, 0), attempt + 1
        recruits = spawn_recruits(plan, lanes, now, young, nil)
        moving = abs(recruits - before) > 1e-8 * recruits
        store(
            numbers,
            0,
            where(moving, min(recruits, before) if attempt == _MOST_PASSES else recruits, before),
        )
        if not any_lane(moving):
            return fishing
