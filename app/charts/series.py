"""A live chart of a few named series of x and y."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .live import LiveChart
from .theme import INK, themed


class SeriesChart(LiveChart):
    def __init__(self, name: str, percent: bool = False) -> None:
        super().__init__(name, " ", percent)

    def add(
        self, glyph: str, part: str, *more: str, tips: Mapping[str, str] | None = None, **style: Any
    ) -> "SeriesChart":
        """A Bokeh glyph, such as "line", on the columns x, y and `more`."""
        place = {"x": "x", "top" if glyph == "vbar" else "y": "y"}
        source = self.source(part, "x", "y", *more)
        drawn = getattr(self.figure, glyph)(**place, source=source, **style)
        if tips:
            self.add_hover(drawn, tips, "mouse" if glyph == "scatter" else "vline")
        themed(self.figure)  # for the legend that the glyph may have begun
        return self

    def add_mark(self, colour: str = INK) -> "SeriesChart":
        """An upright line with a label, which `mark` places."""
        self.figure.vspan("x", source=self.source("mark", "x"), line_color=colour, line_width=2)
        self.add_text("mark_right", x_offset=4, y_offset=2, text_baseline="top")
        self.add_text("mark_left", x_offset=-4, y_offset=2, text_baseline="top", text_align="right")
        self._mark_colour = colour
        return self

    def frame(
        self, title: str, x_label: str, x: tuple[float, float], top: float, subject: Hashable
    ) -> None:
        self.label(title, x_label)
        self.set_x(*map(float, x))
        self.y.cover(float(top), subject)

    def put(self, part: str, x: ArrayLike, y: ArrayLike, **more: ArrayLike) -> None:
        columns = {"x": x, "y": y, **more}
        self.feed(part, **{name: np.array(values, dtype=float) for name, values in columns.items()})

    def mark(self, x: float | None, text: str = "") -> None:
        """After `frame`. The label stands on the side that has more room."""
        at, ends = [] if x is None else [x], self.figure.x_range
        self.feed("mark", x=at)
        on_left = x is not None and x > (ends.start + ends.end) / 2
        for part, here in (("mark_left", on_left), ("mark_right", not on_left)):
            count = len(at) * here
            columns = {"x": x, "y": self.y.end, "text": text, "colour": self._mark_colour}
            self.feed(part, **{name: [value] * count for name, value in columns.items()})
