"""Fleets that share one total mortality: the F at which each meets its order."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..common.arrays import Bools, Floats, Ints
from ..model.biology.choice import Phase
from ..model.scenario import Scenario
from .compiling import inlined, step
from .exposure import combine, expose, fish_combined, part, sum_f_before
from .lanes import Fishery, FleetLanes
from .simd.packs import Pack, any_lane, load, spread, store, where

FOLLOWS, EFFORT, AMOUNT, SHARE, MEAN_F, HELD = range(6)
F, CATCH, LANDINGS, DISCARDS, LANDED_F = range(5)  # the tables of a `Split`
_OWN, _COUNTED, _FBAR = range(3)  # of `per_multiplier`
_NEXT, _ERROR, _STRIDE = range(3)  # of `earlier`
_ORDERS = {"effort": EFFORT, "share": SHARE, "f": MEAN_F}

TOLERANCE = 1e-8  # relative, on each fleet's multiplier
_HASTENED_STEPS, _MAX_STEPS = 20, 600
_MOST, _LEAST = 1e12, 1e-290


class Fbar(NamedTuple):
    ages: Floats  # above 0 for those that count
    by_numbers: bool
    today: float


class FleetPlan(NamedTuple):
    shares: Floats  # by phase, table, fleet, season and age
    mean_rates: Floats  # by phase, table and age: shares of F x weight, for one fleet and season
    pressure: Floats  # by phase and fleet: its share of today's Fbar; NaN where runs differ
    before_spawning: Floats  # by phase, season and age: the share of F
    phase: Ints  # by year
    counted: Ints  # by year: the table that the TAC counts
    own: Bools  # by year: some fleet has an order of its own, so each is solved for
    order: Ints  # by year and fleet
    value: Floats  # likewise
    counts: Ints  # likewise: the table that its order counts
    ages: Floats  # by fleet and age: the weights of the mean F that it aims at
    lands: Bools  # by fleet
    cap_is_set: bool


def then_held(plan: FleetPlan, year: int, as_before: bool) -> FleetPlan:
    """In `year` the fleets keep last year's multipliers, or else all follow one F."""
    order, own = plan.order.copy(), plan.own.copy()
    own[year] = as_before and own[year - 1]
    order[year] = HELD if own[year] else FOLLOWS
    return plan._replace(order=order, own=own)


class Aim(NamedTuple):
    """What all fleets together are to do."""

    at_f: bool
    value: Pack  # Fbar as a multiple of today's, or else a catch
    cap: Pack  # on the multiplier
    overshoot: Pack  # what fleets' own catches are multiplied by


def fleet_plan(
    scenario: Scenario, phases: Sequence[Phase], phase: Ints, landings: Bools
) -> FleetPlan:
    """`phase` is by year, and so is `landings`, which says whether the TAC counts them."""
    stock, by_age = scenario.stock, scenario.stock.by_age
    names, first_year = by_age.fleet_names, stock.start_year + scenario.interim_years
    shape, counted = (len(phase), max(len(names), 1)), np.where(landings, LANDINGS, CATCH)
    order, value = np.full(shape, FOLLOWS), np.zeros(shape)
    counts, ages = np.tile(counted[:, None], shape[1]), np.zeros((shape[1], len(by_age.ages)))
    decided = dict(scenario.rule.interim_f or ()) | dict(scenario.rule.interim_catch or ())
    for year in range(len(phase) if any(given for _, given in scenario.fleets.key) else 0):
        orders = scenario.fleets.in_year(stock, stock.start_year + year, first_year)
        if orders and stock.start_year + year < first_year and stock.start_year not in decided:
            order[year], value[year] = EFFORT, 1
        for name, (control, given) in orders.items():
            at = year, names.index(name)
            order[at], value[at] = _ORDERS.get(control, AMOUNT), getattr(given, "f", given)
            lands = phases[phase[year]].split.lands[at[1]]
            if control in ("catch", "landings") or not lands:
                counts[at] = LANDINGS if control == "landings" else CATCH
            if control == "f":
                low, high = given.ages or by_age.fbar_ages
                ages[at[1]] = ((by_age.ages >= low) & (by_age.ages <= high)) / (high - low + 1)
    earlier = np.arange(1, by_age.seasons + 1)[:, None] - by_age.spawning_season
    shares = np.array([one.split[:5] for one in phases])
    rates = np.array([one.mean.f * one.mean.catch_weight for one in phases])
    pressure = np.array([[by_age.fbar(one.mean.f * own) for own in one.split.f] for one in phases])
    if scenario.biology.varies or by_age.fbar_weighting == "numbers":
        pressure[:] = np.nan
    return FleetPlan(
        shares=shares,
        mean_rates=shares[:, :, 0, 0] * rates[:, :1] * stock.units.to_biomass,
        pressure=pressure / by_age.status_quo_f,
        before_spawning=np.array(
            [(earlier < 0) + (earlier == 0) * one.mean.f_before_spawning for one in phases]
        ),
        phase=phase,
        counted=counted,
        own=(order != FOLLOWS).any(axis=1),
        order=order,
        value=value,
        counts=counts,
        ages=ages,
        lands=np.any([one.split.lands for one in phases], axis=0),
        cap_is_set=scenario.rule.sets_cap,
    )


