"""The mode in which each flight is planned as it enters, and cleared without asking."""

from dataclasses import replace
from functools import partial

from atc_desktop.exercise.advising.planning import propose_for_entering, propose_for_sector
from atc_desktop.exercise.advising.proposal import GroupProposal
from atc_desktop.exercise.advising.start_time import StartTime
from atc_desktop.exercise.scheduling import JobScheduler
from atc_desktop.exercise.wording import sentence
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.errors import InputError


class AutomaticMode:
    """Plans and clears each flight once, as it enters.

    A flight with no safe route is left to the controller, and so is a risk that the planner could not remove.
    Routes may touch a no-fly zone, so where aircraft do not fly exactly as planned they are kept
    `no_fly_margin_nmi` away.
    """

    def __init__(
        self,
        position: WorkingPosition,
        start_time: StartTime,
        scheduler: JobScheduler,
        no_fly_margin_nmi: float = 0.0,
    ) -> None:
        self.is_on = False
        self._no_fly_margin_nmi = no_fly_margin_nmi
        self._position, self._start_time = position, start_time
        self._planned: frozenset[str] = frozenset()
        self._being_planned: frozenset[str] = frozenset()
        self._last_tick_s = 0.0
        self._is_hurried = False
        self._jobs = scheduler.job_runner("automatic")
        position.opened.connect(self._on_opened)
        position.ticked.connect(self._plan_entering_flights)
        position.planner_ready.connect(self._plan_entering_flights)

    def switch(self, on: bool) -> None:
        self.is_on = on
        self._position.exercise.record("automatic mode", detail="on" if on else "off")
        self._reset()
        self._plan_entering_flights()

    def plan_again(self, callsigns: frozenset[str]) -> None:
        """Plan some flights once more, because they have not flown as predicted."""
        self._planned -= callsigns
        self._plan_entering_flights()

    def resolve_rest(self, within_s: float) -> None:
        """Move any flight that helps, with avoiding action if need be, where no controller takes over."""
        position = self._position
        now_s = self._position.clock.now_s
        job = partial(
            propose_for_sector,
            position.forecast.scenario.with_larger_no_fly_zones(self._no_fly_margin_nmi),
            position.settings,
            now_s,
            now_s + self._start_time.lead_s,
            within_s=within_s,
        )
        self._being_planned = frozenset()
        self._jobs.submit(job, self._give_clearances, self._on_failed)

    def _on_opened(self) -> None:
        self.is_on = False
        self._reset()

    def _reset(self) -> None:
        self._jobs.cancel()
        self._planned = frozenset()

    def _plan_entering_flights(self) -> None:
        position = self._position
        now_s = self._position.clock.now_s
        lead_s = self._start_time.lead_s
        if not self.is_on or not position.is_planner_ready:
            return
        scenario = position.forecast.scenario
        settings = position.settings
        from_s = now_s + lead_s
        settings = replace(settings, order="entry") if self._is_hurried else settings
        # Flights are taken early, so that a new route can start at the entry point.
        due = frozenset(flight.callsign for flight in scenario.flights if flight.start_s <= from_s + lead_s)
        if now_s < self._last_tick_s:
            self._jobs.cancel()  # the clock was set back, so some flights will enter again
        self._planned &= due
        self._last_tick_s = now_s
        entering, present = due - self._planned, self._planned
        if entering and not self._jobs.is_busy:
            self._being_planned = entering
            self._jobs.submit(
                lambda cancel: propose_for_entering(
                    scenario.with_larger_no_fly_zones(self._no_fly_margin_nmi),
                    settings,
                    now_s,
                    from_s,
                    entering,
                    present,
                    cancel,
                ),
                self._give_clearances,
                self._on_failed,
            )

    def _give_clearances(self, proposal: GroupProposal) -> None:
        position = self._position
        if not self._is_hurried and any(route.start_s < position.clock.now_s for route in proposal.routes):
            # The search for an order ended too late, so the flights are planned again without it.
            self._is_hurried = True
            return
        self._is_hurried = False
        try:
            if proposal.routes:
                position.accept(proposal, "automatic")
                position.notice.emit(proposal.routes[-1].words_with_wait)
        except InputError as error:
            position.exercise.record("refused", detail=str(error))
            position.notice.emit(f"Automatic mode leaves this to you: {error}.")
        else:
            for resolution in proposal.noted:
                position.exercise.record("note", resolution.callsign, resolution.note or "")
                position.notice.emit(f"{resolution.callsign}: {sentence(resolution.note or '')}")
        for resolution in proposal.failed:
            position.exercise.record("no route", resolution.callsign, resolution.reason or "")
            position.notice.emit(f"No route for {resolution.callsign}: {resolution.reason}")
        self._planned |= self._being_planned

    def _on_failed(self, error: Exception) -> None:
        # Not tried again, or the same error would come with every tick.
        self._planned |= self._being_planned
        self._position.job_failed.emit(error)
