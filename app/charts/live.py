"""Charts that follow a dragged slider: built once in Bokeh, and then only fed data."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from bokeh.model import Model
from bokeh.models import (
    ColumnDataSource,
    Glyph,
    GlyphRenderer,
    HoverTool,
    HSpan,
    LinearAxis,
    MultiLine,
    Range1d,
    Text,
)
from bokeh.plotting import figure

from fishsim.common.rounding import round_up

from .theme import FONT, inert, percent_ticks, themed

_STEPS = (1, 1.5, 2, 3, 4, 5, 6, 8)
_SHORT = 100
_ROOM_BELOW = 0.12  # of the axis: what a label needs in the lowest chart
_SHRINKS_BELOW = 0.3  # of the axis


class SteadyRange:
    """An axis from 0 that moves in round steps, and only when the data leave it or dwindle.

    An axis that rescaled with the slider would hide the very change that the room wants to see.
    """

    def __init__(self, ceiling: float = np.inf) -> None:
        self.range, self.end = Range1d(0, 1), 1.0
        self._ceiling = ceiling
        self._subject: Hashable = None

    def cover(self, greatest: float, subject: Hashable) -> None:
        """A new `subject`, such as another stock, starts the axis afresh."""
        fits = _SHRINKS_BELOW * self.end < greatest <= self.end
        if not fits or subject != self._subject:
            self.end = min(round_up(greatest * 1.05, _STEPS), self._ceiling)
            self.range.end, self._subject = self.end, subject


class LiveChart:
    """`name` starts the name of every data source, as in "ssb.fan", by which tests find them."""

    def __init__(self, name: str, x_label: str = "", percent: bool = False) -> None:
        self.name, self.y = name, SteadyRange(1.02 if percent else np.inf)
        self.figure = figure(
            title=" ",
            x_range=Range1d(0, 1),
            y_range=self.y.range,
            x_axis_label=x_label or None,
            tools="",
            name=name,
        )
        if percent:
            self.figure.yaxis.formatter = percent_ticks()
        self.figure.axis.ticker.desired_num_ticks = 5
        self.figure.xgrid.visible = False
        themed(self.figure)
        self._sources: dict[str, ColumnDataSource] = {}
        self.fed: dict[str, dict[str, Any]] = {}

    def source(self, part: str, *columns: str) -> ColumnDataSource:
        empty: dict[str, list] = {column: [] for column in columns}
        self._sources[part] = ColumnDataSource(empty, name=f"{self.name}.{part}")
        self.fed[part] = empty
        return self._sources[part]

    def draw(self, source: ColumnDataSource, glyph: Glyph, **options: Any) -> GlyphRenderer:
        """In a third of the time of `figure.line` and its kin, which make spare glyphs too."""
        renderer = GlyphRenderer(
            data_source=source, glyph=glyph, nonselection_glyph=None, muted_glyph=None, **options
        )
        self.figure.renderers.append(renderer)
        return renderer

    def feed(self, part: str, **columns: Any) -> None:
        """Replace a source's data, unless that would change nothing."""
        before = self.fed[part]
        if not all(_same(before.get(name), values) for name, values in columns.items()):
            self.fed[part] = columns
            self._sources[part].data = {name: _plain(values) for name, values in columns.items()}

    def label(self, title: str, x_label: str | None = None) -> None:
        self.figure.title.text = inert(title)
        if x_label is not None:
            self.figure.below[0].axis_label = inert(x_label)

    def set_x(self, start: float, end: float) -> None:
        self.figure.x_range.update(start=start, end=end)

    def add_right_axis(self, left_colour: str, colour: str) -> SteadyRange:
        """For glyphs with `y_range_name="right"`. Each axis takes the colour of its line."""
        plot, steady = self.figure, SteadyRange()
        plot.extra_y_ranges = {"right": steady.range}
        plot.add_layout(LinearAxis(y_range_name="right", axis_label=" "), "right")
        themed(plot).min_border_right = 0
        plot.left[0].major_label_text_color = left_colour
        plot.right[0].update(major_label_text_color=colour, axis_label_text_color=colour)
        plot.right[0].ticker.desired_num_ticks = 5
        return steady

    def add_text(self, part: str, *columns: str, **style: Any) -> None:
        """Labels that are fed as `x`, `y`, `text` and `colour`, on a pale ground."""
        glyph = Text(
            x="x",
            y="y",
            text="text",
            text_color="colour",
            text_font={"value": FONT},
            text_font_size="12px",
            text_font_style="bold",
            **{"background_fill_color": "white", "background_fill_alpha": 0.7} | style,
        )
        self.draw(self.source(part, "x", "y", "text", "colour", *columns), glyph)

    def add_levels(self) -> None:
        """Labelled lines across the chart, which `feed_levels` places."""
        source = self.source("levels", "y", "colour")
        self.draw(source, HSpan(y="y", line_color="colour", line_dash="dashed", line_width=2))
        self.add_text(
            "level_labels", "drop", "edge", x_offset=4, y_offset="drop", text_baseline="edge"
        )

    def feed_levels(self, levels: Mapping[str, float], colour: str, below: bool = False) -> None:
        """With `below`, labels hang under their lines where the axis leaves room."""
        y, count = [float(level) for level in levels.values()], len(levels)
        self.feed("levels", y=y, colour=[colour] * count)
        x = [self.figure.x_range.start] * count
        hangs = [below and level > _ROOM_BELOW * self.y.end for level in y]
        place = {
            "drop": [3 if h else -3 for h in hangs],
            "edge": ["top" if h else "bottom" for h in hangs],
        }
        self.feed("level_labels", x=x, y=y, text=list(levels), colour=[colour] * count, **place)

    def add_ghosts(self) -> None:
        """Dotted lines for other proposals."""
        glyph = MultiLine(xs="x", ys="y", line_color="colour", line_width=2, line_dash="dotted")
        self.draw(self.source("ghosts", "x", "y", "colour"), glyph)

    def add_hover(self, renderer: Model, tips: Mapping[str, str], mode: str = "vline") -> None:
        self.figure.add_tools(HoverTool(renderers=[renderer], tooltips=[*tips.items()], mode=mode))


def _plain(values: Any) -> Any:
    """Short arrays as lists, since each array travels as two websocket frames of its own."""
    if isinstance(values, np.ndarray):
        return values.tolist() if values.size <= _SHORT else values
    return [_plain(value) for value in values] if isinstance(values, list) else values


def _same(before: Any, now: Any) -> bool:
    if before is None or len(before) != len(now):
        return False
    if isinstance(now, np.ndarray):
        return np.array_equal(before, now, equal_nan=now.dtype.kind == "f")
    return all(np.array_equal(one, other) for one, other in zip(before, now, strict=True))
