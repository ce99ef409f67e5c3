"""Later instructions: what each flight is to be told next, and when."""

from collections.abc import Sequence
from typing import NamedTuple

from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import RESUME, Clearance, Instruction
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import heading_text, minutes_text
from atc_desktop.planner import Request, flown_trajectory, probe_clearance
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.from_route import turns_of
from atc_desktop.traffic.scenario import Scenario

# An instruction that is given within this time of when it is due is carried out as it was planned.
IN_GOOD_TIME_S = 30.0
_RETIMED_S = 60.0  # by a change of level or speed
_JUST_BEFORE_S = 0.1


class NextInstruction(NamedTuple):
    """If it `is_left_to_controller`, it is carried out only if it has been given by its time."""

    instruction: Instruction
    is_left_to_controller: bool

    def is_due(self, now_s: float) -> bool:
        return self.is_left_to_controller and now_s >= self.instruction.at_s - IN_GOOD_TIME_S

    def countdown(self, now_s: float) -> str:
        left_s = self.instruction.at_s - now_s
        return f"{minutes_text(-left_s)} late" if left_s < 0 else minutes_text(left_s)

    def card_text(self, now_s: float) -> str:
        lead = "In "
        if self.is_left_to_controller:
            lead = (
                ""
                if now_s > self.instruction.at_s
                else "Give now, due in "
                if self.is_due(now_s)
                else "To give in "
            )
        return f"{lead}{self.countdown(now_s)}: {self.instruction.text}"


def shorthand(instruction: Instruction) -> str:
    """Of a heading or a direct, as in a label and on the typed line."""
    if instruction.kind == "heading":
        return f"H{heading_text(float(instruction.value))}"
    return f"D {instruction.value}"


def clearance_of(instruction: Instruction) -> Clearance:
    if instruction.point is None:
        return Clearance(heading_deg=float(instruction.value))
    return Clearance(direct=Fix(str(instruction.value), instruction.point))


class HeldInstructions:
    """Those that are left to the controller.

    They stay in the flight's route, so that alerts and other flights' advice count on them, until one is
    missed. Then the flight is left on its heading, and they wait to be probed and given late.
    """

    def __init__(self) -> None:
        self._held: dict[str, tuple[Instruction, ...]] = {}
        self._turns: dict[str, tuple[Flight, list[Instruction]]] = {}

    def hold(self, callsign: str, instructions: Sequence[Instruction]) -> None:
        self._held[callsign] = tuple(instructions)

    def of(self, flight: Flight, scenario: Scenario, settings: Settings) -> tuple[Instruction, ...]:
        """At their present times. One that is no longer in the route, as after Undo, does not count."""
        held = self._held.get(flight.callsign, ())
        if not held or flight.is_on_heading:
            return held
        turns = self._turns_of(flight, scenario, settings)
        return tuple(turn for turn in turns if any(_is_same(turn, each) for each in held))

    def after_misses(
        self, scenario: Scenario, settings: Settings, now_s: float
    ) -> list[tuple[Flight, Instruction]]:
        """Each flight that has flown past an instruction which was not given, as it now flies on."""
        missed = []
        for flight in (
            each for each in scenario.flights if self._held.get(each.callsign) and not each.is_on_heading
        ):
            held = self.of(flight, scenario, settings)
            if held and held[0].at_s < now_s:
                before = [
                    each for each in self._turns_of(flight, scenario, settings) if each.at_s < held[0].at_s
                ]
                going_on = clearance_of(before[-1]) if before and before[-1].kind == "heading" else RESUME
                request = Request(scenario, flight.callsign, settings, held[0].at_s - _JUST_BEFORE_S)
                changed = probe_clearance(request, going_on).resolution.flight
                self.hold(flight.callsign, held if changed.is_on_heading else ())
                missed.append((changed, held[0]))
        return missed

    def _turns_of(self, flight: Flight, scenario: Scenario, settings: Settings) -> list[Instruction]:
        if self._turns.get(flight.callsign, (None,))[0] is not flight:
            self._turns[flight.callsign] = (
                flight,
                turns_of(flight, flown_trajectory(flight, settings), scenario, settings),
            )
        return self._turns[flight.callsign][1]


def _is_same(one: Instruction, other: Instruction) -> bool:
    if one.kind != other.kind or abs(one.at_s - other.at_s) > _RETIMED_S:
        return False
    return one.kind == "heading" or one.value == other.value
