"""How large a scenario the page takes. The command line takes far larger ones."""

from fishsim.common.errors import InputError
from fishsim.model.scenario import Scenario

MAX_RUN_YEARS = 2_000_000
MAX_CELLS = 60_000_000  # runs x years x ages x seasons


def most_runs(scenario: Scenario) -> int:
    by_age = scenario.stock.age_structure
    cells = len(by_age.ages) * by_age.seasons if by_age else 1
    return min(MAX_RUN_YEARS, MAX_CELLS // cells) // scenario.years


def check_size(scenario: Scenario) -> None:
    if scenario.runs > most_runs(scenario):
        raise InputError(
            f"{_limit(scenario)}, not {scenario.runs:,}. `fishsim run` takes more.", "runs"
        )


def within_bounds(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """The scenario with no more runs than the page takes, and a line that says so if it had."""
    most = most_runs(scenario)
    if scenario.runs <= most:
        return scenario, []
    said = f"{_limit(scenario).capitalize()}, so the {scenario.runs:,} were cut to that."
    return scenario.replace({"runs": most}), [said]


def _limit(scenario: Scenario) -> str:
    return f"over {scenario.years} years the page takes at most {most_runs(scenario):,} futures"
