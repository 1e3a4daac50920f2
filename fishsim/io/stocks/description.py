"""A stock in words and tables, for the page and the command alike."""

from typing import Any

import numpy as np
import pandas as pd

from ...common import limits
from ...common.rounding import significant
from ...common.table import Column, table
from ...common.wording import amount, f_text
from ...model.biology.year import catch_per_fish, ssb_per_fish
from ...model.recruitment.pairs import typical_recruits
from ...model.stock.assessed import REFERENCE_POINTS, Biology, Stock
from ..tabular.cells import listed, span_text
from .by_age import OPTIONAL
from .contents import age_tables

_LARGEST_LEAP = 5  # by which an SSB can believably change from one year to the next
_NOTICEABLE = 0.1
_LONG_GAP = 100  # after which years are a second stretch, as when undated rows are numbered


def extent(stock: Stock) -> dict[str, Any]:
    """What `outline` words, as plain data. A span is its first and last, or None."""
    by_age, years = stock.age_structure, stock.history.index.tolist()
    periods = by_age.periods if by_age else ()
    replicates = by_age.replicates if by_age else None
    return {
        "ages": by_age.ages[[0, -1]].tolist() if by_age else None,
        "plus_group": by_age.plus_group if by_age else None,
        "seasons": by_age.seasons if by_age else None,
        "spawning_season": by_age.spawning_season if by_age else None,
        "recruitment_season": by_age.recruitment_season if by_age else None,
        "history": [years[0], years[-1]] if years else None,
        "past_biology": [periods[0].first_year, periods[-1].last_year] if periods else None,
        "landings": by_age.has_landings if by_age else False,
        "fleets": by_age.fleet_names if by_age else [],
        "forecast": [period.first_year for period in by_age.forecast] if by_age else [],
        "replicates": 0 if replicates is None else len(replicates),
    }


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
    if by_age and by_age.forecast:
        facts["Biology by coming year"] = listed(period.label for period in by_age.forecast)
    if by_age and by_age.has_landings:
        facts["Catch"] = "landings and discards"
    if by_age and by_age.fleet_names:
        facts["Fleets"] = listed(by_age.fleet_names, limits.MAX_FLEETS)
    if by_age and by_age.replicates is not None:
        facts["Replicates of the numbers"] = f"{len(by_age.replicates):,}"
    return facts


def catch_parts(stock: Stock) -> str:
    """Into what the catch is divided, in a few words, or nothing."""
    if (by_age := stock.age_structure) is None:
        return ""
    parts = ["landings", "discards"] if by_age.has_landings else []
    if fleets := len(by_age.fleet_names):
        parts.append(f"{fleets} fleet{'s' * (fleets > 1)}")
    return listed(parts) if parts else ""


def conventions(stock: Stock) -> dict[str, str]:
    """What an import asks about, for a stock that has the answers."""
    facts = {}
    if by_age := stock.age_structure:
        facts["First projected year"] = str(stock.start_year)
        low, high = by_age.fbar_ages
        ages = f"at age {low}" if low == high else f"over ages {low}-{high}"
        weighted = ", weighted by numbers" * (by_age.fbar_weighting == "numbers")
        facts["Status quo F"] = f"{f_text(by_age.status_quo_f)} {ages}{weighted}"
    lag = stock.recruitment_lag
    return facts | {"Recruitment lag": f"{lag} year{'s' * (lag != 1)}"}


def first_year_words(stock: Stock) -> str:
    if stock.age_structure is None:
        return "It has a history for the Recruitment page, but no ages to project yet."
    ssb = f"{amount(significant(first_ssb(stock), 3))}\u00a0{stock.units.ssb}"
    return f"It starts in {stock.start_year} with a spawning stock of about {ssb}."


def start_warning(stock: Stock) -> str:
    """Words on a first projected SSB that is far from the last assessed one, or nothing."""
    past = {y: ssb for y, ssb in stock.observed("ssb").items() if ssb > 0 and y <= stock.start_year}
    if stock.age_structure is None or not past:
        return ""
    year, unit = max(past), stock.units.ssb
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


def _first_biology(stock: Stock) -> tuple[Biology, float]:
    """The start year's, and the multiple of its F that is status quo."""
    by_age = stock.by_age
    own = [period.biology for period in by_age.forecast if period.first_year == stock.start_year]
    biology = own[0] if own else by_age.biology
    return biology, by_age.status_quo_f / (by_age.fbar(biology.f) or 1.0)


def _first_numbers(stock: Stock) -> np.ndarray:
    """With a typical year class for one that is drawn."""
    return np.where(np.isnan(stock.by_age.numbers), typical_recruits(stock), stock.by_age.numbers)


def first_catch(stock: Stock) -> float:
    """The start year's at status quo F."""
    per_fish = catch_per_fish(*_first_biology(stock))
    return float(_first_numbers(stock) @ per_fish) * stock.units.to_biomass


def first_ssb(stock: Stock) -> float:
    """The start year's SSB at status quo F."""
    per_fish = ssb_per_fish(*_first_biology(stock), stock.by_age.spawning_season)
    return float(_first_numbers(stock) @ per_fish) * stock.units.to_biomass


