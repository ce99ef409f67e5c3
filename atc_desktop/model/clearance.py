"""An instruction to a pilot, and a clearance that a controller has in mind."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from atc_desktop.model.airspace import Fix
from atc_desktop.model.units import Point, minutes_text

Kind = Literal["heading", "direct", "level", "mach", "ias"]
_TOGETHER_S = 5.0


@dataclass(frozen=True)
class Instruction:
    """The aircraft begins to carry it out at `at_s`. A `direct` has the name of its `point` as its value."""

    at_s: float
    kind: Kind
    value: float | str
    text: str
    point: Point | None = None

    @property
    def is_lateral(self) -> bool:
        return self.kind in ("heading", "direct")


class Clearance(NamedTuple):
    """What a controller asks for, before it has been flown. Whatever is None stays as cleared.

    A heading is in degrees true, and stays until it is ended. The speed is a true airspeed. A flight
    that `resumes` own navigation goes direct to its next filed waypoint.
    """

    heading_deg: float | None = None
    direct: Fix | None = None
    level: float | None = None
    speed_kt: float | None = None
    resumes: bool = False

    @property
    def is_lateral(self) -> bool:
        return self.heading_deg is not None or self.direct is not None or self.resumes


NO_CLEARANCE = Clearance()
RESUME = Clearance(resumes=True)


def later_ones(instructions: Sequence[Instruction], start_s: float) -> tuple[Instruction, ...]:
    """Those that are not carried out at the start."""
    return tuple(each for each in instructions if each.at_s > start_s + _TOGETHER_S)


def spoken(instructions: Sequence[Instruction]) -> str:
    """Such as "climb FL370, turn left heading 085, then direct REDFA"."""
    later = later_ones(instructions, instructions[0].at_s) if instructions else ()
    texts = (f"then {each.text}" if each in later else each.text for each in instructions)
    return ", ".join(texts) or "continue as cleared"


def timed(instructions: Sequence[Instruction]) -> str:
    """Such as "0:15 turn left heading 085; 3:10 direct REDFA", with times from the scenario's start."""
    return "; ".join(
        f"{'-' if each.at_s <= -0.5 else ''}{minutes_text(abs(each.at_s))} {each.text}"
        for each in instructions
    )
