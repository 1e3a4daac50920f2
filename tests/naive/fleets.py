"""The multipliers at which the fleets meet their orders in one year."""

from statistics import fmean

from scipy.optimize import brentq

from .year import live, multiplier_for


class BeyondTheTwin(Exception):
    """A fleet with an order of its own meets the cap. Worked examples cover that."""


class Fleets:
    def __init__(self, scenario, cap, today):
        self.scenario, self.stock, self.cap, self.today = scenario, scenario.stock, cap, today

    def counted(self, year):
        rule, start = self.scenario.rule, self.stock.start_year
        others = (*(rule.used("f_by_year") or ()), *(rule.used("catch_by_year") or ()))
        entries = [(since, rule.tac_counts) for since, _ in others]
        entries += [(since, "landings") for since, _ in rule.used("landings_by_year") or ()]
        begun = [entry for entry in entries if entry[0] <= start + year]
        return max(begun)[1] if begun and year >= self.scenario.interim_years else rule.tac_counts

    def orders(self, year, life):
        """For each fleet: its control and value, or None where it follows the rule."""
        self.counts = self.counted(year)
        given, rule, start = self.scenario.fleets, self.scenario.rule, self.stock.start_year
        names = [fleet.name for fleet in life.fleets]
        if year < self.scenario.interim_years:
            named = dict(given.interim_catch or ()) if year == 0 else {}
            decided = start in dict(rule.interim_f or ()) | dict(rule.interim_catch or ())
            return [
                (self.counts if fleet.lands else "catch", named[fleet.name])
                if fleet.name in named
                else ("effort", 1.0)
                if named and not decided
                else None
                for fleet in life.fleets
            ]
        orders, begun = [None] * len(names), [-1] * len(names)
        for control in ("effort", "catch", "landings", "share", "f"):
            for name, value in getattr(given, control) or ():
                at = names.index(name)
                for since, own in value if type(value) is tuple else [(start, value)]:
                    if begun[at] < since <= start + year:
                        orders[at], begun[at] = None if own == "rule" else (control, own), since
        return orders

    def at_pressure(self, year, life, numbers, pressure):
        """The multipliers that give this multiple of today's Fbar, and the TAC that they share."""
        orders, f = self.orders(year, life), pressure * self.today
        if not any(orders):
            x = f / live(self.stock, life, numbers, 1.0).f
            return x, live(self.stock, life, numbers, x).total(self.counts)
        if not any(order and order[0] == "share" for order in orders):
            x = self._settled(orders, life, numbers, f=f)
            return x, live(self.stock, life, numbers, x).total(self.counts)

        def excess(tac):
            return (
                live(self.stock, life, numbers, self._settled(orders, life, numbers, tac=tac)).f - f
            )

        low, high = 0.0, live(self.stock, life, numbers, pressure).total(self.counts) / 4
        while high and excess(high) < 0:
            low, high = high, 1.3 * high
        tac = (
            brentq(excess, low, high, xtol=1e-300, rtol=1e-13) if excess(low) < 0 and high else 0.0
        )
        return self._settled(orders, life, numbers, tac=tac), tac

    def at_catch(self, year, life, numbers, catch, cap, overshoot=1.0):
        if any(orders := self.orders(year, life)):
            return self._settled(orders, life, numbers, tac=catch, overshoot=overshoot)
        return multiplier_for(
            self.stock, life, numbers, catch, self.most(life, numbers, cap), self.counts
        )

    def most(self, life, numbers, cap):
        """The cap is on Fbar."""
        return cap * self.today / live(self.stock, life, numbers, 1.0).f

    def _settled(self, orders, life, numbers, f=None, tac=None, overshoot=1.0):
        """Each fleet in turn puts its own multiplier right, until none needs to."""
        x = [order[1] if order and order[0] == "effort" else 1e-3 for order in orders]
        if any(order and order[0] == "f" for order in orders):  # it tops up what the others leave
            without = [("effort", 0.0) if order and order[0] == "f" else order for order in orders]
            x = self._settled(without, life, numbers, f, tac, overshoot)
        followers = [at for at, order in enumerate(orders) if order is None]
        for _ in range(300):
            before = list(x)
            for at, order in enumerate(orders):
                if order and order[0] != "effort":
                    x[at] = self._own(order, at, x, life, numbers, tac, overshoot)
            common = self._common(orders, followers, x, life, numbers, f, tac) if followers else 0
            x = [common if at in followers else own for at, own in enumerate(x)]
            capped = [own for own, order in zip(x, orders, strict=True) if order or f is None]
            if max(capped, default=0) > self.cap:
                break
            if all(abs(a - b) <= 1e-12 * a for a, b in zip(x, before, strict=True)):
                return x
        raise BeyondTheTwin

    def _own(self, order, at, x, life, numbers, tac, overshoot):
        control, value = order
        if control == "f":
            low, high = value.ages or self.stock.by_age.fbar_ages

            def mean(own):
                f = live(self.stock, life, numbers, [*x[:at], own, *x[at + 1 :]]).f_at_age
                return fmean(
                    v
                    for v, age in zip(f, self.stock.by_age.ages, strict=True)
                    if low <= age <= high
                )

            return max((value.f - mean(0.0)) / (mean(1.0) - mean(0.0)), 0.0)
        wanted = value * tac if control == "share" else value * overshoot
        if control == "share":
            control = self.counts if life.fleets[at].lands else "catch"
        got = live(self.stock, life, numbers, x).by_fleet[at][control]
        if wanted and not got:
            raise BeyondTheTwin
        return wanted and x[at] * wanted / got

    def _common(self, orders, followers, x, life, numbers, f, tac):
        def under(common):
            return live(
                self.stock,
                life,
                numbers,
                [common if at in followers else own for at, own in enumerate(x)],
            )

        if f is not None:
            return max((f - under(0.0).f) / (under(1.0).f - under(0.0).f), 0.0)
        common = x[followers[0]] or 1e-14
        by_fleet, left = under(common).by_fleet, tac
        for order, fleet in zip(orders, by_fleet, strict=True):
            if order:
                left -= order[1] * tac if order[0] == "share" else fleet[self.counts]
        got = sum(by_fleet[at][self.counts] for at in followers)
        if not got:
            raise BeyondTheTwin
        return max(left, 0.0) * common / got
