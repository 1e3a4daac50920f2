"""What a scenario's recruitment model expects at each spawning stock, and its spread."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...common.arrays import Floats
from ...model.recruitment.pairs import year_classes
from ...model.recruitment.resolved import Parametric, Replayed, immature_now, resolve
from ...model.recruitment.settings import Recruitment
from ...model.scenario import Scenario
from ...model.stock.assessed import Stock
from ..equilibrium.long_run import long_run_productivity
from .kernel_choice import ssb_grid
from .year_classes import kernel_expectation, observed_pairs

SPREAD = (0.05, 0.95)
_SETS, _NOISES = 100, 200


@dataclass(frozen=True, eq=False)
class StockRecruit:
    pairs: pd.DataFrame  # year, ssb, recruits, used
    curve: pd.DataFrame  # ssb, mean, p05, p95


@lru_cache(maxsize=64)
def has_pairs(stock: Stock) -> bool:
    return len(year_classes(stock, Recruitment())) > 0


def stock_recruit(scenario: Scenario) -> StockRecruit:
    """After any change of productivity, and with today's cannibals."""
    return _stock_recruit(scenario.stock, scenario.recruitment, scenario.seed)


@lru_cache(maxsize=32)
def _stock_recruit(stock: Stock, settings: Recruitment, seed: int) -> StockRecruit:
    pairs = observed_pairs(Scenario(stock, recruitment=settings, seed=seed))
    ssb, model = ssb_grid(stock), resolve(stock, settings, seed)
    if isinstance(model, Replayed):
        recruits = _replayed(model, ssb) * long_run_productivity(stock, settings, None)
    else:
        recruits = _parametric(model, ssb) * long_run_productivity(stock, settings, model.fit)
        if model.fit and model.fit.gamma and stock.age_structure:
            recruits *= np.exp(model.fit.gamma * immature_now(stock))
    return StockRecruit(
        pairs,
        pd.DataFrame({"ssb": ssb, "mean": recruits[0], "p05": recruits[1], "p95": recruits[2]}),
    )


def _replayed(model: Replayed, ssb: Floats) -> Floats:
    if model.lists:
        drawn = model.lists.quantiles(ssb, (np.arange(10 * _NOISES) + 0.5) / (10 * _NOISES))
        return np.array([drawn.mean(axis=1), *np.quantile(drawn, SPREAD, axis=1)]) * model.taper(
            ssb
        )
    order = np.argsort(model.pairs.recruits)
    below = model.kernel.weights(ssb, model.pairs.ssb)[:, order].cumsum(axis=1)
    taper = model.taper(ssb)
    ends = [model.pairs.recruits[order][(below < share).sum(axis=1)] * taper for share in SPREAD]
    return np.array([kernel_expectation(model, ssb), *ends])


def _parametric(model: Parametric, ssb: Floats) -> Floats:
    sets = model.sets[:_SETS]
    shapes = np.exp([model.curve_of(one).log_shape(ssb, one.parameter) for one in sets])
    curves = shapes * np.array([[one.alpha / model.correction(one)] for one in sets])
    if len(model.residuals):
        noise = np.exp(model.residuals)[None]
    else:
        count = max(_NOISES, 20 * _NOISES // len(sets) ** 2)
        normal = np.clip(ndtri((np.arange(count) + 0.5) / count), -model.clip, model.clip)
        noise = np.exp(np.array([[one.log_sd] for one in sets]) * normal)
    drawn = (curves.T[:, :, None] * noise).reshape(len(ssb), -1)
    return np.array([drawn.mean(axis=1), *np.quantile(drawn, SPREAD, axis=1)])
