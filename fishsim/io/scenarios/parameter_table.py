"""A user's table of stock-recruit parameter sets, one for each run in turn."""

import math
from typing import Any

from ...common.errors import InputError
from ...model.recruitment.settings import parameter_set
from ..stocks.checks import find_columns
from ..tabular.tables import parse_table
from ..tabular.text import decode


def read_parameter_table(data: bytes, file: str) -> list[dict[str, Any]]:
    """Its rows by column name, without empty cells."""
    table = parse_table(decode(data, file), file)
    columns = find_columns(table, ("model", "alpha", "log_sd"), ("k", "beta", "rho"))
    if not table.rows:
        raise InputError("has no parameter sets.", file=file)
    models = ["_".join(text.replace("-", " ").split()) for text in table.texts(columns["model"])]
    numbers = {name: table.numbers(at).tolist() for name, at in columns.items() if name != "model"}
    rows = []
    for at, (line, _) in enumerate(table.rows):
        given = {name: values[at] for name, values in numbers.items() if not math.isnan(values[at])}
        rows.append({"model": models[at], **given})
        try:
            parameter_set(rows[-1], "this set")
        except InputError as error:
            raise InputError(error.cause, f"line {line}", file) from None
    return rows
