"""Harvest rules: how each year's fishing is decided. Their steps are in `engine.rules`."""

from .errors import InputError, check_projected
from .levels import F_LEVELS, SSB_LEVELS, level
from .settings import ByYear, Choice, Integer, Number, Section
from .stock import Stock

# The setting that a risk curve sweeps and a solver moves.
MAIN_SETTING = {
    "fixed_f": "multiplier",
    "fixed_tac": "tac",
    "target_ssb": "target",
    "ices": "ftarget",
    "biomass_share": "share",
    "escapement": "escapement",
    "schedule": "scale",
}
# Raising these leaves more fish in the sea; raising the others takes more.
CAUTIOUS_WHEN_HIGH = ("target", "escapement")


def _only(*types: str) -> dict[str, tuple[str, ...]]:
    return {"type": types}


class Rule(Section):
    prefix = "rule"

    type = Choice(
        "Harvest rule",
        "How each year's fishing is decided.",
        {
            "fixed_f": "Fixed fishing pressure (F)",
            "fixed_tac": "Fixed catch (TAC)",
            "target_ssb": "Target spawning stock",
            "ices": "ICES advice rule",
            "biomass_share": "Share of biomass (Icelandic)",
            "escapement": "Escapement",
            "schedule": "Schedule by year",
        },
    )
    multiplier = Number(
        1.0,
        "F multiplier",
        "Fishing pressure (F) as a multiple of today's. 1 is status quo and 0 is no fishing.",
        bounds=(0, 1000),
        when=_only("fixed_f"),
    )
    tac = Number(
        0.0,
        "Fixed TAC",
        "The total allowable catch (TAC), taken every year whatever the stock does. It starts "
        "near what status quo fishing would take in the first year.",
        unit="biomass",
        when=_only("fixed_tac"),
    )
    target = Number(
        1.0,
        "Target SSB",
        "The spawning stock (SSB) to steer toward: fishing eases below it and rises above it. "
        "The rule pulls toward the target and does not promise to reach it. It starts near "
        "today's stock.",
        bounds=(1e-9, 1e18),
        unit="biomass",
        when=_only("target_ssb"),
    )
    q = Number(
        1.0,
        "Smoothing q",
        "How hard the target rule reacts: F multiplier = 1 + (SSB / target − 1) × q. "
        "0 never reacts; more steadies the stock and unsteadies the catch.",
        bounds=(0, 100),
        when=_only("target_ssb"),
    )
    ftarget = Number(
        "fmsy",
        "Target F",
        "The fishing pressure while the spawning stock is above the trigger.",
        bounds=(0, 100),
        words=F_LEVELS,
        unit="per year",
        when=_only("ices"),
    )
    btrigger = Number(
        "btrigger",
        "Trigger SSB",
        "Below this spawning stock, F falls in a straight line toward zero.",
        words=SSB_LEVELS,
        unit="biomass",
        when=_only("ices"),
    )
    close_below = Number(
        None,
        "Close the fishery below",
        "The advice is no fishing below this spawning stock, often Blim.",
        words=SSB_LEVELS,
        unit="biomass",
        when=_only("ices"),
        empty="never",
    )
    share = Number(
        0.25,
        "Share of biomass",
        "The part of the fishable biomass that is caught each year. Iceland first took 0.25.",
        bounds=(0, 1),
        when=_only("biomass_share"),
    )
    from_age = Integer(
        4,
        "Fishable from age",
        "The fishable biomass counts this age and older, on 1 January and at catch weights.",
        bounds=(0, 1000),
        when=_only("biomass_share"),
    )
    averaging = Choice(
        "Average this year's biomass with",
        "Next year's biomass is a forecast under status quo F. Last year's is not known in the "
        "first year, which then stands alone.",
        {"previous": "Last year's", "next": "Next year's forecast", "none": "No other year"},
        when=_only("biomass_share"),
    )
    escapement = Number(
        "bpa",
        "Escapement",
        "The spawning stock to leave for next year. All above it may be caught.",
        words=SSB_LEVELS,
        unit="biomass",
        when=_only("escapement"),
    )
    fcap = Number(
        None,
        "F cap",
        "The greatest F that the escapement rule may advise.",
        bounds=(0, 100),
        words=F_LEVELS,
        unit="per year",
        when=_only("escapement"),
        empty="the greatest F multiplier",
    )
    f_by_year = ByYear(
        "F by year",
        "Years and their F. Each entry of the schedule holds until the next.",
        bounds=(0, 100),
        when=_only("schedule"),
    )
    catch_by_year = ByYear(
        "Catch by year",
        "Years and their catch. Each entry of the schedule holds until the next.",
        unit="biomass",
        when=_only("schedule"),
    )
    scale = Number(
        1.0,
        "Schedule multiplier",
        "Multiplies every F and catch in the schedule.",
        bounds=(0, 1000),
        when=_only("schedule"),
    )
    max_multiplier = Number(
        5.0,
        "Greatest F multiplier",
        "The fleet cannot fish harder than this multiple of today's F to take a catch or to "
        "follow the target rule. What it then leaves is the shortfall.",
        bounds=(0.01, 1000),
        unit="× today",
    )
    ssb_seen = Choice(
        "The SSB that rules see",
        "This year's spawning stock as managers judge it before they set the catch.",
        {"spawning": "At spawning, under status quo F", "january": "On 1 January"},
    )
    max_decrease = Number(
        None,
        "Greatest yearly cut in TAC",
        "As a fraction of last year's TAC: 0.2 allows a cut of 20%.",
        bounds=(0, 1),
        empty="no limit",
    )
    max_increase = Number(
        None,
        "Greatest yearly rise in TAC",
        "As a fraction of last year's TAC: 0.25 allows 25%. It does not hold after a closure.",
        bounds=(0, 100),
        empty="no limit",
    )
    suspend_below = Number(
        None,
        "Suspend these limits below",
        "Below this spawning stock the TAC may change freely.",
        words=SSB_LEVELS,
        unit="biomass",
        empty="never",
    )
    previous_tac = Number(
        None,
        "Last year's TAC",
        "What the rule's first TAC is compared with.",
        unit="biomass",
        empty="last year's catch",
    )
    min_catch = Number(
        None, "Least catch", "A floor under every TAC.", unit="biomass", empty="no floor"
    )
    max_catch = Number(
        None, "Greatest catch", "A ceiling over every TAC.", unit="biomass", empty="no ceiling"
    )
    interim_f = ByYear(
        "Interim F",
        "The F of years that are already decided. They run from the start year without a gap, "
        "and the rule begins after them.",
        bounds=(0, 100),
    )
    interim_catch = ByYear(
        "Interim catch", "The catch of years that are already decided.", unit="biomass"
    )

    @property
    def main_setting(self) -> str:
        return MAIN_SETTING[self.type]

    @property
    def interim_years(self) -> int:
        return len(self.interim_f or ()) + len(self.interim_catch or ())

    @property
    def sees_ssb(self) -> bool:
        return self.type in ("target_ssb", "ices") or self.suspend_below is not None

    @property
    def forecasts(self) -> bool:
        """Whether it looks at next year's stock."""
        return self.type == "escapement" or self.used("averaging") == "next"

    @property
    def limits_change(self) -> bool:
        return self.max_decrease is not None or self.max_increase is not None

    @property
    def limits_catch(self) -> bool:
        return self.limits_change or self.min_catch is not None or self.max_catch is not None

    def number(self, name: str, stock: Stock, empty: float = 0.0) -> float:
        """A setting as a number, even where it names one of the stock's reference points."""
        value = getattr(self, name)
        return empty if value is None else level(stock, value, self.path(name))

    def last_tac(self, stock: Stock) -> float | None:
        """The TAC before the start year, where it is known."""
        if self.previous_tac is not None:
            return self.previous_tac
        return stock.observed("catch").get(stock.start_year - 1)

    def check(self, stock: Stock, years: range) -> None:
        """Refuse settings that contradict each other or the stock."""
        for name, value in self.key:
            if isinstance(value, str) and isinstance(self.settings()[name], Number):
                self.number(name, stock)
        if self.max_catch is not None and (self.min_catch or 0) > self.max_catch:
            cause = f"{self.min_catch:g} is above the greatest catch, {self.max_catch:g}"
            raise InputError(cause, "rule.min_catch")
        if self.type == "biomass_share" and self.from_age > stock.by_age.ages[-1]:
            raise InputError(f"the oldest age is {stock.by_age.ages[-1]}", "rule.from_age")
        if self.limits_change and not self.interim_years and self.last_tac(stock) is None:
            cause = f"is needed to limit changes: the history has no catch for {years[0] - 1}"
            raise InputError(cause, "rule.previous_tac")

        interim = self._entries("interim_f", "interim_catch", years)
        for expected, (year, name) in zip(years, interim, strict=False):
            if year != expected:
                raise InputError(f"interim years leave out {expected}", self.path(name))
        if len(interim) == len(years):
            cause = "the interim years leave no year for the rule"
            raise InputError(cause, self.path(interim[-1][1]))
        if self.type == "schedule":
            first = years[len(interim)]
            entries = self._entries("f_by_year", "catch_by_year", years)
            if not entries or entries[0][0] != first:
                name = entries[0][1] if entries else "f_by_year"
                cause = f"the schedule must begin with an F or a catch for {first}"
                raise InputError(cause, self.path(name))

    def _entries(self, f_name: str, catch_name: str, years: range) -> list[tuple[int, str]]:
        """The years of a pair of tables, in order, each with the setting that holds it."""
        entries: dict[int, str] = {}
        for name in (f_name, catch_name):
            for year, _ in getattr(self, name) or ():
                check_projected(year, years, self.path(name))
                if year in entries:
                    raise InputError(f"{year} has both an F and a catch", self.path(name))
                entries[year] = name
        return sorted(entries.items())
