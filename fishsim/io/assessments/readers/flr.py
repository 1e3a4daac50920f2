"""FLR's FLStock and FLSAM objects, wherever they lie in an R file."""

import re
import warnings
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError

from ...tabular.cells import listed
from ...tabular.headings import WORDS, unit_in
from ..fishery import Fleet, add_fleets, mean_by
from ..pooling import pooled
from ..r_file import NULL, RValue
from ..record import CAUGHT, HARVEST_RATE, Assessment
from ..registry import RObject, reader

_SLOTS = {
    "numbers": "stock.n",
    "f": "harvest",
    "m": "m",
    "maturity": "mat",
    "stock_weight": "stock.wt",
    "catch_weight": "catch.wt",
    "f_before_spawning": "harvest.spwn",
    "m_before_spawning": "m.spwn",
    "catch_numbers": "catch.n",
    "landings_numbers": "landings.n",
    "discards_numbers": "discards.n",
    "landings_weight": "landings.wt",
    "discards_weight": "discards.wt",
}
_PARTS = {"landings_weight": "landings_numbers", "discards_weight": "discards_numbers"}
_MISSING_CODES = (-1, -9, -99, -999)
_POINTS = {name: name for name in ("blim", "bpa", "btrigger", "bmsy", "fmsy", "fpa", "flim")}
_POINTS |= {"msybtrigger": "btrigger", "fmsylower": "fmsy_lower", "fmsyupper": "fmsy_upper"}


class _Quant(NamedTuple):
    values: Floats  # by group (unit and area), year, season and age
    names: list[list[str]]  # of age, year, unit, season, area and iteration
    unit: str


# By its slots, since many classes extend FLStock.
@reader(RObject, lambda source: {"stock.n", "harvest", "range"} <= source.value.attributes.keys())
def read_flstock(source: RObject) -> list[Assessment]:
    slots = source.value.attributes
    part = source.assessment(f"FLR {(source.value.classes or ['FLStock'])[0]:.30}")
    quants = {name: _quant(slots[slot]) for name, slot in _SLOTS.items() if slot in slots}
    labels, shape = quants["numbers"].names, quants["numbers"].values.shape
    if not all(age.isdecimal() for age in labels[0]):
        raise InputError(f"{part.label} is not structured by age.")
    ages, years = ([int(label) for label in labels[axis]] for axis in (0, 1))
    widest = max(quants["numbers"], quants["f"], key=lambda quant: len(quant.values))
    groups = _group_names(widest.names)
    # Slots that are the same for all sexes or areas may have been stored once.
    arrays = {name: np.full((len(groups), *shape[1:]), np.nan) for name in _SLOTS}
    for name, quant in quants.items():
        arrays[name][:] = np.where(np.isin(quant.values, _MISSING_CODES), np.nan, quant.values)
    _complete_catch_weight(arrays)
    fleets = _are_fleets(arrays, groups)
    for name, values in (_of_fleets(arrays) if fleets else _of_groups(arrays)).items():
        part.add_grid(
            name, values, years, ages, unit_in(quants[name].unit) if name in quants else None
        )
    if fleets:
        add_fleets(part, _fleets(arrays, groups), years, ages)
        part.notes.append(f"{listed(groups)} are fleets: the numbers count once, and F adds up.")
    elif len(groups) > 1:
        part.notes.append(
            f"The sexes, units or areas {listed(groups)} are pooled, and SSB counts them all."
        )
    part.whole, part.catch_may_be_stale = "numbers" in part.grids, True
    if (iterations := max(len(quant.names[5]) for quant in quants.values())) > 1:
        part.notes.append(f"The median of {iterations:,} iterations is used.")
    for name in ("catch", "landings", "discards"):
        if name in slots:
            total = _quant(slots[name])
            values = (_once(total.values) if fleets else total.values.sum(axis=0)).sum(axis=(1, 2))
            by_year = zip(
                map(int, total.names[1]), np.where(values < 0, np.nan, values), strict=True
            )
            part.add_series(name, dict(by_year), unit_in(total.unit))
    if "params" in slots and slots["params"].is_table:
        _add_sam_estimates(part, slots["params"], years)
    _add_details(part, slots, ages, quants["f"].unit.lower())
    _add_reference_points(part, slots)
    return [part]


def _quant(slot: RValue) -> _Quant:
    names = [one.texts() for _, one in slot.attributes["dimnames"].items()]
    values = slot.array()
    values = values.reshape(*values.shape[:5], -1)
    with warnings.catch_warnings(action="ignore"):  # about cells that are NA in every iteration
        values = np.nanmedian(values, axis=5) if values.shape[5] > 1 else values[..., 0]
    ages, years, _, seasons, _ = values.shape
    if values.shape != tuple(map(len, names[:5])):
        raise ValueError("the names do not fit the array")
    grouped = values.transpose(2, 4, 1, 3, 0).reshape(-1, years, seasons, ages)
    unit = "".join(slot.attributes.get("units", NULL).texts()[:1])
    return _Quant(grouped, [*names, ["1"]][:6], unit)


def _group_names(names: list[list[str]]) -> list[str]:
    units, areas = ([name if len(axis) > 1 else "" for name in axis] for axis in names[2:5:2])
    return [f"{unit} {area}".strip() for unit in units for area in areas]


