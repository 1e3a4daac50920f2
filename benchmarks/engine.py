"""The engine against NumPy, against itself on more threads and more work, and under the answers."""

import os
import time
from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fishsim import Scenario, load_stock
from fishsim.analysis.options.catch_options import catch_options
from fishsim.analysis.options.risk_curve import risk_curve
from fishsim.analysis.options.solving import solve
from fishsim.analysis.outlook.projection import project_once
from fishsim.engine import cache
from fishsim.engine.threads import in_parallel
from fishsim.model.ranges import main_path
from fishsim.model.stock.assessed import Biology

from . import floor, numpy_baseline
from .processes import run_python
from .table import Row, duration, median_seconds, time_row

# Settings under which southern Gulf cod neither collapses nor escapes the rule.
RULES: dict[str, dict[str, Any]] = {
    "fixed_f": {"multiplier": 0.5},
    "fixed_tac": {"tac": 18},
    "target_ssb": {"target": 250},
    "ices": {"ftarget": 0.3, "btrigger": 150},
    "biomass_share": {"share": 0.15, "averaging": "next"},
    "escapement": {"escapement": 150},
    "schedule": {"catch_by_year": {1996: 15}, "f_by_year": {2001: 0.3}},
}
ALL_ERRORS = {
    "uncertainty": {
        **{"assessment_sd": 0.2, "assessment_rho": 0.5, "assessment_bias": 0.05},
        **{"advice_sd": 0.212, "advice_rho": 0.423, "advice_bias": 0.05},
        **{"implementation_sd": 0.1, "overshoot": 0.05, "start_cv": 0.2},
    }
}
_CHANGES = 42  # two for each turn: one to warm up and one that is timed
_EXTENSIONS_OFF = {"predation": {"alpha": 0.05}, "biology.sigma": 1, "uncertainty.advice_rho": 0.5}


def cod(rule: str) -> Scenario:
    """13 ages x 30 years x 10,000 runs, with kernel recruitment."""
    return Scenario(
        load_stock("southern-gulf-cod"),
        years=30,
        runs=10_000,
        recruitment={"model": "kernel", "sigma": 0.5},
        rule={"type": rule, **RULES[rule]},
    )


def on_threads(threads: int, work: Callable[[], Any]) -> Callable[[], Any]:
    def limited() -> Any:
        usual = os.environ.get("FISHSIM_THREADS", "")
        os.environ["FISHSIM_THREADS"] = str(threads)
        try:
            return work()
        finally:
            os.environ["FISHSIM_THREADS"] = usual

    return limited


def summarised(scenario: Scenario, threads: int = 1) -> Callable[[], Any]:
    return on_threads(threads, lambda: project_once(scenario).summary())


def in_turns(
    works: Mapping[Any, Callable[[], object]],
    rounds: int = 9,
    clock: Callable[[], float] = time.process_time,
) -> dict[Hashable, float]:
    """Median seconds. The works take turns, so that a change in the machine's load meets all."""
    return dict(zip(works, np.median(_turns(works.values(), rounds, clock), axis=0), strict=True))


def times_as_long(work: Callable[[], object], baseline: Callable[[], object], rounds: int) -> float:
    """In CPU time. The median of each round's own ratio, which a drifting machine moves least."""
    taken = _turns((work, baseline), rounds, time.process_time)
    return float(np.median(taken[:, 0] / taken[:, 1]))


def _turns(
    works: Collection[Callable[[], object]], rounds: int, clock: Callable[[], float]
) -> np.ndarray:
    return np.array([[median_seconds(work, 1, clock) for work in works] for _ in range(rounds)])


def at_most(work: str, ratio: float, goal: float) -> Row:
    return Row(work, f"{ratio:.2f} times", f"at most {goal} times", ratio <= goal)


def measure() -> list[Row]:
    rows = [row for rule in ("fixed_f", "fixed_tac") for row in _against_numpy(rule)]
    return [*rows, _best_of_two_threads(), *_scaling(), _memory(), *_extensions(), *_answers()]


def _against_numpy(rule: str) -> list[Row]:
    scenario, label = cod(rule), {"fixed_f": "fixed F", "fixed_tac": "fixed TAC"}[rule]
    one, two = summarised(scenario), summarised(scenario, threads=2)
    np.testing.assert_allclose(one(), numpy_baseline.summary(scenario), rtol=1e-6)
    path = main_path(scenario)
    moved = [scenario.replace({path: scenario[path] * (1 + at / 1e4)}) for at in range(_CHANGES)]
    reseeded = [scenario.replace({"seed": 2 + at}) for at in range(2 * _CHANGES)]
    ahead, dragged = _times_numpy(moved, moved)
    wall = in_turns({1: one, 2: two}, 51, time.perf_counter)
    gain, same = wall[1] / wall[2], one().equals(two())
    work = f"13 ages x 30 years x 10,000 runs with summary, {label}, against NumPy (CPU)"
    return [
        Row(work, dragged, "20 times", ahead >= 20),
        Row("The same with a new seed each time", _times_numpy(reseeded[::2], reseeded[1::2])[1]),
        Row(
            "The first of these on two threads, against one",
            f"{gain:.2f} times, {'identical' if same else 'different'} results",
            "1.7 times, identical results",
            gain >= 1.7 and same,
        ),
    ]


