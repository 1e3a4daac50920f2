"""How a year's F and catch are shared among fleets, and between landings and discards."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats
from ..stock.assessed import Biology, Fleet


class Split(NamedTuple):
    """Shares of the whole fishery, by fleet, season and age. A stock without fleets has one.

    Being shares, they go with any selection and weights that a scenario puts in the stock's place.
    """

    f: Floats
    catch: Floats  # of its weight, like the next two
    landings: Floats
    discards: Floats
    landed_f: Floats
    lands: Bools  # by fleet: its catch is parted into landings and discards


def _shares_of_f(fleets: tuple[Fleet, ...]) -> Floats:
    """An age that nobody fishes today would be shared as all the fishing is."""
    f = np.array([fleet.f for fleet in fleets])
    overall = f.sum(axis=(1, 2), keepdims=True) / f.sum()
    return np.where(f.any(axis=0), _ratio(f, f.sum(axis=0)), overall)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, np.inf)


def pooled(biology: Biology) -> Biology:
    """With the catch weights that its fleets give when they move together."""
    if not biology.fleets:
        return biology
    weights = np.array([fleet.catch_weight for fleet in biology.fleets])
    mean = (_shares_of_f(biology.fleets) * weights).sum(axis=0)
    return replace(biology, catch_weight=np.where(mean > 0, mean, biology.catch_weight))


def split(biology: Biology) -> Split:
    whole = Fleet("", biology.f, biology.catch_weight, biology.landings)
    fleets, weight = biology.fleets or (whole,), pooled(biology).catch_weight
    f = _shares_of_f(fleets)
    caught = f * [fleet.catch_weight for fleet in fleets]
    catch = np.where(caught.any(axis=0), _ratio(caught, weight), f)
    # A fleet with no landings of its own parts its catch as the whole does, unless others have.
    parted = fleets if any(fleet.landings for fleet in fleets) else [whole] * len(fleets)
    landings, discards, landed = np.zeros((3, *f.shape))
    for at, one in enumerate(parted):
        if one.landings:
            landed[at] = fraction = one.landings.landed_fraction
            # Where nothing was weighed, a scenario's own weights are parted as the numbers are.
            kept, lost = (
                np.where(one.catch_weight > 0, _ratio(part, one.catch_weight), 1)
                for part in (one.landings.landings_weight, one.landings.discards_weight)
            )
            landings[at], discards[at] = fraction * kept, (1 - fraction) * lost
    lands = np.array([one.landings is not None for one in parted])
    return Split(f, catch, catch * landings, catch * discards, f * landed, lands)


def landed(biology: Biology, shares: Split) -> Biology:
    """The biology whose catch is the landings alone."""
    return replace(biology, catch_weight=biology.catch_weight * shares.landings.sum(axis=0))
