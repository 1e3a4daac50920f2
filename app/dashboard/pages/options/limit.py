"""Finding the boldest safe setting, and next year's catch options."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from fishsim.analysis.options.robust_limit import robust_limit
from fishsim.analysis.options.solving import Solution, rebuild, solve
from fishsim.analysis.outlook.answer import Outlook, outlook
from fishsim.common.settings import Number, Year
from fishsim.model.naming import short_name
from fishsim.model.parts import PROPOSAL, part_of
from fishsim.model.scenario import Scenario
from fishsim.model.stock.levels import SSB_LEVELS

from ....charts.outlook import headline
from ....markup import caution, finding
from ...connection.visit import Visit
from ...controls.buttons import button, work_button
from ...controls.fold import Fold
from ...controls.forms import PageForm, ScenarioForm
from ...controls.text import Text, box
from ...meeting import Meeting
from ..page import Block, Tab
from .catch_options import CatchOptions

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


class _Solver:
    """A button that finds limits. They change nothing until one is shown or pinned."""

    def __init__(
        self, visit: Visit, label: str, prepare: Callable[[], Callable[[], list[Solution]]]
    ) -> None:
        self._visit, self._answers = visit, box()
        self._about: list[Scenario] = []
        click = work_button(visit, label, prepare, self._show, "primary", superseded=True)
        self.view = box(box(click, classes="row"), self._answers)
        visit.watch(self._forget, "scenario")

    def _show(self, solutions: list[Solution]) -> None:
        self._about = [self._visit.scenario, *(one.scenario for one in solutions if one.scenario)]
        self._answers.objects = [*map(self._answer, solutions)]

    def _answer(self, solution: Solution) -> Any:
        solved = solution.scenario
        said = finding(solution.message, "" if solved else "bad")
        if solved is None:
            return Text(said + caution(" ".join(solution.cautions)), "answer").view
        use = partial(self._visit.change, part_of(solved, PROPOSAL), announce=True)

        def pin() -> None:
            if use():
                self._visit.pin()

        return box(
            Text(said, "grow answer"),
            button(f"Show {short_name(solved)}", use, "small"),
            button("Pin it", pin, "small"),
            classes="row",
        )

    def _forget(self) -> None:
        if self._about and self._visit.scenario not in self._about:
            self._about, self._answers.objects = [], []


def limits(meeting: Meeting) -> list[Solution]:
    """As the assumptions are set, and under all those of the table of proposals."""
    as_set, assumptions = solve(meeting.scenario), meeting.assumptions()
    if len(assumptions) == 1 or as_set.status in ("no_fishing_fails", "all_fail"):
        return [as_set]
    as_set = replace(as_set, message=f"As the assumptions are set: {as_set.message}")
    return [as_set, robust_limit(meeting.scenario, assumptions)]


def _rebuilding(visit: Visit) -> Any:
    form = PageForm(visit, _REBUILDING)

    def prepare() -> Callable[[], list[Solution]]:
        scenario = visit.scenario
        level = scenario["risk.limit"] if form["level"] is None else form["level"]
        year = scenario.calendar[-1] if form["year"] is None else form["year"]
        probability = form["probability"]
        return lambda: [rebuild(scenario, level, year, probability)]

    return box(form, _Solver(visit, "Find the rebuilding F", prepare).view)


def tab(visit: Visit) -> Tab:
    return Tab(
        Headline(visit),
        ScenarioForm(visit, _JUDGING, classes="form narrow"),
        _Solver(visit, "Find the limit", lambda: partial(limits, visit.meeting)).view,
        Fold("Rebuild the stock to a level by a year", partial(_rebuilding, visit)),
        CatchOptions(visit),
    )
