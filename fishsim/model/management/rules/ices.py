"""The ICES advice rule: a target F, lowered in proportion below a trigger."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ....common.settings import Number
from ...stock.levels import F_LEVELS, SSB_LEVELS
from ..rule_type import Parameters, Quantity, RuleType, Seen, Size


class Ices(RuleType):
    name, place = "ices", 4
    advises = Quantity.F
    label = "ICES advice rule"
    settings = {
        "ftarget": Number(
            "fmsy",
            "Target F",
            "The fishing pressure while the spawning stock is above the trigger, or under P-star "
            "that of the overfishing limit.",
            bounds=(0, 100),
            words=F_LEVELS,
            unit="per year",
        ),
        "btrigger": Number(
            "btrigger",
            "Trigger SSB",
            "Below this spawning stock, F falls in a straight line toward zero.",
            words=SSB_LEVELS,
            unit="ssb",
        ),
        "close_below": Number(
            None,
            "Close the fishery below",
            "The advice is no fishing below this spawning stock, often Blim.",
            words=SSB_LEVELS,
            unit="ssb",
            empty="never",
        ),
    }
    sees_ssb = True

    def parameters(self) -> Sequence[float]:
        return self.number("ftarget"), self.number("btrigger"), self.closes_below()

    @staticmethod
    def advise(seen: Seen, parameters: Parameters) -> Any:
        target, trigger, closes_below = parameters[0], parameters[1], parameters[2]
        share = np.where(seen.ssb < trigger, seen.ssb / trigger, 1.0)
        return np.where(seen.ssb < closes_below, 0.0, target * share)

    def closes_below(self) -> float:
        return self.number("close_below")

    def in_words(self) -> str:
        closed = (
            f" Below {self.said('close_below', True)} there is no fishing."
            if self.closes_below()
            else ""
        )
        return (
            f"F is {self.said('ftarget', True)} while the spawning stock is at least "
            f"{self.said('btrigger', True)}, and falls in proportion below that.{closed}"
        )

    def phrase(self) -> str:
        return f"The ICES rule at F {self.said('ftarget', with_point=True)}"

    def short_name(self) -> str:
        return f"ICES rule, F {self.said('ftarget')}"

    def tops(self, size: Size) -> dict[str, float]:
        today, fmsy = self.stock.by_age.status_quo_f, self.stock.reference.get("fmsy", 0)
        return {"ftarget": max(3 * today, 2 * fmsy, size.least_f)}

    def most_solved(self, top: float) -> float:
        return max(top, self.rule.cap(self.stock) * self.stock.by_age.status_quo_f)
