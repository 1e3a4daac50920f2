"""Seven tables of catch options by ICES working groups, printed by `fishsim.catch_options`.

Each folder here is a stock, with the forecast as `scenario.toml` and the working group's cells as
`published.csv`.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import fishsim

from ..comparison import Comparison

FOLDER = Path(__file__).parent
INTERIM = "Interim year"


class Case(NamedTuple):
    percent: float  # the tolerance of a change, which is the rounding of its source
    tonnes: Mapping[str, float] = {}  # the tolerance of a row that its source solved loosely
    f_ages: Mapping[str, tuple[int, int]] = {}  # of a part's F, where they are not those of Fbar
    tac_fleet: str = ""  # whose catch is set against the last TAC
    from_interim_ssb: bool = False  # the change in SSB is that up to the advice year


_HERRING = Case(0.0051, {}, dict.fromkeys("BCD", (0, 1)), tac_fleet="A", from_interim_ssb=True)
CASES = {
    "north-sea-sole-2023": Case(0.0051, f_ages={"discards": (1, 3)}),
    "celtic-sea-herring-2017": Case(0.005),
    "north-sea-herring-2021": _HERRING,
    "north-sea-herring-2021-two-fleets-closed": _HERRING,
    "norwegian-spring-herring-2024": Case(0.5, {"Management plan": 60}),
    "north-sea-sprat-2019": Case(0.005, {"SSB 2020 = Bescapement": 1}),
    "sea-bass-2020": Case(0.01),
}
TONNES, F = 0.5, 0.00005

NOTES = [
    "The figures are those of the ICES working groups for the North Sea (WGNSSK, by Wageningen "
    "Marine Research), herring (HAWG), widely distributed stocks (WGWIDE) and the Celtic Seas "
    "(WGCSE). Each `stock.toml` under `validation/advice/` names its repository, and "
    "`fishsim table catch-options validation/advice/sea-bass-2020/scenario.toml` prints a table.",
    "They are the groups' unrounded tables. The sea bass and the advised catches of Celtic Sea and "
    "Norwegian herring are also the published advice. The sole and North Sea herring are earlier "
    "versions than the advice, and the sprat was not compared with its sheet.",
    "Cells are held to 0.5 t, 0.00005 in F, and the rounding of a percentage. Two rows were solved "
    "loosely at the source: the Norwegian plan, which reads an SSB rounded to 1,000 t (60 t), and "
    "the sprat's escapement (1 t).",
    "A cell marked * has no column in fishsim, and is worked out from its columns: an F over other "
    "ages than Fbar's, and for North Sea herring the change in SSB since the interim year and in "
    "fleet A's catch against its TAC. The sole's and that herring's percentages, and the sole's F "
    "of landings and discards, are not saved at the source, and come from its tonnes and runs.",
    "The interim year is that of `fishsim.project`. Its F by fleet, and of landings and discards, "
    "is from a row of options that asks for the same year.",
    "The sole and the sea bass start from the groups' adjusted numbers. The sole's adjustment for "
    "Mohn's rho refits the last year's F, which `forecast.retro` does not, so it is not compared.",
    "Where a source departs from custom, the scenario file asks for the same: one sole row and the "
    "Celtic Sea rule read the interim SSB, and Celtic Sea herring is then fished at its recent F. "
    "Sprat and sea bass rows give the F that was applied, which is not always the one shown, and "
    "the 1 t that the sprat's source adds to each catch is taken off.",
    "Left out: the North Sea herring's management-plan rows, which disagree with themselves, its "
    "rows that move catch between fleets in a second step, one SSB target that its solver met by "
    "giving up a fleet's catch, and the Norwegian herring's stochastic rows.",
]


def compare() -> list[Comparison]:
    return [row for name in CASES for row in compare_table(name)]


def compare_table(name: str) -> list[Comparison]:
    """Every published cell beside ours."""
    case, scenario = CASES[name], fishsim.load_scenario(FOLDER / name / "scenario.toml")
    published = pd.read_csv(FOLDER / name / "published.csv", index_col="row")
    ours = fishsim.catch_options(scenario).set_index("basis").drop(columns="note")
    if INTERIM in published.index:
        ours.loc[INTERIM] = pd.Series(_interim(scenario))
    if scenario["rule.previous_tac"]:
        ours = ours.rename(columns={"catch_change": "tac_change"})
    derived = _derived(ours, case, scenario)
    ours = ours.assign(**derived)
    rows = []
    for row, cells in published.iterrows():
        for column, theirs in cells.dropna().items():
            value, unit, tolerance = ours.loc[row, column], " (t)", case.tonnes.get(row, TONNES)
            if column.endswith("_change"):
                value, unit, tolerance = 100 * value, " (%)", case.percent
            elif column.partition("_")[0] == "f":
                unit, tolerance = "", F
            figure = f"{row}: {column}{unit}{' *' * (column in derived)}"
            rows.append(Comparison(scenario.stock.name, figure, theirs, float(value), tolerance))
    return rows


def _interim(scenario: fishsim.Scenario) -> dict[str, float]:
    """The first year of the outlook, whose futures are all alike, by the table's columns."""
    runs = fishsim.project(scenario)
    series = {f"catch_{fleet}": own["catch"] for fleet, own in runs.fleets.items()}
    cells = {name: values[0, 0] for name, values in (runs.quantities | series).items()}
    # Only a row of options has the F of each part, so this year is asked for as one too.
    as_a_row = {
        "rule": {"interim_f": None, "interim_catch": None, "ssb_seen": "spawning"},
        "fleets": {"interim_catch": None, "catch": scenario["fleets.interim_catch"]},
        "forecast.options": [f"F = {cells['f']}"],
    }
    row = fishsim.catch_options(scenario.replace(as_a_row)).iloc[0]
    return cells | row.filter(regex="^f_").to_dict()


def _derived(ours: pd.DataFrame, case: Case, scenario: fishsim.Scenario) -> dict[str, pd.Series]:
    by_age, derived = scenario.stock.by_age, {}
    patterns = {fleet.name: fleet.f[0] for fleet in by_age.biology.fleets}
    if landings := by_age.biology.landings:
        patterns["discards"] = (by_age.biology.f * (1 - landings.landed_fraction))[0]
    for part, (first, last) in case.f_ages.items():
        own = patterns[part][(by_age.ages >= first) & (by_age.ages <= last)]
        derived[f"f_{part}"] = (
            ours[f"f_{part}"] * own.mean() / patterns[part][by_age.in_fbar].mean()
        )
    if case.tac_fleet:
        derived["tac_change"] = ours[f"catch_{case.tac_fleet}"] / scenario["rule.previous_tac"] - 1
    if case.from_interim_ssb:
        derived["ssb_change"] = ours["ssb"] / ours.loc[INTERIM, "ssb"] - 1
    return derived
