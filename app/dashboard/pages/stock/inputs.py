"""The stock on screen as charts and tables, with its source."""

from collections.abc import Callable, Mapping
from typing import Any

from markupsafe import Markup

from fishsim.io.exports import file_name
from fishsim.io.stocks import description
from fishsim.io.stocks.description import conventions, outline, start_warning
from fishsim.io.stocks.library import example_names
from fishsim.io.stocks.saving import zip_bytes
from fishsim.io.stocks.workbook import workbook_bytes
from fishsim.model.plausibility import stock_cautions
from fishsim.model.stock.assessed import Stock

from ....charts import stock as charts
from ....markup import caution, finding, heading, joined, note
from ...connection.visit import Visit
from ...controls.buttons import download_button
from ...controls.text import Text, box
from ..page import Drawn, Tab

_BY_AGE = (
    "What every future starts from. Natural and fishing mortality are rates: at 0.5, about 39% of "
    "the fish die in a year. The rules scale the F by age up or down, and keep its shape."
)
_PAST = "The sidebar can put past weights, maturity, M and selection in place of status quo."


def facts(named: Mapping[str, str]) -> Markup:
    fact = Markup('<span class="fact"><b>{}:</b> {}</span>')
    return Markup("<p>{}</p>").format(joined(fact.format(*pair) for pair in named.items()))


class _OfStock(Drawn):
    def inputs(self) -> Stock:
        return self.visit.stock

    def compute(self, inputs: Stock) -> Stock:
        return inputs


class Source(_OfStock):
    def draw(self, result: Stock) -> list[Any]:
        past = "A past assessment, not current advice." * (result.id in example_names())
        return [
            finding(result.name),
            Markup("<p><b>Source:</b> {}. {}</p>").format(result.source or "not given", past),
            facts(outline(result) | conventions(result)),
            note(result.notes),
            *map(caution, [start_warning(result), *stock_cautions(result)]),
        ]


class History(_OfStock):
    def draw(self, result: Stock) -> list[Any]:
        return charts.history_charts(description.history_table(result), result.reference)


class ByAge(_OfStock):
    def draw(self, result: Stock) -> list[Any]:
        if result.age_structure is None:
            return []
        by_age = description.whole_year_by_age(result)
        drawn = [
            heading("At the start", _BY_AGE),
            *charts.age_charts(by_age, result.start_year, result.units),
        ]
        if len(result.by_age.periods) > 1:
            weights = charts.past_weights_chart(description.past_weights(result))
            drawn += [heading("Past biology", _PAST), weights]
        return drawn


class Tables(_OfStock):
    def draw(self, result: Stock) -> list[Any]:
        by_age = (description.ages_table, description.fleets_table, description.forecast_table)
        tables = [make(result) for make in by_age if result.age_structure]
        tables += [description.reference_table(result), description.history_table(result)]
        return [table for table in tables if len(table)]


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
    return Tab(left_out, Source(visit), downloads, History(visit), ByAge(visit), Tables(visit))
