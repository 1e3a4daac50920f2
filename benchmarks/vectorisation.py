"""Vector instructions in the compiled steps, and each rule's distance from the floor."""

import re
from typing import Any

from fishsim import Scenario, load_stock
from fishsim.engine import baranov, escapement, kernel_table, lanes, year
from fishsim.engine.compiling import step
from fishsim.engine.steps import advise, age, forecast, spawn

from . import floor
from .engine import RULES, cod, in_turns, summarised
from .table import Row, duration

_LEAST_SHARE = 0.9
# Floating-point arithmetic as x86-64 and ARM write it, on several numbers and on one.
_OPERATION = r"(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)"
_VECTOR = re.compile(rf"\bv?{_OPERATION}pd\b|\bf(?:add|sub|mul|div|ml[as])(?:\.2d|\s+[vz]\d)")
_SCALAR = re.compile(rf"\bv?{_OPERATION}sd\b|\bf(?:add|sub|mul|div|n?madd|n?msub)\s+d\d")

_CURVE = baranov._sum_curve, baranov.forecast_catch, baranov.guess_multiplier
_SOLVING = *_CURVE, baranov.survive, baranov.take, age.age_survivors
_FISHING = advise._apply_rule, baranov.catch_and_slope, spawn.ssb_after, age.age_survivors
_STEPS = {
    "fixed_f": (lanes.weigh_alike, age._age_alike),
    "fixed_tac": _SOLVING,
    "target_ssb": _FISHING,
    "ices": _FISHING,
    "biomass_share": (forecast._next_biomass, *_SOLVING),
    "escapement": (escapement.leaving, *_FISHING),
    "schedule": (lanes.weigh_alike, *_SOLVING),
    "two seasons, fixed_tac": (baranov.catch_and_slope, *_SOLVING),
}


def vector_share(function: Any) -> float:
    """Of the arithmetic instructions in a compiled function and in those that it calls."""
    code = "".join(function.inspect_asm().values())
    vector, scalar = len(_VECTOR.findall(code)), len(_SCALAR.findall(code))
    return vector / (vector + scalar)


def measure() -> list[Row]:
    scenarios = {rule: cod(rule) for rule in RULES}
    sandeel = Scenario(load_stock("north-sea-sandeel"), years=30, rule={"type": "fixed_tac"})
    scenarios["two seasons, fixed_tac"] = sandeel
    cpu = in_turns(
        {"floor": floor.run} | {name: summarised(one) for name, one in scenarios.items()}, 5
    )

    # Code that was loaded from disk cannot be inspected, so compile it again.
    loaded: Any = year.project_batch
    step(loaded.py_func).compile(loaded.signatures[0])
    work = "The floor: one vector exponential for each of 13 ages x 30 years x 10,000 runs (CPU)"
    rows = [Row(work, duration(cpu["floor"]))]
    for name, scenario in scenarios.items():
        share = min(map(vector_share, _STEPS[name]))
        floors = cpu[name] / (cpu["floor"] * len(scenario.stock.by_age.ages) / 13)
        rows.append(
            Row(
                f"Vector arithmetic in the steps of {name}; its time with summary",
                f"{share:.0%}; {floors:.1f} times the floor",
                f"over {_LEAST_SHARE:.0%}",
                share > _LEAST_SHARE,
            )
        )
    look_up = vector_share(kernel_table._look_up)
    return [*rows, Row("The same in the kernel's look-up, which goes run by run", f"{look_up:.0%}")]
