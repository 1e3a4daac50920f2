"""The boldest setting whose risk is still accepted."""

from dataclasses import dataclass, replace

import numpy as np

from ...common import notebook
from ...common.errors import check_projected
from ...common.numbers import number
from ...common.progress import checkpoint
from ...common.rounding import significant
from ...common.wording import Z95, amount, chance, chosen_percent, exact, listed, percent
from ...model import ranges
from ...model.naming import label_of, plan_phrase, unit_of
from ...model.scenario import SETTINGS, Scenario
from ...model.variants import NO_TERMS, under_rule, unfished
from ..arguments import check_scenario
from ..outlook.answer import Outlook, outlook
from ..outlook.cautions import cautioning
from ..outlook.projection import project_once
from ..outlook.risk import assess, judged_years, limit_of, standard_error
from ..outlook.verdict import futures_behind, reservations
from .risk_curve import risk_and_catch

_DIGITS = 4
_SCANNED = 9
_WIDENINGS = (2, 4, 8)  # of the setting's usual range
_USUAL_TRIES = 35  # for the progress bar


@dataclass(frozen=True)
class Solution:
    setting: str  # its path, such as "rule.tac"
    value: float | None  # None where there is no limit to give; `message` says why
    risk: float | None  # at `value`
    interval: tuple[float | None, float | None]  # Monte Carlo, 95%; None for an unknown end
    status: str  # "found", "no_fishing_fails", "all_fail" or "none_fail"
    message: str
    scenario: Scenario | None  # with the value set
    cautions: tuple[str, ...] = ()  # of that scenario, or else of the last one tried

    def _repr_html_(self) -> str:
        facts = {"setting": self.setting, "status": self.status}
        if self.value is not None and self.risk is not None and self.scenario:
            unit = unit_of(self.scenario.stock, self.setting)
            facts |= {"value": f"{exact(self.value)} {unit}", "risk": percent(self.risk)}
        return notebook.facts(
            "Solution", facts, [self.message, *notebook.as_cautions(self.cautions)]
        )


@cautioning
def solve(scenario: Scenario, risk: float | None = None) -> Solution:
    """Find the boldest setting of the scenario's rule whose risk is still accepted.

    That is the largest TAC, F or share, or the lowest target. Every trial meets the same futures.

    Parameters
    ----------
    scenario : Scenario
        Its rule says which setting is sought, and its ``risk`` the limit, measure and years.
    risk : float, optional
        The accepted risk, as a fraction. By default the scenario's own, which starts at 0.05.

    Returns
    -------
    Solution
        The ``setting`` and its ``value`` (a TAC is in the stock's unit of biomass, and a fixed F is
        a multiple of status quo), the ``risk`` there, the 95% Monte Carlo ``interval``, the solved
        ``scenario`` and ``cautions``. Where there is no such setting, ``value`` is None, and
        ``status`` and ``message`` say why.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> safe = fishsim.solve(scenario, risk=0.05)
    >>> safe.setting, round(safe.value, -1), safe.risk <= 0.05
    ('rule.tac', 530.0, True)
    """
    check_scenario(scenario)
    return _solve(scenario if risk is None else scenario.replace({"risk.accepted": risk}))


