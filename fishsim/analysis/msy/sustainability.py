"""What a stock can sustain, in a sentence and in curves, beside what it has done."""

from dataclasses import dataclass

import pandas as pd

from ...common.errors import InputError
from ...common.wording import amount, f_text
from ...model.recruitment.pairs import year_classes
from ...model.recruitment.settings import Recruitment
from ...model.scenario import Scenario
from ...model.stock.assessed import HISTORY_COLUMNS, Stock
from ..equilibrium.curves import equilibrium
from ..equilibrium.long_run import scenario_curve
from .point_comparisons import PointComparison, points_by_curve
from .reference_points import SPR_PERCENT, ReferencePoints, reference_points


@dataclass(frozen=True, eq=False)
class Sustainability:
    points: ReferencePoints
    own: pd.DataFrame  # the scenario's `equilibrium`
    curve: str  # its label, or "" where the scenario has none
    by_curve: PointComparison | None  # only where the scenario has none, and curves can be fitted
    finding: str


def observed_years(stock: Stock) -> pd.DataFrame:
    """The history under the names of `equilibrium`. Recruits stand beside their parents' F."""
    seen = stock.history[list(HISTORY_COLUMNS)].rename(columns={"fbar": "f", "catch": "yield"})
    pairs = year_classes(stock, Recruitment(), need_ssb=False)
    spawned = pd.Series(pairs.recruits, pairs.years - stock.recruitment_lag)
    return seen.assign(recruits=spawned).rename_axis("year").reset_index()


def sustainability(scenario: Scenario, spr_percent: float = SPR_PERCENT) -> Sustainability:
    points, fit = reference_points(scenario, spr_percent), scenario_curve(scenario)[0]
    values, unit, by_curve = points.values, points.unit, None
    today = f"Status quo F is {f_text(scenario.stock.by_age.status_quo_f)}"
    catch = "landed catch" if scenario.rule.tac_counts == "landings" else "catch"
    if fit and (fmsy := values["fmsy"]) and (msy := values["msy"]) and (bmsy := values["bmsy"]):
        said = (
            f"On the {fit.curve.label} curve the largest lasting {catch} is {amount(msy)} {unit} "
            f"a year, at F {f_text(fmsy)} and a spawning stock of {amount(bmsy)} "
            f"{scenario.stock.units.ssb}. That is the deterministic Fmsy. {today}."
        )
    elif fit:
        said = f"The {fit.curve.label} curve gives no deterministic Fmsy. {points.reasons['fmsy']}"
    else:
        try:
            by_curve = points_by_curve(scenario)
            said = f"No one curve is chosen. {by_curve.finding} {today}."
        except InputError:  # the table of points says why
            f01 = f"F0.1, which needs none, is {f_text(values['f01'])}. " if values["f01"] else ""
            said = f"With no stock-recruit curve, there is no deterministic Fmsy. {f01}{today}."
    return Sustainability(
        points, equilibrium(scenario), fit.curve.label if fit else "", by_curve, said
    )
