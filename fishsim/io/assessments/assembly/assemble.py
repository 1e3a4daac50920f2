"""An assessment and the answers about it, as the settings and tables of a stock."""

from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishsim.common.errors import InputError
from fishsim.model.biology.year import ssb_per_fish
from fishsim.model.stock.assessed import HISTORY_COLUMNS, INDEX_UNIT, AgeStructure, EggUnits, Units

from ...stocks.contents import age_tables
from ...tabular.cells import listed
from ..check import AGREEMENT, CATCH_AGREEMENT, Figures
from ..plan import Overfishing, Rebuild
from ..questions import Interview
from ..record import Assessment, lacking, power_of_1000
from . import history, mending, proposals, reference, schedule, status_quo
from .fleets import with_fleets
from .forecast import assumed_recruits, coming_biology, forecast_years
from .units import units_by_age, units_of_history
from .yearly import Yearly, on_one_grid


class Assembly(NamedTuple):
    settings: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    figures: Figures
    units: Units
    search: Rebuild | Overfishing | None = None  # which the defaults still wait for


def assemble(assessment: Assessment, interview: Interview) -> Assembly:
    """This adds to the assessment's notes, and puts its series and curve in the stock's units."""
    history.total_catch(assessment)
    with np.errstate(all="ignore"):  # gaps are NaN, and stay so
        found = (_history_only if lacking(assessment.grids) else _with_ages)(assessment, interview)
    recruits = found.tables["history"].dropna(subset="recruits")["year"]
    found.settings["assumed_recruitment_years"] = sorted(assessment.assumed_recruits & {*recruits})
    found.settings.setdefault("defaults", assessment.defaults)
    found.settings["reference"] = reference.reference_points(
        assessment.reference, found.units, interview
    )
    if found.tables["history"].empty:
        del found.tables["history"]
    return found


def _with_ages(assessment: Assessment, interview: Interview) -> Assembly:
    mending.pool_to_lowest_plus_group(assessment)
    yearly = on_one_grid(assessment, status_quo.years_to_start(assessment, interview), interview)
    if len(yearly.ages) < 2:
        raise InputError("has one age, and a stock needs two.", file=assessment.file)
    yearly = mending.with_f_for_rates(yearly, assessment, interview)
    yearly = status_quo.with_trusted_start(yearly, assessment, interview)
    start = int(yearly.years[-1])
    yearly = replace(
        yearly, spawning_season=proposals.spawning_season(yearly, assessment, interview)
    )
    lag = proposals.recruitment_lag(yearly, interview)
    yearly = mending.without_unspawned(yearly, lag, assessment)
    rows = status_quo.status_quo_rows(yearly, assessment, interview)
    plus_group = proposals.plus_group(yearly, interview)
    by_age = AgeStructure(
        ages=yearly.ages,
        fbar_ages=proposals.fbar_ages(yearly, assessment, interview),
        biology=status_quo.status_quo(yearly, rows, assessment),
        numbers=status_quo.starting_numbers(yearly, plus_group, assessment),
        plus_group=plus_group,
        recruitment_season=yearly.recruitment_season,
        spawning_season=yearly.spawning_season,
        periods=status_quo.past_biology(yearly, assessment),
        replicates=_replicates(assessment, start),
    )
    averaged = yearly.fbar(*by_age.fbar_ages)[rows]
    biology = status_quo.at_chosen_f(by_age, averaged, assessment, interview)
    by_age = replace(by_age, biology=with_fleets(biology, assessment, yearly.years[rows]))
    by_age = replace(by_age, forecast=coming_biology(by_age, assessment, start, lag))
    if plan := assessment.plan:
        by_age = schedule.with_planned_years(by_age, plan, start)
    reference.on_the_scale_of_fbar(assessment, by_age)
    if "recruits" in assessment.series and (
        "recruits_by" in assessment.stated or not assessment.grids["numbers"].dated
    ):
        history.recruits_by_entry_year(assessment, lag, interview)
    units = _units(yearly, by_age, assessment, interview)
    _recruitment_in_units(assessment, units)
    columns, figures = _history_by_age(yearly, by_age, units, assessment)
    settings = {"start_year": start, "recruitment_lag": lag, "units": asdict(units)}
    settings["defaults"] = _defaults(assessment, by_age, start, units, interview)
    for key in ("fbar_ages", "plus_group", "recruitment_season", "spawning_season"):
        settings[key] = getattr(by_age, key)
    tables = age_tables(by_age) | {"history": history.history_table(columns, assessment)}
    search = schedule.search_of(plan, by_age, start, units) if plan else None
    return Assembly(settings, tables, figures, units, search)


