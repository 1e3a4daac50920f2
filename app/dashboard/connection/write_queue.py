"""A repair to Panel's queue of messages for the browser.

Panel 1.9 marks the queue as empty after a write, even if a message joined it meanwhile. That one
then waits for the next change, and until then the room reads the figures of the value before.
"""

from typing import Any

from panel.io import document

PANELS_OWN: Any = getattr(document, "_dispatch_msgs", None)


async def _dispatch_all(doc: Any) -> None:
    if doc in document._WRITE_MSGS:
        document._WRITE_BLOCK[doc] = True
    await PANELS_OWN(doc)


def install() -> None:
    if PANELS_OWN and hasattr(document, "_WRITE_MSGS") and hasattr(document, "_WRITE_BLOCK"):
        document._dispatch_msgs = _dispatch_all
