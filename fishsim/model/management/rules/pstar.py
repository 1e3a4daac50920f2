"""The P-star rule of the United States: a buffer below the overfishing limit, and a ramp."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Any

import numpy as np

from ....common.errors import InputError
from ....common.settings import Number, Numbers
from ....common.wording import amount, chosen_percent, exact
from ...stock.levels import published
from ..rule_type import Parameters, Quantity, RuleType, Seen, Size
from .ices import Ices


class PStar(RuleType):
    name, place = "pstar", 9
    label = "P-star (United States)"
    advises = Quantity.F
    settings = {
        "ftarget": Ices.settings["ftarget"],
        "pstar": Number(
            0.45,
            "P-star",
            "The accepted chance that the catch is above the true overfishing limit (OFL), which "
            "is the catch at the target F. The lower it is, the lower the acceptable catch (ABC).",
            bounds=(0.001, 0.5),
        ),
        "ofl_sigma": Number(
            0.5, "Sigma of the OFL", "How unsure the OFL is, on the log scale.", bounds=(0, 3)
        ),
        "sigma_growth": Number(
            0.0,
            "Its yearly growth",
            "As a fraction, for each year since the start year. The Pacific Council takes 0.075.",
            bounds=(0, 1),
        ),
        "ramp": Numbers(
            "Ramp",
            "Two shares of the unfished SSB. Between them the catch falls from the ABC to none: "
            "0.1, 0.4 is the 40-10 rule.",
            bounds=(0, 1),
            empty="no ramp",
        ),
        "close_below": Ices.settings["close_below"],
    }
    sees_ssb = True

    def buffer(self, year: int) -> float:
        """ABC over OFL."""
        sigma = self.rule.ofl_sigma * (1 + self.rule.sigma_growth * (year - self.stock.start_year))
        return math.exp(NormalDist().inv_cdf(self.rule.pstar) * sigma)

    def _ramp(self) -> tuple[float, float]:
        if not self.rule.ramp:
            return 0.0, 0.0
        assert self.scenario is not None
        return self.rule.ramp[0] * self.scenario.b0, self.rule.ramp[1] * self.scenario.b0

    def by_year(self, years: range) -> list[tuple[Quantity, Sequence[float]]]:
        f, ramp = self.number("ftarget"), self._ramp()
        return [(Quantity.F, (f, self.buffer(year), *ramp)) for year in years]

    @staticmethod
    def share_of_catch(seen: Seen, parameters: Parameters) -> Any:
        buffer, low, high = parameters[1], parameters[2], parameters[3]
        ramp = high / max(seen.ssb, 1e-300) * max(seen.ssb - low, 0.0) / max(high - low, 1e-300)
        return buffer * np.where(seen.ssb < high, ramp, 1.0)

    def closes_below(self) -> float:
        return max(self.number("close_below"), self._ramp()[0])

    def check(self, years: range) -> None:
        if (ramp := self.rule.ramp) and not (len(ramp) == 2 and ramp[0] < ramp[1]):
            raise InputError("must be a low and a higher share, as in [0.1, 0.4]", "rule.ramp")

    def meaningless_terms(self) -> dict[str, str]:
        return {"average_years": "an overfishing limit is the catch of one year"}

    def cautions(self) -> list[str]:
        if not self.rule.ramp or published(self.stock, "b0") or self.scenario is None:
            return []
        b0 = f"{amount(self.scenario.b0)} {self.stock.units.ssb}"
        return [f"No unfished SSB (b0) is published, so the ramp rests on a computed one: {b0}."]

    def phrase(self) -> str:
        return f"The P-star rule ({exact(self.rule.pstar)}) at F {self.said('ftarget', True)}"

    def short_name(self) -> str:
        return f"P* {exact(self.rule.pstar)}, F {self.said('ftarget')}"

    def in_words(self) -> str:
        rule = self.rule
        growth = (
            f", growing by {chosen_percent(rule.sigma_growth)} of that a year"
            if rule.sigma_growth
            else ""
        )
        said = (
            f"The overfishing limit (OFL) is the catch at F {self.said('ftarget', True)}. The "
            f"acceptable catch (ABC) has a {chosen_percent(rule.pstar)} chance of being above the "
            f"true limit, with a sigma of {exact(rule.ofl_sigma)}{growth}."
        )
        if rule.ramp:
            low, high = map(chosen_percent, rule.ramp)
            said += f" Below {high} of the unfished stock the catch is lowered, to none at {low}."
        if rule.close_below:
            said += f" Below {self.said('close_below', True)} there is no fishing."
        return said

    def tops(self, size: Size) -> dict[str, float]:
        return Ices(self.rule, self.stock).tops(size)

    def most_solved(self, top: float) -> float:
        return Ices(self.rule, self.stock).most_solved(top)
