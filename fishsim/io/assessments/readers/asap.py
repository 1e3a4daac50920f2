"""ASAP 3 (Legault and Restrepo 1999): its .rdat file, or the same list saved from R."""

import numpy as np

from fishsim.common.arrays import Floats
from fishsim.common.wording import f_text

from ..fishery import Fleet, add_fleets, as_maturity, fleet_of
from ..r_file import RValue
from ..record import Assessment, Series, check_size
from ..registry import RObject, reader

_PLAIN_MEAN = 1  # of the ways to weight the reported F


@reader(RObject, lambda source: "N.age" in source.value and "WAA.mats" in source.value)
def read_asap(source: RObject) -> list[Assessment]:
    fit, part = source.value, source.assessment("ASAP")
    options, weights = fit["options"], fit["WAA.mats"]
    numbers, first = _by_age(fit, "N.age"), int(fit["parms"].need("styr").number())
    years, ages = range(first, first + len(numbers)), range(1, numbers.shape[2] + 1)
    check_size(part.file, len(years), 1, len(ages))
    part.stated = {"plus_group": True}
    if (low := options["Freport.agemin"].number()) <= (high := options["Freport.agemax"].number()):
        part.stated["fbar_ages"] = int(low), int(high)

    def by_year(*names: str) -> dict[int, float]:
        values = sum(fit[name].numbers().reshape(len(years), -1).sum(axis=1) for name in names)
        return dict(zip(years, np.asarray(values).tolist(), strict=True))

    part.add_series("ssb", by_year("SSB"))
    part.add_series("catch", by_year("catch.obs", "discard.obs"))
    part.fitted_catch = Series(by_year("catch.pred", "discard.pred"), part.file)
    if options["Freport.wtopt"].number() == _PLAIN_MEAN:
        part.add_series("fbar", by_year("F.report"))
    else:
        part.notes.append("Fbar is the plain mean of F at age. The file's own is a weighted one.")
    weight, maturity = _by_age(weights, "WAA.ssb"), _by_age(fit, "maturity")
    if options["isfecund"].number() == 1:  # "maturity" is then the output of one fish
        maturity = as_maturity(part, maturity, weight, "units of egg output")
    before = np.full_like(numbers, options.need("frac.yr.spawn").number())
    arrays = {"numbers": numbers, "f": _by_age(fit, "F.age"), "m": _by_age(fit, "M.age")}
    arrays |= {"stock_weight": weight, "maturity": maturity}
    for name, values in (
        arrays | {"f_before_spawning": before, "m_before_spawning": before}
    ).items():
        part.add_grid(name, values, years, ages)
    fleets: dict[str, Fleet] = {}
    while f"FAA.directed.fleet{(number := len(fleets) + 1)}" in fit["fleet.FAA"]:
        fleets[f"fleet {number}"] = fleet_of(
            _by_age(fit["fleet.FAA"], f"FAA.directed.fleet{number}"),
            _by_age(fit["fleet.FAA"], f"FAA.discarded.fleet{number}"),
            _by_age(weights, f"WAA.catch.fleet{number}"),
            _by_age(weights, f"WAA.discard.fleet{number}"),
        )
    if fleets:
        add_fleets(part, fleets, years, ages)
    else:
        part.add_grid("catch_weight", _by_age(weights, "WAA.catch.all"), years, ages)
    if (proxy := fit["Fref"]["F40"].number()) > 0 and "fbar" in part.series:
        part.notes.append(
            f"The file's F40% is {f_text(proxy)}. Give it as Fmsy if it is the proxy."
        )
    return [part]


def _by_age(holder: RValue, name: str) -> Floats:
    return holder.need(name).array()[:, None]
