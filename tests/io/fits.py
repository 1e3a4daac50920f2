"""The made-up assessment of `samples`, as the fits of SAM, WHAM, ASAP and BAM would hold it.

Each is a nest of dicts and arrays, to be written by `as_r` or `as_text`.
"""

import numpy as np

from tests.io.samples import r_value

POUNDS_IN_A_KG = 1 / 0.45359237


class Named(dict):
    """A vector of numbers whose names repeat."""


def as_r(value):
    if isinstance(value, Named):
        names = [name for name, values in value.items() for _ in values]
        return r_value(np.concatenate([*value.values()]), names=r_value(names))
    if isinstance(value, dict):
        return r_value([*map(as_r, value.values())], names=r_value([*value]))
    if isinstance(value, str):
        return r_value([value])
    if isinstance(value, bytes):
        return value
    values = np.array(value, dtype=float)
    return r_value(values, **{"dim": r_value(np.array(values.shape))} if values.ndim > 1 else {})


def as_text(value):
    """As ADMB2R writes it."""
    if isinstance(value, dict):
        members = ",\n".join(f"{name} = {as_text(member)}" for name, member in value.items())
        names = ", ".join(f'"{name}"' for name in value)
        return f"structure(list(\n{members}),\n.Names = c({names}))"
    if isinstance(value, str):
        return f'"{value}"'
    values = np.array(value, dtype=float)
    cells = ", ".join("NA" if one != one else f"{one:.9e}" for one in values.ravel(order="F"))
    if values.ndim < 2:
        return f"c({cells})" if values.ndim else cells
    return f"structure(c(\n{cells}),\n.Dim = c{values.shape},\n.Dimnames = list(NULL, NULL))"


def rdat(value):
    return f"### This file written with ADMB2R version 1.15\n\n{as_text(value)}\n".encode()


def sam(truth, shares=(1,), landed=1.0):
    """Fleets take these shares of F. Only log N at the second age is uncertain, by 0.2."""
    years, ages = truth.f.shape
    fleets = range(len(shares))
    log_f = np.vstack([np.log(truth.f.T * share) for share in shares])
    keys = np.vstack([np.arange(ages * len(shares)).reshape(-1, ages), np.full(ages, -1)])
    cells = [(y, fleet, a) for y in range(years) for fleet in fleets for a in range(ages)]
    covariance = np.zeros((ages + len(log_f),) * 2)
    covariance[1, 1] = 0.04

    def by_fleet(values):
        return np.dstack([np.broadcast_to(values, truth.f.shape) for _ in fleets])

    data = {
        "years": truth.years,
        "fleetTypes": [*(0 for _ in fleets), 2],
        "aux": [(truth.years[y], fleet + 1, truth.ages[a]) for y, fleet, a in cells],
        "logobs": [np.log(truth.catch_numbers[y, a] * shares[fleet]) for y, fleet, a in cells],
        "stockMeanWeight": truth.stock_weight,
        "propMat": truth.maturity,
        "natMor": truth.m,
        "propM": truth.m_before_spawning,
        "propF": by_fleet(truth.f_before_spawning),
        "landFrac": by_fleet(landed),
        **dict.fromkeys(
            ("catchMeanWeight", "landMeanWeight", "disMeanWeight"), by_fleet(truth.catch_weight)
        ),
    }
    reported = Named(logssb=np.log(truth.ssb), logfbar=np.log(truth.fbar))
    reported |= {"logR": np.log(truth.recruits), "logCatch": np.log(truth.catch)}
    last = np.r_[np.log(truth.numbers[-1]), log_f[:, -1]]
    return {
        "sdrep": {"value": reported, "estY": last, "covY": covariance},
        "pl": {"logF": log_f, "logN": np.log(truth.numbers.T)},
        "data": data,
        "conf": {"minAge": 1, "maxAge": ages, "maxAgePlusGroup": 1, "keyLogFsta": keys}
        | {"fbarRange": [2, 4]},
        "opt": {"convergence": 0},
    }


def ssb_at(truth, share, per_fish=None):
    """Where F and M have the same share before spawning, as in the American models."""
    per_fish = truth.maturity * truth.stock_weight if per_fish is None else per_fish
    return (truth.numbers * per_fish * np.exp(-share * (truth.f + truth.m))).sum(axis=1)


