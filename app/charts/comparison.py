"""Named scenarios in one chart: their fans overlaid, and their catch against their risk."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
from markupsafe import Markup

from fishsim.analysis.options.comparison import Comparison
from fishsim.analysis.outlook.answer import quantity_labels
from fishsim.common.rounding import round_up
from fishsim.common.table import layout, part_of_table
from fishsim.common.wording import chosen_percent

from ..markup import heading, joined, note, table_html
from .live import LiveChart
from .theme import COLOURS, INK, NUMBER, SERIES, percent_ticks, year_ticks

_ACROSS = 9
_KEY = "Lines are medians, and bands hold 9 in 10 futures. A hollow point is a dominated option."


def _colours(comparison: Comparison) -> list[str]:
    return [SERIES[at % len(SERIES)] for at in range(len(comparison.outlooks))]


def legend(comparison: Comparison) -> Markup:
    """Numbered as in the charts, so that colour is not all that tells the scenarios apart."""
    entry = Markup('<span class="entry"><b style="background: {}">{}</b> {}</span> ')
    named = enumerate(zip(_colours(comparison), comparison.outlooks, strict=True), 1)
    return Markup('<p class="legend">{}</p>').format(
        joined(entry.format(colour, number, name) for number, (colour, name) in named)
    )


def tables(comparison: Comparison) -> Markup:
    """What goes beneath the charts."""
    shown = note(_KEY) + joined(map(table_html, _narrowed(comparison.overall)))
    if len(comparison.paired):
        statements = joined(
            Markup("<li>{}</li>").format(one) for one in comparison.paired["statement"]
        )
        about = layout(comparison.paired)
        shown += (
            heading(about.title) + Markup("<ul>{}</ul>").format(statements) + note(about.notes[0])
        )
    return shown + table_html(comparison.terms)


def _narrowed(overall: pd.DataFrame) -> list[pd.DataFrame]:
    """The parts of the catch and the plans' indicators go in tables of their own."""
    names, shown = list(overall), layout(overall)
    end = names.index("dominated") + 1
    more = (["name", *names[at : at + _ACROSS]] for at in range(end, len(names), _ACROSS))
    return [
        part_of_table(overall, names[:end], shown.title, shown.notes),
        *(part_of_table(overall, columns, "More on each option") for columns in more),
    ]


class OverlaidFans(LiveChart):
    def __init__(self, quantity: str) -> None:
        super().__init__(f"compared_{quantity}")
        self._quantity, plot = quantity, self.figure
        plot.xaxis.formatter = year_ticks()
        bands = self.source("bands", "x", "y", "colour")
        plot.patches("x", "y", source=bands, fill_color="colour", fill_alpha=0.12, line_color=None)
        medians = self.source("medians", "x", "y", "colour", "name")
        drawn = plot.multi_line("x", "y", source=medians, color="colour", line_width=2.5)
        self.add_levels()
        self.add_text("numbers", x_offset=3, text_baseline="middle")
        self.add_hover(drawn, {"Median of": "@name"}, mode="mouse")

    def show(self, comparison: Comparison) -> None:
        outlooks, colours = list(comparison.outlooks.values()), _colours(comparison)
        first = outlooks[0].scenario
        years = [np.array(one.scenario.calendar, float) for one in outlooks]
        fans = [one.fans[self._quantity] for one in outlooks]
        self.label(quantity_labels(first)[self._quantity])
        last = max(one[-1] for one in years)
        self.set_x(first.calendar[0], last + 0.06 * (last + 1 - first.calendar[0]))
        outlines = [np.r_[fan["p05"], fan["p95"][::-1]] for fan in fans]
        self.feed("bands", x=[np.r_[one, one[::-1]] for one in years], y=outlines, colour=colours)
        medians = [fan["p50"] for fan in fans]
        self.feed("medians", x=years, y=medians, colour=colours, name=list(comparison.outlooks))
        numbers = [str(at + 1) for at in range(len(fans))]
        self.feed(
            "numbers",
            x=[one[-1] for one in years],
            y=[one[-1] for one in medians],
            text=numbers,
            colour=colours,
        )
        limit = {comparison.limit.label: comparison.limit.value} if self._quantity == "ssb" else {}
        tops = [*(float(fan["p95"].max()) for fan in fans), *(1.1 * y for y in limit.values())]
        self.y.cover(max(tops), first.stock)
        self.feed_levels(limit, COLOURS["risk"], below=True)


class CatchAgainstRisk(LiveChart):
    """The axes and the accepted risk, for points that a subclass adds."""

    def __init__(self, name: str) -> None:
        super().__init__(name, "Risk")
        self.figure.xaxis.formatter = percent_ticks()
        accepted = self.source("accepted", "x")
        self.figure.vspan("x", source=accepted, line_color=INK, line_dash="dashed", line_width=2)
        self.add_text("accepted_label", x_offset=4, y_offset=-3, text_baseline="bottom")

    def frame(self, options: pd.DataFrame, accepted: float, unit: str, subject: Hashable) -> None:
        end = min(round_up(max(options["risk"].max(), 2 * accepted, 0.01), (1, 2, 4, 6)), 1)
        self.label(f"Mean catch ({unit}) against risk")
        self.set_x(-0.05 * end, 1.05 * end)
        self.y.cover(1.05 * float(options["catch_mean"].max()), subject)
        self.feed("accepted", x=[accepted])
        text = f"{chosen_percent(accepted)} accepted"
        self.feed("accepted_label", x=[accepted], y=[0], text=[text], colour=[INK])


class TradeOff(CatchAgainstRisk):
    """Dominated options are hollow."""

    def __init__(self) -> None:
        super().__init__("trade_off")
        options = self.source("options", "risk", "catch", "name", "colour", "fill")
        drawn = self.figure.scatter(
            "risk",
            "catch",
            source=options,
            size=20,
            line_color="colour",
            line_width=2,
            fill_color="fill",
        )
        centred = {"text_align": "center", "text_baseline": "middle"}
        self.add_text("numbers", background_fill_color=None, **centred)
        tips = {"Scenario": "@name", "Risk": "@risk{0.0%}", "Mean catch": f"@catch{NUMBER}"}
        self.add_hover(drawn, tips, mode="mouse")

    def show(self, comparison: Comparison) -> None:
        options, colours = comparison.overall, _colours(comparison)
        stock = next(iter(comparison.outlooks.values())).scenario.stock
        self.frame(options, comparison.accepted, stock.units.biomass, stock)
        beaten, risk, catch = (
            options[name].to_numpy() for name in ("dominated", "risk", "catch_mean")
        )
        fill = np.where(beaten, "white", colours).tolist()
        self.feed(
            "options", risk=risk, catch=catch, name=list(options["name"]), colour=colours, fill=fill
        )
        numbers = [str(at + 1) for at in range(len(options))]
        self.feed(
            "numbers",
            x=risk,
            y=catch,
            text=numbers,
            colour=np.where(beaten, colours, "white").tolist(),
        )