@step
def mean_f(f: Floats, shares: Floats, fbar: Fbar, numbers: Floats) -> Pack:
    """The mean over ages of a share of `f`."""
    total = count = spread(0.0)
    for age in range(len(fbar.ages)):
        if fbar.ages[age] > 0:
            weight = max(load(numbers, age), _LEAST) if fbar.by_numbers else spread(1.0)
            count += weight
            for season in range(len(f)):
                total += weight * load(f, (season, age)) * shares[season, age]
    return total / count


@inlined
def solve_fleets(
    plan: FleetPlan,
    fbar: Fbar,
    year: int,
    numbers: Floats,
    fishery: Fishery,
    fleets: FleetLanes,
    aim: Aim,
) -> tuple[Pack, Pack, Pack]:
    """Move the multipliers until every order is met. Gives the TAC, what it counts, and Fbar."""
    shares, count = plan.shares[plan.phase[year]], len(fleets.multiplier)
    for k in range(count):
        own = spread(plan.pressure[plan.phase[year], k])
        if math.isnan(plan.pressure[plan.phase[year], k]):
            own = mean_f(fishery.mortality.f, shares[F, k], fbar, numbers) / fbar.today
        store(fleets.per_multiplier, (_FBAR, k), own)
    # A fleet with an F of its own tops up what the others leave, so they are first solved without
    # it. Otherwise there can be two answers, in which it takes all of a TAC or none.
    tac, topping_up = aim.value, False
    for k in range(count):
        topping_up |= plan.order[year, k] == MEAN_F
    for stage in range(0 if topping_up else 1, 2):
        tac = _settle(plan, year, numbers, fishery, fleets, aim, stage == 1)
    return _conclude(plan, year, fishery, fleets, aim, tac)


@inlined
def _settle(
    plan: FleetPlan,
    year: int,
    numbers: Floats,
    fishery: Fishery,
    fleets: FleetLanes,
    aim: Aim,
    topped_up: bool,
) -> Pack:
    """Each step asks what every fleet would need if total mortality stayed as it is."""
    shares, count, tac = plan.shares[plan.phase[year]], len(fleets.multiplier), aim.value
    for attempt in range(_MAX_STEPS):
        # The multipliers begin as they were left, so the last total mortality serves for a start.
        guessing = attempt == 0 and year > 0
        if guessing:
            expose(numbers, fishery, fleets.exposure)
        else:
            combine(shares[F], fleets.multiplier, fleets.combined)
            fish_combined(fleets.combined, numbers, fishery, fleets.exposure)
        tac = _ask(plan, year, fishery, fleets, aim, topped_up)
        _hold_to_cap(plan, year, fishery, fleets, aim)
        unsolved, along, length = (tac < 0) | guessing, spread(0.0), spread(_LEAST)
        for k in range(count):
            x, moved = load(fleets.multiplier, k), load(fleets.next, k)
            unsolved |= abs(moved - x) > TOLERANCE * moved
            error = (moved - x) / max(moved + x, _LEAST)
            change = error - load(fleets.earlier, (_ERROR, k))
            along, length = along + error * change, length + change * change
            store(fleets.earlier, (_ERROR, k), error)
        if attempt == _MAX_STEPS - 1 or not any_lane(unsolved):
            break
        # A solved lane stays put, so its result does not depend on its neighbours.
        if attempt < _HASTENED_STEPS:
            _hasten(
                fleets, min(max(along / length, -2.0), 0.5) if attempt else spread(0.0), unsolved
            )
        else:
            _damp(fleets, attempt == _HASTENED_STEPS, unsolved)
    return tac


