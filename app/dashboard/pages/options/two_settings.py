"""A heat map over two settings. A click on a cell sets the sliders."""

from typing import Any

import pandas as pd

from fishsim.analysis.options.risk_curve import risk_note
from fishsim.analysis.options.two_settings import (
    TwoSettings,
    two_settings,
    values_of,
    variable_settings,
)
from fishsim.common.settings import Choice
from fishsim.model.scenario import SETTINGS, Scenario

from ....charts.two_settings import Frontier, HeatMap
from ....markup import finding, note
from ...connection.visit import Visit
from ...controls.buttons import JudgeLater, table_downloads
from ...controls.fields import Field, Look
from ...controls.text import Text, box
from ..page import Block, Tab, charts

_KEY = (
    "Click a cell or a point to set the sliders. Blue cells are within the accepted risk. The "
    "green line joins the options that no other beats on both catch and risk."
)


class _Axes:
    """Two lists of the settings that the scenario uses."""

    def __init__(self, visit: Visit) -> None:
        self._visit, self._chosen = visit, ["", ""]
        self._offered: list[str] = []
        self.view = box(classes="form")
        visit.watch(self._offer, "scenario")

    @property
    def paths(self) -> tuple[str, ...]:
        pairs = zip(self._chosen, self._offered, strict=False)
        return tuple(path if path in self._offered else usual for path, usual in pairs)

    def _offer(self) -> None:
        scenario = self._visit.scenario
        offered = variable_settings(scenario) if scenario.stock.age_structure else []
        if offered != self._offered:
            self._offered = offered
            self.view.objects = [self._field(at).view for at in range(len(self.paths))]

    def _field(self, at: int) -> Field:
        def choose(path: str) -> None:
            self._chosen[at] = path
            field.show(Look(path, label))
            self._visit.worker.wake()

        label, choices = ("Across", "Up")[at], {p: SETTINGS[p].label for p in self._offered}
        field = Field(
            Choice(label, "A setting to vary along this axis.", choices), choose, self._visit.refuse
        )
        field.show(Look(self.paths[at], label))
        return field


class Grid(Block):
    def __init__(self, visit: Visit, axes: _Axes) -> None:
        self._axes, self._finding, self._notes = axes, Text(classes="grow"), Text()
        self._found: TwoSettings | None = None
        self._map, self._frontier = HeatMap(self._choose), Frontier(self._choose)
        downloads = table_downloads(visit, self._tables)
        drawn = charts(self._map, self._frontier, classes="tall")
        self._judge = JudgeLater(visit)
        super().__init__(
            visit, box(self._finding, self._judge, classes="row"), drawn, self._notes, downloads
        )
        visit.watch(lambda: visit.worker.soon(self._mark), "scenario")

    def inputs(self) -> Any:
        """With the two settings at a fixed place, so that a click does not run the grid again."""
        scenario, paths = self.visit.scenario, self._axes.paths
        try:
            return scenario.replace({path: values_of(scenario, path)[-1] for path in paths}), paths
        except ValueError:  # the grid's own options will say what contradicts what
            return scenario, paths

    def compute(self, inputs: tuple[Scenario, tuple[str, ...]]) -> tuple[TwoSettings, Scenario]:
        scenario, paths = inputs
        scenario.stock.by_age  # noqa: B018 - it says what a stock with no ages lacks
        return two_settings(scenario, *paths), scenario

    def paint(self, result: tuple[TwoSettings, Scenario]) -> None:
        self._found, scenario = result
        self._finding.show(finding(self._found.finding))
        self._judge.offer(self._found.judge_from)
        self._map.show(self._found)
        self._frontier.show(self._found, scenario.stock.units.biomass, scenario.stock)
        judged = "" if "risk.limit" in self._found.paths else risk_note(scenario)
        self._notes.show(note(f"{_KEY} {judged}"))
        self._mark()

    def _tables(self) -> list[pd.DataFrame]:
        return [self._found.options] if self._found else []

    def _mark(self) -> None:
        if self._found:
            across, up = (self.visit.scenario[path] for path in self._found.paths)
            self._map.mark((across, up))

    def _choose(self, row: int) -> None:
        if self._found and self.shown == self.inputs():
            option = self._found.options.iloc[row]
            self.visit.change(
                {path: float(option[path]) for path in self._found.paths}, announce=True
            )


def tab(visit: Visit) -> Tab:
    axes = _Axes(visit)
    return Tab(axes.view, Grid(visit, axes))
