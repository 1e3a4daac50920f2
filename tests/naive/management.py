"""What managers advise in one run, and what the fleet then does."""

from typing import NamedTuple

from scipy.optimize import brentq

from .biology import fbar
from .recruitment import geometric_mean_recruits
from .year import live, multiplier_for, on_1_january, recruits_under_catch


class Advice(NamedTuple):
    multiplier: float | None = None
    catch: float | None = None


class Fishing(NamedTuple):
    multiplier: float
    tac: float | None = None
    wanted: float = 0.0  # the catch that the fleet sets out to take


class Management:
    def __init__(self, scenario, chance):
        self.stock, self.rule, self.errors = scenario.stock, scenario.rule, scenario.uncertainty
        errors, rule = self.errors, self.rule
        self.seen = chance.errors(
            "assessment", errors.assessment_sd, errors.assessment_rho, errors.assessment_bias
        )
        self.advice_error = chance.errors(
            "advice", errors.advice_sd, errors.advice_rho, errors.advice_bias
        )
        self.implementation_error = chance.errors(
            "implementation", errors.implementation_sd, 0, errors.overshoot
        )
        self.status_quo = fbar(self.stock.by_age, self.stock.by_age.biology.f)
        self.cap = rule.max_multiplier
        if not rule.sets_cap and self.cap * self.status_quo < 1:
            self.cap = 1 / self.status_quo
        self.unseen_recruits = geometric_mean_recruits(scenario)
        self.interim = self._by_year(rule.interim_f, rule.interim_catch, 1)
        self.last_tac = rule.previous_tac
        if self.last_tac is None:
            self.last_tac = self.stock.observed("catch").get(self.stock.start_year - 1)
        self.biomass, self.seen_ssb = [], 0.0

    def _by_year(self, f_by_year, catch_by_year, scale):
        start, per_f = self.stock.start_year, scale / self.status_quo
        given = {year - start: Advice(multiplier=f * per_f) for year, f in f_by_year or ()}
        return given | {year - start: Advice(catch=c * scale) for year, c in catch_by_year or ()}

    def _level(self, value):
        return self.stock.reference[value] if isinstance(value, str) else value

    def advise(self, year, life, numbers):
        if self.rule.ssb_seen == "january":
            mature = [w * share for w, share in zip(life.stock_weight, life.maturity, strict=True)]
            mature[0] *= self.stock.recruitment_lag > 0
            self.seen_ssb = on_1_january(self.stock, numbers, mature) * self.seen[year]
        else:
            self.seen_ssb = live(self.stock, life, numbers, 1).ssb * self.seen[year]
        self.biomass.append(self._fishable(life, numbers) * self.seen[year])
        if year in self.interim:
            return self.interim[year]

        advice = getattr(self, f"_{self.rule.type}")(year, life, numbers)
        if self.rule.type == "biomass_share":
            return Advice(catch=advice.catch * self.advice_error[year])
        if advice.multiplier is None:
            return advice
        multiplier = advice.multiplier * self.advice_error[year]
        if self.rule.type == "target_ssb":
            multiplier = min(multiplier, self.cap)
        return Advice(multiplier)

    def _fixed_f(self, year, life, numbers):
        return Advice(self.rule.multiplier)

    def _fixed_tac(self, year, life, numbers):
        return Advice(catch=self.rule.tac)

    def _schedule(self, year, life, numbers):
        entries = self._by_year(self.rule.f_by_year, self.rule.catch_by_year, self.rule.scale)
        return entries[max(since for since in entries if since <= year)]

    def _target_ssb(self, year, life, numbers):
        multiplier = 1 + (self.seen_ssb / self.rule.target - 1) * self.rule.q
        return Advice(min(max(multiplier, 0), self.cap))

    def _ices(self, year, life, numbers):
        f, trigger = self._level(self.rule.ftarget), self._level(self.rule.btrigger)
        if self.seen_ssb < trigger:
            f *= self.seen_ssb / trigger
        if self.seen_ssb < (self._level(self.rule.close_below) or 0):
            f = 0
        return Advice(f / self.status_quo)

    def _biomass_share(self, year, life, numbers):
        biomasses = [self.biomass[year]]
        if self.rule.averaging == "previous" and year > 0:
            biomasses.append(self.biomass[year - 1])
        elif self.rule.averaging == "next":
            forecast = self._forecast(life, numbers, 1)
            biomasses.append(self._fishable(life, forecast) * self.seen[year])
        return Advice(catch=self.rule.share * sum(biomasses) / len(biomasses))

    def _escapement(self, year, life, numbers):
        def spare(multiplier):
            forecast = self._forecast(life, numbers, multiplier)
            left = live(self.stock, life, forecast, multiplier).ssb * self.seen[year]
            return left - self._level(self.rule.escapement)

        cap = self.cap
        if self.rule.fcap is not None:
            cap = self._level(self.rule.fcap) / self.status_quo
        if spare(0) <= 0:
            return Advice(0.0)
        return Advice(cap if spare(cap) >= 0 else brentq(spare, 0, cap, xtol=1e-14))

    def _forecast(self, life, numbers, multiplier):
        survivors = live(self.stock, life, numbers, multiplier).next_numbers
        return [survivors[0] + self.unseen_recruits, *survivors[1:]]

    def _fishable(self, life, numbers):
        by_age = zip(self.stock.by_age.ages, life.catch_weight[0], strict=True)
        weights = [weight * (age >= self.rule.from_age) for age, weight in by_age]
        return on_1_january(self.stock, numbers, weights)

    def fish(self, year, advice, life, numbers, spawned=None):
        """Under a lag of 0, `spawned(multiplier)` gives the recruits, which go into `numbers`."""
        cap, tac, forecast = self.cap, advice.catch, None
        if advice.multiplier is not None:
            if spawned:
                numbers[0] = spawned(advice.multiplier)
            if year in self.interim:
                return Fishing(advice.multiplier)
            cap = max(cap, advice.multiplier)
            tac = forecast = live(self.stock, life, numbers, advice.multiplier).catch
            if self.errors.assessment_affects == "tac":
                tac *= self.seen[year]
        wanted = tac
        if year not in self.interim:
            tac = self._limited(tac)
            wanted = tac * self.implementation_error[year]
        if wanted == forecast:
            return Fishing(advice.multiplier, tac, wanted)
        if spawned:
            numbers[0] = recruits_under_catch(self.stock, life, numbers, wanted, cap, spawned)
        return Fishing(multiplier_for(self.stock, life, numbers, wanted, cap), tac, wanted)

    def _limited(self, tac):
        rule = self.rule
        if self.last_tac and self.seen_ssb >= (self._level(rule.suspend_below) or 0):
            if rule.max_decrease is not None:
                tac = max(tac, self.last_tac * (1 - rule.max_decrease))
            if rule.max_increase is not None:
                tac = min(tac, self.last_tac * (1 + rule.max_increase))
        if rule.type == "ices" and self.seen_ssb < (self._level(rule.close_below) or 0):
            tac = 0.0
        if rule.min_catch is not None:
            tac = max(tac, rule.min_catch)
        if rule.max_catch is not None:
            tac = min(tac, rule.max_catch)
        return tac

    def close_year(self, year, fishing, catch):
        if year not in self.interim:
            self.last_tac = fishing.tac
        elif self.rule.previous_tac is None:
            self.last_tac = catch
