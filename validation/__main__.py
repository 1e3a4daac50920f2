"""Prints docs/validation.md, and fails if any figure disagrees. `make docs` runs it."""

import sys
from importlib import import_module

from .comparison import Comparison

SOURCES = {
    "skagen": "Skagen 1991",
    "nielsen": "Nielsen 1980",
    "sinclair": "Sinclair 1997",
    "stefansson": "Stefansson 2016",
    "sissenwine": "Sissenwine 1976",
    "projection_peers": "AGEPRO and FLasher",
    "flbrp": "FLBRP",
    "eqsim": "eqsim",
}
HEAD = """# Validation

fishsim's figures beside those of the papers and of the standard programs, with what cannot be
reproduced. `make docs` computes this page, and the tests hold each figure to its tolerance. The
engine is also held, on random stocks, to a slow and obvious implementation in `tests/naive/`.
"""


def row(one: Comparison) -> str:
    figures = f"{one.theirs:,.6g} | {one.ours:,.6g} | {one.tolerance:,.2g}"
    return f"| {one.source} | {one.figure} | {figures}{'' if one.agrees else ' **exceeded**'} |"


if __name__ == "__main__":
    print(HEAD, end="")
    failed = 0
    for name, title in SOURCES.items():
        module = import_module(f".{name}", __package__)
        found = module.compare()
        agreeing = sum(one.agrees for one in found)
        failed += len(found) - agreeing
        print(f"\n## {title}\n\n{(module.__doc__ or '').splitlines()[0]}\n")
        print("\n".join(f"- {note}" for note in module.NOTES))
        print(f"\n<details><summary>{agreeing} of {len(found)} figures agree</summary>\n")
        print("| Source | Figure | Theirs | Ours | Tolerance |\n| --- | --- | --- | --- | --- |")
        print("\n".join(map(row, found)), "\n</details>", sep="\n")
    sys.exit(1 if failed else 0)
