"""A quicker way for Bokeh to find a document's models, which it does at every change of layout.

Bokeh's own walk works out the default of every unset property, though an unset one can hold a
model only if its default was stored. That took 0.1 s of the event loop for one Outlook page.
"""

from collections.abc import Callable
from typing import Any

from bokeh.core.has_props import HasProps
from bokeh.model import util
from bokeh.models import Range1d

_STORES = ("_unstable_default_values", "_unstable_themed_values", "_property_values")
BOKEHS_OWN = getattr(util, "visit_immediate_value_references", None)


def _visit_stored(value: Any, visitor: Callable[[Any], None]) -> None:
    if not isinstance(value, HasProps):
        util.visit_value_and_its_immediate_references(value, visitor)
        return
    stored = value._unstable_default_values | value._unstable_themed_values | value._property_values
    for name in value.properties_with_refs():
        if name in stored:
            util.visit_value_and_its_immediate_references(stored[name], visitor)


def install() -> None:
    """A Bokeh that keeps its values elsewhere keeps its own walk."""
    if BOKEHS_OWN and all(hasattr(Range1d(), store) for store in _STORES):
        util.visit_immediate_value_references = _visit_stored
