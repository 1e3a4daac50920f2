"""The projection itself: a batch of runs, pack by pack and year by year."""

from ..model.management.rule_type import Seen
from .compiling import kernel
from .draws import Draws, Now
from .harvest import Fishing
from .lanes import Lanes
from .plan import Plan
from .results import Runs, record
from .simd.packs import LANES, finish_streams, spread, store
from .steps.advise import Advice, advise
from .steps.age import age, begin
from .steps.fish import fish
from .steps.forecast import Forecast, forecast
from .steps.grow import grow
from .steps.limit import Tac, limit
from .steps.observe import Assessment, observe
from .steps.recruit import YearClass, assign_curves, recruit, remember_history
from .steps.spawn import spawn


@kernel
def project_batch(plan: Plan, draws: Draws, lanes: Lanes, first_run: int, runs: Runs) -> None:
    """Each step is given its own state of last year, as it was left."""
    (years, total), nil, one = runs.ssb.shape, spread(0.0), spread(1.0)
    remember_history(plan.recruitment, lanes.spawners)
    for column in range(0, min(draws.recruitment.shape[1], total - first_run), LANES):
        begin(plan.start, draws.start, lanes.numbers, first_run + column, column)
        assign_curves(plan.recruitment.curves, lanes.spawners.curve, first_run + column)
        for fleet in range(len(lanes.fleets.multiplier)):
            store(lanes.fleets.multiplier, fleet, one)
        young, assessment = YearClass(nil, nil, False), Assessment(nil, one)
        outlook = Forecast(Seen(nil, nil, nil, nil), one, one)
        advice, tac = Advice(nil, nil, nil, nil, nil, nil, nil), Tac(nil, nil, nil, nil, one)
        fishing, ssb = Fishing(one, one, nil, nil, nil), nil
        for year in range(years):
            now = Now(year, first_run + column, column, draws)
            grow(plan, lanes, now, ssb)
            young = recruit(plan, lanes, now, young)
            if year < plan.managed_years:
                assessment = observe(plan, lanes, now, young, assessment)
                outlook = forecast(plan, lanes, now, assessment, ssb, outlook)
                advice = advise(plan, lanes, now, young, outlook, advice)
                tac = limit(plan, lanes, now, advice, fishing, tac)
            fishing = fish(plan, lanes, now, young, advice, tac, fishing)
            ssb = spawn(plan, lanes, now, fishing.multiplier)
            record(plan, lanes, now, advice, tac, fishing, ssb, runs)
            age(plan, lanes, now)
    finish_streams()
