"""Random stocks and scenarios, each fixed by a seed."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from fishsim import InputError, Scenario
from fishsim.model.recruitment.resolved import resolve
from fishsim.model.scenario import status_quo
from fishsim.model.stock.assessed import AgeStructure, Biology, Period, Stock, Units

START = 2000
RULES = ["fixed_f", "fixed_tac", "target_ssb", "ices", "biomass_share", "escapement", "schedule"]
CURVES = ["ricker", "beverton_holt", "hockey_stick", "cushing"]
MODELS = ["kernel", "resample", "lognormal", *CURVES, "cannibalism"]


class Dice(random.Random):
    def one_in(self, times):
        return self.randrange(times) == 0

    def array(self, low, high, *shape):
        return np.random.default_rng(self.getrandbits(32)).uniform(low, high, shape)

    def some(self, times, **settings):
        """Each of the settings, one time in `times`."""
        return {name: value for name, value in settings.items() if self.one_in(times)}


def random_stock(dice):
    ages = np.arange(dice.randint(2, 9)) + dice.randint(0, 3)
    seasons, lag = dice.choice([1, 1, 2, 4]), dice.choice([0, 0, 1, 2, 4])
    enter, spawn = dice.randint(1, seasons), dice.randint(1, seasons)
    if lag == 0:
        spawn, enter = sorted([enter, spawn])
    before = dice.array(0, 1, 2, len(ages)) * [[not dice.one_in(3)], [not dice.one_in(3)]]
    growth = np.geomspace(1, dice.choice([1, 1, 3]), seasons)

    def biology():
        weight = np.cumsum(dice.array(0.1, 1, len(ages)))
        maturity = np.sort(dice.array(0.05, 1.3, len(ages)).clip(max=1))
        maturity[0] *= enter <= spawn
        f = dice.array(0.05, 0.7, seasons, len(ages)) / seasons
        m = dice.array(0.1, 0.6, seasons, len(ages)) / seasons
        f[:, 0] *= not dice.one_in(4)
        f[: enter - 1, 0] = m[: enter - 1, 0] = 0
        caught_at = weight * dice.array(0.8, 1.2, *f.shape) * growth[:, None]
        return Biology(weight, maturity, caught_at, m, f, *before)

    periods = [Period(START - 12 + 2 * i, START - 11 + 2 * i - i % 2, biology()) for i in range(5)]
    if dice.one_in(4):
        closed = periods[2].biology
        periods[2] = replace(periods[2], biology=replace(closed, f=closed.f * 0))
    numbers = 100 * np.exp(-0.5 * np.arange(len(ages))) * dice.array(0.5, 1.5, len(ages))
    numbers[0] *= np.nan if dice.one_in(2) else 1
    stock = Stock(
        name="Random",
        start_year=START,
        recruitment_lag=lag,
        units=dice.choice([Units(), Units("millions", "g", "kt"), Units("millions", "kg", "t")]),
        history=pd.DataFrame(),
        age_structure=AgeStructure(
            ages=ages,
            numbers=numbers,
            biology=biology(),
            fbar_ages=(int(dice.choice(ages[:2])), int(dice.choice(ages[1:]))),
            plus_group=dice.one_in(2),
            recruitment_season=enter,
            spawning_season=spawn,
            periods=tuple(periods),
            replicates=numbers * dice.array(0.6, 1.4, 7, len(ages)),
        ),
        assumed_recruitment_years=(START - 1,) if dice.one_in(3) else (),
    )
    catch, ssb = status_quo(stock)
    reference = {"blim": 0.5 * ssb, "bpa": 0.8 * ssb, "btrigger": 1.2 * ssb, "fmsy": 0.3}
    return replace(stock, history=_history(dice, lag, catch, ssb), reference=reference)


def _history(dice, lag, catch, ssb):
    years = dice.randint(18, 30)
    relative = np.exp(dice.array(-1, 1, years))
    spawners = np.roll(relative, lag)
    columns = {
        "ssb": ssb * relative,
        "recruits": 200 * spawners / (1 + spawners) * np.exp(dice.array(-0.5, 0.5, years)),
        "fbar": np.nan,
        "catch": catch * dice.array(0.5, 1.5, years),
        "warmth": dice.array(8, 10, years),
    }
    columns["ssb"][1] = columns["recruits"][6] = np.nan
    if dice.one_in(2):
        columns["immature"] = ssb * dice.array(0.2, 1, years)
    return pd.DataFrame(columns, index=pd.RangeIndex(START - years, START, name="year"))


def _rule(dice, kind, stock, years):
    (catch, ssb), u = status_quo(stock), dice.uniform
    rule = {
        "type": kind,
        "multiplier": dice.choice([0, u(0, 3), u(0, 3), 7]),
        "tac": catch * dice.choice([0, u(0, 2), u(0, 2), u(0, 2), 50]),
        "target": ssb * u(0.3, 2),
        "q": u(0, 3),
        "ftarget": dice.choice(["fmsy", u(0, 1.5)]),
        "btrigger": dice.choice(["btrigger", ssb * u(0, 2)]),
        "share": u(0, 0.6),
        "from_age": int(dice.choice(stock.by_age.ages)),
        "averaging": dice.choice(["previous", "next", "none"]),
        "escapement": dice.choice(["bpa", ssb * u(0.2, 2)]),
        "scale": u(0.5, 1.5),
        "ssb_seen": dice.choice(["spawning", "january"]),
        **dice.some(2, close_below=ssb * u(0.5, 1.5), fcap=u(0.1, 2), max_multiplier=u(0.5, 8)),
    }
    if dice.one_in(2):
        rule |= dice.some(2, max_decrease=u(0, 0.4), max_increase=u(0, 0.4))
        rule |= dice.some(2, suspend_below="btrigger", previous_tac=catch * u(0.5, 1.5))
        rule |= dice.some(3, min_catch=catch * u(0, 0.8), max_catch=catch * u(0.8, 1.5))

    def enter(year, f_name, catch_name):
        name, value = dice.choice([(f_name, u(0, 0.8)), (catch_name, catch * u(0, 1.5))])
        rule.setdefault(name, {})[START + year] = value

    interim = dice.choice([0, 0, 1, 2])
    for year in range(interim):
        enter(year, "interim_f", "interim_catch")
    for year in range(interim, years):
        if year == interim or dice.one_in(3):
            enter(year, "f_by_year", "catch_by_year")
    return rule


def _recruitment(dice, model, stock):
    (_, ssb), u = status_quo(stock), dice.uniform
    table = [
        {"model": name, "alpha": u(100, 300) / ssb, "k": ssb * u(0.5, 2), "log_sd": u(0, 0.7)}
        | {"rho": u(-0.5, 0.9)}
        for name in CURVES[:3]
    ]
    settings = {
        "model": model,
        "sigma": dice.choice(["cv", 0.001, 0.03, u(0.1, 1), u(0.1, 1), 3]),
        "kernel": dice.choice(["lognormal", "lognormal", "cauchy", "boxcar", "uniform"]),
        "centre": dice.choice(["printed", "mean"]),
        "noise": dice.choice(["lognormal", "lognormal", "lognormal", "residuals", "none"]),
        "last_residual": dice.choice([None, "observed", u(-1, 1)]),
        "parameters": dice.choice([*["fitted"] * 4, "bootstrap", "bootstrap_best", "table"]),
        "replicates": 11,
        "table": table,
        **dice.some(2, taper=True, bias_correction=True, clip=u(0.5, 3), rho=u(-0.9, 0.9)),
        **dice.some(2, covariates={"warmth": u(8, 10)}, covariate_lag=dice.randint(0, 3)),
        **dice.some(3, log_sd=u(0, 1), median=u(50, 150), k=ssb * u(0.5, 2), beta=u(0, 0.9)),
        **dice.some(3, productivity=u(0, 2), productivity_from=START + 2),
        **dice.some(4, first_year=START - 15, last_year=START - 3, exclude=[START - 5]),
        **dice.some(6, fit_scale="raw"),
    }
    if "immature" not in stock.history or dice.one_in(2):
        settings["gamma"] = -u(0, 1) / ssb
    return settings


def _uncertainty(dice):
    u = dice.uniform
    return {
        "assessment_affects": dice.choice(["tac", "rule"]),
        **dice.some(2, assessment_sd=u(0, 0.4), assessment_rho=u(0, 0.9)),
        **dice.some(2, advice_sd=u(0, 0.4), advice_rho=u(0, 0.9)),
        **dice.some(2, start_cv=u(0, 0.5), start_correlation=u(0, 1)),
        **dice.some(3, assessment_bias=u(-0.3, 0.3), advice_bias=u(-0.3, 0.3)),
        **dice.some(3, implementation_sd=u(0, 0.3), overshoot=u(-0.2, 0.3), start_replicates=True),
    }


def _biology(dice, stock):
    return {
        "source": dice.choice(["status_quo", "mean", "random", "kernel"]),
        "sigma": dice.choice([0.01, 0.3, 1]),
        **dice.some(4, weights=False, maturity=False, mortality=False, selection=False),
        **dice.some(4, period=(START - 10, START - 5)),
        **dice.some(4, knife_edge_age=dice.randint(0, stock.by_age.fbar_ages[1])),
    }


def _predation(dice, stock):
    ages = dice.randint(1, len(stock.by_age.ages))
    return {
        "alpha": dice.array(0, 0.01, ages).tolist(),
        "today": dice.uniform(0, 2),
        **dice.some(2, level=dice.uniform(0, 30), by_year={START + 1: 20, START + 3: 0}),
    }


@cache
def random_scenario(seed, rule=None, model=None):
    dice = Dice(f"{seed} {rule} {model}")
    while True:
        stock, years = random_stock(dice), dice.randint(4, 10)
        scenario = Scenario(
            stock,
            years=years,
            runs=dice.choice([3, 140, 1300]),
            seed=dice.getrandbits(40),
            rule=_rule(dice, rule or dice.choice(RULES), stock, years),
            recruitment=_recruitment(dice, model or dice.choice(MODELS), stock),
            uncertainty=_uncertainty(dice) if dice.one_in(2) else {},
            biology=_biology(dice, stock) if dice.one_in(2) else {},
            predation=_predation(dice, stock) if dice.one_in(3) else {},
        )
        try:
            fit = getattr(resolve(stock, scenario.recruitment, scenario.seed), "fit", None)
        except InputError:
            continue  # a random history need not support a fit
        if fit is None or fit.gamma <= 0:  # above 0, the stock can grow without bound
            return scenario
