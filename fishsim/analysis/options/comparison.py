"""Named scenarios of one stock, side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ...common import notebook
from ...common.arrays import Bools, Floats
from ...common.errors import InputError, in_file
from ...common.progress import stepwise
from ...common.table import Column, layout, of_futures, table
from ...common.wording import amount, chosen_percent, listed, percent, span
from ...model.scenario import Scenario
from ...model.stock.assessed import Units
from ..arguments import check_named, check_scenario
from ..outlook.answer import Outlook, outlook, part_labels
from ..outlook.cautions import cautioning, with_cautions
from ..outlook.indicators import indicators
from ..outlook.plans import PLAN_COLUMNS, is_plan
from ..outlook.projection import project
from ..outlook.risk import Limit, judged_years, limit_of, rows_of
from ..outlook.verdict import futures_behind, starts_below
from .risk_curve import risk_note

TERMS = {"short": slice(0, 5), "medium": slice(5, 10), "long": slice(10, None)}
_TIE = 1e-6  # relative: the tolerance to which a TAC is promised


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    overall: pd.DataFrame  # a row a scenario, over the judged years
    terms: pd.DataFrame  # the short, medium and long term
    paired: pd.DataFrame  # a row for each two scenarios
    outlooks: dict[str, Outlook]
    limit: Limit
    accepted: float

    @property
    def cautions(self) -> tuple[str, ...]:
        return layout(self.overall).cautions

    def __repr__(self) -> str:
        return f"<Comparison of {listed([repr(name) for name in self.outlooks])}>"

    def _repr_html_(self) -> str:
        return notebook.html(self.overall, [best_of(self)] if len(self.overall) > 1 else [])


@cautioning
def compare(scenarios: Mapping[str, Scenario], judged_as: Scenario | None = None) -> Comparison:
    """Set scenarios side by side, judged by one limit and measure over the years that all have.

    Parameters
    ----------
    scenarios : mapping of str to Scenario
        The options by name, all of one stock.
    judged_as : Scenario, optional
        Whose limit, risk measure and judged years apply. By default the first option's.

    Returns
    -------
    Comparison
        Three DataFrames. ``overall`` has each option's ``risk`` and ``catch_cv`` as fractions, its
        ``catch_mean`` and ``ssb_final`` in the stock's unit of biomass, and whether it is
        ``dominated``. ``terms`` has the like for years 1-5, 6-10 and later. ``paired`` says in what
        share of the futures one option yields more than another.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> options = {"Proposed": scenario, "Lower": scenario.replace({"rule.tac": 400})}
    >>> fishsim.compare(options).overall[["name", "catch_mean"]].round(-1)
           name  catch_mean
    0  Proposed       500.0
    1     Lower       400.0
    """
    check_named(scenarios, "scenarios")
    if not scenarios:
        raise InputError("there is nothing to compare", "scenarios")
    first = judged_as or next(iter(scenarios.values()))
    check_scenario(first, "judged_as")
    for name, other in scenarios.items():
        if other.stock != first.stock:
            cause = f"is of another stock than {first.stock.name}, so they share no futures"
            raise InputError(cause, name)
    common = min((one.calendar for one in scenarios.values()), key=len)
    years = range(judged_years(first)[0], min(judged_years(first)[-1], common[-1]) + 1)
    if not years:
        raise InputError(f"the scenarios share only {span(common)}", "risk.first_year")
    limit = limit_of(first)
    same = first.risk.limit if first.risk.limit in ("auto", "blim", "bloss") else limit.value
    judging = first.risk.values() | {"limit": same, "first_year": years[0], "last_year": years[-1]}
    judged = {name: one.replace({"risk": judging}) for name, one in scenarios.items()}
    terms = {term: common[part] for term, part in TERMS.items() if common[part]}

    outlooks, catches, by_term = {}, {}, []
    for name in stepwise(list(judged)):
        with in_file(name):
            outlooks[name], runs = outlook(judged[name]), project(judged[name])
        catches[name] = runs.catch[rows_of(first, years)].sum(axis=0)
        figures = {term: indicators(runs, part) for term, part in terms.items()}
        by_term.append(
            {"name": name} | {f"{k}_{t}": v for t in terms for k, v in figures[t].items()}
        )

    columns = _columns(first.stock.units)
    more = {
        f"{name}_mean": Column(f"{label}, mean ({first.stock.units.biomass})")
        for name, label in part_labels(first).items()
    }
    if any(map(is_plan, scenarios.values())):
        more |= PLAN_COLUMNS
    more = {
        name: column
        for name, column in more.items()
        if any(name in one.indicators for one in outlooks.values())
    }
    note = risk_note(next(iter(judged.values())), with_years=False)
    overall = table(
        f"Options over {span(years)}",
        [{"name": name, **one.indicators} for name, one in outlooks.items()],
        {
            "name": Column("Scenario", "text"),
            **columns,
            "dominated": Column("Dominated", "flag"),
            **more,
        },
        [note, "A dominated option is beaten by another on risk or catch, and wins on neither."],
    )
    overall["dominated"] = dominated(overall["catch_mean"].to_numpy(), overall["risk"].to_numpy())
    concerned: dict[str, list[str]] = {}
    for name, one in outlooks.items():
        for said in one.cautions:
            concerned.setdefault(said, []).append(name)
    with_cautions(
        overall,
        (
            said if len(names) == len(outlooks) else f"{listed(names)}: {said}"
            for said, names in concerned.items()
        ),
    )
    term_columns = {
        f"{key}_{term}": column._replace(group=f"{term.capitalize()} term, {span(part)}")
        for term, part in terms.items()
        for key, column in columns.items()
    }
    term_table = table(
        "Options by term", by_term, {"name": Column("Scenario", "text")} | term_columns, [note]
    )
    for frame in (overall, term_table):
        of_futures(frame, max(map(futures_behind, outlooks.values())))
    return Comparison(
        overall, term_table, _paired(judged, catches, years), outlooks, limit, first.risk.accepted
    )


def best_of(compared: Comparison) -> str:
    """Which of the options within the accepted risk yields most, in a sentence."""
    options, within = compared.overall, f"within the {chosen_percent(compared.accepted)} accepted"
    if len(options) == 1:
        return "Pin this scenario and move a slider to compare the two."
    safe = options[options["risk"] <= compared.accepted]
    if (
        any(starts_below(one.scenario, one.risks) for one in compared.outlooks.values())
        and safe.empty
    ):
        limit = compared.limit
        return f"The stock starts below {limit}, so no option passes. Judge from a later year."
    if safe.empty and options["risk"].nunique() == 1:
        return f"No option keeps the risk {within}: it is the same in all."
    if safe.empty:
        least = options.loc[options["risk"].idxmin()]
        risk = percent(least["risk"], compared.accepted)
        return f"No option keeps the risk {within}. '{least['name']}' comes nearest, with {risk}."
    best = safe.loc[safe["catch_mean"].idxmax()]
    unit = compared.outlooks[best["name"]].scenario.stock.units.biomass
    catch = f"{amount(best['catch_mean'])} {unit} a year"
    if len(safe) == 1:
        return f"Only '{best['name']}' keeps the risk {within}. It yields {catch}."
    return (
        f"Of the {len(safe)} options with a risk {within}, '{best['name']}' yields most: {catch}."
    )


def _columns(units: Units) -> dict[str, Column]:
    return {
        "risk": Column("Risk", "share"),
        "catch_mean": Column(f"Mean catch ({units.biomass})"),
        "catch_cv": Column("Catch variation", "percent"),
        "ssb_final": Column(f"Final SSB ({units.ssb})"),
    }


def dominated(catch: Floats, risk: Floats) -> Bools:
    """Which options another one beats on catch or on risk, without losing on the other."""
    gain, added_risk = catch[None] - catch[:, None], risk[None] - risk[:, None]
    tie = _TIE * catch[:, None]
    no_worse = (gain >= -tie) & (added_risk <= 0)
    return np.asarray((no_worse & ((gain > tie) | (added_risk < 0))).any(axis=1))


def _paired(
    scenarios: Mapping[str, Scenario], catches: Mapping[str, Floats], years: range
) -> pd.DataFrame:
    rows = []
    for a, b in combinations(scenarios, 2):
        if any(scenarios[a][path] != scenarios[b][path] for path in ("seed", "runs")):
            why = f"{a} and {b} have different seeds or numbers of runs, so they are not paired."
            rows.append((a, b, np.nan, np.nan, why))
            continue
        more, less = (
            float((catches[x] > catches[y] * (1 + _TIE)).mean()) for x, y in ((a, b), (b, a))
        )
        if more < less:
            a, b, more, less = b, a, less, more
        statement = f"{a} yields more than {b} in {percent(more)} of futures."
        rows.append((a, b, more, less, statement if more else f"{a} and {b} yield the same."))
    columns = {
        "first": Column("First", "text"),
        "second": Column("Second", "text"),
        "first_yields_more": Column("First yields more", "share"),
        "second_yields_more": Column("Second yields more", "share"),
        "statement": Column("In words", "text"),
    }
    return table("Future by future", rows, columns, [f"By the total catch of {span(years)}."])
