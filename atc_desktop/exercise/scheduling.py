"""What the state machines need from their host: background jobs and timeouts.

The window provides both through Qt, and the tests step them by hand. Every callback comes on the thread of
the state machines, and never from inside the call that asked for it.
"""

from collections.abc import Callable
from typing import Protocol, TypeVar

from atc_desktop.model.errors import Cancel

Result = TypeVar("Result")


class JobRunner(Protocol):
    """Runs one job at a time. Nothing more is heard of a job that was cancelled, even if it had finished."""

    @property
    def is_busy(self) -> bool:
        """True from `submit` until just before a callback, or until `cancel`."""

    def submit(
        self,
        job: Callable[[Cancel], Result],
        on_result: Callable[[Result], object],
        on_error: Callable[[Exception], object],
    ) -> None:
        """Cancel the job before, and start this one."""

    def cancel(self) -> None: ...


class Timeout(Protocol):
    """Calls back once, a fixed time after it was last started."""

    @property
    def is_running(self) -> bool: ...

    def start(self) -> None: ...

    def stop(self) -> None: ...


class Scheduler(Protocol):
    def job_runner(self, name: str) -> JobRunner:
        """A new runner, whose jobs do not wait for those of any other."""

    def timeout(self, after_s: float, callback: Callable[[], object]) -> Timeout: ...
