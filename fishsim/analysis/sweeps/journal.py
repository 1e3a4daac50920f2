"""The finished rows of a sweep, kept line by line beside its output until that is written."""

import json
from contextlib import suppress
from pathlib import Path

from ...io.exports import unwritable
from .rows import Row


class Journal:
    """With no output, it keeps nothing on disk."""

    def __init__(self, output: Path | None) -> None:
        self.path = output and output.with_name(f"{output.name}.partial")
        self.rows: dict[str, Row] = {}
        if self.path and self.path.is_file():
            for line in self.path.read_bytes().splitlines():
                with suppress(ValueError, TypeError):  # the line at which it was cut off
                    key, row = json.loads(line)
                    self.rows[key] = dict(row)

    def add(self, key: str, row: Row) -> None:
        self.rows[key] = row
        if self.path:
            try:
                with self.path.open("a", encoding="utf-8") as file:
                    file.write(f"\n{json.dumps([key, row])}")
            except OSError as error:
                raise unwritable(self.path, error) from None

    def remove(self) -> None:
        if self.path:
            self.path.unlink(missing_ok=True)
