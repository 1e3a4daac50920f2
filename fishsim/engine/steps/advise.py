"""What the harvest rule advises. The rules themselves are in `model.management.rules`."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...model.management.rule_type import Quantity, Seen
from ...model.management.rules import RULE_TYPES
from ...model.scenario import Scenario
from ..baranov import forecast_catch, sum_curve
from ..compiling import inlined
from ..draws import Now, drawn
from ..errors import Error, advance, factor
from ..escapement import leaving, next_ssb
from ..fleets import Aim
from ..harvest import Fishing, harvest, multiplier_for, pressure_per_multiplier
from ..lanes import Lanes
from ..simd.packs import Pack, any_lane, load, spread, store, where
from .age import age_survivors
from .forecast import Forecast, next_biology
from .grow import as_known, tables_of
from .recruit import YearClass
from .spawn import spawn_recruits, spawners

if TYPE_CHECKING:
    from ..plan import Plan

GIVEN = -1  # in place of a rule's number: the advice is the first parameter
_KINDS = list(RULE_TYPES.values())
_F, _NEXT_SSB = int(Quantity.F), int(Quantity.NEXT_SSB)
_SEARCH_STEPS, _CLOSE = 150, 1e-10


class AdvicePlan(NamedTuple):
    rule: Ints  # by year: its place among the rules
    quantity: Ints  # by year
    parameters: Floats  # by year
    gives_catch: Bools  # by year: the advice is a catch and not an F
    through_tac: Bools  # by year: fishing follows a catch
    errs: Bools  # by year: the advice error applies
    holds: Bools  # by year: every fleet fishes as it did the year before
    error: Error
    most: float  # of the advice with its error
    takes_share: bool  # of the catch at its F
    sees_own_ssb: bool  # the one that its advice leaves
    average_years: int
    least_pressure: float  # NaN for none
    interim_years: int


class Advice(NamedTuple):
    error: Pack  # its AR(1) state
    ssb: Pack  # that it rests on
    pressure: Pack  # Fbar as a multiple of today's; 0 where a catch is advised
    catch: Pack  # as managers reckon it; only where fishing follows a catch
    full_catch: Pack  # before the rule's share of it
    true_catch: Pack  # what the pressure would really take; NaN where that is not known
    least_catch: Pack


def advice_plan(scenario: Scenario, then: float | str | None = None) -> AdvicePlan:
    """`then` is the pressure of the last year, or "same_f", for a table of catch options."""
    rule, stock, errors = scenario.rule, scenario.stock, scenario.uncertainty
    kind, interim, today = scenario.harvest_rule, scenario.interim_years, stock.by_age.status_quo_f
    decided = {year: (Quantity.F, [f]) for year, f in rule.interim_f or ()}
    decided |= {year: (Quantity.CATCH, [catch]) for year, catch in rule.interim_catch or ()}
    rows: list[tuple[Quantity, Sequence[float]]] = [
        decided.get(year, (Quantity.MULTIPLIER, [1.0])) for year in scenario.calendar[:interim]
    ]
    quantity, parameters = _by_year(
        rows + kind.by_year(scenario.calendar[interim:]), scenario.years
    )
    ruled, holds = np.arange(scenario.years) >= interim, np.zeros(scenario.years, dtype=bool)
    if then is not None:
        ruled[-1], holds[-1], quantity[-1] = False, then == "same_f", Quantity.MULTIPLIER
        parameters[-1, 0] = 0 if holds[-1] else then
    computed = ruled & bool(kind.advise or kind.share_of_catch)
    given_f = (quantity == Quantity.F) & ~(ruled & bool(kind.advise))
    parameters[given_f, 0] /= today
    quantity[given_f] = Quantity.MULTIPLIER
    gives_catch = quantity == Quantity.CATCH
    sets_tac = errors.has_assessment_error and errors.assessment_affects == "tac"
    has_tac = rule.limits_catch or rule.is_plan or bool(kind.share_of_catch)
    through_tac = gives_catch | ruled & (sets_tac or errors.has_implementation_error or has_tac)
    through_tac[interim] |= rule.has_next_tac
    capped = kind.stops_at_cap and kind.advises == Quantity.MULTIPLIER
    sets_f = kind.advises in (Quantity.F, Quantity.MULTIPLIER)
    return AdvicePlan(
        rule=np.where(computed, _KINDS.index(type(kind)), GIVEN),
        quantity=quantity,
        parameters=parameters,
        gives_catch=gives_catch,
        through_tac=through_tac,
        errs=ruled & errors.has_advice_error & (computed | ~gives_catch),
        holds=holds,
        error=Error(errors.advice_sd, errors.advice_rho, errors.advice_bias),
        most=rule.cap(stock) if capped else math.inf,
        takes_share=bool(kind.share_of_catch),
        sees_own_ssb=rule.ssb_seen == "advised" and rule.sees_ssb and sets_f,
        average_years=rule.average_years,
        least_pressure=rule.number("min_f", stock, empty=math.nan) / today,
        interim_years=interim,
    )


def _by_year(rows: Sequence[tuple[Quantity, Sequence[float]]], years: int) -> tuple[Ints, Floats]:
    """The last row holds to the end."""
    quantity = np.full(years, rows[-1][0], dtype=np.int64)
    parameters = np.zeros((years, max(len(numbers) for _, numbers in rows)))
    parameters[len(rows) :, : len(rows[-1][1])] = rows[-1][1]
    for year, (what, numbers) in enumerate(rows):
        quantity[year], parameters[year, : len(numbers)] = what, numbers
    return quantity, parameters


def _one_of(method: str, otherwise: Any) -> Callable[[int, Seen, Floats], Pack]:
    """Compile every rule's own `method` into one function that takes a rule's number."""

    def either(its_number: int, own: Any, others: Any) -> Any:
        def chosen(number: int, seen: Seen, parameters: Floats) -> Pack:
            if number == its_number:
                return spread(1.0) * own(seen, parameters)
            return others(number, seen, parameters)

        return inlined(chosen)

    chain = inlined(otherwise)
    for number, kind in enumerate(_KINDS):
        if function := getattr(kind, method):
            chain = either(number, inlined(function), chain)
    return chain


_apply_rule = _one_of("advise", lambda _number, _seen, parameters: spread(parameters[0]))
_share_of_catch = _one_of("share_of_catch", lambda _number, _seen, _parameters: spread(1.0))


@inlined
def advise(
    plan: Plan, lanes: Lanes, now: Now, young: YearClass, forecast: Forecast, last: Advice
) -> Advice:
    own, year, nil, unknown = plan.advice, now.year, spread(0.0), spread(math.nan)
    numbers, seen, error, times = lanes.managers.numbers, forecast.seen, last.error, spread(1.0)
    if own.error.sd > 0:
        error = advance(own.error, year, error, drawn(now.draws.advice, now))
    if own.errs[year]:
        times = factor(own.error, error)
    ruled, escapes = (
        year >= own.interim_years and not own.holds[year],
        own.quantity[year] == _NEXT_SSB,
    )
    if (
        plan.fishery.fleets.own[year]
        if escapes
        else own.sees_own_ssb and ruled and not own.gives_catch[year]
    ):
        advised, ssb = _search(plan, lanes, year, forecast)
        seen = seen if escapes else Seen(ssb, seen.biomass, seen.last_biomass, seen.next_biomass)
    else:
        advised = _rule_says(plan, year, seen)
        if escapes:
            advised = _escapement(plan, lanes, year, advised / forecast.for_rule)
    if own.errs[year] and not own.takes_share:
        advised = min(advised * times, own.most)
    least = nil
    if ruled and not math.isnan(own.least_pressure):
        least = _at_pressure(plan, lanes, year, spread(own.least_pressure)).tac
    if own.gives_catch[year]:
        return Advice(error, seen.ssb, nil, advised, advised, unknown, least)
    if not own.through_tac[year]:
        return Advice(error, seen.ssb, advised, nil, nil, unknown, least)
    if plan.fishery.fleets.own[year] or own.average_years > 1:
        catch = _mean_catch(plan, lanes, year, advised)
    else:
        x = multiplier_for(plan.fishery, numbers, lanes.fishery, advised)
        if young.unspawned and not plan.observation.remembered_years:
            spawn_recruits(plan, lanes, now, young, x)
        sum_curve(numbers, plan.fishery.curves, year, lanes.fishery.guess)
        catch = forecast_catch(numbers, plan.fishery.curves, year, lanes.fishery, x)
    true_catch, full = (
        unknown if plan.observation.remembered_years else catch,
        catch * forecast.for_catch,
    )
    catch = (
        full * _share_of_catch(own.rule[year], seen, own.parameters[year]) * times
        if own.takes_share
        else full
    )
    return Advice(error, seen.ssb, advised, catch, full, true_catch, least)


@inlined
def _rule_says(plan: Plan, year: int, seen: Seen) -> Pack:
    advised = _apply_rule(plan.advice.rule[year], seen, plan.advice.parameters[year])
    return advised / plan.fishery.fbar.today if plan.advice.quantity[year] == _F else advised


@inlined
def _at_pressure(plan: Plan, lanes: Lanes, year: int, pressure: Pack) -> Fishing:
    """What managers expect of this year at an F."""
    aim = Aim(True, pressure, spread(plan.fishery.cap[year]), spread(1.0))
    return harvest(
        plan.fishery, year, lanes.managers.numbers, lanes.fishery, lanes.fleets, aim, pressure
    )


@inlined
def _mean_catch(plan: Plan, lanes: Lanes, year: int, pressure: Pack) -> Pack:
    """Of this year and any coming ones, all at one F."""
    numbers, years, total = lanes.managers.later, plan.advice.average_years, spread(0.0)
    aim = Aim(True, pressure, spread(plan.fishery.cap[year]), spread(1.0))
    for age in range(len(numbers)):
        store(numbers, age, load(lanes.managers.numbers, age))
    for coming in range(year, year + years):
        known = as_known(plan.biology, year, coming)
        fishery = tables_of(plan.biology, lanes, year, known, known).fishery
        total += harvest(plan.fishery, known, numbers, fishery, lanes.fleets, aim, pressure).tac
        age_survivors(numbers, fishery.survival, plan.biology.plus_group)
        store(numbers, 0, plan.recruitment.expected[coming + 1])
    return total / years


@inlined
def _escapement(plan: Plan, lanes: Lanes, year: int, ssb: Pack) -> Pack:
    numbers, recruits = lanes.managers.numbers, plan.recruitment.expected[year + 1]
    cap = multiplier_for(
        plan.fishery, numbers, lanes.fishery, spread(plan.advice.parameters[year, 1])
    )
    x = leaving(
        ssb,
        cap,
        numbers,
        lanes.biology,
        next_biology(plan, lanes, year),
        recruits,
        plan.biology.plus_group,
    )
    return x * pressure_per_multiplier(plan.fishery, numbers, lanes.fishery)


@inlined
def _search(plan: Plan, lanes: Lanes, year: int, forecast: Forecast) -> tuple[Pack, Pack]:
    """The pressure at which a rule is content with the SSB that this pressure leaves, and that SSB.

    False position, with a halving in every third step, since a rule may have steps. Where no
    pressure fits, the answer is the most that stays on the good side.
    """
    escapes, seen, numbers = (
        plan.advice.quantity[year] == _NEXT_SSB,
        forecast.seen,
        lanes.managers.numbers,
    )
    x = low = spare_low = spare_high = ssb_low = spread(0.0)
    high, searching = spread(math.inf), x == 0
    for attempt in range(_SEARCH_STEPS):
        multiplier = multiplier_for(plan.fishery, numbers, lanes.fishery, x)
        if plan.fishery.fleets.own[year]:
            _at_pressure(plan, lanes, year, x)
        if escapes:
            recruits, weight = (
                plan.recruitment.expected[year + 1],
                next_biology(plan, lanes, year).spawner_weight,
            )
            ssb = next_ssb(
                numbers,
                lanes.fishery.survival,
                weight,
                lanes.fleets.f_before,
                recruits,
                plan.biology.plus_group,
            )
            wanted = spread(plan.advice.parameters[year, 0])
            spare = ssb * forecast.for_rule - wanted
        else:
            ssb = (
                spawners(plan, year, numbers, lanes.biology, lanes.fleets, multiplier)
                * forecast.for_rule
            )
            wanted = _rule_says(
                plan, year, Seen(ssb, seen.biomass, seen.last_biomass, seen.next_biomass)
            )
            spare = wanted - x
        fits = abs(spare) <= _CLOSE * wanted
        good, bad = (
            searching & ((spare > 0) | fits | (attempt == 0)),
            searching & (spare < 0) & ~fits,
        )
        low, spare_low, ssb_low = (
            where(good, x, low),
            where(good, spare, spare_low),
            where(good, ssb, ssb_low),
        )
        high, spare_high = where(bad, x, high), where(bad, spare, spare_high)
        most = plan.advice.parameters[year, 1] if escapes else math.inf
        searching &= ~fits & (high - low > _CLOSE * low) & (low < most)
        if not any_lane(searching):
            break
        share = spread(0.5) if attempt % 3 == 0 else spare_low / (spare_low - spare_high)
        beyond = spread(most) if escapes else low + spare_low
        x = where(searching, where(high < math.inf, low + share * (high - low), beyond), x)
    return low, ssb_low
