"""The projection itself: a batch of runs, pack by pack and year by year."""

from .compiling import kernel
from .draws import Draws, Now
from .lanes import Lanes
from .plan import Plan
from .results import Runs, record
from .simd.packs import LANES, spread
from .steps.advise import Advice, advise
from .steps.age import age, begin
from .steps.fish import Fishing, fish
from .steps.grow import grow
from .steps.limit import Tac, limit
from .steps.observe import Assessment, Seen, observe
from .steps.recruit import YearClass, assign_curves, recruit, remember_history
from .steps.spawn import spawn


@kernel
def project_batch(plan: Plan, draws: Draws, lanes: Lanes, first_run: int, runs: Runs) -> None:
    """Each step is given its own state of last year, as it was left."""
    (years, total), nil = runs.ssb.shape, spread(0.0)
    remember_history(plan.recruitment, lanes.spawners)
    for column in range(0, min(draws.recruitment.shape[1], total - first_run), LANES):
        begin(plan.start, draws.start, lanes.numbers, first_run + column, column)
        assign_curves(plan.recruitment.curves, lanes.spawners.curve, first_run + column)
        young, assessment = (
            YearClass(nil, nil, False),
            Assessment(nil, nil, Seen(nil, nil, nil, nil)),
        )
        advice, tac, fishing = (
            Advice(nil, nil, nil, nil),
            Tac(nil, nil),
            Fishing(spread(1.0), nil, nil),
        )
        ssb = nil
        for year in range(years):
            now = Now(year, first_run + column, column, draws)
            grow(plan, lanes, now, ssb)
            young = recruit(plan, lanes, now, young)
            assessment = observe(plan, lanes, now, assessment)
            advice = advise(plan, lanes, now, young, assessment, advice)
            tac = limit(plan, now, assessment, advice, fishing, tac)
            fishing = fish(plan, lanes, now, young, advice, tac, fishing)
            ssb = spawn(plan, lanes, now, fishing.multiplier)
            record(plan, lanes, now, fishing, ssb, runs)
            age(plan, lanes, now)
