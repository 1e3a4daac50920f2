"""WHAM (Stock and Miller 2021): a fit saved from R, with or without stocks and regions."""

import re

import numpy as np

from fishsim.common.arrays import Floats

from ..fishery import Fleet, add_fleets, all_fleets
from ..pooling import pooled
from ..r_file import RValue
from ..record import Assessment, Series, check_size
from ..registry import RObject, reader


@reader(RObject, lambda source: "NAA" in source.value["rep"] and "FAA" in source.value["rep"])
def read_wham(source: RObject) -> list[Assessment]:
    fit, part = source.value, source.assessment("WHAM")
    report = fit["rep"]
    data = fit.need("input").need("data")
    years = [int(year) for year in fit.need("years").numbers()]

    def assessed(holder: RValue, name: str, dimensions: int) -> Floats:
        """Ending in year, season and age, without any projected years."""
        values = holder.need(name).array()[..., : len(years), None, :]
        return values.reshape((1,) * (dimensions + 1 - values.ndim) + values.shape)

    numbers, m = assessed(report, "NAA", 4), assessed(report, "MAA", 4)  # by stock and region
    ages = _ages(fit, numbers.shape[-1])
    check_size(part.file, len(years), 1, len(ages))
    f = report["FAA"].array()
    f = (f.swapaxes(0, 1) if report["NAA"].array().ndim == 2 else f)[:, : len(years), None]
    weights = assessed(data, "waa", 3)
    catch_weight = weights[data.need("waa_pointer_fleets").numbers().astype(int) - 1]
    fleets: dict[str, Fleet] = {
        name: {"f": f[at], "catch_weight": catch_weight[at]}
        for at, name in enumerate(_fleet_names(fit, len(f)))
    }
    regions = data["fleet_regions"].numbers() - 1 if "fleet_regions" in data else np.zeros(len(f))
    maturity, spawning = assessed(data, "mature", 3), _spawning_time(data, len(years))
    stock_weight = weights[data.need("waa_pointer_ssb").numbers().astype(int) - 1]
    groups = []
    for stock, region in np.ndindex(numbers.shape[:2]):
        local = [one for one, at in zip(fleets.values(), regions, strict=True) if at == region]
        group = all_fleets(local) if local else {"f": 0 * f[0], "catch_weight": catch_weight[0]}
        before = np.broadcast_to(spawning[:, stock, None, None], f[0].shape)
        group = group | {"numbers": numbers[stock, region], "m": m[stock, region]}
        group |= {"stock_weight": stock_weight[stock], "maturity": maturity[stock]}
        groups.append(group | {"f_before_spawning": before, "m_before_spawning": before})
    for name, values in pooled(
        {n: np.array([one[n] for one in groups]) for n in groups[0]}
    ).items():
        part.add_grid(name, values, years, ages)

    def total(holder: RValue, name: str) -> dict[int, float]:
        values = holder.need(name).array()
        return dict(zip(years, values.reshape(len(values), -1).sum(axis=1).tolist(), strict=False))

    part.add_series("ssb", total(report, "SSB"))
    part.add_series("catch", total(data, "agg_catch"))
    if "pred_catch" in report:
        part.fitted_catch = Series(total(report, "pred_catch"), part.file)
    if len(groups) > 1:
        part.notes.append(
            f"{len(groups)} stocks or regions are pooled, and their fleets with them."
        )
    elif "Fbar" in report:
        fbar = report["Fbar"].array()  # the last column is that of all fleets
        part.add_series("fbar", dict(zip(years, fbar.reshape(len(fbar), -1)[:, -1], strict=False)))
    if numbers.shape[1] == 1:
        add_fleets(part, fleets, years, ages)
    part.stated = {"plus_group": True}
    if len(counted := data["Fbar_ages"].numbers()) and (counted := counted[counted > 0]).size:
        part.stated["fbar_ages"] = ages[int(counted.min()) - 1], ages[int(counted.max()) - 1]
    if (name := "".join(fit["model_name"].texts())) and "unnamed" not in name:
        part.stated["name"] = name
    part.check_convergence(fit["opt"]["convergence"].number())
    return [part]


def _ages(fit: RValue, count: int) -> range:
    first = re.match(r"\d{1,3}", " ".join(fit["ages.lab"].texts()))
    start = int(first[0]) if first else 1
    return range(start, start + count)


def _fleet_names(fit: RValue, count: int) -> list[str]:
    names = fit["input"]["fleet_names"].texts()
    return (
        names if len({*names}) == len(names) == count else [f"fleet {n + 1}" for n in range(count)]
    )


def _spawning_time(data: RValue, years: int) -> Floats:
    """By year and stock. A fit with seasons counts from the start of the spawning season."""
    within = data.need("fracyr_SSB").array()[:years].reshape(years, -1)
    if "spawn_seasons" not in data:
        return within
    starts = np.r_[0, data.need("fracyr_seasons").numbers().cumsum()]
    return within + starts[data["spawn_seasons"].numbers().astype(int) - 1]
