"""What is offered beside the advice: alternatives when asked for, and remedies when there is no route."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from atc_desktop.exercise.advising import planning
from atc_desktop.exercise.advising.proposal import AdviceProposal, ProposedRoute, RemedyProposal
from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.planner import Remedy, Request


class Suggestions:
    """The `alternatives` and `remedies` on offer. Each is None until it has been computed."""

    def __init__(
        self, scheduler: Scheduler, on_changed: Callable[[], object], on_error: Callable[[Exception], object]
    ) -> None:
        self.alternatives: tuple[ProposedRoute, ...] | None = None
        self.remedies: tuple[tuple[Remedy, RemedyProposal], ...] | None = None
        self.wants_alternatives = False
        self._jobs = scheduler.job_runner("suggestions")
        self._on_changed, self._on_error = on_changed, on_error

    def renew(self, proposal: AdviceProposal, request: Request, *, with_remedies: bool) -> None:
        if not proposal.lacks_route:
            self.remedies = None
        if self._jobs.is_busy:
            return
        if request.scenario.flight(request.callsign).is_on_heading and proposal.lacks_route:
            self.remedies = ()
        elif proposal.lacks_route and proposal.cleared_corners and with_remedies:
            self._jobs.submit(partial(planning.propose_remedies, request), self._on_remedies, self._on_error)
        elif self.wants_alternatives:
            job = partial(planning.propose_alternatives, replace(request, level=None, speed_kt=None))
            self._jobs.submit(job, self._on_alternatives, self._on_error)

    def clear(self) -> None:
        self._jobs.cancel()
        self.alternatives, self.remedies, self.wants_alternatives = None, None, False

    def _on_remedies(self, remedies: tuple[tuple[Remedy, RemedyProposal], ...]) -> None:
        self.remedies = remedies
        self._on_changed()

    def _on_alternatives(self, alternatives: tuple[ProposedRoute, ...]) -> None:
        self.alternatives = alternatives
        self._on_changed()
