"""The `[rule]` table of a scenario: the choice of a rule, and what holds under any of them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ...common.errors import InputError, check_projected
from ...common.limits import MAX_YEARS
from ...common.rounding import significant
from ...common.settings import ByYear, Choice, Integer, Number, Section, Setting, Unset
from ...common.wording import f_text
from ..stock.assessed import Stock
from ..stock.levels import F_LEVELS, SSB_LEVELS, level
from .rule_type import RuleType
from .rules import RULE_TYPES

if TYPE_CHECKING:
    from ..scenario import Scenario

LEAST_UNSET_CAP = 1.0  # an F
MAX_PLAN_YEARS = 10
# What shapes a TAC once a rule has spoken.
TAC_TERMS = (
    *("max_decrease", "max_increase", "suspend_below", "min_catch", "max_catch", "min_f"),
    *("average_years", "tac_years", "banking", "next_tac", "next_tac_change"),
)


def rule_settings(kinds: Mapping[str, type[RuleType]]) -> dict[str, Setting]:
    """The choice, and every rule's own settings, each used only under the rules that have it."""
    labels = {name: kind.label for name, kind in kinds.items()}
    settings: dict[str, Setting] = {
        "type": Choice("Harvest rule", "How each year's fishing is decided.", labels)
    }
    for kind in kinds.values():
        for name, setting in kind.settings.items():
            if settings.setdefault(name, setting) is not setting:
                raise TypeError(
                    f"rule.{name} is declared twice. Share the one, or rename {kind.name}'s."
                )
    for name, setting in list(settings.items())[1:]:
        setting.when = {"type": tuple(key for key, kind in kinds.items() if name in kind.settings)}
    return settings


class _ChosenRule(type("ChosenRule", (Section,), rule_settings(RULE_TYPES))):  # type: ignore[misc]
    def __init_subclass__(cls) -> None:
        for name in vars(cls).keys() & _ChosenRule.settings():
            raise TypeError(f"rule.{name} holds under every rule, so no rule may declare it.")


