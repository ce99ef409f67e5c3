"""A scenario being worked: its clock, and every change made to it."""

from typing import NamedTuple

from atc_desktop.exercise.advising.accepting import clearance_for, given_now, require_current, require_safe
from atc_desktop.exercise.advising.proposal import Proposal
from atc_desktop.exercise.clock import Clock
from atc_desktop.exercise.forecast import expected
from atc_desktop.exercise.run.events import OWN_SOURCES, Action, AdviceAccepted, ClearanceGiven, Source
from atc_desktop.exercise.run.log import Log
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.clearance import Clearance, Instruction, InstructionRecord, spoken
from atc_desktop.model.settings import Settings
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario


class Change(NamedTuple):
    """One step that can be undone. A clearance has the time at which it was given, and an edit has none."""

    description: str
    before: Scenario
    after: Scenario
    given_s: float | None


class Exercise:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.saved: Scenario | None = scenario
        self.clock = Clock(self.start_s)
        self.log = Log(self.clock)
        self.done: list[Change] = []
        self.undone: list[Change] = []

    @property
    def is_modified(self) -> bool:
        return self.scenario is not self.saved

    @property
    def start_s(self) -> float:
        return max(min((flight.start_s for flight in self.scenario.flights), default=0.0), 0.0)

    def record(self, kind: str, callsign: str = "", detail: str = "") -> None:
        self.log.add(Action(action=kind, callsign=callsign, detail=detail))

    def restart(self) -> None:
        self.clock.now_s = self.start_s
        self.record("restart")

    def edit(self, description: str, scenario: Scenario, *, is_continued: bool = False) -> None:
        """Make an edit. One that `is_continued`, as in a drag, joins the last if that has its description."""
        if is_continued and self.done and self.done[-1].description == description:
            self.scenario = before = self.done.pop().before
            if scenario != before:
                self._apply(Change(description, before, scenario, None))
        elif scenario != self.scenario:
            self._apply(Change(description, self.scenario, scenario, None))
            self.record("edit", detail=description)

    def accept(
        self,
        proposal: Proposal,
        settings: Settings,
        source: Source = "advice",
        *,
        despite_warning: bool = False,
        holds_later: bool = False,
    ) -> None:
        """Give the clearances, if they are still safe. Otherwise raise InputError and change nothing.

        If the controller `holds_later` instructions, only those that begin at once are given.
        """
        scenario = self.scenario
        routes = proposal.routes
        now_s = self.clock.now_s
        pilot = Pilot.real(settings)
        before = expected(scenario, now_s, pilot)
        require_current(proposal, before, now_s, despite_warning=despite_warning)
        cleared = []
        for route in routes:
            flight = scenario.flight(route.resolution.callsign)
            clearance = clearance_for(route, proposal.held_of(route, holds_later=holds_later), flight, now_s)
            cleared.append(scenario.cleared(flight, clearance, pilot))
        after = scenario.with_flights(*cleared)
        require_safe(proposal, before, expected(after, now_s, pilot), settings, now_s)
        for route, flight in zip(routes, cleared, strict=True):
            given = [each for each in route.resolution.instructions if each not in flight.clearances[-1].held]
            if source not in (*OWN_SOURCES, "automatic"):
                self.log.add(AdviceAccepted(callsign=flight.callsign, source=source))
            words = f"{flight.callsign} {spoken(given)}" if source == "later" else route.words_with_wait
            self._log_clearance(flight, words, source, given, despite_warning=proposal.is_imperfect)
        who = routes[0].resolution.callsign if len(routes) == 1 else f"{len(routes)} flights"
        self._apply(Change(f"Reroute {who}", scenario, after, now_s))
        if proposal.is_imperfect:
            self.record("despite warning", who, routes[0].resolution.reason or "")

    def give_as_planned(self, flight: Flight, held: tuple[Instruction, ...]) -> str:
        """Give the first of the instructions held on one axis, at its own time. Returns the words."""
        first, *rest = held
        planned = Clearance(first.at_s, (first,), tuple(rest))
        cleared = self.scenario.cleared(flight, given_now(planned, flight, self.clock.now_s))
        words = f"{flight.callsign} {first.text}"
        self._log_clearance(flight, words, "later", [first], despite_warning=False)
        self._apply(Change(words, self.scenario, self.scenario.with_flights(cleared), self.clock.now_s))
        return words

    def _log_clearance(
        self, flight: Flight, words: str, source: Source, given: list[Instruction], *, despite_warning: bool
    ) -> None:
        self.log.add(
            ClearanceGiven(
                callsign=flight.callsign,
                detail=words,
                source=source,
                instructions=tuple(map(InstructionRecord.of, given)),
                despite_warning=despite_warning,
            )
        )

    def undo(self) -> None:
        if self.done:
            self.undone.append(change := self.done.pop())
            self._restore(change.before, change, "undo")

    def redo(self) -> None:
        if self.undone:
            self.done.append(change := self.undone.pop())
            self._restore(change.after, change, "redo")

    def _apply(self, change: Change) -> None:
        self.done.append(change)
        self.undone.clear()
        self.scenario = change.after

    def _restore(self, scenario: Scenario, change: Change, kind: str) -> None:
        self.record(kind, detail=change.description)
        self.scenario = scenario
