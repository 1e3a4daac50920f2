"""Figures by age that are not what they seem: a plus group that moves, rates for F, a forecast."""

from dataclasses import replace

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.wording import percent

from ..fishery import mean_by
from ..questions import Interview
from ..record import CAUGHT, HARVEST_RATE, Assessment, Grid
from .yearly import USUAL_M, Yearly, mean_known, misfit

_EXACT = 1e-4  # relative; no fitted or observed figure is this near to a computed one
_LEAST_HISTORY = 3


def pool_to_lowest_plus_group(assessment: Assessment) -> None:
    """Where the oldest ages are used in only some years, all years end at the lowest of them."""
    numbers = assessment.grids["numbers"]
    if not numbers.dated or (last := _lowest_plus_group(assessment)) is None:
        return
    older = numbers.ages >= last
    counts = np.nan_to_num(numbers.values[:, :1, older])
    mass = counts * np.nan_to_num(_like_numbers(assessment, "stock_weight", 1)[:, :1, older])
    caught = counts * np.nan_to_num(_like_numbers(assessment, "f", 1)[..., older]).sum(
        1, keepdims=True
    )

    def pool(name: str, grid: Grid) -> Grid:
        if grid.ages[-1] <= last or grid.ages[0] > last:
            return grid
        values = grid.at(np.asarray(numbers.years), numbers.ages)
        old = np.moveaxis(values[..., older], 2, 0)
        by = mass if name == "maturity" else counts if name in _BY_NUMBERS else caught
        shares = np.broadcast_to(np.moveaxis(by, 2, 0), old.shape)
        if name in ("numbers", *CAUGHT):
            own = np.moveaxis(
                grid.in_years(np.asarray(numbers.years))[..., grid.ages >= last], 2, 0
            )
            plus = np.where(np.isnan(own[0]), np.nan, np.nansum(own, axis=0))
        else:
            plus = (
                -np.log(mean_by(np.exp(-old), shares))
                if name in ("f", "m")
                else mean_by(old, shares)
            )
        kept = (numbers.ages < last) & (numbers.ages >= grid.ages[0])
        pooled = np.dstack([values[..., kept], plus + 0.0])
        return replace(
            grid, values=pooled, years=numbers.years, ages=np.r_[numbers.ages[kept], last]
        )

    assessment.grids = {name: pool(name, grid) for name, grid in assessment.grids.items()}
    assessment.fleets = {
        label: {name: pool(name, grid) for name, grid in fleet.items()}
        for label, fleet in assessment.fleets.items()
    }
    assessment.stated["plus_group"] = True
    if "fbar_ages" in assessment.stated:
        assessment.stated["fbar_ages"] = tuple(min(a, last) for a in assessment.stated["fbar_ages"])
    assessment.warnings.append(
        f"The plus group is {last}+ in some years and older in others. All are pooled to {last}+."
    )


_BY_NUMBERS = ("f", "m", "stock_weight", "f_before_spawning", "m_before_spawning")


def _lowest_plus_group(assessment: Assessment) -> int | None:
    numbers = assessment.grids["numbers"]
    counts = numbers.values[:, 0]
    ends = counts.shape[1] - 1 - (counts > 0)[:, ::-1].argmax(axis=1)
    z = sum(
        _like_numbers(assessment, n, usual).sum(axis=1) for n, usual in (("f", 0), ("m", USUAL_M))
    )
    alive = counts * np.exp(-z)
    for end in np.unique(ends[(ends < counts.shape[1] - 1) & (ends > 0)]).tolist():
        rows = np.flatnonzero(ends[1:] == end) + 1
        # Does that age hold the survivors of one age, or of all the older ones too?
        expected = np.array(
            [alive[rows - 1, end - 1], np.nansum(alive[rows - 1, end - 1 :], axis=1)]
        )
        misfits = np.abs(np.log(expected / counts[rows, end]))
        misfits = misfits[:, np.isfinite(misfits).all(axis=0)]
        unused = np.isnan(counts[ends == end, end + 1 :]).all()
        if misfits.size:
            single, pooled = np.median(misfits, axis=1)
            # Zeros may be true, as where an old year class has died out or was rounded away.
            rounded = (counts[rows, end] < 10).all() and (counts[rows, end] % 1 == 0).all()
            if pooled < (single if unused else min(single / 2, single - 0.05)) and not rounded:
                return int(numbers.ages[end])
        elif unused and ends[0] == end:
            return int(numbers.ages[end])
    return None


