"""Why a scenario's figures may mislead, for the page, the terminal, the report and Python alike."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np
import pandas as pd

from ...common.cautions import called_by_user, warn
from ...common.errors import InputError
from ...common.table import layout
from ...common.wording import amount, exact, f_text, listed, percent, span
from ...model.plausibility import stock_cautions
from ...model.recruitment.resolved import resolve
from ...model.scenario import Scenario, defaults
from ...model.stock.assessed import REFERENCE_POINTS, Stock
from ...model.stock.levels import F_LEVELS, ssb_on_record
from ...model.variants import ALL_FLEETS_FOLLOW, first_rule_year

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Blim and Bpa describe the past record, and hold whatever the fishery does.
_FOUND_FROM_YIELD = (*F_LEVELS, "bmsy", "btrigger")
_BASIS = {
    "selection": ("biology.knife_edge_age",),
    "balance of the fleets": tuple(ALL_FLEETS_FOLLOW),
    "biology": ("biology.source", "biology.period"),
    "predators": ("predation.level", "predation.by_year"),
    "productivity": ("recruitment.productivity",),
}
_MOST_NAMED = 4
WORTH_A_WARNING = 0.01  # of the runs


def of_assumptions(scenario: Scenario, points: Iterable[str] = ()) -> list[str]:
    """What holds before anything is projected. `points` are published ones that a table uses."""
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    named = [value for _, value in (*scenario.rule.key, *scenario.risk.key)]
    if scenario.rule.uses("points"):
        named += [name for point in scenario.rule.points for name in point]
    return [
        *stock_cautions(scenario.stock),
        *_stale_points(scenario, [*named, *points]),
        *scenario.harvest_rule.cautions(),
        *_idle_rule(scenario),
        *(model.notes if scenario.recruitment.model != "kernel" else ()),
    ]


def _idle_rule(scenario: Scenario) -> list[str]:
    """Where no fleet is left to meet the rule."""
    if not scenario.fleets.has_controls:
        return []
    stock, first = scenario.stock, first_rule_year(scenario)
    orders = scenario.fleets.in_year(stock, first, first).values()
    if len(orders) < len(stock.by_age.fleet_names):
        return []
    shares = [order.value for order in orders if order.control == "share"]
    if not shares:
        return [
            "Every fleet has a catch, an effort or an F of its own, so the rule decides nothing."
        ]
    if len(shares) == len(orders) and sum(shares) < 1 - 1e-9:
        return [f"The shares leave {percent(1 - sum(shares))} of the TAC to no fleet."]
    if len(shares) < len(orders):
        return ["No fleet takes what is left of the TAC, so the catch need not add up to it."]
    return []


def _changed_basis(scenario: Scenario) -> list[str]:
    usual, predation = defaults(scenario.stock), scenario.predation
    idle = {
        "biology": scenario.biology.source == usual["biology.source"] == "status_quo",
        "predators": (predation.abundance(scenario.calendar) == predation.today).all(),
    }
    return [
        name
        for name, paths in _BASIS.items()
        if not idle.get(name) and any(scenario[path] != usual[path] for path in paths)
    ]


def _stale_points(scenario: Scenario, named: list[object]) -> list[str]:
    known = scenario.stock.reference
    used = [name for name in _FOUND_FROM_YIELD if name in named and name in known]
    if not used or not (changed := _changed_basis(scenario)):
        return []
    from ..msy.reference_points import reference_points  # its SciPy would slow every command

    points = listed([f"{REFERENCE_POINTS[name]} ({exact(known[name])})" for name in used])
    said = f"The published {points} may no longer fit: this scenario changes the {listed(changed)}."
    try:
        own = reference_points(scenario).values
    except InputError:
        return [said]
    if own["fmsy"]:
        crash = f", and the stock dies out above F {f_text(own['fcrash'])}" if own["fcrash"] else ""
        said += f" Its own Fmsy is {amount(own['fmsy'])}{crash}."
    return [said]


def not_taken(scenario: Scenario, catch: np.ndarray, shortfall: np.ndarray) -> list[str]:
    """How often the cap leaves a catch untaken, and first when and by how much."""
    share, years = short_years(scenario, shortfall)
    if not share:
        return []
    at = years[0] - scenario.calendar[0]
    short = shortfall[at] > 0
    taken, left = (amount(float(np.median(one[at][short]))) for one in (catch, shortfall))
    return [
        f"The TAC cannot be taken in full in {percent(share)} of futures, under "
        f"{scenario.rule.cap_phrase(scenario.stock)}. That begins in {scenario.calendar[at]}, "
        f"when they take {taken} {scenario.stock.units.biomass} and fall {left} short."
    ]


def of_fleets(scenario: Scenario, parts: Mapping[str, np.ndarray]) -> list[str]:
    """What could not be met of the fleets' own orders, or of the rule beside them."""
    if not any(given for _, given in scenario.fleets.key):
        return []
    said = []
    for fleet in scenario.stock.by_age.fleet_names:
        share, years = short_years(scenario, shortfall := parts[f"fleets.{fleet}.shortfall"])
        if share:
            first = shortfall[years[0] - scenario.calendar[0]]
            left = f"{amount(float(np.median(first[first > 0])))} {scenario.stock.units.biomass}"
            said.append(
                f"The fleet '{fleet}' falls short in {percent(share)} of futures, first in "
                f"{years[0]}, by {left}."
            )
    share, years = short_years(scenario, parts["excess"])
    if share:
        said.append(
            f"In {percent(share)} of futures ({span(years)}) the fleets with orders of their own "
            "take more than the rule allows, though the others do not fish."
        )
    share, years = short_years(scenario, parts["unsettled"])
    if share:
        said.append(
            f"In {percent(share)} of futures ({span(years)}) no way was found to meet the fleets' "
            "orders and the rule together, so do not rely on each fleet's catch."
        )
    return said