def _complete_catch_weight(arrays: dict[str, Floats]) -> None:
    weights, numbers = (np.array([arrays[n] for n in names]) for names in (_PARTS, _PARTS.values()))
    mixed = np.where(
        np.nansum(numbers, axis=0) > 0, mean_by(weights, np.maximum(numbers, 0)), np.nan
    )
    arrays["catch_weight"] = np.where(
        np.isnan(arrays["catch_weight"]), mixed, arrays["catch_weight"]
    )


def _are_fleets(arrays: dict[str, Floats], groups: list[str]) -> bool:
    """Fleets each repeat the whole stock, whose year classes then fall by the sum of their F."""
    numbers, f, m = arrays["numbers"], arrays["f"], arrays["m"][0]
    repeated = np.isclose(numbers, numbers[0]) | ~(numbers > 0)
    if len(groups) < 2 or not repeated.all() or np.isnan(numbers[0]).all():
        return False
    lost = np.log(numbers[0, :-1, 0, :-2] / numbers[0, 1:, 0, 1:-1]) - m[:-1, :, :-2].sum(axis=1)
    each = f[:, :-1, :, :-2].sum(axis=2)
    summed, single = (
        np.nansum(np.abs(lost - one)[np.isfinite(lost)]) for one in (each.sum(0), each.mean(0))
    )
    if summed == single:  # too short a series to tell
        return not all(re.fullmatch(r"(?i)f|m|(fe)?males?", group) for group in groups)
    return bool(summed < single)


def _once(values: Floats) -> Floats:
    """The sum over fleets, except in years in which each repeats the total."""
    repeats = np.isclose(values, values[0], equal_nan=True).all(axis=(0, 2, 3))
    known = ~np.isnan(values).all(axis=0)
    return np.where(repeats[:, None, None] | ~known, values[0], np.nansum(values, axis=0))


def _of_fleets(arrays: dict[str, Floats]) -> dict[str, Floats]:
    whole = {name: arrays[name][0] for name in ("numbers", "m", "maturity", "stock_weight")}
    whole["m_before_spawning"] = arrays["m_before_spawning"][0]
    whole["f_before_spawning"] = mean_by(arrays["f_before_spawning"], arrays["f"])
    return whole | {"catch_numbers": _once(arrays["catch_numbers"])}


def _fleets(arrays: dict[str, Floats], groups: list[str]) -> dict[str, Fleet]:
    landed, thrown = (np.maximum(arrays[name], 0) for name in _PARTS.values())
    fished = ~np.isnan(arrays["f"]).all(axis=0)
    parts = {name: arrays[name] for name in ("catch_weight", *_PARTS)}
    parts["f"] = np.where(fished, np.nan_to_num(arrays["f"]), np.nan)
    parts["landed_fraction"] = np.where(thrown > 0, landed / (landed + thrown), 1)
    return {
        group: {n: values[at] for n, values in parts.items()} for at, group in enumerate(groups)
    }


def _of_groups(arrays: dict[str, Floats]) -> dict[str, Floats]:
    whole = pooled(arrays) | {name: arrays[name].sum(axis=0) for name in CAUGHT}
    return whole | {name: mean_by(arrays[name], arrays[by]) for name, by in _PARTS.items()}


def _add_sam_estimates(part: Assessment, params: RValue, years: list[int]) -> None:
    if "name" in params and "value" in params:
        names, values = np.array(params["name"].texts()), params["value"].numbers()
        for name in ("ssb", "fbar", "catch"):
            logs = values[np.char.lower(names) == f"log{name}"]
            if len(logs) in (len(years), len(years) - 1):
                part.add_series(name, dict(zip(years, np.exp(np.minimum(logs, 50)), strict=False)))


def _add_details(
    part: Assessment, slots: Mapping[str, RValue], ages: list[int], harvest_unit: str
) -> None:
    bounds = slots["range"]
    given = dict(zip(bounds.attributes["names"].texts(), bounds.numbers().tolist(), strict=True))
    if "plusgroup" in given:
        part.stated["plus_group"] = given["plusgroup"] == ages[-1]
    low, high = given.get("minfbar", np.nan), given.get("maxfbar", np.nan)
    if (low, high) == (ages[0], ages[-1]):
        reason = "The file gives all its ages, as FLR does until they are set. Check them."
        part.proposed["fbar_ages"] = (ages[0], ages[-1]), reason
    elif ages[0] <= low <= high <= ages[-1]:
        part.stated["fbar_ages"] = int(low), int(high)
    if harvest_unit == "hr":
        part.stated["f_is"] = HARVEST_RATE
    elif harvest_unit == "harvest":
        part.proposed["f_is"] = HARVEST_RATE, "FLR once gave the unit 'harvest' to rates."
    name = " ".join(" ".join(slots.get("name", NULL).texts()).split())
    if name and name != "NA":
        part.stated["name"] = name
    if part.is_empty:
        part.notes.append(f"{part.label} is empty: it has no {WORDS['numbers']}.")


def _add_reference_points(part: Assessment, slots: Mapping[str, RValue]) -> None:
    """Working groups attach them as an FLPar, a named vector or a data frame of one row."""
    for holder in (slots[name] for name in ("refpts", "benchmark") if name in slots):
        names = holder.attributes.get("names") or holder.attributes.get("dimnames", NULL)["1"]
        values = [value.number() for _, value in holder.items()] or holder.numbers().tolist()
        for name, value in zip(names.texts(), values, strict=False):
            if (point := _POINTS.get(re.sub(r"[\W_]", "", name.lower()))) and 0 < value < 1e18:
                part.reference[point] = value
