"""Visitors and followers without a browser, which cost the machine little."""

import asyncio
import json
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import urljoin

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import WebSocketClientConnection, WebSocketClosedError, websocket_connect

PATIENCE_SECONDS = 120


class WireVisitor:
    def __init__(self, socket: WebSocketClientConnection) -> None:
        self._socket, self._ids = socket, dict[str, str]()
        socket.protocol.set_nodelay(True)  # as browsers do
        self._waiting: dict[str, asyncio.Future[str]] = {}
        self._reading = asyncio.ensure_future(self._read())

    @classmethod
    async def arrive(cls, url: str) -> "WireVisitor":
        """Returns once it has the fans."""
        page = await AsyncHTTPClient(max_clients=50).fetch(url, request_timeout=PATIENCE_SECONDS)
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        address = url.replace("http", "ws", 1) + "ws"
        visitor = cls(await websocket_connect(address, subprotocols=["bokeh", token]))
        await visitor._mention('"ACK"')
        document = visitor._mention('"roots"')
        visitor._send("PULL-DOC-REQ", {})
        for model in _models(json.loads(await document)):
            for key in ("name", "title"):
                if isinstance(name := model.get("attributes", {}).get(key), str):
                    visitor._ids.setdefault(name, model["id"])
        ready = {"type": "event", "name": "document_ready", "values": {"type": "map"}}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": ready}
        fans = visitor._mention(f'"{visitor._ids["ssb.fan"]}"')
        visitor._send("PATCH-DOC", {"events": [event]})
        if '"p50",[]' in (await document).replace(
            " ", ""
        ):  # they were not ready in time to come with it
            await fans
        fans.cancel()
        return visitor

    async def move(self, slider: str, value: float, *sources: str) -> list[float]:
        """The seconds from moving a slider until each of the named sources has new data."""
        answers = [self._mention(f'"{self._ids[source]}"') for source in sources]
        start, model = time.perf_counter(), {"id": self._ids[slider]}
        event = {"kind": "ModelChanged", "model": model, "attr": "value", "new": value}
        self._send("PATCH-DOC", {"events": [event]})
        seconds = []
        for answer in answers:
            await answer
            seconds.append(time.perf_counter() - start)
        return seconds

    def leave(self) -> None:
        self._socket.close()
        self._reading.cancel()

    def _mention(self, text: str) -> "asyncio.Future[str]":
        self._waiting[text] = asyncio.get_running_loop().create_future()
        return asyncio.ensure_future(asyncio.wait_for(self._waiting[text], PATIENCE_SECONDS))

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": str(time.perf_counter_ns()), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _read(self) -> None:
        while (message := await self._socket.read_message()) is not None:
            if isinstance(message, str):
                for text in [text for text in self._waiting if text in message]:
                    self._waiting.pop(text).set_result(message)


class WireFollower:
    """`heard` has the time of each answer that it was sent."""

    def __init__(self) -> None:
        self.heard: list[float] = []

    async def arrive(self, link: str, stalls: bool = False) -> None:
        """Fetches all that a phone would, and returns once it has the room's state."""
        fetch = partial(
            AsyncHTTPClient(max_clients=50).fetch,
            headers={"Accept-Encoding": "gzip"},
            decompress_response=False,
            request_timeout=PATIENCE_SECONDS,
        )
        await fetch(link)
        script = fetch(urljoin(link, "script.js"), streaming_callback=lambda piece: None)
        self._socket = await websocket_connect(f"{link.replace('http', 'ws', 1)}/ws")
        while not self.heard:
            await self._take()
        await script
        if not stalls:
            self._reading = asyncio.ensure_future(self._read())

    async def _take(self) -> bool:
        message = await self._socket.read_message()
        if message and '"answer":' in message:
            self.heard.append(time.time())
        return message is not None

    async def _read(self) -> None:
        with suppress(WebSocketClosedError):
            await self._socket.write_message("")
            while await self._take():
                await self._socket.write_message("")


def _models(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict) and value.get("type") == "object" and "id" in value:
        yield value
    for part in (
        value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    ):
        yield from _models(part)
