"""The harvest rules. Each module here holds one `RuleType`, and is found by being here."""

import pkgutil
from importlib import import_module

from ..rule_type import RuleType


def _found() -> dict[str, type[RuleType]]:
    modules = [import_module(f".{one.name}", __name__) for one in pkgutil.iter_modules(__path__)]
    kinds = [
        kind
        for module in modules
        for kind in vars(module).values()
        if isinstance(kind, type)
        and issubclass(kind, RuleType)
        and kind.__module__ == module.__name__
    ]
    by_name = {kind.name: kind for kind in sorted(kinds, key=lambda kind: kind.place)}
    if len(by_name) < len(kinds):
        raise TypeError("two harvest rules have one name")
    return by_name


RULE_TYPES = _found()
