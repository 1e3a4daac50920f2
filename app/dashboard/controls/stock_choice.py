"""The list of stocks: the shared ones, then the visitor's own."""

from typing import Any

import panel as pn

from fishsim.io.scenarios.links import unique_name
from fishsim.model.presets import opening
from fishsim.model.stock.assessed import Stock

from ...markup import help_button
from ..connection.visit import Visit
from .muting import Mute
from .text import Text, box


def stock_choice(visit: Visit) -> pn.Column:
    select = pn.widgets.Select(label="Stock", margin=0, sizing_mode="stretch_width")
    stocks: dict[str, Stock] = {}
    showing = Mute()

    def show() -> None:
        if stocks.get(select.value) == visit.stock and len(stocks) == count():
            return
        stocks.clear()
        for stock in visit.library.values():
            stocks[unique_name(stock.name[:80], list(stocks))] = stock
        for stock in visit.uploads:
            stocks[unique_name(f"{stock.name[:80]} (yours)", list(stocks))] = stock
        chosen = [name for name, stock in stocks.items() if stock == visit.stock]
        with showing():
            select.param.update(options=list(stocks), value=chosen[-1] if chosen else None)

    def count() -> int:
        return len(visit.library) + len(visit.uploads)

    def choose(event: Any) -> None:
        if not showing and event.new in stocks:
            visit.adopt(opening(stocks[event.new]))

    visit.watch(show, "scenario", "uploads")
    select.param.watch(choose, "value")
    help = "Each stock opens afresh, with customary errors. Bring your own on the Stock page."
    return box(select, Text(help_button("Stock", help), "aside"), classes="field")
