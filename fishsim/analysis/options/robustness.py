"""Proposals by assumptions: the table on which a meeting decides."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ...common.cautions import UnusedSetting, called_by_user, warn
from ...common.errors import InputError, in_file
from ...common.progress import stepwise
from ...common.table import Column, layout, of_futures, table
from ...common.wording import amount, chance, chosen_percent, listed
from ...engine.cache import remembered
from ...model.naming import setting_text
from ...model.parts import PROPOSAL, other_assumptions, part_of
from ...model.recruitment.resolved import resolve
from ...model.scenario import SETTINGS, Scenario, flatten, without_effect
from ...model.variants import first_rule_year
from ..arguments import check_scenario
from ..outlook import verdict
from ..outlook.answer import Outlook, outlook_of
from ..outlook.cautions import cautioning, of_assumptions, with_cautions
from ..outlook.projection import project_once
from ..outlook.risk import judged_years, limit_of
from .assumptions import ALTERNATIVES, AS_SET, Changes, alternatives, changes_for
from .risk_curve import risk_note

MAX_CELLS = 1_000
Named = Mapping[str, Mapping[str, Any]]


@cautioning
def robustness(
    scenario: Scenario, proposals: Named, assumptions: Named | None = None
) -> pd.DataFrame:
    """Try every proposal under every set of assumptions, on the same random futures.

    Parameters
    ----------
    scenario : Scenario
        What the changes are made to. Its ``risk`` gives the limit, the accepted risk and the years.
    proposals : mapping of str to mapping
        Each proposal's name, and its changes as `Scenario.replace` takes them.
    assumptions : mapping of str to mapping, optional
        Likewise. By default: the scenario as set, 30% fewer recruits, the kernel and the Ricker,
        Beverton-Holt and hockey stick curves where they can be fitted, and an assessment that puts
        the stock 20% too high.

    Returns
    -------
    pandas.DataFrame
        A row for each ``proposal`` and ``assumptions``. ``risk`` and its standard error
        ``risk_error`` are fractions. ``catch`` is the mean of the judged years, ``first_tac`` the
        first to be decided, on the basis of the catch options, and ``ssb_final`` the median of the
        last judged year, in the stock's units. ``holds`` says whether the risk is accepted, and
        ``holds_in_all`` whether it is in every row of that proposal. ``note`` says why an accepted
        risk is no all-clear, or why a row has no figures.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac"})
    >>> proposals = {"450 kt": {"rule.tac": 450}, "300 kt": {"rule.tac": 300}}
    >>> assumptions = {"As set": {}, "Poor": {"recruitment.productivity": 0.7}}
    >>> rows = fishsim.robustness(scenario, proposals, assumptions)
    >>> rows[["proposal", "assumptions", "risk", "holds_in_all"]].round(1)
      proposal assumptions  risk  holds_in_all
    0   450 kt      As set   0.0         False
    1   450 kt        Poor   0.6         False
    2   300 kt      As set   0.0          True
    3   300 kt        Poor   0.0          True
    """
    check_scenario(scenario)
    plans = _checked(proposals, "proposals")
    cases = alternatives(scenario) if assumptions is None else _checked(assumptions, "assumptions")
    if len(plans) * len(cases) > MAX_CELLS:
        cause = f"{len(plans):,} under {len(cases):,} assumptions are over {MAX_CELLS:,} rows"
        raise InputError(cause, "proposals")
    base, rows, futures = with_fixed_limit(scenario), [], 1
    unused, faults = dict[str, None](), list[InputError]()
    for plan, case in stepwise(list(product(plans, cases))):
        for path in plans[plan].keys() & cases[case].keys():
            if plans[plan][path] != cases[case][path]:
                raise InputError(f"is set by both '{plan}' and '{case}'", path)
        row, changes = {"proposal": plan, "assumptions": case}, cases[case] | plans[plan]
        try:
            outlook = outlook_once(base.replace(changes))
        except InputError as error:
            rows.append(row | {"holds": False, "note": str(error)})
            faults.append(error)
            continue
        rows.append(row | _figures(outlook))
        futures = max(futures, verdict.futures_behind(outlook))
        for name, own in ((plan, plans[plan]), (case, cases[case])):
            idle = without_effect(outlook.scenario, own).items()
            unused |= {f"{name}: {path}: has no effect. {why}": None for path, why in idle}
    if len(faults) == len(rows):
        raise faults[0]
    if called_by_user(2):  # past `cautioning`
        warn(unused, UnusedSetting)
    frame = table("Proposals by assumptions", rows, _columns(scenario), _notes(scenario, cases))
    frame["holds_in_all"] = frame.groupby("proposal")["holds"].transform("all")
    return with_cautions(of_futures(frame, futures), _cautions(scenario, cases))


def of_scenarios(
    scenario: Scenario,
    proposed: Mapping[str, Scenario],
    assumed: Mapping[str, Scenario] | None = None,
) -> pd.DataFrame:
    """`robustness` for whole scenarios, each of which gives a proposal or its assumptions."""
    for name, one in (*proposed.items(), *(assumed or {}).items()):
        if one.stock != scenario.stock:
            raise InputError(f"is of another stock than {scenario.stock.name}", name)
    cases: dict[str, Changes] = {AS_SET: {}} | {
        n: other_assumptions(one, scenario) for n, one in (assumed or {}).items()
    }
    plans = {name: part_of(one, PROPOSAL) for name, one in proposed.items()}
    frame = robustness(scenario, plans, cases if assumed else None)
    if differing := [name for name, one in proposed.items() if other_assumptions(one, scenario)]:
        with_cautions(
            frame, [f"The assumptions that came with {listed(differing)} are not used here."]
        )
    return frame


def with_fixed_limit(scenario: Scenario) -> Scenario:
    """A computed limit would move with the assumptions, and the question must not."""
    moves = scenario.risk.limit == "computed_bmsy"
    return scenario.replace({"risk.limit": limit_of(scenario).value}) if moves else scenario


def outlook_once(scenario: Scenario) -> Outlook:
    """`outlook`, without keeping the runs, which would crowd the cache."""
    return remembered(("outlook", scenario), lambda: outlook_of(project_once(scenario)))


def _checked(named: object, place: str) -> dict[str, Changes]:
    example = '{"Lower": {"rule.tac": 400}}'
    if not isinstance(named, Mapping) or not named:
        raise InputError(f"must give at least one name with its changes, as in {example}", place)
    checked = {}
    for name, changes in named.items():
        if not isinstance(changes, Mapping):
            raise InputError(f"'{name}' must be a mapping of changes, as in {example}", place)
        with in_file(name):
            checked[str(name)] = flatten(changes)
            for path, value in checked[str(name)].items():
                _check_value(path, value)
    return checked


def _check_value(path: str, value: Any) -> None:
    try:
        SETTINGS[path].clean(value)
    except InputError as error:
        raise InputError(error.cause, path) from None


def _figures(outlook: Outlook) -> dict[str, Any]:
    indicators, but = outlook.indicators, listed(verdict.reservations(outlook))
    return {
        "risk": indicators["risk"],
        "risk_error": indicators["risk_error"],
        "catch": indicators["catch_mean"],
        "first_tac": outlook.first_tac.value,
        "ssb_final": indicators["ssb_final"],
        "holds": outlook.accepted,
        "note": f"{but[0].upper()}{but[1:]}." if but and outlook.accepted else "",
    }


def _columns(scenario: Scenario) -> dict[str, Column]:
    units = scenario.stock.units
    return {
        "proposal": Column("Proposal", "text"),
        "assumptions": Column("Assumptions", "text"),
        "risk": Column("Risk", "share"),
        "risk_error": Column("Its Monte Carlo error", "margin"),
        "catch": Column(f"Mean catch ({units.biomass})"),
        "first_tac": Column(f"TAC {first_rule_year(scenario)} ({units.biomass})"),
        "ssb_final": Column(f"SSB {judged_years(scenario)[-1]} ({units.ssb})"),
        "holds": Column("Holds", "flag"),
        "holds_in_all": Column("Holds in all", "flag"),
        "note": Column("Note", "text"),
    }


def _notes(scenario: Scenario, cases: Mapping[str, Changes]) -> list[str]:
    usual = {one.name: (key, one.meaning) for key, one in ALTERNATIVES.items()}
    meanings = []
    for name, changes in cases.items():
        key, meaning = usual.get(name, ("", ""))
        if not key or changes != changes_for(scenario, key):
            with suppress(InputError):  # its rows say why
                other = scenario.replace(changes)
                meaning = "; ".join(setting_text(other, path) for path in changes)
        meanings += [f"{name}: {meaning.removesuffix('.')}."] if meaning else []
    accepted = f"A proposal holds where that is at most {chosen_percent(scenario.risk.accepted)}."
    return [f"{risk_note(scenario)} {accepted}", *filter(None, [" ".join(meanings)])]


def _cautions(scenario: Scenario, cases: Mapping[str, Changes]) -> list[str]:
    said = of_assumptions(scenario)
    for name, changes in cases.items():
        with suppress(InputError):
            other = scenario.replace(changes)
            if other.recruitment.model not in (scenario.recruitment.model, "kernel"):
                notes = resolve(other.stock, other.recruitment, other.seed).notes
                said += [f"{name}: {note}" for note in notes]
    return said


def standing(rows: pd.DataFrame) -> str:
    """How one proposal fares, in a few words."""
    held, count = int(rows["holds"].sum()), len(rows)
    said = f"holds in {held} of {count}" if held else "holds in none"
    if count == 1 or held == count:
        said = f"holds in all {count}" if count > 1 else "holds" if held else "fails"
    return said + (", with doubts" if held == count and rows["note"].any() else "")


def finding(frame: pd.DataFrame, scenario: Scenario) -> str:
    """Which proposals hold under all the assumptions, and which of those yields most."""
    by_name = dict(list(frame.groupby("proposal", sort=False)))
    count = frame["assumptions"].nunique()
    everywhere = f"under all {count} assumptions" if count > 1 else "as the assumptions are set"
    safe = {name: rows for name, rows in by_name.items() if rows["holds"].all()}
    if not safe:
        worst = {name: rows["risk"].fillna(np.inf).max() for name, rows in by_name.items()}
        name = min(worst, key=worst.__getitem__)
        said = f"No proposal holds {everywhere}."
        if len(worst) == 1:
            held = int(by_name[name]["holds"].sum()) or "none"
            how = f"holds under {held} of the {count} assumptions" if count > 1 else "does not hold"
            said = f"‘{name}’ {how}."
        if not worst[name] < 1:
            return said
        row = by_name[name].loc[by_name[name]["risk"].idxmax()]
        risk = chance(worst[name], layout(frame).futures, scenario.risk.accepted)
        who = f"‘{name}’ comes nearest: its" if len(worst) > 1 else "Its"
        return f"{said} {who} worst risk is {risk} ({row['assumptions']})."
    name = max(safe, key=lambda name: safe[name]["catch"].mean())
    rows, unit = safe[name], scenario.stock.units.biomass
    ends = " to ".join(dict.fromkeys(map(amount, (rows["catch"].min(), rows["catch"].max()))))
    if len(safe) > 1:
        said = (
            f"{len(safe)} proposals hold {everywhere}. ‘{name}’ yields most: {ends} {unit} a year."
        )
    else:
        only = "Only " * (len(by_name) > 1)
        said = f"{only}‘{name}’ holds {everywhere}. It yields {ends} {unit} a year."
    return said + " See the doubts about it below." * bool(rows["note"].any())
