"""Past year classes, the curves through them, and results by recruitment model."""

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.models import FixedTicker
from numpy.typing import ArrayLike

from fishsim.analysis.recruitment.curve_comparison import KERNEL, CurveComparison
from fishsim.analysis.recruitment.model_dependence import POOR
from fishsim.common.table import layout
from fishsim.common.wording import amount, chance, chosen_percent
from fishsim.model.stock.assessed import Units

from .elements import chart, greatest, label, line, lines, past_years
from .theme import COLOURS, GREY, INK, NUMBER, year_ticks

_RECRUITS = COLOURS["recruits"]
_RESIDUAL = "ln(seen / expected)"


def ssb_label(units: Units) -> str:
    return f"Spawning stock (SSB, {units.ssb})"


def recruits_title(units: Units) -> str:
    return f"Young fish (recruits, {units.numbers})"


def _bars(years: pd.Series, values: pd.Series, alpha: ArrayLike = 0.85) -> hv.Rectangles:
    data = np.broadcast_arrays(years - 0.4, 0, years + 0.4, values, years, values, alpha)
    return hv.Rectangles(tuple(data), vdims=["year", "value", "alpha"]).opts(
        color=_RECRUITS,
        fill_alpha="alpha",
        line_color=None,
        hover_tooltips=[("Year", "@year"), ("Value", f"@value{NUMBER}")],
    )


def recruits_by_year(history: pd.DataFrame, units: Units) -> hv.Overlay:
    bars = _bars(history["year"], history["recruits"], np.where(history["used"], 0.85, 0.25))
    top = 1.05 * greatest(history["recruits"])
    return _by_year_class([bars], recruits_title(units), "", y=(0, top))


def residuals_by_year(residuals: pd.DataFrame, rho: float) -> hv.Overlay:
    title = f"Residuals (autocorrelation {rho:.2f})"
    return _by_year_class([_bars(residuals["year"], residuals["residual"])], title, _RESIDUAL)


def probability_plot(plot: pd.DataFrame, units: Units) -> hv.Overlay:
    parts = [
        line(plot["quantile"], plot["lognormal"], _RECRUITS),
        past_years(plot["quantile"], plot["log_recruits"], plot["year"]),
    ]
    title, y_label = "Probability plot", f"ln of recruits ({units.numbers})"
    return chart(parts, title, "Normal quantile (standard deviations)", y_label, padding=0.05)


def fitted_curves(fits: CurveComparison, pairs: pd.DataFrame, units: Units) -> hv.Overlay:
    ssb, curves = fits.lines.index, fits.lines.drop(columns=KERNEL)
    parts = [
        past_years(pairs["ssb"], pairs["recruits"], pairs["year"], pairs["used"]),
        *lines({name: (ssb, curves[name]) for name in curves}),
        line(ssb, fits.lines[KERNEL], GREY, KERNEL, line_width=5, alpha=0.45),
    ]
    ends = (0, ssb[-1]), (0, 1.25 * greatest(pairs["recruits"]))
    return chart(parts, recruits_title(units), ssb_label(units), "", *ends, "right")


def curve_residuals(fits: CurveComparison) -> hv.Overlay:
    years = fits.residuals.index
    every = fits.residuals.reindex(range(years[0], years[-1] + 1))  # lines break at missing years
    parts = lines({name: (every.index, every[name]) for name in every}, width=1.5)
    zero = hv.HLine(0).opts(color=INK, line_width=1)
    title = "Year classes above and below each curve (residuals)"
    return _by_year_class([*parts, zero], title, _RESIDUAL)


def _by_year_class(parts: list[hv.Element], title: str, up: str, **options: Any) -> hv.Overlay:
    return chart(parts, title, "Year of entry", up, xformatter=year_ticks(), **options)


def by_model(rows: pd.DataFrame, own: str, accepted: float, column: str) -> hv.Overlay:
    """The risk in `column` beside the mean catch, with the scenario's `own` model dark."""
    columns, y, top = layout(rows).columns, -np.arange(len(rows), dtype=float), 1.7
    alpha = np.select([rows["model"] == own, rows["model"] == POOR], [1, 0.25], 0.55)

    def bars(name: str, start: float, full: float, least: float, texts: list[str]) -> list:
        """Bars from `start`, on which `full` is one long. No figure stands left of `least`."""
        colour = COLOURS["catch" if name == "catch_mean" else "risk"]
        drawn = hv.Rectangles(
            (start + 0 * y, y - 0.35, start + rows[name] / full, y + 0.35, alpha), vdims="alpha"
        )
        said = hv.Labels((start + rows[name].clip(lower=least) / full, y, texts), vdims="text")
        return [
            drawn.opts(color=colour, fill_alpha="alpha", line_color=None),
            said.opts(text_align="left", text_font_size="14px", text_color=INK, xoffset=0.02),
            label(start, top, columns[name].label, colour, halign="left", valign="top").opts(
                text_font_size="14px"
            ),
        ]

    def name_rows(plot: hv.plotting.Plot, _: object) -> None:
        axis = plot.state.yaxis[0]
        axis.ticker = FixedTicker(ticks=y.tolist())
        axis.major_label_overrides = {-at: text for at, text in enumerate(rows["label"])}
        plot.state.grid.visible = False

    full = greatest(rows[column], 1.6 * accepted)
    parts = [
        *bars(
            column,
            0,
            full,
            accepted,
            [chance(risk, layout(rows).futures, accepted) for risk in rows[column]],
        ),
        *bars(
            "catch_mean", 1.4, greatest(rows["catch_mean"]), 0, [*map(amount, rows["catch_mean"])]
        ),
        line([accepted / full] * 2, [y[-1] - 0.5, 0.9], INK, line_dash="dashed", line_width=1.5),
        label(
            accepted / full,
            0.45,
            f"{chosen_percent(accepted)} accepted",
            INK,
            halign="left",
            valign="bottom",
        ),
    ]
    ends = (0, 2.75), (y[-1] - 0.5, top)
    return chart(parts, "By recruitment model", "", "", *ends, xaxis=None, hooks=[name_rows])


def pair_plot(pairs: pd.DataFrame, x: str, y: str) -> hv.Overlay:
    return chart([past_years(pairs[x], pairs[y], pairs.index)], " ", x, y, padding=0.08)