@inlined
def _hasten(fleets: FleetLanes, mixed: Pack, unsolved: Pack) -> None:
    """Mix the last two answers so that their errors cancel (Anderson's method)."""
    for k in range(len(fleets.multiplier)):
        moved = load(fleets.next, k)
        hastened = moved - mixed * (moved - load(fleets.earlier, (_NEXT, k)))
        store(fleets.earlier, (_NEXT, k), moved)
        x = where((hastened > 0) & (moved > 0), hastened, moved)
        store(fleets.multiplier, k, where(unsolved, x, load(fleets.multiplier, k)))


@inlined
def _damp(fleets: FleetLanes, first: bool, unsolved: Pack) -> None:
    """Fleets that crowd each other out can swing for ever, so each turn halves a fleet's stride."""
    for k in range(len(fleets.multiplier)):
        x, moved = load(fleets.multiplier, k), load(fleets.next, k)
        last = spread(1.0) if first else load(fleets.earlier, (_STRIDE, k))  # signed
        stride = where((moved - x) * last < 0, abs(last) / 2, min(1.2 * abs(last), 1.0))
        store(fleets.earlier, (_STRIDE, k), where(moved < x, -stride, stride))
        store(fleets.multiplier, k, where(unsolved, (1 - stride) * x + stride * moved, x))


@inlined
def _ask(
    plan: FleetPlan, year: int, fishery: Fishery, fleets: FleetLanes, aim: Aim, topped_up: bool
) -> Pack:
    """Each fleet's `asked` multiplier, and the catch that it wants, left in `shortfall`."""
    shares, order, value = plan.shares[plan.phase[year]], plan.order[year], plan.value[year]
    # Sums over the fleets with orders of their own, with shares, and that follow the rule.
    own = own_f = shared_f = following = following_f = spread(0.0)
    shared, followers, units = 0.0, 0, fleets.per_multiplier
    part(fleets.exposure, shares[plan.counted[year]], units[_COUNTED])
    for k in range(len(order)):
        counted = unit = max(load(units, (_COUNTED, k)), _LEAST)
        if plan.counts[year, k] != plan.counted[year]:
            its = shares[plan.counts[year, k]][k : k + 1]
            part(fleets.exposure, its, units[_OWN][k:])
            unit = max(load(units, (_OWN, k)), _LEAST)
        store(units, (_OWN, k), unit)
        store(units, (_COUNTED, k), counted)
        x, fbar = load(fleets.multiplier, k), load(units, (_FBAR, k))
        if order[k] == FOLLOWS:
            following, following_f, followers = (
                following + counted,
                following_f + fbar,
                followers + 1,
            )
            continue
        if order[k] == SHARE:
            shared, shared_f = shared + value[k], shared_f + value[k] * fbar / unit
            continue
        if order[k] == EFFORT:
            x = spread(value[k])
        elif order[k] == AMOUNT:
            x = min(value[k] * aim.overshoot / unit, _MOST)
        elif order[k] == MEAN_F:
            f, ages, lacking = fishery.mortality.f, Fbar(plan.ages[k], False, 1.0), spread(value[k])
            for fleet in range(len(order)):
                lacking -= load(fleets.multiplier, fleet) * mean_f(
                    f, shares[F, fleet], ages, units[0]
                )
            x += lacking / max(mean_f(f, shares[F, k], ages, units[0]), _LEAST)
            x = min(max(x, 0.0), _MOST if topped_up else 0.0)
        store(fleets.asked, k, x)
        store(fleets.shortfall, k, value[k] * aim.overshoot if order[k] == AMOUNT else x * unit)
        own, own_f = own + x * counted, own_f + x * fbar
    tac, room = aim.value, aim.value - own_f
    if aim.at_f and shared > 0:
        f_per_catch = following_f / max(following, _LEAST)
        tac = (room + own * f_per_catch) / max(shared_f + (1 - shared) * f_per_catch, _LEAST)
        tac = max(where((1 - shared) * tac < own, room / max(shared_f, _LEAST), tac), 0.0)
    left = max((1 - shared) * tac - own, 0.0)
    common = min(left / max(following, _LEAST), _MOST)
    if aim.at_f and shared == 0:
        common = where(following_f > 0, min(max(room, 0.0) / following_f, _MOST), 0.0)
        left = common * following
        tac = own + left
    for k in range(len(order)):
        if order[k] == SHARE:
            store(fleets.asked, k, min(value[k] * tac / load(units, (_OWN, k)), _MOST))
            store(fleets.shortfall, k, value[k] * tac)
        elif order[k] == FOLLOWS:
            store(fleets.asked, k, common)
            store(fleets.shortfall, k, left * (load(units, (_OWN, k)) / following))
    return tac if followers or shared > 0 else own


