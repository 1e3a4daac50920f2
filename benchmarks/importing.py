"""How long an import takes, and how time and memory grow with the file."""

import csv
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

from fishsim.io.assessments.importing import import_files
from fishsim.io.files import files_at

from .table import Row, median_seconds, time_row

SHARED = Path(__file__).resolve().parents[2] / "shared"
_ABOUT_TEN = 13


def measure() -> list[Row]:
    return [_slowest_sample(), *_growth()]


def _slowest_sample() -> Row:
    work = "Import the slowest real assessment"
    if not SHARED.is_dir():
        return Row(work, "not run: the samples are not beside the checkout")
    paths = []
    for folder in ("corpus", "assessments"):
        with (SHARED / folder / "MANIFEST.csv").open() as file:
            paths += [f"{folder}/{row['path']}" for row in csv.DictReader(file)]
    seconds = {path: median_seconds(partial(_import, SHARED / path), 1) for path in paths}
    slowest = max(seconds, key=seconds.__getitem__)
    return time_row(f"{work} of {len(paths)} ({slowest})", seconds[slowest], 3)


def _import(path: Path) -> None:
    import_files(files_at([path]))


def _growth() -> list[Row]:
    seconds, peaks = [], []
    for years in (50, 500):
        work = partial(_import_table, _long_table(years, ages=30))
        seconds.append(median_seconds(work, 3))
        tracemalloc.start()
        work()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    return [
        Row(
            f"Import a table ten times as long: {cost}",
            f"{large / small:.1f} times",
            "about 10 times",
            large / small <= _ABOUT_TEN,
        )
        for cost, (small, large) in (("time", seconds), ("memory", peaks))
    ]


def _import_table(table: bytes) -> None:
    import_files({"stock.csv": table}).usable()


def _long_table(years: int, ages: int) -> bytes:
    values = np.random.default_rng(1).uniform(0.1, 1, (years, ages, 6))
    lines = [
        f"{1500 + year},{age}," + ",".join(f"{value:.5f}" for value in values[year, age])
        for year, age in np.ndindex(years, ages)
    ]
    return "\n".join(["Year,Age,N,F,M,Mat,West,Weca", *lines]).encode()
