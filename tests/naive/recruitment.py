"""The recruits of one run."""

from functools import lru_cache
from math import exp, inf, isnan, log, sqrt
from statistics import NormalDist, fmean

import numpy as np
from scipy.integrate import quad

from fishsim.model.recruitment.resolved import resolve

from .chance import choose, kernel_weights

CURVES = {
    "ricker": lambda s, alpha, k: alpha * s * exp(-s / k),
    "beverton_holt": lambda s, alpha, k: alpha * s / (1 + s / k),
    "hockey_stick": lambda s, alpha, k: alpha * min(s, k),
    "cushing": lambda s, alpha, beta: alpha * s**beta,
}


def estimated_recruits(stock):
    recruits = stock.observed("recruits")
    return {y: r for y, r in recruits.items() if y not in stock.assumed_recruitment_years}


class Recruitment:
    def __init__(self, scenario, chance, run, settings=None):
        self.stock, self.settings = scenario.stock, settings or scenario.recruitment
        self.fitted = resolve(self.stock, self.settings, scenario.seed)
        self.uniforms, self.normals = chance.uniform("recruitment"), chance.normal("recruitment")
        self.run, self.deviations, self.lots = run, {}, chance.uniform("mixture")
        self.others = [
            (odds, Recruitment(scenario, chance, run, own))
            for odds, own in self.settings.mixture or ()
        ]

    def draw(self, year, ssb, immature):
        """The recruits of a projected year, from the stock of the year that spawned them."""
        if self.settings.model in ("kernel", "resample"):
            recruits = self._replay(year, ssb)
        else:
            recruits = self._follow_curve(year, ssb, immature)
        lot = self.lots[year]
        for odds, other in self.others:
            if isinstance(odds, tuple):
                odds = [0, *(p for since, p in odds if since <= self.stock.start_year + year)][-1]
            if 0 <= lot < odds:
                recruits = other.draw(year, ssb, immature)
            lot -= odds
        if self.stock.start_year + year >= (self.settings.productivity_from or 0):
            recruits *= self.settings.productivity
        return recruits

    def _replay(self, year, ssb):
        settings, pairs = self.settings, []
        for entered, recruits in estimated_recruits(self.stock).items():
            spawners = self.stock.observed("ssb").get(entered - self.stock.recruitment_lag, 0)
            chosen = (settings.first_year or 0) <= entered <= (settings.last_year or 9999)
            usable = spawners > 0 or (
                settings.model == "resample" and not (settings.per_spawner or settings.states)
            )
            if chosen and usable and entered not in (settings.exclude or ()):
                pairs.append((recruits, spawners))
        pairs.sort(key=lambda pair: pair[0])
        past_ssb = [spawners for _, spawners in pairs]
        shape, sigma = settings.kernel, settings.sigma
        if settings.model == "resample":
            recruits = self._resample(pairs, ssb, self.uniforms[year])
        else:
            if sigma == "cv":
                shape, sigma = self.fitted.kernel.shape, self.fitted.kernel.sigma
            weights = kernel_weights(ssb, past_ssb, shape, sigma, settings.centre)
            recruits = pairs[choose(weights, self.uniforms[year])][0]
        if settings.hinge:
            recruits *= min(1, ssb / settings.hinge)
        elif settings.taper:
            recruits *= min(1, ssb / min(past for past in past_ssb if past > 0))
        return recruits

    def _resample(self, pairs, ssb, uniform):
        settings = self.settings

        def state(spawners):
            return sum(spawners > level for level in settings.states or ())

        if settings.listed:
            values = sorted(settings.listed[state(ssb)])
        else:
            values = sorted(
                recruits / spawners if settings.per_spawner else recruits
                for recruits, spawners in pairs
                if state(spawners) == state(ssb)
            )
        value = values[choose([1] * len(values), uniform)]
        if settings.interpolate:
            value = float(np.interp(uniform, np.linspace(0, 1, len(values)), values))
        return value * ssb if settings.per_spawner else value

    def _follow_curve(self, year, ssb, immature):
        fit, sets = self.fitted.fit, self.fitted.sets
        model, alpha, parameter, log_sd, rho = sets[self.run % len(sets)]
        recruits = CURVES[model](ssb, alpha, parameter)
        if exponent := self.settings.used("shepherd"):
            recruits = alpha * ssb / (1 + (ssb / parameter) ** exponent)
        if self.settings.model == "cannibalism":
            recruits *= exp(fit.gamma * immature)
        for name, future in self.settings.used("covariates") or ():
            lag = self.settings.covariate_lag
            acts_in = self.stock.start_year + year
            acts_in -= self.stock.recruitment_lag if lag is None else lag
            effect, mean = fit.effects[name]
            recruits *= exp(effect * (self.stock.observed(name).get(acts_in, future) - mean))
        if self.settings.noise == "residuals":
            return recruits * self._resampled_noise(year)
        if self.settings.noise == "lognormal":
            return recruits * self._lognormal_noise(year, log_sd, rho)
        return recruits

    def _resampled_noise(self, year):
        fit, clip = self.fitted.fit, self.settings.clip
        limit = clip * fit.log_sd if clip else inf
        factors = sorted(exp(_within(residual, limit)) for residual in fit.residuals)
        factor = factors[choose([1] * len(factors), self.uniforms[year])]
        return factor / fmean(factors) if self.settings.bias_correction else factor

    def _lognormal_noise(self, year, log_sd, rho):
        last, carried, clip, mean = self.deviations.get(year - 1), rho, self.settings.clip, 1.0
        if self.settings.bias_correction:
            mean = _clipped_mean(log_sd, clip) if clip else exp(log_sd**2 / 2)
        if last is None:
            last = self.settings.last_residual
            if last is None:
                last, carried = 0.0, 0.0
            elif last == "observed":
                fit = self.fitted.fit
                gap = self.stock.start_year + year - int(fit.pairs.years[-1])
                # The deviation that would have given the last observed recruits.
                last, carried = fit.residuals[-1] + log(mean), rho ** max(gap, 1)
        deviation = carried * last + log_sd * sqrt(1 - carried**2) * self.normals[year]
        self.deviations[year] = deviation
        return exp(_within(deviation, clip * log_sd if clip else inf)) / mean


@lru_cache
def _clipped_mean(log_sd, clip):
    normal = NormalDist()
    inside, _ = quad(lambda z: exp(log_sd * z) * normal.pdf(z), -clip, clip)
    return inside + normal.cdf(-clip) * (exp(log_sd * clip) + exp(-log_sd * clip))


def _within(value, limit):
    return min(max(value, -limit), limit)


def geometric_mean_recruits(scenario):
    stock, settings = scenario.stock, scenario.recruitment
    if settings.model == "lognormal" and settings.median:
        return settings.median
    chosen = range(settings.first_year or 0, (settings.last_year or 9999) + 1)
    logs = [
        log(recruits)
        for year, recruits in estimated_recruits(stock).items()
        if recruits > 0 and year in chosen and year not in (settings.exclude or ())
    ]
    if settings.used("listed") and not settings.per_spawner:
        logs = [log(value) for values in settings.listed for value in values if value > 0]
    given = stock.by_age.numbers[0]
    return exp(fmean(logs)) if logs else 0.0 if isnan(given) else given
