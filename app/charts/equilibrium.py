"""The long run against a constant F: without noise, from refitted curves, and with noise."""

from collections.abc import Mapping

import holoviews as hv
import numpy as np
import pandas as pd

from fishsim.analysis.equilibrium.replacement import CHOSEN, Replacement
from fishsim.analysis.msy.stochastic_fmsy import HEADINGS, RISK, StochasticFmsy
from fishsim.analysis.outlook.answer import quantity_labels
from fishsim.common.wording import amount, chosen_percent, f_text
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock, Units

from .elements import LETTERING, chart, greatest, label, level, line, lines, marks, past_years
from .recruitment import recruits_title, ssb_label
from .theme import COLOURS, GREY, INK, percent_ticks

_COLOUR = {"yield": "catch", "yield_per_recruit": "catch", "ssb_per_recruit": "ssb"}


def f_label(stock: Stock) -> str:
    return quantity_labels(Scenario(stock))["f"]


def equilibrium_chart(
    curves: Mapping[str, pd.DataFrame],
    y: str,
    stock: Stock,
    marked: Mapping[str, float | None],
    observed: pd.DataFrame | None = None,
    x: str = "f",
    legend: bool = True,
) -> hv.Overlay:
    """A column of one or more `equilibrium` tables, with the `observed` years as dots."""
    units = stock.units
    titles = {
        "yield": f"Lasting catch ({units.biomass} a year)",
        "ssb": f"Lasting spawning stock ({units.ssb})",
        "recruits": f"Lasting recruits ({units.numbers})",
        "yield_per_recruit": f"Catch per recruit ({units.weight})",
        "ssb_per_recruit": f"Spawning stock per recruit ({units.weight})",
    }
    series = {name: (curve[x], curve[y]) for name, curve in curves.items()}
    rivals = len(series) > 1
    parts = (
        lines(series)
        if rivals
        else [line(*next(iter(series.values())), COLOURS[_COLOUR.get(y, y)])]
    )
    frames = [*curves.values()]
    if observed is not None and len(seen := observed.dropna(subset=[x, y])):
        parts.insert(0, past_years(seen[x], seen[y], seen["year"]))
        frames.append(seen)
    right, top = greatest(*(one[x] for one in frames)), 1.2 * greatest(*(one[y] for one in frames))
    parts += marks(marked, right, top)
    x_label = f_label(stock) if x == "f" else ssb_label(units)
    corner = "top_right" if rivals and legend else ""
    return chart(parts, titles[y], x_label, "", (0, 1.02 * right), (0, top), corner, xticks=5)


def replacement_lines(replacement: Replacement, units: Units) -> hv.Overlay:
    pairs, curve, rows = replacement.pairs, replacement.curve, replacement.lines
    right, top = curve["ssb"].max(), 1.12 * greatest(pairs["recruits"], curve["recruits"])
    parts = [past_years(pairs["ssb"], pairs["recruits"], pairs["year"])]
    parts.append(line(curve["ssb"], curve["recruits"], COLOURS["recruits"]))
    tips: list[tuple[float, float]] = []
    for slope in rows["slope"]:
        end = min(right, top / slope)
        while any(
            abs(end - x) < 0.08 * right and abs(end * slope - y) < 0.07 * top for x, y in tips
        ):
            end -= 0.05 * min(right, top / slope)  # until its name has room
        tips.append((end, end * slope))
    (x, y), chosen = np.transpose(tips), rows["label"] == CHOSEN
    colours, widths = np.where(chosen, COLOURS["f"], GREY), np.where(chosen, 4, 1.2)
    names = " " + rows["label"].mask(chosen, "F " + rows["f"].map(f_text))
    rays = hv.Segments((0 * x, 0 * y, x, y, colours, widths), vdims=["colour", "width"])
    said = hv.Labels((x, y, names, colours), vdims=["text", "colour"])
    parts.append(rays.opts(color="colour", line_width="width"))
    parts.append(said.opts(text_color="colour", text_align="left", **LETTERING))
    if "ssb" in rows:
        met = hv.Scatter((rows["ssb"], rows["recruits"], colours), "x", ["y", "colour"])
        parts.append(met.opts(color="colour", size=13, marker="diamond", line_color=INK))
    return chart(
        parts, recruits_title(units), ssb_label(units), "", (0, 1.13 * right), (0, 1.05 * top)
    )


