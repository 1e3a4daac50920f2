"""A drawn block whose result suggests changes to the scenario, each of them one click."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from fishsim.analysis.recruitment.model_dependence import curve_changes
from fishsim.model.recruitment.curves import CURVES
from fishsim.model.scenario import Scenario

from ..connection.visit import Visit
from ..controls.buttons import button
from ..controls.text import Text, box
from .page import Drawn


class Offer(NamedTuple):
    lead: str
    changes: Mapping[str, Mapping[str, Any]]  # by the label of a button


def curve_offer(scenario: Scenario) -> Offer:
    changes = {curve.label: curve_changes(scenario, name) for name, curve in CURVES.items()}
    return Offer("Change the scenario's recruitment model to:", changes)


class Offering(Drawn):
    """`draw` gives the finding first. Any `Offer` among the rest becomes a row under it."""

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._finding, self._rows = Text(), box()
        self.body.objects = [self._finding.view, self._rows, *self.body.objects]

    def paint(self, result: tuple[list[Any], list[pd.DataFrame]]) -> None:
        (first, *items), tables = result
        self._finding.show(first)
        self._rows.objects = [self._row(item) for item in items if isinstance(item, Offer)]
        super().paint(([item for item in items if not isinstance(item, Offer)], tables))

    def _row(self, offer: Offer) -> Any:
        buttons = [
            button(label, partial(self.visit.change, changes, announce=True), "small")
            for label, changes in offer.changes.items()
        ]
        return box(Text(offer.lead, "lead"), *buttons, classes="row")
