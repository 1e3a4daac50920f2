"""Nielsen (1980), ICES C.M. 1980/G:34: North Sea sole under constant and varying recruitment."""

import math

import numpy as np

from fishsim import Scenario, load_stock, project

from .comparison import Comparison

NOTES = [
    "All its results in Tables 3 and 4 are compared, and all the probabilities in the text. "
    "Table 5 and the figures are not.",
    "The run with constant recruitment is held to 0.02%. Table 4's catch of 1989 misses by 0.17%, "
    "for no reason that we know.",
    "The paper does not say how many runs it made. Its means, fractiles and probabilities are held "
    "to two standard errors of 100 runs, which is a loose test.",
    "Its mean SSB of 1982 in Table 3 contradicts its own text, which puts it 19% above the "
    "constant run's. fishsim agrees with the text. Table 4's mean and the probabilities of 1982 go "
    "with Table 3's figure, and disagree likewise.",
    "All its 1% fractiles are below ours, and ten of the twelve disagree. We do not know how they "
    "were found: that of the catch in 1981, 5,321 t, is less than the year classes that were "
    "already in the sea would give. The 99% fractiles agree, but 100 runs say little about them.",
]

RECRUITS = 86_000  # thousands
_PAPER_RUNS = 100
TABLES = {0.7: "Table 3", 0.6: "Table 4"}  # by the F from 1981 on

# By F, quantity and year, in tonnes: the 1% fractile, mean and 99% fractile, and the constant run.
TONNES = {
    0.7: {
        ("catch", 1981): (5321, 22916, 71725, 19181),
        ("catch", 1984): (8538, 26915, 69325, 19240),
        ("catch", 1989): (5189, 27761, 80743, 19100),
        ("ssb", 1982): (12728, 38636, 97581, 40292),
        ("ssb", 1985): (17022, 50970, 125204, 38067),
        ("ssb", 1990): (16630, 53204, 138800, 37097),
    },
    0.6: {
        ("catch", 1981): (4889, 20899, 65809, 16975),
        ("catch", 1984): (8493, 26450, 67029, 18716),
        ("catch", 1989): (7777, 27450, 77264, 19052),
        ("ssb", 1982): (13312, 40415, 101068, 42625),
        ("ssb", 1985): (20083, 58676, 143247, 44141),
        ("ssb", 1990): (22572, 64611, 157086, 45518),
    },
}
# By F and year: the chances of an SSB at each of LEVELS or above.
LEVELS = (35_000, 45_000, 50_000)
CHANCES = {
    0.7: {1982: (0.504, 0.298, 0.218), 1985: (0.746, 0.524, 0.428), 1990: (0.758, 0.555, 0.474)},
    0.6: {1982: (0.544, 0.32, 0.242), 1985: (0.844, 0.663, 0.533), 1990: (0.898, 0.755, 0.659)},
}
_LABELS = {"catch": "Catch", "ssb": "SSB"}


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
    ssb = project(sole(0.7)).ssb[3] / project(sole(0.7, "none")).ssb[3]
    gain = "Mean SSB in 1982 at F 0.7, over the constant run's"
    rows = [
        Comparison("Nielsen, Table 3", "Median recruits (millions)", 86, median / 1000, 1),
        Comparison("Nielsen, text", gain, 1.19, *_mean(ssb)),
    ]
    for f in TABLES:
        rows += _tonnes(f) + _chances(f)
    return rows


def _mean(values: np.ndarray) -> tuple[float, float]:
    return values.mean(), 2 * values.std() / math.sqrt(_PAPER_RUNS)


def _fractile(values: np.ndarray, share: float) -> tuple[float, float]:
    """With twice its standard error: that of the share of runs below it, over the density."""
    below, at, above = np.quantile(values, [share - 0.002, share, share + 0.002])
    return at, 2 * math.sqrt(share * (1 - share) / _PAPER_RUNS) * (above - below) / 0.004


def _tonnes(f: float) -> list[Comparison]:
    varying, constant, rows = project(sole(f)), project(sole(f, "none")), []
    for (quantity, year), (lowest, mean, highest, steady) in TONNES[f].items():
        values, (ours,) = (getattr(runs, quantity)[year - 1979] for runs in (varying, constant))
        for kind, figures, missed in (
            ("constant recruitment", (steady, ours, 2e-4 * steady), (f, year) == (0.6, 1989)),
            ("mean", (mean, *_mean(values)), year == 1982),
            ("1% fractile", (lowest, *_fractile(values, 0.01)), year != 1984),
            ("99% fractile", (highest, *_fractile(values, 0.99)), False),
        ):
            figure = f"{_LABELS[quantity]} in {year} at F {f}, {kind} (t)"
            rows.append(Comparison(f"Nielsen, {TABLES[f]}", figure, *figures, known_miss=missed))
    return rows


def _chances(f: float) -> list[Comparison]:
    ssb = project(sole(f)).ssb
    return [
        Comparison(
            "Nielsen, text",
            f"P(SSB ≥ {level:,} t) in {year} at F {f}",
            theirs,
            (ssb[year - 1979] >= level).mean(),
            2 * math.sqrt(theirs * (1 - theirs) / _PAPER_RUNS),
            known_miss=year == 1982,
        )
        for year, chances in CHANCES[f].items()
        for level, theirs in zip(LEVELS, chances, strict=True)
    ]
