"""What a page is made of: tabs of blocks, each of which follows its own inputs."""

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import holoviews as hv
import pandas as pd
import panel as pn
from bokeh.models import GlyphRenderer, Plot

from fishsim.analysis.recruitment.stock_recruit import has_pairs
from fishsim.model.stock.assessed import Stock

from ...charts.live import LiveChart
from ...charts.redrawn import DRAWING, rendered
from ...jobs.job import Outcome, unexpected
from ...markup import caution, joined, table_html
from ..connection.visit import Visit, explained
from ..controls.buttons import table_downloads
from ..controls.text import Text, box, set_class, show_progress


class Block:
    """A part of a page. It is computed again, off the event loop, whenever `inputs` changes.

    A `live` block follows a dragged slider and must take well under 0.1 s. The others wait for
    the hand to rest, show progress, and are dropped when their inputs change. An InputError from
    `compute` is shown above the last good result.
    """

    live = False

    def __init__(self, visit: Visit, *parts: Any) -> None:
        self.visit, self.body = visit, box(*parts)
        self.shown: Any = object()
        self.fault, self.earlier = "", list[Block]()
        self._message = Text()
        self._painted_for: Stock | None = None
        self.view = box(self._message, self.body, classes="stack block")

    def inputs(self) -> Any:
        """All that `compute` needs, as a value that can be compared. It must be cheap."""
        return self.visit.scenario

    def compute(self, inputs: Any) -> Any:
        """Off the event loop: it may read `inputs` and nothing else of the page."""
        raise NotImplementedError

    def paint(self, result: Any) -> None:
        raise NotImplementedError

    def run(self, inputs: Any) -> Any:
        return self.compute(inputs)

    def finish(self, inputs: Any, outcome: Outcome) -> None:
        self.shown, error = inputs, outcome.fault
        if error is None:
            try:
                self.paint(outcome.result)
                self._painted_for = self.visit.stock
            except Exception:
                error = unexpected()
        self.fault = explained(error) if error else ""
        repeated = any(block.fault == self.fault for block in self.earlier)
        self._message.show("" if repeated else caution(self.fault))
        set_class(self.body, "outdated", bool(error))
        self.body.visible = self._painted_for == self.visit.stock

    def show_progress(self, share: float | None) -> None:
        show_progress(self.view, share)

    def __panel__(self) -> pn.Column:
        return self.view


class Drawn(Block):
    """A block that is drawn anew each time, from what `draw` returns.

    That is a list of HoloViews charts, result tables, and text from `markup`. Neighbouring
    charts share a row, and the tables can be saved.
    """

    def __init__(self, visit: Visit) -> None:
        self._tables: list[pd.DataFrame] = []
        self._content, self._downloads = box(), table_downloads(visit, lambda: self._tables)
        self._downloads.visible = False
        super().__init__(visit, self._content, self._downloads)

    def draw(self, result: Any) -> Sequence[Any]:
        """Off the event loop, like `compute`, but never in two threads at once."""
        raise NotImplementedError

    def saved_tables(self, result: Any, drawn: Sequence[Any]) -> list[pd.DataFrame]:
        """What the CSV and the workbook hold."""
        return [item for item in drawn if isinstance(item, pd.DataFrame)]

    def run(self, inputs: Any) -> tuple[list[Any], list[pd.DataFrame]]:
        result = self.compute(inputs)
        with DRAWING:
            drawn = self.draw(result)
            return [_ready(item) for item in drawn], self.saved_tables(result, drawn)

    def paint(self, result: tuple[list[Any], list[pd.DataFrame]]) -> None:
        items, self._tables = result
        parts = []
        for is_chart, members in groupby(items, lambda item: isinstance(item, Plot)):
            group = list(members)
            parts.append(charts(*group) if is_chart else Text(joined(group)).view)
        self._content.objects = parts
        self._downloads.visible = bool(self._tables)


def _ready(item: Any) -> Any:
    if isinstance(item, pd.DataFrame):
        return table_html(item)
    return rendered(item) if isinstance(item, hv.core.Dimensioned) else item


def charts(*parts: Any, classes: str = "") -> pn.Column:
    """Charts side by side, two or three to a row, and fewer on a narrow screen."""
    across = 3 if len(parts) % 3 == 0 or len(parts) == 5 else min(len(parts), 2)
    panes = [pane(part) if isinstance(part, Plot | LiveChart) else part for part in parts]
    return box(*panes, classes=f"charts across-{across} {classes}")


def pane(chart: Plot | LiveChart) -> pn.pane.Bokeh:
    figure = chart.figure if isinstance(chart, LiveChart) else chart
    for renderer in figure.renderers:
        if isinstance(renderer, GlyphRenderer):  # two spare glyphs each, which nothing here shows
            renderer.update(nonselection_glyph=None, muted_glyph=None)
    return pn.pane.Bokeh(figure, autodispatch=False)


class Tab:
    """Controls, text and blocks from top to bottom. `nested` are blocks within those parts."""

    def __init__(self, *parts: Any, nested: Sequence[Block] = ()) -> None:
        self.blocks: list[Block] = []
        self.follow(*(part for part in parts if isinstance(part, Block)), *nested)
        views = [Text(part) if isinstance(part, str) else part for part in parts]
        self.view = box(*views, classes="stack tab")

    def follow(self, *blocks: Block) -> None:
        for block in blocks:
            block.earlier = list(self.blocks)
            self.blocks.append(block)


def needs_ages(stock: Stock) -> str:
    return "" if stock.age_structure else f"{stock.name} has no figures by age."


def needs_pairs(stock: Stock) -> str:
    return "" if has_pairs(stock) else f"{stock.name} has too few years with SSB and recruits."


class Section(NamedTuple):
    """A tab, or a part that unfolds `within` one. It is built when it is first opened."""

    title: str
    build: Callable[[Visit], Tab]
    lacks: Callable[[Stock], str] = lambda stock: ""  # why it is not offered for a stock
    within: str = ""
    folded: bool = False

    @property
    def tab(self) -> str:
        return self.within or self.title


class Page(NamedTuple):
    title: str
    question: str
    sections: Mapping[str, Section]  # by the name in the address

    def offered(self, stock: Stock) -> dict[str, Section]:
        return {key: one for key, one in self.sections.items() if not one.lacks(stock)}
