"""The three parts of a scenario, which belong to different people.

Delegates make the proposal, scientists the assumptions, and all agree first on the question.
"""

from typing import Any

from .scenario import SETTINGS, Scenario, why_unused

# These describe the fishery and the advice, whichever rule is chosen.
_FACTS = (
    *("rule.interim_f", "rule.interim_catch", "fleets.interim_catch", "rule.previous_tac"),
    *("rule.advice_lag", "rule.tac_counts", "rule.max_multiplier"),
)
PROPOSAL = tuple(p for p in SETTINGS if p.startswith(("rule.", "fleets.")) and p not in _FACTS)
QUESTION = (*(path for path in SETTINGS if path.startswith("risk.")), "years")
ASSUMPTIONS = tuple(path for path in SETTINGS if path not in (*PROPOSAL, *QUESTION))


def part_of(scenario: Scenario, paths: tuple[str, ...]) -> dict[str, Any]:
    """As changes that give another scenario of the stock this part."""
    return {path: scenario[path] for path in paths}


def other_assumptions(scenario: Scenario, than: Scenario) -> dict[str, Any]:
    """The assumptions in use in which it differs."""
    return {
        path: scenario[path]
        for path in ASSUMPTIONS
        if scenario[path] != than[path] and not why_unused(scenario, path)
    }
