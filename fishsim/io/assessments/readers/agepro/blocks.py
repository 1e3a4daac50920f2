"""The [KEYWORD] blocks of an input file."""

import re
from typing import NamedTuple

import numpy as np

from fishsim.common import limits
from fishsim.common.arrays import Floats
from fishsim.common.errors import InputError

from ....allowance import VALUES, spend
from ....tabular.cells import quoted
from ...record import check_size

# A negative flag borrows the weights of one of these: -1 the first, and so on.
_WEIGHTS = ("STOCK_WEIGHT", "SSB_WEIGHT", "MEAN_WEIGHT", "CATCH_WEIGHT")
_NUMBER = re.compile(r"[+-]?(\d{1,15}(\.\d*)?|\.\d+)([eE][+-]?\d\d?|[eE][+-]0\d\d)?")
_MOST_FLEETS = _MOST_MODELS = 1000
_LARGEST = 1e15


class Block:
    """The lines under one keyword, read in turn."""

    def __init__(self, name: str, lines: list[tuple[int, str]], file: str) -> None:
        self.name, self.lines, self.file, self.read = name, lines, file, 0

    def text(self) -> str:
        if self.read >= len(self.lines):
            raise InputError("ends too soon. Is the file cut short?", self.name, self.file)
        self.read += 1
        return self.lines[self.read - 1][1].strip()

    def fault(self, cause: str) -> InputError:
        """Of the line that was read last."""
        place = f"{self.name} line {self.lines[self.read - 1][0]}".strip()
        return InputError(cause, place, self.file)

    def numbers(self, count: int, least: float = -_LARGEST, most: float = _LARGEST) -> Floats:
        words = self.text().split()
        if len(words) < count:
            raise self.fault(f"has {len(words)} values, and needs {count}.")
        for word in words[:count]:
            if not _NUMBER.fullmatch(word):
                raise self.fault(f"{quoted(word)} is not a number.")
        values = np.array(words[:count], dtype=float)
        for value in values[(values < least) | (values > most)]:
            side = f"above {most:g}" if value > most else f"below {least:g}"
            raise self.fault(f"{value:g} is {side}.")
        return values

    def counts(self, count: int) -> list[int]:
        return [int(value) for value in self.numbers(count, least=1)]


class ByAge(NamedTuple):
    means: Floats  # by fleet, year and age
    cv: Floats  # by fleet and age
    yearly: bool
    source: str  # the block that holds them, which is another where they are borrowed


class Input:
    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.blocks: dict[str, list[tuple[int, str]]] = {}
        lines: list[tuple[int, str]] = []
        for number, line in enumerate(text.split("\n"), 1):
            if keyword := re.fullmatch(r"\[(\w+)\]", line.strip()):
                lines = self.blocks[keyword[1].upper()] = []
            elif line.strip():
                lines.append((number, line))
        general = [int(number) for number in self.block("GENERAL").numbers(8, least=0)]
        self.start, end, first, last, _, self.fleets, self.models, self.discards = general
        self.years, self.ages = end - self.start + 1, range(first, last + 1)
        if min(self.years, len(self.ages), self.fleets, self.models) < 1:
            raise InputError("gives no years, ages, fleets or models.", "[GENERAL]", file)
        for count, most, what in (
            (self.years, limits.MAX_YEARS, "years"),
            (self.fleets, _MOST_FLEETS, "fleets"),
            (self.models, _MOST_MODELS, "recruitment models"),
        ):
            if count > most:
                raise InputError(f"has {count:,} {what}, and the limit is {most:,}.", file=file)
        check_size(file, self.years, 1, len(self.ages))
        spend(VALUES, 5 * self.years * len(self.ages) * (self.fleets + 2), file)

    def block(self, name: str) -> Block:
        if name not in self.blocks:
            raise InputError("is missing. Is the file cut short?", f"[{name}]", self.file)
        return Block(f"[{name}]", self.blocks[name], self.file)

    def by_age(self, name: str, fleets: int = 1, most: float = _LARGEST) -> ByAge:
        block, ages = self.block(name), len(self.ages)
        flag, by_year = map(int, block.numbers(2))
        earlier = _WEIGHTS[: _WEIGHTS.index(name)] if name in _WEIGHTS else _WEIGHTS
        if flag < 0 and "WEIGHT" in name and -flag <= len(earlier):
            lender = earlier[-flag - 1]
            lent = self.by_age(lender, fleets if lender == "CATCH_WEIGHT" else 1)
            return lent._replace(means=np.broadcast_to(lent.means, (fleets, self.years, ages)))
        if flag < 0:
            raise block.fault(f"cannot borrow its values by the flag {flag}.")
        if flag > 0:
            cause = "takes its values from another file. Enter their means in AGEPRO itself."
            raise InputError(cause, block.name, self.file)
        rows = fleets * (self.years if by_year else 1)
        means = np.array([block.numbers(ages, 0, most) for _ in range(rows)])
        cv = np.array([block.numbers(ages, least=0) for _ in range(fleets)])
        # AGEPRO would take the second row of means for the CVs.
        if block.read < len(block.lines) and _NUMBER.fullmatch(block.text().split()[0]):
            raise block.fault("has more rows than its flags and the fleets call for.")
        means = np.broadcast_to(means.reshape(fleets, -1, ages), (fleets, self.years, ages))
        return ByAge(means, cv, bool(by_year), name)
