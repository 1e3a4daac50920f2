"""A scenario's recruitment settings, turned into the model from which recruits are drawn."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ..stock.assessed import Biology, Stock
from .bootstrap import EQSIM_CURVES, resample_pairs
from .cross_validation import CrossValidation, cross_validate
from .curves import CURVES, Curve, curve_of
from .fit import Fit, covariate_lag, fit_cannibalism, fit_covariates, fit_curve, fit_lognormal
from .kernel import Kernel
from .lists import Lists, lists_of
from .pairs import MIN_PAIRS, Pairs, check_years, require, year_classes
from .settings import ParameterSet, Recruitment
from .unfished import set_by_hand

_TABLE, _MIXTURE = "recruitment.table", "recruitment.mixture"


@dataclass(frozen=True, eq=False)
class Replayed:
    """Recruits are past ones."""

    pairs: Pairs
    kernel: Kernel
    taper_below: float  # 0 for no taper
    notes: tuple[str, ...] = ()
    lists: Lists | None = None  # which then take the place of the pairs

    @property
    def needs_ssb(self) -> bool:
        by_ssb = self.lists is not None and (self.lists.per_spawner or len(self.lists.states) > 0)
        return self.kernel.shape != "uniform" or self.taper_below > 0 or by_ssb

    def taper(self, ssb: Floats) -> Floats | float:
        """What replayed recruits are multiplied by at each `ssb`."""
        return np.minimum(ssb / self.taper_below, 1) if self.taper_below else 1


@dataclass(frozen=True, eq=False)
class Parametric:
    """Recruits are a curve times noise."""

    fit: Fit | None  # None where a table is all that there is
    sets: tuple[ParameterSet, ...]  # which the runs take in turn
    residuals: Floats  # to resample, sorted and clipped; empty under lognormal noise
    clip: float  # in standard deviations
    bias_correction: bool
    notes: tuple[str, ...] = ()

    @property
    def needs_ssb(self) -> bool:
        return any(one.model != "cushing" or one.parameter > 0 for one in self.sets)

    @property
    def exponent(self) -> float:
        return self.fit.exponent if self.fit else 1.0

    def curve_of(self, one: ParameterSet) -> Curve:
        return curve_of(one.model, self.exponent)

    def correction(self, one: ParameterSet) -> float:
        """What a set's recruits are divided by: 1, or else the mean factor of its noise."""
        if not self.bias_correction:
            return 1.0
        if len(self.residuals):
            return float(np.exp(self.residuals).mean())
        return _clipped_lognormal_mean(one.log_sd, self.clip)


def _clipped_lognormal_mean(log_sd: float, clip: float) -> float:
    if clip == math.inf:
        return math.exp(log_sd**2 / 2)

    def beyond(z: float) -> float:
        return math.erfc(z / math.sqrt(2)) / 2

    inside = math.exp(log_sd**2 / 2) * (beyond(log_sd - clip) - beyond(log_sd + clip))
    return inside + beyond(clip) * 2 * math.cosh(log_sd * clip)


def resolve(stock: Stock, settings: Recruitment, seed: int) -> Replayed | Parametric:
    resampled = settings.uses("replicates")
    return _resolve(stock, settings, seed if resampled else 0)


@lru_cache(maxsize=128)
def _resolve(stock: Stock, settings: Recruitment, seed: int) -> Replayed | Parametric:
    check_years(stock, settings)
    if settings.model in ("kernel", "resample"):
        return _replayed(stock, settings)
    return _parametric(stock, settings, seed)


@lru_cache(maxsize=32)
def other_models(stock: Stock, settings: Recruitment) -> tuple[Replayed | Parametric, ...]:
    """Those of the mixture. A resampled one always has its lists."""
    if settings.mixture and settings.used("covariates"):
        raise InputError("cannot go with covariates, which belong to one curve", _MIXTURE)
    models = []
    for number, (_, own) in enumerate(settings.mixture or (), 1):
        try:
            model = _resolve(stock, own, 0)
        except InputError as error:
            raise InputError(f"model {number}: {error}", _MIXTURE) from None
        if isinstance(model, Replayed) and model.lists is None:
            model = replace(model, lists=lists_of(model.pairs, own))
        models.append(model)
    return tuple(models)


