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
    return in_theme(figure)


def in_theme(figure: Plot) -> Plot:
    """A plot that HoloViews made, in the look of the others."""
    for glyph in figure.select(Text):
        glyph.text_font = {"value": FONT}  # a bare list of fonts is taken for a column's name
    return themed(figure)
