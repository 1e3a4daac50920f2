"""Every year, quantity and sample run of every AGEPRO and FLasher case."""

import json
import math

import numpy as np
import pytest

from fishsim.analysis.outlook.projection import QUANTITIES, project_once
from fishsim.engine import draws
from tests.naive import projection as naive
from tests.shared import shared_path
from validation.projection_peers import NOTES, PEERS, Figure, carried, compare_case, scenario_of

CASES = list(carried())
RANDOM_CASES = [case for case in CASES if not case[1].startswith("det")]


def read(peer, name):
    return json.loads(shared_path(f"reference/peers/{peer}_cod_{name}.json").read_text())


def all_figures(case):
    outputs = case["outputs"]
    for quantity in QUANTITIES:
        for statistic in ("mean", "p05", "p50", "p95"):
            values = outputs[quantity][statistic]
            errors = outputs[quantity].get(f"{statistic}_se", [0] * len(values))
            for year, (value, error) in enumerate(zip(values, errors, strict=True), 1):
                if value is not None:
                    yield Figure(year, quantity, statistic, value, error)
    for year, share in enumerate(outputs.get("share_short_of_quota", ()), 1):
        error = math.sqrt(share * (1 - share) / case["inputs"]["trajectories"])
        yield Figure(year, "short", "mean", share, error)


def test_no_case_is_left_out():
    files = shared_path("reference/peers").glob("*.json")
    named = {tuple(file.stem.split("_cod_")) for file in files}
    assert {case for case in named if case[0] in PEERS} == set(CASES)


@pytest.mark.parametrize(("peer", "name"), CASES)
def test_all_figures(peer, name):
    figures, kept = list(all_figures(read(peer, name))), carried()[peer, name]
    assert {figure[:4] for figure in kept} <= {figure[:4] for figure in figures}
    rows = compare_case(peer, name, [f for f in figures if f.year <= kept[0].year])
    assert [row for row in rows if not row.agrees] == []


def test_the_counts_on_the_validation_page():
    rows = [row for case in CASES for row in compare_case(*case, all_figures(read(*case)))]
    missed = [row.source for row in rows if not row.agrees]
    assert set(missed) == {"FLasher, det_catch_too_high"}
    assert f"{len(rows):,} figures" in NOTES[0]
    assert f"{len(missed)} disagree" in NOTES[0]


def assert_replays(scenario, peer, case, samples, monkeypatch):
    """FLasher's floor on numbers at age shows in a collapse, so the plain reference is given one.

    The engine is held to the peer wherever that floor makes no difference.
    """
    live, floor = naive.live, case["inputs"]["stock"]["minimum_numbers"]

    def live_with_floor(*arguments):
        year = live(*arguments)
        return year._replace(next_numbers=[max(n, floor) for n in year.next_numbers])

    ours = project_once(scenario)
    plain = [naive.project_run(scenario, run) for run in range(len(samples))]
    monkeypatch.setattr(naive, "live", live_with_floor)
    for run, theirs in enumerate(samples):
        floored = naive.project_run(scenario, run)
        for name in QUANTITIES:
            np.testing.assert_allclose(floored[name], theirs[name], rtol=PEERS[peer].precision)
            untouched = np.equal(floored[name], plain[run][name])
            expected = np.where(untouched, theirs[name], plain[run][name])
            np.testing.assert_allclose(
                getattr(ours, name)[:, run], expected, rtol=PEERS[peer].precision
            )


def test_flashers_collapse_to_its_last_year(monkeypatch):
    peer, name = "flasher", "det_catch_too_high"
    case = read(peer, name)
    theirs = {quantity: case["outputs"][quantity]["mean"] for quantity in QUANTITIES}
    assert_replays(scenario_of(peer, name, 30), peer, case, [theirs], monkeypatch)


@pytest.mark.parametrize(("peer", "name"), RANDOM_CASES)
def test_sample_runs_replayed_through_the_engine(peer, name, monkeypatch):
    case = read(peer, name)
    samples, recruitment = case["sample_trajectories"], case["inputs"]["recruitment"]
    given = np.array([sample["recruitment_input"] for sample in samples]).T
    random = np.zeros((len(given) + 1, draws.BATCH))
    if recruitment["model"] == "empirical":
        past = np.sort(recruitment["values"])
        random[1:, : len(samples)] = (np.searchsorted(past, given - 1e-9) + 0.5) / len(past)
    else:
        rho, before = recruitment.get("rho", 0), np.vstack([0 * given[:1], given[:-1]])
        fresh = recruitment["sigma"] * math.sqrt(1 - rho**2)
        random[1:, : len(samples)] = (given - rho * before) / fresh
    for kind in ("uniform", "normal"):
        monkeypatch.setattr(draws, kind, lambda seed, stream, batch, rows: random[:rows])

    scenario = scenario_of(peer, name, len(random)).replace({"runs": len(samples)})
    assert_replays(scenario, peer, case, samples, monkeypatch)
