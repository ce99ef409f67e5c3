"""A scheduler with no threads and no timers: nothing happens until the test says so."""

from functools import partial

from atc_desktop.model.errors import Cancel


class ManualJobRunner:
    def __init__(self):
        self.submitted_count = 0
        self.cancel_token = None
        self._pending = None

    @property
    def is_busy(self):
        return self._pending is not None

    def submit(self, job, on_result, on_error):
        self.cancel()
        self.submitted_count += 1
        self.cancel_token = Cancel()
        self._pending = partial(job, self.cancel_token), on_result, on_error

    def cancel(self):
        if self._pending is not None:
            self.cancel_token.set()
        self._pending = None

    def finish(self):
        """Run the pending job and deliver its result. If the job raises, so does the test."""
        (job, on_result, _), self._pending = self._pending, None
        on_result(job())

    def fail(self, error):
        (_, _, on_error), self._pending = self._pending, None
        on_error(error)


class ManualTimeout:
    def __init__(self, callback):
        self.is_running = False
        self.callback = callback

    def start(self):
        self.is_running = True

    def stop(self):
        self.is_running = False


class ManualScheduler:
    """`jobs` has the runners by name."""

    def __init__(self):
        self.jobs = {}
        self._timeouts = []

    @property
    def pending(self):
        return {name for name, runner in self.jobs.items() if runner.is_busy}

    def job_runner(self, name):
        self.jobs[name] = ManualJobRunner()
        return self.jobs[name]

    def timeout(self, after_s, callback):
        self._timeouts.append(ManualTimeout(callback))
        return self._timeouts[-1]

    def finish_all(self):
        """Finish the pending jobs, and all that they lead to."""
        for _ in range(100):
            if not self.pending:
                return
            self.jobs[min(self.pending)].finish()
        raise AssertionError(f"jobs are submitted without end: {self.pending}")

    def expire_timeouts(self):
        for timeout in self._timeouts:
            if timeout.is_running:
                timeout.stop()
                timeout.callback()