def held_by_cap(scenario: Scenario, f: np.ndarray) -> list[str]:
    """For a rule that would advise more than the cap."""
    rule, stock = scenario.rule, scenario.stock
    if not rule.on(stock).stops_at_cap:
        return []
    at_cap = f[rule.interim_years :] >= rule.cap(stock) * stock.by_age.status_quo_f * (1 - 1e-9)
    if not (share := float(at_cap.any(axis=0).mean())):
        return []
    return [f"In {percent(share)} of futures the rule is held back by {rule.cap_phrase(stock)}."]


def observed_range(stock: Stock) -> tuple[float, float] | None:
    """The least and greatest SSB on record."""
    if seen := ssb_on_record(stock):
        return min(seen), max(seen)
    return (stock.reference["bloss"], np.inf) if "bloss" in stock.reference else None


def outside_observed(stock: Stock, ssb: np.ndarray) -> dict[str, float] | None:
    """The shares of runs that are ever below, above and outside the observed range of SSB."""
    seen = observed_range(stock)
    if seen is None:
        return None
    below, above = ssb.min(axis=0) < seen[0], ssb.max(axis=0) > seen[1]
    shares = {"below": below, "above": above, "outside": below | above}
    return {name: float(runs.mean()) for name, runs in shares.items()}


def unobserved(scenario: Scenario, ssb: np.ndarray) -> list[str]:
    seen, outside = observed_range(scenario.stock), outside_observed(scenario.stock, ssb)
    cautions, unit = [], scenario.stock.units.ssb
    if seen and outside and outside["below"] >= WORTH_A_WARNING:
        cautions.append(
            f"{percent(outside['below'])} of futures fall below any observed stock "
            f"({amount(seen[0])} {unit}), where recruitment is "
            f"{'probably flattered' if scenario.recruitment.never_fails else 'unknown'}."
        )
    if seen and outside and outside["above"] >= WORTH_A_WARNING:
        cautions.append(
            f"{percent(outside['above'])} of futures rise above any observed stock "
            f"({amount(seen[1])} {unit})."
        )
    return cautions


def short_years(scenario: Scenario, shortfall: np.ndarray) -> tuple[float, range]:
    """The share of futures that miss a catch, and the years in which that happens."""
    # Where none falls short, one 0 stands for all runs.
    short = np.flatnonzero(shortfall[:, : None if shortfall.strides[1] else 1].max(axis=1))
    if not len(short):
        return 0.0, range(0)
    years = slice(short[0], short[-1] + 1)
    return float((shortfall[years].max(axis=0) > 0).mean()), scenario.calendar[years]


def not_taken_under(scenario: Scenario, options: Mapping[str, tuple[float, range]]) -> list[str]:
    """One caution for a table's options, each with its `short_years`."""
    short = [
        f"{name} ({percent(share)} of futures, {span(years)})"
        for name, (share, years) in options.items()
        if share
    ]
    if len(short) > _MOST_NAMED:
        short[2:-1] = [f"{len(short) - 3} more"]
    cap = scenario.rule.cap_phrase(scenario.stock)
    return [f"Under {cap}, the catch is not taken in full with {listed(short)}."] if short else []


def with_cautions(frame: pd.DataFrame, cautions: Iterable[str]) -> pd.DataFrame:
    """A result table whose notes end in these cautions."""
    shown, said = layout(frame), tuple(dict.fromkeys(cautions))
    notes = (*shown.notes, *(f"Caution: {one}" for one in said))
    frame.attrs["layout"] = replace(shown, notes=notes, cautions=shown.cautions + said)
    return frame


def cautioning(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a public function warn its user of the cautions that its result carries."""

    @wraps(function)
    def warning(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        result = function(*arguments, **named)
        if called_by_user():
            warn(dict.fromkeys(_carried(result)))
        return result

    return warning


def _carried(result: object) -> list[str]:
    if isinstance(result, list):
        return [caution for one in result for caution in _carried(one)]
    return list(
        getattr(layout(result) if isinstance(result, pd.DataFrame) else result, "cautions", ())
    )
