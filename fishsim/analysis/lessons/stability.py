"""When feedback steadies a stock and when it makes it swing (Stefansson 2016, chapter 6).

With no ages, each generation follows from the last alone: the next SSB is the recruits on the
curve times the SSB per recruit.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.settings import Choice, Number, Section
from ...common.wording import percent
from ...engine.cache import remembered
from ...model.recruitment.curves import CURVES, Curve
from ...model.scenario import Scenario
from ...model.stock.assessed import Stock
from ..equilibrium.long_run import LongRun, long_run
from ..msy.reference_points import long_run_key
from ..outlook.projection import project_once
from ..recruitment.model_dependence import curve_changes

COLLAPSE, CONVERGENCE, DAMPED = "Collapse", "Convergence", "Damped oscillation"
CYCLES, CHAOS = "Cycles", "Chaos"
# Values of ln(alpha k) on the Ricker curve. They name nothing: the label is computed.
PRESETS = {CONVERGENCE: 0.7, DAMPED: 1.85, CYCLES: 2.3, CHAOS: 3.0, COLLAPSE: -0.2}
SHOWN_STEPS, AGED_YEARS, SHOWN_YEARS = 40, 400, 100
HIGHEST_F, SWEPT_FEEDBACK = 2.0, (-0.5, 3.5)
SWEPT = {"ricker": "feedback", "stock": "f", "logistic": "r"}  # by `bifurcations`
_AGED_SETTLED = AGED_YEARS - SHOWN_YEARS
_STEPS, _SETTLED = 2_000, 1_000
_LONGEST_PERIOD = 32
_CHAOTIC = 0.005  # a Lyapunov exponent that so few steps can tell from 0
_STEADY = 0.01  # a swing too small to see


class Stability(Section):
    source = Choice(
        "Model",
        "A Ricker curve that you set, the curve of the stock in the sidebar, or the discrete "
        "logistic model.",
        {"ricker": "Ricker, by hand", "stock": "This stock's curve", "logistic": "Logistic"},
    )
    feedback = Number(
        PRESETS[CYCLES],
        "Feedback, ln(α k)",
        "How fast a small stock multiplies in a generation, on the log scale: α is recruits per "
        "spawner and k is spawners per recruit, which fishing lowers.",
        bounds=SWEPT_FEEDBACK,
        when={"source": ("ricker",)},
    )
    f = Number(
        None,
        "Fishing pressure (F)",
        "Fishing lowers the SSB per recruit, which steepens the replacement line.",
        bounds=(0, HIGHEST_F),
        when={"source": ("stock",)},
        empty="today's",
    )
    r = Number(
        2.3,
        "Growth rate r",
        "In B' = B + r B (1 − B / K) − Y.",
        bounds=(0.05, 3),
        when={"source": ("logistic",)},
    )
    harvest = Number(
        0.05,
        "Harvest Y / K",
        "A constant catch. No more than r / 4 can last.",
        bounds=(0, 1),
        when={"source": ("logistic",)},
    )
    start = Number(
        0.3,
        "Starting stock / K",
        "K is where the curve bends, or the unfished stock of the logistic model. For Cushing's "
        "curve it is the largest observed SSB.",
        bounds=(0.01, 3),
    )

    def unit(self, stock: Stock) -> str:
        return stock.units.ssb if self.source == "stock" else "× K"


class Map(NamedTuple):
    """One step and its equilibrium, as functions of the setting that the diagram sweeps."""

    step: Callable[[Any], Callable[[Floats], Floats]]
    equilibrium: Callable[[Any], Floats]  # 0 where none is positive
    size: float  # K
    value: float  # of the swept setting
    sweep: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Dynamics:
    label: str
    period: int | None  # of a cycle, where it is short enough to find
    equilibrium: float
    unit: str
    series: Floats  # the stock by generation
    curve: pd.DataFrame  # stock, next
    cobweb: pd.DataFrame  # the same columns, along the path
    swing: float  # in the long run: (highest - lowest) / mean
    aged: Floats | None  # the SSB by year of the stock with ages, on the same curve
    aged_swing: float | None
    note: str  # which curve this is, or why there is no stock with ages

    @property
    def finding(self) -> str:
        said = {
            COLLAPSE: "the stock does not replace itself and dies out",
            CONVERGENCE: "the stock moves straight to its equilibrium",
            DAMPED: "the stock overshoots its equilibrium, by less each time",
            CYCLES: f"the stock repeats itself every {self.period or 'few'} generations",
            CHAOS: "the stock never repeats itself, though nothing is random",
        }[self.label]
        if self.label in (CYCLES, CHAOS):
            said += f", swinging over {percent(self.swing)} of its mean"
        if self.aged_swing is not None and self.aged_swing >= _STEADY:
            said += (
                f"; with ages it swings over {percent(self.aged_swing)} after {_AGED_SETTLED} years"
            )
        elif self.aged_swing is not None and self.label in (CYCLES, CHAOS):
            said += "; with ages the swings die away"
        return f"{self.label}: {said}."


def _orbit(step: Callable[[Floats], Floats], start: Floats) -> Floats:
    orbit = np.empty((_STEPS, *np.shape(start)))
    orbit[0] = start
    for at in range(1, _STEPS):
        orbit[at] = step(orbit[at - 1])
    return orbit


def _slope(step: Callable[[Floats], Floats], stock: Floats) -> Floats:
    # From below and above, unless the stock is gone.
    change = 1e-6 * np.maximum(stock, 1e-200)
    return (step(stock + change) - step(np.maximum(stock - change, 0))) / (2 * change)


def follow(system: Map, values: Floats, start: float) -> tuple[Floats, list[str]]:
    """The stock by step and value of the swept setting, and how it behaves at each value."""
    step, level = system.step(values), system.equilibrium(values)
    orbit = _orbit(step, np.full(len(values), start * system.size))
    # Beside a threshold the path settles too slowly to judge, so the slope there decides.
    slope = _slope(step, level)
    exponent = np.log(np.abs(_slope(step, orbit[_SETTLED:])) + 1e-300).mean(axis=0)
    tests = {
        COLLAPSE: (level <= 0) | (orbit[-1] <= 0),
        CHAOS: exponent > _CHAOTIC,
        CONVERGENCE: slope >= -1e-9,
        DAMPED: slope > -1,
    }
    return orbit, np.select(list(tests.values()), list(tests), CYCLES).tolist()


def _curve_step(curve: Curve, gain: Any, parameter: float) -> Callable[[Floats], Floats]:
    shape = curve.log_shape
    return lambda ssb: gain * np.exp(shape(np.maximum(ssb, 1e-100), parameter))


def ricker_map(feedback: float) -> Map:
    return Map(
        lambda value: _curve_step(CURVES["ricker"], np.exp(value), 1.0),
        lambda value: CURVES["ricker"].equilibrium(np.exp(value), 1.0),
        1.0,
        feedback,
        SWEPT_FEEDBACK,
    )


def logistic_map(r: float, harvest: float) -> Map:
    def equilibrium(value: Floats) -> Floats:
        room = 1 - 4 * harvest / value
        return np.where(room >= 0, (1 + np.sqrt(np.abs(room))) / 2, 0.0)

    def step(value: Floats) -> Callable[[Floats], Floats]:
        return lambda stock: np.maximum(stock + value * stock * (1 - stock) - harvest, 0)

    return Map(step, equilibrium, 1.0, r, (0.05, 3))


def _with_curve(scenario: Scenario) -> LongRun:
    """The scenario's own curve, or else a Ricker curve fitted to its pairs."""
    model = long_run(scenario)
    if model.fit is None or model.fit.gamma:
        model = long_run(scenario.replace(curve_changes(scenario, "ricker")))
    return model


