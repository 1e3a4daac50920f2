"""Charts for a notebook: HoloViews objects, which their user can change, combine and save."""

import sys
from functools import cache, singledispatch
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from fishsim.analysis.equilibrium.curves import equilibrium
from fishsim.analysis.lessons.production import LABELS, ProductionRuns
from fishsim.analysis.msy.reference_points import ReferencePoints
from fishsim.analysis.msy.stochastic_fmsy import StochasticFmsy
from fishsim.analysis.options.comparison import Comparison
from fishsim.analysis.options.solving import Solution
from fishsim.analysis.outlook.answer import Outlook, outlook_of, quantity_labels
from fishsim.analysis.outlook.catch_parts import catch_parts
from fishsim.analysis.outlook.plan_curve import plan_curve
from fishsim.analysis.outlook.plans import is_plan
from fishsim.analysis.outlook.projection import Projection, project
from fishsim.common.arrays import Floats
from fishsim.common.cautions import warn
from fishsim.common.errors import InputError
from fishsim.common.table import layout
from fishsim.common.wording import chosen_percent
from fishsim.io.stocks import description
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock

from . import stock as stock_charts
from .elements import bars, chart, greatest, level, line, lines, marks
from .equilibrium import equilibrium_chart, stochastic_charts
from .fan import BANDS, recent
from .outlook import past_of
from .redrawn import DRAWING, in_theme
from .theme import COLOURS, HEIGHT, INK, inert, percent_ticks, year_ticks

_WIDTH = 440
_PERCENTILES = (5, 25, 50, 75, 95)


def plot(
    stock_or_result: Stock
    | Scenario
    | Projection
    | Solution
    | Comparison
    | ReferencePoints
    | StochasticFmsy
    | ProductionRuns
    | pd.DataFrame,
) -> hv.Layout:
    """Draw a stock, a scenario or a result.

    Parameters
    ----------
    stock_or_result
        A stock gives its history and its figures by age. A scenario, or what ``project``,
        ``solve`` or ``rebuild`` returns, gives fans of SSB, catch and F, and the risk by year. A
        fan's line is the median, and its bands hold half and 9 in 10 of the futures. Landings,
        discards, each fleet, and a plan's TAC and curve follow where they apply. The results
        of ``compare``, ``reference_points``, ``stochastic_fmsy``, ``production``, ``risk_curve``,
        ``catch_options``, ``sweep`` and ``kobe_matrix`` each have their own charts.

    Returns
    -------
    holoviews.Layout
        Charts in two columns, in the stock's units. A notebook shows them, and
        ``holoviews.save(charts, "charts.html")`` writes them to a file.

    Examples
    --------
    >>> import fishsim, fishsim_app
    >>> scenario = fishsim.Scenario(fishsim.load_stock("north-sea-herring"))
    >>> charts = fishsim_app.plot(fishsim.project(scenario))
    >>> len(charts)
    4
    """
    _start_holoviews()
    with DRAWING:
        charts = [_on_its_own(one) for one in _charts(stock_or_result)]
        return hv.Layout(charts).opts(shared_axes=False).cols(2)


def _on_its_own(overlay: hv.Overlay) -> hv.Overlay:
    """HoloViews would give charts that are later put side by side one range for all their axes."""
    for part in overlay:
        part.opts(axiswise=True)
    return overlay.opts(
        width=_WIDTH, height=HEIGHT, axiswise=True, shared_axes=False, hooks=[_in_theme]
    )


@cache
def _start_holoviews() -> None:
    """A notebook draws nothing until Bokeh's scripts are in it."""
    if (ipython := sys.modules.get("IPython")) and ipython.get_ipython():
        hv.extension("bokeh", logo=False, inline=True)


def _in_theme(drawn: Any, _element: Any) -> None:
    figure = drawn.state
    size = {name: getattr(figure, name) for name in ("width", "height", "sizing_mode")}
    in_theme(figure).update(**size)


@singledispatch
def _charts(result: object) -> list[Any]:
    cause = f"must be a stock, a scenario or one of fishsim's results, not {type(result).__name__}"
    raise InputError(cause, "stock_or_result")


@_charts.register
def _of_stock(stock: Stock) -> list[Any]:
    charts = stock_charts.history_charts(description.history_table(stock), stock.reference)
    if stock.age_structure:
        charts += stock_charts.age_charts(
            description.whole_year_by_age(stock), stock.start_year, stock.units
        )
    return charts


