"""How a reader makes itself known. Each is one module in `readers/`, and is listed nowhere else."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

from ..files import base_name
from ..tabular.tables import Table
from .r_file import RValue
from .record import Assessment


class TextFile(NamedTuple):
    file: str
    text: str
    others: Mapping[str, str]  # the texts of the whole upload, by name


class RObject(NamedTuple):
    """An object at any depth of an R file."""

    file: str
    path: tuple[str, ...]  # the names that lead to it
    value: RValue

    def assessment(self, format: str) -> Assessment:
        """An empty record for a model's output, under the object's name."""
        label = self.path[-1] if self.path else base_name(self.file)
        return Assessment(format, self.file, label, whole=True, depth=len(self.path))


Source = TypeVar("Source", TextFile, RObject, Table)
_Read = Callable[[Source], list[Assessment]]


@dataclass(frozen=True)
class Reader:
    takes: type
    knows: Callable[[Any], bool]
    read: Callable[[Any], list[Assessment]]
    holds: Callable[[Any], set[str]] | None
    weigh: Callable[[bytes, str], None] | None


_READERS: list[Reader] = []


def reader(
    takes: type[Source],
    knows: Callable[[Source], bool] | None = None,
    holds: Callable[[Source], set[str]] | None = None,
    weigh: Callable[[bytes, str], None] | None = None,
) -> Callable[[_Read[Source]], _Read[Source]]:
    """Register a function that turns a text file, an R object or a table into assessments.

    `knows` tells its sources from others; a reader without it gets those that no other knows.
    `holds` names the quantities that are lost if the source cannot be read, so that nothing worse
    takes their place. `weigh` counts a text file toward the limits, where it is not to be counted
    as a table; for that, `knows` is shown only the file's beginning.
    """

    def register(read: _Read[Source]) -> _Read[Source]:
        entry = Reader(takes, knows or (lambda _: True), read, holds, weigh)
        _READERS.insert(0 if knows else len(_READERS), entry)
        return read

    return register


def reader_of(source: TextFile | RObject | Table) -> Reader | None:
    _load_readers()
    return next((one for one in _READERS if one.takes is type(source) and one.knows(source)), None)


def whole_model(_: object) -> set[str]:
    """What a model's own output `holds`."""
    return {"numbers", "f"}


@cache
def _load_readers() -> None:
    folder = import_module(".readers", __package__)
    for module in pkgutil.iter_modules(folder.__path__):
        import_module(f".{module.name}", folder.__name__)
