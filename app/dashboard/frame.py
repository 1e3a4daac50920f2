"""One visitor's dashboard: the frame around the pages."""

from collections.abc import Callable
from functools import cache
from typing import Any
from urllib.parse import urlencode

import jinja2
import panel as pn
from bokeh.models import Spacer
from markupsafe import Markup
from panel.io.resources import LOCAL_DIST

from ..markup import asset, joined
from .connection import repairs
from .connection.reloading import outlast_reloads
from .connection.visit import Visit
from .controls.buttons import button
from .controls.sidebar import sidebar
from .controls.text import Text, box, set_class
from .navigation import Navigation
from .room.control import Arrival, RoomControl

repairs.install()
_UNDO = Markup('<button type="button" class="undo" data-go="-1">Undo that</button>')


class _Frame(pn.Template):
    def __repr__(self) -> str:
        return "fishsim"  # Panel would describe every component, each time that one is added

    def server_doc(self, doc: Any = None, *arguments: Any, **options: Any) -> Any:
        # Or Bokeh would walk all the models again for each root that is added.
        with (doc or pn.state.curdoc).models.freeze():
            return super().server_doc(doc, *arguments, **options)


def dashboard() -> pn.Template:
    document = pn.state.curdoc
    # Panel would fetch styles from outside where the websocket, not the page, starts the visit.
    document.template_variables["dist_url"] = LOCAL_DIST
    arrival = Arrival(_query())
    visit = Visit(document, arrival.query)
    outlast_reloads(visit)
    room = RoomControl(document, visit, arrival)
    navigation = Navigation(visit)
    template = _Frame(_template())
    template.add_panel("pages", navigation.pages)
    template.add_panel("room", room.view)
    template.add_panel("sidebar", sidebar(visit))
    template.add_panel("main", navigation.main)
    template.add_panel("notice", _notice(visit))
    template.add_panel("carrier", pn.pane.Bokeh(Spacer(visible=False, tags=[visit.bridge])))
    template.add_variable(
        "styles", Markup(asset("text.css") + asset("page.css") + asset("chair.css"))
    )
    template.add_variable("script", Markup(asset("page.js")))
    template.add_variable("repairs", Markup(asset("repairs.js")))
    document.add_next_tick_callback(navigation.start)
    document.on_session_destroyed(_Farewell(visit.worker.close, room.close))
    return template


class _Farewell:
    # An object and not a closure: `panel serve` empties the script's module before it calls this.
    def __init__(self, *endings: Callable[[], None]) -> None:
        self._endings = endings

    def __call__(self, session_context: object) -> None:
        for end in self._endings:
            end()


@cache
def _template() -> jinja2.Template:
    return jinja2.Template(asset("page.html"))


def _query() -> str:
    return urlencode({key: values[-1] for key, values in pn.state.session_args.items() if values})


def _notice(visit: Visit) -> pn.Column:
    text = Text()
    view = box(text, button("Dismiss", visit.tell, "small"), classes="notice")

    def show() -> None:
        view.visible = visit.notice is not None
        if visit.notice:
            lines = joined(Markup("<p>{}</p>").format(line) for line in visit.notice.lines[:30])
            text.show(lines + _UNDO * visit.notice.undoes)
            set_class(view, "fault", visit.notice.is_fault)

    visit.watch(show, "notice")
    return view
