"""What a controller tells a pilot: instructions, and the clearances that give them.

Each type of instruction also has the `kind`, `value`, `text` and `point` that results and files give. Code
that acts on an instruction goes by its type.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import ClassVar, Literal, Self, TypeVar

from atc_desktop.model import limits
from atc_desktop.model.airspace import Fix, require_point
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Route, Waypoint, require_route
from atc_desktop.model.units import (
    Point,
    calibrated_to_kt,
    heading_text,
    mach_to_kt,
    minutes_text,
    turn_deg,
)

EXIT = "EXIT"  # the name of a point where a flight leaves, if it has no other
TurnVerb = Literal["turn left", "turn right", "continue"]
LevelVerb = Literal["climb", "descend", "maintain"]
LEAST_RATE_FPM = 100
MOST_RATE_FPM = 2500
_TOGETHER_S = 5.0
_NO_TURN_DEG = 1.5
_NO_CLIMB_LEVELS = 0.5


class Axis(Enum):
    """What an instruction controls. It replaces the one before it on the same axis."""

    LATERAL = auto()
    VERTICAL = auto()
    SPEED = auto()


@dataclass(frozen=True)
class _Timed:
    """An instruction that the aircraft begins to carry out at `at_s`."""

    axis: ClassVar[Axis]
    at_s: float

    @property
    def is_lateral(self) -> bool:
        return self.axis is Axis.LATERAL

    @property
    def point(self) -> Point | None:
        return None


@dataclass(frozen=True)
class Heading(_Timed):
    """Turn to a heading, and hold it. The `verb` is fixed when it is given, and says the shorter way."""

    axis = Axis.LATERAL
    kind: ClassVar[str] = "heading"
    true_deg: float
    verb: TurnVerb | None = None

    def __post_init__(self) -> None:
        limits.require_between("a heading", self.true_deg, 0, 360)

    @property
    def value(self) -> float:
        return _whole_if_possible(self.true_deg) or 360

    @property
    def text(self) -> str:
        degrees = f"{self.true_deg:05.1f}" if self.true_deg % 1 else heading_text(self.true_deg)
        return f"{self.verb or 'fly'} heading {degrees}"

    def as_spoken(self) -> Self:
        """The heading to a tenth of a degree, which is all that its text says."""
        return replace(self, true_deg=round(self.true_deg, 1))

    def worded_from(self, present_deg: float) -> Self:
        turn = turn_deg(present_deg, self.true_deg)
        if abs(turn) < _NO_TURN_DEG:
            return replace(self, verb="continue")
        return replace(self, verb="turn right" if turn > 0 else "turn left")


@dataclass(frozen=True)
class Direct(_Timed):
    """Fly to a fix, and on along the filed route. An exit with no name may be said to be `near` one."""

    axis = Axis.LATERAL
    kind: ClassVar[str] = "direct"
    fix: Fix
    near: str | None = None

    @property
    def value(self) -> str:
        return self.fix.name

    @property
    def point(self) -> Point:
        return self.fix.point

    @property
    def text(self) -> str:
        if self.fix.name != EXIT:
            return f"direct {self.fix.name}"
        return f"direct the exit near {self.near}" if self.near else "direct the exit"


@dataclass(frozen=True)
class Level(_Timed):
    """Climb or descend to a flight level at a steady Mach number. The `verb` is fixed when it is given.

    Without a `rate_fpm` the rate is the type's own, or more if that is needed to be level `by` a fix.
    """

    axis = Axis.VERTICAL
    kind: ClassVar[str] = "level"
    level: float
    verb: LevelVerb | None = None
    rate_fpm: float | None = None
    by_fix: Fix | None = None

    def __post_init__(self) -> None:
        limits.require_between("a flight level", self.level, 0, limits.MAX_LEVEL)
        if self.rate_fpm is not None:
            limits.require_between("a rate in feet a minute", self.rate_fpm, LEAST_RATE_FPM, MOST_RATE_FPM)
            if self.by_fix is not None:
                raise InputError("a level is given at a rate or by a fix, and not both")

    @property
    def by(self) -> str | None:
        return None if self.by_fix is None else self.by_fix.name

    @property
    def value(self) -> float:
        return _whole_if_possible(self.level)

    @property
    def text(self) -> str:
        level = f"FL{self.level:03g}"
        if self.verb not in ("climb", "descend"):
            return f"maintain {level}"
        if self.by is not None:
            return f"{self.verb} to reach {level} by {'the exit' if self.by == EXIT else self.by}"
        return f"{self.verb} to {level}" + (f" at {self.rate_fpm:g} feet per minute" if self.rate_fpm else "")

    def worded_from(self, present_level: float) -> Self:
        if abs(self.level - present_level) < _NO_CLIMB_LEVELS:
            return replace(self, verb="maintain")
        return replace(self, verb="climb" if self.level > present_level else "descend")


@dataclass(frozen=True)
class Speed(_Timed):
    """Hold a Mach number, or else an indicated airspeed in knots, at every level."""

    axis = Axis.SPEED
    value: float
    is_mach: bool

    def __post_init__(self) -> None:
        if self.is_mach:
            limits.require_between("a Mach number", self.value, 0.002, 3)
        else:
            limits.require_between("an indicated airspeed in knots", self.value, 1, limits.MAX_SPEED_KT)

    @property
    def kind(self) -> str:
        return "mach" if self.is_mach else "ias"

    @property
    def text(self) -> str:
        return f"maintain {self.amount_text}"

    @property
    def amount_text(self) -> str:
        """The speed as it is said: "Mach .78" or "280 knots"."""
        if not self.is_mach:
            return f"{self.value:g} knots"
        whole, _, decimals = f"{self.value:g}".partition(".")
        return f"Mach {whole.lstrip('0')}.{decimals:0<2}"

    def true_kt(self, level: float) -> float:
        return mach_to_kt(self.value, level) if self.is_mach else calibrated_to_kt(self.value, level)


@dataclass(frozen=True)
class NormalSpeed(_Timed):
    """Go back to the speed that was filed."""

    axis = Axis.SPEED
    kind: ClassVar[str] = "normal_speed"
    value: ClassVar[None] = None
    text: ClassVar[str] = "resume normal speed"


@dataclass(frozen=True)
class Via(_Timed):
    """Fly a list of points, as sent by data link, and then on along the filed route.

    With a `start` it is instead a whole route from there to the flight's end, and its levels and speeds
    count too. The start is where its author expected the aircraft to be at `at_s`.
    """

    axis = Axis.LATERAL
    kind: ClassVar[str] = "via"
    value: ClassVar[None] = None
    text: ClassVar[str] = "fly the route as sent"
    points: Route
    start: Waypoint | None = None

    def __post_init__(self) -> None:
        if self.start is None and len(self.points) == 1:
            require_point("the point of a via", self.points[0].point)
        else:
            require_route("a via", (self.start, *self.points) if self.start else self.points)

    @classmethod
    def along(cls, at_s: float, route: Route) -> Self:
        """The instruction to fly a whole route, with its levels and speeds."""
        return cls(at_s, route[1:], route[0])


Instruction = Heading | Direct | Level | Speed | NormalSpeed | Via


@dataclass(frozen=True)
class Clearance:
    """The instructions that a pilot is given at one time.

    Those that are `held` belong to the same plan, but the controller means to give them later. The pilot
    knows nothing of them.
    """

    given_s: float
    instructions: tuple[Instruction, ...]
    held: tuple[Instruction, ...] = ()

    def __post_init__(self) -> None:
        latest_s = limits.MAX_TIME_S
        limits.require_between("the time of a clearance", self.given_s, -latest_s, latest_s)
        for instruction in (*self.instructions, *self.held):
            limits.require_between("the time of an instruction", instruction.at_s, -latest_s, latest_s)
        for instruction in self.instructions:
            if instruction.at_s < self.given_s:
                raise InputError(
                    f'"{instruction.text}" is to begin at {instruction.at_s:.10g} s, '
                    f"before it is given at {self.given_s:.10g} s"
                )
        if not all(isinstance(instruction, Heading | Direct | Level) for instruction in self.held):
            raise InputError("only a heading, a direct or a level can be held for later")

    def changed(self, change: Callable[[Instruction], Instruction]) -> Self:
        """The same clearance with a change made to each of its instructions, given or held."""
        given, held = tuple(map(change, self.instructions)), tuple(map(change, self.held))
        return replace(self, instructions=given, held=held)

    def retimed(self, new_time_s: Callable[[float], float]) -> Self:
        """The same clearance with each of its times changed."""
        given, held = (
            tuple(replace(instruction, at_s=new_time_s(instruction.at_s)) for instruction in instructions)
            for instructions in (self.instructions, self.held)
        )
        return replace(self, given_s=new_time_s(self.given_s), instructions=given, held=held)

    @property
    def axes(self) -> set[Axis]:
        return {instruction.axis for instruction in (*self.instructions, *self.held)}


@dataclass(frozen=True)
class InstructionRecord:
    """An instruction as plain values, for results and logs."""

    at_s: float
    kind: str
    value: float | str | None
    text: str
    point: Point | None = None

    @classmethod
    def of(cls, instruction: Instruction) -> Self:
        return cls(instruction.at_s, instruction.kind, instruction.value, instruction.text, instruction.point)


Said = TypeVar("Said", bound=Instruction | InstructionRecord)


def in_force(clearances: Iterable[Clearance]) -> tuple[Instruction, ...]:
    """The instructions that are carried out, by time. A clearance cancels what has not begun on its axes."""
    kept: list[Instruction] = []
    for clearance in clearances:
        axes = clearance.axes
        waiting = [each for each in kept if each.at_s > clearance.given_s and each.axis not in axes]
        if axes - {Axis.LATERAL}:  # a route that is still to come must not undo the new level or speed
            waiting = [replace(each, start=None) if isinstance(each, Via) else each for each in waiting]
        kept = [*(each for each in kept if each.at_s <= clearance.given_s), *waiting, *clearance.instructions]
    return tuple(sorted(kept, key=lambda instruction: instruction.at_s))


def begun_at(instructions: Iterable[Instruction], at_s: float) -> tuple[Instruction, ...]:
    """The same instructions, all to be begun at another time."""
    return tuple(replace(instruction, at_s=at_s) for instruction in instructions)


def later_ones(instructions: Sequence[Said], start_s: float) -> tuple[Said, ...]:
    """The instructions that are not carried out at the start."""
    return tuple(each for each in instructions if each.at_s > start_s + _TOGETHER_S)


def spoken(instructions: Sequence[Instruction | InstructionRecord]) -> str:
    """Instructions as one sentence: "climb to FL370, turn left heading 085, then direct REDFA"."""
    later = later_ones(instructions, instructions[0].at_s) if instructions else ()
    texts = (f"then {each.text}" if each in later else each.text for each in instructions)
    return ", ".join(texts) or "continue as cleared"


def timed(instructions: Sequence[Instruction]) -> str:
    """Instructions with their times: "0:15 turn left heading 085; 3:10 direct REDFA"."""
    return "; ".join(
        f"{'-' if each.at_s <= -0.5 else ''}{minutes_text(abs(each.at_s))} {each.text}"
        for each in instructions
    )


def _whole_if_possible(number: float) -> float:
    return number if number % 1 else int(number)
