"""Prints docs/validation.md, and fails if a figure disagrees unexplained. `make docs` runs it."""

import sys
import warnings
from importlib import import_module
from itertools import groupby
from operator import attrgetter

from fishsim.common.cautions import Caution

from .comparison import Comparison, surprises

SOURCES = {
    "advice": "ICES catch options",
    "skagen": "Skagen 1991",
    "nielsen": "Nielsen 1980",
    "sinclair": "Sinclair 1997",
    "stefansson": "Stefansson 2016",
    "sissenwine": "Sissenwine 1976",
    "projection_peers": "AGEPRO and FLasher",
    "agepro_inputs": "AGEPRO, from its own input files",
    "flbrp": "FLBRP",
    "eqsim": "eqsim",
}
LONGEST_TABLE = 200  # rows, beyond which each of a section's sources has a table of its own
HEAD = """# Validation

fishsim's figures beside those of seven ICES tables, five papers and four standard programs. The
counts include the figures that disagree, and each section says what is known of why, and what was
not compared.

A **recomputation** is not the source's figure. It comes from theory, or from a separate calculation
of the source's method that was made for this project. It can show a slip in the code, but not a
misreading of the method.

| Source | Its own figures that agree | Recomputations that agree |
| --- | --- | --- |"""
FOOT = """
Agreement is within each row's tolerance, which is wide where the source made few runs. These
comparisons do not cover every rule and setting. For the rest, the engine is held, on random stocks,
to a slow and obvious implementation in `tests/naive/`. `make docs` computes this page."""


def count(rows: list[Comparison]) -> str:
    return f"{sum(row.agrees for row in rows)} of {len(rows)}" if rows else "none compared"


def shown(value: float) -> str:
    """Six figures, but never coarser than a whole tonne, and without a solver's last doubts."""
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{round(value, 9) + 0.0:,.6g}"


def print_table(title: str, rows: list[Comparison]) -> None:
    print(f"\n<details><summary>{title}: {count(rows)} agree</summary>\n")
    print("| Source | Figure | Theirs | Ours | Tolerance | Agrees |\n|" + " --- |" * 6)
    for row in rows:
        tolerance = float(f"{row.tolerance:.2g}")
        figures = f"{shown(row.theirs)} | {shown(row.ours)} | {tolerance:,g}"
        print(f"| {row.source} | {row.figure} | {figures} | {'yes' if row.agrees else '**no**'} |")
    print("\n</details>")


def main() -> None:
    sections, unexplained = [], []
    warnings.simplefilter("ignore", Caution)  # the sources' cases are as they set them
    print(HEAD)
    for name, title in SOURCES.items():
        module = import_module(f".{name}", __package__)
        rows = module.compare()
        own, recomputed = ([row for row in rows if row.recomputed == is_] for is_ in (False, True))
        print(f"| {title} | {count(own)} | {count(recomputed) if recomputed else ''} |")
        tables = {"Its own figures": own, "Recomputations": recomputed}
        if len(own) > LONGEST_TABLE:
            tables = {source: list(its) for source, its in groupby(own, attrgetter("source"))}
            tables["Recomputations"] = recomputed
        sections.append((title, module, tables))
        unexplained += surprises(rows)
    print(FOOT)
    for title, module, tables in sections:
        print(f"\n## {title}\n\n{(module.__doc__ or '').splitlines()[0]}\n")
        print("\n".join(f"- {note}" for note in module.NOTES))
        for heading, rows in tables.items():
            if rows:
                print_table(heading, rows)
    sys.exit("\n".join(map(str, unexplained)) or None)


if __name__ == "__main__":
    main()
