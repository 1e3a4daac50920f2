"""The open rooms, in one SQLite file that all processes share and that outlasts a restart.

A room's code is a hash of its chair's key, which only the chair's tab keeps. So a chair gets the
same room back even where the file was lost, and knowing the code gives no way to take it.
"""

import base64
import hashlib
import logging
import os
import secrets
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs
from tornado.process import task_id

from fishsim.common.errors import InputError
from fishsim.io.scenarios.links import MAX_NAME_LENGTH

from . import limits

FOLDER_VARIABLE = "FISHSIM_ROOMS"
CODE_LENGTH = 16  # letters and digits, of five bits each
NOT_OPEN = "That room is not open. It may have ended."
_COUNT_SECONDS = 5  # a process that has not renewed its count of followers by then has stopped

_OF_A_ROOM = "code TEXT REFERENCES rooms ON DELETE CASCADE"
_SCHEMA = f"""
PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;
PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;
CREATE TABLE IF NOT EXISTS rooms (
    code TEXT PRIMARY KEY, lead TEXT, seen REAL, changed REAL, version INTEGER, paused INTEGER);
CREATE TABLE IF NOT EXISTS links ({_OF_A_ROOM} PRIMARY KEY, link TEXT, stock TEXT);
CREATE TABLE IF NOT EXISTS parts (
    {_OF_A_ROOM}, name TEXT, version INTEGER, content TEXT, PRIMARY KEY (code, name));
CREATE TABLE IF NOT EXISTS uploads ({_OF_A_ROOM}, packed TEXT);
CREATE TABLE IF NOT EXISTS counts (
    {_OF_A_ROOM}, process INTEGER, followers INTEGER, seen REAL, PRIMARY KEY (code, process));
CREATE TABLE IF NOT EXISTS proposals (
    id INTEGER PRIMARY KEY AUTOINCREMENT, {_OF_A_ROOM},
    sender TEXT, name TEXT, link TEXT, sent REAL, answer TEXT);
"""

log = logging.getLogger("fishsim")


class Lead(NamedTuple):
    """One page's right to change a room, until another opens it with the same key."""

    code: str
    token: str


class State(NamedTuple):
    status: str  # "live", "paused", "away" or "closed"
    version: int = 0  # of its newest part


class Proposal(NamedTuple):
    id: int
    name: str
    link: str
    answer: str  # "waiting", "accepted" or "declined"


def new_key() -> str:
    return secrets.token_hex(32)


def code_of(key: str) -> str:
    digest = hashlib.sha256(key.encode(errors="replace")).digest()
    return base64.b32encode(digest).decode()[:CODE_LENGTH].lower()


