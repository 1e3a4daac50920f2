"""One scenario under every recruitment model that its stock supports."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ...common.errors import InputError
from ...common.progress import stepwise
from ...common.table import Column, of_futures, table
from ...common.wording import amount, chance, chosen_percent, listed, span
from ...engine.cache import remembered
from ...model.recruitment.fit import IMMATURE
from ...model.recruitment.pairs import MIN_PAIRS, year_classes
from ...model.recruitment.resolved import resolve
from ...model.recruitment.settings import MODELS
from ...model.scenario import Scenario
from ..outlook.cautions import not_taken_under, of_assumptions, short_years, with_cautions
from ..outlook.indicators import indicators
from ..outlook.projection import project_once
from ..outlook.risk import assess, judged_years, limit_of

POOR_PRODUCTIVITY = 0.7
POOR = "poor"
_FEWER = f"{1 - POOR_PRODUCTIVITY:.0%} fewer recruits"
# What is set by hand for one model means something else in another.
_OWN_SETTINGS: tuple[str, ...] = (
    "alpha",
    "k",
    "beta",
    "gamma",
    "median",
    "log_sd",
    "rho",
    "covariates",
)
_OWN_SETTINGS += ("shepherd", "listed", "mixture")


def model_changes(scenario: Scenario, model: str) -> dict[str, Any]:
    """The settings that put a scenario under another model, fitted afresh."""
    if model == scenario.recruitment.model:
        return {}
    changes: dict[str, Any] = {f"recruitment.{name}": None for name in _OWN_SETTINGS}
    if scenario.recruitment.parameters in ("table", "bootstrap_best"):
        changes["recruitment.parameters"] = "fitted"
    return changes | {"recruitment.model": model}


def curve_changes(scenario: Scenario, model: str) -> dict[str, Any]:
    """Like `model_changes`, but always to one curve, and never to a table of them."""
    tabled = scenario.recruitment.parameters == "table"
    return model_changes(scenario, model) | ({"recruitment.parameters": "fitted"} if tabled else {})


def model_dependence(scenario: Scenario) -> pd.DataFrame:
    """Risk and catch by model, and under poor productivity, against one and the same limit."""
    return remembered(("by model", scenario), lambda: _by_model(scenario))


def _by_model(scenario: Scenario) -> pd.DataFrame:
    settings, limit = scenario.recruitment, limit_of(scenario)
    base = scenario.replace({"risk.limit": limit.value})
    can_fit_cannibals = settings.model == "cannibalism" or scenario.stock.observed(IMMATURE)
    variants = [
        (model, label, model_changes(scenario, model))
        for model, label in MODELS.items()
        if model != "cannibalism" or can_fit_cannibals
    ]
    poorer = {"recruitment.productivity": settings.productivity * POOR_PRODUCTIVITY}
    variants.append((POOR, f"Chosen model, {_FEWER}", poorer))
    rows, years = [], judged_years(scenario)
    notes: list[str] = []
    short = {}
    unsupported: dict[str, str] = {}
    for model, label, changes in stepwise(variants):
        try:
            futures = project_once(base.replace(changes))
        except InputError as error:
            if model == settings.model:
                raise
            unsupported[label] = error.cause
            continue
        short[label] = short_years(base, futures.shortfall)
        last_risk = assess(base, futures.ssb).last_year
        rows.append({"label": label, "model": model, "last_risk": last_risk, **indicators(futures)})
        if model != POOR:
            notes += resolve(base.stock, futures.scenario.recruitment, base.seed).notes
    if unsupported and len(year_classes(base.stock, settings)) < MIN_PAIRS:
        notes.append(f"Left out for lack of past SSB and recruits: {listed([*unsupported])}.")
    else:
        notes += [f"{label} is left out: {cause}" for label, cause in unsupported.items()]
    columns = {
        "label": Column("Recruitment", "text"),
        "model": Column("Model", "text"),
        "risk": Column("Risk", "share"),
        "risk_error": Column("Its Monte Carlo error", "margin"),
        "last_risk": Column(f"Risk in {years[-1]}", "share"),
        "catch_mean": Column(f"Mean catch ({scenario.stock.units.biomass})"),
        "ssb_final": Column(f"Median SSB in {years[-1]} ({limit.unit})"),
    }
    title = f"Risk of an SSB below {limit} and catch in {span(years)}, by model"
    frame = of_futures(table(title, rows, columns, list(dict.fromkeys(notes))), scenario.runs)
    said = [one for one in of_assumptions(scenario) if one not in notes]
    return with_cautions(frame, [*said, *not_taken_under(scenario, short)])


def parted_at_the_end(by_model: pd.DataFrame) -> bool:
    """Whether every model is at full risk early on, so that only the last year can part them."""
    return by_model["risk"].min() == 1 and by_model["last_risk"].min() < 1


def verdict(scenario: Scenario, by_model: pd.DataFrame) -> str:
    """Whether the models agree that the risk is acceptable, in words."""
    accepted, unit = scenario.risk.accepted, scenario.stock.units.biomass
    models = by_model[by_model["model"] != POOR]

    def extent(column: str, said: Callable[[float], str]) -> str:
        return " to ".join(dict.fromkeys(map(said, (models[column].min(), models[column].max()))))

    within, goal = (
        int((models["risk"] <= accepted).sum()),
        f"the {chosen_percent(accepted)} accepted",
    )
    if within in (0, len(models)):
        who = {1: "The one model puts", 2: "Both models put"}.get(len(models))
        who = who or f"All {len(models)} models put"
        agreement = f"{who} the risk {'within' if within else 'above'} {goal}"
    else:
        agreement = f"It depends on the model: {within} of {len(models)} put the risk within {goal}"
    risks = extent("risk", lambda risk: chance(risk, scenario.runs, accepted))
    if parted_at_the_end(by_model):
        last = extent("last_risk", lambda risk: chance(risk, scenario.runs))
        risks += f" at first, and {last} in {judged_years(scenario)[-1]}"
    said = f"{agreement} ({risks}), with a mean catch of {extent('catch_mean', amount)} {unit}."
    poor = by_model["risk"][by_model["model"] == POOR].max()
    if within == len(models) and poor > accepted:
        said += f" With {_FEWER} the risk is {chance(poor, scenario.runs, accepted)}."
    return said
