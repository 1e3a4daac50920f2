"""One of our figures beside someone else's."""

from typing import NamedTuple


class Comparison(NamedTuple):
    source: str  # the paper's table or the peer's case
    figure: str  # what is compared, with its unit
    theirs: float
    ours: float
    tolerance: float  # on the absolute difference
    recomputed: bool = False  # `theirs` is not the source's own, but worked out for this project
    known_miss: bool = False  # it disagrees, and the source's notes say so

    @property
    def agrees(self) -> bool:
        return abs(self.ours - self.theirs) <= self.tolerance


def surprises(rows: list[Comparison]) -> list[Comparison]:
    """Figures that should agree and do not, and known misses that now agree."""
    return [row for row in rows if row.agrees == row.known_miss]


def as_recomputed(rows: list[Comparison]) -> list[Comparison]:
    return [row._replace(recomputed=True) for row in rows]
