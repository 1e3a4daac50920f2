"""The boldest setting whose risk is accepted under every set of assumptions."""

from collections.abc import Mapping
from contextlib import suppress

from ...common.errors import InputError
from ...common.wording import chance, chosen_percent, listed
from ...model.naming import plan_phrase
from ...model.scenario import Scenario
from ..outlook.verdict import futures_behind
from .assumptions import Changes
from .robustness import outlook_once, with_fixed_limit
from .solving import Search, Solution, doubted, later_start


def robust_limit(scenario: Scenario, assumptions: Mapping[str, Changes]) -> Solution:
    """Solve under the assumptions that bind, until none of the others does."""
    base, accepted = with_fixed_limit(scenario), scenario.risk.accepted
    searches, left_out = dict[str, Search](), []
    for name, changes in assumptions.items():
        left_out.append(name)
        with suppress(InputError):
            search = Search(base.replace(changes))
            search.risk_at(search.candidates[-1])
            searches[left_out.pop()] = search
    if not searches:
        raise InputError("none of them can be projected", "assumptions")
    first = next(iter(searches.values()))
    path, candidates = first.path, first.candidates
    rising = candidates[0] < candidates[-1]
    everywhere = f"under all {len(searches)} assumptions"
    unsolved = f" Left out, as they cannot be projected: {listed(left_out)}." * bool(left_out)

    def nothing(status: str, message: str) -> Solution:
        return Solution(path, None, None, (None, None), status, message + unsolved, None)

    value, binding = candidates[-1], ""
    while True:
        # Where several are at full risk, any of them is as good a place to go on from.
        worst = max(searches, key=lambda name: searches[name].risk_at(value))
        if searches[worst].risk_at(value) <= accepted:
            break
        safe = searches[worst].last_safe(accepted)
        if safe is None or (safe >= value if rising else safe <= value):
            least = chance(min(searches[worst].known.values()), scenario.runs, accepted)
            cause = f"under ‘{worst}’ the least risk of this rule is {least}"
            later = later_start_for_all(scenario, assumptions)
            hint = f" Judge from {later} on: no decision can mend the years before." * bool(later)
            return nothing("all_fail", f"No setting holds {everywhere}: {cause}.{hint}")
        value, binding = safe, worst
    if not binding:
        return nothing("none_fail", f"Every setting that was tried holds {everywhere}.")
    solved = scenario.replace({path: value})
    at_worst = outlook_once(searches[binding].scenario.replace({path: value}))
    risk = at_worst.indicators["risk"]
    how = f"which gives {chance(risk, scenario.runs)}" if futures_behind(at_worst) > 1 else "here"
    message = (
        f"{plan_phrase(solved)} is the {'most' if rising else 'least'} that keeps the risk within "
        f"{chosen_percent(accepted)} {everywhere}. The hardest is ‘{binding}’, {how}."
        f"{doubted(outlook_once(solved))}{unsolved}"
    )
    return Solution(path, value, risk, (None, None), "found", message, solved)


def later_start_for_all(scenario: Scenario, assumptions: Mapping[str, Changes]) -> int | None:
    """A year to judge risk from, where the start year fails under any of the assumptions."""
    base, years = with_fixed_limit(scenario), []
    for changes in assumptions.values():
        with suppress(InputError):
            years.append(later_start(outlook_once(base.replace(changes))))
    return max(filter(None, years), default=None)
