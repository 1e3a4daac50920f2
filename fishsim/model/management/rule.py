"""The `[rule]` table of a scenario: the choice of a rule, and what holds under any of them."""

from collections.abc import Mapping

from ...common.errors import InputError, check_projected
from ...common.rounding import significant
from ...common.settings import ByYear, Choice, Number, Section, Setting, Unset
from ...common.wording import f_text
from ..stock.assessed import Stock
from ..stock.levels import SSB_LEVELS, level
from .rule_type import RuleType
from .rules import RULE_TYPES

LEAST_UNSET_CAP = 1.0  # an F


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
        return len(self.interim_f or ()) + len(self.interim_catch or ())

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

    def on(self, stock: Stock, type: str = "") -> RuleType:
        """The chosen rule, or another `type` with the settings that it would have."""
        return RULE_TYPES[type or self.type](self, stock)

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
        if self.limits_change and not self.interim_years and self.last_tac(stock) is None:
            cause = f"is needed to limit changes: the history has no catch for {years[0] - 1}"
            raise InputError(cause, "rule.previous_tac")

        interim = self.entries("interim_f", "interim_catch", years)
        for expected, (year, name) in zip(years, interim, strict=False):
            if year != expected:
                raise InputError(f"interim years leave out {expected}", self.path(name))
        if len(interim) == len(years):
            cause = "the interim years leave no year for the rule"
            raise InputError(cause, self.path(interim[-1][1]))
        self.on(stock).check(years[len(interim) :])

    def entries(self, f_name: str, catch_name: str, years: range) -> list[tuple[int, str]]:
        """The years of a pair of tables, in order, each with the setting that holds it."""
        entries: dict[int, str] = {}
        for name in (f_name, catch_name):
            for year, _ in getattr(self, name) or ():
                check_projected(year, years, self.path(name))
                if year in entries:
                    raise InputError(f"{year} has both an F and a catch", self.path(name))
                entries[year] = name
        return sorted(entries.items())
