"""The harvest rules: each one's settings, ranges and words. Its step is in `engine.rules`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from ...common.errors import InputError
from ...common.settings import ByYear, Choice, Integer, Number, Setting
from ...common.wording import chosen_percent, exact, f_text
from ..stock.assessed import REFERENCE_POINTS, Stock
from ..stock.levels import F_LEVELS, SSB_LEVELS

if TYPE_CHECKING:
    from .rule import Rule


class Size(NamedTuple):
    """A stock's catch and SSB: the greater of today's and those of its recent past."""

    catch: float
    ssb: float
    least_f: float  # that a range must reach, where today's F is too low to scale it by
    catch_at_least_f: float


class RuleType:
    """One kind of rule, as it is set for one stock."""

    label: ClassVar[str]
    settings: ClassVar[dict[str, Setting]]  # the main one first
    cautious_when_high = False  # raising the main setting leaves more fish in the sea
    sees_ssb = False
    sees_biomass = False  # the fishable one
    stops_at_cap = False  # it never advises more than the greatest multiplier
    forecasts = False  # it looks at next year's stock

    def __init__(self, rule: Rule, stock: Stock) -> None:
        self.rule, self.stock = rule, stock

    @classmethod
    def main_setting(cls) -> str:
        """The one that a risk curve sweeps and the solver moves."""
        return next(iter(cls.settings))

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

    def stand_ins(self, today_f: float) -> dict[str, Any]:
        """Values for the settings whose defaults cannot work on this stock."""
        return {}

    def check(self, years: range) -> None:
        """Refuse settings that contradict the stock, or the `years` that the rule decides."""

    def said(self, name: str, with_point: bool = False) -> str:
        """A setting's number and unit, and if asked the reference point that it stands for."""
        text = exact(self.rule.number(name, self.stock))
        if self.settings[name].unit == "biomass":
            text += f" {self.stock.units.biomass}"
        point = REFERENCE_POINTS.get(getattr(self.rule, name))
        return f"{text} ({point})" if point and with_point else text


class FixedF(RuleType):
    label = "Fixed fishing pressure (F)"
    settings = {
        "multiplier": Number(
            1.0,
            "F multiplier",
            "Fishing pressure (F) as a multiple of today's. 1 is status quo and 0 is no fishing.",
            bounds=(0, 1e6),
        ),
    }

    def phrase(self) -> str:
        multiplier = self.rule.multiplier
        if multiplier == 0:
            return "No fishing"
        times = "today's" if multiplier == 1 else f"{exact(multiplier)} × today's"
        return (
            f"Fishing at {times} pressure (F {f_text(multiplier * self.stock.by_age.status_quo_f)})"
        )

    def short_name(self) -> str:
        return f"F × {self.said('multiplier')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"multiplier": max(3, size.least_f / self.stock.by_age.status_quo_f)}

    def most_solved(self, top: float) -> float:
        return min(self.rule.cap(self.stock), super().most_solved(top))


class FixedTac(RuleType):
    label = "Fixed catch (TAC)"
    settings = {
        "tac": Number(
            0.0,
            "Fixed TAC",
            "The total allowable catch (TAC), taken every year whatever the stock does. It starts "
            "near what status quo fishing would take in the first year.",
            unit="biomass",
        ),
    }

    def phrase(self) -> str:
        return f"A TAC of {self.said('tac')}"

    def short_name(self) -> str:
        return f"TAC {self.said('tac')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"tac": max(2 * size.catch, size.catch_at_least_f)}


class TargetSsb(RuleType):
    label = "Target spawning stock"
    settings = {
        "target": Number(
            1.0,
            "Target SSB",
            "The spawning stock (SSB) to steer toward: fishing eases below it and rises above it. "
            "The rule pulls toward the target and does not promise to reach it. It starts near "
            "today's stock.",
            bounds=(1e-9, 1e18),
            unit="biomass",
        ),
        "q": Number(
            1.0,
            "Smoothing q",
            "How hard the target rule reacts: F multiplier = 1 + (SSB / target − 1) × q. "
            "0 never reacts; more steadies the stock and unsteadies the catch.",
            bounds=(0, 100),
        ),
    }
    cautious_when_high = sees_ssb = stops_at_cap = True

    def phrase(self) -> str:
        return f"A target stock of {self.said('target')} (q {self.said('q')})"

    def short_name(self) -> str:
        return f"Target {self.said('target')}, q {self.said('q')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"target": 2 * size.ssb, "q": 3}


