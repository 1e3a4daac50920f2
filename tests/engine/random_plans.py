"""The random cases, with fleets, landings, forecast assumptions and management plans on top."""

from dataclasses import replace

import numpy as np

from fishsim import Scenario
from fishsim.model.scenario import SETTINGS, status_quo
from fishsim.model.stock.assessed import Fleet, Landings, Period
from tests.engine.random_cases import RULES, START, Dice, random_scenario

PLAN_RULES = [*RULES, "breakpoints", "pstar"]


def _with_parts(dice, biology, names, lands):
    """`lands` is "whole", "some fleets" or ""."""

    def landings(weight):
        fraction, lighter = dice.array(0.3, 1, *weight.shape), dice.array(0.4, 1, *weight.shape)
        kept = weight / (fraction + (1 - fraction) * lighter)
        return Landings(fraction, kept, kept * lighter)

    shares = dice.array(0.05, 1, len(names), *biology.f.shape) ** 2
    fleets = []
    for at, name in enumerate(names):
        weight = biology.catch_weight * dice.array(0.7, 1.3, *biology.f.shape)
        own = landings(weight) if lands == "some fleets" and at != 2 else None
        fleets.append(Fleet(name, biology.f * shares[at] / shares.sum(axis=0), weight, own))
    whole = landings(biology.catch_weight) if lands == "whole" else None
    return replace(biology, fleets=tuple(fleets), landings=whole)


def _stock(dice, stock, with_fleets):
    by_age = stock.by_age
    names = ["trawl", "nets", "anglers", "seine"][: dice.randint(2, 4)] if with_fleets else []
    lands = dice.choice(["", "whole", "some fleets" if names else "whole"])
    coming = [
        Period(
            START + year,
            START + year,
            _with_parts(dice, by_age.periods[year].biology, names, lands),
        )
        for year in (1, 3)
        if dice.one_in(3)
    ]
    by_numbers = by_age.fbar_ages[0] > by_age.ages[0] and dice.one_in(2)
    by_age = replace(
        by_age,
        biology=_with_parts(dice, by_age.biology, names, lands),
        forecast=tuple(coming),
        fbar_weighting="numbers" if by_numbers else "none",
    )
    reference = {**stock.reference, "b0": 4 * status_quo(stock)[1]}
    return replace(stock, age_structure=by_age, reference=reference)


def _plan(dice, rule, catch, ssb):
    u = dice.uniform
    levels, f = np.sort(dice.array(0, 2.5, 4)) * ssb, np.sort(dice.array(0, 0.7, 4))
    levels[2] = dice.choice(levels[1:3])
    f[: dice.randint(0, 2)] = 0
    plan = {
        "type": rule,
        "points": np.c_[levels, f][: dice.randint(2, 4)].tolist(),
        "pstar": u(0.2, 0.5),
        "sigma_growth": u(0, 0.1),
        "ssb_seen": dice.choice(["spawning", "january", "advised", "previous"]),
        "previous_tac": catch * u(0.5, 1.5),
        **dice.some(2, ramp=[0.1, 0.4], advice_lag=dice.randint(1, 3)),
        **dice.some(3, min_f=u(0, 0.3), banking=u(0, 0.3), suspend_below="bpa"),
        **dice.some(
            4, **dice.choice([{"next_tac": catch * u(0, 1)}, {"next_tac_change": u(-0.5, 0.2)}])
        ),
    }
    if rule != "schedule":
        plan |= dice.some(3, tac_years=dice.randint(2, 3))
    if rule in ("fixed_f", "target_ssb", "ices", "escapement", "breakpoints"):
        plan |= dice.some(3, average_years=dice.randint(2, 4))
    return plan


def _orders(dice, stock, catch, years):
    u, orders = dice.uniform, {}
    for name in stock.by_age.fleet_names[: dice.randint(1, 4)]:
        amounts = {"catch": catch * u(0, 0.1), "effort": u(0, 1), "share": u(0, 0.25)}
        if stock.by_age.has_landings and name != "anglers":
            amounts["landings"] = catch * u(0, 0.1)
        if name == "trawl":
            amounts["f"] = {"f": u(0, 0.3), "ages": stock.by_age.ages[[0, 1]].tolist()}
        control = dice.choice(list(amounts))
        by_year = control != "f" and dice.one_in(4)
        value = {START + years - 1: amounts[control]} if by_year else amounts[control]
        orders.setdefault(control, {})[name] = value
    return orders


def random_plan(seed, rule, orders=False):
    dice = Dice(f"plan {seed} {rule} {orders}")
    # With several fleets under a lag of 0, the kernel's jumps could leave more than one answer.
    model = dice.choice(["ricker", "beverton_holt", "lognormal", *["kernel"] * (not orders)])
    base = random_scenario(seed, rule if rule in RULES else "ices", model)
    stock, u = _stock(dice, base.stock, orders or dice.one_in(3)), dice.uniform
    catch, ssb = status_quo(stock)
    settings = {path: base[path] for path in SETTINGS} | {
        "runs": 40,
        "rule": _plan(dice, rule, catch, ssb),
    }
    if stock.by_age.has_landings and dice.one_in(2):
        settings["rule"]["tac_counts"] = "landings"
    recruits = {START + year: u(50, 150) for year in range(3) if dice.one_in(3)}
    settings["forecast"] = {"recruits": recruits, **dice.some(2, retro=u(-0.2, 0.5))}
    if orders:
        settings["fleets"] = _orders(dice, stock, catch, base.years)
        mild = {"multiplier": u(0, 1.5), "tac": catch * u(0, 0.6), "share": u(0, 0.2), "fcap": 0.6}
        settings["rule"] |= mild | {"max_multiplier": None, "ftarget": u(0, 0.6), "q": u(0, 0.5)}
        if "anglers" in stock.by_age.fleet_names and settings["rule"].get("tac_counts"):
            for control in settings["fleets"].values():  # they land nothing, so cannot follow a TAC
                control.pop("anglers", None)
            settings["fleets"].setdefault("effort", {})["anglers"] = u(0, 1)
        if base.interim_years or (rule != "schedule" and dice.one_in(2)):
            settings["fleets"]["interim_catch"] = {"nets": catch * u(0, 0.2)}
    return Scenario(stock, **settings)
