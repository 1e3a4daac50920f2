"""Every import checks itself: what was read is recomputed, beside the file's own figures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.table import Column, table
from ...common.wording import amount
from ...model.stock.assessed import Stock
from ..stocks.description import first_catch, first_ssb
from ..tabular.headings import WORDS
from .questions import Interview
from .record import Series

AGREEMENT = 0.02  # within which two series are the same but for rounding
CATCH_AGREEMENT = 0.15  # many models fit the catch only roughly
LAST_YEARS = 5

# The factors beyond which no convention or misfit explains a gap.
_MISREAD = {"ssb": 1.5, "catch": 2.5}
_ANOTHER_UNIT = 30
_ONE_YEAR_OFF = 0.1
_ODD_LEAP, _MISREAD_LEAP = 5, 20
_POUNDS_IN_A_KG = 2.2046


class Gap(NamedTuple):
    about: str
    words: str
    is_misreading: bool = False


@dataclass(frozen=True)
class Figures:
    """SSB, catch, Fbar and recruits by year, in the stock's units."""

    ours: Mapping[str, Series]  # recomputed from the figures by age
    theirs: Mapping[str, Series]  # the file's own
    catch_is_landings: bool = False
    catch_may_be_stale: bool = False

    def ratios(self, name: str, before: float = math.inf) -> dict[int, float]:
        """Ours to theirs, in the last years that have both."""
        ours, theirs = self.ours.get(name), self.theirs.get(name)
        if not (ours and theirs and theirs.dated):
            return {}
        years = [y for y in ours.values if theirs.values.get(y, 0) > 0 and y < before]
        return {year: ours.values[year] / theirs.values[year] for year in years[-LAST_YEARS:]}

    def typical_ratio(self, name: str) -> float | None:
        ratios = [*self.ratios(name).values()]
        return float(np.median(ratios)) if ratios else None


def gaps(figures: Figures, stock: Stock, interview: Interview) -> list[Gap]:
    if stock.age_structure is None:
        return []
    found = [_past_gap(name, figures, stock, interview) for name in _MISREAD]
    if not any(gap and gap.is_misreading for gap in found):
        found += [_leap(name, figures, stock) for name in _MISREAD]
    return [gap for gap in found if gap]


def _past_gap(name: str, figures: Figures, stock: Stock, interview: Interview) -> Gap | None:
    if (ratio := figures.typical_ratio(name)) is None:
        return None
    when = "In the last years"
    if abs(ratio - 1) <= (AGREEMENT if name == "ssb" else CATCH_AGREEMENT):
        year, ratio = max(figures.ratios(name, stock.start_year).items(), default=(0, 1))
        if name != "ssb" or abs(ratio - 1) <= _ONE_YEAR_OFF:
            return None
        when = f"In {year}"
    size = f"{abs(ratio - 1):.0%} {'above' if ratio > 1 else 'below'}"
    if not 0.1 < ratio < 2:
        size = f"{amount(ratio, 2)} times"
    lacks_discards = name == "catch" and figures.catch_is_landings and 1 < ratio < 10
    cause = (
        "the file's figure leaves out discards"
        if lacks_discards
        else _cause(name, ratio, interview)
    )
    most = _MISREAD[name]
    if name == "catch" and figures.catch_may_be_stale:
        most, cause = _ANOTHER_UNIT, f"the file's total is out of date, or {cause}"
    elif not figures.ratios(name, stock.start_year):  # the start year's figure is itself a forecast
        most *= 2
    return Gap(
        name,
        f"{when}, the recomputed {WORDS[name]} is {size} the file's own, and the projection will "
        f"be too. Most likely, {cause}.",
        not lacks_discards and not 1 / most < ratio < most,
    )


def _cause(name: str, ratio: float, interview: Interview) -> str:
    times = max(ratio, 1 / max(ratio, 1e-300))
    guessed = {key for key, one in interview.asked.items() if one.origin == "proposed"}
    if times > 8:
        return "the numbers, the weights or the totals are in another unit"
    if math.isclose(times, _POUNDS_IN_A_KG, rel_tol=0.03):
        return "pounds are mixed with kilograms"
    if name == "ssb" and math.isclose(times, 2, rel_tol=0.05):
        return "one counts both sexes and the other only the females"
    if name == "ssb" and ratio > 1 and {"f_before_spawning", "m_before_spawning"} & guessed:
        return "the fish spawn later in the year: give the F and M before spawning"
    if name == "ssb":
        return (
            "the stock weights, the maturity or the spawning time are not those of the assessment"
        )
    if "m" in guessed and times < 1.5:
        return "natural mortality is not that of the assessment"
    return "the catch weights or F are not those of the assessment, or only one counts discards"


