"""Running a scenario: its batches, on threads."""

import numpy as np

from ..model.scenario import Scenario
from . import draws
from .draws import Draws
from .lanes import aligned, allocate
from .plan import Plan, make_plan
from .results import Runs
from .steps.recruit import TERMS
from .threads import in_parallel
from .year import project_batch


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
        "selection": (varies, draws.uniform, years),
    }
    return {stream: (kind, rows) for stream, (on, kind, rows) in streams.items() if on}


def simulate(scenario: Scenario) -> Runs:
    """Every run of the scenario, in read-only arrays."""
    plan = make_plan(scenario)
    shape, none = (scenario.years, scenario.runs), (0, 0)
    same_f, has_tac = plan.shared.applies.all(), plan.advice.through_tac.any()
    ssb, catch, recruits, *f = aligned(3 if same_f else 4, *shape)
    shortfall = np.zeros(shape if has_tac else none, dtype=np.float32)
    runs = Runs(ssb, catch, np.empty(none) if same_f else f[0], recruits, shortfall)
    seasons, ages, candidates = plan.biology.f.shape
    spawning_years = scenario.years + plan.recruitment.lag
    past_years = max(candidates, len(plan.recruitment.values))
    noise, seed = _noise(scenario, plan), scenario.seed

    def run(batches: range) -> None:
        lanes = allocate(seasons, ages, spawning_years, len(TERMS), past_years)
        random = {
            name: draws.joined(kind, seed, name, batches, rows)
            for name, (kind, rows) in noise.items()
        }
        silent = np.zeros((1, len(batches) * draws.BATCH))
        given = Draws._make(random.get(name, silent) for name in Draws._fields)
        project_batch(plan, given, lanes, batches[0] * draws.BATCH, runs)

    in_parallel(run, draws.shares(scenario.runs, scenario.years))
    for array in runs:
        array.flags.writeable = False
    if same_f:
        runs = runs._replace(
            f=np.broadcast_to(plan.advice.parameters[:, :1] * plan.fishery.status_quo_f, shape)
        )
    return runs if has_tac else runs._replace(shortfall=np.broadcast_to(np.float32(0), shape))