@_charts.register
def _of_scenario(scenario: Scenario) -> list[Any]:
    runs = project(scenario)
    warn(runs.cautions)
    return _charts(runs)


@_charts.register
def _of_solution(solution: Solution) -> list[Any]:
    if solution.scenario is None:
        raise InputError(f"there is no solution to draw. {solution.message}")
    return _charts(project(solution.scenario))


@_charts.register
def _of_projection(runs: Projection) -> list[Any]:
    outlook, stock, charts = outlook_of(runs), runs.scenario.stock, []
    for quantity, title in quantity_labels(runs.scenario).items():
        if quantity == "recruits":
            continue
        past, fan = recent(past_of(stock, quantity), stock.start_year), outlook.fans[quantity]
        parts = _fan(runs.years, fan, COLOURS.get(quantity, COLOURS["catch"]))
        top = greatest(fan["p95"], [*past.values()])
        if past:
            past[stock.start_year] = fan["p50"][0]
            parts.append(line([*past], [*past.values()], INK, line_width=2))
        if quantity == "ssb":
            limit, left = outlook.limit, min([*past, stock.start_year])
            parts += level(limit.value, limit.label, left, COLOURS["risk"], below=True)
            top = max(top, limit.value)
        charts.append(_by_year(parts, _as_title(title), top))
    plan = [_plan(outlook)] if is_plan(runs.scenario) else []
    return [*charts[:3], _risk_by_year(outlook), *charts[3:], *plan]


def _as_title(text: str) -> str:
    """With a fleet's name in it, whose braces HoloViews would try to fill in."""
    return text.replace("{", "(").replace("}", ")")


def _plan(outlook: Outlook) -> hv.Overlay:
    scenario, today = outlook.scenario, float(outlook.fans["ssb"]["p50"][0])
    curve = plan_curve(scenario)
    right = (1.3 if curve.points else 1) * greatest(curve.ssb, [1.1 * today])
    top = 1.3 * greatest(curve.f)
    parts = [
        line(np.minimum(curve.ssb, right), curve.f, COLOURS["f"]),
        *marks({f"Stock in {scenario.stock.start_year}": today}, right, top),
    ]
    across = quantity_labels(scenario)["ssb"]
    return chart(parts, "The plan's fishing pressure (F)", across, "", (0, right), (0, top))


def _by_year(parts: list[Any], title: str, top: float, **options: Any) -> hv.Overlay:
    return chart(parts, title, "Year", "", y=(0, 1.1 * top), xformatter=year_ticks(), **options)


def _fan(years: np.ndarray, fan: dict[str, Floats], colour: str) -> list[Any]:
    if len(years) == 1:  # one year has no width of its own
        years, fan = years + np.array([0, 0.4]), {name: v.repeat(2) for name, v in fan.items()}
    bands = [
        hv.Area((years, fan[low], fan[high]), vdims=["y", "y2"]).opts(
            color=colour, alpha=alpha, line_alpha=0
        )
        for (low, high), alpha in BANDS.items()
    ]
    return [*bands, line(years, fan["p50"], colour)]


def _risk_by_year(outlook: Outlook) -> hv.Overlay:
    years, accepted = np.array(outlook.scenario.calendar), outlook.scenario.risk.accepted
    risks = outlook.risks.by_year
    parts = [bars(years, risks, COLOURS["risk"]), *_accepted(accepted, years[0])]
    top = greatest(risks, [1.6 * accepted])
    return _by_year(parts, "Risk by year", top, yformatter=percent_ticks())


def _accepted(risk: float, left: float) -> list[Any]:
    return level(risk, f"{chosen_percent(risk)} accepted", left, INK)


