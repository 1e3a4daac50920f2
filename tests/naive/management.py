"""What managers advise in one run, and what the fleets then do."""

from math import exp
from statistics import NormalDist, fmean
from typing import NamedTuple

from scipy.optimize import brentq

from .fleets import BeyondTheTwin, Fleets
from .recruitment import geometric_mean_recruits
from .year import fbar, live, on_1_january, recruits_under_catch


class Advice(NamedTuple):
    pressure: float | None = None  # Fbar, as a multiple of today's
    catch: float | None = None


class Fishing(NamedTuple):
    multipliers: float | list
    tac: float | None = None
    wanted: float = 0.0  # the catch that the fleet sets out to take


class Management:
    def __init__(self, scenario, chance, biology):
        self.scenario, self.biology = scenario, biology
        self.stock, self.rule, self.errors = scenario.stock, scenario.rule, scenario.uncertainty
        errors, rule = self.errors, self.rule
        self.assessment_error = chance.errors(
            "assessment", errors.assessment_sd, errors.assessment_rho, errors.assessment_bias
        )
        self.advice_error = chance.errors(
            "advice", errors.advice_sd, errors.advice_rho, errors.advice_bias
        )
        self.implementation_error = chance.errors(
            "implementation", errors.implementation_sd, 0, errors.overshoot
        )
        self.today = fbar(self.stock.by_age, self.stock.by_age.biology.f)
        self.cap = rule.max_multiplier
        if not rule.sets_cap and self.cap * self.today < 1:
            self.cap = 1 / self.today
        self.fleets = Fleets(scenario, self.cap, self.today)
        self.interim = {0: Advice(1.0)} if scenario.fleets.interim_catch else {}
        self.interim |= self._by_year(rule.interim_f, rule.interim_catch, 1)
        self.first = len(self.interim) + (
            rule.next_tac is not None or rule.next_tac_change is not None
        )
        self.last_tac = rule.previous_tac
        if self.last_tac is None:
            self.last_tac = self.stock.observed("catch").get(self.stock.start_year - 1)
        self.last_ssb = self.stock.observed("ssb").get(self.stock.start_year - 1, 0.0)
        # They keep numbers of their own wherever scaling the true catch would not do.
        self.apart = (
            rule.advice_lag
            or rule.average_years > 1
            or rule.min_f is not None
            or scenario.fleets.has_controls
        )
        self.biomass, self.assessed, self.lives, self.aimed = [], [], [], []
        self.borrowed = self.standing = self.ofl = 0.0

    def unseen_recruits(self, year):
        given = dict(self.scenario.forecast.recruits or ())
        return given.get(self.stock.start_year + year, geometric_mean_recruits(self.scenario))

    def _by_year(self, f_by_year, catch_by_year, scale):
        start, per_f = self.stock.start_year, scale / self.today
        given = {year - start: Advice(pressure=f * per_f) for year, f in f_by_year or ()}
        return given | {year - start: Advice(catch=c * scale) for year, c in catch_by_year or ()}

    def _level(self, value):
        return self.stock.reference[value] if isinstance(value, str) else value

    def _known_life(self, year, other, predators=None):
        if other <= year or self.biology.is_drawn(other):
            return self.lives[min(other, year)]
        return self.biology.in_year(other, predators=predators)

    def assess(self, year, life, numbers, unspawned):
        """Leaves the stock that managers work on, and what the rule sees of it."""
        error, on_tac = self.assessment_error[year], self.errors.assessment_affects == "tac"
        self.lives.append(life)
        self.view, self.for_rule, self.for_catch = numbers, error, error if on_tac else 1.0
        last_ssb = self.last_ssb * error
        if self.apart:
            scaled = [n * self.for_catch for n in numbers]
            self.assessed.append([numbers[0] if unspawned else scaled[0], *scaled[1:]])
            self.for_rule, self.for_catch = 1.0 if on_tac else error, 1.0
            since = max(year - self.rule.advice_lag, 0)
            self.view = self.assessed[since]
            for past in range(since, year):
                aimed, then = self.aimed[past], self.lives[past]
                if aimed.catch is None:
                    x = self.fleets.at_pressure(past, then, self.view, aimed.pressure)[0]
                else:
                    x = self.fleets.at_catch(past, then, self.view, aimed.catch, self.cap)
                last_ssb = live(self.stock, then, self.view, x).ssb * self.for_rule
                self.view = self._aged(past, then, self.view, x)
        if self.rule.ssb_seen == "january":
            mature = [w * share for w, share in zip(life.stock_weight, life.maturity, strict=True)]
            mature[0] *= self.stock.recruitment_lag > 0
            self.ssb = on_1_january(self.stock, self.view, mature) * self.for_rule
        elif self.rule.ssb_seen == "previous":
            self.ssb = last_ssb
        else:
            self.ssb = live(self.stock, life, self.view, 1.0).ssb * self.for_rule
        self.biomass.append(self._fishable(life, self.view) * self.for_rule)

    def _aged(self, year, life, numbers, multipliers):
        survivors = live(self.stock, life, numbers, multipliers).next_numbers
        return [survivors[0] + self.unseen_recruits(year + 1), *survivors[1:]]

    def advise(self, year, life):
        if year in self.interim:
            return self.interim[year]
        rule = getattr(self, f"_{self.rule.type}")
        advice = rule(year, life)
        if (
            self.rule.ssb_seen == "advised"
            and advice.catch is None
            and self.rule.type != "escapement"
        ):
            advice = self._content(year, life, rule)
        if self.rule.type == "biomass_share":
            return Advice(catch=advice.catch * self.advice_error[year])
        if advice.pressure is None or self.rule.type == "pstar":
            return advice
        pressure = advice.pressure * self.advice_error[year]
        return Advice(min(pressure, self.cap) if self.rule.type == "target_ssb" else pressure)

    def _content(self, year, life, rule):
        """The most pressure that the rule allows on the SSB that this pressure leaves."""

        def allowed(pressure):
            x = self.fleets.at_pressure(year, life, self.view, pressure)[0]
            self.ssb = live(self.stock, life, self.view, x).ssb * self.for_rule
            return rule(year, life).pressure

        low, high = 0.0, allowed(0.0)
        if allowed(high) >= high:
            return Advice(high)
        for _ in range(38):
            middle = (low + high) / 2
            low, high = (middle, high) if allowed(middle) > middle else (low, middle)
        allowed(low)
        return Advice(low)

    def _fixed_f(self, year, life):
        return Advice(self.rule.multiplier)

    def _fixed_tac(self, year, life):
        return Advice(catch=self.rule.tac)

    def _schedule(self, year, life):
        quotas = (*(self.rule.catch_by_year or ()), *(self.rule.landings_by_year or ()))
        entries = self._by_year(self.rule.f_by_year, quotas, self.rule.scale)
        return entries[max(since for since in entries if since <= year)]

    def _target_ssb(self, year, life):
        return Advice(min(max(1 + (self.ssb / self.rule.target - 1) * self.rule.q, 0), self.cap))

    def _ices(self, year, life):
        f, trigger = self._level(self.rule.ftarget), self._level(self.rule.btrigger)
        if self.ssb < trigger:
            f *= self.ssb / trigger
        return Advice(0.0 if self._closed() else f / self.today)

    def _breakpoints(self, year, life):
        points = [(self._level(ssb), self._level(f)) for ssb, f in self.rule.points]
        below = [point for point in points if point[0] <= self.ssb]
        if len(below) in (0, len(points)):
            f = points[-1 if below else 0][1]
        else:
            (left, low), (right, high) = below[-1], points[len(below)]
            f = low + (high - low) * (self.ssb - left) / (right - left)
        return Advice(0.0 if self._closed() else f * self.rule.scale / self.today)

    def _pstar(self, year, life):
        return Advice(self._level(self.rule.ftarget) / self.today)

    def _acceptable(self, year, ofl):
        sigma = self.rule.ofl_sigma * (1 + self.rule.sigma_growth * year)
        abc = ofl * exp(NormalDist().inv_cdf(self.rule.pstar) * sigma) * self.advice_error[year]
        if not self.rule.ramp:
            return abc
        (low, high), depletion = self.rule.ramp, self.ssb / self.stock.reference["b0"]
        if depletion >= high:
            return abc
        return abc * high / depletion * (depletion - low) / (high - low) if depletion > low else 0.0

    def _closed(self):
        rule, levels = self.rule, [0.0]
        if rule.type in ("ices", "breakpoints", "pstar"):
            levels.append(self._level(rule.close_below) or 0)
        if rule.type == "pstar" and rule.ramp:
            levels.append(rule.ramp[0] * self.stock.reference["b0"])
        if rule.type == "breakpoints":
            fished = next((at for at, (_, f) in enumerate(rule.points) if f != 0), 0)
            levels += [self._level(ssb) for ssb, _ in rule.points[:fished]]
        return self.ssb < max(levels)

    def _biomass_share(self, year, life):
        biomasses = [self.biomass[year]]
        if self.rule.averaging == "previous" and year > 0:
            biomasses.append(self.biomass[year - 1])
        elif self.rule.averaging == "next":
            coming = self._aged(year, life, self.view, self.fleets.most(life, self.view, 1.0))
            biomasses.append(
                self._fishable(self._known_life(year, year + 1, year), coming) * self.for_rule
            )
        return Advice(catch=self.rule.share * fmean(biomasses))

    def _escapement(self, year, life):
        coming = self._known_life(year, year + 1, year)
        if any(self.fleets.orders(year, life)):  # each fleet's F at age then holds
            coming = type(coming)(
                **vars(coming) | {"fleets": life.fleets, "f_before": life.f_before}
            )

        def spare(pressure):
            x = self.fleets.at_pressure(year, life, self.view, pressure)[0]
            left = live(self.stock, coming, self._aged(year, life, self.view, x), x).ssb
            return left * self.for_rule - self._level(self.rule.escapement)

        cap = self.cap if self.rule.fcap is None else self._level(self.rule.fcap) / self.today
        if spare(0) <= 0:
            return Advice(0.0)
        return Advice(cap if spare(cap) >= 0 else brentq(spare, 0, cap, xtol=1e-14))

    def _fishable(self, life, numbers):
        by_age = zip(self.stock.by_age.ages, life.catch_weight[0], strict=True)
        weights = [weight * (age >= self.rule.from_age) for age, weight in by_age]
        return on_1_january(self.stock, numbers, weights)

    def _has_tac(self, year, advice):
        rule, errors = self.rule, self.errors
        if advice.catch is not None or year in self.interim:
            return advice.catch is not None
        terms = rule.max_decrease, rule.max_increase, rule.min_catch, rule.max_catch, rule.min_f
        several = rule.advice_lag or rule.banking or max(rule.tac_years, rule.average_years) > 1
        misjudged = errors.has_assessment_error and errors.assessment_affects == "tac"
        given = year < self.first or rule.type == "pstar" or any(term is not None for term in terms)
        return given or several or misjudged or errors.has_implementation_error

    def _mean_catch(self, year, pressure):
        numbers, catches = self.view, []
        for coming in range(year, year + self.rule.average_years):
            life = self._known_life(year, coming)
            known = year if self.biology.is_drawn(coming) else coming
            x, catch = self.fleets.at_pressure(known, life, numbers, pressure)
            numbers = self._aged(coming, life, numbers, x)
            catches.append(catch)
        return fmean(catches)

    def fish(self, year, advice, life, numbers, spawned=None):
        """Under a lag of 0, `spawned(multipliers)` gives the recruits, which go into `numbers`."""
        fleets, pressure = self.fleets, advice.pressure
        if not self._has_tac(year, advice):
            self.aimed.append(advice)
            return Fishing(
                self._agreeing(
                    numbers, spawned, lambda: fleets.at_pressure(year, life, numbers, pressure)[0]
                )
            )
        cap, tac, forecast = max(self.cap, pressure or 0), advice.catch, None
        if pressure is not None:
            if spawned and not self.apart and not any(fleets.orders(year, life)):
                numbers[0] = spawned(fleets.most(life, numbers, pressure))
            tac = self._mean_catch(year, pressure)
            forecast, tac = None if self.apart else tac, tac * self.for_catch
            self.ofl, tac = tac, self._acceptable(year, tac) if self.rule.type == "pstar" else tac
        aimed, overshoot = tac, 1.0
        if year not in self.interim:
            tac, aimed = self._decided(year, life, tac)
            overshoot = self.implementation_error[year]
        self.aimed.append(Advice(catch=aimed))
        wanted, cap = aimed * overshoot, max(cap, (self._level(self.rule.min_f) or 0) / self.today)
        if any(fleets.orders(year, life)):
            x = self._agreeing(
                numbers,
                spawned,
                lambda: fleets.at_catch(year, life, numbers, wanted, cap, overshoot),
            )
            return Fishing(x, tac)
        if wanted == forecast:
            return Fishing(fleets.most(life, numbers, pressure), tac, wanted)
        if spawned:
            most = fleets.most(life, numbers, cap)
            numbers[0] = recruits_under_catch(
                self.stock, life, numbers, wanted, most, fleets.counted(year), spawned
            )
        return Fishing(fleets.at_catch(year, life, numbers, wanted, cap), tac, wanted)

    def _agreeing(self, numbers, spawned, multipliers):
        if not spawned:
            return multipliers()
        for _ in range(300):
            before, numbers[0] = numbers[0], spawned(x := multipliers())
            if abs(numbers[0] - before) <= 1e-11 * before:
                return x
        raise BeyondTheTwin

    def _decided(self, year, life, tac):
        """The TAC, and the catch that is aimed at."""
        rule = self.rule
        if year < self.first:
            tac = (
                rule.next_tac
                if rule.next_tac is not None
                else self.last_tac * (1 + rule.next_tac_change)
            )
            return tac, tac
        steadied, closed = self.ssb >= (self._level(rule.suspend_below) or 0), self._closed()
        if (year - self.first) % rule.tac_years == 0:
            if steadied and self.last_tac and rule.max_decrease is not None:
                tac = max(tac, self.last_tac * (1 - rule.max_decrease))
            if steadied and self.last_tac and rule.max_increase is not None:
                tac = min(tac, self.last_tac * (1 + rule.max_increase))
            if steadied and rule.min_f is not None:
                least = self._level(rule.min_f) / self.today
                tac = max(tac, self.fleets.at_pressure(year, life, self.view, least)[1])
            tac = max(0.0 if closed else tac, rule.min_catch or 0)
            self.standing = tac if rule.max_catch is None else min(tac, rule.max_catch)
        if closed:
            self.borrowed = 0.0
            return rule.min_catch or 0.0, rule.min_catch or 0.0
        share = rule.banking * (1 if (year - self.first) % 2 else -1) * steadied
        owed, self.borrowed = self.borrowed, self.standing * share
        return self.standing, max(self.standing * (1 + share) - owed, 0.0)

    def close_year(self, year, fishing, outcome):
        self.last_ssb, catch = outcome.ssb, outcome.total(self.fleets.counted(year))
        if year not in self.interim:
            self.last_tac = catch if fishing.tac is None else fishing.tac
        elif self.rule.previous_tac is None:
            self.last_tac = catch
