"""The Icelandic rule: a share of the fishable biomass (Stefansson 2016)."""

from collections.abc import Sequence
from typing import Any

from ....common.errors import InputError
from ....common.settings import Choice, Integer, Number
from ....common.wording import chosen_percent
from ..rule_type import Parameters, Quantity, RuleType, Seen, Size


class BiomassShare(RuleType):
    name, place = "biomass_share", 5
    advises = Quantity.CATCH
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

    def parameters(self) -> Sequence[float]:
        return self.rule.share, self.rule.averaging == "previous", self.rule.averaging == "next"

    @staticmethod
    def advise(seen: Seen, parameters: Parameters) -> float:
        share, with_last, with_next = parameters[0], parameters[1], parameters[2]
        other = seen.last_biomass if with_last else seen.next_biomass if with_next else seen.biomass
        return share * (seen.biomass + other) / 2

    def phrase(self) -> str:
        return f"Taking {chosen_percent(self.rule.share)} of the biomass"

    def short_name(self) -> str:
        return f"Share {chosen_percent(self.rule.share)}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"share": 0.8}

    def stand_ins(self, today_f: float, year: int) -> dict[str, Any]:
        by_age = self.stock.by_age
        return {"from_age": by_age.fbar_ages[0]} if self.rule.from_age > by_age.ages[-1] else {}

    def check(self, years: range) -> None:
        if self.rule.from_age > (oldest := self.stock.by_age.ages[-1]):
            raise InputError(f"the oldest age is {oldest}", "rule.from_age")
