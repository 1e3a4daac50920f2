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
from ..compiling import inlined, step
from ..draws import Now, drawn
from ..errors import Error, advance, factor
from ..lanes import LaneBiology, Lanes
from ..simd.packs import Pack, any_lane, load, spread, where
from ..simd.vector_math import exp, log
from .observe import Assessment
from .recruit import YearClass
from .spawn import spawn_recruits

if TYPE_CHECKING:
    from ..plan import Plan

GIVEN = -1  # in place of a rule's number: the advice is the first parameter
_COMPUTED = [kind for kind in RULE_TYPES.values() if kind.advise]
_F, _CATCH, _NEXT_SSB = int(Quantity.F), int(Quantity.CATCH), int(Quantity.NEXT_SSB)


class AdvicePlan(NamedTuple):
    rule: Ints  # by year: its place among the rules that compute
    quantity: Ints  # by year
    parameters: Floats  # by year
    gives_catch: Bools  # by year: the advice is a catch and not a multiplier
    through_tac: Bools  # by year: fishing follows a catch
    errs: Bools  # by year: the advice error applies
    error: Error
    most: float  # of the advice with its error
    assessment_sets_tac: bool
    interim_years: int

    @property
    def given_multiplier(self) -> Bools:
        """By year: every run is fished at the first parameter."""
        is_given = (self.rule == GIVEN) & (self.quantity == Quantity.MULTIPLIER)
        return is_given & ~self.errs & ~self.through_tac


class Advice(NamedTuple):
    error: Pack  # its AR(1) state
    multiplier: Pack  # 0 where a catch is advised
    catch: Pack  # as managers reckon it; only where fishing follows a catch
    true_catch: Pack  # what the multiplier would really take; NaN where that is not known


def advice_plan(scenario: Scenario) -> AdvicePlan:
    rule, stock, errors = scenario.rule, scenario.stock, scenario.uncertainty
    kind, interim = rule.on(stock), rule.interim_years
    decided = {year: (Quantity.F, [f]) for year, f in rule.interim_f or ()}
    decided |= {year: (Quantity.CATCH, [catch]) for year, catch in rule.interim_catch or ()}
    rows = [*map(decided.__getitem__, sorted(decided)), *kind.by_year(scenario.calendar[interim:])]
    quantity, parameters = _by_year(rows, scenario.years)
    ruled = np.arange(scenario.years) >= interim
    number = np.where(ruled, _COMPUTED.index(type(kind)) if kind.advise else GIVEN, GIVEN)
    given_f = (number == GIVEN) & (quantity == Quantity.F)
    parameters[given_f, 0] /= stock.by_age.status_quo_f
    quantity[given_f] = Quantity.MULTIPLIER
    gives_catch = quantity == Quantity.CATCH
    sets_tac = errors.has_assessment_error and errors.assessment_affects == "tac"
    by_way_of_tac = sets_tac or errors.has_implementation_error or rule.limits_catch
    capped = kind.stops_at_cap and kind.advises == Quantity.MULTIPLIER
    return AdvicePlan(
        rule=number,
        quantity=quantity,
        parameters=parameters,
        gives_catch=gives_catch,
        through_tac=gives_catch | ruled & by_way_of_tac,
        errs=ruled & errors.has_advice_error & ~(gives_catch & (number == GIVEN)),
        error=Error(errors.advice_sd, errors.advice_rho, errors.advice_bias),
        most=rule.cap(stock) if capped else math.inf,
        assessment_sets_tac=sets_tac,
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


def _one_of(functions: Sequence[Any]) -> Callable[[int, Seen, Floats], Pack]:
    """Compile the rules' own arithmetic into one function that takes a rule's number."""
    if not functions:
        return inlined(lambda _number, _seen, parameters: spread(parameters[0]))
    last, its_number, others = inlined(functions[-1]), len(functions) - 1, _one_of(functions[:-1])

    def chosen(number: int, seen: Seen, parameters: Floats) -> Pack:
        if number == its_number:
            return spread(1.0) * last(seen, parameters)
        return others(number, seen, parameters)

    return inlined(chosen)


_apply_rule = _one_of([kind.advise for kind in _COMPUTED])


@inlined
def advise(
    plan: Plan, lanes: Lanes, now: Now, young: YearClass, assessment: Assessment, last: Advice
) -> Advice:
    own, year, nil, unknown = plan.advice, now.year, spread(0.0), spread(math.nan)
    parameters, error = own.parameters[year], last.error
    if own.error.sd > 0:
        error = advance(own.error, year, error, drawn(now.draws.advice, now))
    advised = _apply_rule(own.rule[year], assessment.seen, parameters)
    if own.quantity[year] == _F:
        advised /= plan.fishery.status_quo_f
    elif own.quantity[year] == _NEXT_SSB:
        recruits, plus_group = plan.recruitment.expected, plan.biology.plus_group
        left = advised / assessment.factor
        advised = _leaving(left, parameters[1], lanes.numbers, lanes.biology, recruits, plus_group)
    if own.errs[year]:
        advised = min(advised * factor(own.error, error), own.most)
    if own.gives_catch[year]:
        return Advice(error, nil, advised, unknown)
    if young.unspawned:
        spawn_recruits(plan, lanes, now, young, advised)
    if not own.through_tac[year]:
        return Advice(error, advised, nil, unknown)
    sum_curve(lanes.numbers, plan.fishery.curves, year, lanes.fishery.guess)
    catch = forecast_catch(lanes.numbers, plan.fishery.curves, year, lanes.fishery, advised)
    return Advice(
        error, advised, catch * assessment.factor if own.assessment_sets_tac else catch, catch
    )


@step
def _leaving(
    ssb_to_leave: Pack,
    cap: float,
    numbers: Floats,
    biology: LaneBiology,
    recruits: float,
    plus_group: bool,
) -> Pack:
    """The multiplier that leaves this SSB at next year's spawning, if it holds until then."""
    weight, f_before, oldest = biology.spawner_weight, biology.f_before, len(numbers) - 1
    x, aim = spread(0.0), log(ssb_to_leave)
    moving = x < cap
    # Halley's steps on ln SSB, whose slope and bend are the mean and variance of F over the ages.
    for attempt in range(100):
        f = load(f_before, 0)
        ssb = recruits * load(weight, 0) * exp(-x * f)
        falling, bending = ssb * f, ssb * f * f
        for age in range(oldest + plus_group):
            older = min(age + 1, oldest)
            f = load(biology.yearly_f, age) + load(f_before, older)
            left = load(numbers, age) * load(biology.unfished_survival, age) * load(weight, older)
            if attempt:
                left *= exp(-x * f)
            ssb += left
            falling += left * f
            bending += left * f * f
        excess, per_falling = log(ssb) - aim, 1.0 / max(falling, 1e-300)
        newton = excess * ssb * per_falling
        bend = excess * (bending * per_falling * ssb * per_falling - 1.0) / 2
        moved = min(max(x + newton / min(max(1.0 - bend, 0.5), 2.0), 0.0), cap)
        moved = where((excess > 0) | (x > 0), moved, 0.0)
        # A step leaves about the cube of its own length.
        x, moving = where(moving, moved, x), moving & (abs(moved - x) * bending > 5e-4 * falling)
        if not any_lane(moving):
            break
    return x
