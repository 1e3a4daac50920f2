from itertools import count

import pytest

from fishsim import InputError
from fishsim_app.dashboard.connection.bridge import Bridge
from fishsim_app.dashboard.connection.downloads import PIECE_BYTES, Downloads
from tests.app.jobs.test_jobs import WAIT, run_until, worker  # noqa: F401


@pytest.fixture
def downloads(worker):  # noqa: F811
    bridge, faults = Bridge(), []
    one = Downloads(worker, bridge, faults.append)
    one.worker, one.bridge, one.faults = worker, bridge, faults
    return one


def take(downloads):
    """Be the browser."""
    run_until(downloads.worker, lambda: downloads.bridge.download)
    name, _, sequel = downloads.bridge.download
    downloads.bridge.download = []
    return name, sequel


def test_a_file_is_made_no_faster_than_the_browser_takes_it(downloads):
    made = count()
    downloads.add(("endless", ((bytes(PIECE_BYTES), 0.5) for _ in made)), lambda _: None)
    assert [take(downloads) for _ in range(3)] == [("endless", "more")] * 3
    run_until(downloads.worker, lambda: not downloads.worker.busy)
    assert next(made) == 5  # those taken, one under way, and one waiting


def test_making_a_file_stops_when_its_visitor_leaves(downloads):
    downloads.add(("endless", ((b"", 0.5) for _ in count())), lambda _: None)
    downloads.worker.close()
    downloads.worker.calls.get(timeout=WAIT)()  # the job's end
    assert not downloads.worker.busy
    assert downloads.bridge.download == []


def test_a_file_that_fails_is_dropped_and_the_next_one_follows(downloads):
    def failing():
        yield bytes(PIECE_BYTES), 0.5
        raise InputError("too long")

    progress = []
    downloads.add(("first", failing()), progress.append)
    downloads.add(("second", b"whole"), lambda _: None)
    taken = [take(downloads) for _ in range(3)]
    assert taken == [("first", "more"), ("", "failed"), ("second", "end")]
    assert [str(fault) for fault in downloads.faults] == ["too long"]
    assert progress == [0, 0.5, None]