class Rooms:
    def __init__(self, file: Path | None = None, clock: Callable[[], float] = time.time) -> None:
        """The file is not touched before it is needed, and so not before the server has forked."""
        self.file, self._now = file, clock
        self._lock = threading.RLock()
        self._connection: sqlite3.Connection | None = None

    # The chair's side

    def open(self, key: str) -> Lead:
        """Open the key's room, or take it over from the page that had it."""
        lead, now = Lead(code_of(key), secrets.token_hex(8)), self._now()
        self.expire()
        with self._changing() as run:
            if run(
                "UPDATE rooms SET lead = ?, seen = ? WHERE code = ?", lead.token, now, lead.code
            ).rowcount:
                return lead
            if run("SELECT count(*) FROM rooms").fetchone()[0] >= limits.MAX_ROOMS:
                raise InputError(
                    f"This server has {limits.MAX_ROOMS} rooms open, and takes no more."
                )
            # From the clock, so that a room that is opened anew is newer than all that it showed.
            run("INSERT INTO rooms VALUES (?, ?, ?, ?, ?, 0)", *lead, now, now, time.time_ns())
        return lead

    def attend(self, lead: Lead, present: bool = True) -> bool:
        """Note that the chair is there, or has left. False if this page no longer has the room."""
        return self._set(lead, "seen", self._now() - (0 if present else limits.AWAY_SECONDS))

    def pause(self, lead: Lead, paused: bool) -> None:
        self._set(lead, "paused", paused)

    def end(self, lead: Lead) -> None:
        self._delete("code = ? AND lead = ?", *lead)

    def show(self, lead: Lead, parts: Mapping[str, str]) -> None:
        """Replace parts of what followers see. Each is JSON."""
        with self._changing() as run:
            if self._set(lead, "changed", self._now()):
                version = self.state(lead.code).version + 1
                self._set(lead, "version", version)
                for name, content in parts.items():
                    run("REPLACE INTO parts VALUES (?, ?, ?, ?)", lead.code, name, version, content)

    def offer(self, lead: Lead, link: str, stock: str, uploads: list[str] | None = None) -> None:
        """What followers may try. `stock` is a fingerprint. Without `uploads`, those there stay."""
        with self._changing() as run:
            if self._set(lead, "changed", self._now()):
                run("REPLACE INTO links VALUES (?, ?, ?)", lead.code, link, stock)
                if uploads is not None:
                    run("DELETE FROM uploads WHERE code = ?", lead.code)
                    for packed in uploads:
                        run("INSERT INTO uploads VALUES (?, ?)", lead.code, packed)

    def waiting(self, code: str) -> list[Proposal]:
        return self._proposals("code = ? AND answer = 'waiting'", code)

    def answer(self, lead: Lead, proposal: Proposal, accepted: bool) -> None:
        with self._changing() as run:
            if self.attend(lead):
                answer = "accepted" if accepted else "declined"
                change = "UPDATE proposals SET answer = ?, link = '' WHERE code = ? AND id = ?"
                run(change, answer, lead.code, proposal.id)

    # The followers' side

    def state(self, code: str) -> State:
        for seen, paused, version in self._rows(
            "SELECT seen, paused, version FROM rooms WHERE code = ?", code
        ):
            is_away = self._now() - seen >= limits.AWAY_SECONDS
            return State("paused" if paused else "away" if is_away else "live", version)
        return State("closed")

    def parts(self, code: str, since: int = 0) -> list[tuple[str, int, str]]:
        """The name, version and content of each part that is newer than a version."""
        query = "SELECT name, version, content FROM parts WHERE code = ? AND version > ?"
        return self._rows(query, code, since)

    def offered(self, code: str) -> tuple[str, list[str]]:
        """The link to what the room shows, and the uploads that it names, packed."""
        for (link,) in self._rows("SELECT link FROM links WHERE code = ?", code):
            uploads = self._rows("SELECT packed FROM uploads WHERE code = ?", code)
            return link, [packed for (packed,) in uploads]
        raise InputError(NOT_OPEN)

    def propose(self, code: str, sender: str, name: str, link: str, stock: str) -> None:
        name, now = " ".join(name.encode(errors="replace").decode().split()), self._now()
        if not 0 < len(name) <= MAX_NAME_LENGTH:
            raise InputError(f"Give the proposal a name, of at most {MAX_NAME_LENGTH} characters.")
        if len(link) > limits.MAX_PROPOSAL_LENGTH:
            most = f"{limits.MAX_PROPOSAL_LENGTH:,} characters"
            raise InputError(f"This proposal is too large: its settings may take {most}.")
        with self._changing() as run:
            shown = self._rows("SELECT stock FROM links WHERE code = ?", code)
            if shown != [(stock,)]:
                raise InputError("The room is looking at another stock." if shown else NOT_OPEN)
            self._check_rate(code, sender)
            run("DELETE FROM proposals WHERE answer != 'waiting' AND sent < ?", now - 3600)
            row = code, sender, name, link, now
            run("INSERT INTO proposals VALUES (NULL, ?, ?, ?, ?, ?, 'waiting')", *row)

    def sent_by(self, code: str, sender: str) -> list[Proposal]:
        return self._proposals("code = ? AND sender = ?", code, sender)

    def count(self, code: str, followers: int) -> None:
        """Say how many follow through this process. It must be said again every second or so."""
        with self._changing() as run:
            change = "REPLACE INTO counts SELECT code, ?, ?, ? FROM rooms WHERE code = ?"
            run(change, os.getpid(), followers, self._now(), code)

    def followers(self, code: str, elsewhere: bool = False) -> int:
        """Through all processes, or through the others."""
        query = "SELECT total(followers) FROM counts WHERE code = ? AND seen > ? AND process != ?"
        rows = self._rows(query, code, self._now() - _COUNT_SECONDS, os.getpid() * elsewhere)
        return int(rows[0][0]) if rows else 0

    def expire(self) -> None:
        now = self._now()
        self._delete(
            "seen < ? OR changed < ?", now - limits.DESERTED_SECONDS, now - limits.IDLE_SECONDS
        )

    def _check_rate(self, code: str, sender: str) -> None:
        now, gap = self._now(), limits.PROPOSAL_GAP_SECONDS
        if self._proposals("code = ? AND sender = ? AND sent > ?", code, sender, now - gap):
            raise InputError(f"Leave {gap} seconds between two proposals.")
        if len(self.waiting(code)) >= limits.MAX_WAITING:
            raise InputError(f"The chair has {limits.MAX_WAITING} proposals to answer first.")
        if (
            len(self._proposals("code = ? AND sent > ?", code, now - 60))
            >= limits.MAX_PROPOSALS_A_MINUTE
        ):
            most = limits.MAX_PROPOSALS_A_MINUTE
            raise InputError(f"A room takes {most} proposals a minute. Try again in a moment.")

    def _proposals(self, where: str, *values: Any) -> list[Proposal]:
        query = f"SELECT id, name, link, answer FROM proposals WHERE {where} ORDER BY id"
        return [Proposal(*row) for row in self._rows(query, *values)]

    def _set(self, lead: Lead, column: str, value: Any) -> bool:
        with self._changing() as run:
            change = f"UPDATE rooms SET {column} = ? WHERE code = ? AND lead = ?"
            return bool(run(change, value, *lead).rowcount)

    def _delete(self, where: str, *values: Any) -> None:
        if self._rows(f"SELECT 1 FROM rooms WHERE {where}", *values):
            with self._changing() as run:
                run(f"DELETE FROM rooms WHERE {where}", *values)
            self._rows("PRAGMA wal_checkpoint(TRUNCATE)")  # or its log would keep the uploads

    def _rows(self, query: str, *values: Any) -> list[Any]:
        if self._connection is None and not (self.file and os.path.exists(self.file)):  # noqa: PTH110
            return []
        with self._connected() as connection:
            return connection.execute(query, values).fetchall()

    @contextmanager
    def _changing(self) -> Iterator[Callable[..., sqlite3.Cursor]]:
        """All or nothing, and with no other process in between."""
        with self._connected() as connection:

            def run(change: str, *values: Any) -> sqlite3.Cursor:
                return connection.execute(change, values)

            if connection.in_transaction:
                yield run
            else:
                with connection:
                    run("BEGIN IMMEDIATE")
                    yield run

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            try:
                self._connection = self._connection or self._connect()
                yield self._connection
            except (sqlite3.Error, OSError) as error:
                log.error("rooms cannot be kept in %s (%s): %s", self.file, FOLDER_VARIABLE, error)
                raise InputError("The server cannot keep the room. Its log says why.") from None

    def _connect(self) -> sqlite3.Connection:
        if self.file:
            try:
                self.file.parent.mkdir(0o700, parents=True, exist_ok=True)
                if not self.file.exists():
                    self.file.touch(0o600)
                return _connection(self.file)
            except (sqlite3.Error, OSError) as error:
                if task_id() is not None:  # the other processes would not find the room
                    raise
                said = "rooms are kept in memory, since %s (%s) cannot be used: %s"
                log.warning(said, self.file, FOLDER_VARIABLE, error)
        return _connection(":memory:")


def _connection(file: Path | str) -> sqlite3.Connection:
    connection = sqlite3.connect(file, timeout=2, isolation_level=None, check_same_thread=False)
    connection.executescript(_SCHEMA)
    return connection


_served: Rooms | None = None


def serve_rooms(name: object) -> Rooms:
    """Give this server its rooms. `name` keeps them from another server's, with another login."""
    global _served
    folder = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_state_dir("fishsim")
    _served = Rooms(Path(folder) / f"rooms-{name}.sqlite")
    return _served


def served_rooms() -> Rooms:
    if _served is None:
        raise InputError(
            "This server has no rooms. Start it with `fishsim serve`, or give `panel serve` the "
            "option `--plugins fishsim_app.server.panel_rooms`."
        )
    return _served
