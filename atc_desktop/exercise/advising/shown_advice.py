"""What the controller has been reading, so that advice holds still and Accept gives what was read."""

from collections.abc import Callable
from typing import NamedTuple

from atc_desktop.exercise.advising.proposal import AdviceProposal, Proposal
from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.planner import Request, Shown, valid_for_s
from atc_desktop.traffic.resolution import Resolution

READING_WALL_S = 0.8  # words that came less than this ago have not been read
_CHANGE_SHOWN_S = 30.0
_SAME_DEADLINE_S = 6.0


class _Held(NamedTuple):
    resolution: Resolution
    words: str
    since_s: float
    partner: Resolution | None


class ShownAdvice:
    """Remembers each flight's advice for as long as the flight and the settings stay as they are.

    The advice on screen can be given until the clock reads `valid_until_s`, if that is known yet.
    """

    def __init__(
        self, position: WorkingPosition, scheduler: Scheduler, on_changed: Callable[[], object]
    ) -> None:
        self.valid_until_s: float | None = None
        self._position, self._on_changed = position, on_changed
        self._held: dict[str, _Held] = {}
        self._last: Proposal | None = None
        self._replaced: Proposal | None = None
        self._replaced_s = 0.0
        self._reading = scheduler.timeout(READING_WALL_S, lambda: None)
        self._jobs = scheduler.job_runner("validity")

    @property
    def replaced_words(self) -> str:
        """The words that the advice had, if it has lately changed by itself."""
        is_recent = 0 <= self._position.clock.now_s - self._replaced_s < _CHANGE_SHOWN_S
        return self._replaced.words if self._replaced and is_recent else ""

    def as_read(self, proposal: Proposal) -> Proposal:
        return self._replaced if self._replaced and self._reading.is_running else proposal

    def for_planner(self, callsign: str, *, is_picked: bool) -> Shown | None:
        held, clock = self._held.get(callsign), self._position.clock
        if (
            held
            and held.resolution.original == self._position.forecast.scenario.flight(callsign)
            and held.since_s <= clock.now_s
        ):
            return Shown(held.resolution, clock.now_s - held.since_s, is_picked, held.partner)
        return Shown(None, 0.0) if clock.running else None

    def note(self, proposal: Proposal) -> bool:
        """Remember a proposal that goes on screen, and return whether it changes the words there."""
        last, self._last, now_s = self._last, proposal, self._position.clock.now_s
        is_change = last is not None and bool(last.routes) and last.words != proposal.words
        if is_change:
            self._replaced, self._replaced_s, self.valid_until_s = last and self.as_read(last), now_s, None
            self._reading.start()
        if isinstance(proposal, AdviceProposal):
            resolution = proposal.resolution
            held = self._held.get(resolution.callsign)
            is_same = held is not None and held.words == proposal.words and held.since_s <= now_s
            self._held[resolution.callsign] = _Held(
                resolution,
                proposal.words,
                held.since_s if held and is_same else now_s,
                proposal.advice.partner,
            )
        return is_change

    def find_validity(self, request: Request, resolution: Resolution) -> None:
        def on_found(seconds: float) -> None:
            until_s = (request.now_s or 0.0) + seconds
            if self.valid_until_s is None or abs(until_s - self.valid_until_s) > _SAME_DEADLINE_S:
                self.valid_until_s = until_s
                self._on_changed()

        if resolution.original.is_on_heading:
            return  # the way back from a heading changes as the flight goes on
        self._jobs.submit(
            lambda _: valid_for_s(request, resolution), on_found, self._position.job_failed.emit
        )

    def start_anew(self) -> None:
        """Forget the words on screen, so that the next ones do not count as a change of advice."""
        self._last = self._replaced = self.valid_until_s = None
        self._reading.stop()
        self._jobs.cancel()

    def forget(self) -> None:
        self._held.clear()
