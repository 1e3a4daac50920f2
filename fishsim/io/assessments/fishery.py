"""Fleets, landings and discards as readers find them, and the whole fishery that they add up to."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...common.arrays import Floats
from .record import DISCARDING, Assessment

Fleet = dict[str, Floats]  # "f", "catch_weight" and any of DISCARDING, by year, season and age

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def fleet_of(
    landed_f: Floats, discarded_f: Floats, landings_weight: Floats, discards_weight: Floats
) -> Fleet:
    """From the F of the fish that are kept, and of those that die after release."""
    f = np.array([landed_f, discarded_f])
    weights = np.array(np.broadcast_arrays(landings_weight, discards_weight, landed_f)[:2])
    return {
        "f": f.sum(axis=0),
        "catch_weight": mean_by(weights, f),
        "landed_fraction": np.where(discarded_f > 0, landed_f / f.sum(axis=0), 1.0),
        "landings_weight": weights[0],
        "discards_weight": weights[1],
    }


def all_fleets(fleets: Sequence[Fleet]) -> Fleet:
    """One fleet that takes the same landings and discards as these together."""
    if len(fleets) == 1:
        return fleets[0]
    f, weight = (np.array([fleet[name] for fleet in fleets]) for name in ("f", "catch_weight"))
    whole = {"f": f.sum(axis=0), "catch_weight": mean_by(weight, f)}
    if any("landed_fraction" in fleet for fleet in fleets):
        landed = np.array([one.get("landed_fraction", np.ones_like(one["f"])) for one in fleets])
        whole["landed_fraction"] = mean_by(landed, f)
        for name, share in (("landings_weight", landed), ("discards_weight", 1 - landed)):
            weights = np.array([fleet.get(name, fleet["catch_weight"]) for fleet in fleets])
            whole[name] = mean_by(weights, f * share)
    return whole


def add_fleets(
    part: Assessment, fleets: Mapping[str, Fleet], years: Iterable[int], ages: Iterable[int]
) -> None:
    """Keep each fleet, and their sum for whatever the assessment does not have yet."""
    years, ages = list(years), list(ages)
    for name, values in all_fleets(list(fleets.values())).items():
        if name not in part.grids:
            part.add_grid(name, values, years, ages, "kg" if _in_kg(part, name) else None)
    for label, fleet in fleets.items() if len(fleets) > 1 else ():
        own = Assessment(part.format, part.file)
        for name in ("f", "catch_weight", *DISCARDING):
            if name in fleet:
                own.add_grid(name, fleet[name], years, ages)
        part.fleets[label] = own.grids


def _in_kg(part: Assessment, name: str) -> bool:
    return "weight" in name and part.stated.get("weight_unit") == "kg"


def mean_by(values: Floats, shares: Floats) -> Floats:
    """The weighted mean over the first axis, or the plain one where nothing has a share."""
    shares = np.where(np.isnan(values), 0, np.nan_to_num(shares))
    shares = np.where(shares.sum(axis=0) > 0, shares, ~np.isnan(values))
    with np.errstate(all="ignore"):
        return np.where(shares > 0, values * shares, 0).sum(axis=0) / shares.sum(axis=0)


def as_maturity(
    part: Assessment, output: Floats, weight: Floats, unit: str, exponent: int = 0
) -> Floats:
    """Spawning output for each fish, which is not a weight, as a maturity of at most 1.

    The file's SSB is numbers x `output`, in 10^`exponent` of `unit`. It is divided by a power of
    ten, and so are its reference points. The weights stay true.
    """
    maturity = np.where(weight > 0, output / weight, 0)
    power = math.ceil(math.log10(np.nanmax(maturity)) - 1e-9)
    if "ssb" in part.series:
        part.series["ssb"] = part.series["ssb"].times(10.0**-power)
    for name in [name for name in part.reference if name.startswith("b")]:
        part.reference[name] = float(f"{part.reference[name] * 10.0**-power:.12g}")
    raised = str(power + exponent).translate(_RAISED)
    part.ssb_unit = f"×10{raised} {unit}" if power + exponent else unit
    part.notes.append(
        f"SSB is spawning output and not a weight. It is shown in {part.ssb_unit}, and the "
        "maturity stands for the output of each unit of weight."
    )
    return maturity / 10.0**power
