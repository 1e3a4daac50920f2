"""Whole commands, from the start of Python: help, report and sweep."""

import tempfile
from pathlib import Path

from .processes import run_python
from .table import Row, median_seconds, time_row

_SCENARIO = 'stock = "north-sea-herring"\n[rule]\ntype = "fixed_tac"\ntac = {}\n'


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for tac in (400, 500, 600):
            Path(folder, f"{tac}.toml").write_text(_SCENARIO.format(tac))

        def seconds(command: str) -> float:
            return median_seconds(lambda: _run(command, folder), repeats=3)

        rows = [
            time_row("`fishsim --help`", seconds("--help"), 0.4),
            time_row(
                "`fishsim report` on three scenarios",
                seconds("report 600.toml 500.toml 400.toml --out r.html"),
                5,
            ),
        ]
        size = Path(folder, "r.html").stat().st_size / 1e6
        few = _run("sweep 600.toml --vary rule.tac=300:399:1", folder)[1]
        taken, many = _run("sweep 600.toml --vary rule.tac=300:799.5:0.5", folder)
    return [
        *rows,
        Row("That report's size", f"{size:.1f} MB", "under 5 MB", size < 5),
        time_row("A sweep of 1,000 TACs x 10,000 runs x 20 years", taken, 60),
        Row(
            "Its memory with 100 and 1,000 options",
            f"{few:.0f} and {many:.0f} MB",
            "within 10%",
            many < 1.1 * few,
        ),
    ]


def _run(command: str, folder: str) -> tuple[float, float]:
    """The seconds and the most megabytes that a command took."""
    seconds, peak = run_python("-m", "fishsim_app", *command.split(), folder=folder)
    return seconds, peak / 1e6