@_charts.register
def _of_comparison(compared: Comparison) -> list[Any]:
    outlooks = {inert(str(name)): one for name, one in compared.outlooks.items()}
    first = next(iter(outlooks.values())).scenario

    def overlaid(title: str, values: list[Floats], *more: Any, **options: Any) -> hv.Overlay:
        series = {
            name: (one.scenario.calendar, by_year)
            for (name, one), by_year in zip(outlooks.items(), values, strict=True)
        }
        top = greatest(*values, *(one.data for one in more if isinstance(one, hv.HLine)))
        return _by_year([*lines(series), *more], title, top, **options)

    def medians(quantity: str, *more: Any, **options: Any) -> hv.Overlay:
        values = [one.fans[quantity]["p50"] for one in outlooks.values()]
        return overlaid(
            _as_title(f"{quantity_labels(first)[quantity]}, median"), values, *more, **options
        )

    limit, left = compared.limit, first.stock.start_year
    risks = [one.risks.by_year for one in outlooks.values()]
    accepted = _accepted(compared.accepted, left)
    return [
        medians("ssb", *level(limit.value, limit.label, left, COLOURS["risk"], below=True)),
        medians("catch", legend="bottom_left"),
        overlaid("Risk by year", risks, *accepted, yformatter=percent_ticks()),
        *_charts(compared.overall),
        *map(medians, catch_parts(first.stock)),
    ]


@_charts.register
def _of_reference_points(points: ReferencePoints) -> list[Any]:
    curve, stock = equilibrium(points.scenario), points.scenario.stock
    marked = {
        "yield": ("fmsy", "fcrash"),
        "ssb": ("fmsy",),
        "yield_per_recruit": ("f01", "fmax"),
        "ssb_per_recruit": ("fspr", "fmed"),
    }
    return [
        equilibrium_chart(
            {"": curve}, column, stock, {points.label(n): points.values[n] for n in names}
        )
        for column, names in marked.items()
        if curve[column].notna().any()
    ]


@_charts.register
def _of_stochastic_fmsy(scans: StochasticFmsy) -> list[Any]:
    return stochastic_charts(scans, scans.scenario.stock)


@_charts.register
def _of_production(runs: ProductionRuns) -> list[Any]:
    *_, stock, catch = runs.fans(_PERCENTILES).items()  # in tonnes, where there are any
    return [
        _by_year(_fan(runs.years, fan, COLOURS[colour]), LABELS[name], greatest(fan["p95"]))
        for (name, fan), colour in ((stock, "ssb"), (catch, "catch"))
    ]


@_charts.register
def _of_table(frame: pd.DataFrame) -> list[Any]:
    known = layout(frame).columns if "layout" in frame.attrs else {}
    labels = {name: inert(one.label) for name, one in known.items() if name in frame}
    if "option" in labels:
        return [_kobe_matrix(frame)]
    if {"value", "risk", "catch_mean"} <= labels.keys():
        risk = line(frame["value"], frame["risk"], COLOURS["risk"])
        mean = line(frame["value"], frame["catch_mean"], COLOURS["catch"])
        return [
            chart([risk], labels["risk"], labels["value"], "", yformatter=percent_ticks()),
            chart([mean], labels["catch_mean"], labels["value"], ""),
        ]
    if "risk" in labels and (
        catch := next((n for n in ("catch_mean", "catch") if n in labels), "")
    ):
        return [_catch_against_risk(frame, labels, catch)]
    cause = "the tables with charts are those of risk_curve, catch_options, sweep and kobe_matrix"
    raise InputError(cause, "stock_or_result")


def _catch_against_risk(frame: pd.DataFrame, labels: dict[str, str], catch: str) -> hv.Overlay:
    """A point for each row, which is named on hover by the columns before the figures."""
    naming = frame.columns[: min(map(frame.columns.get_loc, ("risk", catch)))]
    names = [", ".join(map(str, row)) for row in frame[naming].itertuples(index=False)]
    points = hv.Scatter((frame["risk"], frame[catch], names), "x", ["y", "name"]).opts(
        color=COLOURS["catch"], size=10, hover_tooltips=[("Option", "@name")]
    )
    right, top = greatest(frame["risk"], [0.1]), greatest(frame[catch])
    x, y = (-0.05 * right, 1.05 * right), (-0.03 * top, 1.1 * top)
    title = f"{labels[catch]} against risk"
    return chart([points], title, labels["risk"], "", x, y, xformatter=percent_ticks())


def _kobe_matrix(frame: pd.DataFrame) -> hv.Overlay:
    shares = frame.assign(option=frame["option"].map(inert)).melt("option", var_name="year")
    cells = hv.HeatMap(shares, ["year", "option"], "value").opts(
        cmap="viridis",
        clim=(0, 1),
        colorbar=True,
        clabel="",
        colorbar_opts={"formatter": percent_ticks()},
        tools=["hover"],
    )
    return chart([cells], "Chance of meeting both MSY targets", "Year", "", xrotation=90)
