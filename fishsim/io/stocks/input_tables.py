"""A stock's inputs as tables for people to read."""

import numpy as np
import pandas as pd

from ...common.table import Column, table
from ...model.stock.assessed import REFERENCE_POINTS, Stock
from .by_age import OPTIONAL
from .contents import age_tables


def age_columns(stock: Stock) -> dict[str, Column]:
    units = stock.units
    return {
        "age": Column("Age", "text"),
        "season": Column("Season", "text"),
        "numbers": Column(f"Numbers ({units.numbers})"),
        "stock_weight": Column(f"Stock weight ({units.weight})"),
        "catch_weight": Column(f"Catch weight ({units.weight})"),
        "maturity": Column("Maturity"),
        "m": Column("Natural mortality (M)"),
        "f": Column("Fishing mortality (F)"),
        "f_before_spawning": Column("F before spawning"),
        "m_before_spawning": Column("M before spawning"),
    }


def ages_table(stock: Stock) -> pd.DataFrame:
    """A row for each age and season."""
    by_age = stock.by_age
    frame = age_tables(by_age)["ages"]
    frame["age"] = age_labels(stock, frame["age"])
    shown = [name for name in frame if name not in OPTIONAL or frame[name].any()]
    notes = [f"Numbers are those on 1 January {stock.start_year}, and F is status quo."]
    if np.isnan(by_age.numbers[0]):
        notes.append(f"The recruits of {stock.start_year} are drawn in each future.")
    columns = {name: age_columns(stock)[name] for name in shown}
    return table("By age", frame[shown], columns, [" ".join(notes)])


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
        "ssb": Column(f"Spawning stock ({units.biomass})"),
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
        (label, stock.reference[name], stock.units.biomass if name[0] == "b" else "per year")
        for name, label in REFERENCE_POINTS.items()
        if name in stock.reference
    ]
    columns = {
        "point": Column("Point", "text"),
        "value": Column("Value", "exact"),
        "unit": Column("Unit", "text"),
    }
    return table("Reference points", rows, columns)
