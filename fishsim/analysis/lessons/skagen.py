"""The tables of Skagen (1991), for any stock: settings across, and years, CVs and levels down."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.notebook import Tables
from ...common.progress import stepwise
from ...common.rounding import significant
from ...common.table import Column, of_futures, table
from ...common.wording import amount, exact, f_text
from ...model.naming import label_of
from ...model.scenario import Scenario
from ...model.variants import stand_ins
from ..arguments import check_scenario, numbers
from ..outlook.cautions import (
    cautioning,
    not_taken_under,
    of_assumptions,
    outside_observed,
    short_years,
    with_cautions,
)
from ..outlook.indicators import CV_CLASSES, cv_classes
from ..outlook.projection import Projection, project_once
from ..outlook.risk import limit_of, risks
from ..outlook.verdict import distinct_futures

# For each of his rules: the setting across, and the two halves of the first table.
RULES = {"fixed_f": "rule.multiplier", "fixed_tac": "rule.tac", "target_ssb": "rule.q"}
MAX_VALUES = 12


@dataclass(frozen=True, eq=False)
class _Measures:
    by_year: dict[str, Floats]
    cv: dict[str, dict[str, float]]
    below: dict[tuple[str, float], tuple[float, float]]  # at least once, and in the last year
    outside: float | None
    short: tuple[float, range]


@cautioning
def skagen_tables(
    scenario: Scenario,
    rule: str | None = None,
    values: Sequence[float] | None = None,
    ssb_levels: Sequence[float] | None = None,
    catch_levels: Sequence[float] | None = None,
) -> list[pd.DataFrame]:
    """Skagen's tables of means, variation and risks, for several settings of one rule.

    Parameters
    ----------
    scenario : Scenario
        The stock and the assumptions.
    rule : {"fixed_f", "fixed_tac", "target_ssb"}, optional
        By default the scenario's own if it is one of these, or else a fixed F.
    values : sequence of float, optional
        Up to 12 multipliers of F, TACs or, under the target rule, values of q.
    ssb_levels, catch_levels : sequence of float, optional
        Up to 12 levels each, in the stock's unit of biomass. By default some around the mean.

    Returns
    -------
    list of pandas.DataFrame
        The means by year with the shares of runs in each class of CV; the risks by year; and the
        risks of falling below each level. Shares and risks are fractions.

    References
    ----------
    Skagen, D. W. (1991). Stock prediction using stochastic recruitment numbers with empirical
    stock-dependent distribution. ICES C.M. 1991/H:28.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> means, by_year, by_level = fishsim.skagen_tables(scenario, values=[400, 500])
    >>> list(by_year)
    ['row', 'short_400', 'short_500', 'risk_400', 'risk_500']
    """
    check_scenario(scenario)
    rule = rule or (scenario.rule.type if scenario.rule.type in RULES else "fixed_f")
    if rule not in RULES:
        raise InputError(f"Skagen's tables are for {', '.join(RULES)}, not {rule!r}", "rule")
    scenario, path = scenario.replace(stand_ins(scenario, rule) | {"rule.type": rule}), RULES[rule]
    values = list(dict.fromkeys(numbers(values, "values") or _usual_values(scenario)))
    ssb_levels = numbers(ssb_levels, "ssb_levels")
    catch_levels = numbers(catch_levels, "catch_levels")
    if max(len(values), len(ssb_levels), len(catch_levels)) > MAX_VALUES:
        raise InputError(f"at most {MAX_VALUES} values and levels fit in a table", "values")
    central, limit = project_once(scenario), limit_of(scenario)
    levels = {
        "catch": catch_levels or _usual_levels(central.catch),
        "ssb": ssb_levels or [*_usual_levels(central.ssb), limit.value],
    }
    wanted = [(name, level) for name in levels for level in sorted(set(levels[name]), reverse=True)]
    by_value = {
        value: _measures(project_once(scenario.replace({path: value})), wanted, limit.value)
        for value in stepwise(values)
    }
    across = f"Across: {label_of(scenario.stock, path)}."
    if rule == "target_ssb":
        across += f" The target is {exact(scenario.rule.target)} {limit.unit}."
    short = {exact(value): one.short for value, one in by_value.items()}
    cautions = [*of_assumptions(scenario), *not_taken_under(scenario, short)]
    tables = [
        with_cautions(_means(scenario, by_value, across), cautions),
        _yearly_risks(scenario, by_value, f"{across} The limit is {limit}."),
        _levels(scenario, by_value, across),
    ]
    return Tables(tables)


def _usual_values(scenario: Scenario) -> list[float]:
    if scenario.rule.type == "fixed_f":
        return [0.5, 0.8, 1, 1.5, 2]
    if scenario.rule.type == "target_ssb":
        return [0.5, 1, 1.5]
    tac = scenario.rule.tac
    return [tac if times == 1 else significant(tac * times, 2) for times in (0.6, 0.8, 1, 1.2, 1.5)]


def _usual_levels(values: Floats) -> list[float]:
    return [significant(float(values.mean()) * times, 2) for times in (1.25, 1, 0.75, 0.5)]


def _measures(runs: Projection, levels: list[tuple[str, float]], limit: float) -> _Measures:
    below = {}
    for name, level in levels:
        # A TAC that is taken in full is not below itself, whatever the solver's last digit.
        of_level = risks(getattr(runs, name), level * (1 - 1e-6) if name == "catch" else level)
        below[name, level] = of_level.prob2, of_level.last_year
    by_year = {name: getattr(runs, name).mean(axis=1) for name in ("catch", "ssb", "f")}
    by_year |= {"risk": risks(runs.ssb, limit).by_year, "short": (runs.shortfall > 0).mean(axis=1)}
    outside = outside_observed(runs.scenario.stock, runs.ssb)
    cv = {name: cv_classes(getattr(runs, name)) for name in ("catch", "ssb")}
    return _Measures(
        by_year,
        cv,
        below,
        outside["outside"] if outside else None,
        short_years(runs.scenario, runs.shortfall),
    )


def _columns(
    first: str, halves: dict[str, tuple[str, str]], values: list[float]
) -> dict[str, Column]:
    return {"row": Column(first, "text")} | {
        f"{name}_{value:.10g}": Column(exact(value), kind, group)
        for name, (group, kind) in halves.items()
        for value in values
    }


def _means(scenario: Scenario, by_value: dict[float, _Measures], note: str) -> pd.DataFrame:
    units = scenario.stock.units
    halves = {
        "catch": (f"Mean catch ({units.biomass})", "amount"),
        "ssb": (f"Mean SSB ({units.ssb})", "amount"),
    }
    if scenario.rule.type == "fixed_f":
        today = scenario.stock.by_age.status_quo_f
        note += f" That is F {', '.join(f_text(value * today) for value in by_value)}."
    else:
        halves["f"] = ("Mean F", "f")
    rows: list[list] = [
        [str(year), *(one.by_year[name][at] for name in halves for one in by_value.values())]
        for at, year in enumerate(scenario.calendar)
    ]
    for label in CV_CLASSES:
        shares = [one.cv.get(n, {}).get(label, np.nan) for n in halves for one in by_value.values()]
        rows.append([f"CV {label}", *shares])
    kinds = dict.fromkeys(range(scenario.years, len(rows)), "share")
    notes = [note, "The CV rows give the share of futures by how much they vary between years."]
    return table("Means by year", rows, _columns("Year", halves, [*by_value]), notes, kinds)


def _yearly_risks(scenario: Scenario, by_value: dict[float, _Measures], note: str) -> pd.DataFrame:
    halves = {"risk": ("SSB below the limit", "share")}
    if scenario.rule.type == "fixed_tac" or any(
        m.by_year["short"].any() for m in by_value.values()
    ):
        halves = {"short": ("TAC not taken", "share"), **halves}
    rows = [
        [str(year), *(one.by_year[name][at] for name in halves for one in by_value.values())]
        for at, year in enumerate(scenario.calendar)
    ]
    frame = table("Risks by year", rows, _columns("Year", halves, [*by_value]), [note])
    return of_futures(frame, distinct_futures(scenario))


def _levels(scenario: Scenario, by_value: dict[float, _Measures], note: str) -> pd.DataFrame:
    halves = {"once": ("At least once", "share"), "last": (f"In {scenario.calendar[-1]}", "share")}
    units, measures = scenario.stock.units, list(by_value.values())
    rows: list[list] = [
        [
            f"{'SSB' if name == 'ssb' else 'Catch'} below {amount(level)} {units.of(name)}",
            *(one.below[name, level][half] for half in (0, 1) for one in measures),
        ]
        for name, level in measures[0].below
    ]
    if measures[0].outside is not None:
        outside = [one.outside for one in measures]
        rows.append(["SSB outside the observed range", *outside, *[np.nan] * len(measures)])
    columns = _columns("Level", halves, [*by_value])
    frame = table("Risks of falling below levels", rows, columns, [note])
    return of_futures(frame, distinct_futures(scenario))
