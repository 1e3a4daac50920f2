"""Running a scenario: its batches, on threads."""

from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError
from ..common.limits import MAX_RUN_YEARS
from ..model.scenario import Scenario
from . import draws
from .draws import Draws
from .lanes import Sizes, aligned, lanes_for
from .plan import OptionRow, Plan, make_plan
from .results import Runs, part_names
from .steps.recruit import TERMS
from .threads import in_parallel
from .year import project_batch

_PARTS_AT_THE_LIMIT = 4  # more of them leave room for fewer runs


def _noise(scenario: Scenario, plan: Plan) -> dict[str, tuple[draws.Kind, int]]:
    """The streams that are switched on, each with its kind of number and its rows."""
    years, errors, varies = scenario.years, scenario.uncertainty, scenario.biology.varies
    chance = draws.normal if plan.recruitment.draws_normals else draws.uniform
    streams = {
        "recruitment": (True, chance, years),
        "assessment": (errors.assessment_sd, draws.normal, years),
        "advice": (errors.advice_sd, draws.normal, years),
        "implementation": (errors.implementation_sd, draws.normal, years),
        "start": (errors.used("start_cv"), draws.normal, plan.start.numbers.shape[1] + 1),
        "biology": (varies, draws.uniform, years),
        "selection": (scenario.biology.draws_years, draws.uniform, years),
        "mixture": (scenario.recruitment.mixture, draws.uniform, years),
    }
    return {stream: (kind, rows) for stream, (on, kind, rows) in streams.items() if on}


class Futures(NamedTuple):
    """Read-only arrays by year and run."""

    ssb: Floats
    catch: Floats
    f: Floats
    recruits: Floats
    shortfall: np.ndarray
    parts: dict[str, np.ndarray]  # those that apply, such as "landings" and "fleets.trawl.catch"

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in (*self[:5], *self.parts.values()))


def simulate(scenario: Scenario, row: OptionRow | None = None) -> Futures:
    """Every run of the scenario. For a `row` of catch options, the parts have their F too."""
    plan = make_plan(scenario, row)
    runs, noise, seed = _room_for_results(scenario, plan), _noise(scenario, plan), scenario.seed
    seasons, ages, candidates = plan.biology.candidates.f.shape
    sizes = Sizes(
        seasons,
        ages,
        fleets=plan.fishery.fleets.order.shape[1],
        years=scenario.years + plan.recruitment.lag,
        curve_terms=len(TERMS),
        past_years=max(candidates, len(plan.recruitment.values)),
        parts=len(part_names(scenario)),
        remembered_years=plan.observation.remembered_years,
    )

    def run(batches: range) -> None:
        random = {
            name: draws.joined(kind, seed, name, batches, rows)
            for name, (kind, rows) in noise.items()
        }
        silent = np.zeros((1, len(batches) * draws.BATCH))
        given = Draws._make(random.get(name, silent) for name in Draws._fields)
        project_batch(plan, given, lanes_for(sizes), batches[0] * draws.BATCH, runs)

    in_parallel(run, draws.shares(scenario.runs, scenario.years))
    return _named(scenario, plan, runs)


def _room_for_results(scenario: Scenario, plan: Plan) -> Runs:
    shape, none, parts = (scenario.years, scenario.runs), (0, 0), len(plan.results.kept)
    most = MAX_RUN_YEARS * _PARTS_AT_THE_LIMIT // max(parts, _PARTS_AT_THE_LIMIT) // scenario.years
    if scenario.runs > most:
        raise InputError(f"with these fleets and years the limit is {most:,}", "runs")
    same_f, fleets = plan.shared.applies.all(), len(scenario.stock.by_age.fleet_names)
    shortfalls = fleets + 3 if fleets else int(plan.advice.through_tac.any())
    tables = aligned(parts + (3 if same_f else 4), *shape)
    ssb, catch, recruits, *f = tables[parts:]
    return Runs(
        ssb,
        catch,
        np.empty(none) if same_f else f[0],
        recruits,
        tables[:parts],
        np.zeros((shortfalls, *shape), dtype=np.float32),
        np.zeros(shortfalls, dtype=bool),
    )


def _named(scenario: Scenario, plan: Plan, runs: Runs) -> Futures:
    shape, given, names = runs.ssb.shape, plan.advice.parameters[:, 0], part_names(scenario)
    parts = {names[row]: values for row, values in zip(plan.results.kept, runs.parts, strict=True)}
    if "tac" not in parts and plan.advice.through_tac.any():
        parts["tac"] = _for_all_runs(np.where(plan.advice.through_tac, given, np.nan), shape)
    none = _for_all_runs(np.zeros(len(given), dtype=np.float32), shape)
    shortfall, *by_fleet = [
        values if any_ else none
        for values, any_ in zip(runs.shortfalls, runs.fall_short, strict=True)
    ] or [none]
    shortfalls = [f"fleets.{fleet}.shortfall" for fleet in scenario.stock.by_age.fleet_names]
    parts |= zip([*shortfalls, "excess", "unsettled"], by_fleet, strict=False)
    f = runs.f if len(runs.f) else _for_all_runs(given * plan.fishery.fbar.today, shape)
    futures = Futures(runs.ssb, runs.catch, f, runs.recruits, shortfall, parts)
    for array in (*futures[:5], *parts.values()):
        array.flags.writeable = False
    return futures


def _for_all_runs(by_year: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """`np.broadcast_to`, in a fifth of its time."""
    return np.ndarray(shape, by_year.dtype, by_year, strides=(by_year.itemsize, 0))
