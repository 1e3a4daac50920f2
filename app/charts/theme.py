"""One look for every chart, whether Bokeh builds it once or HoloViews draws it anew."""

import re

from bokeh.models import BasicTickFormatter, CustomJSTickFormatter, LinearAxis, Plot

# Okabe and Ito's palette, which colour-blind readers can tell apart, darkened for a projector.
COLOURS = {
    "ssb": "#0072b2",
    "catch": "#00805e",
    "f": "#b87400",
    "recruits": "#b0508a",
    "risk": "#c43c00",
}
SERIES = (
    "#0072b2",
    "#d55e00",
    "#00805e",
    "#b0508a",
    "#b87400",
    "#3a9ad9",
    "#6a3d9a",
    "#777700",
    "#222",
)
INK, GREY, FAINT = "#1c2530", "#5b6673", "#e4e8ec"
FONT = "system-ui, sans-serif"
HEIGHT = 300
NUMBER = "{0,0.[000]}"  # in a tooltip

# `toLocaleString` would make a new format for each tick, several times in each frame.
_THOUSANDS = """
globalThis.fishsimTicks ??= new Intl.NumberFormat("en", {maximumFractionDigits: 7})
const size = Math.abs(tick)
if (size >= 1e12 || (size > 1e-14 && size < 1e-5)) return tick.toExponential(1)
// Side by side, long numbers would run into each other.
if (across && Math.max(...ticks) >= 1e5)
  return tick.toLocaleString("en", {notation: "compact", maximumSignificantDigits: 6})
return fishsimTicks.format(size < 1e-14 ? 0 : tick)
"""
_PERCENT = 'return Math.round(tick * 1e4) / 100 + "%"'
_YEARS = 'return Number.isInteger(tick) ? String(tick) : ""'


def percent_ticks() -> CustomJSTickFormatter:
    """For an axis of fractions."""
    return CustomJSTickFormatter(code=_PERCENT)


def year_ticks() -> CustomJSTickFormatter:
    """Whole numbers with no separator."""
    return CustomJSTickFormatter(code=_YEARS)


def inert(text: str) -> str:
    """Users' text for a title or a label, where Bokeh would read $$ or \\( as the start of TeX."""
    return re.sub(r"([$\\])", "\\1\u200b", text)


def themed(plot: Plot) -> Plot:
    plot.update(
        toolbar_location=None,
        sizing_mode="stretch_width",
        width=None,
        height=HEIGHT,
        outline_line_color=None,
        frame_align=False,
        min_border_left=46,
        min_border_right=20,
        css_classes=["chart"],
    )
    # A stray drag or wheel must not move a chart in front of a room, nor trap a finger's scroll.
    plot.toolbar.update(active_drag=None, active_scroll=None, active_multi=None, logo=None)
    if plot.title:
        plot.title.update(text_font=FONT, text_font_size="14px", text_color=INK)
        plot.title.update(text=inert(plot.title.text), text_font_style="bold")
    plot.grid.grid_line_color = FAINT
    for axis in plot.axis:
        axis.update(
            axis_line_color=GREY,
            major_tick_line_color=GREY,
            major_tick_in=0,
            major_tick_out=4,
            minor_tick_line_color=None,
            major_label_text_font=FONT,
            major_label_text_font_size="13px",
            axis_label_text_font=FONT,
            axis_label_text_font_size="13px",
            axis_label_text_font_style="normal",
            axis_label_standoff=3,
        )
        if isinstance(axis.axis_label, str):
            axis.axis_label = inert(axis.axis_label)
        if isinstance(axis, LinearAxis) and isinstance(axis.formatter, BasicTickFormatter):
            axis.formatter = CustomJSTickFormatter(
                code=_THOUSANDS, args={"across": axis in plot.xaxis}
            )
    for legend in plot.legend:
        legend.update(
            title=None,
            label_text_font=FONT,
            label_text_font_size="12px",
            border_line_color=None,
            background_fill_alpha=0.75,
            padding=3,
            margin=3,
            spacing=0 if legend.ncols in ("auto", 1) else 6,
            label_height=16,
            glyph_height=16,
            click_policy="none",
        )
    return plot
