from types import SimpleNamespace

import pytest
from bokeh.document import Document
from bokeh.model import util
from panel.io import document

from fishsim_app.dashboard.connection import repairs
from fishsim_app.dashboard.connection.visit import Visit
from fishsim_app.dashboard.navigation import PAGES


def test_the_quick_walk_finds_the_models_that_bokehs_own_does(monkeypatch):
    root = PAGES["outlook"].sections[""].build(Visit(Document())).view.get_root(Document())
    monkeypatch.setattr(util, "visit_immediate_value_references", repairs.BOKEHS_OWN)
    expected = root.references()
    repairs.install()
    assert util.visit_immediate_value_references is not repairs.BOKEHS_OWN
    assert root.references() == expected


class Connection:
    _socket = SimpleNamespace()


@pytest.mark.skipif(not hasattr(document, "_WRITE_MSGS"), reason="this Panel has another queue")
def test_a_message_that_joined_during_a_write_is_sent(monkeypatch):
    page, sent = Document(), []
    monkeypatch.setitem(
        document.extra_socket_handlers, SimpleNamespace, lambda _, msg: sent.append(msg) or []
    )
    document._WRITE_MSGS[page] = {Connection(): ["the last value's fans"]}  # and marked as empty
    repairs.install()
    with pytest.raises(StopIteration):
        document._dispatch_msgs(page).send(None)
    assert sent == ["the last value's fans"]
