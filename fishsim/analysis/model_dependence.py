"""One scenario under every recruitment model that its stock supports."""

from typing import Any

import pandas as pd

from ..engine.cache import remembered
from ..engine.progress import stepwise
from ..model.errors import InputError
from ..model.recruitment.fit import IMMATURE
from ..model.recruitment.resolved import resolve
from ..model.recruitment.settings import MODELS
from ..model.scenario import Scenario
from ..model.table import Column, table
from ..model.wording import amount, chosen_percent, percent, span
from .indicators import indicators
from .projection import project_once
from .risk import judged_years, limit_of

POOR_PRODUCTIVITY = 0.7
POOR = "poor"
# What is set by hand for one model means something else in another.
_OWN_SETTINGS = ("alpha", "k", "beta", "gamma", "median", "log_sd", "rho", "covariates")


def model_changes(scenario: Scenario, model: str) -> dict[str, Any]:
    """The settings that put a scenario under another model, fitted afresh."""
    if model == scenario.recruitment.model:
        return {}
    changes: dict[str, Any] = {f"recruitment.{name}": None for name in _OWN_SETTINGS}
    if scenario.recruitment.parameters in ("table", "bootstrap_best"):
        changes["recruitment.parameters"] = "fitted"
    return changes | {"recruitment.model": model}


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
    variants.append((POOR, f"Chosen model, {1 - POOR_PRODUCTIVITY:.0%} fewer recruits", poorer))
    rows, notes = [], []
    for model, label, changes in stepwise(variants):
        try:
            variant = base.replace(changes)
            figures = indicators(project_once(variant))
        except InputError as error:
            if model == settings.model:
                raise
            notes.append(f"{label} is left out: {error.cause}")
            continue
        rows.append({"label": label, "model": model, **figures})
        if model != POOR:
            notes += resolve(variant.stock, variant.recruitment, variant.seed).notes
    columns = {
        "label": Column("Recruitment", "text"),
        "model": Column("Model", "text"),
        "risk": Column("Risk", "share"),
        "risk_error": Column("Its Monte Carlo error", "share"),
        "catch_mean": Column(f"Mean catch ({limit.unit})"),
        "ssb_final": Column(f"Median final SSB ({limit.unit})"),
    }
    title = f"Risk of an SSB below {limit} and catch in {span(judged_years(scenario))}, by model"
    return table(title, rows, columns, notes)


def verdict(scenario: Scenario, by_model: pd.DataFrame) -> str:
    """Whether the models agree that the risk is acceptable, in a sentence."""
    accepted, unit = scenario.risk.accepted, scenario.stock.units.biomass
    models = by_model[by_model["model"] != POOR]
    risk, catch = models["risk"], models["catch_mean"]
    within, goal = int((risk <= accepted).sum()), f"the {chosen_percent(accepted)} accepted"
    if within in (0, len(models)):
        agreement = f"All {len(models)} models put the risk {'within' if within else 'above'} {goal}"
    else:
        agreement = f"It depends on the model: {within} of {len(models)} put the risk within {goal}"
    risks = " to ".join(dict.fromkeys(percent(r, accepted) for r in (risk.min(), risk.max())))
    catches = " to ".join(dict.fromkeys(amount(c) for c in (catch.min(), catch.max())))
    return f"{agreement} ({risks}), with a mean catch of {catches} {unit}."