def _leap(name: str, figures: Figures, stock: Stock) -> Gap | None:
    """The first projected year against the last assessed one."""
    past = {y: v for y, v in stock.observed(name).items() if v > 0 and y <= stock.start_year}
    if not past or max(past) < stock.start_year - LAST_YEARS:
        return None
    year, first, unit = max(past), _first_year(stock)[name], stock.units.of(name)
    ratio = first / past[year]
    fbar = stock.observed("fbar").get(year, 0)
    if name == "catch" and fbar > 0:  # a change in F is no fault
        ratio = ratio * fbar / stock.by_age.status_quo_f
    if 1 / _ODD_LEAP < ratio < _ODD_LEAP:
        return None
    said = (
        f"The projection's {WORDS[name]} for {stock.start_year} is {amount(first)} {unit}, but the "
        f"history has {amount(past[year])} {unit} in {year}. Check the units of the numbers and "
        "weights, and the start year."
    )
    # Where the past is reproduced, a strong year class of a short-lived fish can do as much.
    unproven = not figures.ratios(name) and (name == "ssb" or fbar > 0)
    return Gap(f"first_{name}", said, unproven and not 1 / _MISREAD_LEAP < ratio < _MISREAD_LEAP)


def _first_year(stock: Stock) -> dict[str, float]:
    by_age, ssb, catch = stock.by_age, first_ssb(stock), first_catch(stock)
    return {"ssb": ssb, "catch": catch, "fbar": by_age.status_quo_f, "recruits": by_age.numbers[0]}


def _label(name: str, stock: Stock) -> str:
    unit = stock.units.numbers if name == "recruits" else stock.units.of(name)
    return "Fbar" if name == "fbar" else f"{WORDS[name][0].upper()}{WORDS[name][1:]} ({unit})"


def summary_table(figures: Figures, stock: Stock) -> pd.DataFrame:
    """A row for each quantity: its last assessed year, the worst of the last, and the next."""
    rows, first = [], _first_year(stock) if stock.age_structure else {}
    for name, series in figures.ours.items():
        ratios = figures.ratios(name, stock.start_year)
        known = {**stock.observed(name), **series.values}
        if (
            year := max(ratios or [y for y in known if y < stock.start_year], default=None)
        ) is None:
            continue
        worst = max((ratio - 1 for ratio in ratios.values()), key=abs, default=np.nan)
        theirs = figures.theirs[name].values.get(year) if name in figures.theirs else None
        own = series.values.get(year)
        rows.append((_label(name, stock), year, theirs, own, worst, first[name]))
    columns = {
        "quantity": Column("", "text"),
        "year": Column("Year", "text"),
        "in_file": Column("In the file"),
        "recomputed": Column("Recomputed"),
        "difference": Column(f"Widest gap in {LAST_YEARS} years", "change"),
        "projected": Column(f"{stock.start_year}, at status quo"),
    }
    notes = []
    if rows and not any(figures.ratios(name) for name in _MISREAD):
        notes.append(
            "The files have no SSB or catch of their own for these years, to check against."
        )
    return table("Check against the file's own figures", rows, columns, notes)


def comparison_table(figures: Figures | None = None, stock: Stock | None = None) -> pd.DataFrame:
    """Each quantity by year from the arrays, beside the file's own where it has it."""
    ours, theirs = (figures.ours, figures.theirs) if figures else ({}, {})
    years = np.array(sorted({year for one in ours.values() for year in one.values}), int)
    data: dict[str, np.ndarray] = {"year": years}
    columns = {"year": Column("Year", "text")}
    for name, series in ours.items():
        group = _label(name, stock) if stock else ""
        data[name], columns[name] = series.in_years(years), Column("Recomputed", group=group)
        if name in theirs and np.isfinite(own := theirs[name].in_years(years)).any():
            data[f"{name}_in_file"] = own
            data[f"{name}_difference"] = data[name] / np.where(own > 0, own, np.nan) - 1
            columns[f"{name}_in_file"] = Column("In the file", group=group)
            columns[f"{name}_difference"] = Column("Difference", "change", group)
    return table("Recomputed from the figures by age", data, columns)
