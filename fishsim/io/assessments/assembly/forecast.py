"""The biology that a file gives for the start year and after."""

from collections.abc import Mapping

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.model.stock.assessed import AgeStructure, Period
from fishsim.model.stock.revision import changed

from ...stocks.by_age import AT_SPAWNING
from ...tabular.cells import span_text
from ..record import Assessment, Grid, power_of_1000
from .status_quo import CLOSED, LONGEST_FORECAST

_NATURAL = ("stock_weight", "maturity", "m")
_FISHERY = ("f", "catch_weight")


def forecast_years(assessment: Assessment, start: int) -> list[int]:
    """Those of a forecast that was run in the assessment's own arrays, from the start year on."""
    f = assessment.grids["f"]
    if assessment.forecast_from != start or f.years is None:
        return []
    known = f.years[(f.years >= start) & ~np.isnan(f.values).all(axis=(1, 2))]
    # One such year is only the model's run up to its last survey.
    return known.tolist()[:LONGEST_FORECAST] if len(known) > 1 else []


def assumed_recruits(assessment: Assessment, start: int) -> dict[str, float]:
    """Those of that forecast, after the start year's, which are among the starting numbers."""
    years = np.array(forecast_years(assessment, start)[1:], dtype=np.int64)
    if not len(years):
        return {}
    youngest = np.fmax.reduce(assessment.grids["numbers"].in_years(years)[:, :, 0], axis=1)
    known = {str(y): float(f"{n:.8g}") for y, n in zip(years, youngest, strict=True) if n > 0}
    if known:
        span = span_text(int(min(known)), int(max(known)))
        assessment.notes.append(f"The recruits of {span} are its forecast's, and are not drawn.")
    return known


def coming_biology(
    by_age: AgeStructure, assessment: Assessment, start: int, lag: int
) -> tuple[Period, ...]:
    today, years = by_age.biology, forecast_years(assessment, start)
    own_ssb = assessment.series.get("ssb")
    assessed = (
        assessment.whole and not assessment.projection and own_ssb and start in own_ssb.values
    )

    def said(grids: Mapping[str, Grid], names: tuple[str, ...], year: int) -> dict[str, Floats]:
        values = {}
        for name in (name for name in names if name in grids and grids[name].dated):
            own = grids[name].at(np.array([year]), by_age.ages)[0]
            own = own[min(by_age.spawning_season, len(own)) - 1] if name in AT_SPAWNING else own
            usual = getattr(today, name)
            if own.shape != usual.shape or (name == "f" and not np.nanmax(own, initial=0) > CLOSED):
                continue
            if "weight" in name:
                own = np.where(own > 0, own * (power_of_1000(usual / own) or 1), np.nan)
            if name == "maturity" and lag == 0:
                own[0] = 0
            values[name] = own
        return values

    if not years:
        # The model's own SSB for the start year rests on that year's weights and maturity.
        first = changed(today, said(assessment.grids, _NATURAL, start), {}) if assessed else today
        if all(np.allclose(getattr(first, name), getattr(today, name)) for name in _NATURAL):
            return ()
        assessment.notes.append(f"{start} has the file's own weights, maturity and M.")
        return Period(start, start, first), Period(start + 1, start + 1, today)
    fleets = {
        name: assessment.fleets[name] for name in by_age.fleet_names if name in assessment.fleets
    }
    periods, biology = [], today
    for year in years:
        whole = said(assessment.grids, _NATURAL if fleets else _NATURAL + _FISHERY, year)
        by_fleet = {name: said(grids, _FISHERY, year) for name, grids in fleets.items()}
        biology = changed(biology, whole, by_fleet)
        periods.append(Period(year, year, biology))
    span = span_text(years[0], years[-1])
    assessment.notes.append(f"The biology and selection of its forecast for {span} are kept.")
    return tuple(periods)
