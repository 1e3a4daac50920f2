"""The server forgets an upload with its visit, so the browser's tab keeps a copy for a reload."""

import base64
import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from fishsim.common.errors import InputError
from fishsim.io.files import unpacked
from fishsim.io.stocks.folder import read_stock_folder
from fishsim.io.stocks.saving import zip_bytes
from fishsim.model.stock.assessed import Stock

from ...jobs.job import Outcome
from ...jobs.worker import Action
from .visit import MAX_UPLOADS, Visit

_MAX_LENGTH = 1_000_000  # a tab stores about five times this
_LOST = (
    "The connection broke while your upload of {:.1f} MB was on its way, so it has not arrived. "
    "Choose it again. If that fails too, this server takes less at once: zip the files."
)


def keep_uploads(visit: Visit) -> None:
    def act(work: Callable[[], object], done: Callable[[Outcome], None]) -> None:
        visit.worker.act(Action(work, done))

    def send(outcome: Outcome) -> None:
        visit.send(uploads=outcome.result or [])

    def restore(outcome: Outcome) -> None:
        if outcome.result:
            visit.restore_uploads(outcome.result)

    def returned(attr: str, old: list[str], new: list[str]) -> None:
        act(partial(_unpacked, list(new)), restore)

    def lost(attr: str, old: int, new: int) -> None:
        visit.refuse(InputError(_LOST.format(max(new / 1e6, 0.1))))

    visit.bridge.on_change("lost_upload", lost)
    visit.param.watch(lambda event: act(partial(_packed, event.new), send), "uploads")
    visit.bridge.on_change("kept_uploads", returned)


def _packed(uploads: Mapping[Stock, str]) -> list[str]:
    entries = (
        json.dumps([file, stock.id, base64.b64encode(zip_bytes(stock)).decode()])
        for stock, file in uploads.items()
    )
    return [entry for entry in entries if len(entry) <= _MAX_LENGTH]


def _unpacked(entries: Sequence[str]) -> dict[Stock, str]:
    """They come from a browser, so they pass every check that an upload does."""
    uploads = {}
    for entry in entries[-2 * MAX_UPLOADS :]:
        with suppress(ValueError, TypeError):  # the link then asks for the file itself
            file, id, content = json.loads(entry[:_MAX_LENGTH])
            files = unpacked({"kept.zip": base64.b64decode(content)})
            uploads[read_stock_folder(files, str(id))] = str(file)
    return uploads
