"""An assessment and the answers about it, as the settings and tables of a stock."""

from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishsim.common.errors import InputError
from fishsim.model.biology.year import ssb_per_fish
from fishsim.model.stock.assessed import HISTORY_COLUMNS, INDEX_UNIT, AgeStructure, Units

from ...stocks.contents import age_tables
from ...tabular.cells import listed
from ..questions import Interview
from ..record import Assessment, Series, power_of_1000
from . import history, proposals, status_quo
from .units import units_by_age, units_of_history
from .yearly import Yearly, lacking, on_one_grid

_CATCH_AGREEMENT = 0.15  # many models fit the catch only roughly


class Assembly(NamedTuple):
    settings: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    recomputed: dict[str, Series]  # SSB and catch from the arrays


def assemble(assessment: Assessment, interview: Interview) -> Assembly:
    """This adds to the assessment's notes, and puts its series and curve in the stock's units."""
    history.total_catch(assessment)
    with np.errstate(all="ignore"):  # gaps are NaN, and stay so
        found = (_history_only if lacking(assessment) else _with_ages)(assessment, interview)
    recruits = found.tables["history"].dropna(subset="recruits")["year"]
    found.settings["assumed_recruitment_years"] = sorted(assessment.assumed_recruits & {*recruits})
    found.settings.update(reference=assessment.reference, defaults=assessment.defaults)
    if found.tables["history"].empty:
        del found.tables["history"]
    return found


def _with_ages(assessment: Assessment, interview: Interview) -> Assembly:
    yearly = on_one_grid(assessment, status_quo.years_to_start(assessment, interview), interview)
    if len(yearly.ages) < 2:
        raise InputError("has one age, and a stock needs two.", file=assessment.file)
    yearly = status_quo.with_trusted_start(yearly, assessment, interview)
    start = int(yearly.years[-1])
    yearly = replace(
        yearly, spawning_season=proposals.spawning_season(yearly, assessment, interview)
    )
    plus_group = proposals.plus_group(yearly, interview)
    by_age = AgeStructure(
        ages=yearly.ages,
        fbar_ages=proposals.fbar_ages(yearly, assessment, interview),
        biology=status_quo.status_quo(yearly, assessment, interview),
        numbers=status_quo.starting_numbers(yearly, plus_group, assessment),
        plus_group=plus_group,
        recruitment_season=yearly.recruitment_season,
        spawning_season=yearly.spawning_season,
        periods=status_quo.past_biology(yearly, assessment),
        replicates=assessment.replicates,
    )
    biology = status_quo.at_chosen_f(by_age.biology, by_age.status_quo_f, assessment, interview)
    by_age = replace(by_age, biology=biology)
    lag = proposals.recruitment_lag(yearly, interview)
    if "recruits" in assessment.series and (
        "recruits_by" in assessment.stated or not assessment.grids["numbers"].dated
    ):
        history.recruits_by_entry_year(assessment, lag, interview)
    units = _units(yearly, by_age, assessment, interview)
    _curve_in_units(assessment, units)
    columns, recomputed = _history_by_age(yearly, by_age, units, assessment)
    if len(columns["ssb"]) == 1 and "blim" not in assessment.reference:
        assessment.warnings.append(
            "The files have no Blim and no past SSB, so risk is judged against 20% of the "
            "unfished SSB until you give a limit."
        )
    settings = {"start_year": start, "recruitment_lag": lag, "units": asdict(units)}
    for key in ("fbar_ages", "plus_group", "recruitment_season", "spawning_season"):
        settings[key] = getattr(by_age, key)
    tables = age_tables(by_age) | {"history": history.history_table(columns, assessment)}
    return Assembly(settings, tables, recomputed)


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
    return units_by_age(yearly, np.append(ssb, first), factor, assessment, interview)


def _curve_in_units(assessment: Assessment, units: Units) -> None:
    """A reader gives its curve in numbers x weight, which need not be the stock's biomass unit."""
    curve = assessment.defaults.get("recruitment", {})
    if "k" in curve:
        scaled = {"alpha": curve["alpha"] / units.to_biomass, "k": curve["k"] * units.to_biomass}
        assessment.defaults = {**assessment.defaults, "recruitment": curve | scaled}


def _history_by_age(
    yearly: Yearly, by_age: AgeStructure, units: Units, assessment: Assessment
) -> tuple[dict[str, dict[int, float]], dict[str, Series]]:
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
    if assessment.grids["f"].dated:
        ours = history.series_of(yearly, yearly.fbar(*by_age.fbar_ages)).values
        if any(abs(ours[year] - fbar[year]) > 0.02 for year in ours.keys() & fbar.keys()):
            assessment.notes.append("The past Fbar is recomputed, and differs from the file's.")
            fbar = {}
        fbar = {**fbar, **ours}
    columns = {
        "ssb": history.completed("ssb", recomputed["ssb"], assessment, history.AGREEMENT),
        "recruits": history.recruits_in(yearly, units, assessment),
        "fbar": fbar,
        "catch": history.completed("catch", recomputed["catch"], assessment, _CATCH_AGREEMENT),
    }
    # The start year's SSB is assessed too, but its catch and F are the projection's to give.
    ends = {name: start + (name == "ssb") for name in columns}
    kept = {n: {y: v for y, v in one.items() if y < ends[n]} for n, one in columns.items()}
    return kept, recomputed


def _history_only(assessment: Assessment, interview: Interview) -> Assembly:
    series, numbers = assessment.series, assessment.grids.get("numbers")
    missing = listed(lacking(assessment))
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
    if assessment.grids:
        assessment.warnings.append(
            f"The files have no {missing}, so only the history is kept. Add them to project."
        )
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
    return Assembly(settings, {"history": history.history_table(columns, assessment)}, {})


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
