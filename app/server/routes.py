"""What the server answers besides the page. These outrank Panel's own routes."""

import re
from typing import Any
from urllib.parse import urlsplit

import panel as pn
from panel.auth import LogoutHandler
from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.web import ErrorHandler, OutputTransform, RequestHandler

from fishsim import __version__

from ..markup import asset
from .rooms import room_routes

# Panel carries a link over the login in a cookie, which holds 4 kB, and OAuth's providers are sent
# it as their `state`, of which some take only about 1 kB. Encoding can treble it on the way.
_LONGEST_FOR_PANEL = 200


def routes(prefix: str, has_login: bool) -> list[tuple[Any, ...]]:
    root = re.escape(prefix)
    return [
        (f"{root}/health", _Health),
        # Nothing embeds the page, and Panel before 1.9.6 opens sessions here for unlisted users.
        (f"{root}/autoload.js", ErrorHandler, {"status_code": 404}),
        *room_routes(root),
        *([(root, _AddSlash)] if prefix else []),
        *([(f"{root}/logout", _LogOut), (f"{root}/login-link", _Link)] if has_login else []),
    ]


class _Health(RequestHandler):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write({"status": "ok", "version": __version__})


class _AddSlash(RequestHandler):
    """The login page and the scripts are found relative to the prefix as a folder."""

    def get(self) -> None:
        self.redirect(f"{self.request.path}/?{self.request.query}".removesuffix("?"))


class KeepLongLinks(OutputTransform):
    """Sends a stranger with a long link to the login by way of `assets/link.html`."""

    def __init__(self, request: HTTPServerRequest) -> None:
        self._request = request

    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        query = self._request.query
        to_login = status_code == 302 and urlsplit(headers["Location"]).path.endswith("/login")
        from_provider = "state" in self._request.query_arguments
        if to_login and len(query) > _LONGEST_FOR_PANEL and not from_provider:
            headers["Location"] = f"./login-link#{query}"
        return status_code, headers, chunk


class _Link(RequestHandler):
    def get(self) -> None:
        self.write(asset("link.html"))


class _LogOut(LogoutHandler):
    """Panel before 1.9.6 leaves the cookies of a server that has a prefix."""

    def get(self) -> None:
        super().get()
        self.clear_all_cookies(path=pn.config.cookie_path)
