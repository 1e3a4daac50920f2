"""Natural mortality that follows a predator: M = M1 + alpha x abundance (Stefansson 2016, 7.3)."""

from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, check_projected
from ...common.settings import ByYear, Number, Numbers, Section
from ..stock.assessed import Biology, Stock
from .choice import Biologies


class Predation(Section):
    prefix = "predation"

    alpha = Numbers(
        "Predation mortality by age",
        "The yearly mortality that one unit of the predator causes: one number for all ages, or "
        "one for each age from the youngest, where ages left out are not eaten.",
        empty="no predator",
    )
    today = Number(
        1.0,
        "Predators today",
        "The abundance that the assessed M already includes. What is left of M without it is M1.",
    )
    level = Number(
        None, "Predators in future", "The predator's abundance in the years ahead.", empty="today's"
    )
    by_year = ByYear(
        "Predators by year", "Abundance from given years on. Each entry holds until the next."
    )

    def abundance(self, years: range) -> Floats:
        levels = np.full(len(years), self.today if self.level is None else self.level)
        for year, value in self.by_year or ():
            check_projected(year, years, "predation.by_year")
            levels[year - years[0] :] = value
        return levels

    def extra_m(self, stock: Stock, biologies: Biologies, years: range) -> Floats:
        """What the predator adds to the assessed M, by year, season and age."""
        m = biologies.mean.m
        if self.alpha is None:
            if self.level not in (None, self.today) or self.by_year:
                raise InputError(
                    "is needed for the predators to have any effect", "predation.alpha"
                )
            return np.zeros((len(years), *m.shape))
        ages = stock.by_age.ages
        if len(self.alpha) > len(ages):
            cause = f"has {len(self.alpha)} numbers for {len(ages)} ages"
            raise InputError(cause, "predation.alpha")
        alpha = np.zeros(len(ages))
        alpha[: len(self.alpha) if len(self.alpha) > 1 else None] = self.alpha
        present = np.ones_like(m)
        present[: stock.by_age.recruitment_season - 1, 0] = 0
        # The predator eats through the year as all other natural deaths fall, or else evenly.
        by_season = np.where(m.any(axis=0), m, present)
        per_predator = alpha * by_season / by_season.sum(axis=0)
        lowest = np.min([biology.m for biology in biologies.candidates], axis=0)
        negative = (per_predator * self.today > lowest + 1e-12).any(axis=0)
        if negative.any():
            at = negative.argmax()
            raise InputError(
                f"M1 would be negative at age {ages[at]}: today's predators would cause a "
                f"mortality of {alpha[at] * self.today:g}, and the assessed M is only "
                f"{lowest[:, at].sum():g}",
                "predation.alpha",
            )
        return np.multiply.outer(self.abundance(years) - self.today, per_predator)


def with_extra_m(biology: Biology, extra_m: Floats) -> Biology:
    return replace(biology, m=np.maximum(biology.m + extra_m, 0))
