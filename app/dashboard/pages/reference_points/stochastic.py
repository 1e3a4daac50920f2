"""Fmsy, its range and Fp05, with all of the scenario's uncertainty."""

from typing import Any

from fishsim.analysis.msy.stochastic_fmsy import StochasticFmsy, stochastic_fmsy
from fishsim.common.settings import Number
from fishsim.model.scenario import Scenario
from fishsim.model.stock.assessed import Stock
from fishsim.model.variants import unfished

from ....charts.equilibrium import stochastic_charts
from ....markup import caution, finding, note
from ...connection.visit import Visit
from ...controls.forms import PageForm, ScenarioForm
from ...controls.text import box
from ..page import Drawn, Tab

_TRIGGER = Number(
    None,
    "Advice rule's trigger",
    "Below this spawning stock the ICES advice rule lowers F in a straight line toward zero.",
    bounds=(1e-9, 1e18),
    unit="ssb",
    empty="the rule's or the stock's",
)


class Stochastic(Drawn):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.form = PageForm(visit, {"btrigger": _TRIGGER}, classes="stack")

    def inputs(self) -> tuple[Scenario, float | None]:
        scenario = self.visit.scenario
        return scenario if scenario.rule.type == "ices" else unfished(scenario), self.form[
            "btrigger"
        ]

    def compute(self, inputs: tuple[Scenario, float | None]) -> tuple[Stock, StochasticFmsy]:
        scenario, btrigger = inputs
        return scenario.stock, stochastic_fmsy(scenario, btrigger=btrigger)

    def draw(self, result: tuple[Stock, StochasticFmsy]) -> list[Any]:
        stock, fmsy = result
        return [
            finding(fmsy.finding),
            caution(" ".join(fmsy.cautions)),
            *stochastic_charts(fmsy, stock),
            note("Lines are medians. At a constant F, 9 in 10 years lie within the band."),
            fmsy.table(cautions=False),
        ]

    def saved_tables(self, result: tuple[Stock, StochasticFmsy], drawn: Any) -> list[Any]:
        return [result[1].table()]


def tab(visit: Visit) -> Tab:
    block = Stochastic(visit)
    errors = [
        ScenarioForm(visit, [f"uncertainty.advice_{n}"], classes="stack") for n in ("sd", "rho")
    ]
    return Tab(box(*errors, block.form, classes="form"), block)
