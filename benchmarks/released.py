"""Today's engine beside an earlier commit's, each in a process of its own, taking turns."""

import io
import json
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import platformdirs

from .engine import ALL_ERRORS, RULES
from .table import Row, duration

ROOT = Path(__file__).parents[1]
COMMIT = os.environ.get("FISHSIM_BASELINE", "76df43f50b8b94332e0069f60c13ed6ea24763b0")
_ROUNDS, _SLOWER = 41, 1.05

# Public names only, so that every release can run it. No scenario is run twice.
_WORKER = """
import json, os, sys, time, warnings, fishsim
if hasattr(os, "sched_setaffinity"):  # one core for both, since a virtual machine's cores differ
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
warnings.simplefilter("ignore")
for turn, line in enumerate(sys.stdin):
    stock, function, settings = json.loads(line)
    scenario = fishsim.Scenario(fishsim.load_stock(stock), **settings)
    if function == "project":
        path = "rule." + scenario.rule.main_setting
        fishsim.project(scenario.replace({path: scenario[path] * (1 - turn / 1e7)}))
        scenario = scenario.replace({path: scenario[path] * (1 + turn / 1e7)})
    else:
        scenario = scenario.replace({"seed": turn})
    start = time.process_time()
    result = getattr(fishsim, function)(scenario)
    if function == "project":
        result.summary()
    print(time.process_time() - start, flush=True)
"""


@contextmanager
def checkout(commit: str = COMMIT) -> Iterator[Path]:
    """A folder to run in, with that commit's packages under their installed names.

    It is kept, since the compiled kernels belong to their folder.
    """
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        folder = platformdirs.user_cache_path("fishsim") / f"commit-{files.pax_headers['comment']}"
        if not (folder / "fishsim_data").exists():
            shutil.rmtree(folder, ignore_errors=True)
            files.extractall(folder, filter="data")
            for name in ("app", "data"):
                (folder / name).rename(folder / f"fishsim_{name}")
    yield folder


def _works() -> dict[str, tuple[str, str, dict[str, Any]]]:
    def cod(rule: str, **more: Any) -> tuple[str, str, dict[str, Any]]:
        usual = {"years": 30, "recruitment.sigma": 0.5, "rule": {"type": rule, **RULES[rule]}}
        return "southern-gulf-cod", "project", usual | more

    tac = {"rule.type": "fixed_tac"}
    return {
        **{f"Cod, {rule}": cod(rule) for rule in RULES},
        **{f"Cod, {rule}, all errors": cod(rule, **ALL_ERRORS) for rule in ("ices", "escapement")},
        "Cod, varying biology": cod("fixed_tac", biology={"source": "random"}),
        "Sandeel, fixed_tac": ("north-sea-sandeel", "project", tac),
        **{
            f"Herring, {function}": ("north-sea-herring", function, tac)
            for function in ("project", "solve", "catch_options", "risk_curve")
        },
    }


def measure() -> list[Row]:
    def start(folder: Path) -> subprocess.Popen:
        environment = os.environ | {"FISHSIM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        return subprocess.Popen(
            [sys.executable, "-c", _WORKER], cwd=folder, env=environment, **pipes
        )

    def seconds(worker: Any, work: Any) -> float:
        print(json.dumps(work), file=worker.stdin, flush=True)
        return float(worker.stdout.readline())

    rows = []
    with checkout() as folder, start(folder) as old, start(ROOT) as new:
        for name, work in _works().items():
            rounds = _ROUNDS if work[1] == "project" else _ROUNDS // 4
            turns = [(seconds(old, work), seconds(new, work)) for _ in range(rounds)][1:]
            ratio = statistics.median(now / then for then, now in turns)
            said = f"{ratio:.2f} times: {duration(statistics.median(now for _, now in turns))}"
            work_name = f"{name}, against commit {COMMIT[:7]} (CPU)"
            rows.append(Row(work_name, said, f"at most {_SLOWER} times", ratio <= _SLOWER))
    return rows
