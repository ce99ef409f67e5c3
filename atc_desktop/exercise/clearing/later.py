"""Later instructions: what each flight is to be told next, and when."""

import math
from dataclasses import replace
from typing import NamedTuple

from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance.instruction import NO_CLEARANCE, Clearance, Instruction, later_ones
from atc_desktop.model.flight import Flight
from atc_desktop.model.resolution import Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import heading_text, minutes_text
from atc_desktop.planner import Request, probe_clearance

_DUE_S = 10.0


class NextInstruction(NamedTuple):
    """It is `due_s` to be carried out or, if it `is_left_to_controller`, to be given."""

    instruction: Instruction
    due_s: float
    is_left_to_controller: bool

    def is_due(self, now_s: float) -> bool:
        return self.is_left_to_controller and now_s > self.due_s - _DUE_S

    def countdown(self, now_s: float) -> str:
        if now_s > self.due_s + _DUE_S:
            return f"{minutes_text(now_s - self.due_s)} late"
        return "now" if self.is_due(now_s) else minutes_text(self.due_s - now_s)

    def card_text(self, now_s: float) -> str:
        when = self.countdown(now_s)
        lead = (
            f"Give {when}"
            if self.is_due(now_s)
            else f"Give in {when}"
            if self.is_left_to_controller
            else f"In {when}"
        )
        return f"{lead}: {self.instruction.text}"


def shorthand(instruction: Instruction) -> str:
    """Of a heading or a direct, as in a label and on the typed line."""
    return (
        f"H{heading_text(float(instruction.value))}"
        if instruction.kind == "heading"
        else f"D {instruction.value}"
    )


def clearance_of(instruction: Instruction) -> Clearance:
    if instruction.point is None:
        return Clearance(heading_deg=float(instruction.value))
    return Clearance(direct=Fix(str(instruction.value), instruction.point))


def first_part(
    resolution: Resolution, scenario: Scenario, settings: Settings, from_s: float
) -> tuple[Flight, tuple[Instruction, ...]]:
    """The flight with only what is to be done at once, and the instructions that are then left."""
    flight, manoeuvre, instructions = resolution.original, resolution.manoeuvre, resolution.instructions
    if manoeuvre is None:
        return flight, ()
    later = later_ones(
        instructions, from_s if math.isfinite(manoeuvre.stretch.leave_s) else manoeuvre.start_s
    )
    if not later:
        return resolution.flight, ()
    if len(later) == len(instructions):
        # A copy of the route, so that Undo takes the instructions away with it.
        return replace(flight, route=(*flight.route,)), later
    turn = next(
        (clearance_of(each) for each in instructions if each.is_lateral and each not in later), NO_CLEARANCE
    )
    clearance = turn._replace(level=manoeuvre.level, speed_kt=manoeuvre.speed_kt)
    return probe_clearance(
        Request(scenario, flight.callsign, settings, from_s), clearance
    ).resolution.flight, later


class HeldInstructions:
    """Those that are left to the controller. They belong to a cleared route, so Undo brings them back."""

    def __init__(self) -> None:
        self._by_flight: dict[int, tuple[Flight, tuple[Instruction, ...]]] = {}

    def of(self, flight: Flight) -> tuple[Instruction, ...]:
        return self._by_flight.get(id(flight.route), (flight, ()))[1]

    def hold(self, flight: Flight, instructions: tuple[Instruction, ...]) -> None:
        self._by_flight[id(flight.route)] = flight, instructions
