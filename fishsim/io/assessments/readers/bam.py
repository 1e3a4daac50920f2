"""BAM, the Beaufort Assessment Model (Williams and Shertzer 2015): its .rdat, as text or from R.

Each assessment has its own copy of the model, so names and units vary. Everything is brought to
thousands of fish, kg and tonnes.
"""

import math
import re

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError

from ..fishery import Fleet, add_fleets, as_maturity, fleet_of
from ..r_file import NULL, RValue
from ..record import Assessment, check_size, power_of_1000
from ..registry import RObject, reader

KG_PER_POUND = 0.45359237

_POWERS = {"thousand": 3, "million": 6, "billion": 9, "trillion": 12}


@reader(RObject, lambda source: "N.age" in source.value and "a.series" in source.value)
def read_bam(source: RObject) -> list[Assessment]:
    fit, part = source.value, source.assessment("BAM")
    parms, by_age, by_year = fit["parms"], fit["a.series"], fit.need("t.series")
    years = range(int(parms.need("styr").number()), int(parms.need("endyr").number()) + 1)
    ages = [int(age) for age in by_age.need("age").numbers()]
    check_size(part.file, len(years), 1, len(ages))
    part.stated = {"plus_group": True, "numbers_unit": "thousands", "weight_unit": "kg"}
    part.stated["biomass_unit"] = "t"
    if name := " ".join(fit["info"]["species"].texts()).strip():
        part.stated["name"] = name

    def yearly(name: str) -> dict[int, float]:
        pairs = zip(by_year.need("year").numbers(), by_year[name].numbers(), strict=False)
        return {int(year): value for year, value in pairs if year in years}

    # What is not fitted, before the first deviations and after the last, is the mean.
    part.assumed_recruits = {year for year, value in yearly("logR.dev").items() if value == 0}
    if len(part.assumed_recruits) == len(years):
        part.assumed_recruits = set()
    part.add_series("ssb", yearly("SSB"))
    part.add_series(
        "recruits", {year: value * _thousands(fit) for year, value in yearly("recruits").items()}
    )
    for name, letter in (("landings", "L"), ("discards", "D")):
        column = _first(by_year, rf"total\.{letter}\.(whole\.?)?klb", rf"total\.{letter}\..*klb")
        part.add_series(name, {y: klb * KG_PER_POUND for y, klb in yearly(column).items()})
    _add_reference_points(part, parms)

    numbers = _matrix(fit.need("N.age"), years) * _thousands(fit)
    flat = np.ones_like(numbers)
    m = _matrix(fit["M.age"], years) if "M.age" in fit else by_age.need("M").numbers() * flat
    f = _matrix(fit["F.age"], years) if "F.age" in fit else _matrix(fit.need("Z.age"), years) - m
    f, weight = np.maximum(f, 0), _weights(by_age) * flat
    before = parms.need("spawn.time").number() * flat
    arrays = {"numbers": numbers, "f": f, "m": m, "stock_weight": weight}
    arrays |= {"f_before_spawning": before, "m_before_spawning": before}
    arrays["maturity"] = _maturity(fit, weight, part)
    for name, values in arrays.items():
        part.add_grid(name, values, years, ages)
    add_fleets(part, _fleets(fit, f, weight, years) or _one_fleet(fit, f, weight), years, ages)
    return [part]


def _first(holder: RValue, *patterns: str) -> str:
    names = [name for name, _ in holder.items()]
    return next((name for one in patterns for name in names if re.fullmatch(one, name)), "")


def _matrix(matrix: RValue, years: range) -> Floats:
    """By year, season and age. A fleet's matrix may cover only the years in which it fished."""
    values, labels = matrix.array(), matrix.attributes.get("dimnames", NULL)["1"].texts()
    rows = dict(zip(map(int, labels) if labels else years, values, strict=False))
    return np.array([rows.get(year, 0 * values[0]) for year in years])[:, None]


def _weights(by_age: RValue) -> Floats:
    """In kg. The plain column "weight" is in pounds in some stocks, and in kg in others."""
    for unit, kg in (("mt", 1000), ("kg", 1), ("klb", 1000 * KG_PER_POUND), ("lb", KG_PER_POUND)):
        if name := _first(by_age, rf"(whole\.?)?(wgt|weight)\.{unit}"):
            return by_age[name].numbers() * kg
    raise InputError("it has no weights by age with a unit, such as a.series$wgt.mt.")


