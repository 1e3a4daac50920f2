import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

from fishsim_app.room import limits
from fishsim_app.room.store import Rooms
from fishsim_app.server.audience import Audience


class Phone:
    def __init__(self, audience, answers=True):
        self.audience, self.answers, self.heard, self.is_closed = audience, answers, [], False
        self.is_in = audience.admit(self)

    def send(self, message):
        self.heard.append(json.loads(message)["parts"])
        if self.answers:
            self.audience.answered(self)

    def close(self):
        self.is_closed = True


def room():
    rooms = Rooms()
    lead = rooms.open("key")
    rooms.show(lead, {"answer": "0", "notes": "0"})
    return Audience(rooms, lead.code), lambda **parts: rooms.show(lead, parts)


async def until(condition):
    async with asyncio.timeout(20):
        while not condition():
            await asyncio.sleep(0.005)


def in_a_loop(meeting):
    """On a thread, since Playwright keeps a loop running on this one."""
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, meeting()).result()


def test_a_stalled_follower_delays_nobody_and_skips_to_the_latest():
    async def meeting():
        audience, show = room()
        stalled, quick = Phone(audience, answers=False), Phone(audience)
        for news in ({"answer": 1, "table": 1}, {"answer": 2}, {"answer": 3}):
            show(**{name: str(value) for name, value in news.items()})
            await until(lambda news=news: news in quick.heard)
        assert stalled.heard == [{"answer": 0, "notes": 0}]
        audience.answered(stalled)
        await until(lambda: len(stalled.heard) == 2)
        assert stalled.heard[1] == {"answer": 3, "table": 1}
        assert Phone(audience).heard == [{"answer": 3, "notes": 0, "table": 1}]

    in_a_loop(meeting)


def test_a_full_room_has_a_seat_again_once_a_silent_follower_is_dropped(monkeypatch):
    async def meeting():
        audience, _ = room()
        silent, *others = (Phone(audience, answers=at > 0) for at in range(301))
        assert [one.is_in for one in others] == [True] * 299 + [False]
        monkeypatch.setattr(limits, "STALLED_SECONDS", 0)
        await until(lambda: silent.is_closed)
        assert Phone(audience).is_in
        assert not any(one.is_closed for one in others)

    in_a_loop(meeting)
