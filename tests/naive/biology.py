"""The weights, maturity and mortality of one run in one year."""

from statistics import fmean
from types import SimpleNamespace

import numpy as np

from .chance import choose, kernel_weights


class Biology:
    def __init__(self, scenario, chance):
        self.scenario, self.stock, self.choice = scenario, scenario.stock, scenario.biology
        self.uniforms = chance.uniform("biology"), chance.uniform("selection")
        first, last = self.choice.period or (0, 9999)
        periods = self.stock.by_age.periods
        self.periods = [p for p in periods if p.first_year >= first and p.last_year <= last]
        self.usual_m = self._from(self.periods, "m", self.choice.mortality)

    def in_year(self, year, last_ssb):
        choice, today = self.choice, self.stock.by_age.biology
        # The start year is the assessment's.
        for_growth = for_selection = self.periods if year else []
        if year and choice.source in ("random", "kernel"):
            weights = [1.0] * len(self.periods)
            if choice.source == "kernel":
                past = [self._ssb_in(period) for period in self.periods]
                weights = kernel_weights(last_ssb, past, "lognormal", choice.sigma)
            for_growth, for_selection = (
                [self.periods[choose(weights, uniforms[year])]] for uniforms in self.uniforms
            )
        m = self._from(for_growth, "m", choice.mortality) + self._predation(year)
        return SimpleNamespace(
            stock_weight=self._from(for_growth, "stock_weight", choice.weights).tolist(),
            catch_weight=self._from(for_growth, "catch_weight", choice.weights).tolist(),
            maturity=self._from(for_growth, "maturity", choice.maturity).tolist(),
            m=m.tolist(),
            f=self._selection(year, for_selection).tolist(),
            f_before=today.f_before_spawning.tolist(),
            m_before=today.m_before_spawning.tolist(),
        )

    def _from(self, periods, name, taken):
        if self.choice.source == "status_quo" or not taken or not periods:
            return getattr(self.stock.by_age.biology, name)
        return sum(getattr(period.biology, name) for period in periods) / len(periods)

    def _ssb_in(self, period):
        return fmean(self.stock.history["ssb"].loc[period.first_year : period.last_year])

    def _selection(self, year, periods):
        by_age, edge = self.stock.by_age, self.choice.knife_edge_age
        today = by_age.biology.f
        if edge is not None and year >= self.scenario.rule.interim_years:
            # Each season keeps its share of the fishing on the Fbar ages.
            f = np.array(
                [[fbar(by_age, [row]) * (a >= edge) for a in by_age.ages] for row in today]
            )
            f[: by_age.recruitment_season - 1, 0] = 0
            patterns = [f]
        elif self.choice.source == "status_quo" or not self.choice.selection or not periods:
            patterns = [today]
        else:
            patterns = [p.biology.f if fbar(by_age, p.biology.f) else today for p in periods]
        return sum(f * fbar(by_age, today) / fbar(by_age, f) for f in patterns) / len(patterns)

    def _predation(self, year):
        """M = M1 + alpha x predators, less the assessed M, which has today's predators in it."""
        predation, extra = self.scenario.predation, np.zeros_like(self.usual_m)
        predators = predation.today if predation.level is None else predation.level
        for since, level in predation.by_year or ():
            if since <= self.stock.start_year + year:
                predators = level
        alphas = predation.alpha or ()
        for age, alpha in enumerate(alphas * extra.shape[1] if len(alphas) == 1 else alphas):
            by_season = self.usual_m[:, age].copy()
            if not by_season.any():
                by_season[self.stock.by_age.recruitment_season - 1 if age == 0 else 0 :] = 1
            extra[:, age] = alpha * (predators - predation.today) * by_season / by_season.sum()
        return extra


def fbar(by_age, f):
    low, high = by_age.fbar_ages
    return fmean(
        sum(row[i] for row in f) for i, age in enumerate(by_age.ages) if low <= age <= high
    )
