"""The table of catch options in ICES advice."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from ...common.errors import InputError
from ...common.progress import stepwise
from ...common.table import Column, table
from ...common.wording import amount, percent
from ...model.naming import short_name
from ...model.scenario import Scenario
from ...model.stock.levels import SSB_LEVELS, published
from ...model.variants import under_rule, with_years
from ..arguments import check_scenario
from ..msy.reference_points import reference_points
from ..outlook.cautions import cautioning, not_taken, of_assumptions, with_cautions
from ..outlook.projection import Projection, project_once
from ..outlook.risk import limit_of, risks
from ..outlook.verdict import uncertainties


class _Unreachable(Exception):
    """Its text says why an option has no numbers."""


@cautioning
def catch_options(scenario: Scenario) -> pd.DataFrame:
    """Next year's catch options, laid out as in ICES advice.

    Parameters
    ----------
    scenario : Scenario
        The options are for the first year after its interim years.

    Returns
    -------
    pandas.DataFrame
        A row for each ``basis``, with medians over the futures: ``catch``, ``ssb`` and ``ssb_next``
        in the stock's unit of biomass, and ``f``. ``ssb_change``, ``catch_change`` and the ``risk``
        that ``ssb_next`` is below the limit are fractions. A basis that cannot be met has NaN and a
        ``note``.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> options = fishsim.catch_options(scenario).set_index("basis")
    >>> print(options.loc["F = Fmsy (published)", "f"].round(2))
    0.33
    """
    check_scenario(scenario)
    stock, at = scenario.stock, scenario.rule.interim_years
    year, unit = stock.start_year + at, stock.units.biomass
    short, limit = with_years(scenario, at + 2), limit_of(scenario)
    last_tac = scenario.rule.previous_tac if at else scenario.rule.last_tac(stock)
    if at and last_tac is None:
        last_tac = float(np.median(project_once(short).catch[at - 1]))

    cap = scenario.rule.cap_phrase(stock)

    def row(basis: str, option: Callable[[], Scenario]) -> dict[str, Any]:
        try:
            runs = project_once(option())
        except _Unreachable as why:
            return {"basis": basis, "note": str(why)}
        catch, ssb = float(np.median(runs.catch[at])), np.median(runs.ssb[at:], axis=1)
        missed = float((runs.shortfall[at] > 0).mean())
        if missed > 0.5:
            return {
                "basis": basis,
                "note": f"Cannot be reached: only {amount(catch)} {unit} can be taken under {cap}.",
            }
        return {
            "basis": basis,
            "catch": catch,
            "f": float(np.median(runs.f[at])),
            "ssb": ssb[0],
            "ssb_next": ssb[1],
            "ssb_change": ssb[1] / ssb[0] - 1 if ssb[0] else np.nan,
            "catch_change": catch / last_tac - 1 if last_tac else np.nan,
            "risk": risks(runs.ssb, limit.value).by_year[-1],
            "note": " ".join(filter(None, (_short(runs, at), _short(runs, at + 1)))),
        }

    bases = _bases(scenario, short, last_tac)
    columns = {
        "basis": Column("Basis", "text"),
        "catch": Column(f"Catch {year} ({unit})"),
        "f": Column(f"F {year}", "f"),
        "ssb": Column(f"SSB {year} ({stock.units.ssb})"),
        "ssb_next": Column(f"SSB {year + 1} ({stock.units.ssb})"),
        "ssb_change": Column(f"SSB change {year}–{year + 1}", "change"),
        "catch_change": Column(f"Catch change {year - 1}–{year}", "change"),
        "risk": Column(f"P(SSB {year + 1} < limit)", "share"),
        "note": Column("Note", "text"),
    }
    notes = [
        f"Medians over the futures. The limit is {limit}. SSB is at spawning time, and each basis "
        f"holds in {year + 1} too.",
        uncertainties(scenario, "these risks"),
    ]
    if last_tac:
        given = "TAC" if scenario.rule.previous_tac is not None else "catch"
        notes.append(
            f"Changes in catch are from the {given} of {year - 1}, {amount(last_tac)} {unit}."
        )
    rows = [row(*basis) for basis in stepwise(list(bases.items()))]
    interim = project_once(short)
    cautions = [
        *of_assumptions(scenario, ("fmsy", "btrigger")),
        *not_taken(scenario, interim.catch[:at], interim.shortfall[:at]),
    ]
    return with_cautions(table(f"Catch options for {year}", rows, columns, notes), cautions)


def _short(runs: Projection, at: int) -> str:
    short, unit = runs.shortfall[at] > 0, runs.scenario.stock.units.biomass
    if not short.any():
        return ""
    taken, left = (amount(float(np.median(one[at][short]))) for one in (runs.catch, runs.shortfall))
    return (
        f"Not taken in full in {runs.years[at]} in {percent(short.mean())} of futures, which take "
        f"{taken} {unit} and fall {left} short."
    )


def _bases(
    scenario: Scenario, short: Scenario, last_tac: float | None
) -> dict[str, Callable[[], Scenario]]:
    stock = scenario.stock
    fmsy, source = published(stock, "fmsy"), "published"
    if fmsy is None:
        fmsy, source = reference_points(scenario).values["fmsy"], "computed"

    def at_fmsy() -> Scenario:
        if fmsy is None:
            raise _Unreachable("No Fmsy is published, and the recruitment model gives none.")
        return under_rule(short, "fixed_f", multiplier=fmsy / stock.by_age.status_quo_f)

    def advice_rule() -> Scenario:
        if fmsy is None or published(stock, "btrigger") is None:
            lacking = SSB_LEVELS["btrigger"] if fmsy else "Fmsy"
            raise _Unreachable(f"{stock.name} has no published {lacking}.")
        try:
            return under_rule(short, "ices", ftarget=fmsy, btrigger="btrigger", close_below=None)
        except InputError as error:
            raise _Unreachable(error.cause) from None

    def tac(times: float) -> Scenario:
        if not last_tac:
            raise _Unreachable("Last year's TAC is not known, or was 0.")
        return under_rule(short, "fixed_tac", tac=last_tac * times)

    year = short.calendar[-1]
    return {
        f"This scenario: {short_name(scenario)}": lambda: short,
        "F = 0": lambda: under_rule(short, "fixed_f", multiplier=0),
        "F = status quo": lambda: under_rule(short, "fixed_f", multiplier=1),
        f"F = Fmsy ({source})" if fmsy else "F = Fmsy": at_fmsy,
        "ICES advice rule": advice_rule,
        "TAC −20%": partial(tac, 0.8),
        "TAC unchanged": partial(tac, 1.0),
        "TAC +20%": partial(tac, 1.2),
        **{
            f"SSB {year} = {SSB_LEVELS[name]}": partial(_leaving, short, name)
            for name in ("blim", "bpa", "btrigger")
        },
    }


def _leaving(short: Scenario, name: str) -> Scenario:
    """The fixed F that leaves the median SSB of the last year at a reference point."""
    level, unit = published(short.stock, name), short.stock.units.ssb
    if level is None:
        raise _Unreachable(f"No {SSB_LEVELS[name]} is published.")

    def fished(multiplier: float) -> Scenario:
        return under_rule(short, "fixed_f", multiplier=multiplier)

    def left(multiplier: float) -> float:
        return float(np.median(project_once(fished(multiplier)).ssb[-1]))

    cap = short.rule.cap(short.stock)
    if (most := left(0)) < level:
        raise _Unreachable(f"Cannot be reached: no fishing leaves {amount(most)} {unit}.")
    if (least := left(cap)) > level:
        capped = short.rule.cap_phrase(short.stock)
        raise _Unreachable(f"Cannot be reached: {capped} leaves {amount(least)} {unit}.")
    # A hair above the level, so that a future without spread is not counted as below it.
    aim = min(level * (1 + 1e-7), most)
    return fished(brentq(lambda multiplier: left(multiplier) - aim, 0, cap, xtol=1e-9))
