"""Where compiled kernels are kept, and that nothing makes them compile twice."""

import shutil
from pathlib import Path

import pytest

from fishsim.engine import compiling
from fishsim.engine.annual_cycle import project_batch
from fishsim.engine.simulation import simulate
from tests.engine.random_cases import random_scenario
from tests.engine.small_stock import small_scenario
from validation.nielsen import sole


@pytest.fixture
def fresh_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(compiling, "cache_folder", compiling.cache_folder.__wrapped__)
    return compiling.cache_folder


def test_one_compiled_version_serves_every_scenario():
    for scenario in [small_scenario(), sole(0.7, "none"), *map(random_scenario, range(30))]:
        simulate(scenario.replace({"runs": 1}))
    assert len(project_batch.signatures) == 1


def test_an_edit_to_any_file_of_the_engine_changes_the_folder(fresh_folder, monkeypatch, tmp_path):
    engine = shutil.copytree(Path(compiling.__file__).parent, tmp_path / "engine")
    before = fresh_folder()
    monkeypatch.setattr(compiling, "__file__", str(engine / "compiling.py"))
    assert fresh_folder() == before
    with (engine / "vector_math.py").open("a") as file:
        file.write("\n")
    assert fresh_folder() != before


def test_kernels_work_where_nothing_can_be_written(fresh_folder, tmp_path):
    (tmp_path / "cache").write_text("a file, where the folder should be")
    assert fresh_folder() is None
    assert compiling.kernel(lambda x: 2 * x)(21) == 42
