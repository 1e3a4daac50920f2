"""Signs of a slip in a stock's files, which are too unsure to refuse it for."""

from difflib import get_close_matches
from functools import lru_cache

import numpy as np

from ..common.wording import amount, exact, listed
from .recruitment.pairs import starting_year_classes, typical_recruits
from .scenario import status_quo
from .stock.assessed import HISTORY_COLUMNS, REFERENCE_POINTS, Stock
from .stock.revision import mean_weight

# Units differ by 1,000, and the figures of a real stock by far less than this.
_TOO_FAR_APART = 100
_RECENT_YEARS = 5
_YOUNG_AGES = 3
_ROUNDING = 0.02  # of weights and shares that are written to two or three figures
_IN_ORDER = (
    *(("blim", "bpa"), ("blim", "btrigger"), ("blim", "b0"), ("bmsy", "b0")),
    *(("fpa", "flim"), ("fmsy", "flim"), ("fmsy_lower", "fmsy"), ("fmsy", "fmsy_upper")),
)
_OCEAN_SERIES = ("sst", "sss", "ssh", "sbt", "sbs")  # a letter or two from "ssb"


def stock_cautions(stock: Stock) -> list[str]:
    return list(_cautions(stock))


@lru_cache(maxsize=64)
def _cautions(stock: Stock) -> list[str]:
    checks = (_of_units, _of_weights, _of_landings, _of_first_age, _of_points, _of_spelling)
    return [*(said for check in checks for said in check(stock)), *dict(stock.cautions).values()]


def _of_first_age(stock: Stock) -> list[str]:
    """Recruits cannot be among the spawners that they come from."""
    if (by_age := stock.age_structure) is None or stock.recruitment_lag > 0:
        return []
    biology = by_age.biology
    if not biology.maturity[0] * biology.stock_weight[0] or not (
        stock.observed("ssb") or stock.reference
    ):
        return []
    return [
        f"Check the maturity of age {by_age.ages[0]}: it is {exact(biology.maturity[0])}, but "
        "under a recruitment lag of 0 those fish are left out of the projected SSB. The past SSB "
        "and the reference points must leave them out too."
    ]


def _of_weights(stock: Stock) -> list[str]:
    """Tables of weights hold 0 where no fish was weighed."""
    if (by_age := stock.age_structure) is None:
        return []
    today = by_age.biology
    # A scenario may join a past year's selection or maturity to today's weights.
    biologies = [today, *(period.biology for period in by_age.periods)]
    fished = np.any([one.f > 0 for one in biologies], axis=0)
    mature = np.any([one.maturity > 0 for one in biologies], axis=0)
    gaps = {
        "catch_weight": ((fished & (today.catch_weight == 0)).any(axis=0), "fished", "the catch"),
        "stock_weight": (mature & (today.stock_weight == 0), "mature", "the spawning stock"),
    }
    return [
        f"Check the weights: '{column}' is 0 at age {listed([*map(str, by_age.ages[gap])])} in the "
        f"table of ages. Those fish are {state}, but add nothing to {total}."
        for column, (gap, state, total) in gaps.items()
        if gap.any()
    ]


def _of_landings(stock: Stock) -> list[str]:
    """The first place at which landings and discards do not add up to the catch."""
    if (by_age := stock.age_structure) is None:
        return []
    owners = ["", *(f" for {name}" for name in by_age.fleet_names)]
    coming = {f" from {period.label}": period.biology for period in by_age.forecast}
    for when, biology in {"": by_age.biology, **coming}.items():
        for whose, part in zip(owners, biology.parts, strict=True):
            if part.landings is None:
                continue
            parts, whole = mean_weight(part.landings), part.catch_weight
            # A slip in the last place is large beside the weight of the smallest fish.
            rounding = np.maximum(_ROUNDING * whole, 1e-3 * whole.max())
            for season, age in np.argwhere((part.f > 0) & (np.abs(parts - whole) > rounding)):
                return [
                    f"Check the weights{whose}{when}: at age {by_age.ages[age]}, 'catch_weight' is "
                    f"{whole[season, age]:.4g} {stock.units.weight}, but the landed and discarded "
                    f"fish average {parts[season, age]:.4g}. Landings and discards will not add up "
                    "to the catch."
                ]
    return []


def _of_points(stock: Stock) -> list[str]:
    points = stock.reference
    return [
        f"Check the reference points: {REFERENCE_POINTS[low]} ({exact(points[low])}) is above "
        f"{REFERENCE_POINTS[high]} ({exact(points[high])})."
        for low, high in _IN_ORDER
        if low in points and high in points and points[low] > points[high]
    ]


def _of_spelling(stock: Stock) -> list[str]:
    lacking = [name for name in HISTORY_COLUMNS if not stock.observed(name)]
    return [
        f"Check the spelling: the history has no '{name}', and its '{other}' is taken for a "
        "covariate."
        for other in stock.covariates
        for name in lacking
        if other not in _OCEAN_SERIES
        and (sorted(other) == sorted(name) or get_close_matches(other, [name], cutoff=0.65))
    ]


def _of_units(stock: Stock) -> list[str]:
    if stock.age_structure is None:
        return []
    units, start, ssb = stock.units, stock.start_year, status_quo(stock)[1]
    past = {year: value for year, value in stock.observed("ssb").items() if value > 0}
    cautions = []

    def check_scale(name: str, value: float, other_name: str, other: float, unit: str) -> None:
        if min(value, other) > 0 and not 1 / _TOO_FAR_APART < value / other < _TOO_FAR_APART:
            cautions.append(
                f"Check the units: {name} is {amount(value)} {unit}, but {other_name} is "
                f"{amount(other)} {unit}."
            )

    starting = "the SSB of the starting numbers"
    if recent := [year for year in past if start - _RECENT_YEARS <= year <= start]:
        check_scale(
            starting, ssb, f"the history's SSB of {recent[-1]}", past[recent[-1]], units.ssb
        )
    if len(young := starting_year_classes(stock)[:_YOUNG_AGES]) and stock.observed("recruits"):
        implied = "the recruitment behind the starting numbers"
        usual = "the history's typical one", typical_recruits(stock)
        check_scale(implied, float(np.median(young)), *usual, units.numbers)
    # A collapsed stock may be far below its limit, but not throughout its history.
    for name in ("blim", "bpa", "btrigger", "bmsy", "bloss", "b0"):
        if level := stock.reference.get(name):
            nearest = float(np.clip(level, min([ssb, *past.values()]), max([ssb, *past.values()])))
            check_scale(REFERENCE_POINTS[name], level, "the nearest known SSB", nearest, units.ssb)
    return cautions
