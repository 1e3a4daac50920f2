"""Resampling that goes beyond one of the past year classes at random."""

from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from .pairs import Pairs
from .settings import Recruitment


@dataclass(frozen=True, eq=False)
class Lists:
    values: tuple[Floats, ...]  # by state of the stock, each sorted
    states: Floats  # the SSB above which each list but the first holds
    interpolate: bool
    per_spawner: bool

    def quantiles(self, ssb: Floats, shares: Floats) -> Floats:
        """The recruits at each `ssb` and uniform number."""
        method = "linear" if self.interpolate else "inverted_cdf"
        by_state = np.array([np.quantile(one, shares, method=method) for one in self.values])  # type: ignore[call-overload]
        return by_state[np.searchsorted(self.states, ssb)] * (
            ssb[:, None] if self.per_spawner else 1
        )


def lists_of(pairs: Pairs, settings: Recruitment) -> Lists:
    """Those given by hand, or else the past year classes, each in the state that spawned it."""
    states = np.array(settings.states or (), dtype=float)
    if (np.diff(states) <= 0).any():
        raise InputError("must rise", "recruitment.states")
    if settings.listed is not None:
        values = [np.array(one) for one in settings.listed]
        if len(values) != len(states) + 1:
            cause = f"needs one list for each state, which is {len(states) + 1}, not {len(values)}"
            raise InputError(cause, "recruitment.listed")
    else:
        past = pairs.recruits / pairs.ssb if settings.per_spawner else pairs.recruits
        state = np.searchsorted(states, pairs.ssb)
        values = [past[state == at] for at in range(len(states) + 1)]
        if not all(map(len, values)):
            seen = f"{pairs.ssb.min():g} to {pairs.ssb.max():g}"
            cause = f"leave a state with no past year class. The past SSB runs from {seen}."
            raise InputError(cause, "recruitment.states")
    return Lists(tuple(map(np.sort, values)), states, settings.interpolate, settings.per_spawner)
