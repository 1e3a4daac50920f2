"""An OAuth provider on loopback, which vouches for whoever is its `user`."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

_URLS = ("AUTHORIZE_URL", "TOKEN_URL", "USER_URL")


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        if address.path == "/USER_URL":
            self._answer(200, {"email": self.server.user})
        else:
            asked = dict(parse_qsl(address.query))
            back = urlencode({"code": "code", "state": asked["state"]})
            self._answer(302, {}, f"{asked['redirect_uri']}?{back}")

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self._answer(200, {"access_token": "token"})

    def _answer(self, status, body, location=None):
        self.send_response(status)
        if location:
            self.send_header("Location", location)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


@contextmanager
def oauth_provider():
    """Its `environment` points a fishsim server at it."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as provider:
        urls = {name: f"http://127.0.0.1:{provider.server_port}/{name}" for name in _URLS}
        settings = {"PROVIDER": "generic", "KEY": "k", "SECRET": "s", "EXTRA_PARAMS": repr(urls)}
        provider.environment = {f"PANEL_OAUTH_{name}": value for name, value in settings.items()}
        threading.Thread(target=provider.serve_forever, daemon=True).start()
        try:
            yield provider
        finally:
            provider.shutdown()
