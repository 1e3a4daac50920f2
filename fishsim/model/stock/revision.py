"""A biology with some values replaced, and its fleets, landings and discards kept in step.

Values are arrays by name, shaped as in `Biology`, with NaN where nothing is said.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import TypeVar

import numpy as np

from ...common.arrays import Floats
from .assessed import Biology, Fleet, Landings

Values = Mapping[str, Floats]
Part = TypeVar("Part", Biology, Fleet)

LANDINGS = tuple(part.name for part in fields(Landings))
OF_A_FLEET = ("f", "catch_weight", *LANDINGS)


def catch_values(part: Biology | Fleet) -> dict[str, Floats]:
    """Those of OF_A_FLEET that the whole fishery, or one fleet, has."""
    parted = {name: getattr(part.landings, name) for name in LANDINGS} if part.landings else {}
    return {"f": part.f, "catch_weight": part.catch_weight, **parted}


def mean_weight(landings: Landings) -> Floats:
    """The weight of a caught fish, landed or not."""
    landed = landings.landed_fraction
    return landed * landings.landings_weight + (1 - landed) * landings.discards_weight


def pooled(biology: Biology, fleets: Sequence[Fleet]) -> Biology:
    """The biology under these fleets, with their total F and the mean weight of their catch."""
    f = np.array([fleet.f for fleet in fleets])
    return replace(
        biology,
        f=f.sum(axis=0),
        catch_weight=_mean(np.array([fleet.catch_weight for fleet in fleets]), f),
        landings=None if any(fleet.landings for fleet in fleets) else biology.landings,
        fleets=tuple(fleets),
    )


def changed(biology: Biology, whole: Values, by_fleet: Mapping[str, Values]) -> Biology:
    """What is said of the whole moves the fleets in proportion, unless a fleet has its own say."""
    natural = {n: _over(getattr(biology, n), whole[n]) for n in whole if n not in OF_A_FLEET}
    fishery = _with(biology, whole)
    if not biology.fleets:
        return replace(fishery, **natural)  # type: ignore[arg-type]
    said = [dict(by_fleet.get(fleet.name, {})) for fleet in biology.fleets]
    whole = dict(whole)
    if biology.landings:  # whose new weights may have moved that of the catch
        moved = fishery.catch_weight != biology.catch_weight
        whole["catch_weight"] = np.where(moved, fishery.catch_weight, np.nan)
    for name in ("f", *LANDINGS, "catch_weight"):
        if name in whole:
            _pass_on(name, whole[name], biology.fleets, said)
    fleets = [_with(fleet, own) for fleet, own in zip(biology.fleets, said, strict=True)]
    return pooled(replace(fishery, **natural), fleets)  # type: ignore[arg-type]


def _with(part: Part, said: Values) -> Part:
    """Of the catch's weight and those of its parts, the one that is not given follows the other."""
    f, weight = _over(part.f, said.get("f")), _over(part.catch_weight, said.get("catch_weight"))
    if (old := part.landings) is None:
        return replace(part, f=f, catch_weight=weight)
    nothing = np.full_like(f, np.nan)
    growth = np.divide(weight, part.catch_weight, out=np.ones_like(f), where=part.catch_weight > 0)
    new = Landings(
        _over(old.landed_fraction, said.get("landed_fraction")),
        _over(old.landings_weight * growth, said.get("landings_weight")),
        _over(old.discards_weight * growth, said.get("discards_weight")),
    )
    follows = np.isnan(said.get("catch_weight", nothing)) & (mean_weight(new) != mean_weight(old))
    weight = np.where(follows & (mean_weight(new) > 0), mean_weight(new), weight)
    return replace(part, f=f, catch_weight=weight, landings=new)


def _pass_on(
    name: str, wanted: Floats, fleets: Sequence[Fleet], said: list[dict[str, Floats]]
) -> None:
    """Add to what is `said` of each fleet, so that together they come to the value wanted."""
    members = [
        (one, own) for one, own in zip(fleets, said, strict=True) if name in catch_values(one)
    ]
    if not members:
        return
    now = [catch_values(_with(fleet, own)) for fleet, own in members]
    values, f = (np.array([one[key] for one in now]) for key in (name, "f"))
    for _, own in members:
        wanted = np.where(np.isnan(own.get(name, np.nan)), wanted, np.nan)
    if name == "f":
        # An age that nobody has fished is shared as the fishing is overall.
        overall = np.broadcast_to(f.sum(axis=(1, 2), keepdims=True), f.shape)
        shares = np.where(f.any(axis=0), f, overall)
        new = wanted * shares / shares.sum(axis=0)
    elif name == "landed_fraction":
        # The share that falls is the one that is scaled, so that neither passes 1.
        falls = wanted <= _mean(values, f)
        new = np.where(falls, _scaled(values, f, wanted), 1 - _scaled(1 - values, f, 1 - wanted))
    else:
        if name in LANDINGS:
            landed = np.array([one["landed_fraction"] for one in now])
            f = f * (landed if name == "landings_weight" else 1 - landed)
        new = _scaled(values, f, wanted)
    for (_, own), value in zip(members, new, strict=True):
        own[name] = _over(value, own.get(name))


def _scaled(values: Floats, weights: Floats, wanted: Floats) -> Floats:
    mean = _mean(values, weights)
    return wanted * np.divide(values, mean, out=np.ones_like(values), where=mean > 0)


def _mean(values: Floats, weights: Floats) -> Floats:
    """Over the fleets, which count alike where none fishes."""
    return np.average(values, axis=0, weights=np.where(weights.any(axis=0), weights, 1.0))


def _over(old: Floats, new: Floats | None) -> Floats:
    return old if new is None else np.where(np.isnan(new), old, new)