def _replicates(assessment: Assessment, start: int) -> np.ndarray | None:
    replicates = assessment.replicates
    ages = len(assessment.grids["numbers"].ages)
    if replicates is None or (
        assessment.replicates_year in (None, start) and replicates.shape[1] == ages
    ):
        return replicates
    assessment.defaults = {k: v for k, v in assessment.defaults.items() if k != "uncertainty"}
    assessment.warnings.append(
        f"The fit gives no uncertainty for the numbers of {start}, so they are exact."
    )
    return None


def _defaults(
    assessment: Assessment, by_age: AgeStructure, start: int, units: Units, interview: Interview
) -> dict[str, Any]:
    """A forecast of several years begins with one whose catch is already decided."""
    defaults, catch = assessment.defaults, assessment.series.get("catch")
    if forecast_years(assessment, start) and catch and catch.values.get(start):
        defaults = defaults | {
            "rule": {"interim_catch": {str(start): float(f"{catch.values[start]:.6g}")}}
        }
    if recruits := assumed_recruits(assessment, start):
        defaults = defaults | {"forecast": {"recruits": recruits}}
    if plan := assessment.plan:
        defaults = schedule.planned_settings(plan, by_age, start, units) | defaults
        if plan.threshold and interview.answer("blim") is None:
            defaults["risk"] = {"limit": plan.threshold * units.to_biomass}
            assessment.notes.append("Risk is judged against the input's threshold of SSB.")
    return reference.with_tac(defaults, start, units, interview)


def _units(
    yearly: Yearly, by_age: AgeStructure, assessment: Assessment, interview: Interview
) -> Units:
    series, ssb = assessment.series, yearly.ssb()
    if "ssb" in series and series["ssb"].unit == INDEX_UNIT:
        if not assessment.grids["numbers"].dated:
            cause = "its SSB is an index, which cannot be joined to numbers at age."
            raise InputError(cause, file=series["ssb"].file)
        del series["ssb"]
        assessment.reference.clear()
        assessment.notes.append("The index of SSB is left out, with any reference points on it.")
    first = np.nan_to_num(by_age.numbers) @ ssb_per_fish(
        by_age.biology, 1.0, by_age.spawning_season
    )
    factor = None
    for name, ours, start in (("ssb", ssb, first), ("catch", yearly.catch(), yearly.catch()[-1])):
        if name in series and factor is None:
            factor = power_of_1000(series[name].in_years(yearly.years) / ours)
            # With no year in common, the last years are still nowhere near 1,000 times the next.
            factor = factor or power_of_1000(np.array([*series[name].values.values()][-5:]) / start)
    units = units_by_age(yearly, np.append(ssb, first), factor, assessment, interview)
    return EggUnits(**asdict(units), ssb=assessment.ssb_unit) if assessment.ssb_unit else units


def _recruitment_in_units(assessment: Assessment, units: Units) -> None:
    if settings := assessment.defaults.get("recruitment"):
        settings = schedule.recruitment_in(settings, units.to_biomass)
        if assessment.history_is_listed:  # so that its years can be chosen, and are drawn in charts
            del settings["listed"]
        assessment.defaults = {**assessment.defaults, "recruitment": settings}


