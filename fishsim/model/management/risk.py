"""How risk is judged. None of this changes a projection."""

from ...common.errors import InputError, check_projected
from ...common.settings import Choice, Number, Section, Year
from ..stock.levels import SSB_LEVELS


class Risk(Section):
    prefix = "risk"
    simulated = ()

    limit = Number(
        "auto",
        "Limit",
        "The spawning stock to stay above: a number, a published point or the computed Bmsy. "
        "Left to itself it is Blim, or else the lowest observed SSB.",
        words={"auto": "The stock's limit", **SSB_LEVELS, "computed_bmsy": "Computed Bmsy"},
        unit="ssb",
    )
    accepted = Number(
        0.05,
        "Accepted risk",
        "The chance of being below the limit that the meeting accepts. ICES takes 0.05 (5%).",
        bounds=(0, 1),
    )
    measure = Choice(
        "Risk measure",
        "How the risks of single years become one figure. ICES judges by Prob3.",
        {
            "prob3": "Worst year (Prob3)",
            "prob1": "Average year (Prob1)",
            "prob2": "At least once (Prob2)",
        },
    )
    first_year = Year("Judge from", "The first year that counts.", empty="the start year")
    last_year = Year("Judge until", "The last year that counts.", empty="the last year")

    def period(self, years: range) -> range:
        """The projected years over which risk is judged."""
        for name in ("first_year", "last_year"):
            year = getattr(self, name)
            if year is not None:
                check_projected(year, years, self.path(name))
        first = years[0] if self.first_year is None else self.first_year
        last = years[-1] if self.last_year is None else self.last_year
        if first > last:
            raise InputError(f"{first} is after the last year, {last}", "risk.first_year")
        return range(first, last + 1)
