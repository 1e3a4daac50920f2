"""A stock and its import in words and tables, for the page and the command alike."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..model.scenario import status_quo
from ..model.stock import Stock
from ..model.table import Column, table
from ..model.wording import amount
from .assessment import WORDS, Series
from .questions import span_text

_LARGEST_LEAP = 5  # by which an SSB can believably change from one year to the next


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
    years = stock.history.index
    facts["History"] = span_text(years[0], years[-1]) if len(years) else "none"
    if by_age and by_age.periods:
        first, last = by_age.periods[0].first_year, by_age.periods[-1].last_year
        facts["Past biology"] = span_text(first, last)
    if by_age and by_age.replicates is not None:
        facts["Replicates of the numbers"] = f"{len(by_age.replicates):,}"
    return facts


def start_warning(stock: Stock) -> str:
    """Words on a first projected SSB that is far from the last assessed one, or nothing."""
    past = {y: ssb for y, ssb in stock.observed("ssb").items() if ssb > 0 and y <= stock.start_year}
    if stock.age_structure is None or not past:
        return ""
    year, first, unit = max(past), status_quo(stock)[1], stock.units.biomass
    if 1 / _LARGEST_LEAP < first / past[year] < _LARGEST_LEAP:
        return ""
    return (
        f"The SSB of {stock.start_year} works out at {amount(first)} {unit}, but the history has "
        f"{amount(past[year])} {unit} in {year}. Check the units of the numbers and weights."
    )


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
        if name in own and (theirs := own[name].in_years(years)).any():
            data[f"{name}_in_file"] = theirs
            data[f"{name}_difference"] = data[name] / np.where(theirs > 0, theirs, np.nan) - 1
            columns[f"{name}_in_file"] = Column("In the file", group=group)
            columns[f"{name}_difference"] = Column("Difference", "change", group)
    return table("Recomputed from the figures by age", data, columns)
