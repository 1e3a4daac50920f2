"""Curves refitted to resampled data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from .curves import CURVES
from .fit import Fit, autocorrelation, refuse_unfit
from .least_squares import Estimates, least_squares
from .pairs import Pairs
from .settings import ParameterSet

EQSIM_CURVES = ("ricker", "beverton_holt", "hockey_stick")
_STREAM = 1_000  # apart from the streams of the futures


@dataclass(frozen=True, eq=False)
class Bootstrap:
    sets: tuple[ParameterSet, ...]
    failed: int
    at_bound: int


def _resampled(size: int, replicates: int, seed: int) -> np.ndarray:
    return np.random.default_rng([seed, _STREAM]).integers(size, size=(replicates, size))


def resample_residuals(fit: Fit, scale: str, replicates: int, seed: int) -> Estimates:
    """Sinclair's (1997) bootstrap: the fitted curve plus resampled log residuals, fitted again."""
    pairs = fit.pairs
    refuse_unfit(pairs, fit.curve.label)
    drawn = fit.residuals[_resampled(len(pairs), replicates, seed)]
    recruits = fit.recruits(pairs.ssb) * np.exp(drawn)
    return least_squares(fit.curve, pairs.ssb, recruits, np.ones(len(pairs)), scale)


def resample_pairs(
    pairs: Pairs, models: Sequence[str], scale: str, replicates: int, seed: int
) -> Bootstrap:
    """eqsim's bootstrap: resampled pairs, each replicate keeping the curve that fits it best."""
    refuse_unfit(pairs, CURVES[models[0]].label)
    counts = np.zeros((replicates, len(pairs)))
    np.add.at(counts, (np.arange(replicates)[:, None], _resampled(len(pairs), replicates, seed)), 1)
    fits = [least_squares(CURVES[m], pairs.ssb, pairs.recruits, counts, scale) for m in models]
    best = np.argmin([np.nan_to_num(fit.squares, nan=np.inf) for fit in fits], axis=0)

    def of_best(by_model: Sequence[np.ndarray]) -> Floats:
        return np.array(by_model)[best, np.arange(replicates)]

    alpha, parameter, _, bound = (of_best(values) for values in zip(*fits, strict=True))
    with np.errstate(all="ignore"):
        shapes = of_best([CURVES[m].log_shape(pairs.ssb, parameter[:, None]) for m in models])
        residuals = np.log(pairs.recruits / alpha[:, None]) - shapes
        log_sd = np.sqrt((counts * residuals**2).sum(axis=1) / (len(pairs) - 2))
        rho = autocorrelation(residuals, pairs.years)
    # Two distinct pairs are fitted exactly, which says nothing about the curve or its noise.
    good = np.isfinite(log_sd) & ((counts > 0).sum(axis=1) > 2)
    rows = zip(best, alpha.tolist(), parameter.tolist(), log_sd.tolist(), rho.tolist(), strict=True)
    sets = [ParameterSet(models[at], *row) for ok, (at, *row) in zip(good, rows, strict=True) if ok]
    return Bootstrap(tuple(sets), int((~good).sum()), int((bound[good] != 0).sum()))
