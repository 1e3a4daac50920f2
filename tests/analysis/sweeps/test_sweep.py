import os
import signal
import sys

import pandas as pd
import pytest

from fishsim import InputError, Scenario, load_stock, project, sweep
from fishsim.analysis.sweeps import cluster, rows
from fishsim.analysis.sweeps import sweep as sweeping
from fishsim.common.progress import watched
from tests.engine.small_stock import small_scenario
from tests.shared import free_port

HERRING = Scenario(load_stock("north-sea-herring"), runs=300, rule={"type": "fixed_tac"})


def test_a_row_an_option_with_the_figures_of_a_projection():
    found = sweep(HERRING, {"rule.tac": "500:700:100", "seed": [1, 2]})
    assert found[["rule.tac", "seed"]].to_numpy().tolist() == [
        [tac, seed] for tac in (500, 600, 700) for seed in (1, 2)
    ]
    runs = project(HERRING.replace({"rule.tac": 600, "seed": 2}))
    assert found["prob3"][3] == (runs.ssb < 800).mean(axis=1).max()
    assert found["catch_mean"][3] == pytest.approx(runs.catch.mean())


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1:0.3:0.1", [0.1, 0.2, 0.3]),
        ("2:1:-0.5", [2, 1.5, 1]),
        ("1:3", [1, 2, 3]),
        ("1, 0.5", [1, 0.5]),
    ],
)
def test_ranges_include_their_end(text, values):
    assert sweep(small_scenario(), {"rule.multiplier": text})["rule.multiplier"].tolist() == values


def test_the_files_amounts_are_converted_to_another_stocks_unit():
    sole = {"stock": "north-sea-sole"}  # in t, where the herring is in kt
    row = sweep(HERRING.replace({"rule.tac": 5, "risk.limit": 30}), sole).iloc[0]
    assert (row["catch_mean"], row["limit"]) == pytest.approx((5000, 30_000))
    assert sweep(HERRING, sole | {"rule.tac": [5]})["catch_mean"][0] == pytest.approx(5)
    with pytest.raises(InputError, match="set by hand, in other units"):
        sweep(HERRING.replace({"recruitment": {"model": "lognormal", "median": 9}}), sole)


def test_stocks_keep_their_own_limit_and_unit():
    found = sweep(
        HERRING.replace({"rule.type": "fixed_f"}), {"stock": "north-sea-sole,icelandic-cod"}
    )
    assert found[["unit", "limit"]].to_numpy().tolist() == [["t", 35_000], ["kt", 125]]


def test_an_option_that_cannot_run_says_why_and_the_rest_go_on():
    found = sweep(HERRING, {"rule.min_catch": [100, 300], "rule.max_catch": [200]})
    assert found["catch_mean"][0] == pytest.approx(200)
    assert pd.isna(found["catch_mean"][1])
    assert "above the greatest catch" in found["note"][1]


@pytest.mark.parametrize(
    ("vary", "said"),
    [
        ({"rule.tac": "0:1e9:1", "seed": range(10)}, "1,000,000,001 x 10 = 10,000,000,010 options"),
        ({"rule.tac": "1:5:0"}, "START:END:STEP"),
        ({"rule.tac": "5:1:1"}, "START:END:STEP"),
        ({"rule.tac": "nan:5:1"}, "START:END:STEP"),
        ({"rule.tac": [-1]}, "rule.tac: must be at least 0"),
        ({"rule.tac": []}, "has no values"),
        ({"rule.tax": [1]}, "Did you mean 'tac'"),
        ({"rule.multiplier": [1, 2]}, "would have no effect"),
        ({"risk.first_year": [1900]}, "no option can run"),
    ],
)
def test_bad_grids(vary, said):
    with pytest.raises(InputError, match=said):
        sweep(HERRING, vary)


def test_an_interrupted_sweep_resumes(tmp_path, monkeypatch):
    out, vary, ran = tmp_path / "sweep.csv", {"rule.tac": "400:590:10"}, []
    whole = sweep(HERRING, vary)

    def interrupt(share):
        if len(out.with_suffix(".csv.partial").read_text().split("\n")) > 8:
            raise KeyboardInterrupt

    with watched(interrupt), pytest.raises(KeyboardInterrupt):
        sweep(HERRING, vary, out=out)
    with out.with_suffix(".csv.partial").open("a") as journal:
        journal.write('\n["cut off in the mid')
    monkeypatch.setattr(sweeping, "row_of", lambda one: ran.append(one) or rows.row_of(one))
    pd.testing.assert_frame_equal(sweep(HERRING, vary, out=out), whole, check_exact=True)
    assert len(ran) == 20 - 8
    assert [path.name for path in tmp_path.iterdir()] == ["sweep.csv"]
    assert len(pd.read_csv(out)) == 20


def test_rows_of_other_settings_are_never_reused():
    assert rows.digest(HERRING) != rows.digest(HERRING.replace({"risk.limit": 900}))
    assert rows.digest(HERRING) == rows.digest(HERRING.replace({"rule.multiplier": 2}))


def test_a_cluster_gives_the_identical_table_though_a_worker_is_killed():
    from distributed import LocalCluster

    vary, killed = {"rule.tac": "400:690:10", "seed": [1, 2]}, []
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as local:

        def kill_one(share):
            if share > 0.5 and not killed:
                killed.append(local.workers[0].pid)
                os.kill(killed[0], signal.SIGKILL)

        with watched(kill_one):
            found = sweep(HERRING, vary, scheduler=local.scheduler_address)
    assert killed
    pd.testing.assert_frame_equal(found, sweep(HERRING, vary), check_exact=True)


def test_an_absent_scheduler_and_an_absent_dask(monkeypatch):
    address = f"tcp://127.0.0.1:{free_port()}"
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        sweep(HERRING, {"seed": [1]}, scheduler=address)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        sweep(HERRING, {"seed": [1]}, scheduler=address)
