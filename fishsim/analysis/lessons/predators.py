"""What if a predator causes part of the natural deaths, and its numbers change?"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...common.rounding import significant
from ...common.settings import Integer, Number, Section
from ...common.wording import amount, change, exact
from ...model.biology.choice import biologies
from ...model.scenario import Scenario
from ..outlook.answer import Outlook, outlook
from ..outlook.risk import limit_of


class Predators(Section):
    level = Number(
        1.5,
        "Predators in future",
        "As a multiple of today's abundance. At 1 nothing changes, since the assessed natural "
        "mortality (M) already includes today's predators.",
        bounds=(0, 10),
        unit="× today",
    )
    share = Number(
        0.3,
        "Their share of M today",
        "The part of natural mortality (M) that this predator causes now. It is yours to suppose: "
        "the stock's files say nothing about it.",
        bounds=(0, 0.99),
    )
    ages = Integer(3, "Ages eaten", "How many ages are eaten, from the youngest.", bounds=(1, 200))


@dataclass(frozen=True, eq=False)
class WithPredators:
    changes: dict[str, Any]  # to the scenario
    mortality: pd.DataFrame  # age, and the yearly m1, m_today and m_future
    outlook: Outlook
    unchanged: Outlook  # with today's predators
    finding: str


def with_predators(scenario: Scenario, settings: Predators) -> WithPredators:
    """These predators in place of any that the scenario has, against one and the same limit."""
    stock, chosen = scenario.stock, biologies(scenario.stock, scenario.biology)
    lowest = np.min([biology.m.sum(axis=0) for biology in chosen.candidates], axis=0)
    alpha = settings.share * lowest * (np.arange(len(lowest)) < settings.ages)
    # The 0 at the end keeps a single age from standing for all of them.
    by_age = [significant(value, 4) for value in alpha[: settings.ages + 1]]
    predation = {"alpha": by_age, "today": 1, "level": settings.level, "by_year": None}
    eaten = scenario.replace({"predation": predation})
    if scenario.risk.limit == "computed_bmsy":  # which would move with the predators
        eaten = eaten.replace({"risk.limit": significant(limit_of(scenario).value, 3)})
    changed, unchanged = outlook(eaten), outlook(eaten.replace({"predation.level": 1}))

    m = chosen.mean.m.sum(axis=0)
    future = m + eaten.predation.extra_m(stock, chosen, eaten.calendar)[-1].sum(axis=0)
    mortality = {"age": stock.by_age.ages, "m1": m - alpha, "m_today": m, "m_future": future}

    def shift(unit: str, now: float, before: float) -> str:
        moved = f" ({change(now / before - 1)})" if before > 0 else ""
        return f"{amount(now)} {unit}{moved}"

    ssb = shift(stock.units.ssb, *(one.fans["ssb"]["p50"][-1] for one in (changed, unchanged)))
    catch = shift(
        stock.units.biomass, *(one.fans["catch"]["mean"].mean() for one in (changed, unchanged))
    )
    finding = (
        f"With {exact(settings.level)} × today's predators, the median spawning stock in "
        f"{scenario.calendar[-1]} is {ssb} and the mean catch is {catch}."
    )
    return WithPredators(
        {"predation": predation}, pd.DataFrame(mortality), changed, unchanged, finding
    )
