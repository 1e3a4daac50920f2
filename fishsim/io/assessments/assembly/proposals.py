"""What the arrays suggest where no file gives the Fbar ages, the plus group or the timing."""

import math
from dataclasses import replace

import numpy as np

from ...tabular.cells import span_text
from ..questions import Interview
from ..record import Assessment
from .status_quo import survivors
from .yearly import Yearly, mean_known, misfit

_RECENT_YEARS = 10


def fbar_ages(yearly: Yearly, assessment: Assessment, interview: Interview) -> tuple[int, int]:
    proposal = _ages_behind_fbar(yearly, assessment)
    reason = "Their mean is the Fbar in the file."
    if proposal is None:
        proposal = _most_caught(yearly)
        reason = "No file gives them. These ages make up most of the recent catch."
    low, high = interview.ask("fbar_ages", proposal, reason)
    if low < yearly.ages[0] or high > yearly.ages[-1]:
        ages = span_text(*yearly.ages[[0, -1]])
        interview.refuse("fbar_ages", f"{span_text(low, high)} is not within the ages {ages}.")
        return proposal
    return low, high


def plus_group(yearly: Yearly, interview: Interview) -> bool:
    misfits = [
        misfit(survivors(yearly, plus)[:, -1], yearly.numbers[1:, -1]) for plus in (False, True)
    ]
    if min(misfits) < max(misfits) / 2 < math.inf:
        plus = misfits[1] < misfits[0]
        reason = f"The oldest fish {'stay in' if plus else 'leave'} the numbers from year to year."
        return interview.ask("plus_group", plus, reason)
    return interview.ask("plus_group", True, "No file says so, but most assessments have one.")


def spawning_season(yearly: Yearly, assessment: Assessment, interview: Interview) -> int:
    if yearly.seasons == 1:
        return 1
    spawning = yearly.values["maturity"] * yearly.values["stock_weight"] > 0
    seasons = (np.flatnonzero(spawning.any(axis=(0, 2))) + 1).tolist() or [1]
    proposal, reason = seasons[0], "It is the first season with mature fish."
    if len(seasons) > 1 and "ssb" in assessment.series:
        own = assessment.series["ssb"].in_years(yearly.years)
        fits = {s: misfit(replace(yearly, spawning_season=s).ssb(), own, 1000) for s in seasons}
        if min(fits.values()) < math.inf:
            proposal, reason = min(fits, key=fits.__getitem__), "It fits the file's SSB best."
    season = interview.ask("spawning_season", proposal, reason)
    if not 1 <= season <= yearly.seasons:
        interview.refuse("spawning_season", f"must be from 1 to {yearly.seasons}.")
        return proposal
    return season


def recruitment_lag(yearly: Yearly, interview: Interview) -> int:
    first = int(yearly.ages[0])
    late = np.nan_to_num(mean_known(yearly.values["m_before_spawning"])).max() >= 0.5
    if first == 0 and (
        yearly.recruitment_season < yearly.spawning_season or (yearly.seasons == 1 and late)
    ):
        reason = "Age 0 is counted before the fish spawn, so it was spawned the year before."
        return interview.ask("recruitment_lag", 1, reason)
    return interview.ask("recruitment_lag", first, "It is the first age.")


def _ages_behind_fbar(yearly: Yearly, assessment: Assessment) -> tuple[int, int] | None:
    if "fbar" not in assessment.series or not assessment.grids["f"].dated:
        return None
    own, f = assessment.series["fbar"].in_years(yearly.years), yearly.values["f"].sum(axis=1)
    known = (own > 0) & ~np.isnan(f).any(axis=1)
    if known.sum() < 3:
        return None
    sums = np.pad(f[known].cumsum(axis=1), ((0, 0), (1, 0)))
    best, ages = 0.01, None  # the file's figures are rounded
    for low in range(len(yearly.ages)):
        means = (sums[:, low + 1 :] - sums[:, [low]]) / np.arange(1, len(yearly.ages) - low + 1)
        errors = np.abs(means / own[known, None] - 1).mean(axis=0)
        if errors.min() < best:
            best, ages = errors.min(), (low, low + int(errors.argmin()))
    return ages and (int(yearly.ages[ages[0]]), int(yearly.ages[ages[1]]))


def _most_caught(yearly: Yearly) -> tuple[int, int]:
    """From the age that completes a tenth of the catch in weight to the one that completes 80%."""
    f, m, weight = (yearly.values[name][-_RECENT_YEARS:] for name in ("f", "m", "catch_weight"))
    caught = yearly.numbers[-_RECENT_YEARS:, None] * f / (f + m) * -np.expm1(-f - m) * weight
    total = np.nansum(caught, axis=(0, 1)).cumsum()
    if not total[-1] > 0:
        return int(yearly.ages[0]), int(yearly.ages[-1])
    low, high = np.searchsorted(total, np.array([0.1, 0.8]) * total[-1])
    high = max(min(high, len(total) - 2), low)  # the F of a plus group is seldom estimated
    return int(yearly.ages[low]), int(yearly.ages[high])
