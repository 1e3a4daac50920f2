"""The same catch every year."""

from collections.abc import Sequence

from ....common.settings import Number
from ..rule_type import Quantity, RuleType, Size


class FixedTac(RuleType):
    name, place = "fixed_tac", 2
    advises = Quantity.CATCH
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

    def parameters(self) -> Sequence[float]:
        return [self.rule.tac]

    def phrase(self) -> str:
        return f"A TAC of {self.said('tac')}"

    def short_name(self) -> str:
        return f"TAC {self.said('tac')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"tac": max(2 * size.catch, size.catch_at_least_f)}
