"""One future of a scenario."""

from math import exp, isnan, log, sqrt

from .biology import Biology
from .chance import Chance
from .management import Management
from .recruitment import Recruitment
from .year import live, on_1_january


def project_run(scenario, run):
    """Lists by year of ssb, catch, f, recruits and shortfall."""
    stock, lag = scenario.stock, scenario.stock.recruitment_lag
    chance = Chance(scenario, run)
    biology, management = Biology(scenario, chance), Management(scenario, chance)
    recruitment = Recruitment(scenario, chance, run)
    numbers = _starting_numbers(scenario, chance, run)
    # By year since the start, so the history has negative keys.
    ssb = {y - stock.start_year: value for y, value in stock.observed("ssb").items()}
    immature = {y - stock.start_year: value for y, value in stock.observed("immature").items()}
    immature_today = _immature(stock, stock.by_age.biology, stock.by_age.numbers)
    results = {"ssb": [], "catch": [], "f": [], "recruits": [], "shortfall": []}

    for year in range(scenario.years):
        life = biology.in_year(year, ssb.get(year - 1))
        drawn = year > 0 or isnan(stock.by_age.numbers[0])
        if drawn and lag > 0:
            cannibals = immature.get(year - lag, immature_today)
            numbers[0] = recruitment.draw(year, ssb.get(year - lag, 1.0), cannibals)
        elif drawn:
            numbers[0] = management.unseen_recruits
        immature[year] = _immature(stock, life, numbers)
        advice = management.advise(year, life, numbers)

        def spawned(multiplier, year=year, life=life, numbers=numbers):
            spawners = live(stock, life, numbers, multiplier).ssb
            return recruitment.draw(year, spawners, immature[year])

        own_recruits = spawned if drawn and lag == 0 else None
        fishing = management.fish(year, advice, life, numbers, own_recruits)
        outcome = live(stock, life, numbers, fishing.multiplier)
        management.close_year(year, fishing, outcome.catch)

        ssb[year] = outcome.ssb
        results["ssb"].append(outcome.ssb)
        results["catch"].append(outcome.catch)
        results["f"].append(fishing.multiplier * management.status_quo)
        results["recruits"].append(numbers[0])
        results["shortfall"].append(max(fishing.wanted - outcome.catch, 0.0))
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
