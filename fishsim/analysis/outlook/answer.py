"""All that answers "What happens if we fish like this?", for page, command line and report."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.table import Column, of_futures, table
from ...engine.cache import remembered
from ...model.scenario import Scenario
from . import verdict
from .figures import Figure, figures
from .first_tac import FirstTac, first_tac
from .indicators import indicators
from .projection import Projection, fans, project
from .risk import Limit, Risks, assess, limit_of

PERCENTILES = (1, 5, 25, 50, 75, 95, 99)
SINGLE_RUNS = 5


@dataclass(frozen=True, eq=False)
class Outlook:
    scenario: Scenario
    fans: dict[str, dict[str, Floats]]  # by quantity, then "mean", "p05" and so on, by year
    single_runs: dict[str, Floats]  # by quantity, run and year
    first_tac: FirstTac
    limit: Limit
    risks: Risks
    shortfall_risk: Floats  # by year
    indicators: dict[str, float]
    cautions: list[str]

    @property
    def sentence(self) -> str:
        return verdict.sentence(self)

    @property
    def accepted(self) -> bool:
        return verdict.is_accepted(self.scenario, self.risks)

    @property
    def nbytes(self) -> int:
        return 8 * self.scenario.years * len(self.fans) * (len(PERCENTILES) + SINGLE_RUNS + 2)

    def figures(self) -> list[Figure]:
        return figures(self)

    def by_year(self) -> pd.DataFrame:
        """A row a year: the mean, the median and the 90% range of each quantity, and the risks."""
        data = {"year": np.array(self.scenario.calendar)}
        columns = {"year": Column("Year", "text")}
        for quantity, label in quantity_labels(self.scenario).items():
            for name, short in {"mean": "Mean", "p05": "5%", "p50": "Median", "p95": "95%"}.items():
                data[f"{quantity}_{name}"] = self.fans[quantity][name]
                kind = "f" if quantity == "f" else "amount"
                columns[f"{quantity}_{name}"] = Column(short, kind, label)
        data |= {"risk": self.risks.by_year, "shortfall_risk": self.shortfall_risk}
        columns["risk"] = Column("SSB below limit", "share", "Risk")
        columns["shortfall_risk"] = Column("TAC not taken", "share", "Risk")
        frame = table("Outlook by year", data, columns, [f"The limit is {self.limit}."])
        return of_futures(frame, verdict.distinct_futures(self.scenario))


def quantity_labels(scenario: Scenario) -> dict[str, str]:
    units, ages = scenario.stock.units, scenario.stock.by_age.fbar_ages
    fbar = f"ages {ages[0]}–{ages[1]}" if ages[0] < ages[1] else f"age {ages[0]}"
    return {
        "ssb": f"Spawning stock (SSB, {units.ssb})",
        "catch": f"Catch ({units.biomass})",
        "f": f"Fishing pressure (F, {fbar})",
        "recruits": f"Recruits ({units.numbers})",
    } | {name: f"{label} ({units.biomass})" for name, label in part_labels(scenario).items()}


def part_labels(scenario: Scenario) -> dict[str, str]:
    """The further quantities of `Projection.quantities`, without their unit."""
    by_age, pstar = scenario.stock.by_age, scenario.rule.type == "pstar"
    labels = {"landings": "Landings", "discards": "Discards"} if by_age.has_landings else {}
    labels |= {f"fleets.{fleet}.catch": f"Catch of {fleet}" for fleet in by_age.fleet_names}
    if pstar:
        labels |= {"ofl": "Overfishing limit, OFL", "abc": "Acceptable catch, ABC"}
    return labels | ({"tac": "TAC"} if pstar or scenario.rule.is_plan else {})


def outlook(scenario: Scenario) -> Outlook:
    return remembered(("outlook", scenario), lambda: outlook_of(project(scenario)))


def outlook_of(runs: Projection) -> Outlook:
    scenario = runs.scenario
    return Outlook(
        scenario=scenario,
        fans=fans(runs, PERCENTILES, with_tac=True),
        single_runs={
            name: values[:, :SINGLE_RUNS].T.copy() for name, values in runs.quantities.items()
        },
        first_tac=first_tac(runs),
        limit=limit_of(scenario),
        risks=assess(scenario, runs.ssb),
        shortfall_risk=np.array([np.count_nonzero(row) for row in runs.shortfall]) / scenario.runs,
        indicators=indicators(runs),
        cautions=runs.cautions,
    )
