"""The lists that open from a label, with each choice probed."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from atc_desktop.exercise.clearing.typed import turned_by
from atc_desktop.exercise.wording import airspeed_text
from atc_desktop.flying.motion import heading_for_track
from atc_desktop.model.aircraft import Performance, assignable_speeds_kt, speed_instruction
from atc_desktop.model.airspace import Area
from atc_desktop.model.clearance import EXIT, Axis, Heading, Instruction, Level, NormalSpeed, Speed
from atc_desktop.model.levels import CRUISING_LEVELS
from atc_desktop.model.units import (
    Point,
    heading_deg,
    heading_text,
    kt_to_mach,
    mach_to_kt,
    minutes_text,
    point_of,
    turn_deg,
)
from atc_desktop.planner import Probe, Request, free_from_s, probe, probe_clearance
from atc_desktop.traffic.filed_route import direct_to, own_navigation, waypoints_ahead
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

LabelField = Literal["level", "speed", "heading", "direct"]

_HEADINGS_EACH_WAY = 12
_TURNS_DEG = (-30, -20, -10, 10, 20, 30)
_RATES_FPM = (500, 1000, 1500, 2000, 2500)
_MOST_FIXES_TO_REACH_BY = 4
_MOST_WAYPOINTS = 12
_MOST_OTHER_FIXES = 8
_WIDEST_FIX_DEG = 60.0
_NEAREST_FIX_NMI = 10.0
_EACH_WAY = 4
_MOST_SPEED_STEPS = 60
_SAME_LEVEL = 2.0
_ROUNDING_KT = 1e-6
_ANY_TIME_S = 0.0  # a probe gives an instruction its time


class Choice(NamedTuple):
    """An entry of a list. `obstacle` says what blocks it, or what it risks if it is not `is_blocked`.

    A level with an obstacle may be free to start for in `clear_in_s`. Entries of one `group` fold away.
    """

    text: str
    instruction: Instruction
    is_current: bool = False
    obstacle: str = ""
    is_blocked: bool = False
    clear_in_s: float | None = None
    is_exit_level: bool = False
    group: str = ""

    @property
    def remark(self) -> str:
        """What stands in the way, if anything: "✕ BAW7 6:12, wait 4:30"."""
        wait = "" if self.clear_in_s is None else f", wait {minutes_text(self.clear_in_s)}"
        return self.obstacle and f"{'✕' if self.is_blocked else 'risk'} {self.obstacle}{wait}"

    @property
    def level(self) -> float:
        """The level of an entry in the list of levels, and 0 for any other."""
        return self.instruction.level if isinstance(self.instruction, Level) else 0.0


def probed_choices(field: LabelField, request: Request, *, with_groups: bool = True) -> list[Choice]:
    """The probed entries of one list. A level or a speed is tried by way of any pinned waypoints."""
    choices = []
    now_s = request.now_s or 0.0
    for choice in _choices(field, request):
        if choice.group and (request.pinned or not with_groups):
            continue
        if request.pinned:
            result = probe(with_level_or_speed(request, choice.instruction))
        else:
            result = probe_clearance(request, [choice.instruction])
        if (manoeuvre := result.resolution.manoeuvre) is None:
            continue
        choice = choice._replace(
            obstacle=_obstacle(result, now_s), is_blocked=result.resolution.status == "failed"
        )
        is_plain_level = field == "level" and not (choice.group or choice.is_current or request.pinned)
        if is_plain_level and result.conflicts and not result.broken_limits:
            free_s = free_from_s(request, choice.level)
            if free_s is not None and free_s > manoeuvre.start_s + 1:
                choice = choice._replace(clear_in_s=free_s - now_s)
        choices.append(choice)
    return choices


def with_level_or_speed(request: Request, instruction: Instruction) -> Request:
    """A request with a level or a speed added. A speed being tried keeps its Mach number at a new level."""
    if isinstance(instruction, Speed):
        return replace(request, speed_kt=instruction.true_kt(_level(request)))
    if isinstance(instruction, Level):
        speed_kt = request.speed_kt and speed_held_to(instruction.level, request.speed_kt, _level(request))
        return replace(request, level=instruction.level, speed_kt=speed_kt)
    return request


def heading_towards(flight: Flight, scenario: Scenario, time_s: float, point: Point) -> int:
    """The multiple of 5° that leads most nearly to a point, with the drift allowed for."""
    state, airspeed_kt = flight.trajectory.state_at(time_s), abs(flight.air_velocity_kt(time_s))
    here, there = complex(*state.point), complex(*point)
    heading = heading_for_track(there - here or 1j, scenario.wind.at(here, state.level) / airspeed_kt)
    true_deg = heading_deg((0, 0), point_of(heading)) - scenario.north_deg(point_of((here + there) / 2))
    return 5 * round(true_deg / 5) % 360 or 360


def _obstacle(result: Probe, now_s: float) -> str:
    first = min(result.conflicts, key=lambda each: (each.is_risk, each.start_s), default=None)
    if first is None or (first.is_risk and result.broken_limits):
        return "beyond limits" if result.broken_limits else ""
    return f"{first.other} {minutes_text(first.start_s - now_s)}"


def _level(request: Request) -> float:
    return request.level or request.flight.trajectory.state_at(request.from_s).level


def _choices(field: LabelField, request: Request) -> list[Choice]:
    scenario, time_s = request.scenario, request.from_s
    flight = request.flight
    level, airspeed_kt = flight.trajectory.state_at(time_s).level, abs(flight.air_velocity_kt(time_s))
    if field == "level":
        levels = level_choices(level, flight.performance, scenario.sector, flight.exit_level)
        return [*levels, *_rate_choices(flight, level, time_s)]
    if field == "speed":
        at_level = _level(request)
        speeds = speed_choices(
            mach_to_kt(kt_to_mach(airspeed_kt, level), at_level), at_level, flight.performance
        )
        given = [each for each in flight.instructions if each.axis is Axis.SPEED]
        if given and isinstance(given[-1], Speed) and not request.pinned:
            speeds.append(Choice("Resume normal speed", NormalSpeed(_ANY_TIME_S)))
        return speeds
    return list((_heading_choices if field == "heading" else _direct_choices)(flight, scenario, time_s))


def _rate_choices(flight: Flight, present: float, time_s: float) -> Iterator[Choice]:
    """The choices of a rate and of a fix, for the level that a flight is bound for or else its exit level."""
    cleared = [each.level for each in flight.instructions if isinstance(each, Level) and each.at_s <= time_s]
    for level in (*cleared[-1:], flight.exit_level):
        if level is not None and abs(level - present) > _SAME_LEVEL:
            name = f"FL{level:03.0f}"
            group = f"{name} at a rate or by a fix"
            for rate_fpm in _RATES_FPM:
                yield Choice(
                    f"{name} at {rate_fpm:,} ft/min",
                    Level(_ANY_TIME_S, level, rate_fpm=rate_fpm),
                    group=group,
                )
            for fix in waypoints_ahead(flight, time_s)[:_MOST_FIXES_TO_REACH_BY]:
                place = "the exit" if fix.name == EXIT else fix.name
                yield Choice(f"{name} by {place}", Level(_ANY_TIME_S, level, by_fix=fix), group=group)
            return


def _heading_choices(flight: Flight, scenario: Scenario, time_s: float) -> Iterator[Choice]:
    present_deg = replace(flight, air=scenario.air).true_heading_deg(time_s)
    for steps in range(-_HEADINGS_EACH_WAY, _HEADINGS_EACH_WAY + 1):
        each = 5 * (round(present_deg / 5) + steps) % 360 or 360
        turn = round(turn_deg(present_deg, each))
        side = f", {'right' if turn > 0 else 'left'} {abs(turn)}°" if turn else ""
        yield Choice(heading_text(each) + side, Heading(_ANY_TIME_S, each), steps == 0)
    yield Choice("Present heading", turned_by(0, flight, scenario, time_s))
    for right_deg in _TURNS_DEG:
        heading = turned_by(right_deg, flight, scenario, time_s)
        words = f"{'Right' if right_deg > 0 else 'Left'} {abs(right_deg)}°, {heading_text(heading.true_deg)}"
        yield Choice(words, heading, group="Turn by")


def _direct_choices(flight: Flight, scenario: Scenario, time_s: float) -> Iterator[Choice]:
    """The choices of a direct: own navigation, the other filed waypoints, and the nearest fixes ahead."""
    state = flight.trajectory.state_at(time_s)
    own = waypoints_ahead(flight, time_s)
    yield Choice("Resume own navigation", own_navigation(flight, scenario, time_s))
    others = [
        fix
        for fix in scenario.fixes
        if abs(turn_deg(state.track_deg, heading_deg(state.point, fix.point))) <= _WIDEST_FIX_DEG
        and math.dist(state.point, fix.point) >= _NEAREST_FIX_NMI
        and all(fix.name != each.name for each in own)
    ]
    others.sort(key=lambda fix: math.dist(state.point, fix.point) + math.dist(fix.point, own[-1].point))
    for fix in (*own[-_MOST_WAYPOINTS:], *others[:_MOST_OTHER_FIXES]):
        yield Choice(
            f"Direct {fix.name}" + ("" if fix in own else ", off the route"),
            direct_to(fix, flight, scenario, _ANY_TIME_S),
        )


def level_choices(
    level: float, performance: Performance, sector: Area, exit_level: float | None = None
) -> list[Choice]:
    """Cruising levels near an aircraft's own, highest first: in the sector, and no climb past its ceiling.

    An exit level is always among them, with the levels on the way to it.
    """
    floor, ceiling = sector.levels
    highest = min(ceiling, max(performance.ceiling, level))
    own = [each for each in CRUISING_LEVELS if abs(each - level) < _SAME_LEVEL]
    others = [each for each in CRUISING_LEVELS if floor <= each <= highest and each not in own]
    below, above = [each for each in others if each < level], [each for each in others if each > level]
    levels: set[float] = {*below[-_EACH_WAY:], *own, *above[:_EACH_WAY]}
    if exit_level is not None:
        low, high = sorted((level, exit_level))
        levels |= {exit_level, *(each for each in others if low < each < high)}
    return [
        Choice(
            f"FL{each:03.0f}" + " exit" * (each == exit_level),
            Level(_ANY_TIME_S, each),
            each in own,
            is_exit_level=each == exit_level,
        )
        for each in sorted(levels, reverse=True)
    ]


def speed_choices(airspeed_kt: float, level: float, performance: Performance) -> list[Choice]:
    """The round speed nearest to an aircraft's own, and the next ones that it can fly, fastest first."""
    own_kt = assignable_speeds_kt(airspeed_kt, level, 0)[0]
    slowest_kt, fastest_kt = performance.speed_range_kt(level)
    steps = (assignable_speeds_kt(airspeed_kt, level, step) for step in range(1, _MOST_SPEED_STEPS))
    slower, faster = (
        [kt for kt in speeds if slowest_kt - _ROUNDING_KT <= kt <= fastest_kt + _ROUNDING_KT][:_EACH_WAY]
        for speeds in zip(*steps, strict=True)
    )
    return [
        Choice(
            f"{airspeed_text(kt, level)}, TAS {kt:.0f}",
            speed_instruction(_ANY_TIME_S, kt, level),
            kt == own_kt,
        )
        for kt in sorted((*slower, own_kt, *faster), reverse=True)
    ]


def speed_held_to(level: float, airspeed_kt: float, from_level: float) -> float:
    """The round speed that keeps a Mach number through a change of level."""
    return assignable_speeds_kt(mach_to_kt(kt_to_mach(airspeed_kt, from_level), level), level, 0)[0]
