"""The past year classes, as the scenario's recruitment model sees them."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...common.wording import amount, exact, listed
from ...model.recruitment.fit import Fit, autocorrelation
from ...model.recruitment.kernel import Kernel
from ...model.recruitment.lists import Lists
from ...model.recruitment.pairs import year_classes
from ...model.recruitment.resolved import Parametric, Replayed, resolve
from ...model.recruitment.settings import Recruitment
from ...model.scenario import Scenario
from ..equilibrium.long_run import scenario_curve

RUNS_OF_YEARS = 0.3  # an autocorrelation that is worth a warning


def observed_pairs(scenario: Scenario) -> pd.DataFrame:
    """Every pair of SSB and recruits on record, and whether the scenario uses it."""
    every = year_classes(scenario.stock, Recruitment())
    used = np.isin(every.years, _model_years(scenario))
    columns = {"year": every.years, "ssb": every.ssb, "recruits": every.recruits, "used": used}
    return pd.DataFrame(columns)


def recruit_history(scenario: Scenario) -> pd.DataFrame:
    """Every recruitment on record, with or without an SSB, and whether the scenario uses it."""
    recruits = scenario.stock.observed("recruits")
    frame = pd.DataFrame({"year": list(recruits), "recruits": list(recruits.values())})
    return frame.assign(used=np.isin(frame["year"], _model_years(scenario)))


def assumption(scenario: Scenario) -> str:
    """What the recruitment model takes for granted, in a sentence."""
    settings, unit = scenario.recruitment, scenario.stock.units.numbers
    model, count = resolve(scenario.stock, settings, scenario.seed), len(_model_years(scenario))
    if isinstance(model, Replayed) and model.lists:
        said = _of_lists(model.lists, bool(settings.listed), scenario.stock.units.ssb)
    elif isinstance(model, Replayed):
        said = f"repeat one of {count} past year classes, " + (
            "each equally likely whatever the spawning stock"
            if model.kernel.shape == "uniform"
            else "most likely one that came from a spawning stock of similar size"
        )
    elif settings.used("parameters") != "fitted":
        said = f"follow one of {len(model.sets):,} curves, which the futures take in turn"
    else:
        fit = model.fit
        assert fit is not None
        said = "follow" if settings.noise == "none" else "scatter around"
        if settings.model == "lognormal":
            said += f" {amount(fit.alpha)} {unit}, whatever the spawning stock"
        else:
            origin = f"fitted to {count} year classes" if fit.estimated else "set by hand"
            more = ["cannibalism"] * (settings.model == "cannibalism") + list(fit.effects)
            said += f" a {fit.curve.label} curve{' with ' * bool(more)}{listed(more)}, {origin}"
    if hinge := settings.used("hinge"):
        said += f", and fall toward zero below {exact(hinge)} {scenario.stock.units.ssb}"
    if settings.mixture:
        said += ", unless they come from another model of the mixture"
    if settings.productivity != 1:
        since = f" from {settings.productivity_from}" if settings.productivity_from else ""
        said += f", times {exact(settings.productivity)}{since}"
    return f"Each year's young fish (recruits) {said}."


def _of_lists(lists: Lists, by_hand: bool, unit: str) -> str:
    count = f"{sum(map(len, lists.values))} {'given' if by_hand else 'past'}"
    said = f"are drawn from {'between ' * lists.interpolate}{count} "
    said += "ratios to the spawning stock" if lists.per_spawner else "year classes"
    if len(lists.states):
        levels = listed([exact(level) for level in lists.states])
        said += f", according to whether the spawning stock is above {levels} {unit}"
    return said


def cautions(scenario: Scenario) -> list[str]:
    """What the model was unsure of, and what it leaves out."""
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    said = [*model.notes]
    if scenario.recruitment.mixture:
        said.append("The curve and its residuals are the main model's, without those mixed in.")
    independent = isinstance(model, Replayed) or len(model.residuals) or not model.sets[0].rho
    if independent and (rho := residuals(scenario)[1]) > RUNS_OF_YEARS:
        said.append(
            f"Good and poor years have come in runs (autocorrelation {rho:.2f}). This model draws "
            "each year afresh, which can understate the risk."
        )
    return said


def _own_fit(scenario: Scenario) -> Fit | None:
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    return scenario_curve(scenario)[0] or (model.fit if isinstance(model, Parametric) else None)


def _model_years(scenario: Scenario) -> np.ndarray:
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    source = model if isinstance(model, Replayed) else model.fit
    return source.pairs.years if source else np.empty(0)


def dropped_years(scenario: Scenario) -> str:
    """A sentence on the chosen years that the model cannot use, or ""."""
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    source = model if isinstance(model, Replayed) else model.fit
    by_reason: dict[str, list[str]] = {}
    for year, why in sorted(source.pairs.dropped.items()) if source else ():
        by_reason.setdefault(why, []).append(str(year))
    parts = [f"{', '.join(years)} ({why})" for why, years in by_reason.items()]
    return f"Year classes not used: {listed(parts)}." if parts else ""


def kernel_expectation(model: Replayed, ssb: np.ndarray) -> np.ndarray:
    taper = model.taper(ssb)
    return model.kernel.weights(ssb, model.pairs.ssb) @ model.pairs.recruits * taper


def residuals(scenario: Scenario) -> tuple[pd.DataFrame, float]:
    """By year, ln R less what the model expects, and the autocorrelation of that.

    The kernel expects the weighted mean ln R of the other years.
    """
    model = resolve(scenario.stock, scenario.recruitment, scenario.seed)
    if isinstance(model, Replayed):
        some = model.pairs.recruits > 0
        years, logs = model.pairs.years[some], np.log(model.pairs.recruits[some])
        kernel = model.kernel
        spawners = np.ones(len(logs)) if kernel == Kernel("uniform") else model.pairs.ssb[some]
        residuals = (
            logs - kernel.weights(spawners, spawners, True) @ logs if len(logs) > 1 else logs
        )
    else:
        fit = _own_fit(scenario)
        years, residuals = (
            (fit.pairs.years, fit.residuals) if fit else (np.empty(0, int), np.empty(0))
        )
    return pd.DataFrame({"year": years, "residual": residuals}), float(
        autocorrelation(residuals, years)
    )


def probability_plot(scenario: Scenario) -> pd.DataFrame:
    """Sorted ln R against normal quantiles, with the fitted lognormal's line (Nielsen 1980)."""
    pairs = year_classes(scenario.stock, scenario.recruitment, need_ssb=False, need_logs=True)
    if len(pairs) < 3:
        return pd.DataFrame(columns=["year", "quantile", "log_recruits", "lognormal"])
    order, n = np.argsort(pairs.recruits), len(pairs)
    logs = np.log(pairs.recruits[order])
    quantile = ndtri((np.arange(1, n + 1) - 3 / 8) / (n + 1 / 4))  # Blom's positions
    line = logs.mean() + logs.std(ddof=1) * quantile
    columns = {"year": pairs.years[order], "quantile": quantile, "log_recruits": logs}
    return pd.DataFrame(columns | {"lognormal": line})
