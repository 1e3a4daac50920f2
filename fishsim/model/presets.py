"""Named levels of error, and the scenario on which a meeting opens.

They are ordinary settings, written into links and files, and no default depends on them.
"""

from typing import Any

from ..common.rounding import significant
from .management.uncertainty import Uncertainty
from .scenario import Scenario
from .stock.assessed import Stock
from .stock.status_quo import last_f_if_far

ERROR_LEVELS = {"none": "Recruitment only", "customary": "Customary", "own": "Own"}
_ADVICE = {"advice_sd": 0.212, "advice_rho": 0.423}
_START = {"start_cv": 0.2, "start_correlation": 1.0}


def errors_at(level: str, stock: Stock) -> dict[str, Any]:
    """Every setting of `[uncertainty]`, by path, for "none" or "customary"."""
    values = Uncertainty().values()
    if level == "customary":
        values |= _ADVICE | ({"start_replicates": True} if _has_replicates(stock) else _START)
    return {Uncertainty.path(name): value for name, value in values.items()}


def error_level(scenario: Scenario) -> str:
    for level in ("none", "customary"):
        values = errors_at(level, scenario.stock).items()
        if scenario.uncertainty == Uncertainty(**{p.partition(".")[2]: v for p, v in values}):
            return level
    return "own"


def customary_sources(stock: Stock) -> str:
    start = (
        "The starting numbers are the assessment's own replicates."
        if _has_replicates(stock)
        else f"The whole starting stock is uncertain with a CV of {_START['start_cv']}: the value "
        "for SSB that ICES's guidelines on reference points take where an assessment gives none."
    )
    return (
        f"An advised F has an error of {_ADVICE['advice_sd']} with an autocorrelation of "
        f"{_ADVICE['advice_rho']}: ICES's defaults (WKMSYREF4), which stand for the errors of "
        f"assessment and forecast together. {start} Catches are taken as decided."
    )


def opening(stock: Stock) -> Scenario:
    """With customary errors, unless the stock brings its own. A closed fishery stays closed."""
    scenario = Scenario(stock)
    # A stock with a schedule is a whole projection, whose figures the meeting must recognise.
    if stock.age_structure is None or scenario.rule.type == "schedule":
        return scenario
    changes: dict[str, Any] = {}
    if error_level(scenario.replace({"uncertainty.start_replicates": False})) == "none":
        changes |= errors_at("customary", stock)
    last, today = last_f_if_far(stock), stock.by_age.status_quo_f
    at_status_quo = scenario.rule.type == "fixed_f" and scenario.rule.multiplier == 1
    if at_status_quo and last is not None and last < today:
        changes["rule.multiplier"] = significant(last / today, 2)
    return scenario.replace(changes)


def _has_replicates(stock: Stock) -> bool:
    return stock.age_structure is not None and stock.by_age.replicates is not None
