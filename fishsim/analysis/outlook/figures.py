"""The large figures beside an answer."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ...common.rounding import significant
from ...common.wording import amount, change, margin, span
from . import verdict
from .risk import judged_years

if TYPE_CHECKING:
    from .answer import Outlook

_MANY_TIMES = 3  # from here on, a multiple says more than a percentage


class Figure(NamedTuple):
    label: str
    value: str
    detail: str
    help: str


def figures(outlook: Outlook) -> list[Figure]:
    return [_first_tac(outlook), _risk(outlook), _mean_catch(outlook), _last_stock(outlook)]


def _simulated(value: float, varies: bool = True) -> str:
    """Futures that differ give no figure to the tonne."""
    return amount(significant(value, 3) if varies and value >= 1e4 else value)


def _first_tac(outlook: Outlook) -> Figure:
    year, catch, varies, before = outlook.first_tac
    if before is None:
        detail = "the first year to be decided"
    elif not before:
        detail = f"none in {year - 1}"
    elif catch >= _MANY_TIMES * before:
        detail = f"{catch / before:,.0f} times the {amount(before)} of {year - 1}"
    else:
        detail = f"{change(catch / before - 1)} on the {amount(before)} of {year - 1}"
    stock, is_sheet = outlook.scenario.stock, outlook.scenario.forecast.is_deterministic
    basis = "that of the advice sheet's one forecast" if is_sheet else "the median over the futures"
    return Figure(
        f"TAC for {year}",
        f"{_simulated(catch, varies)} {stock.units.biomass}",
        detail,
        f"The first TAC that the meeting decides: under a rule, {basis}. "
        "It is set against last year's TAC where that is given, or else last year's catch.",
    )


def _risk(outlook: Outlook) -> Figure:
    question, risk = outlook.scenario.risk, outlook.indicators["risk"]
    futures = verdict.futures_behind(outlook)
    if futures == 1:
        return Figure(
            "Below the limit",
            "Yes" if risk else "No",
            "no uncertainty, so no risk",
            "Every future is the same in the judged years. Turn on errors to see a risk.",
        )
    measure = question.settings()["measure"].choices[question.measure]
    counted = f"in {'all' if risk else 'none'} of {futures:,} futures"
    return Figure(
        "Risk",
        verdict.risk_text(outlook),
        f"{measure} {margin(outlook.indicators['risk_error'])}" if 0 < risk < 1 else counted,
        "The share of futures with the spawning stock below the limit. The ± is the 95% Monte "
        "Carlo error: how far other random futures could move it. Other assumptions move it more.",
    )


def _mean_catch(outlook: Outlook) -> Figure:
    scenario, indicators = outlook.scenario, outlook.indicators
    varies = f", varying {indicators['catch_cv']:.0%}" if indicators["catch_cv"] >= 0.005 else ""
    catch = _simulated(indicators["catch_mean"], indicators["catch_cv"] > 1e-9)
    return Figure(
        "Mean catch a year",
        f"{catch} {scenario.stock.units.biomass}",
        span(judged_years(scenario)) + varies,
        "The average over all futures and all judged years. Its variation is the standard "
        "deviation of one future's yearly catches over their mean (CV), averaged over the futures.",
    )


def _last_stock(outlook: Outlook) -> Figure:
    stock, year = outlook.scenario.stock, judged_years(outlook.scenario)[-1]
    last = {name: values[year - stock.start_year] for name, values in outlook.fans["ssb"].items()}
    varies = last["p05"] < last["p95"]
    most = "9 in 10 futures" if last["p95"] < 1e6 else "9 in 10"  # or the line would wrap
    spread = f"{most}: {_simulated(last['p05'])}–{_simulated(last['p95'])}"
    return Figure(
        f"Spawning stock in {year}",
        f"{_simulated(last['p50'], varies)} {stock.units.ssb}",
        spread if varies else "the same in all futures",
        "The median: half the futures end above it and half below.",
    )
