"""The scenario's controls, in its three parts. Every setting finds its place here by its path."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from fishsim.common.settings import Choice
from fishsim.common.wording import chosen_percent
from fishsim.io.scenarios.parameter_table import read_parameter_table
from fishsim.model.parts import ASSUMPTIONS, PROPOSAL, QUESTION
from fishsim.model.presets import ERROR_LEVELS, customary_sources, error_level, errors_at
from fishsim.model.scenario import SETTINGS, changed_settings, why_unused
from fishsim.model.stock.assessed import Stock

from ...markup import heading, note
from ..connection.visit import Visit
from .buttons import act, button
from .fields import Field, Look
from .fleets import fleet_controls, interim_catches
from .fold import Fold
from .forms import ScenarioForm
from .next_tac import NEXT_TAC, NextTac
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
_DRAWN = ("breakpoints", "pstar")
_SLIDERS = (*ALWAYS_SHOWN, *WITH_THEIR_RULE, SIGMA)
_IN_SIGHT = ("rule.type", "recruitment.model", *NEXT_TAC, *_SLIDERS)
_ERRORS = Choice(
    "Errors",
    "What is uncertain besides recruitment. With recruitment only, the stock is known exactly and "
    "advice never errs, which understates every risk.",
    ERROR_LEVELS,
)


def sidebar(visit: Visit) -> pn.Column:
    return box(
        stock_choice(visit),
        _question(visit),
        *_proposal(visit),
        *_assumptions(visit),
        Fold("Report, save and load", partial(sharing, visit), classes="part"),
        classes="stack sidebar",
    )


def _question(visit: Visit) -> Fold:
    fold = Fold("", partial(ScenarioForm, visit, QUESTION, classes="stack"), classes="part")

    def show() -> None:
        fold.title = f"Question: at most {chosen_percent(visit.scenario.risk.accepted)} risk"
        fold.count(0)

    visit.follow(lambda now: now.risk.accepted, show)
    return fold


def _proposal(visit: Visit) -> list[Any]:
    orders = _among(PROPOSAL, "fleets")
    fleets = _fold(visit, "Fleets and their shares", orders, lambda *_: fleet_controls(visit))
    visit.follow_stock(lambda: fleets.view.param.update(visible=_has_fleets(visit)))
    return [
        Text(heading("Proposal"), "part"),
        NextTac(visit),
        _field(visit, "rule.type"),
        _OwnSettings(visit).view,
        *(rule_slider(visit, path) for path in ALWAYS_SHOWN),
        _fold(visit, "TAC limits and other terms", _among(PROPOSAL, "rule")),
        fleets,
        box(
            button("Pin this proposal", visit.pin, "primary"),
            button("Reset", visit.reset),
            classes="row even",
        ),
    ]


def _assumptions(visit: Visit) -> list[Any]:
    def is_own() -> bool:
        return error_level(visit.scenario) == "own"

    errors = _fold(visit, "Errors, one by one", _among(ASSUMPTIONS, "uncertainty"), counts=is_own)
    decided = _among(ASSUMPTIONS, "rule", "fleets", "forecast")
    return [
        Text(heading("Assumptions"), "part"),
        _field(visit, "recruitment.model"),
        sigma_slider(visit),
        _error_level(visit, errors),
        errors,
        _fold(visit, "More on recruitment", _among(ASSUMPTIONS, "recruitment")),
        _fold(visit, "Decided years and the forecast", decided),
        _fold(visit, "Biology and predators", _among(ASSUMPTIONS, "biology", "predation")),
        _fold(visit, "Futures and seed", _among(ASSUMPTIONS, "")),
    ]


def _has_fleets(visit: Visit) -> bool:
    return bool(visit.stock.age_structure and visit.stock.by_age.fleet_names)


def _field(visit: Visit, path: str) -> Field:
    return ScenarioForm(visit, [path]).fields[path]


def _error_level(visit: Visit, one_by_one: Fold) -> Field:
    def choose(level: str) -> None:
        if level == "own":
            show("own")
            one_by_one.show(True)
        elif visit.change(errors_at(level, visit.stock)):
            show()

    def show(level: str = "") -> None:
        lacking = "" if visit.stock.age_structure else "Needs figures by age."
        sources = f"Customary: {customary_sources(visit.stock)}"
        field.show(Look(level or error_level(visit.scenario), "Errors", lacking, more=sources))

    field = Field(_ERRORS, choose, visit.refuse)
    visit.follow(lambda now: (now.stock, now.uncertainty), show)
    return field


def _of_one_rule(path: str) -> bool:
    return path.startswith("rule.") and "type" in SETTINGS[path].when


class _OwnSettings:
    """The settings of a rule that is not one of Skagen's, built when it is first chosen.

    All but its slider are folded until someone turns to it, so that the five sliders stay in sight.
    """

    def __init__(self, visit: Visit) -> None:
        self._visit, self._built = visit, dict[str, pn.Column]()
        self._folds: dict[str, Fold] = {}
        self._stock: Stock | None = None
        self.view = box()
        visit.follow(lambda now: (now.stock, now.rule.type), self._show)

    def _show(self) -> None:
        visit, chosen = self._visit, self._visit.scenario.rule.type
        turned_to, self._stock = visit.stock == self._stock, visit.stock
        own = [p for p in SETTINGS if _of_one_rule(p) and chosen in SETTINGS[p].when["type"]]
        if chosen not in self._built and not set(own) <= set(ALWAYS_SHOWN):
            self._built[chosen] = box(*(rule_slider(visit, p) for p in own if p in _SLIDERS))
            if others := [path for path in own if path not in _SLIDERS]:
                self._folds[chosen] = _fold(visit, "The rule's settings", others, _rule_form)
                self._built[chosen].append(self._folds[chosen])
            self.view.append(self._built[chosen])
        if chosen in self._folds:
            self._folds[chosen].show(turned_to)
        for rule, view in self._built.items():
            view.visible = rule == chosen
        self.view.visible = chosen in self._built


def _among(part: tuple[str, ...], *sections: str) -> list[str]:
    """The settings of these tables that have no control of their own."""
    return [
        path
        for path in part
        if path.rpartition(".")[0] in sections and path not in _IN_SIGHT and not _of_one_rule(path)
    ]


def _fold(
    visit: Visit,
    title: str,
    paths: list[str],
    build: Callable[[Visit, list[str]], Any] | None = None,
    counts: Callable[[], bool] = lambda: True,
) -> Fold:
    fold = Fold(title, partial(build or _form, visit, paths))

    def count() -> None:
        changed = changed_settings(visit.scenario) if counts() else {}
        fold.count(sum(p in changed and not why_unused(visit.scenario, p) for p in paths))

    visit.follow(lambda now: (now.stock, [(now[p], why_unused(now, p)) for p in paths]), count)
    return fold


def _rule_form(visit: Visit, paths: list[str]) -> Any:
    if visit.scenario.rule.type not in _DRAWN:
        return _form(visit, paths)
    drawn = button("Show the plan's curve", partial(visit.reveal, "plan"), "small")
    return box(_form(visit, paths), box(drawn, classes="row"))


def _form(visit: Visit, paths: list[str]) -> Any:
    own = {
        _TABLE: _table_picker,
        PREDATORS: predator_slider,
        "fleets.interim_catch": interim_catches,
    }
    for path, control in own.items():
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
