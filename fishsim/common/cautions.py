"""Cautions as Python warnings. The page and the commands show them in their own way."""

import inspect
import warnings
from collections.abc import Iterable
from types import FrameType


class Caution(UserWarning):
    """A reason why a figure may mislead."""


class UnusedSetting(UserWarning):
    """A setting that the scenario's own choices leave out of use."""


def _ours(frame: FrameType | None) -> bool:
    module = frame.f_globals.get("__name__", "") if frame else ""
    return module.partition(".")[0] in ("fishsim", "fishsim_app")


def called_by_user(depth: int = 1) -> bool:
    """Whether the function that asks, or the one `depth` - 1 above it, was called from outside."""
    frame = inspect.currentframe()
    for _ in range(depth + 1):
        frame = frame and frame.f_back
    return not _ours(frame)


def warn(messages: Iterable[str], kind: type[Warning] = Caution) -> None:
    """Warn at the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and _ours(frame):
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, kind, stacklevel=level)
