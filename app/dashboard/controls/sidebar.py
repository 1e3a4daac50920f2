"""The one scenario's controls. Every setting finds its place here by its section."""

from functools import partial
from typing import Any

import panel as pn

from fishsim.io.scenarios.parameter_table import read_parameter_table
from fishsim.model.scenario import SETTINGS, Scenario, changed_settings, why_unused

from ...markup import note
from ..connection.visit import Visit
from .buttons import act, button
from .fold import Fold
from .forms import ScenarioForm
from .sharing import sharing
from .sliders import (
    ALWAYS_SHOWN,
    PREDATORS,
    SIGMA,
    WITH_THEIR_RULE,
    predator_slider,
    rule_slider,
    sigma_slider,
)
from .stock_choice import stock_choice
from .text import Text, box
from .uploads import file_picker

_TABLE = "recruitment.table"
_SLIDERS = (*ALWAYS_SHOWN, *WITH_THEIR_RULE, SIGMA)
_IN_SIGHT = ("rule.type", "recruitment.model", *_SLIDERS)
_FOLDS = {
    "Limit and risk": ("risk",),
    "TAC limits and interim years": ("rule",),
    "More on recruitment": ("recruitment",),
    "Errors and uncertainty": ("uncertainty",),
    "Biology and predators": ("biology", "predation"),
    "Years and futures": ("",),
}


def sidebar(visit: Visit) -> pn.Column:
    return box(
        stock_choice(visit),
        ScenarioForm(visit, ["rule.type"], classes="stack"),
        _OwnSettings(visit).view,
        *(rule_slider(visit, path) for path in ALWAYS_SHOWN),
        ScenarioForm(visit, ["recruitment.model"], classes="stack"),
        sigma_slider(visit),
        box(
            button("Reset", lambda: visit.adopt(Scenario(visit.stock))),
            button("Pin to compare", visit.pin),
            classes="row even",
        ),
        box(
            Fold("Report, save and load", partial(sharing, visit)),
            *(_fold(visit, *fold) for fold in _FOLDS.items()),
            classes="stack tight",
        ),
    )


def _of_one_rule(path: str) -> bool:
    return path.startswith("rule.") and "type" in SETTINGS[path].when


class _OwnSettings:
    """The settings of a rule that is not one of Skagen's, built when it is first chosen."""

    def __init__(self, visit: Visit) -> None:
        self._visit, self._built = visit, dict[str, pn.Column]()
        self.view = box()
        visit.watch(self._show, "scenario")

    def _show(self) -> None:
        visit, chosen = self._visit, self._visit.scenario.rule.type
        own = [p for p in SETTINGS if _of_one_rule(p) and chosen in SETTINGS[p].when["type"]]
        if chosen not in self._built and not set(own) <= set(ALWAYS_SHOWN):
            sliders = [rule_slider(visit, path) for path in own if path in _SLIDERS]
            fields = ScenarioForm(visit, [p for p in own if p not in _SLIDERS], classes="stack")
            self._built[chosen] = box(*sliders, fields)
            self.view.append(self._built[chosen])
        for rule, view in self._built.items():
            view.visible = rule == chosen
        self.view.visible = chosen in self._built


def _fold(visit: Visit, title: str, sections: tuple[str, ...]) -> Fold:
    paths = [
        path
        for path in SETTINGS
        if path.rpartition(".")[0] in sections and path not in _IN_SIGHT and not _of_one_rule(path)
    ]
    fold = Fold(title, partial(_folded, visit, paths))

    def count() -> None:
        changed = changed_settings(visit.scenario)
        fold.count(sum(p in changed and not why_unused(visit.scenario, p) for p in paths))

    visit.watch(count, "scenario")
    return fold


def _folded(visit: Visit, paths: list[str]) -> Any:
    for path, control in ((_TABLE, _table_picker), (PREDATORS, predator_slider)):
        if path in paths:
            # Most on recruitment belong to other models, and disabled ones would bury the rest.
            form = partial(ScenarioForm, visit, hide_unused=path == _TABLE, classes="stack")
            at = paths.index(path)
            return box(form(paths[:at]), control(visit), form(paths[at + 1 :]))
    return ScenarioForm(visit, paths, classes="stack")


def _table_picker(visit: Visit) -> pn.Column:
    def chosen(files: dict[str, bytes]) -> None:
        ((name, data),) = files.items()
        work = partial(read_parameter_table, data, name)
        act(visit, view, work, lambda rows: visit.change({_TABLE: rows}))

    def show() -> None:
        view.visible = not why_unused(visit.scenario, _TABLE)
        held.show(note(f"{len(visit.scenario[_TABLE] or ()):,} parameter sets are loaded."))

    held = Text()
    view = box(file_picker(SETTINGS[_TABLE].label, SETTINGS[_TABLE].doc, chosen), held)
    visit.watch(show, "scenario")
    return view