@inlined
def _is_capped(order: int, aim: Aim) -> bool:
    """A given F is never capped."""
    return order in (AMOUNT, MEAN_F) or (order in (FOLLOWS, SHARE) and not aim.at_f)


@inlined
def _hold_to_cap(
    plan: FleetPlan, year: int, fishery: Fishery, fleets: FleetLanes, aim: Aim
) -> None:
    order, most, above = plan.order[year], aim.cap, aim.cap < 0
    for k in range(len(order)):
        if _is_capped(order[k], aim):
            above |= load(fleets.asked, k) > most
    if any_lane(above) and not plan.cap_is_set:
        most = _common_cap(
            order, plan.shares[plan.phase[year], F], fishery.mortality.f, fleets.asked, aim
        )
    for k in range(len(order)):
        x = load(fleets.asked, k)
        store(fleets.next, k, min(x, most) if _is_capped(order[k], aim) else x)


@step
def _common_cap(order: Ints, shares: Floats, f: Floats, asked: Floats, aim: Aim) -> Pack:
    """An unset cap is on the whole fishery: the multiplier to which the keenest fleets are held, so
    that no age meets more F than the most fished one would with all fleets at the cap.
    """
    peak, most = spread(0.0), aim.cap
    for age in range(f.shape[1]):
        total = spread(0.0)
        for season in range(len(f)):
            total += load(f, (season, age))
        peak = max(peak, total)
    for _ in range(len(order)):  # each step reaches the answer, or frees a fleet
        rise = spread(math.inf)
        for age in range(f.shape[1]):
            room, slope = aim.cap * peak, spread(0.0)
            for k in range(len(order)):
                own, x = spread(0.0), load(asked, k)
                for season in range(len(f)):
                    own += load(f, (season, age)) * shares[k, season, age]
                held = (x > most) & _is_capped(order[k], aim)
                room, slope = room - own * where(held, most, x), slope + where(held, own, 0.0)
            rise = where(slope > 0, min(rise, room / slope), rise)
        most = min(most + max(rise, 0.0), _MOST)
    return most


@inlined
def _conclude(
    plan: FleetPlan, year: int, fishery: Fishery, fleets: FleetLanes, aim: Aim, tac: Pack
) -> tuple[Pack, Pack, Pack]:
    order, units, ruled = plan.order[year], fleets.per_multiplier, False
    caught = fbar = unsettled = spread(0.0)
    for k in range(len(order)):
        x, wanted = load(fleets.multiplier, k), load(fleets.shortfall, k)
        missing = wanted - x * load(units, (_OWN, k))
        store(fleets.shortfall, k, where(missing > 10 * TOLERANCE * wanted + 1e-250, missing, 0.0))
        caught, fbar = caught + x * load(units, (_COUNTED, k)), fbar + x * load(units, (_FBAR, k))
        unsettled += abs(load(fleets.next, k) - x) * load(units, (_COUNTED, k))
        ruled |= order[k] in (FOLLOWS, SHARE)
    excess = (fbar if aim.at_f else caught) - aim.value
    store(fleets.shortfall, len(order), where((excess > 1e-6 * aim.value) & ruled, excess, 0.0))
    store(fleets.shortfall, len(order) + 1, where(unsettled > 1e-6 * caught, unsettled, 0.0))
    early = plan.before_spawning[plan.phase[year]]
    sum_f_before(early, fishery.mortality.f, fleets.combined, fleets.f_before)
    return tac, caught, fbar
