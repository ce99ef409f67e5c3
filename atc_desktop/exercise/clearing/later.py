"""Later instructions: what each flight is to be told next, and when."""

from typing import NamedTuple

from atc_desktop.model.clearance import Heading, Instruction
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
    """A heading or a direct as it stands in a label and on the typed line."""
    if isinstance(instruction, Heading):
        return f"H{heading_text(instruction.true_deg)}"
    return f"D {instruction.value}"


def still_held(flight: Flight, now_s: float) -> tuple[Instruction, ...]:
    """The instructions that the controller has yet to give. Late ones wait only while it is on a heading."""
    held = flight.held_instructions
    return held if held and (now_s <= held[0].at_s or flight.is_on_heading) else ()