def mixed_chances(settings: Recruitment, years: range) -> Floats:
    """By year and other model."""
    chances = np.array([[one.chance_in(y) for one in settings.mixture or ()] for y in years])
    for at in np.flatnonzero(chances.sum(axis=1) > 1 + 1e-9):
        cause = f"the chances of {years[at]} add up to {chances[at].sum():g}, which is over 1"
        raise InputError(cause, _MIXTURE)
    return chances


def kernel_validation(stock: Stock, settings: Recruitment) -> CrossValidation:
    """Cross-validation on the chosen years, whichever model and sigma are in use."""
    shape = "lognormal" if settings.kernel == "uniform" else settings.kernel
    years = {name: getattr(settings, name) for name in ("first_year", "last_year", "exclude")}
    return _validation(stock, Recruitment(kernel=shape, centre=settings.centre, **years))


@lru_cache(maxsize=64)
def _validation(stock: Stock, settings: Recruitment) -> CrossValidation:
    return cross_validate(_kernel_pairs(stock, settings), settings.kernel, settings.centre)


def _kernel_pairs(stock: Stock, settings: Recruitment) -> Pairs:
    pairs = year_classes(stock, settings)
    instead = "Use the resample or the lognormal model, which need no SSB."
    require(pairs, MIN_PAIRS, "the kernel", instead)
    return pairs


def _replayed(stock: Stock, settings: Recruitment) -> Replayed:
    notes, lists = [], None
    if settings.model == "resample":
        by_ssb = bool(settings.per_spawner or settings.states)
        pairs, kernel = year_classes(stock, settings, need_ssb=by_ssb), Kernel("uniform")
        if not settings.listed:
            require(pairs, 1, "resampling", "Use a curve or a lognormal, set by hand.")
        if by_ssb or settings.interpolate or settings.listed:
            lists = lists_of(pairs, settings)
    else:
        pairs, kernel = _kernel_pairs(stock, settings), Kernel("uniform")
        if settings.kernel != "uniform" and settings.sigma != "cv":
            kernel = Kernel(settings.kernel, settings.sigma, settings.centre)
        elif settings.kernel != "uniform":
            validation = kernel_validation(stock, settings)
            if validation.why_uniform:
                notes.append(f"All past recruits are equally likely: {validation.why_uniform}.")
            else:
                kernel = Kernel(settings.kernel, validation.sigma, settings.centre)
    spawners = pairs.ssb[pairs.ssb > 0]
    tapers = settings.taper and not settings.hinge
    if tapers and not len(spawners):
        raise InputError("the history has no SSB below which to taper", "recruitment.taper")
    if settings.used("listed"):
        pairs = Pairs(np.empty(0, np.int64), np.empty(0), np.empty(0), {})
    below = float(spawners.min() if tapers else settings.hinge or 0)
    return Replayed(pairs, kernel, below, tuple(notes), lists)


def immature_weight(stock: Stock, biology: Biology) -> Floats:
    """What a fish of each age adds to J on 1 January, in the biomass unit."""
    weight = biology.stock_weight * (1 - biology.maturity) * stock.units.to_biomass
    if stock.recruitment_lag == 0 or stock.by_age.recruitment_season > 1:
        weight[0] = 0
    return weight


def immature_now(stock: Stock) -> float:
    """J at the start, without any recruits that are yet to be drawn."""
    return float(np.nan_to_num(stock.by_age.numbers) @ immature_weight(stock, stock.by_age.biology))


def _fit(stock: Stock, settings: Recruitment) -> Fit:
    if settings.model == "lognormal":
        return fit_lognormal(stock, settings)
    if settings.model == "cannibalism":
        return fit_cannibalism(stock, settings, immature_now(stock) if stock.age_structure else 0)
    if settings.used("covariates"):
        return fit_covariates(stock, settings)
    return fit_curve(
        year_classes(stock, settings, need_logs=True),
        settings.model,
        settings.fit_scale,
        *set_by_hand(stock, settings, CURVES[settings.model].parameter),
        settings.used("shepherd") or 1.0,
    )


