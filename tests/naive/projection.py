"""One future of a scenario."""

from collections import defaultdict
from math import exp, isnan, log, sqrt

from .biology import Biology
from .chance import Chance
from .management import Management
from .recruitment import Recruitment
from .year import live, on_1_january


def project_run(scenario, run):
    """Lists by year of ssb, catch, f, recruits and shortfall, and of the parts that apply."""
    stock, lag = scenario.stock, scenario.stock.recruitment_lag
    chance = Chance(scenario, run)
    biology = Biology(scenario, chance)
    management, given = (
        Management(scenario, chance, biology),
        dict(scenario.forecast.recruits or ()),
    )
    recruitment = Recruitment(scenario, chance, run)
    numbers = [n / (1 + scenario.forecast.retro) for n in _starting_numbers(scenario, chance, run)]
    # By year since the start, so the history has negative keys.
    ssb = {y - stock.start_year: value for y, value in stock.observed("ssb").items()}
    immature = {y - stock.start_year: value for y, value in stock.observed("immature").items()}
    immature_today = _immature(stock, stock.by_age.biology, stock.by_age.numbers)
    results = defaultdict(list)

    for year in range(scenario.years):
        life = biology.in_year(year, ssb.get(year - 1))
        drawn = year > 0 or isnan(stock.by_age.numbers[0])
        if drawn:  # even beside given recruits, since the runs of good and poor years go on
            cannibals = immature.get(year - lag, immature_today)
            numbers[0] = recruitment.draw(year, ssb.get(year - lag, 1.0), cannibals)
        unspawned = drawn and lag == 0 and stock.start_year + year not in given
        if unspawned or stock.start_year + year in given:
            numbers[0] = management.unseen_recruits(year)
        immature[year] = _immature(stock, life, numbers)
        management.assess(year, life, numbers, unspawned)
        advice = management.advise(year, life)

        def spawned(multiplier, year=year, life=life, numbers=numbers):
            spawners = live(stock, life, numbers, multiplier).ssb
            return recruitment.draw(year, spawners, immature[year])

        fishing = management.fish(year, advice, life, numbers, spawned if unspawned else None)
        outcome = live(stock, life, numbers, fishing.multipliers)
        management.close_year(year, fishing, outcome)
        ssb[year], counted = outcome.ssb, outcome.total(management.fleets.counted(year))
        found = {
            "ssb": outcome.ssb,
            "catch": outcome.total(),
            "f": outcome.f,
            "recruits": numbers[0],
        }
        found["shortfall"] = max(fishing.wanted - counted, 0.0)
        if stock.by_age.has_landings:
            found |= {name: outcome.total(name) for name in ("landings", "discards")}
        for name, fleet in zip(stock.by_age.fleet_names, outcome.by_fleet, strict=False):
            found[f"fleets.{name}.catch"] = fleet["catch"]
        if scenario.rule.is_plan and not scenario.fleets.interim_catch:
            found["tac"] = counted if fishing.tac is None else fishing.tac
        if scenario.rule.type == "pstar" and year >= scenario.interim_years:
            found["ofl"] = management.ofl
        for name, value in found.items():
            results[name].append(value)
        numbers = outcome.next_numbers
    return results


def _starting_numbers(scenario, chance, run):
    by_age, errors = scenario.stock.by_age, scenario.uncertainty
    numbers = by_age.numbers.tolist()
    if errors.start_replicates:
        replicate = by_age.replicates[run % len(by_age.replicates)].tolist()
        return [n if isnan(own) else own for n, own in zip(numbers, replicate, strict=True)]
    sd, together = sqrt(log(1 + errors.start_cv**2)), errors.start_correlation
    common, *own = chance.normal("start", rows=len(numbers) + 1)
    return [
        n * exp(sd * (sqrt(together) * common + sqrt(1 - together) * normal))
        for n, normal in zip(numbers, own, strict=True)
    ]


def _immature(stock, life, numbers):
    """J on 1 January. Recruits that are not yet spawned, or not yet drawn, eat nobody."""
    weights = [w * (1 - share) for w, share in zip(life.stock_weight, life.maturity, strict=True)]
    unknown = stock.recruitment_lag == 0 or isnan(numbers[0])
    return on_1_january(stock, [0.0 if unknown else numbers[0], *numbers[1:]], weights)
