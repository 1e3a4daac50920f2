"""F as straight lines between points of SSB, as most management plans are written."""

import json
import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import Any

import numpy as np

from ....common.errors import InputError
from ....common.rounding import significant
from ....common.settings import Number, Setting
from ....common.wording import exact, f_text
from ...stock.assessed import REFERENCE_POINTS
from ...stock.levels import F_LEVELS, SSB_LEVELS, level, published
from ..rule_type import Parameters, Quantity, RuleType, Seen, Size
from .ices import Ices
from .schedule import Schedule

MAX_POINTS = 20
_SSB = Number(0, "", "", words=SSB_LEVELS, unit="ssb")
_F = Number(0, "", "", bounds=(0, 100), words=F_LEVELS)


class Points(Setting):
    """Pairs of SSB and F, typed as "0: 0; btrigger: fmsy"."""

    __slots__ = ()

    def _clean(self, value: Any) -> Any:
        pairs = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(pairs, list | tuple) or not 0 < len(pairs) <= MAX_POINTS:
            raise InputError(
                f"must be 1 to {MAX_POINTS} pairs of SSB and F, as in [[0, 0], [800, 0.3]]"
            )
        cleaned = []
        for at, pair in enumerate(pairs, 1):
            try:
                if not isinstance(pair, list | tuple) or len(pair) != 2:
                    raise InputError("must be an SSB and an F")
                cleaned.append((_SSB.clean(pair[0]), _F.clean(pair[1])))
            except InputError as error:
                raise InputError(f"point {at} {error.cause}") from None
        return tuple(cleaned)

    def _parse(self, text: str) -> Any:
        if text.startswith("["):
            try:
                return json.loads(text)
            except (ValueError, RecursionError):
                return text
        pairs = [part.split(":") for part in re.split(r";|,\s", text) if part.strip()]
        return [[_SSB.parse(p[0]), _F.parse(p[1])] if len(p) == 2 else p for p in pairs]

    def text(self, value: Any) -> str:
        return "; ".join(f"{_SSB.text(ssb)}: {_F.text(f)}" for ssb, f in value)

    def plain(self, value: Any) -> Any:
        return [list(pair) for pair in value]


class Breakpoints(RuleType):
    name, place = "breakpoints", 8
    label = "Breakpoints (a plan)"
    advises = Quantity.F
    settings = {
        "scale": Schedule.settings["scale"],
        "points": Points(
            ((0.0, 0.0), ("btrigger", "fmsy")),
            "Points of SSB and F",
            "F runs straight between the points and is flat beyond the ends. Two points at one SSB "
            "make a step. Either number may be a reference point's name.",
        ),
        "close_below": Ices.settings["close_below"],
    }
    sees_ssb = True

    def points(self) -> list[tuple[float, float]]:
        """As numbers, with the scale."""
        stock, scale = self.stock, self.rule.scale
        return [
            (level(stock, ssb, "rule.points"), scale * level(stock, f, "rule.points"))
            for ssb, f in self.rule.points
        ]

    def parameters(self) -> Sequence[float]:
        points = self.points()
        return [self.closes_below(), len(points), *(number for point in points for number in point)]

    @staticmethod
    def advise(seen: Seen, parameters: Parameters) -> Any:
        f = np.where(seen.ssb < parameters[2], parameters[3], parameters[3])
        for at in range(4, 2 + 2 * int(parameters[1]), 2):
            left, right, low, high = (
                parameters[at - 2],
                parameters[at],
                parameters[at - 1],
                parameters[at + 1],
            )
            between = low + (high - low) / max(right - left, 1e-300) * (seen.ssb - left)
            f = np.where(seen.ssb >= right, high, np.where(seen.ssb > left, between, f))
        return np.where(seen.ssb < parameters[0], 0.0, f)

    def closes_below(self) -> float:
        """Points that begin with no fishing close the fishery as `close_below` does."""
        closed = takewhile(lambda point: point[1] == 0, self.rule.points)
        ends = [level(self.stock, ssb, "rule.points") for ssb, _ in closed]
        is_all = len(ends) == len(self.rule.points)
        return max([self.number("close_below"), *([] if is_all else ends)])

    def check(self, years: range) -> None:
        points = self.points()
        for at, ((low, _), (high, _)) in enumerate(pairwise(points), 2):
            if high < low:
                cause = (
                    f"the SSB must not fall, but point {at} has {exact(high)} after {exact(low)}"
                )
                raise InputError(cause, "rule.points")
        if any(first[0] == third[0] for first, third in zip(points, points[2:], strict=False)):
            raise InputError("three points have one SSB, and a step takes two", "rule.points")

    def phrase(self) -> str:
        return f"The plan with F up to {f_text(max(f for _, f in self.points()))}"

    def short_name(self) -> str:
        return f"Plan, F up to {f_text(max(f for _, f in self.points()))}"

    def in_words(self) -> str:
        def said(given: float | str, number: float, unit: str = "") -> str:
            name = REFERENCE_POINTS.get(str(given)) if unit or self.rule.scale == 1 else None
            return exact(significant(number, 8)) + unit + (f" ({name})" if name else "")

        unit, numbers = f" {self.stock.units.ssb}", self.points()
        pairs = list(zip(self.rule.points, numbers, strict=True))
        ssb = [said(given[0], number[0], unit) for given, number in pairs]
        f = [said(given[1], number[1]) for given, number in pairs]
        if len(f) == 1:
            parts = [f"F is {f[0]} whatever the spawning stock."]
        else:
            parts = [f"F is {f[-1]} while the spawning stock is at least {ssb[-1]}."]
        for at in range(len(f) - 1, 0, -1):
            (left, low), (right, high) = numbers[at - 1], numbers[at]
            if low == high and left < right:
                parts.append(f"From there down to {ssb[at - 1]} it is {f[at - 1]}.")
            elif left < right:
                way = "falls" if low < high else "rises"
                parts.append(
                    f"From {f[at]} it {way} in a straight line to {f[at - 1]} at {ssb[at - 1]}."
                )
        if len(f) > 1 and numbers[0][0] > 0:
            parts.append(f"Below {ssb[0]} it is {f[0]}.")
        if self.rule.close_below:
            parts.append(f"Below {self.said('close_below', True)} there is no fishing.")
        return " ".join(parts)

    def tops(self, size: Size) -> dict[str, float]:
        return {"scale": 3}

    def most_solved(self, top: float) -> float:
        highest = max(level(self.stock, f, "rule.points") for _, f in self.rule.points)
        cap = self.rule.cap(self.stock) * self.stock.by_age.status_quo_f
        return min(max(top, cap / (highest or 1)), super().most_solved(top))

    def stand_ins(self, today_f: float, year: int) -> dict[str, Any]:
        def known(value: float | str, instead: float) -> float | str:
            return (
                instead
                if isinstance(value, str) and published(self.stock, value) is None
                else value
            )

        ssb = next(reversed([*self.stock.observed("ssb").values()]), 0.0)
        points = tuple(
            (known(s, float(f"{ssb:.2g}")), known(f, today_f)) for s, f in self.rule.points
        )
        return {} if points == self.rule.points else {"points": points}
