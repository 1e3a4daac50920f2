"""Where a stock settles under a constant F and no noise: per recruit, and on its curve."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import lambertw

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.numbers import YEAR_BOUNDS
from ...model.biology.choice import biologies
from ...model.biology.fleets import landed
from ...model.biology.predation import with_extra_m
from ...model.biology.year import catch_per_fish, ssb_per_fish, survival
from ...model.recruitment.curves import CURVES
from ...model.recruitment.fit import Fit, fit_curve
from ...model.recruitment.pairs import MIN_PAIRS, year_classes
from ...model.recruitment.resolved import Parametric, immature_weight, resolve, yearly_scale
from ...model.recruitment.settings import Recruitment
from ...model.scenario import Scenario
from ...model.stock.assessed import HISTORY_COLUMNS, Biology, Stock

_AFTER_EVERY_CHANGE = range(2 * YEAR_BOUNDS[1], 2 * YEAR_BOUNDS[1] + 1)


class PerRecruit(NamedTuple):
    """What one unit of recruits gives over its life, in the biomass unit."""

    catch: Floats
    ssb: Floats
    immature: Floats


@dataclass(frozen=True, eq=False)
class LongRun:
    """A scenario's biology, predators and recruitment, once all their changes have come."""

    stock: Stock
    biology: Biology
    scale: float  # of recruits, from productivity and covariates
    fit: Fit | None
    why_no_curve: str
    counted: Biology  # whose catch is the yield: all of it, or the landings

    def multiplier(self, f: ArrayLike) -> Floats:
        """Of F at age. Where Fbar is weighted by numbers, those of the equilibrium itself count."""
        by_age, at_age = self.stock.by_age, self.biology.f.sum(axis=0)
        multiplier = np.divide(f, by_age.status_quo_f)
        for _ in range(200 if by_age.fbar_weighting == "numbers" else 0):
            weights = np.maximum(self._numbers(multiplier), 1e-300) * by_age.in_fbar
            before, multiplier = multiplier, f * weights.sum(axis=-1) / (weights @ at_age)
            if np.allclose(before, multiplier, rtol=1e-14, atol=0):
                break
        return multiplier

    def numbers(self, f: ArrayLike) -> Floats:
        """Survivors per recruit on 1 January, with the age as a last axis."""
        return self._numbers(self.multiplier(f))

    def _numbers(self, multiplier: Floats) -> Floats:
        alive = survival(self.biology, multiplier)
        numbers = np.ones_like(alive)
        numbers[..., 1:] = alive[..., :-1].cumprod(axis=-1)
        if self.stock.by_age.plus_group:
            numbers[..., -1] /= 1 - alive[..., -1]
        return numbers

    def per_recruit(self, f: ArrayLike) -> PerRecruit:
        by_age, multiplier = self.stock.by_age, self.multiplier(f)
        numbers = self._numbers(multiplier)
        fish = numbers * self.stock.units.to_biomass
        return PerRecruit(
            (fish * catch_per_fish(self.counted, multiplier)).sum(axis=-1),
            (fish * ssb_per_fish(self.biology, multiplier, by_age.spawning_season)).sum(axis=-1),
            numbers @ immature_weight(self.stock, self.biology),
        )

    def recruits(self, each: PerRecruit, refitted: tuple[Floats, Floats] | None = None) -> Floats:
        """Equilibrium recruits or NaN, on the curve or at a `refitted` alpha and parameter."""
        if self.fit is None:
            return np.full_like(each.ssb, np.nan)
        alpha, parameter = refitted or (self.fit.alpha, self.fit.parameter)
        spawners = np.maximum(each.ssb, 1e-300)
        with np.errstate(over="ignore", invalid="ignore"):
            gain = alpha * self.scale * spawners
            recruits = self.fit.curve.equilibrium(gain, parameter) / spawners
            if self.fit.gamma:
                # R = R0 exp(gamma j R / (1 - beta)), where R0 is the answer without cannibals.
                x = -self.fit.gamma * each.immature * recruits / (1 - parameter)
                recruits = np.where(x >= -np.exp(-1), recruits * np.exp(-lambertw(x).real), np.nan)
        return np.where(np.isfinite(recruits), recruits, np.nan)

    def steady_stock(self, f: float, ssb: float) -> Stock:
        """A made-up stock with this biology, long fished at `f` and held at `ssb`."""
        stock = self.stock
        numbers = self.numbers(f) * ssb / self.per_recruit(f).ssb
        numbers[0] = np.nan
        at = f or stock.by_age.status_quo_f
        biology = replace(
            self.biology,
            f=self.biology.f * (self.multiplier(at) / (at / stock.by_age.status_quo_f)),
        )
        by_age = replace(
            stock.by_age,
            numbers=numbers,
            biology=biology,
            periods=(),
            forecast=(),
            fbar_weighting="none",
        )
        past = pd.RangeIndex(stock.start_year - stock.recruitment_lag, stock.start_year)
        history = pd.DataFrame({"ssb": ssb}, past, list(HISTORY_COLUMNS), dtype=float)
        return replace(stock, age_structure=by_age, history=history, defaults={})


def long_run(scenario: Scenario) -> LongRun:
    stock, settings = scenario.stock, scenario.recruitment
    chosen = biologies(stock, scenario.biology)
    extra_m = scenario.predation.extra_m(stock, chosen, scenario.calendar)[-1]
    biology = with_extra_m(chosen.mean, extra_m)
    if stock.by_age.plus_group and biology.m[:, -1].sum() < 1e-9:
        raise InputError("leaves the plus group no natural deaths", "predation.level")
    fit, why_no_curve = scenario_curve(scenario)
    counted = (
        landed(biology, chosen.phases[-1].split)
        if scenario.rule.tac_counts == "landings"
        else biology
    )
    scale = long_run_productivity(stock, settings, fit)
    return LongRun(stock, biology, scale, fit, why_no_curve, counted)


def long_run_productivity(stock: Stock, settings: Recruitment, fit: Fit | None) -> float:
    """What productivity and the covariates multiply recruits by in the end."""
    return float(yearly_scale(stock, settings, fit, _AFTER_EVERY_CHANGE)[0])


def scenario_curve(scenario: Scenario) -> tuple[Fit | None, str]:
    """The one stock-recruit curve that stands for a scenario, or why there is none."""
    stock, settings = scenario.stock, scenario.recruitment
    if settings.model not in (*CURVES, "cannibalism"):
        if len(year_classes(stock, settings, need_logs=True)) < MIN_PAIRS:
            return None, (
                "It needs a stock-recruit curve, and there are too few pairs of SSB and recruits "
                "to fit one. A curve can be set by hand."
            )
        return None, (
            f"It needs a stock-recruit curve, and the {settings.model} model has none. Choose "
            f"one as the recruitment model: {', '.join(one.label for one in CURVES.values())}."
        )
    model = resolve(stock, settings, scenario.seed)
    assert isinstance(model, Parametric)
    if settings.used("parameters") != "table":
        return model.fit, ""
    if len(model.sets) > 1:
        return None, (
            f"It needs one stock-recruit curve, and the table has {len(model.sets):,}. The "
            "stochastic Fmsy uses them all."
        )
    row, pairs = model.sets[0], year_classes(stock, settings, need_logs=True)
    return fit_curve(pairs, row.model, alpha=row.alpha, parameter=row.parameter), ""
