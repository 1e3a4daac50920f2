"""Skagen's (1991) rule, which steers toward a spawning stock."""

from collections.abc import Sequence

from ....common.settings import Number
from ..rule_type import Parameters, Quantity, RuleType, Seen, Size


class TargetSsb(RuleType):
    name, place = "target_ssb", 3
    advises = Quantity.MULTIPLIER
    label = "Target spawning stock"
    settings = {
        "target": Number(
            1.0,
            "Target SSB",
            "The spawning stock (SSB) to steer toward: fishing eases below it and rises above it. "
            "The rule pulls toward the target and does not promise to reach it. It starts near "
            "today's stock.",
            bounds=(1e-9, 1e18),
            unit="ssb",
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

    def parameters(self) -> Sequence[float]:
        return self.rule.target, self.rule.q, self.rule.cap(self.stock)

    @staticmethod
    def advise(seen: Seen, parameters: Parameters) -> float:
        target, q, cap = parameters[0], parameters[1], parameters[2]
        return min(max(1 + (seen.ssb / target - 1) * q, 0.0), cap)

    def phrase(self) -> str:
        return f"A target stock of {self.said('target')} (q {self.said('q')})"

    def short_name(self) -> str:
        return f"Target {self.said('target')}, q {self.said('q')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"target": 2 * size.ssb, "q": 3}
