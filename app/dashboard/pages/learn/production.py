"""Sissenwine's lesson: fishing at Fmsy in a varying environment yields less than MSY."""

from typing import Any

import pandas as pd

from fishsim.analysis.lessons import production
from fishsim.analysis.outlook.answer import PERCENTILES
from fishsim.common.settings import Flag
from fishsim.model.production import Production

from ....charts.fan import KEY, FanChart
from ....charts.lessons import catch_frequencies, production_by_f
from ....charts.risk import RiskByYear
from ....markup import finding, note
from ...connection.visit import Visit
from ...controls.forms import PageForm
from ..page import Drawn, Tab, charts
from .lesson import Lesson, LessonForm

_IDEA = (
    "In a steady sea, one fishing pressure (Fmsy) gives the largest lasting catch (MSY) every "
    "year. Real growth has good and poor years. Try a variance of 0, then raise it again."
)
_HARSH = {"variance": 0.64, "rho": 0.8}  # the highest that the paper holds realistic
_SLIDERS = {
    "msy_ratio": (0.05, 1.5, 0.05),
    "start": (0.05, 1, 0.05),
    "variance": (0, 1, 0.01),
    "rho": (0, 0.95, 0.05),
    "f_ratio": (0, 2, 0.05),
}
_TABLE = Flag(False, "Show Sissenwine's 36 cases", "His Table 3, computed afresh.")


class _Form(LessonForm):
    def set(self, *changes: Any, **named: Any) -> None:
        super().set(*changes, **named)
        both = self["k"] and self["msy"]
        super().set(reasons={"msy_ratio": "Not used: K and MSY are both given." if both else ""})

    def settings(self) -> dict[str, Any]:
        both = self["k"] and self["msy"]
        return {name: v for name, v in self.values().items() if not (both and name == "msy_ratio")}


class Futures(Lesson):
    def __init__(self, visit: Visit, form: _Form) -> None:
        self._fans = {
            name: FanChart(colour, f"production_{name}")
            for name, colour in (("stock", "ssb"), ("catch", "catch"))
        }
        self._risk = RiskByYear("collapse")
        for chart in (*self._fans.values(), self._risk):
            chart.label("", "Year")
        super().__init__(visit, form, _IDEA, charts(*self._fans.values(), self._risk))
        self._settings = form.settings

    def inputs(self) -> dict[str, Any]:
        return self._settings()

    def compute(self, settings: dict[str, Any]) -> tuple[Any, ...]:
        runs = production.production(**settings)
        return runs.settings, runs.finding(), runs.fans(PERCENTILES), runs.collapse().by_year

    def paint(self, result: tuple[Any, ...]) -> None:
        settings, said, fans, collapse = result
        self.finding.show(finding(said))
        years, k = range(1, settings.years + 1), settings.tonnes
        levels = {
            "stock": {"Bmsy": (k or 1) / 2},
            "catch": {"MSY": k * settings.msy_ratio if k else 1},
        }
        for name, chart in self._fans.items():
            shown = name if k else f"relative_{name}"
            chart.show(production.LABELS[shown], years, fans[shown], k, levels=levels[name])
        self._risk.show("Risk of collapse", years, collapse, None)


class Spread(Drawn):
    def __init__(self, visit: Visit, form: _Form) -> None:
        super().__init__(visit)
        self._form = form

    def inputs(self) -> dict[str, Any]:
        return self._form.settings()

    def compute(self, settings: dict[str, Any]) -> tuple[Any, ...]:
        runs = production.production(**settings)
        by_f = production.against_f(runs.settings)
        return runs.catch_frequencies(), by_f, runs.settings.f_ratio, runs.table()

    def draw(self, result: tuple[Any, ...]) -> list[Any]:
        frequencies, by_f, f_ratio, _ = result
        return [
            note(f"{KEY} Bmsy is half the unfished stock, K. {production.COLLAPSE_MEANS}"),
            catch_frequencies(frequencies),
            *production_by_f(by_f, f_ratio),
            note("The heat map's top row is twice MSY and more. After Sissenwine (1976)."),
        ]

    def saved_tables(self, result: tuple[Any, ...], drawn: Any) -> list[pd.DataFrame]:
        return [result[-1]]


class PapersTable(Drawn):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.form = PageForm(visit, {"shown": _TABLE})

    def inputs(self) -> bool:
        return self.form["shown"]

    def compute(self, shown: bool) -> list[pd.DataFrame]:
        return [production.sissenwine_table()] if shown else []

    def draw(self, tables: list[pd.DataFrame]) -> list[pd.DataFrame]:
        return tables


def tab(visit: Visit) -> Tab:
    form, table = _Form(visit, Production, _SLIDERS, "k", "msy"), PapersTable(visit)
    form.set(_HARSH)
    return Tab(Futures(visit, form), Spread(visit, form), table.form, table)