def bootstrap_risk(
    curves: pd.DataFrame, name: str, risk: float, limit: float | None, stock: Stock
) -> hv.Overlay:
    """`name` is "fmsy" or "bmsy"."""
    is_f, known = name == "fmsy", curves.dropna()
    title = "Risk that the true " + ("Fmsy is below this F" if is_f else "Bmsy is above this stock")
    parts = [line(known[name], known["risk"], COLOURS["f" if is_f else "ssb"])]
    parts.append(hv.HLine(risk).opts(color=INK, line_dash="dashed", line_width=1.5))
    if limit is not None:
        said = f" {f_text(limit) if is_f else amount(limit)} at {chosen_percent(risk)} risk"
        parts.append(hv.Scatter([(limit, risk)]).opts(color=INK, size=11))
        parts.append(
            label(limit, risk, said, INK, halign="left", valign="top" if is_f else "bottom")
        )
    x_label, x = (
        f_label(stock) if is_f else ssb_label(stock.units),
        (0, 1.1 * greatest(known[name])),
    )
    return chart(parts, title, x_label, "", x, (0, 1), yformatter=percent_ticks())


def stochastic_charts(fmsy: StochasticFmsy, stock: Stock) -> list[hv.Overlay]:
    by_f, values, unit = fmsy.without_rule.by_f, fmsy.without_rule.values, fmsy.limit.unit
    reach = [
        scan.values[name] or 0 for scan in fmsy.scans.values() for name in ("fmsy_upper", "fp05")
    ]
    today = stock.by_age.status_quo_f
    right = min(
        (1.4 if values["fmsy"] else 3) * max(*reach, values["fmsy"] or 0, today), by_f["f"].max()
    )

    def scans(column: str, colour: str) -> list[hv.Curve]:
        styles = {"without_rule": (colour, "solid"), "with_rule": (INK, "dashed")}
        return [
            line(
                scan.by_f["f"],
                scan.by_f[column],
                styles[key][0],
                HEADINGS[key],
                line_dash=styles[key][1],
            )
            for key, scan in fmsy.scans.items()
        ]

    def fan(quantity: str, title: str, *more: hv.Element, legend: str = "") -> hv.Overlay:
        colour, top = COLOURS[quantity], 1.1 * greatest(by_f[f"{quantity}_p95"])
        band = hv.Area(
            (by_f["f"], by_f[f"{quantity}_p05"], by_f[f"{quantity}_p95"]), vdims=["y", "y2"]
        )
        parts = [
            band.opts(color=colour, alpha=0.2, line_alpha=0),
            *scans(f"{quantity}_p50", colour),
        ]
        parts += [
            *more,
            *marks({"Stochastic Fmsy": values["fmsy"], "Status quo": today}, right, top),
        ]
        return chart(parts, title, f_label(stock), "", (0, right), (0, top), legend, xticks=5)

    limit = level(fmsy.limit.value, "Limit", 0, COLOURS["risk"])
    risk = [*scans("risk", COLOURS["risk"]), *level(RISK, "5%", 0, INK)]
    risk += marks({"Fp05": values["fp05"], "Stochastic Fmsy": values["fmsy"]}, right, 1)
    ticks = {"yformatter": percent_ticks(), "xticks": 5}
    return [
        fan(
            "catch",
            f"Long-term catch ({stock.units.biomass} a year)",
            legend="bottom_right" * bool(fmsy.with_rule),
        ),
        fan("ssb", f"Long-term spawning stock ({unit})", *limit),
        chart(
            risk, "Risk of being below the limit", f_label(stock), "", (0, right), (0, 1), **ticks
        ),
    ]
