"""What the server answers besides the page. These outrank Panel's own routes."""

import re
from typing import Any

import panel as pn
from panel.auth import LogoutHandler
from tornado.web import ErrorHandler, RequestHandler

from fishsim import __version__


def routes(prefix: str, has_login: bool) -> list[tuple[Any, ...]]:
    root = re.escape(prefix)
    return [
        (f"{root}/health", _Health),
        # Nothing embeds the page, and Panel before 1.9.6 opens sessions here for unlisted users.
        (f"{root}/autoload.js", ErrorHandler, {"status_code": 404}),
        *([(root, _AddSlash)] if prefix else []),
        *([(f"{root}/logout", _LogOut)] if has_login else []),
    ]


class _Health(RequestHandler):
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.write({"status": "ok", "version": __version__})


class _AddSlash(RequestHandler):
    """The login page and the scripts are found relative to the prefix as a folder."""

    def get(self) -> None:
        self.redirect(f"{self.request.path}/?{self.request.query}".removesuffix("?"))


class _LogOut(LogoutHandler):
    """Panel before 1.9.6 leaves the cookies of a server that has a prefix."""

    def get(self) -> None:
        super().get()
        self.clear_all_cookies(path=pn.config.cookie_path)
