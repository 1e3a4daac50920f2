"""The dashboard's own server: what `panel serve app` does, made ready for a lab."""

import ctypes
import gc
import ipaddress
import logging
import os
import re
import signal
import socket
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from bokeh.server.tornado import DEFAULT_WEBSOCKET_MAX_MESSAGE_SIZE_BYTES
from bokeh.server.views.ws import WSHandler
from bokeh.settings import settings
from bokeh.util.token import generate_secret_key
from panel.io.server import get_server
from tornado.ioloop import PeriodicCallback
from tornado.process import task_id

from fishsim.common.errors import InputError
from fishsim.engine import cache
from fishsim.io.files import MAX_UPLOAD_BYTES

from ..dashboard.frame import dashboard
from ..dashboard.library import FOLDER_VARIABLE, shared_stocks
from ..dashboard.spare import build_spare
from ..room.store import serve_rooms
from ..warming import compile_kernels
from . import arrivals
from .login import check_panels_login, login_options
from .routes import KeepLongLinks, routes

MAX_MESSAGE_BYTES = MAX_UPLOAD_BYTES * 3 // 2  # base 64 adds a third

log = logging.getLogger("fishsim")


def serve(
    port: int,
    address: str,
    origins: tuple[str, ...],
    prefix: str,
    processes: int,
    cache_mb: int,
    stocks: Path | None,
    login: str | None,
) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    log.setLevel(logging.INFO)
    prefix, port = _clean_prefix(prefix), _free_port(address, port)
    options = login_options(login, prefix)
    if processes > 1 and not hasattr(os, "fork"):
        raise InputError("must be 1 on this system", "--processes")
    if not options and not _is_loopback(address):
        log.warning("listening on %s with no login: anybody who can reach it may use it.", address)
    allowed = _origins(origins, address, port)
    if stocks:
        os.environ[FOLDER_VARIABLE] = str(stocks)
    cache.resize(cache_mb)
    rooms = serve_rooms(port)
    _warm_up()

    stopping = _StopSignal()
    try:
        server = get_server(
            {"/": dashboard},
            port=port,
            address=address,
            prefix=prefix,
            cookie_path=f"{prefix}/",
            websocket_origin=allowed,
            num_procs=processes,
            title="fishsim",
            location=False,
            use_xheaders=True,
            sign_sessions=True,
            secret_key=generate_secret_key(),
            unused_session_lifetime_milliseconds=1000 * arrivals.UNCONNECTED_SECONDS,
            check_unused_sessions_milliseconds=1_000,
            websocket_compression_level=1,
            websocket_max_message_size=MAX_MESSAGE_BYTES,
            **options,
        )
    except OSError as error:
        raise _cannot_listen(address, port, error) from None
    for listening in server._http._sockets.values():
        # Connections inherit this. Otherwise the last part of an answer can wait 40 ms.
        listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    server._tornado.add_handlers(".*", routes(prefix, has_login=bool(options)))
    server._tornado.add_transform(KeepLongLinks)
    server._tornado.applications["/"].application.add(arrivals.OneAtATime())
    server.start()
    PeriodicCallback(arrivals.Departures(server), 100).start()
    stopping.stops(server.io_loop)
    PeriodicCallback(_release_memory, 10_000).start()
    PeriodicCallback(rooms.expire, 60_000).start()
    host = "localhost" if _is_loopback(address) or address in ("0.0.0.0", "::") else address
    if not task_id():
        print(f"fishsim is at http://{_bracketed(host)}:{port}{prefix}/", flush=True)
    server.io_loop.start()
    server.stop(wait=False)
    log.info("stopped")


def prepare_panel_serve() -> None:
    """What of the above can be done from within a server that `panel serve app` has made."""
    try:
        check_panels_login()
    except InputError as error:
        sys.exit(f"Error: {error}")  # any other exception would only be logged
    WSHandler.max_message_size = property(_max_message_size)
    _warm_up()


def _max_message_size(handler: WSHandler) -> int:
    """Bokeh's default would cut off an upload of 15 MB. A size that was asked for stands."""
    size = handler.settings["websocket_max_message_size"]
    return MAX_MESSAGE_BYTES if size == DEFAULT_WEBSOCKET_MAX_MESSAGE_SIZE_BYTES else size


class _StopSignal:
    """A pipe that SIGINT and SIGTERM write to, so that a signal to one process stops them all."""

    def __init__(self) -> None:
        self._heard, self._told = socket.socketpair()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._tell)

    def _tell(self, *_: Any) -> None:
        self._told.send(b"x")

    def stops(self, loop: Any) -> None:
        signal.signal(signal.SIGINT, self._tell)  # Panel has set its own meanwhile
        loop.add_handler(self._heard, lambda *_: loop.stop(), loop.READ)


def _warm_up() -> None:
    """Compile, or load what was compiled, before the first visitor arrives."""
    log.info("preparing the engine, which takes a minute or two the first time")
    shared_stocks()
    compile_kernels()
    build_spare()
    # Bokeh's advice on a page's make-up is for its authors, and costs each visitor a tenth.
    settings.perform_document_validation = False
    # A kernel that wants the GIL back waits this long for each turn: 5 ms would stall a slider.
    sys.setswitchinterval(0.0005)
    # Garbage is collected after visits, which would otherwise walk all of numba.
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)  # at the usual 700, making a page sets off hundreds of collections


def _release_memory() -> None:
    """glibc keeps what ended visits have freed until it is asked."""
    with suppress(OSError, AttributeError):
        ctypes.CDLL("libc.so.6").malloc_trim(0)


def _clean_prefix(prefix: str) -> str:
    parts = [part for part in prefix.split("/") if part]
    if not all(re.fullmatch(r"[\w-][\w.-]*", part, re.ASCII) for part in parts):
        raise InputError("may hold only letters, digits, '-', '_', '.' and '/'", "--prefix")
    return "".join(f"/{part}" for part in parts)


def _free_port(address: str, port: int) -> int:
    """Try the port now, so that a busy one is reported before the engine is compiled."""
    try:
        family = socket.getaddrinfo(address or None, port, flags=socket.AI_PASSIVE)[0][0]
        with socket.create_server((address, port), family=family) as trial:
            return trial.getsockname()[1]
    except (OSError, UnicodeError) as error:
        raise _cannot_listen(address, port, error) from None


def _cannot_listen(address: str, port: int, error: Exception) -> InputError:
    first = error.__context__ or error  # `create_server` raises it again, with the address added
    cause = getattr(first, "strerror", None) or error
    return InputError(f"cannot listen on {address} port {port}: {cause}. See --port and --address.")


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _origins(asked: tuple[str, ...], address: str, port: int) -> list[str]:
    """The hosts whose pages may open a websocket. People paste whole addresses, so take those."""
    own = ["localhost", "127.0.0.1", *([] if _is_loopback(address) else [socket.gethostname()])]
    own += [address] if ":" not in address and address else []
    hosts = [re.sub(r"^\w+://|/.*$", "", origin.strip()).lower() for origin in asked]
    for origin, host in zip(asked, hosts, strict=True):
        if not re.fullmatch(r"[\w.*-]+(:\d+)?", host):
            raise InputError(f"'{origin}' is not a host, or a host and a port", "--allow-origin")
    return [*hosts, *(f"{host.lower()}:{port}" for host in own)]
