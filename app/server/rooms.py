"""The followers' routes: a static page, its script, and the websocket that feeds it."""

import gzip
import hashlib
from contextlib import suppress
from functools import cache
from typing import Any
from urllib.parse import urlsplit
from weakref import WeakValueDictionary

import jinja2
from bokeh.resources import Resources
from bokeh.server.util import check_allowlist
from bokeh.server.views.auth_request_handler import AuthRequestHandler
from markupsafe import Markup
from tornado.iostream import StreamClosedError
from tornado.web import HTTPError, RequestHandler, authenticated
from tornado.websocket import WebSocketClosedError, WebSocketHandler

from fishsim import __version__

from ..charts import fan
from ..markup import asset
from ..room import limits
from ..room.store import served_rooms
from ..room.summary import empty_charts
from .audience import Audience
from .login import is_admitted

_PIECE_BYTES = 65_536

# An audience lasts as long as a follower holds it.
_audiences: WeakValueDictionary[str, Audience] = WeakValueDictionary()


def room_routes(root: str = "") -> list[tuple[Any, ...]]:
    code = r"([A-Za-z0-9]{1,40})"
    return [
        (rf"{root}/room/script\.js", _Script),
        (f"{root}/room/{code}/?", _Page),
        (f"{root}/room/{code}/ws", _Follower),
    ]


class _Page(AuthRequestHandler):
    def get_login_url(self) -> str:
        """Bokeh 3.8 leaves the prefix out."""
        url, prefix = super().get_login_url(), self.application.prefix
        return prefix + url if url == "/login" else url

    @authenticated
    def get(self, code: str) -> None:
        if not is_admitted(self.current_user):
            raise HTTPError(403)
        if self.request.path.endswith("/"):  # its addresses are relative
            self.redirect(f"../{code}")
            return
        served_rooms().expire()
        # The page of a room that is not open says so, and waits for it.
        self.set_status(404 if served_rooms().state(code.lower()).status == "closed" else 200)
        self.set_header("Cache-Control", "no-store")
        self.set_header("Referrer-Policy", "no-referrer")
        page, packed = _page(min(self.application.app_paths))
        self.write(_for_this_browser(self, page, packed))


class _Script(RequestHandler):
    """Bokeh, packed once: a whole hall asks for it in the same moment, over one wifi."""

    async def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Cache-Control", "public, max-age=31536000, immutable")
        script = _for_this_browser(self, *_script())
        self.set_header("Content-Length", len(script))
        with suppress(StreamClosedError):
            for start in range(0, len(script), _PIECE_BYTES):
                self.write(script[start : start + _PIECE_BYTES])
                await self.flush()


class _Follower(AuthRequestHandler, WebSocketHandler):
    """Whatever a follower sends means only that it is ready for more."""

    application: Any  # Bokeh's
    _audience: Audience | None = None
    max_message_size = 100

    async def prepare(self) -> None:
        await AuthRequestHandler.prepare(self)
        if not (self.current_user and is_admitted(self.current_user)):
            self.send_error(403)

    def check_origin(self, origin: str) -> bool:
        return check_allowlist(urlsplit(origin).netloc.lower(), self.application.websocket_origins)

    def open(self, code: str) -> None:  # type: ignore[override]
        self.set_nodelay(True)
        code, rooms = code.lower(), served_rooms()
        if rooms.state(code).status == "closed":
            self._refuse("closed")
            return
        audience = _audiences.setdefault(code, Audience(rooms, code))
        has_space = sum(map(len, _audiences.values())) < limits.MAX_CONNECTIONS
        self.write_message({"edition": _edition()})
        if has_space and audience.admit(self):
            self._audience = audience
        else:
            self._refuse("full")

    def send(self, message: bytes) -> None:
        with suppress(WebSocketClosedError):
            # Nobody waits for it, so its failure must be taken here.
            self.write_message(message).add_done_callback(
                lambda sent: sent.cancelled() or sent.exception()
            )

    def on_message(self, message: str | bytes) -> None:
        if self._audience is not None:
            self._audience.answered(self)

    def on_close(self) -> None:
        if self._audience is not None:
            self._audience.leave(self)
            self._audience = None

    def _refuse(self, status: str) -> None:
        self.send(b'{"status":"%b","parts":{}}' % status.encode())
        self.close()


def _for_this_browser(handler: RequestHandler, plain: bytes, packed: bytes) -> bytes:
    handler.set_header("Vary", "Accept-Encoding")
    if "gzip" not in handler.request.headers.get("Accept-Encoding", ""):
        return plain
    handler.set_header("Content-Encoding", "gzip")
    return packed


@cache
def _script() -> tuple[bytes, bytes]:
    parts = *Resources("inline", components=["bokeh"]).js_raw, asset("repairs.js")
    script = "\n;".join(parts).encode()
    return script, gzip.compress(script, 6)


@cache
def _edition() -> str:
    """Changes with an upgrade, after which a page that stayed open must load again."""
    own = f"{__version__}{asset('room.js')}".encode()
    return hashlib.sha256(own + _script()[0]).hexdigest()[:12]


@cache
def _page(dashboard: str) -> tuple[bytes, bytes]:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {}  # Bokeh needs its keys left in their order
    page = environment.from_string(asset("room.html")).render(
        styles=Markup(asset("text.css") + asset("room.css")),
        script=Markup(asset("room.js")),
        charts=empty_charts(),
        dashboard=dashboard,
        edition=_edition(),
        key=fan.KEY,
    )
    return page.encode(), gzip.compress(page.encode())