def _times_numpy(ours: list[Scenario], plain: list[Scenario]) -> tuple[float, str]:
    """Every call takes the next scenario, so that none is ever run twice."""
    works = {
        "engine": on_threads(1, lambda: project_once(ours.pop()).summary()),
        "numpy": lambda: numpy_baseline.summary(plain.pop()),
    }
    ours, plain = list(ours), list(plain)
    cpu = in_turns(works, _CHANGES // 2)
    ahead = cpu["numpy"] / cpu["engine"]
    return ahead, f"{ahead:.1f} times: {duration(cpu['engine'])} against {duration(cpu['numpy'])}"


def _best_of_two_threads() -> Row:
    """What the machine and the pool allow: as long a job, with no serial part and no memory."""
    halves = partial(in_parallel, lambda _: floor.run(), range(2))
    wall = in_turns({n: on_threads(n, halves) for n in (1, 2)}, 51, time.perf_counter)
    work = f"Two threads against one on {duration(wall[1])} of pure arithmetic"
    return Row(work, f"{wall[1] / wall[2]:.2f} times")


def _with_ten_times_the_ages(scenario: Scenario) -> Scenario:
    """The further ages are copies of the oldest."""
    by_age = scenario.stock.by_age
    count = 10 * len(by_age.ages)
    taken = np.minimum(np.arange(count), len(by_age.ages) - 1)
    biology = {
        n: v[..., taken] for n, v in vars(by_age.biology).items() if isinstance(v, np.ndarray)
    }
    longer = replace(
        by_age,
        ages=by_age.ages[0] + np.arange(count),
        numbers=by_age.numbers[taken],
        biology=Biology(**biology),
        periods=(),
    )
    settings = {name: getattr(scenario, name) for name in ("years", "runs", "recruitment", "rule")}
    return Scenario(replace(scenario.stock, age_structure=longer), **settings)


def _scaling() -> list[Row]:
    ratios: dict[str, list[float]] = {"runs": [], "years": [], "ages": []}
    for usual in (cod("fixed_f"), cod("fixed_tac")):
        scenarios = {name: usual.replace({name: 10 * usual[name]}) for name in ("runs", "years")}
        scenarios |= {"ages": _with_ten_times_the_ages(usual), "usual": usual}
        cpu = in_turns({name: summarised(one) for name, one in scenarios.items()}, 3)
        for name, found in ratios.items():
            found.append(cpu[name] / cpu["usual"])
    return [
        at_most(f"Ten times the {name}, the worse of fixed F and TAC (CPU)", max(found), 12)
        for name, found in ratios.items()
    ]


def _memory() -> Row:
    """In a process of its own. The TAC is often missed, so the shortfall is stored too."""
    program = (
        "from benchmarks.engine import cod; from fishsim import project; "
        "project(cod('fixed_tac').replace({'runs': 10**6, 'rule.tac': 40})).summary()"
    )
    peak = run_python("-c", program)[1] / 1e9
    return Row("Memory for a million runs of 30 years", f"{peak:.2f} GB", "1.5 GB", peak <= 1.5)


def _extensions() -> list[Row]:
    tac = cod("fixed_tac").replace({"years": 20})
    scenarios = {rule: cod(rule).replace({"years": 20, **ALL_ERRORS}) for rule in RULES}
    scenarios |= {
        source: tac.replace({"biology.source": source}) for source in ("random", "kernel")
    }
    cpu = in_turns({name: summarised(one) for name, one in {**scenarios, "tac": tac}.items()}, 5)
    off = times_as_long(summarised(tac.replace(_EXTENSIONS_OFF)), summarised(tac), 25)
    slowest, varying = max(RULES, key=cpu.__getitem__), max(cpu["random"], cpu["kernel"])
    return [
        at_most(
            f"All errors on, slowest rule ({slowest}), against a fixed TAC (CPU)",
            cpu[slowest] / cpu["tac"],
            3,
        ),
        at_most("Varying biology, against a fixed TAC (CPU)", varying / cpu["tac"], 4),
        at_most("Extensions set but switched off (CPU)", off, 1.05),
    ]


def _answers() -> list[Row]:
    """On herring, which is fished before it spawns, at 10,000 runs and 20 years."""
    fixed_f = Scenario(load_stock("north-sea-herring"), years=20, runs=10_000)
    fixed_tac = fixed_f.replace({"rule.type": "fixed_tac"})

    def afresh(answer: Callable[[Scenario], object], scenario: Scenario) -> None:
        cache.resize()
        answer(scenario)

    answers = {
        "Solving for the limit": solve,
        "The catch options table": catch_options,
        "A 41-point risk curve": risk_curve,
    }
    rows = []
    for label, answer in answers.items():
        works = {one: partial(afresh, answer, one) for one in (fixed_f, fixed_tac)}
        wall = max(in_turns(works, 2, time.perf_counter).values())
        cpu = max(in_turns(works, 1).values())
        row = time_row(f"{label}, the slower of fixed F and TAC", wall, 1)
        rows.append(row._replace(measured=f"{row.measured} ({duration(cpu)} of CPU)"))
    return rows
