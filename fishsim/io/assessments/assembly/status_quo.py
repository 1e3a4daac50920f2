"""Where a projection starts: its year, its numbers and its status quo biology."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from fishsim.common.arrays import Floats, Ints
from fishsim.common.errors import InputError
from fishsim.common.wording import f_text
from fishsim.model.stock.assessed import AgeStructure, Biology, Period

from ...stocks.by_age import AT_SPAWNING, BY_SEASON
from ...tabular.cells import listed, span_text
from ...tabular.headings import WORDS
from ..questions import Interview
from ..record import Assessment
from .mending import first_forecast_year
from .yearly import Yearly, mean_known

AVERAGED_YEARS = 3  # the custom in ICES forecasts
LONGEST_FORECAST = 10
_DEEP_CUT, _NEAR_CLOSURE = 3, 20  # by which the last F is below the mean
_UNKNOWN_F = 0.2
CLOSED = 1e-4  # the greatest F at age of a year with no fishing; models cannot take 0
# In logs. The process error of a state-space model is less, and has no steady sign.
_ODD_DRIFT, _LARGEST_DRIFT = 0.2, 0.4


def last_fished_year(assessment: Assessment) -> int | None:
    """The last year with an observed catch. What comes after it is a forecast."""
    series = [assessment.series.get(name) for name in ("catch", "landings")]
    years = [max(one.values) for one in series if one and one.dated]
    if (caught := assessment.grids.get("catch_numbers")) and caught.years is not None:
        years += caught.years[~np.isnan(caught.values).all(axis=(1, 2))].tolist()
    return max(years, default=None)


def years_to_start(assessment: Assessment, interview: Interview) -> Ints:
    """From the first year with figures by age to the first projected year."""
    numbers, f = assessment.grids["numbers"], assessment.grids["f"]
    if not numbers.dated:
        year = _year_of_table(assessment, interview)
        earlier = [g.years[0] for g in assessment.grids.values() if g.years is not None]
        return np.arange(min([year, *earlier]), year + 1)
    assert numbers.years is not None
    known = numbers.years[~np.isnan(numbers.values[:, 0, 1:]).any(axis=1)]
    if not len(known):
        raise InputError("no year has stock numbers for every age.", file=numbers.file)
    with_f = known[~np.isnan(f.in_years(known)[..., -1]).all(axis=1)] if f.dated else known
    if not len(with_f):
        raise InputError("has no F for the years of the stock numbers.", file=f.file)
    proposal, reason = int(with_f[-1]) + 1, "It is the year after the last with numbers and F."
    fished = last_fished_year(assessment)
    if fished and known[0] <= fished and 1 < proposal - fished <= LONGEST_FORECAST + 1:
        proposal, reason = fished + 1, "It is the year after the last catch."
        assessment.forecast_from = proposal
    forecast = first_forecast_year(assessment)
    if forecast and known[0] < forecast < proposal:
        proposal, reason = forecast, "From here on the catches are computed, as in a forecast."
        assessment.forecast_from = forecast
    year = interview.ask("start_year", proposal, reason)
    if not known[0] < year <= known[-1] + 1:
        interview.refuse("start_year", f"must be from {known[0] + 1} to {known[-1] + 1}.")
        year = proposal
    if year < known[-1]:
        later = span_text(year + 1, known[-1])
        assessment.notes.append(f"The numbers of {later} are taken for a forecast, and left out.")
    partial = numbers.years[~np.isnan(numbers.values[:, 0, 1:]).all(axis=1)]
    if partial[-1] > (complete := max(year, known[-1])):
        later = span_text(complete + 1, partial[-1])
        assessment.warnings.append(f"The numbers of {later} lack some ages, and are left out.")
    return np.arange(numbers.years[0], year + 1)


def with_trusted_start(yearly: Yearly, assessment: Assessment, interview: Interview) -> Yearly:
    """Where year classes do not fall as F and M say, survivors cannot be worked out from them."""
    # By weight of spawners, without the recruits and the oldest, which depend on more than that.
    weight = mean_known((yearly.values["stock_weight"] * yearly.values["maturity"]).swapaxes(0, 1))
    expected, found = (
        (numbers * weight[1:])[:, 1:-1].sum(axis=1)
        for numbers in (survivors(yearly, False), yearly.numbers[1:])
    )
    drift = np.log(expected / found)
    if not len(drift := drift[np.isfinite(drift)][-5:]):
        return yearly
    if np.median(np.abs(drift)) < _LARGEST_DRIFT:
        if abs(steady := float(np.median(drift))) > _ODD_DRIFT and np.ptp(np.sign(drift)) == 0:
            assessment.caution(
                "m",
                f"Each year, the file's F and M leave {abs(np.expm1(steady)):.0%} "
                f"{'more' if steady > 0 else 'fewer'} fish than its numbers show. Check M, and "
                "that F is not a harvest rate.",
            )
        return yearly
    assessment.caution(
        "f",
        "The year classes do not dwindle as the file's F and M say, so one of the three is not "
        "what it is taken for. Do not trust a projection until that is explained.",
    )
    if interview.asked["start_year"].origin != "proposed" or yearly.numbers[-1, -1] >= 0:
        return yearly
    interview.ask("start_year", int(yearly.years[-2]), "It is the last year with numbers.")
    values = {name: by_year[:-1] for name, by_year in yearly.values.items()}
    return replace(yearly, years=yearly.years[:-1], values=values)


def starting_numbers(yearly: Yearly, plus_group: bool, assessment: Assessment) -> Floats:
    """The file's own for the start year, or else the survivors of the year before."""
    numbers, year = yearly.numbers[-1].copy(), yearly.years[-1]
    if np.isnan(numbers[1:]).any() and len(yearly.years) > 1:
        gaps = np.isnan(numbers[1:])
        which = "" if gaps.all() else f" at age {listed(map(str, yearly.ages[1:][gaps]))}"
        numbers = np.where(np.isnan(numbers), survivors(yearly, plus_group)[-1], numbers)
        assessment.notes.append(f"The numbers of {year}{which} are the survivors of {year - 1}.")
    for age in yearly.ages[1:][np.isnan(numbers[1:])]:
        cause = (
            f"there are no stock numbers for age {age} in {year}, nor all it takes to find them."
        )
        raise InputError(cause, file=assessment.grids["numbers"].file)
    if not numbers[0] > 0:
        numbers[0] = np.nan
        assessment.notes.append(f"The recruits of {year} are drawn.")
    return numbers


