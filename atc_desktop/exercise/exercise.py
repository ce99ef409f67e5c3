"""A scenario being worked: its clock, and every change made to it."""

from typing import NamedTuple

from atc_desktop.exercise.advising.proposal import Proposal, recheck
from atc_desktop.exercise.clearing.later import HeldInstructions
from atc_desktop.exercise.clock import Clock
from atc_desktop.exercise.run.events import OWN_SOURCES, Action, AdviceAccepted, ClearanceGiven, Source
from atc_desktop.exercise.run.log import Log
from atc_desktop.model.clearance import Instruction, later_ones
from atc_desktop.model.settings import Settings
from atc_desktop.traffic.scenario import Scenario


class Change(NamedTuple):
    """A clearance has the time at which it was given. An edit has none."""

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
        self.held = HeldInstructions()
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
        """An edit that `is_continued`, as in a drag, joins the last one if that has its description."""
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

        If it `holds_later` instructions, they are left for the controller to give.
        """
        after = recheck(proposal, self.scenario, settings, self.clock.now_s, despite_warning=despite_warning)
        routes = proposal.routes
        for route in routes:
            callsign, instructions = route.resolution.callsign, route.resolution.instructions
            later, left_out = proposal.later, tuple[Instruction, ...]()
            if holds_later and proposal.kind not in ("automatic", "clearance"):
                later = left_out = later_ones(instructions, max(proposal.from_s, route.entry_s))
            if proposal.keeps_turns:
                left_out = instructions
            if any(each.is_lateral for each in instructions) and not proposal.keeps_turns:
                self.held.hold(callsign, later)
            if source not in (*OWN_SOURCES, "automatic"):
                self.log.add(AdviceAccepted(callsign=callsign, source=source))
            self.log.add(
                ClearanceGiven(
                    callsign=callsign,
                    detail=route.clearance,
                    source=source,
                    instructions=tuple(
                        each for each in instructions if not (each.is_lateral and each in left_out)
                    ),
                    despite_warning=proposal.is_imperfect,
                )
            )
        who = routes[0].resolution.callsign if len(routes) == 1 else f"{len(routes)} flights"
        self._apply(Change(f"Reroute {who}", self.scenario, after, self.clock.now_s))
        if proposal.is_imperfect:
            self.record("despite warning", who, routes[0].resolution.reason or "")

    def fly_past_missed_instructions(self, settings: Settings) -> None:
        """This is what the pilots do, so it is not among the changes that can be undone."""
        for flight, instruction in self.held.after_misses(self.scenario, settings, self.clock.now_s):
            self.scenario = self.scenario.with_flights(flight)
            self.record("missed", flight.callsign, instruction.text)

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
