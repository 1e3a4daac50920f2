"""Catch all that the stock can spare above a given spawning stock."""

from collections.abc import Sequence

from ....common.settings import Number
from ...stock.levels import F_LEVELS, SSB_LEVELS
from ..rule_type import Quantity, RuleType, Size


class Escapement(RuleType):
    name, place = "escapement", 6
    advises = Quantity.NEXT_SSB
    label = "Escapement"
    settings = {
        "escapement": Number(
            "bpa",
            "Escapement",
            "The spawning stock to leave for next year. All above it may be caught.",
            words=SSB_LEVELS,
            unit="ssb",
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

    def parameters(self) -> Sequence[float]:
        today = self.stock.by_age.status_quo_f
        cap = self.rule.cap(self.stock) if self.rule.fcap is None else self.number("fcap") / today
        return self.number("escapement"), cap

    def phrase(self) -> str:
        return f"An escapement of {self.said('escapement', with_point=True)}"

    def short_name(self) -> str:
        return f"Escapement {self.said('escapement')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"escapement": 2 * size.ssb}
