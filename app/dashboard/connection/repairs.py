"""Two changes to Bokeh and Panel. Each is skipped where they have changed what it reaches for."""

from collections.abc import Callable
from typing import Any

from bokeh.core.has_props import HasProps
from bokeh.model import util
from bokeh.models import Range1d
from panel.io import document

_STORES = ("_unstable_default_values", "_unstable_themed_values", "_property_values")
BOKEHS_OWN = getattr(util, "visit_immediate_value_references", None)
_PANELS_OWN: Any = getattr(document, "_dispatch_msgs", None)


def install() -> None:
    if BOKEHS_OWN and all(hasattr(Range1d(), store) for store in _STORES):
        util.visit_immediate_value_references = _visit_stored
    if _PANELS_OWN and hasattr(document, "_WRITE_MSGS") and hasattr(document, "_WRITE_BLOCK"):
        document._dispatch_msgs = _dispatch_all


def _visit_stored(value: Any, visitor: Callable[[Any], None]) -> None:
    """A quicker way for Bokeh to find a document's models, which it does at every change of layout.

    Its own walk works out the default of every unset property, though an unset one can hold a
    model only if its default was stored. That took 0.1 s of the event loop for one Outlook page.
    """
    if not isinstance(value, HasProps):
        util.visit_value_and_its_immediate_references(value, visitor)
        return
    stored = value._unstable_default_values | value._unstable_themed_values | value._property_values
    for name in value.properties_with_refs():
        if name in stored:
            util.visit_value_and_its_immediate_references(stored[name], visitor)


async def _dispatch_all(doc: Any) -> None:
    """Panel 1.9 marks its queue as empty after a write, even if a message joined it meanwhile.

    That one then waits for the next change, and the room reads the figures of the value before.
    """
    if doc in document._WRITE_MSGS:
        document._WRITE_BLOCK[doc] = True
    await _PANELS_OWN(doc)
