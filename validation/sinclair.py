"""Sinclair (1997), NAFO SCR Doc. 97/77: the Ricker fit, Table 3 and the bootstrap."""

from dataclasses import replace

from fishsim import Scenario, load_stock
from fishsim.analysis.equilibrium.curves import equilibrium
from fishsim.analysis.equilibrium.long_run import scenario_curve
from fishsim.analysis.msy.bootstrap import msy_bootstrap
from fishsim.analysis.msy.reference_points import reference_points
from fishsim.model.stock.assessed import Stock

from .comparison import Comparison

NOTES = [
    "All of Table 3 is compared. It gives Fmax 0.90 for 1990-95. Yield per recruit is flat there, "
    "and both fishsim and FLBRP find 0.945, so it and the SSB per recruit there disagree.",
    "The paper's bootstrap had 300 replicates and ours has 5,000, so its percentiles are held to "
    "2.5 of their standard errors at 300.",
    "Fishing from age 4, the paper says that an F above 0.3 is unsustainable, which agrees, and "
    "that MSY is about 25% less than from age 8. That is not reproduced: fishsim finds 18%.",
    "The masking experiment starts from numbers at age that the paper does not print, and its "
    "results are only drawn. Its findings can be reproduced, and its values cannot.",
]

# F, SSB per recruit and yield per recruit (kg) at each of POINTS; then MSY (kt) and Fcrash.
POINTS = ("f01", "fmax", "fmsy")
TABLE_3 = {
    "1975-1979": ((0.21, 5.69, 0.87), (0.36, 3.87, 0.93), (0.40, 3.60, 0.93), 78.053, 1.33),
    "1980-1984": ((0.18, 4.96, 0.65), (0.29, 3.73, 0.69), (0.30, 3.59, 0.69), 58.041, 1.47),
    "1985-1989": ((0.17, 3.58, 0.43), (0.30, 2.59, 0.45), (0.23, 3.01, 0.45), 37.460, 0.92),
    "1990-1995": ((0.21, 2.74, 0.37), (0.90, 1.17, 0.42), (0.23, 2.58, 0.38), 30.653, 0.79),
}
BOOTSTRAP = {
    "bmsy": {0.025: 160, 0.5: 207, 0.8: 240, 0.975: 325},
    "fmsy": {0.025: 0.153, 0.2: 0.20, 0.5: 0.23, 0.975: 0.359},
}
_PAPERS_REPLICATES = 300
# The printed fit, R = a S exp(-b S), in millions and kt.
A, B = 0.7891, 0.003442


def cod_stock(plus_group: bool = False) -> Stock:
    """The paper has no plus group. Most of the peers' cases make age 15 one."""
    stock = load_stock("southern-gulf-cod")
    return replace(stock, age_structure=replace(stock.by_age, plus_group=plus_group))


def cod(**settings: object) -> Scenario:
    return Scenario(cod_stock(), recruitment={"model": "ricker"}, **settings)


def compare() -> list[Comparison]:
    return [*_fit(), *_table_3(), *_first_age(), *_bootstrap()]


def _fit() -> list[Comparison]:
    fit = scenario_curve(cod())[0]
    return [
        Comparison("Sinclair, Ricker fit", "a", A, fit.alpha, 0.00005),
        Comparison("Sinclair, Ricker fit", "b (per kt)", B, 1 / fit.parameter, 0.0000005),
        Comparison(
            "Sinclair's data, refitted", "Residual sd", 0.579, fit.log_sd, 0.0005, recomputed=True
        ),
        Comparison(
            "Sinclair's data, refitted", "Autocorrelation", 0.74, fit.rho, 0.005, recomputed=True
        ),
    ]


def _table_3() -> list[Comparison]:
    rows = []
    for period, (*by_point, msy, fcrash) in TABLE_3.items():
        scenario = cod(biology={"source": "mean", "period": period})
        ours, source = reference_points(scenario), f"Sinclair, Table 3, {period}"
        for name, (f, ssb, catch) in zip(POINTS, by_point, strict=True):
            label, at = ours.label(name), equilibrium(scenario, ours.values[name]).iloc[0]
            flat = (period, name) == ("1990-1995", "fmax")
            for figure, theirs, found, missed in (
                (label, f, ours.values[name], flat),
                (f"SSB per recruit at {label} (kg)", ssb, at["ssb_per_recruit"], flat),
                (f"Yield per recruit at {label} (kg)", catch, at["yield_per_recruit"], False),
            ):
                rows.append(Comparison(source, figure, theirs, found, 0.01, known_miss=missed))
        rows.append(Comparison(source, "MSY (kt)", msy, ours.values["msy"], 0.0002 * msy))
        rows.append(Comparison(source, "Fcrash", fcrash, ours.values["fcrash"], 0.01))
    return rows


def _first_age() -> list[Comparison]:
    young, old = (reference_points(cod(biology={"knife_edge_age": age})).values for age in (4, 8))
    source, loss = "Sinclair, text", 1 - young["msy"] / old["msy"]
    return [
        Comparison(source, "Fcrash, fishing from age 4", 0.3, young["fcrash"], 0.01),
        Comparison(source, "MSY lost from age 8 to age 4", 0.25, loss, 0.025, known_miss=True),
    ]


def _bootstrap() -> list[Comparison]:
    refits, rows = msy_bootstrap(cod(), 5_000), []
    for name, percentiles in BOOTSTRAP.items():
        for share, theirs in percentiles.items():
            # A percentile's standard error, from that of the share of replicates below it.
            step = (share * (1 - share) / _PAPERS_REPLICATES) ** 0.5
            error = (
                refits.percentile(name, share + step) - refits.percentile(name, share - step)
            ) / 2
            figure = f"{'Bmsy (kt)' if name == 'bmsy' else 'Fmsy'}, {share:.1%} percentile"
            ours = refits.percentile(name, share)
            rows.append(Comparison("Sinclair, bootstrap", figure, theirs, ours, 2.5 * error))
    return rows
