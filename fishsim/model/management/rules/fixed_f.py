"""The same fishing pressure every year."""

from collections.abc import Sequence

from ....common.settings import Number
from ....common.wording import exact, f_text
from ...stock.status_quo import last_f_if_far
from ..rule_type import Quantity, RuleType, Size


class FixedF(RuleType):
    name, place = "fixed_f", 1
    advises = Quantity.MULTIPLIER
    label = "Fixed fishing pressure (F)"
    settings = {
        "multiplier": Number(
            1.0,
            "F multiplier",
            "Fishing pressure (F) as a multiple of the status quo, which is usually the mean of "
            "the last few years. 0 is no fishing.",
            bounds=(0, 1e6),
        ),
    }

    def parameters(self) -> Sequence[float]:
        return [self.rule.multiplier]

    def phrase(self) -> str:
        multiplier = self.rule.multiplier
        if multiplier == 0:
            return "No fishing"
        f, last = multiplier * self.stock.by_age.status_quo_f, last_f_if_far(self.stock)
        if last is not None:
            return (
                f"Fishing at F {f_text(f)} (it was {f_text(last)} in {self.stock.start_year - 1})"
            )
        times = "today's" if multiplier == 1 else f"{exact(multiplier)} × today's"
        return f"Fishing at {times} pressure (F {f_text(f)})"

    def short_name(self) -> str:
        return f"F × {self.said('multiplier')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"multiplier": max(3, size.least_f / self.stock.by_age.status_quo_f)}

    def most_solved(self, top: float) -> float:
        return min(self.rule.cap(self.stock), super().most_solved(top))
