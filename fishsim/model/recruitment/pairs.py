"""The past year classes that a recruitment model learns from."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import InputError
from ..biology.year import survival
from ..stock.assessed import Stock
from .settings import Recruitment

MIN_PAIRS = 4


@dataclass(frozen=True, eq=False)
class Pairs:
    years: Ints  # in which the recruits entered
    ssb: Floats  # that spawned them; NaN where it is not known and not needed
    recruits: Floats
    dropped: dict[int, str]  # year and why
    paired: bool = True  # each was required to have an SSB
    zeros: tuple[int, ...] = ()  # the years dropped because their recruits have no logarithm

    def __len__(self) -> int:
        return len(self.years)


def year_classes(
    stock: Stock, settings: Recruitment, need_ssb: bool = True, need_logs: bool = False
) -> Pairs:
    """The usable recruitments in the chosen years, each with the SSB that spawned it."""
    recruits, ssb = stock.observed("recruits"), stock.observed("ssb")
    kept, dropped, zeros = [], {}, []
    for year in range(min(recruits, default=0), max(recruits, default=-1) + 1):
        spawned = year - stock.recruitment_lag
        if not (settings.first_year or 0) <= year <= (settings.last_year or year):
            continue
        if year in (settings.exclude or ()):
            dropped[year] = "left out"
        elif year in stock.assumed_recruitment_years:
            dropped[year] = "an assumed value"
        elif year not in recruits:
            dropped[year] = "no recruits given"
        elif need_logs and recruits[year] <= 0:
            dropped[year] = "zero recruits"
            zeros.append(year)
        elif need_ssb and not ssb.get(spawned, 0) > 0:
            dropped[year] = "no SSB"
        else:
            kept.append((year, ssb.get(spawned, np.nan), recruits[year]))
    table = np.array(kept, dtype=float).reshape(-1, 3).T.copy()
    return Pairs(table[0].astype(np.int64), table[1], table[2], dropped, need_ssb, (*zeros,))


def check_years(stock: Stock, settings: Recruitment) -> None:
    first, last = settings.first_year, settings.last_year
    if first is not None and last is not None and first > last:
        raise InputError(f"{first} is after the last year, {last}", "recruitment.first_year")
    for year in settings.exclude or ():
        if year not in stock.observed("recruits"):
            raise InputError(f"the history has no recruits in {year:g}", "recruitment.exclude")


def require(pairs: Pairs, least: int, user: str, instead: str) -> None:
    """Refuse too few year classes, and say what can be used in their place."""
    if len(pairs) < least:
        zeros = [str(year) for year in pairs.zeros]
        note = f" Years with zero recruits cannot be used: {', '.join(zeros)}." if zeros else ""
        needed = "pairs of SSB and recruits" if pairs.paired else "observed recruitments"
        cause = f"{user} needs {least} or more {needed}, and the chosen years have {len(pairs)}."
        raise InputError(f"{cause}{note} {instead}".strip(), "recruitment.model")


def require_pairs(stock: Stock, model: str) -> None:
    """Refuse a stock to which no choice of years could fit `model`."""
    if not len(year_classes(stock, Recruitment())):
        raise InputError(
            f"{stock.name} has no past spawning stock to pair with its recruits, so no {model} can "
            "be fitted. Recruits can be resampled, or be lognormal whatever the stock."
        )


def typical_recruits(stock: Stock, settings: Recruitment | None = None) -> float:
    """The geometric mean, which forecasts assume for year classes that nobody has seen yet."""
    settings = settings or Recruitment()
    if median := settings.used("median"):
        return median
    recruits = year_classes(stock, settings, need_ssb=False, need_logs=True).recruits
    if (listed := settings.used("listed")) and not settings.per_spawner:
        recruits = np.array([value for values in listed for value in values if value > 0])
    if len(recruits):
        return float(np.exp(np.log(recruits).mean()))
    classes = starting_year_classes(stock)
    return float(classes[0]) if len(classes) else 0.0


def starting_year_classes(stock: Stock) -> Floats:
    """The recruits that leave the starting numbers at status quo, youngest first, without zeros."""
    by_age = stock.by_age
    alive = survival(by_age.biology, 1.0)
    per_recruit = np.r_[1, alive[:-1].cumprod()]
    if by_age.plus_group:
        per_recruit[-1] /= 1 - alive[-1]
    known = (by_age.numbers > 0) & (per_recruit > 1e-100)
    return by_age.numbers[known] / per_recruit[known]
