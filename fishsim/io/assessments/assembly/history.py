"""The history of an imported stock: the file's own figures, completed from its arrays."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError
from fishsim.model.stock.assessed import FISH_PER_UNIT, INDEX_UNIT, KG_PER_BIOMASS_UNIT, Units

from ..check import AGREEMENT
from ..questions import Interview
from ..record import Assessment, Series, power_of_1000
from .yearly import Yearly

ENTRY_YEAR, YEAR_CLASS = "entry year", "year class"


def total_catch(assessment: Assessment) -> None:
    """Keep one series of catch, with landings and discards in the years that have none."""
    series = assessment.series
    landings, discards = series.pop("landings", None), series.pop("discards", None)
    if landings is None:
        return
    catch = series.get("catch")
    if catch and (catch.unit or landings.unit) != (landings.unit or catch.unit):
        return
    thrown = discards.values if discards else {}
    totals = {year: value + thrown.get(year, 0) for year, value in landings.values.items()}
    if totals.keys() - (catch.values if catch else {}):
        assessment.catch_is_landings = not (discards and any(thrown.values()))
        what = "landings plus discards" if discards else "the landings"
        assessment.notes.append(f"Where no catch is given, it is taken as {what}.")
    values = dict(sorted({**totals, **(catch.values if catch else {})}.items()))
    series["catch"] = replace(catch or landings, values=values)


def recruits_by_entry_year(assessment: Assessment, lag: int, interview: Interview) -> None:
    recruits = assessment.series["recruits"]
    reason = "Assessments list recruits in the year in which they enter."
    if interview.ask("recruits_by", ENTRY_YEAR, reason, (ENTRY_YEAR, YEAR_CLASS)) == YEAR_CLASS:
        values = {year + lag: value for year, value in recruits.values.items()}
        assessment.series["recruits"] = replace(recruits, values=values)
        assessment.assumed_recruits = {year + lag for year in assessment.assumed_recruits}
    if not recruits.dated:
        assessment.notes.append("The recruits have no years, so the history only numbers them.")


def recruits_in(yearly: Yearly, units: Units, assessment: Assessment) -> dict[int, float]:
    """At the first age and in the unit of the numbers, whatever the file's own series is in."""
    ours = yearly.numbers[:, 0]
    from_numbers = _by_year(yearly, np.where(ours > 0, ours, np.nan))
    own, first = assessment.series.get("recruits"), yearly.ages[0]
    if own is None:
        return from_numbers if assessment.grids["numbers"].dated else {}
    if assessment.grids["numbers"].dated:
        ratios = ours / own.in_years(yearly.years)
        factor = power_of_1000(ratios)
        if factor and np.nanmedian(np.abs(ratios / factor - 1)) <= AGREEMENT:
            return {**from_numbers, **own.times(factor).values}
        if len(from_numbers) > 3:
            assessment.assumed_recruits &= from_numbers.keys()
            assessment.notes.append(
                f"The recruits are the numbers at age {first}. The file's own series differs from "
                "them, as it would at another age, and is left out."
            )
            return from_numbers
    age = assessment.stated.get("recruit_age", first)
    if age != first or own.unit == INDEX_UNIT:
        what = "an index" if age == first else f"at age {age}"
        cause = f"its recruits are {what}, but a projection needs their numbers at age {first}."
        raise InputError(cause, file=own.file)
    if own.unit in FISH_PER_UNIT:
        return dict(own.times(FISH_PER_UNIT[own.unit] / FISH_PER_UNIT[units.numbers]).values)
    # The young fish in the table by age tell a factor of 1,000 from a good year class.
    young = np.nanmax(yearly.numbers[-1, :3], initial=0)
    factor = power_of_1000(young / np.array([*own.values.values()])) or 1
    if factor != 1 and "numbers_unit" not in assessment.stated:
        assessment.warnings.append(
            f"The past recruits are multiplied by {factor:,g} to match the numbers at age."
        )
        return dict(own.times(factor).values)
    return dict(own.values)


def catch_in_ssb_unit(assessment: Assessment, biomass: str, ours: Series | None = None) -> None:
    """A file's catch may be in tonnes beside an SSB in thousands of them."""
    catch = assessment.series.get("catch")
    if catch is None:
        return
    factor = None
    if ours:
        years = np.array([*ours.values])
        factor = power_of_1000(ours.in_years(years) / catch.in_years(years))
    if factor is None and catch.unit in KG_PER_BIOMASS_UNIT and biomass in KG_PER_BIOMASS_UNIT:
        factor = KG_PER_BIOMASS_UNIT[catch.unit] / KG_PER_BIOMASS_UNIT[biomass]
    if factor and factor != 1:
        assessment.series["catch"] = catch.times(factor)
        assessment.fitted_catch = assessment.fitted_catch and assessment.fitted_catch.times(factor)
        assessment.notes.append(f"The catch is multiplied by {factor:,g}, to be in {biomass}.")


def completed(
    name: str, ours: Series, assessment: Assessment, tolerance: float
) -> dict[int, float]:
    """The file's own series, with ours in its gaps if the two agree."""
    own = assessment.series.get(name)
    if own is None:
        return dict(ours.values)
    years = np.array([*ours.values], dtype=np.int64)
    ratios = ours.in_years(years) / own.in_years(years)
    ratios = ratios[np.isfinite(ratios)][-5:]
    if len(ratios) and abs(np.median(ratios) - 1) > tolerance:
        return dict(own.values)
    return {**ours.values, **own.values} if own.dated else dict(own.values)


def series_of(yearly: Yearly, values: Floats) -> Series:
    return Series(_by_year(yearly, values), "")


def history_table(
    columns: Mapping[str, Mapping[int, float]], assessment: Assessment
) -> pd.DataFrame:
    covariates = {name: one.values for name, one in assessment.covariates.items()}
    series = {
        name: pd.Series(dict(v), dtype=float) for name, v in {**columns, **covariates}.items()
    }
    return pd.DataFrame(series).sort_index().rename_axis("year").reset_index()


def _by_year(yearly: Yearly, values: Floats) -> dict[int, float]:
    pairs = zip(yearly.years.tolist(), values.tolist(), strict=True)
    return {year: value for year, value in pairs if np.isfinite(value)}
