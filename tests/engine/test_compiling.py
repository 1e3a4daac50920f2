"""Where compiled kernels are kept, and that nothing makes them compile twice."""

import shutil
from pathlib import Path

import pytest

from fishsim.engine import compiling
from fishsim.engine.simulation import simulate
from fishsim.engine.year import project_batch
from tests.engine.random_cases import random_scenario
from tests.engine.small_stock import small_scenario
from tests.mishaps import full_disk, protected_on_windows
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
    monkeypatch.setattr(compiling, "SOURCES", [engine, *compiling.SOURCES[1:]])
    folders = [fresh_folder()]
    (engine / "deeper").mkdir()
    for path in (engine / "compiling.py", engine / "deeper" / "step.py"):
        with path.open("a") as file:
            file.write("\n")
        folders.append(fresh_folder())
    assert folders[0] == before
    assert len(set(folders)) == 3


def test_kernels_work_where_nothing_can_be_written(fresh_folder, tmp_path):
    (tmp_path / "cache").write_text("a file, where the folder should be")
    assert fresh_folder() is None
    assert compiling.kernel(lambda x: 2 * x)(21) == 42


def doubled(x):
    return 2 * x


def loads_from_disk():
    compiled = compiling.kernel(doubled)
    assert compiled(21) == 42
    return bool(compiled.stats.cache_hits)


DAMAGE = {
    "emptied": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(len(data)),
    "holed": lambda data: data[:100] + bytes(200) + data[300:],
}


@pytest.mark.smoke
@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_kernel_is_compiled_and_kept_again(fresh_folder, suffix, damage):
    loads_from_disk()
    (file,) = fresh_folder().rglob(f"*.{suffix}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [loads_from_disk(), loads_from_disk()] == [False, True]


@pytest.mark.parametrize("room", [0, 2000])
def test_kernels_work_on_a_full_disk(fresh_folder, room):
    with full_disk(room):
        assert not loads_from_disk()
    assert [loads_from_disk(), loads_from_disk()] == [False, True]


def test_a_protected_folder_is_given_up_at_once(fresh_folder):
    with protected_on_windows(fresh_folder()):
        assert fresh_folder() is None
