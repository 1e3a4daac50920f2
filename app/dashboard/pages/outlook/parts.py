"""Landings, discards and each fleet's catch, and what moving quota among the fleets does."""

from typing import Any

import pandas as pd

from fishsim.analysis.outlook.answer import Outlook, outlook
from fishsim.analysis.outlook.catch_parts import (
    catch_parts,
    effect_of_orders,
    parts_table,
    without_orders,
)
from fishsim.model.scenario import Scenario

from ....charts.fan import FanChart
from ....charts.outlook import show_fan
from ....markup import finding, note, table_html
from ...connection.visit import Visit
from ...controls.buttons import table_downloads
from ...controls.text import Text, box
from ..page import Block, Tab, charts

_HOW = "To move quota, drag a fleet's share under ‘Fleets and their shares’ in the sidebar."


class Parts(Block):
    def __init__(self, visit: Visit) -> None:
        self._effect, self._table, self._drawn = Text(classes="answer"), Text(), box()
        self._fans: dict[str, FanChart] = {}
        self._tables: list[pd.DataFrame] = []
        saving = table_downloads(visit, lambda: self._tables)
        super().__init__(visit, self._effect, self._drawn, self._table, saving)

    def compute(self, inputs: Scenario) -> tuple[Outlook, Outlook | None]:
        return outlook(inputs), without_orders(inputs)

    def paint(self, result: tuple[Outlook, Outlook | None]) -> None:
        projected, before = result
        stock = projected.scenario.stock
        parts = sorted(catch_parts(stock), key=lambda name: "." not in name)  # the fleets first
        if [*self._fans] != ["ssb", *parts]:
            self._fans = {
                name: FanChart(name if name == "ssb" else "catch", f"part_{name}")
                for name in ("ssb", *parts)
            }
            self._drawn.objects = [charts(*self._fans.values(), classes="fitted")]
        for name, chart in self._fans.items():
            show_fan(chart, projected, name, ghosts={"Without": before} if before else None)
        how: Any = note(_HOW * (len(stock.by_age.fleet_names) > 1))
        self._effect.show(finding(effect_of_orders(projected, before)) if before else how)
        self._tables = [parts_table(projected, before), projected.by_year()]
        dotted = "Dotted lines are the medians without the shares or orders." * bool(before)
        self._table.show(note(dotted) + table_html(self._tables[0]))


def tab(visit: Visit) -> Tab:
    return Tab(Parts(visit))
