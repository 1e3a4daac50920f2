"""Where each year's results are kept, and the parts of its catch."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..common.arrays import Bools, Floats, Ints
from ..model.scenario import Scenario
from .compiling import inlined, step
from .draws import Now
from .exposure import expose, part
from .fleets import AMOUNT, CATCH, DISCARDS, LANDED_F, LANDINGS, TOLERANCE, F, FleetPlan, mean_f
from .harvest import FisheryPlan, Fishing
from .lanes import Fishery, FleetLanes, Lanes
from .simd.packs import LANES, Pack, any_lane, load, prefetch, spread, store, stream, where
from .steps.advise import Advice
from .steps.limit import Tac

if TYPE_CHECKING:
    from .plan import Plan

_MOST_SHORTFALL = 1e38  # what single precision holds
# The rows of `lanes.parts`: those of the whole fishery, then three for each fleet.
_WHOLE = ("tac", "ofl", "landings", "discards", "f_landings", "f_discards")
_TAC, _OFL, _LANDINGS, _DISCARDS, _F_LANDINGS, _F_DISCARDS, _FLEETS = range(len(_WHOLE) + 1)
_OF_A_FLEET = ("catch", "landings", "f")


def part_names(scenario: Scenario) -> list[str]:
    """By row of `lanes.parts`."""
    fleets = scenario.stock.by_age.fleet_names or [""]
    return [*_WHOLE, *(f"fleets.{fleet}.{name}" for fleet in fleets for name in _OF_A_FLEET)]


class ResultsPlan(NamedTuple):
    kept: Ints  # the rows of `lanes.parts` that are results
    with_f: bool  # of each part
    pooled_quickly: bool  # one fleet and season, one biology for all runs, and no F of the parts


def results_plan(scenario: Scenario, tac_varies: bool, with_f: bool) -> ResultsPlan:
    by_age = scenario.stock.by_age
    lands, fleets = by_age.has_landings, bool(by_age.fleet_names)
    whole = [
        tac_varies,
        bool(scenario.harvest_rule.share_of_catch),
        lands,
        lands,
        *[lands and with_f] * 2,
    ]
    kept = whole + [fleets, fleets and lands, fleets and with_f] * max(len(by_age.fleet_names), 1)
    pooled_quickly = by_age.seasons == 1 and not (fleets or scenario.biology.varies or with_f)
    return ResultsPlan(np.flatnonzero(kept), with_f, pooled_quickly)


class Runs(NamedTuple):
    """Results by year and run. Those in double precision are `aligned`."""

    ssb: Floats
    catch: Floats
    f: Floats  # no rows where every year is shared
    recruits: Floats
    parts: Floats  # first by the plan's kept row
    # In single precision: of the whole, and then the rows of `FleetLanes.shortfall`.
    shortfalls: np.ndarray
    fall_short: Bools  # which of those are not all 0, so that the others need never be read


@inlined
def record(
    plan: Plan,
    lanes: Lanes,
    now: Now,
    advice: Advice,
    tac: Tac,
    fishing: Fishing,
    ssb: Pack,
    runs: Runs,
) -> None:
    year, run, spare, catch = now.year, now.run, lanes.picks.spare, fishing.catch
    fleets, own = plan.fishery.fleets, plan.results
    _keep(runs.ssb, year, run, ssb, spare)
    _keep(runs.recruits, year, run, load(lanes.numbers, 0), spare)
    if len(runs.f):
        _keep(runs.f, year, run, fishing.pressure * plan.fishery.fbar.today, spare)
    if plan.biology.needs.parts:
        if own.pooled_quickly:
            whole = _part_one_catch(
                fleets, year, lanes.numbers, lanes.fishery, fishing, lanes.parts
            )
        else:
            whole = _part_catch(
                plan.fishery,
                year,
                lanes.numbers,
                lanes.fishery,
                lanes.fleets,
                fishing,
                own.with_f,
                lanes.parts,
            )
        catch = whole if fleets.own[year] or fleets.counted[year] == LANDINGS else catch
    _keep(runs.catch, year, run, catch, spare)
    if len(own.kept):
        store(lanes.parts, _TAC, tac.tac if plan.advice.through_tac[year] else fishing.tac)
        store(lanes.parts, _OFL, advice.full_catch)
        for at in range(len(own.kept)):
            _keep(runs.parts[at], year, run, load(lanes.parts, own.kept[at]), spare)
    for at in range(len(runs.shortfalls)):
        missing = load(lanes.fleets.shortfall, at - 1) if at else fishing.shortfall
        if any_lane(missing > 0):
            runs.fall_short[at] = True
            _keep_singly(runs.shortfalls[at], year, run, min(missing, _MOST_SHORTFALL), spare)


@inlined
def _part_one_catch(
    plan: FleetPlan, year: int, numbers: Floats, fishery: Fishery, fishing: Fishing, parts: Floats
) -> Pack:
    """What the TAC counts is known, be it catch or landings, so only the other is summed."""
    rates, counts_catch = plan.mean_rates[plan.phase[year]], plan.counted[year] == CATCH
    of_other, of_discards = rates[LANDINGS if counts_catch else CATCH], rates[DISCARDS]
    other = discards = spread(0.0)
    for age in range(len(numbers)):
        exposed = load(numbers, age) * load(fishery.exposed, (0, age))
        other += exposed * of_other[age]
        discards += exposed * of_discards[age]
    store(parts, _LANDINGS, fishing.multiplier * other if counts_catch else fishing.catch)
    store(parts, _DISCARDS, fishing.multiplier * discards)
    return fishing.catch if counts_catch else fishing.multiplier * other


@inlined
def _part_catch(
    plan: FisheryPlan,
    year: int,
    numbers: Floats,
    fishery: Fishery,
    fleets: FleetLanes,
    fishing: Fishing,
    with_f: bool,
    parts: Floats,
) -> Pack:
    shares, count, f = (
        plan.fleets.shares[plan.fleets.phase[year]],
        len(fleets.multiplier),
        fishery.mortality.f,
    )
    together = not plan.fleets.own[year]
    if together:
        for k in range(count):
            store(fleets.multiplier, k, fishing.multiplier)
        expose(numbers, fishery, fleets.exposure)
        for row in range(count, len(fleets.shortfall)):
            store(fleets.shortfall, row, 0.0)
    catch = landings = discards = f_landings = f_discards = spread(0.0)
    units = fleets.per_multiplier  # which the solver has done with
    of_catch, of_landings, of_discards = units[0], units[1], units[2]
    part(fleets.exposure, shares[CATCH], of_catch)
    if plan.fleets.lands.any():
        part(fleets.exposure, shares[LANDINGS], of_landings)
        part(fleets.exposure, shares[DISCARDS], of_discards)
    for k in range(count):
        x, row = load(fleets.multiplier, k), _FLEETS + len(_OF_A_FLEET) * k
        caught, landed = x * load(of_catch, k), spread(0.0)
        if not together and plan.fleets.order[year, k] == AMOUNT:
            caught = _as_ordered(caught, plan.fleets.value[year, k])
        if plan.fleets.lands[k]:
            landed = x * load(of_landings, k)
            discards += x * load(of_discards, k)
        catch, landings = catch + caught, landings + landed
        store(parts, row, caught)
        store(parts, row + 1, landed)
        if together:  # a shortfall is then shared as the catch is
            counted = landed if plan.fleets.counted[year] == LANDINGS else caught
            share = where(fishing.catch > 0, counted / fishing.catch, 1 / count)
            store(fleets.shortfall, k, fishing.shortfall * share)
        if with_f:
            store(parts, row + 2, x * mean_f(f, shares[F, k], plan.fbar, numbers))
        if with_f and plan.fleets.lands[k]:
            kept = x * mean_f(f, shares[LANDED_F, k], plan.fbar, numbers)
            f_landings, f_discards = (
                f_landings + kept,
                f_discards + max(load(parts, row + 2) - kept, 0.0),
            )
    store(parts, _LANDINGS, landings)
    store(parts, _DISCARDS, discards)
    store(parts, _F_LANDINGS, f_landings)
    store(parts, _F_DISCARDS, f_discards)
    return catch


@inlined
def _as_ordered(caught: Pack, order: float) -> Pack:
    """Without the solver's last digits, which would show as a spread between futures."""
    return where(abs(caught - order) <= 2 * TOLERANCE * order, order, caught)


@inlined
def _keep(results: Floats, year: int, run: int, values: Pack, spare: Floats) -> None:
    if run + LANES > results.shape[1]:
        _keep_singly(results, year, run, values, spare)
    elif results.shape[1] % 8 == 0:  # every row then starts on a cache line, as the first does
        stream(results, (year, run), values)
    else:
        store(results, (year, run), values)
        prefetch(results, (year + 1, run))


@step
def _keep_singly(results: np.ndarray, year: int, run: int, values: Pack, spare: Floats) -> None:
    store(spare, 0, values)
    row = results[year, run : run + LANES]
    for i in range(len(row)):
        row[i] = spare[0, i]
