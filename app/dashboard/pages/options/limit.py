"""Finding the boldest safe setting, and next year's catch options."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pandas as pd

from fishsim.analysis.options.catch_options import catch_options
from fishsim.analysis.options.solving import Solution, rebuild, solve
from fishsim.analysis.outlook.answer import Outlook, outlook
from fishsim.common.settings import Number, Year
from fishsim.model.scenario import Scenario
from fishsim.model.stock.levels import SSB_LEVELS

from ....charts.outlook import headline
from ....markup import caution, finding
from ...connection.visit import Visit
from ...controls.buttons import work_button
from ...controls.fold import Fold
from ...controls.forms import PageForm, ScenarioForm
from ...controls.text import Text, box
from ..page import Block, Drawn, Tab

_JUDGING = ["risk.limit", "risk.accepted", "risk.measure", "risk.first_year", "risk.last_year"]
_REBUILDING = {
    "level": Number(
        None,
        "Rebuild to",
        "The spawning stock to reach.",
        words=SSB_LEVELS,
        unit="ssb",
        empty="the limit",
    ),
    "year": Year("By the year", "The year in which to be there.", empty="the last year"),
    "probability": Number(
        0.75, "With a chance of", "The share of futures that must get there.", bounds=(0.001, 1)
    ),
}


class Headline(Block):
    live = True

    def __init__(self, visit: Visit) -> None:
        self._text = Text(classes="headline")
        super().__init__(visit, self._text)

    def compute(self, inputs: Scenario) -> Outlook:
        return outlook(inputs)

    def paint(self, result: Outlook) -> None:
        self._text.show(headline(result))


class CatchOptions(Drawn):
    def compute(self, inputs: Scenario) -> pd.DataFrame:
        return catch_options(inputs)

    def draw(self, result: pd.DataFrame) -> Sequence[Any]:
        return [result]


def _solver(visit: Visit, label: str, prepare: Callable[[], Callable[[], Solution]]) -> Any:
    """A button that moves the sliders to a solution, and its answer for as long as that holds."""
    answer, answered = Text(classes="grow answer"), list[Scenario]()

    def done(solution: Solution) -> None:
        answered[:] = [solution.scenario or visit.scenario]
        answer.show(
            finding(solution.message, "" if solution.scenario else "bad")
            + caution("" if solution.scenario else " ".join(solution.cautions))
        )
        if solution.scenario:
            visit.adopt(solution.scenario)

    def forget() -> None:
        if answered != [visit.scenario]:
            answer.show("")

    visit.watch(forget, "scenario")
    click = work_button(visit, label, prepare, done, "primary", superseded=True)
    return box(click, answer, classes="row")


def _rebuilding(visit: Visit) -> Any:
    form = PageForm(visit, _REBUILDING)

    def prepare() -> Callable[[], Solution]:
        scenario = visit.scenario
        level = scenario["risk.limit"] if form["level"] is None else form["level"]
        year = scenario.calendar[-1] if form["year"] is None else form["year"]
        return partial(rebuild, scenario, level, year, form["probability"])

    return box(form, _solver(visit, "Find the rebuilding F", prepare))


def tab(visit: Visit) -> Tab:
    return Tab(
        Headline(visit),
        ScenarioForm(visit, _JUDGING, classes="form narrow"),
        _solver(visit, "Find the limit", lambda: partial(solve, visit.scenario)),
        Fold("Rebuild the stock to a level by a year", partial(_rebuilding, visit)),
        CatchOptions(visit),
    )