def age_columns(stock: Stock) -> dict[str, Column]:
    units = stock.units
    return {
        "year": Column("From", "text"),
        "fleet": Column("Fleet", "text"),
        "age": Column("Age", "text"),
        "season": Column("Season", "text"),
        "numbers": Column(f"Numbers ({units.numbers})"),
        "stock_weight": Column(f"Stock weight ({units.weight})"),
        "catch_weight": Column(f"Catch weight ({units.weight})"),
        "maturity": Column("Maturity" if units.ssb == units.biomass else "Relative fecundity"),
        "m": Column("Natural mortality (M)"),
        "f": Column("Fishing mortality (F)"),
        "f_before_spawning": Column("F before spawning"),
        "m_before_spawning": Column("M before spawning"),
        "landed_fraction": Column("Share landed"),
        "landings_weight": Column(f"Landed weight ({units.weight})"),
        "discards_weight": Column(f"Discarded weight ({units.weight})"),
    }


def ages_table(stock: Stock) -> pd.DataFrame:
    """A row for each age and season."""
    by_age = stock.by_age
    frame = age_tables(by_age)["ages"]
    frame["age"] = age_labels(stock, frame["age"])
    shown = [name for name in frame if name not in OPTIONAL or frame[name].any()]
    notes = [f"Numbers are those on 1 January {stock.start_year}, and F is status quo."]
    if not by_age.recruits_are_assessed:
        notes.append(f"The recruits of {stock.start_year} are drawn in each future.")
    columns = {name: age_columns(stock)[name] for name in shown}
    return table("By age", frame[shown], columns, [" ".join(notes)])


def fleets_table(stock: Stock) -> pd.DataFrame:
    """A row for each fleet, age and season. It is empty for a stock with no fleets."""
    note = "The fleets' F adds up to status quo."
    fleets = stock.by_age.biology.fleets
    if any(one.landings for one in fleets) and not all(one.landings for one in fleets):
        note += " A fleet with no share landed counts in the catch only."
    return _further_table(stock, "fleets", "By fleet", note)


def forecast_table(stock: Stock) -> pd.DataFrame:
    """What changes in each coming year. It is empty for a stock in which nothing does."""
    note = "Each value holds until the next. F is a pattern, whose level the rule sets."
    return _further_table(stock, "forecast", "Coming years", note)


def _further_table(stock: Stock, name: str, title: str, note: str) -> pd.DataFrame:
    frame = age_tables(stock.by_age).get(name, pd.DataFrame({"age": []}))
    frame["age"] = age_labels(stock, frame["age"])
    return table(title, frame, {column: age_columns(stock)[column] for column in frame}, [note])


def age_labels(stock: Stock, ages: pd.Series) -> list[str]:
    plus = stock.by_age.ages[-1] if stock.by_age.plus_group else None
    return [f"{age}+" if age == plus else str(age) for age in ages]


def whole_year_by_age(stock: Stock) -> pd.DataFrame:
    """A row for each age. Seasons' mortalities add up, and their catch weights count by F."""
    by_age, biology = stock.by_age, stock.by_age.biology
    shares = np.where(biology.f.any(axis=0), biology.f, biology.catch_weight > 0) + 1e-300
    data = {
        "age": by_age.ages,
        "numbers": by_age.numbers,
        "stock_weight": biology.stock_weight,
        "catch_weight": np.average(biology.catch_weight, axis=0, weights=shares),
        "maturity": biology.maturity,
        "m": biology.m.sum(axis=0),
        "f": biology.f.sum(axis=0),
    }
    return table("By age, over the year", data, {name: age_columns(stock)[name] for name in data})


def past_weights(stock: Stock) -> pd.DataFrame:
    """Stock weights with a row for the middle of each past period, and a column for each age."""
    by_age = stock.by_age
    ages = age_labels(stock, pd.Series(by_age.ages))
    rows = [
        [
            (period.first_year + period.last_year) / 2,
            *(w or np.nan for w in period.biology.stock_weight),
        ]
        for period in by_age.periods
    ]
    columns = {"year": Column("Year", "exact")} | {age: Column(f"Age {age}") for age in ages}
    return table(f"Stock weight ({stock.units.weight})", rows, columns)


def history_table(stock: Stock) -> pd.DataFrame:
    """The columns of the history that hold anything."""
    units, frame = stock.units, stock.history.dropna(axis=1, how="all").reset_index()
    known = {
        "year": Column("Year", "text"),
        "ssb": Column(f"Spawning stock ({units.ssb})"),
        "recruits": Column(f"Recruits ({units.numbers})"),
        "fbar": Column("Fishing pressure (F)", "f"),
        "catch": Column(f"Catch ({units.biomass})"),
    }
    notes = []
    if years := ", ".join(map(str, stock.assumed_recruitment_years)):
        notes.append(f"Assumed, and so never fitted or drawn: the recruits of {years}.")
    return table("History", frame, {n: known.get(n, Column(n)) for n in frame}, notes)


def reference_table(stock: Stock) -> pd.DataFrame:
    rows = [
        (label, stock.reference[name], stock.units.ssb if name[0] == "b" else "per year")
        for name, label in REFERENCE_POINTS.items()
        if name in stock.reference
    ]
    columns = {
        "point": Column("Point", "text"),
        "value": Column("Value", "exact"),
        "unit": Column("Unit", "text"),
    }
    return table("Reference points", rows, columns)
