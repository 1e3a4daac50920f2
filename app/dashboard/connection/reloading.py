"""The server forgets a visit, so the browser's tab keeps what a reload would not bring back."""

import base64
import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from fishsim.common.errors import InputError
from fishsim.io import files
from fishsim.io.stocks.folder import read_stock_folder
from fishsim.io.stocks.saving import zip_bytes
from fishsim.model.stock.assessed import Stock

from ...jobs.job import Outcome
from ...jobs.worker import Action
from ..meeting import MAX_UPLOADS
from .visit import Visit

_MAX_LENGTH = 1_000_000  # a tab stores about five times this
_LOST = (
    "The connection broke while your upload of {:.1f} MB was on its way, so it has not arrived. "
    "Choose it again. If that fails too, this server takes less at once: zip the files."
)


def outlast_reloads(visit: Visit) -> None:
    def act(work: Callable[[], object], done: Callable[[Outcome], None]) -> None:
        visit.worker.act(Action(work, done))

    def send(outcome: Outcome) -> None:
        visit.send(uploads=outcome.result or [])

    def restore(outcome: Outcome) -> None:
        if outcome.result:
            visit.restore_uploads(outcome.result)

    def returned(attr: str, old: list[str], new: list[str]) -> None:
        act(partial(unpacked, list(new)), restore)

    def typed(attr: str, old: dict[str, str], new: dict[str, str]) -> None:
        visit.write_minutes(new.get("title"), new.get("notes"))

    def lost(attr: str, old: int, new: int) -> None:
        visit.refuse(InputError(_LOST.format(max(new / 1e6, 0.1))))

    visit.bridge.on_change("lost_upload", lost)
    visit.bridge.on_change("kept_texts", typed)
    visit.on_change(lambda: act(partial(packed, visit.uploads), send), "uploads")
    visit.bridge.on_change("kept_uploads", returned)


def keep_typing(widget: Any, name: str) -> None:
    """Have the tab keep what is typed in a box. It returns in the bridge's `kept_texts`."""
    widget.tags = [{"kept-as": name}]


def packed(uploads: Mapping[Stock, str]) -> list[str]:
    entries = (
        json.dumps([file, stock.id, base64.b64encode(zip_bytes(stock)).decode()])
        for stock, file in uploads.items()
    )
    return [entry for entry in entries if len(entry) <= _MAX_LENGTH]


def unpacked(entries: Sequence[str]) -> dict[Stock, str]:
    """They come from a browser, so they pass every check that an upload does."""
    uploads = {}
    for entry in entries[-2 * MAX_UPLOADS :]:
        with suppress(ValueError, TypeError):  # the link then asks for the file itself
            file, id, content = json.loads(entry[:_MAX_LENGTH])
            folder = files.unpacked({"kept.zip": base64.b64decode(content)})
            uploads[read_stock_folder(folder, str(id))] = str(file)
    return uploads
