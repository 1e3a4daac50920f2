"""Sissenwine (1976), ICNAF Res. Doc. 76/VI/34: Table 3 and the risk of collapse."""

from fishsim.analysis.lessons.production import production, sissenwine_table

from .comparison import Comparison

NOTES = [
    "The paper had 100 runs a cell, so Table 3 is held to 0.05, and its share of collapses, "
    "'about 25%', to two standard errors.",
    "Its α = a / A − F is a misprint for a A − F.",
    "It approximates a year's catch by the trapezoid, and fishsim takes the exact integral.",
    "Tables 2.1-2.9 are unreadable in the scan and cannot be compared.",
]

# By autocorrelation and starting stock. Across: variance 0.09, 0.25, 0.64, each MSY / K 0.25, 1.
TABLE_3 = {
    (0.0, 0.50): (0.98, 0.95, 0.95, 0.87, 0.87, 0.72),
    (0.0, 0.25): (0.98, 0.95, 0.94, 0.87, 0.86, 0.72),
    (0.5, 0.50): (0.97, 0.93, 0.91, 0.84, 0.80, 0.67),
    (0.5, 0.25): (0.96, 0.93, 0.90, 0.83, 0.78, 0.66),
    (0.8, 0.50): (0.96, 0.93, 0.88, 0.83, 0.76, 0.67),
    (0.8, 0.25): (0.93, 0.91, 0.85, 0.80, 0.72, 0.64),
}
ACROSS = [(variance, ratio) for variance in (0.09, 0.25, 0.64) for ratio in (0.25, 1)]


def compare() -> list[Comparison]:
    ours = sissenwine_table().set_index(["rho", "start"])
    rows = [
        Comparison(
            "Sissenwine, Table 3",
            f"Catch / MSY at σ² {variance}, R {ratio}, ρ {rho}, P0 {start}",
            theirs,
            ours.loc[(rho, start), f"variance_{variance}_ratio_{ratio}"],
            0.05,
        )
        for (rho, start), row in TABLE_3.items()
        for (variance, ratio), theirs in zip(ACROSS, row, strict=True)
    ]
    collapsed = production(variance=0.64, msy_ratio=1, rho=0.8).collapse().last_year
    figure = "Share of runs under 0.05 MSY in year 25, at σ² 0.64, R 1, ρ 0.8"
    error = (0.25 * 0.75 / 100) ** 0.5
    return [*rows, Comparison("Sissenwine, text", figure, 0.25, collapsed, 2 * error)]
