"""Baranov's equation for several fleets, whose `shares` are by fleet, season and age.

The exposure is the catch at each season and age per unit of multiplier, at the total mortality of
all fleets. Fleets are taken in pairs, since loading and storing take longer than multiplying.
"""

from ..common.arrays import Floats
from .compiling import step
from .lanes import Fishery
from .simd.packs import load, spread, store
from .simd.vector_math import surviving_and_exposed


@step
def expose(numbers: Floats, fishery: Fishery, exposure: Floats) -> None:
    """The exposure of these numbers, under the fishing that was last tried."""
    for season in range(len(exposure)):
        for age in range(len(numbers)):
            at = season, age
            rate = load(fishery.mortality.catch_rate, at) * load(fishery.exposed, at)
            store(exposure, at, load(numbers, age) * rate)


@step
def combine(shares: Floats, multiplier: Floats, combined: Floats) -> None:
    """The fleets' own multipliers as one, by season and age."""
    for k in range(0, len(shares), 2):
        other = min(k + 1, len(shares) - 1)  # an odd one out is paired with none of itself
        x, y = load(multiplier, k), load(multiplier, other) * (other - k)
        for season in range(len(combined)):
            for age in range(combined.shape[1]):
                total = load(combined, (season, age)) if k else spread(0.0)
                total = total + x * shares[k, season, age] + y * shares[other, season, age]
                store(combined, (season, age), total)


@step
def fish_combined(combined: Floats, numbers: Floats, fishery: Fishery, exposure: Floats) -> None:
    """The exposure under those multipliers. The survival is left in `fishery`."""
    f, m, _, catch_rate = fishery.mortality
    for season in range(len(f)):
        for age in range(len(numbers)):
            at = season, age
            z = load(f, at) * load(combined, at) + load(m, at)
            surviving, exposed = surviving_and_exposed(z)
            if season:
                alive = load(fishery.survival, age)
                exposed, surviving = exposed * alive, surviving * alive
            store(exposure, at, load(numbers, age) * load(catch_rate, at) * exposed)
            store(fishery.exposed, at, exposed)
            store(fishery.survival, age, surviving)


@step
def part(exposure: Floats, shares: Floats, parts: Floats) -> None:
    """Each fleet's part of the catch, per unit of its multiplier."""
    for k in range(0, len(shares), 2):
        other, own, others = min(k + 1, len(shares) - 1), spread(0.0), spread(0.0)
        for season in range(len(exposure)):
            for age in range(exposure.shape[1]):
                own += load(exposure, (season, age)) * shares[k, season, age]
                others += load(exposure, (season, age)) * shares[other, season, age]
        store(parts, k, own)
        store(parts, other, others)


@step
def sum_f_before(early: Floats, f: Floats, combined: Floats, f_before: Floats) -> None:
    """All fleets' F before spawning. `early` is its share of each season's."""
    for season in range(len(early)):
        for age in range(len(f_before)):
            own = load(f, (season, age)) * load(combined, (season, age)) * early[season, age]
            store(f_before, age, load(f_before, age) + own if season else own)
