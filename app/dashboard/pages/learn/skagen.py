"""Skagen's tables."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from fishsim.analysis.lessons.skagen import RULES, skagen_tables
from fishsim.common.settings import Choice, Numbers
from fishsim.common.table import layout
from fishsim.model.scenario import SETTINGS

from ....markup import note
from ...connection.visit import Visit
from ...controls.forms import PageForm
from ..page import Drawn, Tab

_CHOICES = {
    "rule": Choice(
        "Rule in the tables",
        "Skagen (1991) tabulated three rules. Under any other, the tables show a fixed F.",
        {"": "As in the sidebar", **{rule: SETTINGS["rule.type"].choices[rule] for rule in RULES}},
    ),
    "values": Numbers(
        "Settings across",
        "F multipliers, TACs or values of q, such as 0.5, 1, 1.5.",
        empty="around today's",
    ),
    "ssb_levels": Numbers(
        "Levels of SSB", "For the last table.", unit="ssb", empty="around the mean"
    ),
    "catch_levels": Numbers(
        "Levels of catch", "For the last table.", unit="biomass", empty="around the mean"
    ),
}


class Tables(Drawn):
    def __init__(self, visit: Visit, form: PageForm) -> None:
        super().__init__(visit)
        self._form = form

    def inputs(self) -> Any:
        scenario, choices = self.visit.scenario, self._form.values()
        # The tables read sliders that the sidebar's rule may not be using.
        return scenario, choices, [scenario[path] for path in ("rule.target", *RULES.values())]

    def compute(self, inputs: Any) -> list[pd.DataFrame]:
        return skagen_tables(inputs[0], **inputs[1])

    def draw(self, result: list[pd.DataFrame]) -> Sequence[Any]:
        return [note(layout(result[0]).notes[0]), *result]


def tab(visit: Visit) -> Tab:
    form = PageForm(visit, _CHOICES)

    def forget_values(*_: Any) -> None:
        """Multipliers make no sense as TACs, nor one stock's TACs for another."""
        form.set({"values": None})

    visit.follow_stock(forget_values)
    visit.follow(lambda now: now.rule.type, lambda: None if form["rule"] else forget_values())
    form.fields["rule"].widget.param.watch(forget_values, "value")
    return Tab(form, Tables(visit, form))
