"""The spawning stock that the year's fishing leaves, and the recruits that it gives at once."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ...common.arrays import Floats
from ..baranov import catch_and_slope
from ..compiling import inlined, step
from ..draws import Now
from ..lanes import FleetLanes, LaneBiology, Lanes, weigh, weigh_alike
from ..simd.packs import Pack, any_lane, load, spread, store, where
from ..simd.vector_math import surviving_and_exposed
from .recruit import YearClass, draw_apart

if TYPE_CHECKING:
    from ..plan import Plan

_SCANNED = 16  # steps from no fishing to the cap
_HALVINGS = 50


@inlined
def spawn(plan: Plan, lanes: Lanes, now: Now, multiplier: Pack) -> Pack:
    """The SSB, which is also kept for the year in which its recruits enter."""
    if plan.shared.applies[now.year]:
        ssb = weigh_alike(lanes.numbers, plan.shared.ssb, now.year)
    else:
        ssb = spawners(plan, now.year, lanes.numbers, lanes.biology, lanes.fleets, multiplier)
    store(lanes.spawners.ssb, now.year + plan.recruitment.lag, ssb)
    return ssb


@inlined
def spawners(
    plan: Plan,
    year: int,
    numbers: Floats,
    biology: LaneBiology,
    fleets: FleetLanes,
    multiplier: Pack,
) -> Pack:
    """Under this multiplier, or else under the fleets' own, as they were last solved."""
    if not plan.biology.needs.f_before:
        return weigh(numbers, biology.spawner_weight)
    if plan.fishery.fleets.own[year]:
        return ssb_after(numbers, biology.spawner_weight, fleets.f_before, spread(1.0))
    return ssb_after(numbers, biology.spawner_weight, biology.f_before, multiplier)


@step
def ssb_after(numbers: Floats, weight: Floats, f_before: Floats, multiplier: Pack) -> Pack:
    """The SSB where fishing comes before spawning."""
    ssb = spread(0.0)
    for age in range(len(numbers)):
        surviving = surviving_and_exposed(multiplier * load(f_before, age))[0]
        ssb += load(numbers, age) * load(weight, age) * surviving
    return ssb


@inlined
def spawn_recruits(plan: Plan, lanes: Lanes, now: Now, young: YearClass, multiplier: Pack) -> Pack:
    """Under a lag of 0: add the recruits of the SSB that this multiplier leaves, and give them."""
    spawn(plan, lanes, now, multiplier)
    recruits = draw_apart(plan.recruitment, lanes.spawners, lanes.picks, now.year, young)
    store(lanes.numbers, 0, recruits)
    return recruits


@inlined
def recruits_under_catch(
    plan: Plan, lanes: Lanes, now: Now, young: YearClass, wanted: Pack, cap: Pack
) -> Pack:
    """Under a lag of 0: the recruits at the least F that takes the catch, themselves included.

    F is stepped up until the catch is taken, and that step is halved until both its ends give the
    same recruits. Where they jump across the answer, as the kernel's can, the fewer are taken.
    """
    x = low = below = above = spread(0.0)
    high, searching = spread(math.inf), wanted > 0
    for attempt in range(_SCANNED + _HALVINGS):
        recruits = spawn_recruits(plan, lanes, now, young, x)
        if not plan.biology.needs.f_before:
            return recruits
        taken = searching & (catch_and_slope(lanes.numbers, lanes.fishery, x)[0] >= wanted)
        short = (searching & ~taken) | (attempt == 0)
        high, above = where(taken, x, high), where(taken, recruits, above)
        low, below = where(short, x, low), where(short, recruits, below)
        searching &= ((abs(above - below) > 1e-10 * below) | (high == math.inf)) & (low < cap)
        if not any_lane(searching):
            break
        x = where(high < math.inf, (low + high) / 2, cap * min((attempt + 1) / _SCANNED, 1.0) ** 2)
    return below
