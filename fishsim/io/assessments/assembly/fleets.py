"""The status quo catch, shared among fleets and parted into landings and discards."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fishsim.common.arrays import Floats, Ints
from fishsim.common.limits import MAX_FLEETS
from fishsim.model.stock.assessed import Biology, Fleet, Landings
from fishsim.model.stock.revision import mean_weight, pooled

from ...stocks.fleets import LONGEST_NAME, fleet_name
from ...tabular.cells import is_missing, listed
from ..fishery import mean_by
from ..record import CAUGHT, Assessment, Grid
from .yearly import mean_known

_NEGLIGIBLE = 1e-3  # a share of discards below this is rounding


def with_fleets(biology: Biology, assessment: Assessment, years: Ints) -> Biology:
    """The total F and catch stay as they are. Only their parts come from the fleets' figures."""
    ages, shape = assessment.grids["numbers"].ages, biology.f.shape

    def taken(grids: Mapping[str, Grid]) -> dict[str, Floats]:
        found = {name: grid.at(years, ages) for name, grid in grids.items()}
        return {name: values for name, values in found.items() if values.shape[1:] == shape}

    given = {name: taken(grids) for name, grids in assessment.fleets.items()}
    active = {name: one for name, one in given.items() if np.nansum(one.get("f", 0)) > 0}
    if len(active) > MAX_FLEETS:
        assessment.notes.append(
            f"The {len(active)} fleets are pooled: a stock has at most {MAX_FLEETS}."
        )
    if not 1 < len(active) <= MAX_FLEETS:
        landings = _landings(taken(assessment.grids), biology.catch_weight)
        return replace(biology, landings=landings if _discards(landings, biology.f) else None)
    if idle := [name for name in given if name not in active]:
        assessment.notes.append(f"Left out, with no catch in the status quo years: {listed(idle)}.")
    f = np.nan_to_num([mean_known(one["f"]) for one in active.values()])
    shares = np.where(f.any(axis=0), f / f.sum(axis=0), 1 / len(f))
    weights = np.array(
        [_weight(one, "catch_weight", biology.catch_weight) for one in active.values()]
    )
    weights *= np.nan_to_num(biology.catch_weight / mean_by(weights, shares))
    parts = zip(_names(list(active)), shares, weights, active.values(), strict=True)
    fleets = [Fleet(name, biology.f * share, w, _landings(own, w)) for name, share, w, own in parts]
    if not any(_discards(fleet.landings, fleet.f) for fleet in fleets):
        fleets = [replace(fleet, landings=None) for fleet in fleets]
    return pooled(biology, fleets)


def _weight(values: Mapping[str, Floats], name: str, otherwise: Floats) -> Floats:
    if name not in values:
        return otherwise
    mean = mean_known(np.where(values[name] > 0, values[name], np.nan))
    return np.where(mean > 0, mean, otherwise)


def _landings(values: Mapping[str, Floats], catch_weight: Floats) -> Landings:
    nothing = np.full((1, *catch_weight.shape), np.nan)
    caught, landed, thrown = (values.get(name, nothing) for name in CAUGHT)
    fraction = values.get("landed_fraction", nothing)
    for other in (landed / (landed + thrown), landed / caught, 1 - thrown / caught):
        fraction = np.where(np.isnan(fraction) & (other >= 0) & (other <= 1), other, fraction)
    weights = [_weight(values, n, catch_weight) for n in ("landings_weight", "discards_weight")]
    parts = Landings(np.nan_to_num(mean_known(fraction), nan=1), *weights)
    # Means of the parts need not add up to the mean of the whole, and a table's columns must.
    scale = np.nan_to_num(catch_weight / mean_weight(parts), nan=1, posinf=1)
    return Landings(parts.landed_fraction, weights[0] * scale, weights[1] * scale)


def _discards(landings: Landings | None, f: Floats) -> bool:
    return bool(landings and (landings.landed_fraction[f > 0] < 1 - _NEGLIGIBLE).any())


def _names(labels: list[str]) -> list[str]:
    names = [fleet_name(label[:LONGEST_NAME]) for label in labels]
    if len({name.casefold() for name in names}) == len(names) and not any(map(is_missing, names)):
        return names
    return [f"fleet {number + 1}" for number in range(len(names))]