@cautioning
def rebuild(scenario: Scenario, level: float | str, year: int, probability: float) -> Solution:
    """Find the largest fixed F that brings the spawning stock to a level by a year.

    Parameters
    ----------
    scenario : Scenario
        Its rule is replaced by a fixed F, after any interim years. The advice lag and the fleets'
        orders stay, and the terms of the TAC go.
    level : float or str
        An SSB in the stock's unit of biomass, or a published point such as ``"bpa"``.
    year : int
        The calendar year in which the SSB is to be at least `level`.
    probability : float
        The chance of that, above 0 and at most 1.

    Returns
    -------
    Solution
        As from `solve`. Its ``value`` is a multiple of status quo F.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> plan = fishsim.rebuild(fishsim.Scenario(herring), 2000, year=2025, probability=0.75)
    >>> plan.setting, round(plan.value, 1)
    ('rule.multiplier', 0.5)
    """
    check_scenario(scenario)
    aimed = rebuilding(scenario, level, year, probability)
    solution = _solve(aimed)
    aim = f"the spawning stock is at least {limit_of(aimed)} in {year}"
    wanted = f"a chance of {chosen_percent(probability)} that {aim}"
    if solution.status == "none_fail":
        cap = scenario.rule.cap_phrase(scenario.stock)
        return replace(solution, message=f"Every F up to {cap} gives {wanted}.")
    if solution.scenario is None:
        best = chance(1 - risk_and_catch(unfished(aimed))[0], max(scenario.runs, 2), probability)
        return replace(
            solution, message=f"Even with no fishing the chance is only {best} that {aim}."
        )
    most = f"{plan_phrase(solution.scenario)} is the most that gives {wanted}."
    terms = [f"rule.{name}" for name, off in NO_TERMS.items() if scenario.rule.used(name) != off]
    if terms:
        most += f" That leaves out: {listed([SETTINGS[path].label for path in terms])}."
    return replace(
        solution,
        message=f"{most}{doubted(outlook(solution.scenario))} {_within(solution.interval)}",
        scenario=under_rule(scenario, "fixed_f", multiplier=solution.value),
    )


def rebuilding(scenario: Scenario, level: float | str, year: int, probability: float) -> Scenario:
    """A fixed F, whose risk is that of missing the level in that year."""
    number(probability, "probability", (0, 1), open_low=True)
    check_projected(number(year, "year"), scenario.calendar, "year")
    goal = {"limit": level, "first_year": year, "last_year": year, "measure": "prob3"}
    accepted = round(1 - probability, 12)
    return under_rule(scenario, "fixed_f").replace({"risk": goal, "risk.accepted": accepted})


