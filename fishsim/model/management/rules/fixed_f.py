"""The same fishing pressure every year."""

from collections.abc import Sequence

from ....common.settings import Number
from ....common.wording import exact, f_text
from ..rule_type import Quantity, RuleType, Size


class FixedF(RuleType):
    name, place = "fixed_f", 1
    advises = Quantity.MULTIPLIER
    label = "Fixed fishing pressure (F)"
    settings = {
        "multiplier": Number(
            1.0,
            "F multiplier",
            "Fishing pressure (F) as a multiple of today's. 1 is status quo and 0 is no fishing.",
            bounds=(0, 1e6),
        ),
    }

    def parameters(self) -> Sequence[float]:
        return [self.rule.multiplier]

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
