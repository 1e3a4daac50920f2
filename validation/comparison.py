"""One of our figures beside someone else's."""

from typing import NamedTuple


class Comparison(NamedTuple):
    source: str  # the paper's table or the peer's case
    figure: str  # what is compared, with its unit
    theirs: float
    ours: float
    tolerance: float  # on the absolute difference

    @property
    def agrees(self) -> bool:
        return abs(self.ours - self.theirs) <= self.tolerance