class Rule(_ChosenRule):
    prefix = "rule"

    max_multiplier = Number(
        Unset(5.0),
        "Greatest F multiplier",
        "The fleet cannot fish harder than this multiple of today's F to take a catch or to "
        "follow the target rule. What it then leaves is the shortfall.",
        bounds=(0.01, 1000),
        unit="× today",
        empty="5, or F 1 if that is more",
    )
    ssb_seen = Choice(
        "The SSB that rules see",
        "This year's spawning stock as managers judge it before they set the catch.",
        {
            "spawning": "At spawning, under status quo F",
            "january": "On 1 January",
            "advised": "At spawning, under the advised F",
            "previous": "Last year's",
        },
    )
    tac_counts = Choice(
        "A TAC counts",
        "What a TAC, its limits and an interim catch count. Discards come on top of landings.",
        {"catch": "The catch", "landings": "The landings"},
    )
    next_tac = Number(
        None,
        "Next year's TAC",
        "The first TAC to be decided, whatever the rule and its limits say. The rule follows it.",
        unit="biomass",
        empty="by the rule",
    )
    next_tac_change = Number(
        None,
        "Next year's change in TAC",
        "The same, as a fraction of last year's TAC: -0.2 is 20% less.",
        bounds=(-1, 100),
        empty="by the rule",
    )
    advice_lag = Integer(
        0,
        "Advice lag",
        "How old the assessment is that a TAC rests on. Managers forecast the years between. "
        "ICES advice has 1.",
        bounds=(0, MAX_PLAN_YEARS),
        unit="years",
    )
    average_years = Integer(
        1,
        "Average the TAC over",
        "The TAC is the mean catch of this many forecast years, all at the first's F.",
        bounds=(1, MAX_PLAN_YEARS),
        unit="years",
    )
    tac_years = Integer(
        1,
        "Hold each TAC for",
        "It is set anew only this often.",
        bounds=(1, MAX_YEARS),
        unit="years",
    )
    min_f = Number(
        None,
        "Least F",
        "The TAC is at least the forecast catch at this F. It lapses with the limits on changes.",
        bounds=(0, 100),
        words=F_LEVELS,
        unit="per year",
        empty="no floor",
    )
    banking = Number(
        0.0,
        "Banking and borrowing",
        "The share of a TAC that is saved for the next year, and then borrowed from it, by turns.",
        bounds=(0, 1),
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
        unit="ssb",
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
        return RULE_TYPES[self.type].main_setting()

    @property
    def interim_years(self) -> int:
        """Those that this table gives. A scenario also counts the one that its fleets give."""
        return len(self.interim_f or ()) + len(self.interim_catch or ())

    @property
    def has_next_tac(self) -> bool:
        return self.next_tac is not None or self.next_tac_change is not None

    @property
    def is_plan(self) -> bool:
        """Whether it has any term of a management plan beyond the limits on the TAC."""
        several = self.average_years > 1 or self.tac_years > 1
        return bool(several or self.advice_lag or self.banking or self.min_f is not None)

    @property
    def sees_ssb(self) -> bool:
        return RULE_TYPES[self.type].sees_ssb or self.suspend_below is not None

    @property
    def limits_change(self) -> bool:
        return self.max_decrease is not None or self.max_increase is not None

    @property
    def limits_catch(self) -> bool:
        return self.limits_change or self.min_catch is not None or self.max_catch is not None

    @property
    def sets_cap(self) -> bool:
        return not isinstance(self.max_multiplier, Unset)

    def cap(self, stock: Stock) -> float:
        """The greatest multiplier. Unless the user has set it, it never binds below an F of 1."""
        lifted = 0 if self.sets_cap else LEAST_UNSET_CAP / stock.by_age.status_quo_f
        return float(max(self.max_multiplier, lifted))

    def cap_phrase(self, stock: Stock) -> str:
        f = f_text(self.cap(stock) * stock.by_age.status_quo_f)
        return f"the cap of F {f} (greatest F multiplier {significant(self.cap(stock), 3):,g})"

    def on(self, stock: Stock, type: str = "", scenario: "Scenario | None" = None) -> RuleType:
        """The chosen rule, or another `type` with the settings that it would have."""
        return RULE_TYPES[type or self.type](self, stock, scenario)

    def number(self, name: str, stock: Stock, empty: float = 0.0) -> float:
        """A setting as a number, even where it names one of the stock's reference points."""
        value = getattr(self, name)
        return empty if value is None else level(stock, value, self.path(name))

    def last_tac(self, stock: Stock) -> float | None:
        """The TAC before the start year, where it is known."""
        if self.previous_tac is not None:
            return self.previous_tac
        return (
            stock.observed("catch").get(stock.start_year - 1)
            if self.tac_counts == "catch"
            else None
        )

    def check(self, stock: Stock, years: range, interim_years: int) -> None:
        """Refuse settings that contradict each other or the stock."""
        for name, value in self.key:
            if isinstance(value, str) and isinstance(self.settings()[name], Number):
                self.number(name, stock)
        if self.max_catch is not None and (self.min_catch or 0) > self.max_catch:
            cause = f"{self.min_catch:g} is above the greatest catch, {self.max_catch:g}"
            raise InputError(cause, "rule.min_catch")
        if self.next_tac is not None and self.next_tac_change is not None:
            raise InputError(
                "next year's TAC is given in tonnes too. Give one.", "rule.next_tac_change"
            )
        if self.tac_counts == "landings" and not stock.by_age.has_landings:
            raise InputError(f"{stock.name} has no landed fraction", "rule.tac_counts")
        compares = self.next_tac_change is not None or (
            self.limits_change and not self.has_next_tac
        )
        if compares and not interim_years and self.last_tac(stock) is None:
            lacking = f"the history has no {self.tac_counts} for {years[0] - 1}"
            cause = f"is needed to measure changes from: {lacking}"
            raise InputError(cause, "rule.previous_tac")

        interim = self.entries(("interim_f", "interim_catch"), years)
        for expected, (year, name) in zip(
            years[interim_years - len(interim) :], interim, strict=False
        ):
            if year != expected:
                raise InputError(f"interim years leave out {expected}", self.path(name))
        if interim_years >= len(years):
            place = self.path(interim[-1][1]) if interim else "fleets.interim_catch"
            raise InputError("the interim years leave no year for the rule", place)
        kind = self.on(stock)
        looks_back = self.ssb_seen == "previous" and self.sees_ssb and not interim_years
        if looks_back and years[0] - 1 not in stock.observed("ssb"):
            raise InputError(f"the history has no SSB for {years[0] - 1}", "rule.ssb_seen")
        for name, why in kind.meaningless_terms().items():
            if getattr(self, name) != self.settings()[name].default:
                raise InputError(f"has no meaning here, since {why}", self.path(name))
        kind.check(years[interim_years:])

    def entries(self, names: tuple[str, ...], years: range) -> list[tuple[int, str]]:
        """The years of some tables, in order, each with the setting that holds it."""
        entries: dict[int, str] = {}
        for name in names:
            for year, _ in getattr(self, name) or ():
                check_projected(year, years, self.path(name))
                if year in entries:
                    both = "an F and a catch" if entries[year] == names[0] else "catch and landings"
                    raise InputError(f"{year} has both {both}", self.path(name))
                entries[year] = name
        return sorted(entries.items())
