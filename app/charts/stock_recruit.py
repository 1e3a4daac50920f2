"""The past year classes, with what the recruitment model expects and where the stock stands."""

from bokeh.models import Line, Scatter, VArea, VSpan

from fishsim.analysis.recruitment.stock_recruit import StockRecruit
from fishsim.model.stock.assessed import Stock

from .live import LiveChart
from .theme import COLOURS, INK, NUMBER


class StockRecruitChart(LiveChart):
    def __init__(self) -> None:
        super().__init__("stock_recruit", " ")
        plot, colour = self.figure, COLOURS["recruits"]
        plot.xaxis.ticker.desired_num_ticks = 4
        curve = self.source("curve", "ssb", "mean", "p05", "p95")
        self.draw(curve, VArea(x="ssb", y1="p05", y2="p95", fill_color=colour, fill_alpha=0.18))
        self.draw(curve, Line(x="ssb", y="mean", line_color=colour, line_width=3))
        pairs = self.source("pairs", "year", "ssb", "recruits", "alpha")
        look = {"fill_color": INK, "fill_alpha": "alpha", "line_color": INK, "line_alpha": 0.7}
        dots = self.draw(pairs, Scatter(x="ssb", y="recruits", size=6, **look))
        self.draw(self.source("today", "x"), VSpan(x="x", line_color=COLOURS["ssb"], line_width=2))
        self.add_text("today_label", x_offset=4, y_offset=2, text_baseline="top")
        tips = {"Entered in": "@year", "Spawning stock": f"@ssb{NUMBER}"}
        self.add_hover(dots, tips | {"Recruits": f"@recruits{NUMBER}"}, mode="mouse")
        self._drawn: StockRecruit | None = None

    def show(self, scatter: StockRecruit, stock: Stock, ssb: float) -> None:
        """`ssb` is where the stock stands in its start year."""
        units, year = stock.units, stock.start_year
        if scatter is not self._drawn:
            self._drawn, pairs, curve = scatter, scatter.pairs, scatter.curve
            self.label(f"Young fish (recruits, {units.numbers})", f"Spawning stock ({units.ssb})")
            self.set_x(0, float(curve["ssb"].max()))
            self.feed("curve", **{name: curve[name].to_numpy() for name in curve})
            shown = {name: pairs[name].to_numpy(float) for name in ("year", "ssb", "recruits")}
            self.feed("pairs", alpha=0.7 * pairs["used"].to_numpy(), **shown)
            self.y.cover(max(pairs["recruits"].max(), curve["mean"].max()), stock)
        self.feed("today", x=[ssb])
        self.feed("today_label", x=[ssb], y=[self.y.end], text=[str(year)], colour=[COLOURS["ssb"]])