def without_unspawned(yearly: Yearly, lag: int, assessment: Assessment) -> Yearly:
    """Recruits that come from this year's spawning are no part of it, in the past or the future."""
    maturity = yearly.values["maturity"].copy()
    late = lag == 0 or yearly.recruitment_season > yearly.spawning_season
    if not late or not np.nansum(maturity[..., 0] * yearly.values["stock_weight"][..., 0]) > 0:
        return yearly
    maturity[..., 0] = 0
    without = replace(yearly, values=yearly.values | {"maturity": maturity})
    shares = without.ssb() / yearly.ssb()
    if not (part := 1 - float(np.nan_to_num(mean_known(shares), nan=1))) > _EXACT:
        return without
    said = (
        f"The maturity of age {yearly.ages[0]} is set to 0, since under a recruitment lag of {lag} "
        f"those fish are not there at spawning. That lowers the SSB by {percent(part)}, past and "
        "future."
    )
    if own := assessment.series.get("ssb"):
        theirs = own.in_years(yearly.years)
        if misfit(without.ssb(), theirs, 1000, 1) < misfit(yearly.ssb(), theirs, 1000, 1):
            return without  # as the assessment itself has it
        known = dict(zip(yearly.years.tolist(), np.nan_to_num(shares, nan=1 - part), strict=True))
        values = {year: ssb * known.get(year, 1 - part) for year, ssb in own.values.items()}
        assessment.series["ssb"] = replace(own, values=values)
    if part > 0.01 and any(name.startswith("b") for name in assessment.reference):
        assessment.caution("maturity", f"{said} The reference points may still count them.")
    else:
        assessment.warnings.append(said)
    return without


def _like_numbers(assessment: Assessment, name: str, usual: float) -> Floats:
    numbers = assessment.grids["numbers"]
    if name not in assessment.grids:
        return np.full_like(numbers.values[:, :1], usual)
    return assessment.grids[name].at(np.asarray(numbers.years), numbers.ages)


def with_f_for_rates(yearly: Yearly, assessment: Assessment, interview: Interview) -> Yearly:
    """A harvest rate is the share of an age that is caught in a year, and less than its F."""
    rates, m = yearly.values["f"], yearly.values["m"]
    could_be = np.nanmax(rates, initial=0) < 1
    if not could_be and "f_is" not in assessment.stated | interview.answers:
        return yearly
    # Caught throughout the year, as by Baranov, or all at once in its middle, as by Pope.
    candidates = [rates, _baranov_f(rates, m), -np.log1p(-rates), -np.log1p(-rates * np.exp(m / 2))]
    lost = np.log(yearly.numbers[:-1, :-2] / yearly.numbers[1:, 1:-1])
    gaps = [np.abs(lost - (f + m).sum(axis=1)[:-1, :-2]) for f in candidates]
    known = np.isfinite(gaps[0]) & (rates.sum(axis=1)[:-1, :-2] > 0)
    misfits = [
        float(np.median(np.nan_to_num(g[known], nan=9))) if known.any() else 9.0 for g in gaps
    ]
    best = 1 + int(np.argmin(misfits[1:]))
    if misfits[0] < misfits[best]:
        assessment.proposed.pop("f_is", None)
    evident = (
        misfits[best] < min(0.01, misfits[0] / 5) and misfits[0] > 0.02 and "m" in assessment.grids
    )
    if not evident and "f_is" not in assessment.stated | assessment.proposed | interview.answers:
        return yearly
    reason = "The year classes fall as they would if these were rates."
    if interview.ask("f_is", HARVEST_RATE, reason, ("F", HARVEST_RATE)) != HARVEST_RATE:
        return yearly
    f = candidates[best if misfits[best] < misfits[1] / 2 else 1]
    if (np.isfinite(rates + m) & ~(f < 20)).any():
        interview.refuse("f_is", "a harvest rate is a share below 1, and some of these are not.")
        return yearly
    assessment.warnings.append("The files give harvest rates and not F. They are converted to F.")
    assessment.series.pop("fbar", None)
    assessment.fleets = {}
    assessment.reference = {k: v for k, v in assessment.reference.items() if k.startswith("b")}
    return replace(yearly, values=yearly.values | {"f": f})


