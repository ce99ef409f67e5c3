"""Later instructions: what each flight is to be told next, and when."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from atc_desktop.model.clearance import Axis, Heading, Instruction, Level
from atc_desktop.model.units import heading_text, minutes_text
from atc_desktop.traffic.flight import Flight

# An instruction that is given within this time of when it is due is carried out as it was planned.
IN_GOOD_TIME_S = 30.0


class NextInstruction(NamedTuple):
    """An instruction to come. One that `is_left_to_controller` is carried out only if it is given."""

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
    """A heading, a direct or a level as it stands in a label."""
    if isinstance(instruction, Heading):
        return f"H{heading_text(instruction.true_deg)}"
    if isinstance(instruction, Level):
        arrow = {"climb": "↑", "descend": "↓"}.get(instruction.verb or "", "C")
        return f"{arrow}{instruction.level:03.0f}"
    return f"D {instruction.value}"


def first_held(flight: Flight) -> dict[Axis, Instruction]:
    """The first instruction that is held on each axis. When it is late, so is the rest of that axis."""
    return {instruction.axis: instruction for instruction in reversed(flight.held_instructions)}


def still_held(flight: Flight, now_s: float) -> tuple[Instruction, ...]:
    """The instructions that the controller has yet to give. Late turns wait only while it is on a heading."""
    turn = first_held(flight).get(Axis.LATERAL)
    have_turns_lapsed = turn is not None and turn.at_s < now_s and not flight.is_on_heading
    return tuple(each for each in flight.held_instructions if not (each.is_lateral and have_turns_lapsed))


def is_in_good_time(instruction: Instruction, now_s: float) -> bool:
    return instruction.at_s - IN_GOOD_TIME_S <= now_s <= instruction.at_s


def next_to_give(held: Sequence[Instruction], now_s: float) -> tuple[Instruction, ...]:
    """The held instructions of one axis: that which is due now, or else that with the earliest."""
    axes = [tuple(each for each in held if each.axis is first.axis) for first in held]
    return next((axis for axis in axes if is_in_good_time(axis[0], now_s)), axes[0])


def counted_on(flight: Flight, now_s: float) -> Flight:
    """The flight as it will be if what is held is given, on each axis where that is not yet late."""
    in_time = tuple(first.axis for first in first_held(flight).values() if now_s <= first.at_s)
    return _with_given(id(flight), flight, in_time) if in_time else flight


@lru_cache(maxsize=256)
def _with_given(identity: int, flight: Flight, axes: tuple[Axis, ...]) -> Flight:
    """The flight with what is held on some axes given. Equal flights can be in different air."""
    return flight.with_held_given(axes)
