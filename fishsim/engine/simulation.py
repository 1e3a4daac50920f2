"""Running a scenario: its batches, on threads."""

import numpy as np

from ..model.arrays import Floats
from ..model.scenario import Scenario
from . import draws
from .annual_cycle import Draws, Runs, project_batch
from .lanes import allocate
from .plan import Plan, make_plan
from .recruitment import TERMS
from .threads import in_parallel

_SWITCHED_OFF = np.zeros((1, draws.BATCH))


def batch_draws(scenario: Scenario, plan: Plan, batch: int) -> Draws:
    seed, years, errors = scenario.seed, scenario.years, scenario.uncertainty

    def normal(stream: str, wanted: float, rows: int = years) -> Floats:
        return draws.normal(seed, stream, batch, rows) if wanted else _SWITCHED_OFF

    def uniform(stream: str, wanted: bool) -> Floats:
        return draws.uniform(seed, stream, batch, years) if wanted else _SWITCHED_OFF

    ages = plan.start.numbers.shape[1]
    return Draws(
        recruitment=(normal if plan.recruitment.draws_normals else uniform)("recruitment", True),
        assessment=normal("assessment", errors.assessment_sd),
        advice=normal("advice", errors.advice_sd),
        implementation=normal("implementation", errors.implementation_sd),
        start=normal("start", errors.used("start_cv"), rows=ages + 1),
        biology=uniform("biology", scenario.biology.varies),
        selection=uniform("selection", scenario.biology.varies),
    )


def simulate(scenario: Scenario) -> Runs:
    """Every run of the scenario, in read-only arrays."""
    plan = make_plan(scenario)
    shape = scenario.years, scenario.runs
    has_tac = plan.management.through_tac.any()
    shortfall = np.zeros(shape if has_tac else (0, 0), dtype=np.float32)
    runs = Runs._make([*np.empty((4, *shape)), shortfall])
    seasons, ages, candidates = plan.biology.f.shape
    past_years = max(candidates, len(plan.recruitment.values))

    def run_batch(batch: int) -> None:
        lanes = allocate(seasons, ages, scenario.years, len(TERMS), past_years)
        project_batch(plan, batch_draws(scenario, plan, batch), lanes, batch * draws.BATCH, runs)

    in_parallel(run_batch, draws.batches(scenario.runs))
    for array in runs:
        array.flags.writeable = False
    return runs._replace(shortfall=shortfall if has_tac else np.broadcast_to(np.float32(0), shape))