def _maturity(fit: RValue, weight: Floats, part: Assessment) -> Floats:
    by_age, unit = fit["a.series"], " ".join(fit["info"]["units.ssb"].texts()).lower()
    output = by_age.need(_first(by_age, "reprod", r"reprod.*") or "reprod").numbers() / _thousands(
        fit
    )
    if "egg" not in unit and re.search(r"ton|\bmt\b|^$", unit) and (output <= 1.05 * weight).all():
        part.notes.append("The maturity is each age's share of its weight that counts as SSB.")
        return np.minimum(output / weight, 1)
    if "egg" not in unit:
        return as_maturity(part, output, weight, "units of spawning output")
    return as_maturity(part, output, weight, "eggs", _exponent(unit))


def _thousands(fit: RValue) -> float:
    """The thousands of fish that one of the file's numbers stands for."""
    return 10.0 ** (_exponent(" ".join(fit["info"]["units.naa"].texts()).lower()) - 3)


def _exponent(unit: str) -> int:
    """Of a unit such as "1e6 eggs", "1000 fish" or "millions"."""
    exponent = sum(power for word, power in _POWERS.items() if word in unit)
    if found := re.search(r"(?:1e\+?|10\^)(\d\d?)|\b1((?:,?0){1,18})s?\b", unit):
        exponent += int(found[1]) if found[1] else found[2].count("0")
    return exponent


def _add_reference_points(part: Assessment, parms: RValue) -> None:
    """The limit is the MSST. Where that rests on a proxy for Fmsy, so do the other points."""
    limit, names = parms["msst"].number(), {"fmsy": "Fmsy", "bmsy": "SSBmsy"}
    for proxy in ("F30", "F35", "F40", "F50"):
        if math.isclose(parms[f"msst.{proxy}"].number(), limit, rel_tol=1e-4):
            names = {"fmsy": proxy, "bmsy": f"SSB.{proxy}"}
    points = {name: parms[key].number() for name, key in (names | {"blim": "msst"}).items()}
    part.reference = {name: value for name, value in points.items() if value > 0}
    part.reference_f_is_apical = True
    if part.reference:
        part.notes.append(
            f"The reference points are the file's MSST (as Blim), {' and '.join(names.values())}."
        )


def _fleets(fit: RValue, f: Floats, weight: Floats, years: range) -> dict[str, Fleet]:
    """Each fleet has the share of F that it has of the dead fish."""
    matrices, dead, weights = fit["CLD.est.mats"], {}, {}
    for name, matrix in matrices.items():
        found = re.fullmatch(r"([LD])n\.(?!total)(.+)", name)
        if found:
            key, mass = (found[1], found[2]), matrices[f"{found[1]}w.{found[2]}"]
            dead[key] = np.nan_to_num(_matrix(matrix, years))
            pounds = _matrix(mass, years) if mass.size else np.nan
            each = np.where(dead[key] > 0, pounds * KG_PER_POUND / dead[key], np.nan)
            each = each * (power_of_1000(weight / each) or 1)
            weights[key] = np.where(each > 0, each, weight)
    total = sum(dead.values(), np.zeros_like(f))
    if not total.any():
        return {}
    shares = {
        key: np.where(total > 0, values / total, 1 / len(dead)) for key, values in dead.items()
    }
    return {
        name: fleet_of(
            f * shares.get(("L", name), 0),
            f * shares.get(("D", name), 0),
            weights.get(("L", name), weight),
            weights.get(("D", name), weight),
        )
        for name in dict.fromkeys(name for _, name in dead)
    }


def _one_fleet(fit: RValue, f: Floats, weight: Floats) -> dict[str, Fleet]:
    """From the selection and weights of the last years, where fleets are not reported."""
    by_age, selection = fit["a.series"], fit["sel.age"]
    landed, discarded = (selection[f"sel.v.wgted.{kind}"].numbers() for kind in "LD")
    share = np.zeros_like(f)
    if len(landed) and len(discarded):
        share += np.where(discarded > 0, discarded / (landed + discarded), 0)
    names = [_first(by_age, rf"whole.*wgted\.{k}\.klb", rf".*wgted\.{k}\.klb") for k in "LD"]
    kept, thrown = (by_age[n].numbers() * 1000 * KG_PER_POUND if n else weight for n in names)
    return {"all": fleet_of(f * (1 - share), f * share, kept, thrown)}
