"""A user's table of stock-recruit parameter sets, one for each run in turn."""

import math
from typing import Any

from .tables import parse_table
from .text import decode


def read_parameter_table(data: bytes, file: str) -> list[dict[str, Any]]:
    """Its rows by column name, without empty cells. `recruitment.table` validates them."""
    table = parse_table(decode(data, file), file)
    columns = {
        name: table.texts(at) if name == "model" else table.numbers(at).tolist()
        for at, name in enumerate(table.names)
    }
    return [
        {
            name: "_".join(value.replace("-", " ").split()) if isinstance(value, str) else value
            for name, value in zip(columns, row, strict=True)
            if isinstance(value, str) or not math.isnan(value)
        }
        for row in zip(*columns.values(), strict=True)
    ]
