"""Risk and catch against the rule's main setting."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.numbers import whole
from ...common.progress import stepwise
from ...common.settings import MAX_LIST_LENGTH
from ...common.table import Column, of_futures, table
from ...common.wording import exact, span
from ...engine.cache import remembered
from ...model import ranges
from ...model.naming import label_of
from ...model.scenario import Scenario, simulation_key
from ..arguments import check_scenario
from ..outlook.cautions import (
    cautioning,
    not_taken_under,
    of_assumptions,
    short_years,
    with_cautions,
)
from ..outlook.projection import project, project_once
from ..outlook.risk import assess, judged_years, limit_of, risk_by_level, rows_of
from ..outlook.verdict import distinct_futures

POINTS = 41


class RiskAndCatch(NamedTuple):
    risk: float
    catch: float
    short: tuple[float, range]  # see `short_years`


def risk_and_catch(scenario: Scenario) -> RiskAndCatch:
    """The scenario's own risk measure and its mean yearly catch, over the judged years."""

    def compute() -> RiskAndCatch:
        runs = project_once(scenario)
        catch = runs.catch[rows_of(scenario, judged_years(scenario))]
        risk = assess(scenario, runs.ssb).of(scenario.risk.measure)
        return RiskAndCatch(risk, float(catch.mean()), short_years(scenario, runs.shortfall))

    judging = limit_of(scenario).value, scenario.risk.measure, judged_years(scenario)
    return remembered(("risk and catch", simulation_key(scenario), judging), compute)


@cautioning
def risk_curve(scenario: Scenario, points: int = POINTS) -> pd.DataFrame:
    """Risk and mean catch over the range of the rule's main setting, on the same futures.

    Parameters
    ----------
    scenario : Scenario
        Its rule says which setting is varied, and its ``risk`` the limit, measure and years.
    points : int, default 41
        About how many values to try.

    Returns
    -------
    pandas.DataFrame
        The setting's ``value``, the ``risk`` as a fraction, and ``catch_mean`` in the stock's unit
        of biomass a year.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> curve = fishsim.risk_curve(scenario, points=5)
    >>> list(curve), curve["risk"].is_monotonic_increasing
    (['value', 'risk', 'catch_mean'], True)
    """
    check_scenario(scenario)
    points = whole(points, "points", (2, MAX_LIST_LENGTH))
    path, stock = ranges.main_path(scenario), scenario.stock
    by_value = {
        value: risk_and_catch(scenario.replace({path: value}))
        for value in stepwise(ranges.spread(scenario, points))
    }
    rows = [(value, one.risk, one.catch) for value, one in by_value.items()]
    short = not_taken_under(scenario, {exact(value): one.short for value, one in by_value.items()})
    columns = {
        "value": Column(label_of(stock, path), "exact"),
        "risk": Column("Risk", "share"),
        "catch_mean": Column(f"Mean catch ({stock.units.biomass} a year)"),
    }
    frame = table("Risk and catch by setting", rows, columns, [risk_note(scenario)])
    return with_cautions(
        of_futures(frame, distinct_futures(scenario)), [*of_assumptions(scenario), *short]
    )


def level_curve(scenario: Scenario, points: int = 101) -> pd.DataFrame:
    """The scenario's risk, were its limit at other levels."""
    limit = limit_of(scenario)
    levels = np.union1d(
        np.linspace(0, ranges.top(scenario, "rule.target", limit.value), points), limit.value
    )
    risks = risk_by_level(scenario, project(scenario).ssb, levels)
    columns = {
        "level": Column(f"Limit of spawning stock ({limit.unit})"),
        "risk": Column("Risk", "share"),
    }
    return table("Risk by level", {"level": levels, "risk": risks}, columns)


def risk_note(scenario: Scenario, with_years: bool = True) -> str:
    measure = {
        "prob1": "the average yearly chance (Prob1)",
        "prob2": "the chance, at least once (Prob2),",
        "prob3": "the worst year's chance (Prob3)",
    }[scenario.risk.measure]
    years = f" in {span(judged_years(scenario))}" if with_years else ""
    return f"Risk is {measure} that the spawning stock is below {limit_of(scenario)}{years}."
