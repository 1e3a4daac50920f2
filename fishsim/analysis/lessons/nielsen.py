"""Nielsen's (1980) views: what constant recruitment misses, and the chance of reaching a level."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...common.errors import InputError, check_projected
from ...common.notebook import Tables
from ...common.progress import stepwise
from ...common.rounding import significant
from ...common.table import Column, table
from ...common.wording import chosen_percent
from ...model import ranges
from ...model.recruitment.resolved import resolve
from ...model.scenario import Scenario
from ...model.variants import under_rule, with_years
from ..arguments import check_scenario, numbers
from ..options.solving import Search, rebuilding
from ..outlook.answer import outlook, quantity_labels
from ..outlook.cautions import cautioning, not_taken, with_cautions
from ..outlook.projection import project, project_once
from ..outlook.risk import limit_of

MAX_CHOICES = 6
_POINTS = 21
_BINS = 40


def against_constant(scenario: Scenario) -> pd.DataFrame:
    """Catch and SSB under constant geometric mean recruitment, beside the stochastic ones."""
    constant = scenario.replace({"recruitment": {"model": "lognormal", "noise": "none"}})
    steady, fans = project_once(constant), outlook(scenario).fans
    data, columns = {"year": steady.years}, {"year": Column("Year", "text")}
    for name in ("catch", "ssb"):
        mean, flat = fans[name]["mean"], getattr(steady, name).mean(axis=1)
        parts = {
            "constant": ("Constant recruits", "amount", flat),
            "mean": ("Mean of futures", "amount", mean),
            "gap": ("Gap", "change", mean / np.where(flat > 0, flat, np.nan) - 1),
            "p01": ("1%", "amount", fans[name]["p01"]),
            "p99": ("99%", "amount", fans[name]["p99"]),
        }
        for part, (label, kind, values) in parts.items():
            data[f"{name}_{part}"] = values
            columns[f"{name}_{part}"] = Column(label, kind, quantity_labels(scenario)[name])
    note = (
        "Constant recruitment is the geometric mean, which leaves out the rare large year classes."
    )
    if resolve(scenario.stock, scenario.recruitment, scenario.seed).needs_ssb:
        note += " It also ignores the size of the stock, so part of the gap is due to that."
    frame = table("Constant against varying recruitment", data, columns, [note])
    return with_cautions(frame, outlook(scenario).cautions)


def gap_in_words(frame: pd.DataFrame) -> str:
    """The last row of `against_constant`."""
    last = frame.iloc[-1]

    def gap(name: str) -> str:
        share = last[f"{name}_gap"]
        if np.isnan(share) or not round(share, 2):
            return "the same"
        return f"{abs(share):.0%} {'higher' if share > 0 else 'lower'}"

    return (
        f"In {last['year']:.0f} the mean spawning stock is {gap('ssb')} and the mean catch "
        f"{gap('catch')}, compared with a forecast at constant (geometric mean) recruitment."
    )


def usual_levels(scenario: Scenario) -> list[float]:
    now = significant(float(outlook(scenario).fans["ssb"]["p50"][0]), 2)
    return sorted({limit_of(scenario).value, now, significant(1.3 * now, 2)})


def usual_years(scenario: Scenario) -> list[int]:
    years = scenario.calendar
    return sorted({years[min(at, len(years) - 1)] for at in (3, 6, 11)})


def _checked(
    scenario: Scenario, levels: Sequence[float] | None, years: Sequence[int] | None
) -> tuple[list[float], list[int]]:
    levels, given = numbers(levels, "levels"), numbers(years, "years")
    for year in given:
        check_projected(year, scenario.calendar, "years")
    if max(len(levels), len(given)) > MAX_CHOICES:
        raise InputError(f"choose at most {MAX_CHOICES} levels and {MAX_CHOICES} years")
    chosen_years = sorted({int(year) for year in given or usual_years(scenario)})
    return sorted(set(levels or usual_levels(scenario))), chosen_years


def chances(
    scenario: Scenario, levels: Sequence[float] | None = None, years: Sequence[int] | None = None
) -> pd.DataFrame:
    """P(SSB >= level) and the mean catch in each of `years`, against a fixed F."""
    levels, years = _checked(scenario, levels, years)
    stock = scenario.stock
    needed = max(years[-1] - stock.start_year, scenario.interim_years) + 1
    fixed, rows = under_rule(with_years(scenario, needed), "fixed_f", multiplier=1), []
    for multiplier in stepwise(ranges.spread(fixed, _POINTS)):
        runs = project_once(fixed.replace({"rule.multiplier": multiplier}))
        for year in years:
            ssb, catch = runs.ssb[year - stock.start_year], runs.catch[year - stock.start_year]
            f = multiplier * stock.by_age.status_quo_f
            rows += [(year, level, f, (ssb >= level).mean(), catch.mean()) for level in levels]
    unit = stock.units.biomass
    columns = {
        "year": Column("Year", "text"),
        "level": Column(f"Level of SSB ({stock.units.ssb})"),
        "f": Column("F", "f"),
        "chance": Column("Chance of that SSB or more", "share"),
        "catch_mean": Column(f"Mean catch ({unit})"),
    }
    frame = table("Chance of reaching a level", sorted(rows), columns)
    return with_cautions(frame, _interim_not_taken(scenario))


def catch_at_chance(
    scenario: Scenario,
    probability: float = 0.75,
    levels: Sequence[float] | None = None,
    years: Sequence[int] | None = None,
) -> pd.DataFrame:
    """The largest F that reaches each level in each year with `probability`, and its catch."""
    levels, years = _checked(scenario, levels, years)
    stock, at, rows = scenario.stock, scenario.interim_years, []
    for year, level in stepwise([(year, level) for year in years for level in levels]):
        short = with_years(scenario, max(year - stock.start_year, at) + 1)
        search = Search(rebuilding(short, level, year, probability))
        multiplier = search.last_safe(search.scenario.risk.accepted)
        row = {"year": year, "level": level, "note": ""}
        if multiplier is None:
            row["note"] = (
                f"With any F up to {scenario.rule.cap_phrase(stock)}."
                if search.all_are_safe
                else "Not even unfished."
            )
        else:
            catch = project_once(under_rule(short, "fixed_f", multiplier=multiplier)).catch.mean(
                axis=1
            )
            f = multiplier * stock.by_age.status_quo_f
            row |= {"f": f, "first_catch": catch[at], "catch": catch[year - stock.start_year]}
        rows.append(row)
    unit = stock.units.biomass
    columns = {
        "year": Column("Year", "text"),
        "level": Column(f"Level of SSB ({stock.units.ssb})"),
        "f": Column("Largest F", "f"),
        "first_catch": Column(f"Mean catch in {stock.start_year + at} ({unit})"),
        "catch": Column(f"Mean catch in that year ({unit})"),
        "note": Column("Note", "text"),
    }
    title = f"The catch that goes with a chance of {chosen_percent(probability)}"
    return with_cautions(table(title, rows, columns), _interim_not_taken(scenario))


def _interim_not_taken(scenario: Scenario) -> list[str]:
    runs, interim = project(scenario), slice(scenario.interim_years)
    return not_taken(scenario, runs.counted[interim], runs.shortfall[interim])


def distribution(scenario: Scenario, year: int) -> pd.DataFrame:
    """The share of futures in each class of catch and of SSB, in one year."""
    _checked(scenario, [0], [year])
    runs, rows = project(scenario), []
    for name in ("ssb", "catch"):
        values = getattr(runs, name)[year - scenario.stock.start_year]
        top = float(np.quantile(values, 0.999)) * 1.05 or 1.0
        counts, edges = np.histogram(np.minimum(values, top), _BINS, (0, top))
        shares = counts / scenario.runs
        rows += [(name, *one) for one in zip(edges[:-1], edges[1:], shares, strict=True)]
    units = scenario.stock.units
    unit = units.biomass if units.ssb == units.biomass else f"{units.biomass}, or SSB {units.ssb}"
    columns = {
        "quantity": Column("Quantity", "text"),
        "low": Column(f"From ({unit})"),
        "high": Column(f"To ({unit})"),
        "share": Column("Share of futures", "share"),
    }
    note = "The last class also holds any futures above it."
    return table(f"Catch and SSB in {year}", rows, columns, [note])


@cautioning
def nielsen_tables(
    scenario: Scenario,
    levels: Sequence[float] | None = None,
    years: Sequence[int] | None = None,
    probability: float = 0.75,
) -> list[pd.DataFrame]:
    """Nielsen's tables: what constant recruitment misses, and the chance of reaching a level.

    Parameters
    ----------
    scenario : Scenario
        The stock and the assumptions.
    levels : sequence of float, optional
        Up to six levels of SSB, in the stock's unit of biomass. By default the limit, today's SSB
        and 30% more.
    years : sequence of int, optional
        Up to six calendar years. By default 3, 6 and 11 years after the start.
    probability : float, default 0.75
        The chance with which a level is to be reached.

    Returns
    -------
    list of pandas.DataFrame
        Catch and SSB under constant and varying recruitment; the chance of each level against F;
        the largest F that gives `probability`, with its catch; and the distributions in the last of
        `years`.

    References
    ----------
    Nielsen, E. (1980). A simulation method for calculation a TAC of North Sea sole. ICES C.M.
    1980/G:34.

    Examples
    --------
    >>> import fishsim
    >>> sole = fishsim.Scenario(fishsim.load_stock("north-sea-sole"), years=12, runs=1000)
    >>> constant, chances, catches, spread = fishsim.nielsen_tables(sole, [45_000], [1990])
    >>> list(catches)
    ['year', 'level', 'f', 'first_catch', 'catch', 'note']
    """
    check_scenario(scenario)
    levels, years = _checked(scenario, levels, years)
    tables = [
        against_constant(scenario),
        chances(scenario, levels, years),
        catch_at_chance(scenario, probability, levels, years),
        distribution(scenario, years[-1]),
    ]
    return Tables(tables)
