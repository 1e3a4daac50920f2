"""The weights, maturity and mortality of one run in one year."""

from statistics import fmean
from types import SimpleNamespace

import numpy as np

from .chance import choose, kernel_weights
from .scatter import scattered
from .year import fbar


class Biology:
    def __init__(self, scenario, chance):
        self.scenario, self.stock, self.choice = scenario, scenario.stock, scenario.biology
        self.uniforms = chance.uniform("biology"), chance.uniform("selection")
        first, last = self.choice.period or (0, 9999)
        periods = self.stock.by_age.periods
        self.periods = [p for p in periods if p.first_year >= first and p.last_year <= last]
        self.usual_m = self._from(self._own(9999), self.periods, "m", self.choice.mortality)

    def is_drawn(self, year):
        return self._is_a_past_year(year) or bool(self.choice.used("cv"))

    def _is_a_past_year(self, year):
        return year > 0 and self.choice.source in ("random", "kernel") and len(self.periods) > 1

    def in_year(self, year, last_ssb=None, predators=None):
        choice, own = self.choice, self._own(year)
        # The start year is the assessment's.
        for_growth = for_selection = self.periods if year else []
        if self._is_a_past_year(year):
            weights = [1.0] * len(self.periods)
            if choice.source == "kernel":
                past = [self._ssb_in(period) for period in self.periods]
                weights = kernel_weights(last_ssb, past, "lognormal", choice.sigma)
            for_growth, for_selection = (
                [self.periods[choose(weights, uniforms[year])]] for uniforms in self.uniforms
            )
        extra_m = self._predation(year if predators is None else predators)
        weight = self._from(own, for_growth, "catch_weight", choice.weights)
        life = SimpleNamespace(
            stock_weight=self._from(own, for_growth, "stock_weight", choice.weights).tolist(),
            catch_weight=weight.tolist(),
            maturity=self._from(own, for_growth, "maturity", choice.maturity).tolist(),
            m=(self._from(own, for_growth, "m", choice.mortality) + extra_m).tolist(),
            fleets=self._fleets(own, self._selection(own, year, for_selection), weight),
            f_before=own.f_before_spawning.tolist(),
            m_before=own.m_before_spawning.tolist(),
        )
        if self.choice.used("cv"):
            return scattered(self.scenario, life, extra_m, self.uniforms[0], year)
        return life

    def _own(self, year):
        """The stock's own biology for a year, with its fleets' mean catch weights."""
        coming = [
            p for p in self.stock.by_age.forecast if p.first_year <= self.stock.start_year + year
        ]
        own = SimpleNamespace(**vars(coming[-1].biology if coming else self.stock.by_age.biology))
        own.shares, own.given_weight = [np.ones_like(own.f)], own.catch_weight
        if own.fleets:
            own.shares = [
                np.where(own.f > 0, one.f / np.maximum(own.f, 1e-300), one.f.sum() / own.f.sum())
                for one in own.fleets
            ]
            own.catch_weight = sum(
                s * one.catch_weight for s, one in zip(own.shares, own.fleets, strict=True)
            )
        return own

    def _fleets(self, own, f, weight):
        """Each keeps its share of F, and its weights beside those of the whole catch."""
        whole = SimpleNamespace(name="", catch_weight=own.given_weight, landings=own.landings)
        some_land = any(fleet.landings for fleet in own.fleets)
        found = []
        for fleet, share in zip(own.fleets or [whole], own.shares, strict=True):
            catch = fleet.catch_weight * weight / np.maximum(own.catch_weight, 1e-300)
            weights = {"catch": catch, "landings": 0 * catch, "discards": 0 * catch}
            parted = fleet if some_land else whole
            if parts := parted.landings:
                scale = catch / parted.catch_weight
                weights["landings"] = scale * parts.landed_fraction * parts.landings_weight
                weights["discards"] = scale * (1 - parts.landed_fraction) * parts.discards_weight
            weights = {name: values.tolist() for name, values in weights.items()}
            found.append(
                SimpleNamespace(
                    name=fleet.name, f=(f * share).tolist(), weights=weights, lands=bool(parts)
                )
            )
        return found

    def _from(self, own, periods, name, taken):
        if self.choice.source == "status_quo" or not taken or not periods:
            return getattr(own, name)
        return sum(getattr(period.biology, name) for period in periods) / len(periods)

    def _ssb_in(self, period):
        return fmean(self.stock.history["ssb"].loc[period.first_year : period.last_year])

    def _selection(self, own, year, periods):
        by_age, edge = self.stock.by_age, self.choice.knife_edge_age
        today = by_age.biology.f
        if edge is not None and year >= self.scenario.interim_years:
            # Each season keeps its share of the fishing on the Fbar ages.
            f = np.outer(today[:, by_age.in_fbar].sum(axis=1), by_age.ages >= edge)
            f[: by_age.recruitment_season - 1, 0] = 0
            patterns = [f]
        elif self.choice.source == "status_quo" or not self.choice.selection or not periods:
            patterns = [own.f]
        else:
            patterns = [p.biology.f if fbar(by_age, p.biology.f) else own.f for p in periods]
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
