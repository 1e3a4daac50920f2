"""The threads behind the page. A stand-in for the event loop runs their callbacks in order."""

import queue
import threading

import pytest
from bokeh.document import Document

from fishsim.common.progress import checkpoint
from fishsim_app.jobs.job import Job
from fishsim_app.jobs.worker import Worker

WAIT = 20  # seconds; only a fault waits this long


class Counting:
    """A task whose work waits for `gate`, at checkpoints."""

    def __init__(self, live):
        self.live, self.shown, self.value = live, None, 0
        self.started, self.gate, self.ran, self.painted = (
            threading.Event(),
            threading.Event(),
            [],
            [],
        )

    def inputs(self):
        return self.value

    def run(self, inputs):
        self.ran.append(inputs)
        self.started.set()
        while not self.gate.wait(0.002):
            checkpoint(0, 1)
        return 1 / (inputs + 1)

    def finish(self, inputs, outcome):
        self.shown = inputs
        self.painted.append(outcome.fault or inputs)

    def show_progress(self, share):
        pass


@pytest.fixture
def worker():
    one = Worker(Document())
    one.calls = queue.Queue()
    one.soon = lambda callback, *arguments: one.calls.put(lambda: callback(*arguments))
    yield one
    one.close()


def run_until(worker, done):
    while not done():
        worker.calls.get(timeout=WAIT)()


def drag(worker, task, values):
    worker.follow([task])
    assert task.started.wait(WAIT)
    for task.value in values:
        worker.wake()


def test_a_drag_paints_the_value_in_flight_and_then_the_last(worker):
    task = Counting(live=True)
    drag(worker, task, range(1, 50))
    task.gate.set()
    run_until(worker, lambda: not worker.busy)
    assert task.ran == task.painted == [0, 49]


def test_slow_work_is_superseded_and_never_painted(worker):
    task = Counting(live=False)
    drag(worker, task, [1])
    worker.calls.get(timeout=WAIT)()  # it stops though its gate is shut
    task.gate.set()
    run_until(worker, lambda: not worker.busy)
    assert task.painted == [1]


def test_slow_work_does_not_hold_up_a_slider(worker):
    slow, live = Counting(live=False), Counting(live=True)
    live.gate.set()
    worker.follow([slow, live])
    assert slow.started.wait(WAIT)
    live.value = 5
    worker.wake()
    run_until(worker, lambda: live.shown == 5)
    assert slow.painted == []


def test_work_stops_when_the_visitor_leaves(worker):
    task = Counting(live=False)
    drag(worker, task, [])
    worker.close()
    worker.calls.get(timeout=WAIT)()
    assert task.painted == []


def test_an_endless_job_shares_its_turns():
    endless, outcomes = Counting(live=False), queue.Queue()
    hog = Job(lambda: endless.run(0), outcomes.put, print)
    assert endless.started.wait(WAIT)
    Job(lambda: [checkpoint(0, 1) for _ in range(100)], outcomes.put, print)
    assert len(outcomes.get(timeout=WAIT).result) == 100
    hog.stop()
    assert outcomes.get(timeout=WAIT) is None


def test_an_unexpected_fault_is_logged_and_not_shown(worker, caplog):
    task = Counting(live=True)
    task.value = -1
    task.gate.set()
    worker.follow([task])
    run_until(worker, lambda: not worker.busy)
    assert "log has the details" in str(task.painted[0])
    assert "ZeroDivisionError" in caplog.text
