"""What a harvest rule declares: its settings, arithmetic, ranges and words."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

from ...common.settings import STOCK_UNITS, Setting
from ...common.wording import exact
from ..stock.assessed import REFERENCE_POINTS, Stock

if TYPE_CHECKING:
    from ..scenario import Scenario
    from .rule import Rule


Parameters: TypeAlias = Any  # a rule's own numbers for the year, by position


class Quantity(IntEnum):
    """What a rule's advice is."""

    F = 0
    MULTIPLIER = 1  # of today's F
    CATCH = 2
    NEXT_SSB = 3  # to leave at next year's spawning; the second parameter is the most multiplier


class Seen(NamedTuple):
    """The stock as managers see it. A rule gets the parts that its `sees_` flags ask for."""

    ssb: float
    biomass: float  # the fishable one, on 1 January
    last_biomass: float  # as it was seen last year; this year's in the first
    next_biomass: float  # forecast under status quo F


class Size(NamedTuple):
    """A stock's catch and SSB: the greater of today's and those of its recent past."""

    catch: float
    ssb: float
    least_f: float  # that a range must reach, where today's F is too low to scale it by
    catch_at_least_f: float


class RuleType:
    """One kind of rule, as it is set for one stock."""

    name: ClassVar[str]  # the value of `rule.type`
    place: ClassVar[float] = 100  # in the list of rules
    label: ClassVar[str]
    advises: ClassVar[Quantity]
    settings: ClassVar[dict[str, Setting]]  # the main one first
    # The arithmetic, as a static method of `Seen` and the parameters. The engine compiles it and
    # gives it many futures at once, so choose with `np.where`, `min` and `max`, and keep `if` for
    # the parameters. `math.exp`, `log` and `sqrt` work too. Without it, the advice is the first
    # parameter.
    advise: ClassVar[Any] = None
    # Likewise, for a rule that advises only a share of the catch at its F.
    share_of_catch: ClassVar[Any] = None
    cautious_when_high = False  # raising the main setting leaves more fish in the sea
    sees_ssb = False
    sees_biomass = False  # the fishable one
    stops_at_cap = False  # it never advises more than the greatest multiplier
    forecasts = False  # it looks at next year's stock

    def __init__(self, rule: Rule, stock: Stock, scenario: Scenario | None = None) -> None:
        self.rule, self.stock = rule, stock
        self.scenario = scenario  # at hand for the arithmetic, and not for the words

    @classmethod
    def main_setting(cls) -> str:
        """The one that a risk curve sweeps and the solver moves."""
        return next(iter(cls.settings))

    def parameters(self) -> Sequence[float]:
        """As many numbers as `advise` needs."""
        raise NotImplementedError

    def by_year(self, years: range) -> list[tuple[Quantity, Sequence[float]]]:
        """For a rule that differs from year to year; or else one row, which holds for all."""
        return [(self.advises, self.parameters())]

    def counts_landings(self, years: range) -> list[bool]:
        """The years whose catch is one of landings, whatever else a TAC counts."""
        return [False] * len(years)

    def closes_below(self) -> float:
        """The SSB below which the fishery is closed, whatever the limits on changes say."""
        return 0.0

    def meaningless_terms(self) -> dict[str, str]:
        """The terms of a plan that cannot go with this rule, each with the reason."""
        if self.advises == Quantity.CATCH:
            return {"average_years": "this rule advises a catch, and no F to hold over the years"}
        return {}

    def in_words(self) -> str:
        """The whole rule, as a sentence or two for the minutes."""
        return f"{self.phrase()} decides each year's catch."

    def cautions(self) -> list[str]:
        return []

    def number(self, name: str) -> float:
        """A setting as a number, even where it names a reference point. An empty one is 0."""
        return self.rule.number(name, self.stock)

    def phrase(self) -> str:
        """As the subject of a sentence, such as "A TAC of 600 kt"."""
        raise NotImplementedError

    def short_name(self) -> str:
        """A few words by which to tell it from others, such as "TAC 600 kt"."""
        raise NotImplementedError

    def tops(self, size: Size) -> dict[str, float]:
        """The highest value worth trying, for each setting that has a slider."""
        raise NotImplementedError

    def most_solved(self, top: float) -> float:
        """The solver gives no value above this."""
        return self.settings[self.main_setting()].bounds[1]

    def stand_ins(self, today_f: float, year: int) -> dict[str, Any]:
        """Values for the settings whose defaults cannot work on this stock, from `year` on."""
        return {}

    def check(self, years: range) -> None:
        """Refuse settings that contradict the stock, or the `years` that the rule decides."""

    def said(self, name: str, with_point: bool = False) -> str:
        """A setting's number and unit, and if asked the reference point that it stands for."""
        text = exact(self.number(name))
        if (unit := self.settings[name].unit) in STOCK_UNITS:
            text += f" {getattr(self.stock.units, unit)}"
        point = REFERENCE_POINTS.get(getattr(self.rule, name))
        point = "published Fmsy" if getattr(self.rule, name) == "fmsy" else point
        return f"{text} ({point})" if point and with_point else text