class Search:
    """Risks at the values of the main setting that have been tried, all on the same futures."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.path = scenario, ranges.main_path(scenario)
        self.candidates = _cautious_to_bold(scenario)
        self.known: dict[float, float] = {}

    def risk_at(self, value: float) -> float:
        if value not in self.known:
            checkpoint(min(len(self.known), _USUAL_TRIES), _USUAL_TRIES + 1)
            self.known[value] = risk_and_catch(self.scenario.replace({self.path: value}))[0]
        return self.known[value]

    def last_safe(self, accepted: float) -> float | None:
        """The value just before the risk first passes `accepted`, if it does so in range."""
        safe = None
        for unsafe in self.candidates:
            if self.risk_at(unsafe) <= accepted:
                safe = unsafe
            elif safe is not None:
                break
        else:
            return None
        finest = max(self.candidates) * 1e-6
        while abs(unsafe - safe) > finest:
            middle = significant((safe + unsafe) / 2, _DIGITS)
            if middle in (safe, unsafe):
                break
            safe, unsafe = (middle, unsafe) if self.risk_at(middle) <= accepted else (safe, middle)
        return safe

    @property
    def all_are_safe(self) -> bool:
        return self.risk_at(self.candidates[-1]) <= self.scenario.risk.accepted


def _solve(scenario: Scenario) -> Solution:
    search, accepted = Search(scenario), scenario.risk.accepted
    value = search.last_safe(accepted)
    if value is None:
        last = scenario.replace({search.path: search.candidates[-search.all_are_safe]})
        cautions = tuple(outlook(last).cautions)
        return Solution(search.path, None, None, (None, None), *_why_not(search), None, cautions)
    solved, risk = scenario.replace({search.path: value}), search.risk_at(value)
    margin = Z95 * standard_error(accepted, scenario.runs)
    if scenario.risk.measure == "prob1":
        margin = Z95 * assess(solved, project_once(solved).ssb).errors["prob1"]
    if accepted == 0:  # the rule of three, since the standard error is 0 there
        margin = 3 / scenario.runs
    rising = search.candidates[0] < search.candidates[-1]
    low, high = (search.last_safe(accepted + (by if rising else -by)) for by in (-margin, margin))
    answer = outlook(solved)
    kept = (
        f"keeps the risk within {chosen_percent(accepted)}: it gives {chance(risk, scenario.runs)}"
    )
    spread = f" {_within((low, high), 'its scale' if search.path == 'rule.scale' else 'it')}"
    if futures_behind(answer) == 1:
        kept, spread = "keeps the stock above the limit", ""
    most = "most" if rising else "least"
    message = f"{plan_phrase(solved)} is the {most} that {kept}.{doubted(answer)}{spread}"
    cautions = tuple(answer.cautions)
    return Solution(search.path, value, risk, (low, high), "found", message, solved, cautions)


def doubted(solved: Outlook) -> str:
    """A sentence, after a space, on why a limit is no safe target. Every limit is a close call."""
    said = listed(reservations(solved, of_closeness=False))
    return f" But {said}." if said else ""


def _within(interval: tuple[float | None, float | None], it: str = "it") -> str:
    low, high = (None if end is None else exact(end) for end in interval)
    if low and high:
        return (
            f"Other random futures would put {it} from {low} to {high} (95% Monte Carlo interval)."
        )
    if low or high:
        known, unknown = (f"{low} or more", "high") if low else (f"{high} or less", "low")
        return f"Other random futures would put {it} at {known}; these cannot tell how {unknown}."
    return "These futures are too few to tell where others would put it."


def _cautious_to_bold(scenario: Scenario) -> list[float]:
    """Values to scan. They do not depend on where the slider stands, so neither does the answer."""
    path, kind = ranges.main_path(scenario), scenario.rule.on(scenario.stock)
    top = ranges.usual_top(scenario.stock, path)
    most = kind.most_solved(top)
    values = [*np.linspace(0, top, _SCANNED), *(top * times for times in _WIDENINGS)]
    if SETTINGS[path].bounds[0] > 0:
        values[0] = top / 1000
    rising = sorted({significant(min(value, most), _DIGITS) for value in values})
    return rising[::-1] if kind.cautious_when_high else rising


def _why_not(search: Search) -> tuple[str, str]:
    scenario, known, candidates = search.scenario, search.known, search.candidates
    accepted, label = scenario.risk.accepted, label_of(scenario.stock, ranges.main_path(scenario))
    tried = f"{label} from {amount(min(candidates))} to {amount(max(candidates))}"
    allowed = f"the {chosen_percent(accepted)} accepted"
    if search.all_are_safe:
        risk = chance(known[candidates[-1]], max(scenario.runs, 2), accepted)
        message = f"No limit was found: over {tried}, the risk reaches {risk}, within {allowed}."
        boldest = project_once(scenario.replace({search.path: candidates[-1]}))
        cap = scenario.rule.cap(scenario.stock) * scenario.stock.by_age.status_quo_f
        if boldest.f.max() >= cap * (1 - 10.0 ** (1 - _DIGITS)):
            message += f" That rests on {scenario.rule.cap_phrase(scenario.stock)}."
        return "none_fail", message
    closed = risk_and_catch(unfished(scenario))[0]
    if closed <= accepted:
        least = chance(min(known.values()), max(scenario.runs, 2), accepted)
        return "all_fail", (
            f"No {tried} keeps the risk within {allowed}: the least is {least}. "
            "No fishing at all would."
        )
    risk = chance(closed, max(scenario.runs, 2), accepted)
    message = f"Even with no fishing the risk is {risk}, above {allowed}."
    if year := first_attainable_year(scenario):
        message += f" Judged from {year} on, there is room to fish."
    return "no_fishing_fails", message


def first_attainable_year(scenario: Scenario) -> int | None:
    """The first year from which no fishing would keep every yearly risk within the accepted."""
    closed, years = unfished(scenario), judged_years(scenario)
    by_year = outlook(closed).risks.by_year
    first = scenario.stock.start_year
    failing = [year for year in years if by_year[year - first] > scenario.risk.accepted]
    return failing[-1] + 1 if failing and failing[-1] < years[-1] else None


def later_start(answer: Outlook) -> int | None:
    """A year to judge risk from, where the start year fails whatever the rule."""
    scenario = answer.scenario
    is_judged = judged_years(scenario)[0] == scenario.stock.start_year
    if is_judged and answer.risks.by_year[0] > scenario.risk.accepted:
        return first_attainable_year(scenario)
    return None