def wham(truth, regions=0):
    """`regions` 0 is the old layout. Each region has an equal part of the fish, and a fleet."""
    years, count = len(truth.years), max(regions, 1)
    data = {"waa": [truth.catch_weight, truth.stock_weight], "waa_pointer_ssb": 2}
    data |= {"waa_pointer_fleets": [1] * count, "Fbar_ages": [2, 3, 4]}
    data["agg_catch"] = np.outer(truth.catch, [1 / count] * count)
    report = {"SSB": ssb_at(truth, 0.25), "Fbar": truth.fbar}
    if regions:
        report |= {"NAA": [[truth.numbers / count] * count], "MAA": [[truth.m] * count]}
        report["FAA"] = [truth.f] * count
        data |= {"mature": [truth.maturity], "fleet_regions": np.arange(count) + 1}
        data |= {"fracyr_seasons": [0.2, 0.8], "spawn_seasons": 2}
        data["fracyr_SSB"] = np.full((years, 1), 0.05)
    else:
        report |= {"NAA": truth.numbers, "MAA": truth.m, "FAA": truth.f[:, None]}
        data |= {"mature": truth.maturity, "fracyr_SSB": np.full(years, 0.25)}
    return {"years": truth.years, "input": {"data": data}, "rep": report}


def asap(truth):
    """The first fleet has 60% of F and keeps all. The second discards a quarter of its catch."""
    f = {"directed.fleet1": 0.6, "discarded.fleet1": 0}
    f |= {"directed.fleet2": 0.3, "discarded.fleet2": 0.1}
    kinds = [f"WAA.{kind}.fleet{fleet}" for kind in ("catch", "discard") for fleet in (1, 2)]
    landed, thrown = np.outer([0.6, 0.3], truth.catch), np.outer([0, 0.1], truth.catch)
    return {
        "info": {"program": "ASAP3"},
        "parms": {"styr": truth.years[0], "endyr": truth.years[-1]},
        "options": {"isfecund": 0, "frac.yr.spawn": 0.25, "Freport.wtopt": 1}
        | {"Freport.agemin": 2, "Freport.agemax": 4},
        "WAA.mats": dict.fromkeys(kinds, truth.catch_weight) | {"WAA.ssb": truth.stock_weight},
        "M.age": truth.m,
        "maturity": truth.maturity,
        "N.age": truth.numbers,
        "F.age": truth.f,
        "fleet.FAA": {f"FAA.{name}": truth.f * share for name, share in f.items()},
        **{"catch.obs": landed, "catch.pred": landed},
        **{"discard.obs": thrown, "discard.pred": thrown},
        "F.report": truth.fbar,
        "SSB": ssb_at(truth, 0.25),
    }


def bam(truth, eggs=None):
    """In single fish and thousands of pounds, with the last year's weights in every year."""
    weight = truth.stock_weight[-1]
    output = truth.maturity[-1] * weight / 1000 if eggs is None else eggs
    caught, pounds = (
        truth.catch_numbers * 1000,
        truth.catch_numbers * truth.catch_weight * POUNDS_IN_A_KG,
    )
    return {
        "info": {"species": "Made-up porgy", "units.ssb": "1e6 eggs" if eggs is not None else "mt"},
        "parms": {"styr": truth.years[0], "endyr": truth.years[-1], "spawn.time": 0.25}
        | {"Fmsy": 0.3, "SSBmsy": 40_000, "msst": 30_000},
        "N.age": np.vstack([truth.numbers, truth.survivors]) * 1000,
        "Z.age": truth.f + truth.m,
        "t.series": {
            "year": [*truth.years, truth.years[-1] + 1],
            "SSB": [*ssb_at(truth, 0.25, output * 1000), np.nan],
            "recruits": [*truth.recruits * 1000, 1],
            "total.L.klb": [*pounds.sum(axis=1) * 0.9, np.nan],
            "total.D.klb": [*pounds.sum(axis=1) * 0.1, np.nan],
        },
        "a.series": {"age": truth.ages, "wgt.mt": weight / 1000, "reprod": output, "M": truth.m[0]},
        "CLD.est.mats": {"Ln.lines": caught * 0.9, "Lw.lines": pounds * 0.9}
        | {"Dn.lines": caught * 0.1, "Dw.lines": pounds * 0.1},
    }
