"""The other assumptions under which a proposal should be tried."""

from typing import Any, NamedTuple

from ...common.errors import InputError
from ...model.recruitment.curves import CURVES
from ...model.recruitment.resolved import resolve
from ...model.scenario import Scenario
from ..recruitment.model_dependence import POOR_PRODUCTIVITY, model_changes

AS_SET = "As set"
OVERRATED = 0.2
Changes = dict[str, Any]


class Alternative(NamedTuple):
    name: str
    meaning: str


# By the key that links use.
ALTERNATIVES = {
    "poor": Alternative("Poor recruitment", f"{1 - POOR_PRODUCTIVITY:.0%} fewer recruits."),
    "kernel": Alternative("Kernel", ""),
    **{name: Alternative(curve.label, "") for name, curve in CURVES.items()},
    "resample": Alternative("Past recruits", ""),
    "lognormal": Alternative("Lognormal", ""),
    "overrated": Alternative(
        "Stock overrated",
        f"the assessment puts the stock {OVERRATED:.0%} too high, now and in every later year.",
    ),
}
_USUAL_MODELS = ("kernel", "ricker", "beverton_holt", "hockey_stick")


def changes_for(scenario: Scenario, key: str) -> Changes:
    """One alternative, on top of the scenario's own assumptions."""

    def raised(path: str) -> Changes:
        return {path: round((1 + scenario[path]) * (1 + OVERRATED) - 1, 12)}

    if key == "poor":
        return {"recruitment.productivity": scenario.recruitment.productivity * POOR_PRODUCTIVITY}
    if key == "overrated":
        return raised("forecast.retro") | raised("uncertainty.assessment_bias")
    return model_changes(scenario, key)


def is_possible(scenario: Scenario, key: str) -> bool:
    """Whether it differs from the scenario, and the stock has the history that it needs."""
    try:
        other = scenario.replace(changes := changes_for(scenario, key))
        resolve(other.stock, other.recruitment, other.seed)
    except InputError:
        return False
    return bool(changes)


def usual_keys(scenario: Scenario) -> list[str]:
    models = [key for key in _USUAL_MODELS if is_possible(scenario, key)]
    models = models or [key for key in ("resample", "lognormal") if is_possible(scenario, key)]
    return ["poor", *models, "overrated"]


def alternatives(scenario: Scenario, keys: tuple[str, ...] | None = None) -> dict[str, Changes]:
    """The scenario as it is set, and then those of `keys` that are possible, or the usual ones."""
    chosen = usual_keys(scenario) if keys is None else keys
    return {AS_SET: {}} | {
        one.name: changes_for(scenario, key)
        for key, one in ALTERNATIVES.items()
        if key in chosen and is_possible(scenario, key)
    }
