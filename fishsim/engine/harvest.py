"""One year's fishing on any numbers at age, true or forecast, by one fleet or several."""

from typing import NamedTuple

from ..common.arrays import Floats
from .baranov import CatchCurves, catch_and_slope, solve_catch, sum_curve
from .compiling import inlined, step
from .fleets import Aim, Fbar, FleetPlan, mean_f, solve_fleets
from .lanes import Fishery, FleetLanes
from .simd.packs import Pack, load, spread


class FisheryPlan(NamedTuple):
    curves: CatchCurves
    fleets: FleetPlan
    fbar: Fbar
    everyone: Floats  # ones by season and age: the share of all fleets together
    cap: Floats  # by year, on the pressure


class Fishing(NamedTuple):
    multiplier: Pack  # of F at age; where the fleets have their own, as `pressure`
    pressure: Pack  # Fbar, as a multiple of today's
    catch: Pack  # as the TAC counts it
    shortfall: Pack
    tac: Pack  # that the fleets set out to share


@inlined
def pressure_per_multiplier(plan: FisheryPlan, numbers: Floats, fishery: Fishery) -> Pack:
    """1, unless Fbar is weighted by numbers."""
    if not plan.fbar.by_numbers:
        return spread(1.0)
    return mean_f(fishery.mortality.f, plan.everyone, plan.fbar, numbers) / plan.fbar.today


@inlined
def multiplier_for(plan: FisheryPlan, numbers: Floats, fishery: Fishery, pressure: Pack) -> Pack:
    if not plan.fbar.by_numbers:
        return pressure
    return min(pressure / max(pressure_per_multiplier(plan, numbers, fishery), 1e-290), 1e12)


@step
def harvest(
    plan: FisheryPlan,
    year: int,
    numbers: Floats,
    fishery: Fishery,
    fleets: FleetLanes,
    aim: Aim,
    start: Pack,
) -> Fishing:
    """The survival is left in `fishery`. `start` is a guess at the multiplier."""
    nil = spread(0.0)
    if plan.fleets.own[year]:
        tac, catch, pressure = solve_fleets(
            plan.fleets, plan.fbar, year, numbers, fishery, fleets, aim
        )
        shortfall = nil
        for fleet in range(len(fleets.multiplier)):
            shortfall += load(fleets.shortfall, fleet)
        return Fishing(pressure, pressure, catch, shortfall, tac)
    if aim.at_f:
        x = multiplier_for(plan, numbers, fishery, aim.value)
        catch = catch_and_slope(numbers, fishery, x)[0]
        return Fishing(x, aim.value, catch, nil, catch)
    sum_curve(numbers, plan.curves, year, fishery.guess)
    cap = multiplier_for(plan, numbers, fishery, aim.cap)
    x, catch = solve_catch(numbers, plan.curves, year, fishery, aim.value, start, nil < 0, cap)
    pressure = x * pressure_per_multiplier(plan, numbers, fishery)
    return Fishing(x, pressure, catch, max(aim.value - catch, 0.0), aim.value)
