"""Where a projection starts: its year, its numbers and its status quo biology."""

from dataclasses import replace
from datetime import date

import numpy as np

from fishsim.common.arrays import Floats, Ints
from fishsim.common.errors import InputError
from fishsim.model.stock.assessed import Biology, Period

from ...stocks.by_age import AT_SPAWNING, BY_SEASON
from ...tabular.cells import span_text
from ...tabular.headings import WORDS
from ..questions import Interview
from ..record import Assessment
from .yearly import Yearly, mean_known

AVERAGED_YEARS = 3  # the custom in ICES forecasts
LONGEST_FORECAST = 10
_UNKNOWN_F = 0.2
_LARGEST_DRIFT = 0.4  # in logs; the process error of a state-space model is far less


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
    year = interview.ask("start_year", proposal, reason)
    if not known[0] < year <= known[-1] + 1:
        interview.refuse("start_year", f"must be from {known[0] + 1} to {known[-1] + 1}.")
        year = proposal
    if year < known[-1]:
        later = span_text(year + 1, known[-1])
        assessment.notes.append(f"The numbers of {later} are taken for a forecast, and left out.")
    return np.arange(numbers.years[0], year + 1)


def with_trusted_start(yearly: Yearly, assessment: Assessment, interview: Interview) -> Yearly:
    """Where year classes do not fall as F and M say, survivors cannot be worked out from them."""
    # By weight of spawners, without the recruits and the oldest, which depend on more than that.
    weight = mean_known((yearly.values["stock_weight"] * yearly.values["maturity"]).swapaxes(0, 1))
    expected, found = (
        (numbers * weight[1:])[:, 1:-1].sum(axis=1)
        for numbers in (survivors(yearly, False), yearly.numbers[1:])
    )
    drift = np.abs(np.log(expected / found))
    if not len(drift := drift[np.isfinite(drift)][-5:]) or np.median(drift) < _LARGEST_DRIFT:
        return yearly
    assessment.warnings.append(
        "The year classes do not dwindle as the file's F and M say, so one of the three is not "
        "what it is taken for. Do not trust a projection until that is explained."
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
        numbers = np.where(np.isnan(numbers), survivors(yearly, plus_group)[-1], numbers)
        assessment.notes.append(f"The numbers of {year} are the survivors of {year - 1}.")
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


def status_quo(yearly: Yearly, assessment: Assessment, interview: Interview) -> Biology:
    """The mean biology of the chosen years."""
    rows = np.array([len(yearly.years) - 1])
    if any(assessment.grids[name].dated for name in yearly.values if name in assessment.grids):
        rows = _averaged_rows(yearly, interview)
    means = {}
    for name in (*BY_SEASON, *AT_SPAWNING):
        values = yearly.values[name]
        if name in AT_SPAWNING:
            values = values[:, yearly.spawning_season - 1]
        # A weight of 0 only says that no fish of that age was weighed.
        known = np.where(values > 0, values, np.nan) if "weight" in name else values
        mean = mean_known(known[rows])
        for earlier in known[: rows[0]][::-1]:
            if (np.isnan(mean) & ~np.isnan(earlier)).any():
                mean = np.where(np.isnan(mean), earlier, mean)
                note = f"Gaps in the status quo {WORDS[name]} are filled from earlier years."
                assessment.warnings += [note] * (note not in assessment.warnings)
        means[name] = np.where(np.isnan(mean), mean_known(values[rows]), mean)
        for *_, column in np.argwhere(np.isnan(means[name])):
            file = assessment.grids[name].file if name in assessment.grids else assessment.file
            cause = f"there is no value for {span_text(*yearly.years[rows[[0, -1]]])} or before."
            raise InputError(cause, f"{WORDS[name]}, age {yearly.ages[column]}", file)
    return Biology(**means)


def at_chosen_f(
    biology: Biology, fbar: float, assessment: Assessment, interview: Interview
) -> Biology:
    """The biology with its F scaled to the status quo Fbar."""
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
    wanted = interview.ask("status_quo_f", proposal, reason)
    if wanted <= 0:
        interview.refuse("status_quo_f", "must be above 0.")
        return biology
    return replace(biology, f=biology.f * (wanted / fbar))


def past_biology(yearly: Yearly, assessment: Assessment) -> tuple[Period, ...]:
    """Each year before the start that has a biology of its own."""
    dated = [name for name, grid in assessment.grids.items() if grid.dated and name != "numbers"]
    if not yearly.values.keys() & dated:
        return ()
    periods = []
    for row, year in enumerate(yearly.years[:-1].tolist()):
        values = {n: v for n, v in vars(yearly.biology(row)).items() if isinstance(v, np.ndarray)}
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


def _averaged_rows(yearly: Yearly, interview: Interview) -> Ints:
    first, start = yearly.years[[0, -1]].tolist()
    # A closed fishery shows no selection.
    fished = yearly.years[:-1][np.nan_to_num(yearly.values["f"][:-1]).any(axis=(1, 2))]
    last = int(fished[-1]) if len(fished) else max(start - 1, first)
    proposal = max(last - AVERAGED_YEARS + 1, first), last
    reason = "These are the last years with fishing; forecasts usually average three."
    low, high = interview.ask("status_quo_years", proposal, reason)
    if low < first or high > start:
        interview.refuse("status_quo_years", f"must lie within {span_text(first, start)}.")
        low, high = proposal
    return np.arange(low - first, high - first + 1)