class Ices(RuleType):
    label = "ICES advice rule"
    settings = {
        "ftarget": Number(
            "fmsy",
            "Target F",
            "The fishing pressure while the spawning stock is above the trigger.",
            bounds=(0, 100),
            words=F_LEVELS,
            unit="per year",
        ),
        "btrigger": Number(
            "btrigger",
            "Trigger SSB",
            "Below this spawning stock, F falls in a straight line toward zero.",
            words=SSB_LEVELS,
            unit="biomass",
        ),
        "close_below": Number(
            None,
            "Close the fishery below",
            "The advice is no fishing below this spawning stock, often Blim.",
            words=SSB_LEVELS,
            unit="biomass",
            empty="never",
        ),
    }
    sees_ssb = True

    def phrase(self) -> str:
        return f"The ICES rule at F {self.said('ftarget', with_point=True)}"

    def short_name(self) -> str:
        return f"ICES rule, F {self.said('ftarget')}"

    def tops(self, size: Size) -> dict[str, float]:
        today, fmsy = self.stock.by_age.status_quo_f, self.stock.reference.get("fmsy", 0)
        return {"ftarget": max(3 * today, 2 * fmsy, size.least_f)}

    def most_solved(self, top: float) -> float:
        return max(top, self.rule.cap(self.stock) * self.stock.by_age.status_quo_f)


class BiomassShare(RuleType):
    label = "Share of biomass (Icelandic)"
    settings = {
        "share": Number(
            0.25,
            "Share of biomass",
            "The part of the fishable biomass that is caught each year. Iceland first took 0.25.",
            bounds=(0, 1),
        ),
        "from_age": Integer(
            4,
            "Fishable from age",
            "The fishable biomass counts this age and older, on 1 January and at catch weights.",
            bounds=(0, 1000),
        ),
        "averaging": Choice(
            "Average this year's biomass with",
            "Next year's biomass is a forecast under status quo F. Last year's is not known in the "
            "first year, which then stands alone.",
            {"previous": "Last year's", "next": "Next year's forecast", "none": "No other year"},
        ),
    }
    sees_biomass = True

    @property
    def forecasts(self) -> bool:  # type: ignore[override]
        return self.rule.averaging == "next"

    def phrase(self) -> str:
        return f"Taking {chosen_percent(self.rule.share)} of the biomass"

    def short_name(self) -> str:
        return f"Share {chosen_percent(self.rule.share)}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"share": 0.8}

    def stand_ins(self, today_f: float) -> dict[str, Any]:
        by_age = self.stock.by_age
        return {"from_age": by_age.fbar_ages[0]} if self.rule.from_age > by_age.ages[-1] else {}

    def check(self, years: range) -> None:
        if self.rule.from_age > (oldest := self.stock.by_age.ages[-1]):
            raise InputError(f"the oldest age is {oldest}", "rule.from_age")


class Escapement(RuleType):
    label = "Escapement"
    settings = {
        "escapement": Number(
            "bpa",
            "Escapement",
            "The spawning stock to leave for next year. All above it may be caught.",
            words=SSB_LEVELS,
            unit="biomass",
        ),
        "fcap": Number(
            None,
            "F cap",
            "The greatest F that the escapement rule may advise.",
            bounds=(0, 100),
            words=F_LEVELS,
            unit="per year",
            empty="the greatest F multiplier",
        ),
    }
    cautious_when_high = True
    forecasts = True

    @property
    def stops_at_cap(self) -> bool:  # type: ignore[override]
        return self.rule.fcap is None

    def phrase(self) -> str:
        return f"An escapement of {self.said('escapement', with_point=True)}"

    def short_name(self) -> str:
        return f"Escapement {self.said('escapement')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"escapement": 2 * size.ssb}


class Schedule(RuleType):
    label = "Schedule by year"
    settings = {
        "scale": Number(
            1.0,
            "Schedule multiplier",
            "Multiplies every F and catch in the schedule.",
            bounds=(0, 1000),
        ),
        "f_by_year": ByYear(
            "F by year",
            "Years and their F. Each entry of the schedule holds until the next.",
            bounds=(0, 100),
        ),
        "catch_by_year": ByYear(
            "Catch by year",
            "Years and their catch. Each entry of the schedule holds until the next.",
            unit="biomass",
        ),
    }

    def phrase(self) -> str:
        return "The schedule" if self.rule.scale == 1 else f"The schedule × {self.said('scale')}"

    def short_name(self) -> str:
        return f"Schedule × {self.said('scale')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"scale": 3}

    def stand_ins(self, today_f: float) -> dict[str, Any]:
        if self.rule.f_by_year or self.rule.catch_by_year:
            return {}
        return {"f_by_year": {self.stock.start_year + self.rule.interim_years: today_f}}

    def check(self, years: range) -> None:
        projected = range(self.stock.start_year, years.stop)
        entries = self.rule.entries("f_by_year", "catch_by_year", projected)
        if not entries or entries[0][0] != years[0]:
            name = entries[0][1] if entries else "f_by_year"
            cause = f"the schedule must begin with an F or a catch for {years[0]}"
            raise InputError(cause, self.rule.path(name))


RULE_TYPES: dict[str, type[RuleType]] = {
    "fixed_f": FixedF,
    "fixed_tac": FixedTac,
    "target_ssb": TargetSsb,
    "ices": Ices,
    "biomass_share": BiomassShare,
    "escapement": Escapement,
    "schedule": Schedule,
}
