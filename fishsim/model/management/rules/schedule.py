"""An F or a catch for each year."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from ....common.errors import InputError
from ....common.settings import ByYear, Number
from ..rule_type import Quantity, RuleType, Size

_TABLES = ("f_by_year", "catch_by_year", "landings_by_year")


class Schedule(RuleType):
    name, place = "schedule", 7
    advises = Quantity.F
    label = "Schedule by year"
    settings = {
        "scale": Number(
            1.0,
            "Scale",
            "Multiplies every F and catch in the schedule, or every F of the breakpoints.",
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
        "landings_by_year": ByYear(
            "Landings by year",
            "Years whose quota counts only the landings, where others count the whole catch.",
            unit="biomass",
        ),
    }

    def by_year(self, years: range) -> list[tuple[Quantity, Sequence[float]]]:
        entries = {year: (Quantity.F, f) for year, f in self.rule.f_by_year or ()}
        entries |= {year: (Quantity.CATCH, catch) for year, catch in self.rule.catch_by_year or ()}
        entries |= {year: (Quantity.CATCH, own) for year, own in self.rule.landings_by_year or ()}
        rows: list[tuple[Quantity, Sequence[float]]] = []
        for year in years:
            quantity, value = entries.get(year, (None, 0))
            rows.append(rows[-1] if quantity is None else (quantity, [value * self.rule.scale]))
        return rows

    def counts_landings(self, years: range) -> list[bool]:
        lands = {
            year: name == _TABLES[-1]
            for name in _TABLES
            for year, _ in getattr(self.rule, name) or ()
        }
        return list(accumulate(years, lambda last, year: lands.get(year, last), initial=False))[1:]

    def meaningless_terms(self) -> dict[str, str]:
        return dict.fromkeys(("average_years", "tac_years"), "a schedule says what each year takes")

    def phrase(self) -> str:
        return "The schedule" if self.rule.scale == 1 else f"The schedule × {self.said('scale')}"

    def short_name(self) -> str:
        return f"Schedule × {self.said('scale')}"

    def tops(self, size: Size) -> dict[str, float]:
        return {"scale": 3}

    def stand_ins(self, today_f: float, year: int) -> dict[str, Any]:
        if any(getattr(self.rule, name) for name in _TABLES):
            return {}
        return {"f_by_year": {year: today_f}}

    def check(self, years: range) -> None:
        projected = range(self.stock.start_year, years.stop)
        entries = self.rule.entries(_TABLES, projected)
        if self.rule.landings_by_year and not self.stock.by_age.has_landings:
            raise InputError(f"{self.stock.name} has no landed fraction", "rule.landings_by_year")
        if not entries or entries[0][0] != years[0]:
            name = entries[0][1] if entries else "f_by_year"
            cause = f"the schedule must begin with an F or a catch for {years[0]}"
            raise InputError(cause, self.rule.path(name))