def _baranov_f(rates: Floats, m: Floats) -> Floats:
    low, high = np.zeros_like(rates), np.full_like(rates, 50)
    for _ in range(50):
        f = (low + high) / 2
        above = f / (f + m) * -np.expm1(-f - m) > rates
        low, high = np.where(above, low, f), np.where(above, f, high)
    return np.where(np.isnan(rates + m), np.nan, low)


def first_forecast_year(assessment: Assessment) -> int | None:
    """Where a forecast was run in the assessment's own arrays, with its catches filled in."""
    numbers = assessment.grids["numbers"]
    if not numbers.dated or not {"catch_numbers", "m"} <= assessment.grids.keys():
        return None
    f, m, caught, weight = (
        _like_numbers(assessment, name, np.nan)
        for name in ("f", "m", "catch_numbers", "catch_weight")
    )
    if not f.shape == m.shape == caught.shape == numbers.values.shape:
        return None
    baranov = numbers.values * f / (f + m) * -np.expm1(-f - m)
    computed = (np.isclose(caught, baranov, _EXACT) | np.isnan(caught - baranov)).all(axis=(1, 2))
    if catch := assessment.series.get("catch"):  # a total may be known before its ages are
        known = catch.in_years(np.asarray(numbers.years)) > 0
        computed &= ~(known & np.isnan(caught - baranov).all(axis=(1, 2)))
    count, tail = len(computed), _run_start(computed)
    if tail >= _LEAST_HISTORY and not computed[max(tail - 10, 0) : tail].any():
        start = tail  # the earlier catches were observed
    else:
        # All catches may be the model's. A forecast still repeats its recruits, and more.
        recruits = _run_start(_repeats(np.fmax.reduce(numbers.values[:, :, 0], axis=1))) - 1
        weights = _run_start(_repeats(weight)) - 1
        if not _LEAST_HISTORY <= recruits < count - 1:
            return None
        if weights < count - 1 and weights >= _LEAST_HISTORY and not _repeats(weight)[weights - 1]:
            start = max(weights, recruits - _is_a_mean(weight, recruits - 1))
        else:
            start = recruits if _repeats(f)[recruits:].any() else count
    return int(np.asarray(numbers.years)[start]) if tail <= start < count else None


def _repeats(values: Floats) -> np.ndarray:
    """By year: whether it is the same as the year before."""
    rows = values.reshape(len(values), -1)
    return np.r_[False, np.isclose(rows[1:], rows[:-1], 1e-9, 0, equal_nan=True).all(axis=1)]


def _run_start(holds: np.ndarray) -> int:
    """From where on it is true to the end."""
    return int(np.flatnonzero(~holds).max(initial=-1)) + 1


def _is_a_mean(values: Floats, row: int) -> bool:
    earlier = [values[row - years : row].mean(axis=0) for years in (2, 3, 4, 5) if years <= row]
    return any(np.allclose(values[row], mean, _EXACT) for mean in earlier)
