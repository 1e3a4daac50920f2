"""Results as plain data, and how they differ from the recorded ones. Additions do not count."""

import inspect
import math
import re
from collections.abc import Mapping
from dataclasses import fields, is_dataclass

import numpy as np
import pandas as pd

import fishsim

PROSE = "<prose>"  # sentences may be reworded; names, keys and labels may not
LONG = 40  # of a longer array, the shape, mean and a sample are kept


class Whole:
    """A result with all its public attributes, and what its methods give without arguments."""

    def __init__(self, result):
        self.result = result


def snapshot(value, like=None):
    """`value` as JSON holds it. With `like`, an earlier snapshot, only the parts that it has."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or value is pd.NA or isinstance(value, bool | int):
        return None if value is pd.NA else value
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else str(value)
    if isinstance(value, str):
        return PROSE if re.search(r"\w \w.*\.$|(\S+ ){9}", value) else value
    if isinstance(value, fishsim.Scenario | type(fishsim.load_stock("icelandic-cod"))):
        return type(value).__name__  # these have programs of their own
    if isinstance(value, np.ndarray | pd.Series | pd.Index):
        array = np.asarray(value)
        if array.size <= LONG or array.dtype.kind not in "fi":
            return snapshot(array.tolist(), like)
        sample = array.ravel()[np.linspace(0, array.size - 1, 12).astype(int)]
        return snapshot({"shape": array.shape, "mean": np.nanmean(array), "sample": sample})
    if isinstance(value, list | tuple | range) and not (
        hasattr(value, "_fields") and not isinstance(like, list)
    ):
        likes = like if isinstance(like, list) else []
        return [snapshot(v, likes[i] if i < len(likes) else None) for i, v in enumerate(value)]
    names, read = _parts(value)
    if isinstance(like, dict):
        return {name: snapshot(read(name), like[name]) for name in like if name in names}
    return {name: snapshot(read(name)) for name in names}


def _parts(value):
    """The names of a value's parts, and a function that reads one."""
    if isinstance(value, pd.DataFrame):
        value = {"index": value.index, **dict(value.items())}
    if isinstance(value, Mapping):
        parts = {str(key): part for key, part in value.items()}
        return parts, parts.get
    if isinstance(value, Whole):
        names = [name for name in dir(value.result) if not name.startswith("_")]
        return names, lambda name: _called(getattr(value.result, name))
    names = (
        [f.name for f in fields(value)] if is_dataclass(value) else getattr(value, "_fields", [])
    )
    # What was a field may have become a property.
    return _Attributes(value, names), lambda name: getattr(value, name)


class _Attributes(list):
    def __init__(self, value, names):
        super().__init__(names)
        self.value = value

    def __contains__(self, name):
        return hasattr(self.value, name)


def _called(part):
    if not inspect.ismethod(part):
        return part
    needed = [p.name for p in inspect.signature(part).parameters.values() if p.default is p.empty]
    return {"method of": needed} if needed else part()


def differences(then, now, place):
    """Each place where `now` lacks or changes something of `then`, with the two values."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, part in then.items():
            yield from differences(part, now.get(key, "<missing>"), f"{place}/{key}")
    elif isinstance(then, list) and isinstance(now, list):
        if all(part == PROSE for part in then):  # cautions and notes come and go
            return
        if len(then) != len(now):
            yield place, f"{len(then)} items", f"{len(now)} items"
            return
        for at, (one, other) in enumerate(zip(then, now, strict=True)):
            yield from differences(one, other, f"{place}/{at}")
    elif not _same(then, now):
        yield place, then, now


def _same(then, now):
    if then in (PROSE, ""):
        return isinstance(now, str) and now != "<missing>"
    if isinstance(then, int | float) and isinstance(now, int | float):
        # Fits and solvers stop at slightly different places on other processors.
        return math.isclose(then, now, rel_tol=1e-5, abs_tol=1e-7)
    return then == now
