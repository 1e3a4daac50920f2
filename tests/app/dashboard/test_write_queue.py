from types import SimpleNamespace

import pytest
from bokeh.document import Document
from panel.io import document

from fishsim_app.dashboard.connection import write_queue


class Connection:
    _socket = SimpleNamespace()


@pytest.mark.skipif(not hasattr(document, "_WRITE_MSGS"), reason="this Panel has another queue")
def test_a_message_that_joined_during_a_write_is_sent(monkeypatch):
    page, sent = Document(), []
    monkeypatch.setitem(
        document.extra_socket_handlers, SimpleNamespace, lambda _, msg: sent.append(msg) or []
    )
    document._WRITE_MSGS[page] = {Connection(): ["the last value's fans"]}  # and marked as empty
    write_queue.install()
    with pytest.raises(StopIteration):
        document._dispatch_msgs(page).send(None)
    assert sent == ["the last value's fans"]