def _parametric(stock: Stock, settings: Recruitment, seed: int) -> Parametric:
    source = settings.used("parameters")
    no_pairs = source == "table" and len(year_classes(stock, settings, need_logs=True)) < MIN_PAIRS
    fit = None if no_pairs else _fit(stock, settings)
    notes = _warnings(fit) if fit and source == "fitted" else []
    sets: tuple[ParameterSet, ...]
    if source == "table":
        if settings.table is None:
            raise InputError("is needed, since the futures take their curves from it", _TABLE)
        sets = settings.used("table")
    elif source == "fitted":
        assert fit is not None
        sets = (ParameterSet(fit.model, fit.alpha, fit.parameter, *_noise(fit, settings)),)
    else:
        assert fit is not None
        models = dict.fromkeys([fit.model, *(EQSIM_CURVES if source == "bootstrap_best" else ())])
        refits = resample_pairs(fit.pairs, [*models], settings.fit_scale, settings.replicates, seed)
        if not refits.sets:
            raise InputError("every bootstrap replicate failed", "recruitment.parameters")
        sets, total = refits.sets, settings.replicates
        if refits.failed:
            notes.append(f"{refits.failed:,} of {total:,} bootstrap fits failed and are left out.")
        if refits.at_bound:
            notes.append(
                f"In {refits.at_bound:,} of {total:,} bootstrap fits the curve ran to a bound."
            )

    inflated = settings.used("fit_scale") == "raw" and settings.noise == "lognormal"
    if inflated and source != "table" and not settings.bias_correction:
        notes.append(
            "A curve fitted on the raw scale is already the mean, so lognormal noise without the "
            "bias correction gives more recruits than the past did."
        )

    is_fitted = all(settings.used(name) is None for name in ("median", "alpha", "steepness"))
    on_logs = source != "table" and settings.used("fit_scale") == "log"
    if fit and on_logs and is_fitted and settings.used("bias_correction"):
        notes.append(
            "A fit on the log scale is already the median, so the bias correction gives fewer "
            "recruits than the past did."
        )
    residuals, clip = np.empty(0), settings.used("clip") or math.inf
    if settings.noise == "residuals" or settings.used("last_residual") == "observed":
        if fit is None or len(fit.residuals) < 2:
            raise InputError("the history has too few residuals to draw on", "recruitment.noise")
        if settings.noise == "residuals":
            reach = clip * fit.log_sd if clip < math.inf else math.inf
            residuals = np.clip(np.sort(fit.residuals), -reach, reach)
    if settings.noise == "none":
        sets = tuple(one._replace(log_sd=0.0, rho=0.0) for one in sets)
    return Parametric(fit, sets, residuals, clip, settings.used("bias_correction"), tuple(notes))


def _noise(fit: Fit, settings: Recruitment) -> tuple[float, float]:
    log_sd, rho = settings.used("log_sd"), settings.used("rho")
    if log_sd is None:
        log_sd = fit.log_sd
        if np.isnan(log_sd) and settings.noise == "lognormal":
            cause = "cannot be fitted to so few years of recruits. Set it by hand."
            raise InputError(cause, "recruitment.log_sd")
    if rho is None:
        rho = 0.0 if settings.model == "lognormal" else fit.rho
    return log_sd, rho


def _warnings(fit: Fit) -> list[str]:
    notes = []
    if fit.bound:
        shows = (
            "no fall in recruits at low SSB" if fit.bound < 0 else "no levelling off at high SSB"
        )
        notes.append(
            f"The {fit.curve.label} fit ran to the bound of its search, since the data show "
            f"{shows}. That end of the curve is an assumption."
        )
    if fit.gamma > 0:
        notes.append(
            "γ is above 0: immature fish would raise recruitment, which is no cannibalism."
        )
    return notes


def yearly_scale(stock: Stock, settings: Recruitment, fit: Fit | None, years: range) -> Floats:
    """What productivity and the covariates multiply each year's recruits by."""
    first = years[0] if settings.productivity_from is None else settings.productivity_from
    if first > years[-1]:
        cause = f"{first} is after the last projected year, {years[-1]}"
        raise InputError(cause, "recruitment.productivity_from")
    scale = np.where(np.array(years) >= first, settings.productivity, 1.0)
    for name, (effect, mean) in fit.effects.items() if fit else ():
        future, lag = dict(settings.covariates)[name], covariate_lag(stock, settings)
        values = np.array([stock.observed(name).get(year - lag, future) for year in years])
        if abs(effect * (future - mean)) > np.log(1e6):
            cause = f"{future:g} is far from any past '{name}', whose mean is {mean:g}"
            raise InputError(cause, "recruitment.covariates")
        scale *= np.exp(effect * (values - mean))
    return scale
