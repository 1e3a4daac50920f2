"""The weights, maturity, mortality and selection that a scenario gives its stock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import InputError
from ...common.settings import Choice, Flag, Integer, Number, Section, Years
from ..recruitment.kernel import SIGMA_BOUNDS
from ..stock.assessed import AgeStructure, Biology, Period, Stock
from .fleets import Split, pooled, split
from .scatter import Spreads

_FROM_PAST = {"source": ("mean", "random", "kernel")}


class BiologyChoice(Section):
    prefix = "biology"

    source = Choice(
        "Biology",
        "Where weights, maturity, natural mortality and selection come from after the start "
        "year. Drawn ones change every year; drawing by SSB makes growth and maturity depend on "
        "the size of the stock.",
        {
            "status_quo": "Today's",
            "mean": "Mean of a past period",
            "random": "Past years, drawn at random",
            "kernel": "Past years, drawn by last year's SSB",
        },
    )
    period = Years(
        None, "Past years", "The years to take, such as 1975-1979.", when=_FROM_PAST, empty="all"
    )
    weights = Flag(True, "Take weights", "Stock and catch weights.", when=_FROM_PAST)
    maturity = Flag(True, "Take maturity", "The share mature at each age.", when=_FROM_PAST)
    mortality = Flag(True, "Take natural mortality", "M at each age.", when=_FROM_PAST)
    selection = Flag(
        True,
        "Take selection",
        "How F is spread over the ages. The mean F stays as the rule sets it.",
        when=_FROM_PAST,
    )
    sigma = Number(
        0.3,
        "Width of the biology kernel",
        "How far, on the log scale, a past year's SSB may be from last year's and still be drawn.",
        bounds=SIGMA_BOUNDS,
        when={"source": ("kernel",)},
    )
    cv = Spreads(
        None,
        "CVs of the biology",
        "Each future has its own stock_weight, catch_weight, maturity, m or selection at each age, "
        'lognormal around the mean. Such as {"m": 0.1}, which a future keeps for all its years, or '
        '{"m": {"cv": 0.1, "yearly": true}}.',
        when={"source": ("status_quo", "mean")},
    )
    knife_edge_age = Integer(
        None,
        "Knife-edge age",
        "Fish of this age and older all meet the same F, and younger ones are not caught. It "
        "begins with the rule, after any interim years.",
        bounds=(0, 1000),
        empty="the assessed selection",
    )

    @property
    def varies(self) -> bool:
        return self.draws_years or bool(self.used("cv"))

    @property
    def draws_years(self) -> bool:
        return self.source in ("random", "kernel")


class Phase(NamedTuple):
    """Years that share their biology. It has the status quo mean F."""

    first: int  # counted from the start year
    mean: Biology
    candidates: tuple[Biology, ...]  # drawn from, year by year; just the mean if nothing varies
    split: Split


@dataclass(frozen=True, eq=False)
class Biologies:
    phases: tuple[Phase, ...]  # in order, each holding until the next
    ssb: Floats  # of each drawn candidate's period; only for drawing by SSB

    @property
    def mean(self) -> Biology:
        """In the long run."""
        return self.phases[-1].mean

    @property
    def candidates(self) -> list[Biology]:
        return [biology for phase in self.phases for biology in phase.candidates]

    def phase_by_year(self, years: int) -> Ints:
        return np.searchsorted([phase.first for phase in self.phases], range(years), "right") - 1


@lru_cache(maxsize=64)
def biologies(stock: Stock, choice: BiologyChoice, interim_years: int = 0) -> Biologies:
    """The start year is as assessed, and a new mesh begins with the rule."""
    periods = [] if choice.source == "status_quo" else _periods(stock, choice)
    meshed = choice.knife_edge_age is not None
    phases = []
    coming = {
        period.first_year - stock.start_year: period.biology for period in stock.by_age.forecast
    }
    for first in sorted({0, int(bool(periods)), interim_years * meshed, *coming}):
        since = max((year for year in coming if year <= first), default=None)
        own = stock.by_age.biology if since is None else coming[since]
        usual = pooled(own)
        if since is not None:  # its F is a pattern
            usual = replace(usual, f=own.f * stock.by_age.status_quo_f / stock.by_age.fbar(own.f))
        edge = choice.knife_edge_age if first >= interim_years else None
        taken = [_taken(stock.by_age, usual, period, choice) for period in periods if first]
        taken = [_finished(stock, biology, edge) for biology in taken or [usual]]
        mean = _mean(taken)
        phases.append(
            Phase(first, mean, tuple(taken) if choice.draws_years else (mean,), split(own))
        )
    ssb = [_ssb_of(stock, period) for period in periods if choice.source == "kernel"]
    return Biologies(tuple(phases), np.array(ssb))


def _periods(stock: Stock, choice: BiologyChoice) -> list[Period]:
    periods = stock.by_age.periods
    if not periods:
        raise InputError(f"{stock.name} has no biology for past years", "biology.source")
    first, last = choice.period or (periods[0].first_year, periods[-1].last_year)
    chosen = [p for p in periods if first <= p.first_year and p.last_year <= last]
    if not chosen:
        known = [p.label for p in periods]
        listed = ", ".join(known) if len(known) <= 8 else f"{known[0]} to {known[-1]}"
        raise InputError(f"no whole period lies in it. The stock has {listed}.", "biology.period")
    return chosen


def _taken(
    by_age: AgeStructure, biology: Biology, period: Period, choice: BiologyChoice
) -> Biology:
    past = period.biology
    if choice.weights:
        # A weight of 0 says that none were weighed. Like an empty cell, it takes today's value.
        biology = replace(
            biology,
            stock_weight=np.where(past.stock_weight > 0, past.stock_weight, biology.stock_weight),
            catch_weight=np.where(past.catch_weight > 0, past.catch_weight, biology.catch_weight),
        )
    if choice.maturity:
        biology = replace(biology, maturity=past.maturity)
    if choice.mortality:
        biology = replace(biology, m=past.m)
    # A year of closure shows no selection, so it keeps today's.
    if choice.selection and by_age.fbar(past.f) > 0:
        biology = replace(biology, f=past.f * by_age.status_quo_f / by_age.fbar(past.f))
    return biology


def _finished(stock: Stock, biology: Biology, knife_edge_age: int | None) -> Biology:
    by_age = stock.by_age
    if knife_edge_age is not None:
        biology = replace(biology, f=_knife_edge(by_age, knife_edge_age))
    if stock.recruitment_lag == 0 or by_age.recruitment_season > by_age.spawning_season:
        biology = replace(biology, maturity=np.r_[0.0, biology.maturity[1:]])
    return biology


def _knife_edge(by_age: AgeStructure, age: int) -> Floats:
    if age > by_age.fbar_ages[1]:
        cause = f"must be at most {by_age.fbar_ages[1]}, the last age over which F is averaged"
        raise InputError(cause, "biology.knife_edge_age")
    by_season = by_age.biology.f[:, by_age.in_fbar].sum(axis=1)
    f = np.outer(by_season, by_age.ages >= age)
    f[: by_age.recruitment_season - 1, 0] = 0
    if by_age.fbar(f) == 0:
        raise InputError("leaves no fish that the fishery can reach", "biology.knife_edge_age")
    return f * by_age.status_quo_f / by_age.fbar(f)


def _mean(several: Sequence[Biology]) -> Biology:
    names = [name for name, value in vars(several[0]).items() if isinstance(value, np.ndarray)]
    means: dict[str, Any] = {
        n: np.mean([getattr(one, n) for one in several], axis=0) for n in names
    }
    return replace(several[0], **means)


def _ssb_of(stock: Stock, period: Period) -> float:
    observed = stock.observed("ssb")
    years = range(period.first_year, period.last_year + 1)
    values = [observed[year] for year in years if observed.get(year, 0) > 0]
    if not values:
        raise InputError(f"the history has no SSB for {period.label}", "biology.source")
    return float(np.mean(values))
