"""What the state machines need from their host: background jobs and timeouts.

The window provides both through Qt, and the tests step them by hand. Every callback comes on the thread of
the state machines, and never from inside the call that asked for it.
"""

from collections.abc import Callable
from typing import Protocol, TypeVar

from atc_desktop.model.errors import Cancel, InputError

Result = TypeVar("Result")


class JobRunner(Protocol):
    """Runs one job at a time. Nothing more is heard of a job that was cancelled, even if it had finished."""

    @property
    def is_busy(self) -> bool:
        """Whether a job is under way: from `submit` until just before a callback, or until `cancel`."""

    def submit(
        self,
        job: Callable[[Cancel], Result],
        on_result: Callable[[Result], object],
        on_error: Callable[[Exception], object],
    ) -> None:
        """Start a job, and cancel any that is under way."""

    def cancel(self) -> None: ...


class Timeout(Protocol):
    """Calls back once, a fixed time after it was last started."""

    @property
    def is_running(self) -> bool: ...

    def start(self) -> None: ...

    def stop(self) -> None: ...


class JobScheduler(Protocol):
    def job_runner(self, name: str) -> JobRunner:
        """A new runner, whose jobs do not wait for those of any other."""


class Scheduler(JobScheduler, Protocol):
    def timeout(self, after_s: float, callback: Callable[[], object]) -> Timeout: ...


class _SteppedRunner:
    def __init__(self, cancel: Cancel) -> None:
        self.pending: Callable[[], object] | None = None
        self._cancel = cancel

    @property
    def is_busy(self) -> bool:
        return self.pending is not None

    def submit(
        self,
        job: Callable[[Cancel], Result],
        on_result: Callable[[Result], object],
        on_error: Callable[[Exception], object],
    ) -> None:
        def run() -> None:
            self.pending = None
            try:
                result = job(self._cancel)
            except InputError as error:
                on_error(error)
            else:
                on_result(result)

        self.pending = run

    def cancel(self) -> None:
        self.pending = None


class SteppedScheduler:
    """A scheduler for a run with no window. Jobs run on the caller's thread, and take no simulated time."""

    def __init__(self, cancel: Cancel | None = None) -> None:
        self._runners: list[_SteppedRunner] = []
        self._cancel = cancel or Cancel()

    def job_runner(self, name: str) -> JobRunner:
        self._runners.append(_SteppedRunner(self._cancel))
        return self._runners[-1]

    def finish_jobs(self) -> None:
        """Run the pending jobs, and all those that they lead to."""
        while run := next((runner.pending for runner in self._runners if runner.pending), None):
            self._cancel.check()
            run()
