"""The fleet fishes at the advised F, or at the F that takes the catch that it is after."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ..baranov import CatchCurves, catch_and_slope, solve_catch, sum_curve
from ..compiling import inlined
from ..draws import Now
from ..lanes import Lanes, weigh_alike
from ..simd.packs import Pack, load, spread, store, where
from .advise import Advice
from .limit import Tac
from .recruit import YearClass
from .spawn import recruits_under_catch

if TYPE_CHECKING:
    from ..plan import Plan


class FisheryPlan(NamedTuple):
    curves: CatchCurves
    cap: float  # on the multiplier
    status_quo_f: float


class Fishing(NamedTuple):
    multiplier: Pack
    catch: Pack
    shortfall: Pack


@inlined
def fish(
    plan: Plan, lanes: Lanes, now: Now, young: YearClass, advice: Advice, tac: Tac, last: Fishing
) -> Fishing:
    """The survival is left in `lanes`."""
    year, numbers, fishery, nil = now.year, lanes.numbers, lanes.fishery, spread(0.0)
    if plan.shared.applies[year]:
        return Fishing(advice.multiplier, weigh_alike(numbers, plan.shared.catch, year), nil)
    if not plan.advice.through_tac[year]:
        return Fishing(
            advice.multiplier, catch_and_slope(numbers, fishery, advice.multiplier)[0], nil
        )
    gives_catch, as_advised = plan.advice.gives_catch[year], tac.wanted == advice.true_catch
    cap = max(advice.multiplier, plan.fishery.cap)
    if young.unspawned:
        as_spawned = load(numbers, 0)
        recruits = recruits_under_catch(plan, lanes, now, young, tac.wanted, cap)
        store(numbers, 0, where(as_advised, as_spawned, recruits))
    if gives_catch or young.unspawned:
        sum_curve(numbers, plan.fishery.curves, year, fishery.guess)
    start = last.multiplier if gives_catch else advice.multiplier
    multiplier, catch = solve_catch(
        numbers, plan.fishery.curves, year, fishery, tac.wanted, start, as_advised, cap
    )
    return Fishing(multiplier, catch, max(tac.wanted - catch, 0.0))
