"""Signs that a stock's files are not all in the units that it declares."""

import numpy as np

from .recruitment.pairs import starting_year_classes, typical_recruits
from .scenario import status_quo
from .stock import REFERENCE_POINTS, Stock
from .wording import amount

# Units differ by 1,000, and the figures of a real stock by far less than this.
_TOO_FAR_APART = 100
_RECENT_YEARS = 5
_YOUNG_AGES = 3


def unit_doubts(stock: Stock) -> list[str]:
    if stock.age_structure is None:
        return []
    units, start, ssb = stock.units, stock.start_year, status_quo(stock)[1]
    past = {year: value for year, value in stock.observed("ssb").items() if value > 0}
    doubts = []

    def doubt(name: str, value: float, other_name: str, other: float, unit: str) -> None:
        if min(value, other) > 0 and not 1 / _TOO_FAR_APART < value / other < _TOO_FAR_APART:
            doubts.append(
                f"Check the units: {name} is {amount(value)} {unit}, but {other_name} is "
                f"{amount(other)} {unit}."
            )

    starting = "the SSB of the starting numbers"
    if recent := [year for year in past if start - _RECENT_YEARS <= year <= start]:
        doubt(starting, ssb, f"the history's SSB of {recent[-1]}", past[recent[-1]], units.biomass)
    if len(young := starting_year_classes(stock)[:_YOUNG_AGES]) and stock.observed("recruits"):
        implied = "the recruitment behind the starting numbers"
        usual = "the history's typical one", typical_recruits(stock)
        doubt(implied, float(np.median(young)), *usual, units.numbers)
    # A collapsed stock may be far below its limit, but not throughout its history.
    for name in ("blim", "bpa", "btrigger", "bmsy", "bloss"):
        if level := stock.reference.get(name):
            nearest = float(np.clip(level, min([ssb, *past.values()]), max([ssb, *past.values()])))
            doubt(REFERENCE_POINTS[name], level, "the nearest known SSB", nearest, units.biomass)
    return doubts
