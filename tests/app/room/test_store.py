import re

import pytest

from fishsim import InputError
from fishsim_app.room import limits, store
from fishsim_app.room.store import Rooms, new_key
from tests.shared import ROOT


class Clock:
    now = 1e9

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def rooms(tmp_path, clock):
    return Rooms(tmp_path / "state" / "rooms.sqlite", clock)


@pytest.fixture
def lead(rooms):
    lead = rooms.open("the chair's key")
    rooms.offer(lead, "stock=ours", "ours", ["A SECRET STOCK"])
    rooms.show(lead, {"answer": '"first"', "notes": '""'})
    return lead


def test_another_process_is_given_only_what_it_lacks(rooms, lead, clock):
    other = Rooms(rooms.file, clock)
    seen = other.state(lead.code).version
    rooms.show(lead, {"answer": '"second"'})
    assert other.parts(lead.code, seen) == [("answer", seen + 1, '"second"')]
    assert len(other.parts(lead.code)) == 2


def test_the_key_gives_the_same_room_even_where_the_file_was_lost(rooms, lead):
    fresh = Rooms()
    assert fresh.open("the chair's key").code == lead.code
    assert fresh.state(lead.code).version > rooms.state(lead.code).version
    assert fresh.open(lead.code).code != lead.code


def test_only_the_page_that_last_opened_a_room_can_change_it(rooms, lead):
    rooms.propose(lead.code, "a", "Lower", "", "ours")
    newer, before = rooms.open("the chair's key"), rooms.parts(lead.code)
    rooms.show(lead, {"answer": '"stale"'})
    rooms.offer(lead, "stale", "stale", [])
    rooms.answer(lead, *rooms.waiting(lead.code), accepted=True)
    rooms.pause(lead, True)
    rooms.end(lead)
    assert (rooms.attend(lead), rooms.attend(newer)) == (False, True)
    assert (rooms.state(lead.code).status, rooms.parts(lead.code)) == ("live", before)
    assert rooms.offered(lead.code) == ("stock=ours", ["A SECRET STOCK"])
    assert len(rooms.waiting(lead.code)) == 1


def test_an_ended_room_leaves_nothing_on_the_disk(rooms, lead):
    def on_disk():
        return b"".join(file.read_bytes() for file in rooms.file.parent.iterdir())

    assert b"A SECRET STOCK" in on_disk()
    rooms.end(lead)
    assert b"A SECRET STOCK" not in on_disk()
    with pytest.raises(InputError, match="not open"):
        rooms.propose(lead.code, "a", "Late", "", "ours")


def test_a_deserted_room_says_so_and_then_expires(rooms, lead, clock):
    for seconds, status in ((89, "live"), (2, "away"), (7000, "away"), (200, "closed")):
        clock.now += seconds
        rooms.expire()
        assert rooms.state(lead.code).status == status


def test_a_forgotten_tab_does_not_keep_a_room_for_ever(rooms, lead, clock):
    for hours, is_open in ((11.9, True), (0.2, False)):
        clock.now += 3600 * hours
        rooms.attend(lead)
        rooms.expire()
        assert rooms.attend(lead) == is_open


def test_a_full_server_still_gives_a_chair_their_own_room_back(rooms, lead):
    for _ in range(49):
        rooms.open(new_key())
    with pytest.raises(InputError, match="50 rooms"):
        rooms.open(new_key())
    assert rooms.open("the chair's key").code == lead.code


@pytest.mark.parametrize(
    ("name", "link", "stock", "cause"),
    [
        (" \n", "", "ours", "a name"),
        ("x" * 61, "", "ours", "at most 60"),
        ("Long", "x" * 4001, "ours", "too large"),
        ("Cod", "", "theirs", "another stock"),
    ],
)
def test_a_faulty_proposal_is_refused(rooms, lead, name, link, stock, cause):
    with pytest.raises(InputError, match=cause):
        rooms.propose(lead.code, "a", name, link, stock)
    assert rooms.waiting(lead.code) == []


def test_proposals_come_no_faster_than_a_chair_can_answer(rooms, lead, clock):
    def propose(*senders):
        for sender in senders:
            rooms.propose(lead.code, str(sender), "Ours", "", "ours")

    with pytest.raises(InputError, match="10 seconds"):
        propose("a", "a")
    clock.now += 11
    propose("a", *range(18))
    with pytest.raises(InputError, match="20 proposals to answer"):
        propose("b")
    for proposal in rooms.waiting(lead.code):
        rooms.answer(lead, proposal, accepted=False)
    propose(*range(20, 30))
    with pytest.raises(InputError, match="30 proposals a minute"):
        propose("b")
    clock.now += 60
    propose("a")
    assert [one.answer for one in rooms.sent_by(lead.code, "a")] == [*["declined"] * 2, "waiting"]


def test_followers_of_a_stopped_process_are_soon_not_counted(rooms, lead, clock):
    rooms.count(lead.code, 7)
    assert (rooms.followers(lead.code), rooms.followers(lead.code, elsewhere=True)) == (7, 0)
    clock.now += 6
    assert rooms.followers(lead.code) == 0


def test_a_server_with_no_room_writes_no_file(rooms):
    rooms.expire()
    assert rooms.state("anything").status == "closed"
    assert not rooms.file.parent.exists()


def test_where_the_file_cannot_be_used_only_a_single_process_has_rooms(tmp_path, monkeypatch):
    file = tmp_path / "damaged"
    file.write_text("not a database" * 100)
    alone = Rooms(file)
    assert alone.state(alone.open("key").code).status == "live"
    monkeypatch.setattr(store, "task_id", lambda: 0)
    with pytest.raises(InputError, match="cannot keep the room"):
        Rooms(file).open("key")


def test_the_manual_states_every_limit():
    table = (ROOT / "docs/server.md").read_text().partition("| Limit |")[2].partition("\n\n")[0]
    stated = {int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", table)}
    values = {value for name, value in vars(limits).items() if name.isupper()}
    assert {v // 3600 if v % 3600 == 0 else v for v in values - {limits.AWAY_SECONDS}} == stated
