"""Nielsen's views: the chance of reaching a level, and what constant recruitment misses."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from fishsim.analysis.lessons import nielsen
from fishsim.analysis.outlook.answer import quantity_labels
from fishsim.common.settings import Number, Numbers, Year
from fishsim.model.scenario import Scenario

from ....charts.nielsen import chance_chart, constant_chart, distribution_chart
from ....markup import finding, heading, note
from ...connection.visit import Visit
from ...controls.forms import PageForm
from ..page import Drawn, Tab

_QUANTITIES = ("ssb", "catch")
_GOALS = {
    "levels": Numbers(
        "Levels of SSB",
        "Spawning stocks to reach.",
        unit="ssb",
        empty="the limit, today's, more",
    ),
    "years": Numbers(
        "In the years", "Projected years, such as 2020, 2025.", empty="three years ahead"
    ),
    "probability": Number(
        0.75,
        "With a chance of",
        "The table gives the catch that goes with this.",
        bounds=(0.001, 1),
    ),
}
_YEAR = {"year": Year("Year of the spread", "Any projected year.", empty="the last year")}


class Constant(Drawn):
    def compute(self, inputs: Scenario) -> pd.DataFrame:
        return nielsen.against_constant(inputs)

    def draw(self, result: pd.DataFrame) -> Sequence[Any]:
        charts = [constant_chart(result, quantity) for quantity in _QUANTITIES]
        return [finding(nielsen.gap_in_words(result)), *charts]

    def saved_tables(self, result: pd.DataFrame, drawn: Sequence[Any]) -> list[pd.DataFrame]:
        return [result]


class _WithForm(Drawn):
    def __init__(self, visit: Visit, form: PageForm) -> None:
        super().__init__(visit)
        self._form = form

    def inputs(self) -> Any:
        return self.visit.scenario, self._form.values()

    def saved_tables(self, result: Any, drawn: Sequence[Any]) -> list[pd.DataFrame]:
        return [part for part in result if isinstance(part, pd.DataFrame)]


class Chances(_WithForm):
    def compute(self, inputs: Any) -> Any:
        scenario, goals = inputs
        by_f = nielsen.chances(scenario, goals["levels"], goals["years"])
        return by_f, nielsen.catch_at_chance(scenario, **goals), scenario.stock.units.ssb

    def draw(self, result: Any) -> Sequence[Any]:
        by_f, catches, unit = result
        charts = [chance_chart(by_f, year, unit) for year in by_f["year"].unique()]
        return [*charts, note("Under a fixed F, after any interim years."), catches]


class Spread(_WithForm):
    def compute(self, inputs: Any) -> Any:
        scenario, year = inputs[0], inputs[1]["year"] or inputs[0].calendar[-1]
        return nielsen.distribution(scenario, year), quantity_labels(scenario), year

    def draw(self, result: Any) -> Sequence[Any]:
        shares, labels, year = result
        return [distribution_chart(shares, name, labels[name], year) for name in _QUANTITIES]


def tab(visit: Visit) -> Tab:
    goals, year = PageForm(visit, _GOALS), PageForm(visit, _YEAR)
    return Tab(
        Constant(visit),
        heading("The chance of reaching a level"),
        goals,
        Chances(visit, goals),
        heading("The spread in one year"),
        year,
        Spread(visit, year),
    )
