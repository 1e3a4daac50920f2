"""Another program's projection as its input states it, in numbers x weight."""

from dataclasses import dataclass
from typing import Literal

from ...common.arrays import Floats
from ...model.stock.assessed import Biology

Control = Literal["f", "landings", "catch"]


@dataclass(frozen=True, eq=False)
class Rebuild:
    """Find the one F of some years at which a share of the futures reaches a level."""

    year: int
    level: float
    chance: float
    fbar_per_f: dict[int, float]  # of the years that are fished at it
    # Where the level is not one of SSB: the year's weights, and how far into it the fish count.
    biomass: tuple[Floats, float] | None = None


@dataclass(frozen=True, eq=False)
class Overfishing:
    """Find the quotas of a year at which given shares of the futures are above an F."""

    year: int
    f: float  # the sum of the fleets' greatest F at age
    chances: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Plan:
    """All by year. A year that is closed, or has quotas, has only the pattern of F."""

    biology: list[Biology]
    controls: list[Control]
    amounts: Floats  # by year and fleet: its greatest F at age, or its quota
    total_f: Floats  # in each year's biology, the sum of the fleets' greatest
    search: Rebuild | Overfishing | None = None
    threshold: float = 0.0  # of SSB
