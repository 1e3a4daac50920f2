import numpy as np
import pytest

from fishsim import InputError, Scenario, load_stock, project
from fishsim.analysis.outlook.projection import fan

PERCENTILES = [0, 1, 5, 25, 50, 50, 97.5, 100]


def awkward_rows(runs):
    random = np.random.default_rng(runs)
    spread = random.lognormal(0, 1, runs)
    return np.array(
        [
            spread,
            np.sort(spread),
            np.zeros(runs),
            np.full(runs, 0.3),
            spread * (random.random(runs) < 0.4),
            np.minimum(spread, 1),
            random.choice([3.0, 7, 7.000001, 1e6], runs),
            500 * (1 + 1e-10 * random.normal(size=runs)),
            np.where(random.random(runs) < 0.97, 500 * (1 + 1e-10 * spread), spread),
            10 ** random.uniform(-300, 300, runs),
            np.where(np.arange(runs) == runs - 1, 1e9, 2.0),
        ]
    )


@pytest.mark.parametrize("runs", [1, 2, 3, 101, 1000, 10_001, 70_000])
def test_fans_are_numpys_means_and_quantiles(runs):
    values = awkward_rows(runs)
    found = fan(values, PERCENTILES)
    np.testing.assert_allclose(found["mean"], values.mean(axis=1), rtol=1e-12)
    for percentile in PERCENTILES:
        expected = np.quantile(values, percentile / 100, axis=1)
        np.testing.assert_allclose(found[f"p{percentile:02g}"], expected, rtol=1e-14)


@pytest.mark.parametrize("rule", ["fixed_f", "fixed_tac"])
def test_a_summary_has_a_row_for_each_calendar_year(rule):
    stock = load_stock("north-sea-herring")
    runs = project(Scenario(stock, years=4, runs=500, rule={"type": rule}))
    summary = runs.summary()
    assert summary.index.tolist() == [2017, 2018, 2019, 2020]
    for name in ("ssb", "catch", "f", "recruits"):
        values = getattr(runs, name)
        expected = [values.mean(axis=1), *np.quantile(values, [0.05, 0.5, 0.95], axis=1)]
        columns = [f"{name}_{part}" for part in ("mean", "p05", "p50", "p95")]
        np.testing.assert_allclose(summary[columns].T, expected, rtol=1e-12)
    with pytest.raises(InputError, match="percentiles"):
        runs.summary([101])