def _history_by_age(
    yearly: Yearly, by_age: AgeStructure, units: Units, assessment: Assessment
) -> tuple[dict[str, dict[int, float]], Figures]:
    start, dated = int(yearly.years[-1]), assessment.grids["numbers"].dated
    recomputed = {
        "ssb": history.series_of(yearly, yearly.ssb() * units.to_biomass),
        "catch": history.series_of(yearly, yearly.catch() * units.to_biomass),
    }
    history.catch_in_ssb_unit(assessment, units.biomass, recomputed["catch"])
    if "catch" in assessment.series and not dated:
        last = [*assessment.series["catch"].values.values()][-5:]
        if power_of_1000(np.array(last) / (yearly.catch()[-1] * units.to_biomass)) not in (None, 1):
            assessment.warnings.append("The past catches seem to be in another unit than the SSB.")
    fbar = getattr(assessment.series.get("fbar"), "values", {})
    theirs = dict(assessment.series)
    theirs |= {"catch": assessment.fitted_catch} if assessment.fitted_catch else {}
    if tuple(assessment.stated.get("fbar_ages", by_age.fbar_ages)) != by_age.fbar_ages:
        theirs.pop("fbar", None)
    if assessment.grids["f"].dated:
        recomputed["fbar"] = history.series_of(yearly, yearly.fbar(*by_age.fbar_ages))
        ours = recomputed["fbar"].values
        if any(abs(ours[year] - fbar[year]) > 0.02 for year in ours.keys() & fbar.keys()):
            assessment.notes.append("The past Fbar is recomputed, and differs from the file's.")
            fbar = {}
        fbar = {**fbar, **ours}
    columns = {
        "ssb": history.completed("ssb", recomputed["ssb"], assessment, AGREEMENT),
        "recruits": history.recruits_in(yearly, units, assessment),
        "fbar": fbar,
        "catch": history.completed("catch", recomputed["catch"], assessment, CATCH_AGREEMENT),
    }
    if dated:
        recomputed["recruits"] = history.series_of(yearly, yearly.numbers[:, 0])
        if own := theirs.get("recruits"):
            factor = power_of_1000(yearly.numbers[:, 0] / own.in_years(yearly.years))
            theirs["recruits"] = own.times(factor or 1)
    # The start year's SSB is assessed too, but its catch and F are the projection's to give.
    ends = {name: start + (name == "ssb") for name in columns}
    kept = {n: {y: v for y, v in one.items() if y < ends[n]} for n, one in columns.items()}
    return kept, Figures(
        recomputed, theirs, assessment.catch_is_landings, assessment.catch_may_be_stale
    )


def _history_only(assessment: Assessment, interview: Interview) -> Assembly:
    series, numbers = assessment.series, assessment.grids.get("numbers")
    missing = listed(lacking(assessment.grids))
    if "recruits" not in series and numbers and numbers.years is not None and numbers.dated:
        youngest = np.fmax.reduce(numbers.values[:, :, 0], axis=1)
        by_year = dict(zip(numbers.years.tolist(), youngest, strict=True))
        assessment.add_series("recruits", by_year, numbers.unit)
        assessment.stated |= {
            "recruit_age": int(numbers.ages[0]),
            "recruits_by": history.ENTRY_YEAR,
        }
    if "recruits" not in series:
        raise InputError(_unusable(assessment, missing), file=_place(assessment))
    said = assessment.warnings if assessment.grids else assessment.notes
    said.append(f"The files have no {missing}, so only the history is kept. Add them to project.")
    if "ssb" not in series:
        assessment.warnings.append("The files have no SSB, so the recruits have no parents.")
    age = assessment.stated.get("recruit_age")
    reason = "It is the age of the recruits."
    if age is None:
        reason = "The file does not give the age of the recruits."
    lag = interview.ask("recruitment_lag", 1 if age is None else age, reason)
    fished = status_quo.last_fished_year(assessment)
    late = {year for year in series["recruits"].values if fished is not None and year > fished}
    history.recruits_by_entry_year(assessment, lag, interview)
    by_entry = interview.asked["recruits_by"].value == history.ENTRY_YEAR
    if by_entry and 0 < len(late) <= status_quo.LONGEST_FORECAST:
        assessment.assumed_recruits |= late
        assessment.notes.append(f"The recruits after {fished}, the last catch, count as assumed.")
    units = units_of_history(assessment, interview)
    history.catch_in_ssb_unit(assessment, units.biomass)
    columns = {name: series[name].values for name in HISTORY_COLUMNS if name in series}
    settings = {"recruitment_lag": lag, "units": asdict(units)}
    return Assembly(
        settings, {"history": history.history_table(columns, assessment)}, Figures({}, {}), units
    )


def _unusable(assessment: Assessment, missing: str) -> str:
    if not assessment.grids:
        return "there are no recruits here, and nothing by age. Add a column or a file of recruits."
    if assessment.grids.keys() & {"numbers", "f"}:
        return f"a projection also needs {missing}. Add them as columns or as further files."
    return (
        f"these are the inputs of an assessment, with no fitted {missing}. Add the results as "
        "natage.csv and fatage.csv (a row a year, a column an age), or export the fitted FLStock."
    )


def _place(assessment: Assessment) -> str:
    """The one file of an assessment, or else the folder of its first."""
    files = {grid.file for grid in assessment.grids.values()}
    files |= {series.file for series in assessment.series.values()}
    return assessment.file if len(files) == 1 else assessment.file.rpartition("/")[0]
