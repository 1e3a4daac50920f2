"""Skagen (1991), ICES C.M. 1991/H:28: his target rule, and his method on today's figures."""

import math
from dataclasses import replace

from fishsim import Scenario, load_stock, project
from fishsim.analysis.outlook.risk import risks
from fishsim.model.recruitment.resolved import kernel_validation
from fishsim.model.scenario import status_quo

from .comparison import Comparison, as_recomputed

NOTES = [
    "The paper does not print its inputs, so the values of its tables cannot be reproduced, "
    "except for the target rule's F in year 0. Their layout and his findings can.",
    "The recomputations are a separate calculation of his method on the example "
    "stocks, which had 4,000 runs. They are held to its rounding plus three standard errors of "
    "the difference.",
    "That calculation's best sigmas are held to their last digit: the mackerel's minimum lies at "
    "0.3696, which it gives as 0.369.",
]

_SEPARATE = "Skagen's method, computed separately"
_SEPARATE_RUNS = 4_000
_RUNS = 40_000

TABLE_2D = {0.5: 0.57, 1: 0.49, 1.5: 0.41}  # F in year 0 by q, at SSB 757, target 1000, F 0.65

# Pairs, the best sigma with the step of its last digit, and its sum of squares over uniform's.
SIGMAS = {
    "north-sea-herring": (69, 0.254, 0.001, 0.700),
    "icelandic-cod": (60, 0.159, 0.001, 0.963),
    "northeast-atlantic-mackerel": (37, 0.369, 0.001, 0.996),
    "north-sea-sandeel": (36, 2.2, 0.1, 0.998),
}

# The mean catch and SSB of 2027 in kt, and the largest yearly P(SSB < 800 kt).
HERRING = {
    ("fixed_f", 0.5): (402, 2736, 0),
    ("fixed_f", 1): (517, 2015, 0),
    ("fixed_f", 2): (591, 1332, 0.09),
    ("fixed_tac", 500): (500, 1889, 0.02),
    ("fixed_tac", 600): (586, 1233, 0.26),
    ("fixed_tac", 750): (559, 597, 0.86),
}


def herring(**rule: object) -> Scenario:
    """Eleven years, as in his tables."""
    stock = load_stock("north-sea-herring")
    return Scenario(stock, years=11, runs=_RUNS, recruitment={"sigma": 0.5}, rule=rule)


def compare() -> list[Comparison]:
    return [*_target_rule(), *as_recomputed(_sigmas() + _herring_rules())]


def _target_rule() -> list[Comparison]:
    """On today's sandeel, scaled to his SSB and F. It spawns on 1 January, as his did."""
    sandeel = load_stock("north-sea-sandeel")
    by_age, biology = sandeel.by_age, sandeel.by_age.biology
    by_age = replace(
        by_age,
        numbers=by_age.numbers * 757 / status_quo(sandeel)[1],
        biology=replace(biology, f=biology.f * 0.65 / by_age.status_quo_f),
    )
    stock, rows = replace(sandeel, age_structure=by_age), []
    for q, theirs in TABLE_2D.items():
        rule = {"type": "target_ssb", "target": 1000, "q": q}
        f = project(Scenario(stock, years=1, runs=1, rule=rule)).f.item()
        rows.append(Comparison("Skagen, Table 2d", f"F in year 0 at q {q}", theirs, f, 0.005))
    return rows


def _sigmas() -> list[Comparison]:
    rows = []
    for name, (_, sigma, step, ratio) in SIGMAS.items():
        stock = load_stock(name)
        found = kernel_validation(stock, Scenario(stock).recruitment)
        rows += [
            Comparison(_SEPARATE, f"{stock.name}: best sigma", sigma, found.sigma, step),
            Comparison(
                _SEPARATE, f"{stock.name}: sum of squares / uniform's", ratio, found.error, 0.0005
            ),
        ]
    return rows


def _herring_rules() -> list[Comparison]:
    rows, spread = [], 3 * math.sqrt(1 / _SEPARATE_RUNS + 1 / _RUNS)
    for (kind, value), (catch, ssb, risk) in HERRING.items():
        setting = "multiplier" if kind == "fixed_f" else "tac"
        runs = project(herring(type=kind, **{setting: value}))
        case = f"Herring, {'F ×' if kind == 'fixed_f' else 'TAC'} {value}"
        for label, theirs, last in (("catch", catch, runs.catch[-1]), ("SSB", ssb, runs.ssb[-1])):
            figure, tolerance = f"{case}: mean {label} in 2027 (kt)", 0.5 + spread * last.std()
            rows.append(Comparison(_SEPARATE, figure, theirs, last.mean(), tolerance))
        ours, tolerance = risks(runs.ssb, 800).prob3, 0.005 + spread * math.sqrt(risk * (1 - risk))
        rows.append(Comparison(_SEPARATE, f"{case}: Prob3 of SSB < 800 kt", risk, ours, tolerance))
    return rows
