"""HoloViews charts, which are drawn anew each time and off the event loop."""

import threading
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.document import Document
from bokeh.models import Plot, Text

from .theme import FONT, themed

# HoloViews keeps every chart's options in one store, which threads must not write at once.
DRAWING = threading.RLock()

hv.Store.set_current_backend("bokeh")
_renderer = hv.renderer("bokeh")
_renderer.webgl = False


def rendered(chart: Any) -> Plot:
    """An element or overlay as a themed Bokeh plot that holds on to nothing else."""
    with DRAWING:
        plot = _renderer.get_plot(chart.opts(default_tools=[]), doc=Document())
        figure = plot.state
        plot.cleanup()
    for glyph in figure.select(Text):
        glyph.text_font = {"value": FONT}  # a bare list of fonts is taken for a column's name
    return themed(figure)


def labelled_line(
    level: float, label: str, at: float, colour: str, upright: bool = False
) -> hv.Overlay:
    """A dashed line across a chart, with its label where the other axis reads `at`."""
    line = (hv.VLine if upright else hv.HLine)(level)
    x, y = (level, at) if upright else (at, level)
    text = hv.Text(x, y, f" {label}", halign="left", valign="top" if upright else "bottom")
    return line.opts(color=colour, line_dash="dashed", line_width=1.5) * text.opts(
        text_color=colour, text_font_size="12px"
    )