def _stock_map(model: LongRun, f: float | None) -> Map:
    fit = model.fit
    assert fit is not None

    def gain(f: Floats) -> Floats:
        return fit.alpha * model.scale * model.per_recruit(f).ssb

    largest = max(model.stock.observed("ssb").values(), default=1.0)
    return Map(
        lambda f: _curve_step(fit.curve, gain(f), fit.parameter),
        lambda f: fit.curve.equilibrium(gain(f), fit.parameter),
        largest if fit.model == "cushing" else fit.parameter,
        min(model.stock.by_age.status_quo_f, HIGHEST_F) if f is None else f,
        (0, HIGHEST_F),
    )


def _system(scenario: Scenario, settings: Stability) -> Map:
    if settings.source == "stock":
        return _stock_map(_with_curve(scenario), settings.f)
    if settings.source == "logistic":
        return logistic_map(settings.r, settings.harvest)
    return ricker_map(settings.feedback)


def _with_ages(scenario: Scenario, settings: Stability, system: Map) -> tuple[Floats | None, str]:
    if settings.source == "logistic":
        return None, "The logistic model has no stock-recruit curve to give a stock with ages."
    if scenario.stock.age_structure is None:
        return None, f"{scenario.stock.name} has no figures by age."
    today = scenario.stock.by_age.status_quo_f
    if settings.source == "stock":
        model, f = _with_curve(scenario), system.value
        fit = model.fit
        assert fit is not None
        curve = {"model": fit.model, fit.curve.parameter: fit.parameter}
        curve |= {"shepherd": fit.exponent} if fit.exponent != 1 else {}
        alpha, note = max(fit.alpha * model.scale, 1e-100), f"on its {fit.curve.label} curve"
    else:
        model, f = long_run(scenario), today
        curve, note = {"model": "ricker", "k": 1.0}, "at today's F, given this curve"
        alpha = float(np.exp(settings.feedback) / model.per_recruit(f).ssb)
    if model.per_recruit(f).ssb <= 0:
        raise InputError("No fish lives to spawn at this F.")
    aged = Scenario(
        model.steady_stock(f, settings.start * system.size),
        years=AGED_YEARS,
        runs=1,
        recruitment=curve | {"alpha": alpha, "noise": "none"},
        rule={"multiplier": f / today},
    )
    return project_once(aged).ssb[:, 0], f"The stock with ages is {scenario.stock.name} {note}."


