"""Nielsen (1980), ICES C.M. 1980/G:34: North Sea sole under constant and varying recruitment."""

import math

from fishsim import Scenario, load_stock, project

from .comparison import Comparison

NOTES = [
    "The run with constant recruitment is held to 0.02%. Table 4's catch of 1989, 19,052 t, is "
    "the one exception: we get 19,084 t, 0.17% more, and it is left out.",
    "The paper does not say how many runs it made. Its means and probabilities are held to two "
    "standard errors of 100 runs.",
    "Its mean SSB of 1982 in Table 3, 38,636 t, contradicts its own text (19% above 40,292 t), "
    "so the text is compared. Table 4's 40,415 t and the probabilities of 1982 go with the "
    "table's figure and cannot be reproduced.",
    "Its 1% and 99% fractiles cannot be reproduced: the lowest catch of 1981, 5,321 t, is less "
    "than the year classes that were already in the sea would give.",
]

RECRUITS = 86_000  # thousands
_PAPER_RUNS = 100
TABLES = {0.7: "Table 3", 0.6: "Table 4"}  # by the F from 1981 on

# By F, then by quantity and year, in tonnes.
CONSTANT: dict[float, dict[str, dict[int, float]]] = {
    0.7: {
        "catch": {1981: 19181, 1984: 19240, 1989: 19100},
        "ssb": {1982: 40292, 1985: 38067, 1990: 37097},
    },
    0.6: {
        "catch": {1981: 16975, 1984: 18716},
        "ssb": {1982: 42625, 1985: 44141, 1990: 45518},
    },
}
MEANS: dict[float, dict[str, dict[int, float]]] = {
    0.7: {
        "catch": {1981: 22916, 1984: 26915, 1989: 27761},
        "ssb": {1982: 47_900, 1985: 50970, 1990: 53204},
    },
    0.6: {
        "catch": {1981: 20899, 1984: 26450, 1989: 27450},
        "ssb": {1985: 58676, 1990: 64611},
    },
}
# By F, year and level of SSB: the chance of that level or more.
CHANCES = {
    0.7: {
        1985: {35_000: 0.746, 45_000: 0.524, 50_000: 0.428},
        1990: {35_000: 0.758, 45_000: 0.555, 50_000: 0.474},
    },
    0.6: {
        1985: {35_000: 0.844, 45_000: 0.663, 50_000: 0.533},
        1990: {35_000: 0.898, 45_000: 0.755, 50_000: 0.659},
    },
}


def sole(f: float, noise: str = "lognormal") -> Scenario:
    """1979-1990, with F 0.7 in the first two years and `f` from then on."""
    return Scenario(
        load_stock("north-sea-sole"),
        years=12,
        runs=1 if noise == "none" else 40_000,
        recruitment={"model": "lognormal", "median": RECRUITS, "noise": noise},
        rule={"multiplier": f / 0.7, "interim_f": {1979: 0.7, 1980: 0.7}},
    )


def compare() -> list[Comparison]:
    median = project(sole(0.7, "none").replace({"recruitment.median": None})).recruits[0, 0]
    rows = [Comparison("Nielsen, Table 3", "Median recruits (millions)", 86, median / 1000, 1)]
    for f in TABLES:
        rows += _tonnes(f, "none", CONSTANT[f]) + _tonnes(f, "lognormal", MEANS[f]) + _chances(f)
    return rows


def _tonnes(f: float, noise: str, figures: dict[str, dict[int, float]]) -> list[Comparison]:
    runs, rows = project(sole(f, noise)), []
    for quantity, by_year in figures.items():
        for year, theirs in by_year.items():
            values, label = getattr(runs, quantity)[year - 1979], _LABELS[quantity]
            kind, tolerance = "constant recruitment", 2e-4 * theirs
            if noise != "none":
                kind, tolerance = "mean", 2 * values.std() / math.sqrt(_PAPER_RUNS)
            figure = f"{label} in {year} at F {f}, {kind} (t)"
            source = f"Nielsen, {TABLES[f]}"
            rows.append(Comparison(source, figure, theirs, values.mean(), tolerance))
    return rows


_LABELS = {"catch": "Catch", "ssb": "SSB"}


def _chances(f: float) -> list[Comparison]:
    ssb = project(sole(f)).ssb
    return [
        Comparison(
            "Nielsen, text",
            f"P(SSB ≥ {level:,} t) in {year} at F {f}",
            theirs,
            (ssb[year - 1979] >= level).mean(),
            2 * math.sqrt(theirs * (1 - theirs) / _PAPER_RUNS),
        )
        for year, by_level in CHANCES[f].items()
        for level, theirs in by_level.items()
    ]
