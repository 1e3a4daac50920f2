"""A plan as its curve of F against SSB, and what moving one of its points does to the scenario."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...common.rounding import significant
from ...model.management.rule_type import Seen
from ...model.management.rules.breakpoints import Breakpoints
from ...model.scenario import Scenario
from ...model.stock.assessed import Stock
from .rule_curve import rule_curve

MARKED_SSB, MARKED_F = ("blim", "btrigger"), ("fmsy",)
_PULL = 0.02  # of an axis: a dragged point takes a reference point's value this near to it

Point = tuple[float, float]


class PlanCurve(NamedTuple):
    ssb: list[float]
    f: list[float]
    points: list[Point]  # that can be moved


def plan_curve(scenario: Scenario) -> PlanCurve:
    """Straight lines are exact and end flat. Any other rule is as `rule_curve` finds it."""
    points, rule = movable_points(scenario), scenario.harvest_rule
    if scenario.rule.type not in ("ices", "breakpoints"):
        found = rule_curve(scenario)
        return PlanCurve([*found["ssb"]], [*found["f"]], points)
    corners = sorted({0.0, rule.closes_below(), *(ssb for ssb, _ in points)})
    ssb = np.array([side for at in corners for side in (at * (1 - 1e-12), at)])
    with np.errstate(all="ignore"):
        f = rule.advise(Seen(ssb, 0, 0, 0), rule.parameters())  # type: ignore[arg-type]
    return PlanCurve([*ssb, np.inf], [*f, f[-1]], points)


def movable_points(scenario: Scenario) -> list[Point]:
    rule = scenario.harvest_rule
    if isinstance(rule, Breakpoints):
        return rule.points()
    return [(rule.number("btrigger"), rule.number("ftarget"))] if rule.name == "ices" else []


def moved(scenario: Scenario, at: int, to: Point, axes: Point) -> dict[str, Any]:
    """The changes that take a point there, as far as its neighbours and the `axes`' ends allow.

    It clings to where it was, to reference points and to its neighbours, so that a hand can move
    it straight up, make a step, or put it on Blim.
    """
    rule, stock, points = scenario.rule, scenario.stock, movable_points(scenario)
    is_ices = rule.type == "ices"
    given = [(rule.btrigger, rule.ftarget)] if is_ices else list(rule.points)
    scale = 1 if is_ices else rule.scale or 1
    near = [other for other in (at - 1, at + 1, at) if 0 <= other < len(points)]
    low = points[at - 1][0] if at else 0
    high = points[at + 1][0] if at + 1 < len(points) else axes[0]
    ssbs = {0.0: 0.0} | {points[one][0]: given[one][0] for one in near} | _named(stock, MARKED_SSB)
    fs = {0.0: 0.0} | {points[one][1] / scale: given[one][1] for one in near}
    fs |= _named(stock, MARKED_F if scale == 1 else ())
    ssb = _clinging(to[0], (low, high), ssbs, axes[0])
    f = _clinging(to[1] / scale, (0, axes[1] / scale), fs, axes[1] / scale)
    if is_ices:
        return {"rule.btrigger": ssb, "rule.ftarget": f}
    return {"rule.points": [*given[:at], (ssb, f), *given[at + 1 :]]}


def _named(stock: Stock, names: tuple[str, ...]) -> dict[float, str]:
    return {stock.reference[name]: name for name in names if name in stock.reference}


def _clinging(value: float, bounds: Point, anchors: Mapping[float, Any], axis: float) -> Any:
    step = 10.0 ** np.floor(np.log10(axis / 50))
    value = min(max(significant(round(value / step) * step, 10), bounds[0]), bounds[1])
    within = [one for one in anchors if bounds[0] <= one <= bounds[1]]
    nearest = min(within, key=lambda one: abs(one - value), default=np.inf)
    return anchors[nearest] if abs(nearest - value) <= _PULL * axis else float(value)


def with_another_point(scenario: Scenario) -> dict[str, Any]:
    """On the curve itself, halfway along its widest stretch, so that the plan stays as it is."""
    given, points = list(scenario.rule.points), movable_points(scenario)
    widths = [after[0] - before[0] for before, after in pairwise(points)]
    if not any(widths):
        beyond = 1.5 * points[-1][0] or scenario.rule.target
        return {"rule.points": [*given, (significant(beyond, 2), given[-1][1])]}
    at = widths.index(max(widths))
    ssb, f = np.mean(points[at : at + 2], axis=0) / (1, scenario.rule.scale or 1)
    halfway = significant(float(ssb), 10), significant(float(f), 10)
    return {"rule.points": [*given[: at + 1], halfway, *given[at + 1 :]]}
