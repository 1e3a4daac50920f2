"""A visitor's work: at most one job for the sliders, one for slower charts and one for a click."""

from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple, Protocol

import panel as pn
from bokeh.document import Document
from bokeh.events import DocumentReady
from panel.io.state import set_curdoc

from .job import Job, Outcome

# Slow work waits this long, in case the hand is still moving.
SETTLE_SECONDS = 0.12


class Task(Protocol):
    """Something on screen that follows its inputs. All but `run` is called on the event loop."""

    live: bool
    shown: Any  # the inputs of what it shows now

    def inputs(self) -> Any: ...
    def run(self, inputs: Any) -> Any: ...
    def finish(self, inputs: Any, outcome: Outcome) -> None: ...
    def show_progress(self, share: float | None) -> None: ...


class Action(NamedTuple):
    """Work that a click asked for."""

    work: Callable[[], Any]
    finish: Callable[[Outcome], None]
    show_progress: Callable[[float | None], None] = lambda _: None
    is_wanted: Callable[[], bool] = lambda: True


class _Running(NamedTuple):
    job: Job
    is_wanted: Callable[[], bool]


class Worker:
    def __init__(self, document: Document) -> None:
        self._served = document.session_context
        self._tasks: Iterable[Task] = ()
        self._actions: deque[Action] = deque()
        self._lanes: dict[str, _Running] = {}
        self._delay = 0.0
        self._held: list[Callable[[], object]] | None = []  # None once the browser is ready
        document.on_event(DocumentReady, self._release)

    @property
    def busy(self) -> bool:
        return bool(self._lanes)

    def follow(self, tasks: Iterable[Task]) -> None:
        """Keep these up to date from now on, and no others. They are gone through at every step."""
        self._tasks = tasks
        self.wake()

    def act(self, action: Action) -> None:
        self._actions.append(action)
        action.show_progress(0)
        self._advance()

    def wake(self) -> None:
        """Inputs may have changed."""
        self._delay = SETTLE_SECONDS
        self._advance()

    def close(self) -> None:
        """The visitor has left."""
        self._served, self._tasks = None, ()
        self._actions.clear()
        for running in self._lanes.values():
            running.job.stop()
        self._lanes.clear()

    def _advance(self) -> None:
        for running in self._lanes.values():
            if not running.is_wanted():
                running.job.stop()
        stale = [(task, task.inputs()) for task in self._tasks]
        for task, inputs in stale:
            if inputs == task.shown:
                task.show_progress(None)
            elif (lane := "live" if task.live else "slow") not in self._lanes:
                self._start_task(lane, task, inputs)
        for task, inputs in stale:
            if inputs != task.shown and not task.live:
                task.show_progress(0)
        if self._actions and "action" not in self._lanes:
            self._start_action(self._actions.popleft())

    def _start_task(self, lane: str, task: Task, inputs: Any) -> None:
        def is_wanted() -> bool:
            # A live job is never dropped for a newer one, or a steady drag would paint nothing.
            return task in self._tasks and (task.live or task.inputs() == inputs)

        def finish(outcome: Outcome | None) -> None:
            if outcome and is_wanted():
                task.finish(inputs, outcome)

        def progress(share: float) -> None:
            if task.inputs() != task.shown:
                task.show_progress(share)

        job = Job(
            partial(task.run, inputs),
            partial(self.soon, self._finish, lane, finish),
            partial(self.soon, progress),
            urgent=task.live,
            delay=self._delay,
        )
        self._lanes[lane] = _Running(job, is_wanted)
        if not task.live:
            self._delay = 0.0

    def _start_action(self, action: Action) -> None:
        def finish(outcome: Outcome | None) -> None:
            action.show_progress(None)
            if outcome and action.is_wanted():
                action.finish(outcome)

        done = partial(self.soon, self._finish, "action", finish)
        job = Job(action.work, done, partial(self.soon, action.show_progress))
        self._lanes["action"] = _Running(job, action.is_wanted)

    def _finish(
        self, lane: str, finish: Callable[[Outcome | None], None], outcome: Outcome | None
    ) -> None:
        with pn.io.hold():
            try:
                finish(outcome)
            finally:
                self._lanes.pop(lane, None)
                self._advance()

    def soon(self, callback: Callable[..., object], *arguments: Any) -> None:
        """From any thread: call back on the event loop, in order and under the document's lock."""
        if (served := self._served) is not None:
            loop = served.server_context.application_context.io_loop
            call = partial(self._call, partial(callback, *arguments))
            loop.add_callback(served.with_locked_document, call)

    def later(self, seconds: float, callback: Callable[[], object]) -> None:
        """`soon`, after a while."""
        if (served := self._served) is not None:
            loop = served.server_context.application_context.io_loop
            loop.add_callback(loop.call_later, seconds, self.soon, callback)

    async def _call(self, callback: Callable[[], object], document: Document) -> None:
        # Not Bokeh's next tick, which newer versions run on a thread beside widgets' watchers.
        if self._served is None:
            return
        session = self._served.session
        if self._held is not None and session and session.connection_count:
            self._held.append(callback)  # it would be lost while the browser builds the page
        else:
            with set_curdoc(document):
                callback()

    def _release(self, event: DocumentReady) -> None:
        held, self._held = self._held, None
        self.soon(lambda: [callback() for callback in held or ()])