def _swing(settled: Floats) -> float:
    return float(np.ptp(settled) / settled.mean()) if settled.mean() > 0 else 0.0


def dynamics(scenario: Scenario, settings: Stability) -> Dynamics:
    system = _system(scenario, settings)
    orbits, (label,) = follow(system, np.array([system.value]), settings.start)
    orbit, series = orbits[:, 0], orbits[: SHOWN_STEPS + 1, 0]
    repeats = np.isclose(orbit[-2 : -2 - _LONGEST_PERIOD : -1], orbit[-1], rtol=1e-4, atol=0)
    repeats[0] = False
    level = float(system.equilibrium(system.value))
    stocks = np.linspace(0, 1.1 * max(series.max(), level, system.size), 200)
    corners = np.repeat(series, 2)
    aged, note = _with_ages(scenario, settings, system)
    lives = aged is not None and label != COLLAPSE
    return Dynamics(
        label=label,
        period=int(repeats.argmax()) + 1 if label == CYCLES and repeats.any() else None,
        equilibrium=level,
        unit=settings.unit(scenario.stock),
        series=series,
        curve=pd.DataFrame({"stock": stocks, "next": system.step(system.value)(stocks)}),
        cobweb=pd.DataFrame({"stock": corners[:-1], "next": corners[1:]}),
        swing=_swing(orbit[_SETTLED:]),
        aged=None if aged is None else aged[:SHOWN_YEARS],
        aged_swing=_swing(aged[-SHOWN_YEARS:]) if lives and aged is not None else None,
        note=note,
    )


def bifurcations(scenario: Scenario, settings: Stability) -> pd.DataFrame:
    """The stocks that are visited in the long run, with the label, along the swept setting."""

    def compute() -> pd.DataFrame:
        system = _system(scenario, settings)
        values = np.linspace(*system.sweep, 251)
        orbit, labels = follow(system, values, settings.start)
        last = orbit[-_LONGEST_PERIOD:] / system.size
        points = {
            "value": np.tile(values, len(last)),
            "stock": last.round(3).ravel() * system.size,
            "label": labels * len(last),
        }
        return pd.DataFrame(points).drop_duplicates(ignore_index=True)

    own = long_run_key(scenario) if settings.source == "stock" else settings.used("harvest")
    return remembered(("bifurcations", settings.source, settings.start, own), compute)
