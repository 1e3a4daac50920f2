"""A stock and its import in words and tables, for the page and the command alike."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...common.rounding import significant
from ...common.table import Column, table
from ...common.wording import amount, f_text
from ...model.biology.year import ssb_per_fish
from ...model.recruitment.pairs import typical_recruits
from ...model.stock.assessed import Stock
from ..assessments.questions import span_text
from ..assessments.record import WORDS, Series, listed

_LARGEST_LEAP = 5  # by which an SSB can believably change from one year to the next
_NOTICEABLE = 0.1
_LONG_GAP = 100  # after which years are a second stretch, as when undated rows are numbered


def outline(stock: Stock) -> dict[str, str]:
    """The extent of a stock, by label."""
    facts = {"Ages": "none, so the stock cannot be projected yet"}
    if by_age := stock.age_structure:
        facts["Ages"] = span_text(*by_age.ages[[0, -1]]) + "+" * by_age.plus_group
        if by_age.seasons > 1:
            facts["Seasons"] = (
                f"{by_age.seasons}, with spawning in season {by_age.spawning_season} and recruits "
                f"in season {by_age.recruitment_season}"
            )
    years = stock.history.index.to_numpy()
    stretches = np.split(years, np.flatnonzero(np.diff(years) > _LONG_GAP) + 1)
    facts["History"] = listed(span_text(*one[[0, -1]]) for one in stretches if len(one)) or "none"
    if by_age and by_age.periods:
        first, last = by_age.periods[0].first_year, by_age.periods[-1].last_year
        facts["Past biology"] = span_text(first, last)
    if by_age and by_age.replicates is not None:
        facts["Replicates of the numbers"] = f"{len(by_age.replicates):,}"
    return facts


def conventions(stock: Stock) -> dict[str, str]:
    """What an import asks about, for a stock that has the answers."""
    facts = {}
    if by_age := stock.age_structure:
        facts["First projected year"] = str(stock.start_year)
        low, high = by_age.fbar_ages
        ages = f"at age {low}" if low == high else f"over ages {low}-{high}"
        facts["Status quo F"] = f"{f_text(by_age.status_quo_f)} {ages}"
    lag = stock.recruitment_lag
    return facts | {"Recruitment lag": f"{lag} year{'s' * (lag != 1)}"}


def first_year_words(stock: Stock) -> str:
    if stock.age_structure is None:
        return "It has a history for the Recruitment page, but no ages to project yet."
    ssb = f"{amount(significant(first_ssb(stock), 3))}\u00a0{stock.units.biomass}"
    return f"It starts in {stock.start_year} with a spawning stock of about {ssb}."


def start_warning(stock: Stock) -> str:
    """Words on a first projected SSB that is far from the last assessed one, or nothing."""
    past = {y: ssb for y, ssb in stock.observed("ssb").items() if ssb > 0 and y <= stock.start_year}
    if stock.age_structure is None or not past:
        return ""
    year, unit = max(past), stock.units.biomass
    ratio = first_ssb(stock) / past[year]
    said = (
        f"The projection's SSB for {stock.start_year} is {amount(first_ssb(stock))} {unit}, but "
        f"the history has {amount(past[year])} {unit} in {year}."
    )
    if not 1 / _LARGEST_LEAP < ratio < _LARGEST_LEAP:
        return f"{said} Check the units of the numbers and weights."
    if year == stock.start_year and abs(ratio - 1) > _NOTICEABLE:
        return f"{said} The status quo weights, maturity or F are not that year's own."
    return ""


def first_ssb(stock: Stock) -> float:
    """The start year's SSB at status quo F, with a typical year class for one that is drawn."""
    by_age = stock.by_age
    numbers = np.where(np.isnan(by_age.numbers), typical_recruits(stock), by_age.numbers)
    per_fish = ssb_per_fish(by_age.biology, 1.0, by_age.spawning_season)
    return float(numbers @ per_fish) * stock.units.to_biomass


def comparison_table(
    recomputed: Mapping[str, Series] | None = None,
    own: Mapping[str, Series] | None = None,
    unit: str = "",
) -> pd.DataFrame:
    """SSB and catch by year from the arrays, beside the file's own where it has them."""
    recomputed, own = recomputed or {}, own or {}
    years = np.array(sorted({year for one in recomputed.values() for year in one.values}), int)
    data: dict[str, np.ndarray] = {"year": years}
    columns = {"year": Column("Year", "text")}
    for name, series in recomputed.items():
        group = f"{WORDS[name][0].upper()}{WORDS[name][1:]} ({unit})"
        data[name], columns[name] = series.in_years(years), Column("Recomputed", group=group)
        if name in own and np.isfinite(theirs := own[name].in_years(years)).any():
            data[f"{name}_in_file"] = theirs
            data[f"{name}_difference"] = data[name] / np.where(theirs > 0, theirs, np.nan) - 1
            columns[f"{name}_in_file"] = Column("In the file", group=group)
            columns[f"{name}_difference"] = Column("Difference", "change", group)
    return table("Recomputed from the figures by age", data, columns)
