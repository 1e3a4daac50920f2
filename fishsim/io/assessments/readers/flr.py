"""FLR's FLStock and FLSAM objects, wherever they lie in an R file."""

import warnings
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError

from ...files import base_name
from ...tabular.cells import listed
from ...tabular.headings import WORDS, unit_in
from ..pooling import pooled
from ..r_file import RValue
from ..record import Assessment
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
}


class _Quant(NamedTuple):
    values: Floats  # by group (unit and area), year, season and age
    names: list[list[str]]  # of age, year, unit, season, area and iteration
    unit: str


# By its slots, since many classes extend FLStock.
@reader(RObject, lambda source: {"stock.n", "harvest", "range"} <= source.value.attributes.keys())
def read_flstock(source: RObject) -> list[Assessment]:
    file, path, stock = source
    slots = stock.attributes
    part = Assessment(f"FLR {(stock.classes or ['FLStock'])[0]:.30}", file)
    part.label = path[-1] if path else base_name(file)
    quants = {name: _quant(slots[slot]) for name, slot in _SLOTS.items() if slot in slots}
    numbers = quants["numbers"]
    ages, years, units, _, areas, _ = numbers.names
    if not all(age.isdecimal() for age in ages):
        raise InputError(f"{part.label} is not structured by age.", file=file)
    if quants["f"].unit.lower() == "hr":
        part.warnings.append("The harvest slot holds harvest rates and not F, so it is left out.")
        quants["f"].values[:] = np.nan
    # Slots that are the same for all sexes or areas may have been stored once.
    arrays = {n: np.broadcast_to(q.values, numbers.values.shape).copy() for n, q in quants.items()}
    for name in _SLOTS:
        arrays.setdefault(name, np.full(numbers.values.shape, np.nan))
    for name, values in pooled(arrays).items():
        unit = unit_in(quants[name].unit) if name in quants else None
        part.add_grid(name, values, map(int, years), map(int, ages), unit)
    part.whole = "numbers" in part.grids
    for names, what in ((units, "sexes or units"), (areas, "areas")):
        if len(names) > 1:
            part.notes.append(f"The {what} {listed(names)} are pooled, and SSB counts them all.")
    if (iterations := max(len(quant.names[5]) for quant in quants.values())) > 1:
        part.notes.append(f"The median of {iterations:,} iterations is used.")
    for name in ("catch", "landings"):
        if name in slots:
            total = _quant(slots[name])
            by_year = zip(map(int, total.names[1]), total.values.sum(axis=(0, 2, 3)), strict=True)
            part.add_series(name, dict(by_year), unit_in(total.unit))
    if "params" in slots and slots["params"].is_table:
        _add_sam_estimates(part, slots["params"], [int(year) for year in years])
    _add_details(part, slots, int(ages[-1]))
    return [part]


def _quant(slot: RValue) -> _Quant:
    shape = slot.attributes["dim"].numbers().astype(int)
    names = [one.texts() for _, one in slot.attributes["dimnames"].items()]
    values = slot.numbers().reshape(shape, order="F").reshape(*shape[:5], -1)
    with warnings.catch_warnings(action="ignore"):  # about cells that are NA in every iteration
        values = np.nanmedian(values, axis=5) if values.shape[5] > 1 else values[..., 0]
    ages, years, _, seasons, _ = values.shape
    if (ages, years) != (len(names[0]), len(names[1])):
        raise ValueError("the names do not fit the array")
    grouped = values.transpose(2, 4, 1, 3, 0).reshape(-1, years, seasons, ages)
    unit = slot.attributes["units"].texts()[0] if "units" in slot.attributes else ""
    return _Quant(grouped, [*names, ["1"]][:6], unit)


def _add_sam_estimates(part: Assessment, params: RValue, years: list[int]) -> None:
    columns = dict(params.items())
    if {"name", "value"} <= columns.keys():
        names, values = np.array(columns["name"].texts()), columns["value"].numbers()
        for name in ("ssb", "fbar", "catch"):
            logs = values[np.char.lower(names) == f"log{name}"]
            if len(logs) in (len(years), len(years) - 1):
                part.add_series(name, dict(zip(years, np.exp(np.minimum(logs, 50)), strict=False)))


def _add_details(part: Assessment, slots: Mapping[str, RValue], last_age: int) -> None:
    bounds = slots["range"]
    given = dict(zip(bounds.attributes["names"].texts(), bounds.numbers().tolist(), strict=True))
    if "plusgroup" in given:
        part.stated["plus_group"] = given["plusgroup"] == last_age
    low, high = given.get("minfbar", np.nan), given.get("maxfbar", np.nan)
    if 0 <= low <= high <= last_age:
        part.stated["fbar_ages"] = int(low), int(high)
    name = " ".join(" ".join(slots["name"].texts()).split()) if "name" in slots else ""
    if name and name != "NA":
        part.stated["name"] = name
    if not part.grids and not part.series:
        part.notes.append(f"{part.label} is empty: it has no {WORDS['numbers']}.")
