"""The random numbers of one run, and what is made of them."""

from functools import lru_cache
from math import exp, log, sqrt

from fishsim.engine import draws


@lru_cache(maxsize=32)
def _batch(kind, seed, stream, batch, rows):
    return kind(seed, stream, batch, rows)


class Chance:
    def __init__(self, scenario, run):
        self.seed, self.years = scenario.seed, scenario.years
        self.batch, self.column = divmod(run, draws.BATCH)

    def _column(self, kind, stream, rows):
        return _batch(kind, self.seed, stream, self.batch, rows)[:, self.column].tolist()

    def uniform(self, stream):
        return self._column(draws.uniform, stream, self.years)

    def normal(self, stream, rows=None):
        return self._column(draws.normal, stream, rows or self.years)

    def errors(self, stream, sd, rho, bias):
        """Yearly factors whose logarithm is AR(1) with innovation `sd`, from a stationary start."""
        first, *rest = self.normal(stream)
        logs = [first * sd / sqrt(1 - rho**2)]
        for normal in rest:
            logs.append(rho * logs[-1] + sd * normal)
        return [(1 + bias) * exp(value) for value in logs]


def choose(weights, uniform):
    """The index at which the running share of the weights passes a uniform number."""
    total, running = sum(weights), 0.0
    for index, weight in enumerate(weights):
        running += weight
        if running / total > uniform:
            return index
    return len(weights) - 1


def kernel_weights(ssb, past_ssb, shape, sigma, centre="printed"):
    if shape == "uniform":
        return [1.0] * len(past_ssb)
    ratios = [log(max(ssb, 1e-300) / past) for past in past_ssb]
    if shape == "cauchy":
        return [1 / (1 + (ratio / sigma) ** 2) for ratio in ratios]
    if shape == "boxcar":
        reach = max(sigma, min(abs(ratio) for ratio in ratios))
        return [float(abs(ratio) <= reach) for ratio in ratios]
    shift = -(sigma**2) / 2 if centre == "printed" else sigma**2 / 2
    logs = [-((ratio + shift) ** 2) / (2 * sigma**2) for ratio in ratios]
    top = max(logs)
    return [exp(value - top) for value in logs]
