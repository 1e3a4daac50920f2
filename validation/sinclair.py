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
    "Table 3 gives Fmax 0.90 for 1990-95. Yield per recruit is flat there, and both fishsim and "
    "FLBRP find 0.945, so the yield per recruit is compared instead.",
    "The paper's bootstrap had 300 replicates and ours has 5,000, so its percentiles are held to "
    "2.5 of their standard errors at 300.",
    "Fishing from age 4, the paper says that an F above 0.3 is unsustainable, which agrees, and "
    "that MSY is about 25% less than from age 8. That is not reproduced: fishsim finds 18%.",
    "The masking experiment starts from numbers at age that the paper does not print, and its "
    "results are only drawn. Its findings can be reproduced, and its values cannot.",
]

# F0.1, Fmax, Fmsy, MSY (kt), Fcrash; then SSB and yield per recruit (kg) at Fmsy.
TABLE_3 = {
    "1975-1979": (0.21, 0.36, 0.40, 78.053, 1.33, 3.60, 0.93),
    "1980-1984": (0.18, 0.29, 0.30, 58.041, 1.47, 3.59, 0.69),
    "1985-1989": (0.17, 0.30, 0.23, 37.460, 0.92, 3.01, 0.45),
    "1990-1995": (0.21, None, 0.23, 30.653, 0.79, 2.58, 0.38),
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
    return [*_fit(), *_table_3(), *_bootstrap()]


def _fit() -> list[Comparison]:
    fit = scenario_curve(cod())[0]
    return [
        Comparison("Sinclair, Ricker fit", "a", A, fit.alpha, 0.00005),
        Comparison("Sinclair, Ricker fit", "b (per kt)", B, 1 / fit.parameter, 0.0000005),
        Comparison("Sinclair's data, refitted", "Residual sd", 0.579, fit.log_sd, 0.0005),
        Comparison("Sinclair's data, refitted", "Autocorrelation", 0.74, fit.rho, 0.005),
    ]


def _table_3() -> list[Comparison]:
    rows = []
    for period, (f01, fmax, fmsy, msy, fcrash, *per_recruit) in TABLE_3.items():
        scenario = cod(biology={"source": "mean", "period": period})
        ours, source = reference_points(scenario), f"Sinclair, Table 3, {period}"
        for name, theirs in {"f01": f01, "fmax": fmax, "fmsy": fmsy, "fcrash": fcrash}.items():
            if theirs:
                rows.append(Comparison(source, ours.label(name), theirs, ours.values[name], 0.01))
        rows.append(Comparison(source, "MSY (kt)", msy, ours.values["msy"], 0.0002 * msy))
        at = equilibrium(scenario, [ours.values[name] for name in ("fmsy", "fmax")])
        ssb, catch = at["ssb_per_recruit"], at["yield_per_recruit"]
        rows.append(
            Comparison(source, "SSB per recruit at Fmsy (kg)", per_recruit[0], ssb[0], 0.01)
        )
        rows.append(
            Comparison(source, "Yield per recruit at Fmsy (kg)", per_recruit[1], catch[0], 0.01)
        )
        if fmax is None:
            rows.append(Comparison(source, "Yield per recruit at Fmax (kg)", 0.42, catch[1], 0.01))
    return rows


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