def survivors(yearly: Yearly, plus_group: bool) -> Floats:
    """The numbers that each year but the last leaves for the next, without recruits."""
    z = yearly.values["f"] + yearly.values["m"]
    alive = (yearly.numbers * np.exp(-z.sum(axis=1)))[:-1]
    aged = np.pad(alive[:, :-1], ((0, 0), (1, 0)), constant_values=np.nan)
    aged[:, -1] += alive[:, -1] if plus_group else 0
    return aged


def status_quo(yearly: Yearly, rows: Ints, assessment: Assessment) -> Biology:
    """The mean biology of some years."""
    means: dict[str, Any] = {}
    for name in (*BY_SEASON, *AT_SPAWNING):
        values = yearly.values[name]
        if name in AT_SPAWNING:
            values = values[:, yearly.spawning_season - 1]
        # A weight of 0 only says that no fish of that age was weighed.
        known = np.where(values > 0, values, np.nan) if "weight" in name else values
        mean = mean_known(known[rows])
        for earlier in known[: rows[0]][::-1]:
            filled = np.isnan(mean) & ~np.isnan(earlier)
            mean = np.where(filled, earlier, mean)
            if (filled & _matters(name, yearly, rows)).any():
                note = f"Gaps in the status quo {WORDS[name]} are filled from earlier years."
                assessment.warnings += [note] * (note not in assessment.warnings)
        means[name] = np.where(np.isnan(mean), mean_known(values[rows]), mean)
        for *_, column in np.argwhere(np.isnan(means[name])):
            file = assessment.grids[name].file if name in assessment.grids else assessment.file
            cause = f"there is no value for {span_text(*yearly.years[rows[[0, -1]]])} or before."
            raise InputError(cause, f"{WORDS[name]}, age {yearly.ages[column]}", file)
    return Biology(**means)


def _matters(name: str, yearly: Yearly, rows: Ints) -> np.ndarray | bool:
    """By age. Only spawners need a stock weight, and only fish that are caught a catch weight."""
    user = {"stock_weight": "maturity", "catch_weight": "f"}.get(name)
    return user is None or (yearly.values[user][rows] != 0).any(axis=(0, 1))


