"""Panel's own password and OAuth logins, with their secrets from the environment."""

import logging
import os
import secrets
from importlib import resources
from typing import Any

import panel as pn
from panel.auth import AUTH_PROVIDERS, BasicLoginHandler

from fishsim.common.errors import InputError, suggestion

from .passwords import VARIABLE as PASSWORD
from .passwords import passwords

PROVIDER, COOKIE_SECRET = "PANEL_OAUTH_PROVIDER", "PANEL_COOKIE_SECRET"
USERS = "FISHSIM_USERS"
_NEEDED = {"password": [PASSWORD], "oauth": [PROVIDER, "PANEL_OAUTH_KEY", "PANEL_OAUTH_SECRET"]}

log = logging.getLogger("fishsim")


def login_options(asked: str | None, prefix: str) -> dict[str, Any]:
    """Arguments for Panel's server; none where there is to be no login."""
    # Half a login, or an empty password, is refused and never taken for no login.
    offered = [kind for kind, names in _NEEDED.items() if any(n in os.environ for n in names)]
    if asked is None and len(offered) > 1:
        raise InputError("is needed: the environment has both a password and OAuth.", "--login")
    kind = asked or next(iter(offered), None)
    if kind is None:
        return {}
    for name in _NEEDED[kind]:
        if not os.environ.get(name):
            raise InputError(f"must be set in the environment for a login by {kind}.", name)
    if not os.environ.get(COOKIE_SECRET):
        log.warning("%s is not set, so a restart logs everybody out.", COOKIE_SECRET)
        os.environ[COOKIE_SECRET] = secrets.token_urlsafe(32)
    page = str(resources.files("fishsim_app").joinpath("assets", "login.html"))
    options = {"logout_template": page, "oauth_error_template": page, "login_template": page}
    if not hasattr(pn.auth, "external_url"):  # Panel before 1.11 forgets the prefix on the way back
        options["root_path"] = f"{prefix}/"
    if kind == "password":
        os.environ.pop(PROVIDER, None)
        return options | {"basic_auth": passwords(os.environ[PASSWORD])}
    provider = os.environ[PROVIDER].lower()
    if provider not in AUTH_PROVIDERS:
        raise InputError(
            f"'{provider}' is not known. {suggestion(provider, AUTH_PROVIDERS)}", PROVIDER
        )
    pn.config.auth_template = page  # Panel's own page of refusal fetches a font from elsewhere
    _admit_only_listed()
    return options | {"oauth_provider": provider}


def check_panels_login() -> None:
    """Under `panel serve`, which has set up the login itself, read its passwords as ours are."""
    given = os.environ.get(PASSWORD) or pn.config.basic_auth
    if isinstance(given, str) and isinstance(users := passwords(given), dict):
        BasicLoginHandler._validate = lambda _, name, password: users.get(name) == password


def is_admitted(user: str) -> bool:
    """For routes of our own. Another's callback may need a session, so it admits nobody here."""
    callback = pn.config.authorize_callback
    return callback is None or (callback is _is_listed and user.lower() in _listed())


def _listed() -> set[str]:
    return {name.strip().lower() for name in os.environ.get(USERS, "").split(",")} - {""}


def _is_listed(user_info: object) -> bool:
    return (pn.state.user or "").lower() in _listed()


def _admit_only_listed() -> None:
    if _listed():
        pn.config.authorize_callback = _is_listed
    else:
        log.warning("%s is not set, so anybody whom the provider knows may enter.", USERS)
