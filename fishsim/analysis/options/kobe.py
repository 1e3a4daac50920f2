"""Stock and fishing against their MSY levels: the Kobe plot and the Kobe II matrix."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.progress import stepwise
from ...common.table import Column, of_futures, table
from ...common.wording import amount, f_text, percent
from ...model import ranges
from ...model.naming import short_name
from ...model.scenario import Scenario
from ..arguments import check_named, check_scenario
from ..msy.reference_points import reference_points
from ..outlook.cautions import (
    cautioning,
    not_taken_under,
    of_assumptions,
    short_years,
    with_cautions,
)
from ..outlook.projection import Projection, project, project_once
from ..outlook.verdict import distinct_futures

_OPTIONS = 9
_CLOUD = 400
_FIRST_YEARS, _LATER_YEARS = 6, 6  # every one of the first, and a spread that ends on the last


class Targets(NamedTuple):
    ssb: float
    f: float
    ssb_name: str
    note: str
    fmsy_name: str
    published: tuple[str, ...]  # the points that came with the stock


@dataclass(frozen=True, eq=False)
class KobePlot:
    """Each table has the columns `ssb` and `f`, as multiples of the targets."""

    targets: Targets
    history: pd.DataFrame  # with `year`
    future: pd.DataFrame  # medians, with `year`
    cloud: pd.DataFrame  # some runs in the last year
    green: float  # the share of all runs that meet both targets in the last year
    cautions: list[str]

    @property
    def finding(self) -> str:
        share = f"{percent(self.green)} of" if self.green else "none of the"
        return (
            f"In {self.future['year'].iloc[-1]}, {share} futures have a spawning stock of at "
            f"least {self.targets.ssb_name} and an F of at most the {self.targets.fmsy_name}."
        )


def targets(scenario: Scenario) -> Targets:
    """Published Bmsy and Fmsy, or else computed ones, or else ICES's stand-in for Bmsy."""
    known, unit = scenario.stock.reference, scenario.stock.units.ssb
    points = reference_points(scenario)
    for source, values, key, name in (
        ("published", known, "bmsy", "Bmsy"),
        ("deterministic, from the recruitment model", points.values, "bmsy", "Bmsy"),
        ("published; the trigger stands in for Bmsy", known, "btrigger", "MSY Btrigger"),
    ):
        if (ssb := values.get(key)) and (f := values.get("fmsy")):
            note = f"{name} is {amount(ssb)} {unit} and Fmsy is {f_text(f)} ({source})."
            kind = "published Fmsy" if values is known else "deterministic Fmsy"
            return Targets(ssb, f, name, note, kind, (key, "fmsy") if values is known else ())
    raise InputError(
        "The Kobe charts need Bmsy and Fmsy, which are not both published for this stock, and "
        f"Fmsy cannot be computed. {points.reasons['fmsy']}"
    )


def _green(runs: Projection, aims: Targets) -> np.ndarray:
    # Fishing at Fmsy itself meets the target, whatever the last digit.
    return ((runs.ssb >= aims.ssb) & (runs.f <= aims.f * (1 + 1e-9))).mean(axis=1)


@cautioning
def kobe_matrix(scenario: Scenario, options: Mapping[str, Scenario] | None = None) -> pd.DataFrame:
    """The Kobe II matrix: the chance that SSB is at least Bmsy and F at most Fmsy.

    The two points are the published ones, or else are computed. Failing that, MSY Btrigger stands
    in for Bmsy.

    Parameters
    ----------
    scenario : Scenario
        There is a row for each of about nine values of its rule's main setting.
    options : mapping of str to Scenario, optional
        Further rows by name, of the same stock.

    Returns
    -------
    pandas.DataFrame
        The ``option``, and a column of fractions for each year shown, named like ``"2020"``.

    Examples
    --------
    >>> import fishsim
    >>> herring = fishsim.load_stock("north-sea-herring")
    >>> scenario = fishsim.Scenario(herring, rule={"type": "fixed_tac", "tac": 500})
    >>> matrix = fishsim.kobe_matrix(scenario)
    >>> list(matrix)[:3]
    ['option', '2017', '2018']
    """
    check_scenario(scenario)
    check_named(options or {}, "options")
    aims, path = targets(scenario), ranges.main_path(scenario)
    values = sorted({*ranges.spread(scenario, _OPTIONS), ranges.value_of(scenario, path)})
    tried = [scenario.replace({path: value}) for value in values]
    named = [(short_name(one), one) for one in tried] + list((options or {}).items())
    later = scenario.calendar[_FIRST_YEARS:]
    years = [
        *scenario.calendar[:_FIRST_YEARS],
        *later[::-1][:: -(-len(later) // _LATER_YEARS) or 1][::-1],
    ]
    rows, short = [], {}
    for name, option in stepwise(named):
        if option.stock != scenario.stock:
            raise InputError(f"is of another stock than {scenario.stock.name}", name)
        runs = project_once(option)
        short[name] = short_years(option, runs.shortfall)
        by_year = zip(map(str, option.calendar), _green(runs, aims), strict=True)
        rows.append({"option": name, **dict(by_year)})
    columns = {"option": Column("Option", "text")} | {
        str(y): Column(str(y), "share") for y in years
    }
    note = f"The chance that SSB is at least {aims.ssb_name} and F at most Fmsy. {aims.note}"
    cautions = [said for _, one in named for said in of_assumptions(one, aims.published)]
    frame = of_futures(table("Kobe II matrix", rows, columns, [note]), distinct_futures(scenario))
    return with_cautions(frame, [*cautions, *not_taken_under(scenario, short)])


def kobe_plot(scenario: Scenario) -> KobePlot:
    aims, runs = targets(scenario), project(scenario)
    past = scenario.stock.history.dropna(subset=["ssb", "fbar"])
    past = past[past.index < scenario.stock.start_year]

    def relative(ssb: np.ndarray, f: np.ndarray, **more: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame({"ssb": ssb / aims.ssb, "f": f / aims.f, **more})

    return KobePlot(
        aims,
        relative(past["ssb"].to_numpy(), past["fbar"].to_numpy(), year=past.index.to_numpy()),
        relative(np.median(runs.ssb, axis=1), np.median(runs.f, axis=1), year=runs.years),
        relative(runs.ssb[-1, :_CLOUD], runs.f[-1, :_CLOUD]),
        float(_green(runs, aims)[-1]),
        of_assumptions(scenario, aims.published),
    )
