"""SAM (Nielsen and Berg 2014): the fit that the R package stockassessment returns."""

import numpy as np

from fishsim.common.arrays import Floats

from ...tabular.headings import WORDS
from ..fishery import Fleet, add_fleets, mean_by
from ..r_file import RValue
from ..record import Assessment, Series, check_size
from ..registry import RObject, reader

REPLICATES = 1000

_CATCH_FLEETS, _SUM_OF_FLEETS = (0, 1), 7
_DATA = {
    "stock_weight": "stockMeanWeight",
    "maturity": "propMat",
    "m": "natMor",
    "m_before_spawning": "propM",
    "f_before_spawning": "propF",
    "catch_weight": "catchMeanWeight",
    "landed_fraction": "landFrac",
    "landings_weight": "landMeanWeight",
    "discards_weight": "disMeanWeight",
}
_MODELLED = {"stock_weight": "logSW", "maturity": "logitMO", "m": "logNM", "catch_weight": "logCW"}
_BY_FLEET = ("catch_weight", "landed_fraction", "landings_weight", "discards_weight")


@reader(RObject, lambda source: "keyLogFsta" in source.value["conf"] and "pl" in source.value)
def read_sam(source: RObject) -> list[Assessment]:
    fit, part = source.value, source.assessment("SAM")
    conf, data = fit["conf"], fit["data"]
    years = [int(year) for year in data.need("years").numbers()]
    ages = range(int(conf.need("minAge").number()), int(conf.need("maxAge").number()) + 1)
    check_size(part.file, len(years), 1, len(ages))
    part.stated = {"plus_group": conf["maxAgePlusGroup"].number() != 0}
    part.stated["fbar_ages"] = tuple(int(age) for age in conf.need("fbarRange").numbers()[:2])
    fishing = np.flatnonzero(np.isin(data.need("fleetTypes").numbers(), _CATCH_FLEETS))
    states = conf.need("keyLogFsta").array().astype(int)[fishing]
    f = _f_by_fleet(fit["pl"].need("logF").array().T, states)
    biology = {name: _biology(fit, name, part, f.shape[1:], len(f)) for name in _DATA}
    fleets: dict[str, Fleet] = {
        label: {"f": f[at][:, None]} | {name: biology[name][at][:, None] for name in _BY_FLEET}
        for at, label in enumerate(_fleet_names(data, fishing.tolist()))
    }
    numbers = np.exp(fit["pl"].need("logN").array().T)
    part.add_grid("numbers", numbers[:, None], years, ages)
    for name in _DATA.keys() - _BY_FLEET:
        values = mean_by(biology[name], f) if name == "f_before_spawning" else biology[name][0]
        part.add_grid(name, values[:, None], years, ages)
    add_fleets(part, fleets, years, ages)

    reported = fit["sdrep"]["value"]
    for name, key in (("ssb", "logssb"), ("fbar", "logfbar"), ("recruits", "logR")):
        part.add_series(name, dict(zip(years, np.exp(reported.named(key)), strict=False)))
    fitted = dict(zip(years, np.exp(reported.named("logCatch")).tolist(), strict=False))
    catch = _observed_catch(data, fishing, biology["catch_weight"], years, ages, fitted)
    part.add_series("catch", catch)
    part.fitted_catch = Series(fitted, part.file) if fitted else None
    start = max(catch, default=years[-1]) + 1
    _add_replicates(part, fit["sdrep"], years, start, states, biology["m"][0, -1])
    part.check_convergence(fit["opt"]["convergence"].number())
    return [part]


def _f_by_fleet(log_f: Floats, states: np.ndarray) -> Floats:
    """By fleet, then the first axis of `log_f`, then age. A state of -1 is not fished."""
    return np.where(states >= 0, np.exp(log_f[:, states]), 0).swapaxes(0, 1)


def _biology(
    fit: RValue, name: str, part: Assessment, shape: tuple[int, ...], fleets: int
) -> Floats:
    """By fleet, year and age. What the fit has modelled outranks its data."""
    values = fit["data"][_DATA[name]].array()
    if name in _MODELLED and (modelled := fit["pl"][_MODELLED[name]].array()).size:
        values = 1 / (1 + np.exp(-modelled)) if name == "maturity" else np.exp(modelled)
        part.notes.append(f"For {WORDS[name]}, the fit's modelled values are used, not its data.")
    full = np.full((fleets, *shape), np.nan)
    if values.size:
        by_fleet = np.moveaxis(np.atleast_3d(values), 2, 0)[:, : shape[0]]
        full[:, : by_fleet.shape[1]] = by_fleet
    return full


def _fleet_names(data: RValue, fishing: list[int]) -> list[str]:
    known = data.attributes["fleetNames"].texts() if "fleetNames" in data.attributes else []
    names = [known[at] for at in fishing if at < len(known)]
    return names if len(set(names)) == len(fishing) else [f"fleet {at + 1}" for at in fishing]


def _observed_catch(
    data: RValue,
    fishing: np.ndarray,
    weights: Floats,
    years: list[int],
    ages: range,
    fitted: dict[int, float],
) -> dict[int, float]:
    """In weight. A year in which some fleet was not observed gets the fitted catch."""
    year, fleet, age = data.need("aux").array()[:, :3].T
    numbers = np.exp(data.need("logobs").numbers())
    summed = np.flatnonzero(data["fleetTypes"].numbers() == _SUM_OF_FLEETS)
    seen = np.isin(fleet - 1, [*fishing, *summed]) & ~np.isnan(numbers)
    catch = np.zeros((len(fishing), len(years)))
    for at, number in enumerate(fishing):
        rows = seen & (fleet == number + 1) & (age >= ages[0])
        cells = (year[rows] - years[0]).astype(int), (age[rows] - ages[0]).astype(int)
        np.add.at(catch[at], cells[0], numbers[rows] * weights[at][cells])
    totals = np.where((catch > 0).all(axis=0), catch.sum(axis=0), np.nan).tolist()
    last = year[seen].max(initial=years[0])
    return {
        one: total if total > 0 else fitted.get(one, np.nan)
        for one, total in zip(years, totals, strict=True)
        if one <= last
    }


def _add_replicates(
    part: Assessment, report: RValue, years: list[int], start: int, states: np.ndarray, m: Floats
) -> None:
    """Starting numbers drawn from the covariance of log N and log F."""
    suffix = "Ym1" if start == years[-1] - 1 else "Y"
    mean, covariance = report[f"est{suffix}"].numbers(), report[f"cov{suffix}"].array()
    size = len(m) + states.max() + 1  # modelled biology may follow
    if start < years[-1] - 1 or len(mean) < size or not np.isfinite(covariance).all():
        part.warnings.append("The fit has no covariance for the start, so its numbers are exact.")
        return
    variances, axes = np.linalg.eigh(covariance[:size, :size])
    root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T
    noise = np.random.default_rng(1).standard_normal((REPLICATES // 2, size))
    noise[0] = 0  # so that a single run starts from the estimate
    # In opposite pairs, so that the median is the estimate.
    logs = mean[:size] + np.stack([noise, -noise], axis=1).reshape(-1, size) @ root
    numbers = np.exp(logs[:, : len(m)])
    if start > years[-1]:
        alive = numbers * np.exp(-_f_by_fleet(logs[:, len(m) :], states).sum(axis=0) - m)
        numbers = np.pad(alive[:, :-1], ((0, 0), (1, 0)), constant_values=np.nan)
        numbers[:, -1] += alive[:, -1] * part.stated["plus_group"]
    part.replicates, part.replicates_year = numbers, start
    part.defaults = {"uncertainty": {"start_replicates": True}}