def at_chosen_f(
    by_age: AgeStructure, averaged: Floats, assessment: Assessment, interview: Interview
) -> Biology:
    """The biology with its F scaled to the status quo Fbar. `averaged` holds its years' Fbar."""
    biology, fbar = by_age.biology, by_age.status_quo_f
    if fbar <= 0:
        cause = "F is 0 at the Fbar ages in the status quo years. Choose other ages or years."
        raise InputError(cause, file=assessment.grids["f"].file)
    proposal, reason = fbar, "It is the mean of the status quo years."
    if assessment.stated.get("relative_f"):
        past = [f for f in getattr(assessment.series.get("fbar"), "values", {}).values() if f > 0]
        proposal = past[-1] if past else _UNKNOWN_F
        reason = "The file has only a selection pattern. "
        reason += "This is the last Fbar." if past else "This is a guess: give the assessment's."
    elif "status_quo_years" not in interview.asked:
        assessment.stated["status_quo_f"] = fbar
    elif "status_quo_years" not in interview.answers and _falls_steeply(averaged):
        proposal = float(averaged[-1])
        reason = f"F has fallen steeply, so this is the last year's. The mean is {f_text(fbar)}."
    wanted = interview.ask("status_quo_f", proposal, reason)
    if assessment.stated.get("relative_f") and not past and "status_quo_f" not in interview.answers:
        assessment.caution("f", f"No file gave the level of F, so an Fbar of {wanted:g} stands in.")
    if wanted <= 0:
        interview.refuse("status_quo_f", "must be above 0.")
        return biology
    return replace(biology, f=biology.f * (wanted / fbar))


def _falls_steeply(fbar: Floats) -> bool:
    """After a deep cut, forecasts scale the mean selection to the last F."""
    return bool(fbar.mean() / _NEAR_CLOSURE < fbar[-1] < fbar.mean() / _DEEP_CUT)


def past_biology(yearly: Yearly, assessment: Assessment) -> tuple[Period, ...]:
    """Each year before the start that has a biology of its own."""
    dated = [name for name, grid in assessment.grids.items() if grid.dated and name != "numbers"]
    if not yearly.values.keys() & dated:
        return ()
    periods = []
    for row, year in enumerate(yearly.years[:-1].tolist()):
        values: dict[str, Any] = {
            n: v for n, v in vars(yearly.biology(row)).items() if isinstance(v, np.ndarray)
        }
        for name in ("stock_weight", "catch_weight"):  # an empty cell stands for status quo
            values[name] = np.where(values[name] > 0, values[name], np.nan)
        if not any(np.isnan(one).all() for one in values.values()):
            periods.append(Period(year, year, Biology(**values)))
    return tuple(periods)


def _year_of_table(assessment: Assessment, interview: Interview) -> int:
    """The year of a single row of numbers."""
    years = assessment.grids["numbers"].years
    if years is not None:
        assessment.stated["start_year"] = int(years[0])
    past = assessment.series.get("ssb") or assessment.series.get("recruits")
    last = last_fished_year(assessment)
    if last is None and past and past.dated:
        last = max(past.values)
    if last is None:
        return interview.ask("start_year", date.today().year, "The files do not date the numbers.")
    return interview.ask(
        "start_year", last + 1, "The numbers are undated; the history ends before it."
    )


def status_quo_rows(yearly: Yearly, assessment: Assessment, interview: Interview) -> Ints:
    """The years to average. A closed fishery shows no selection, so its years never count."""
    if not any(assessment.grids[name].dated for name in yearly.values if name in assessment.grids):
        return np.array([len(yearly.years) - 1])
    first, start = yearly.years[[0, -1]].tolist()
    greatest = np.fmax.reduce(yearly.values["f"].sum(axis=1), axis=1)
    fished = yearly.years[:-1][greatest[:-1] > CLOSED][-AVERAGED_YEARS:].tolist()
    last = fished[-1] if fished else max(start - 1, first)
    proposal = fished[0] if fished else max(last - AVERAGED_YEARS + 1, first), last
    reason = "These are the last years with fishing; forecasts usually average three."
    low, high = interview.ask("status_quo_years", proposal, reason)
    if low < first or high > start:
        interview.refuse("status_quo_years", f"must lie within {span_text(first, start)}.")
        low, high = proposal
    rows = np.arange(low - first, high - first + 1)
    until = high if "status_quo_years" in interview.answers else max(high, start - 1)
    closed = [year for year in yearly.years[greatest <= CLOSED].tolist() if low <= year <= until]
    open_rows = rows[~(greatest[rows] <= CLOSED)]
    if closed and fished:
        said = f"The fishery was closed in {listed(map(str, closed))}"
        if not len(open_rows):
            interview.refuse("status_quo_years", f"{said}. Choose years with fishing.")
            return np.array(fished) - first
        assessment.warnings.append(f"{said}, which the status quo leaves out.")
    return open_rows if len(open_rows) else rows
