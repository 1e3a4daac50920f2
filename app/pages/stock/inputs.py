"""The stock on screen as charts and tables, with its source."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from markupsafe import Markup

from fishsim.io import input_tables
from fishsim.io.description import conventions, outline, start_warning
from fishsim.io.exports import file_name
from fishsim.io.saving import zip_bytes
from fishsim.io.stock_workbook import workbook_bytes
from fishsim.model.stock import REFERENCE_POINTS, Stock

from ...charts import stock as charts
from ...controls.buttons import download_button
from ...controls.text import Text, box
from ...markup import caution, finding, heading, joined, note
from ...state.visit import Visit
from ..page import Drawn, Tab

_LINES = {"ssb": ("blim", "bpa", "btrigger"), "fbar": ("fmsy", "flim")}
_BY_AGE = (
    "What every future starts from. Natural and fishing mortality are rates: at 0.5, about 39% of "
    "the fish die in a year. The rules scale the F by age up or down, and keep its shape."
)


def facts(named: Mapping[str, str]) -> Markup:
    fact = Markup('<span style="margin-right: 18px; display: inline-block"><b>{}:</b> {}</span>')
    return Markup("<p>{}</p>").format(joined(fact.format(*pair) for pair in named.items()))


class _OfStock(Drawn):
    def inputs(self) -> Stock:
        return self.visit.stock

    def compute(self, inputs: Stock) -> Stock:
        return inputs


class Source(_OfStock):
    def draw(self, result: Stock) -> list[Any]:
        past = "A past assessment, not current advice."
        return [
            finding(result.name),
            Markup("<p><b>Source:</b> {}. {}</p>").format(result.source or "not given", past),
            facts(outline(result) | conventions(result)),
            note(result.notes),
            caution(start_warning(result)),
        ]


class Figures(_OfStock):
    def draw(self, result: Stock) -> list[Any]:
        stock, history = result, input_tables.history_table(result)
        levels = {
            column: {REFERENCE_POINTS[n]: stock.reference[n] for n in names if n in stock.reference}
            for column, names in _LINES.items()
        }
        drawn = charts.history_charts(history, levels)
        tables: list[pd.DataFrame] = []
        if stock.age_structure:
            by_age = input_tables.whole_year_by_age(stock)
            if len(stock.by_age.periods) > 1:
                drawn.append(charts.past_weights_chart(input_tables.past_weights(stock)))
            drawn += [
                heading("At the start", _BY_AGE),
                *charts.age_charts(by_age, stock.start_year),
            ]
            tables.append(input_tables.ages_table(stock))
        tables += [one for one in (input_tables.reference_table(stock), history) if len(one)]
        return drawn + tables


def tab(visit: Visit) -> Tab:
    def saver(label: str, suffix: str, write: Callable[[Stock], bytes]) -> Any:
        def prepare() -> Callable[[], tuple[str, bytes]]:
            stock = visit.stock
            return lambda: (file_name(stock.name, suffix), write(stock))

        return download_button(visit, label, prepare)

    downloads = box(
        Text("Save this stock, to keep it or as a template for your own:", "lead"),
        saver("Stock as zip", ".zip", zip_bytes),
        saver("Stock as workbook", ".xlsx", workbook_bytes),
        classes="row",
    )
    left_out = joined(caution(f"Left out of the shared stocks: {f}") for f in visit.library_faults)
    return Tab(left_out, Source(visit), downloads, Figures(visit))
