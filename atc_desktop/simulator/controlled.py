"""One aircraft under control: how it will fly, what it has yet to be told, and how it goes back."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from atc_desktop.flying.motion import ground_velocity, heading_for_track, turn_angle
from atc_desktop.flying.pilot import Pilot
from atc_desktop.formats.bluesky.arguments import Speed
from atc_desktop.formats.bluesky.spelling import altitude_text
from atc_desktop.model.aircraft import LOWEST_MACH_LEVEL
from atc_desktop.model.clearance import Instruction, InstructionRecord
from atc_desktop.model.levels import DESCENT_FPM
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import ahead, heading_deg, heading_text, kt_to_mach, point_of, turn_deg
from atc_desktop.simulator.airspace import Airspace
from atc_desktop.simulator.guidance import Leg, legs_of
from atc_desktop.simulator.prediction import Node, Predictor
from atc_desktop.simulator.states import AircraftState, Vertical
from atc_desktop.traffic.flight import Flight

OFF_COURSE_NMI = 0.15
OFF_LEVEL = 1.5
_SAME_TRACK_DEG = 0.75
_UNKNOWN_DRIFT_DEG = 8.0
_SEQUENCED_WITHIN_NMI = 25.0
_SHORTEST_LEVEL_S = 60.0
_LONGEST_HEADING_S = 600.0
_USUAL_RATE_FPM = 1500.0
_SHARPEST_RETURN_RAD = math.radians(80)
# One instruction can take more than one of BlueSky's commands.
Commands = tuple[str, ...]


class Return(NamedTuple):
    """The way back to what the pilot had, and the flight that it gives."""

    instructions: list[tuple[InstructionRecord, Commands]]
    flight: Flight | None


class ControlledAircraft:
    """It has no `flight` while it is of no concern to the sector. That flight `is_overruled` by a command of
    the user's, and `is_outdated` by one of ours, which BlueSky may carry out a little otherwise.

    What the pilot had is remembered from our first instruction, until it is given back or the user gives
    another: `_own_track_deg` if that was a heading, and `_own_vertical`.
    """

    def __init__(self, state: AircraftState, airspace: Airspace) -> None:
        self.state, self._airspace = state, airspace
        self.here = 0j
        self.flight: Flight | None = None
        self.is_overruled, self.is_outdated = True, False
        self.predicted_s = self._level_told_s = -math.inf
        self._legs: list[Leg] = []
        self._waiting: list[Instruction] = []
        self._is_vectored = False
        self._told: list[str] = []
        self._own_track_deg = state.selected_track_deg
        self._own_vertical: Vertical | None = None

    @property
    def next_due_s(self) -> float:
        times_s = (*(leg.due_s for leg in self._legs[1:2]), *(each.at_s for each in self._waiting))
        return min(times_s, default=math.inf)

    @property
    def is_off_own_way(self) -> bool:
        return self._is_vectored or self._own_vertical is not None

    @property
    def _wind_kt(self) -> complex:
        return self._airspace.scenario.wind.at(self.here, self.state.level)

    @property
    def _delay_s(self) -> float:
        return self.flight.delay_s if self.flight else 0.0

    def observe(self, state: AircraftState, here: complex) -> None:
        """A change to the autopilot that is not ours or its own is the user's, and has the last word."""
        before, self.state, self.here = self.state, state, here
        told, self._told = self._told, []
        if state.vertical != before.vertical and not any(
            each.startswith(("ALT", "SPD", "VNAV")) for each in told
        ):
            self._own_vertical, self._waiting, self.is_overruled = None, [], True
        is_sequenced = state.active == before.active or (
            state.active == before.active + 1
            and abs(complex(*self._airspace.projection.to_plane(before.route[before.active].lonlat)) - here)
            < _SEQUENCED_WITHIN_NMI
        )
        is_steered = state.selected_track_deg != before.selected_track_deg or not is_sequenced
        if turns := [each for each in told if each.startswith(("HDG", "DIRECT"))]:
            is_steered = not self._obeys(turns[-1])
        if is_steered or (state.route != before.route and state.selected_track_deg is None):
            self._legs, self._is_vectored, self._own_track_deg = [], False, state.selected_track_deg
            self._waiting, self.is_overruled = [], True
        self.is_overruled |= state.route != before.route

    def note_told(self, commands: Commands) -> None:
        self._told += commands
        self.is_outdated = True

    def _obeys(self, command: str) -> bool:
        """It may not, if the user gave a command in the same step."""
        state, value = self.state, command.rpartition(",")[2]
        if command.startswith("DIRECT"):
            # A waypoint that is very near is passed at once.
            reached = state.route[max(state.active - 1, 0) : state.active + 1]
            return state.selected_track_deg is None and value in (fix.name for fix in reached)
        if state.selected_track_deg is None:
            return False
        return abs(turn_deg(float(value), self._heading_deg(state.selected_track_deg))) < _UNKNOWN_DRIFT_DEG

    def speed_error_pct(self) -> float:
        """How far its ground speed is from what its airspeed gives in the wind that the planner has."""
        state = self.state
        if self.flight is None or state.is_accelerating:
            return 0.0
        track = self._airspace.direction(self.here, state.track_deg)
        expected_kt = abs(ground_velocity(track, state.airspeed_kt, self._wind_kt))
        return 100 * abs(state.ground_speed_kt / max(expected_kt, 1) - 1)

    def predict(self, settings: Settings, now_s: float) -> None:
        """From where it is. Turns that it has yet to be told stay, but a level or a speed is planned anew."""
        predictor = Predictor(self.state, self._airspace, settings, now_s)
        fixes, delay_s = predictor.fix_nodes(), self._delay_s
        self.is_overruled = self.is_outdated = False
        self.predicted_s, self._waiting = now_s, []
        is_cleared = self._legs and (self._is_vectored or any(map(self._needs_command, self._legs[1:])))
        if is_cleared:
            path = self._cleared_path(predictor)
            filed_path = path[next((i for i, node in enumerate(path) if node.fix), len(path) - 1) :]
        else:
            path = filed_path = predictor.own_path(self.state.selected_track_deg, fixes)
        self.flight, self._legs = None, []
        if path and abs(path[-1].point - predictor.here) > 1:
            self._follow(predictor.flight(path, filed_path, delay_s), fixes, settings, now_s)
            if not is_cleared:
                self._legs = self._legs[:1]  # it flies its own path with no word from us

    def clear(
        self, flight: Flight, instructions: Sequence[Instruction], settings: Settings, now_s: float
    ) -> None:
        """Take the route that the planner has found."""
        self._waiting += [each for each in instructions if not each.is_lateral]
        self._follow(
            flight, Predictor(self.state, self._airspace, settings, now_s).fix_nodes(), settings, now_s
        )

    def due_instructions(self, until_s: float) -> Iterator[Commands]:
        while len(self._legs) > 1 and self._legs[1].due_s <= until_s:
            self._legs.pop(0)
            if self._needs_command(leg := self._legs[0]):
                yield self._steer(leg)
        due = [each for each in self._waiting if each.at_s <= until_s]
        self._waiting = [each for each in self._waiting if each not in due]
        for instruction in due:
            self._own_vertical, self._level_told_s = self._own_vertical or self.state.vertical, until_s
            yield self._level_or_speed(instruction, is_alone=len(due) == 1)

    def way_back(
        self, settings: Settings, now_s: float, *, is_final: bool = False, with_level: bool = True
    ) -> Return:
        """One that is not final is for checking first, and is sought only where it saves an instruction."""
        state, instructions = self.state, list[tuple[InstructionRecord, Commands]]()
        fixes = Predictor(state, self._airspace, settings, now_s).fix_nodes()
        to_come = [leg for leg in self._legs[1:] if self._needs_command(leg)]
        is_planned = len(to_come) == 1 and to_come[0].towards is not None
        if self._is_vectored and (
            is_final or not is_planned or to_come[0].due_s > now_s + _LONGEST_HEADING_S
        ):
            fixes = self._fixes_ahead(fixes)
            state, instructions = self._back_on_course(fixes, now_s)
        is_on_course = bool(instructions) or not (self._is_vectored or to_come)
        is_settled = is_on_course and not self._waiting and now_s > self._level_told_s + _SHORTEST_LEVEL_S
        if (
            self._own_vertical
            and with_level
            and (is_final or (is_settled and state.level == state.target_level))
        ):
            state, vertical = _back_to(self._own_vertical, state, now_s)
            instructions += vertical
        predictor = Predictor(state, self._airspace, settings, now_s)
        path = predictor.own_path(state.selected_track_deg, fixes) if instructions and not is_final else []
        return Return(instructions, predictor.flight(path, path, self._delay_s) if path else None)

    def _back_on_course(
        self, fixes: Sequence[Node], now_s: float
    ) -> tuple[AircraftState, list[tuple[InstructionRecord, Commands]]]:
        state, name = self.state, self.state.callsign
        if self._own_track_deg is not None:
            value = self._heading_deg(self._own_track_deg)
            words = InstructionRecord(now_s, "heading", round(value), f"resume heading {heading_text(value)}")
            return replace(state, selected_track_deg=self._own_track_deg), [
                (words, (f"HDG {name},{value:.2f}",))
            ]
        if not fixes or (fix := fixes[0].fix) is None:
            return state, []
        words = InstructionRecord(now_s, "direct", fix.name, f"direct {fix.name}", point_of(fixes[0].point))
        return replace(state, selected_track_deg=None), [(words, (f"DIRECT {name},{fix.name}",))]

    def go_back(self, way: Return) -> None:
        """Its commands are about to be given."""
        if any(each.kind not in ("heading", "direct") for each, _ in way.instructions):
            self._own_vertical = None
        self._legs, self._waiting, self._is_vectored = [], [], False

    def _follow(self, flight: Flight, fixes: Sequence[Node], settings: Settings, now_s: float) -> None:
        flown = flight.flown_by(Pilot.assumed(settings)).flown
        self.flight, self._legs = (
            flight,
            legs_of(flight, flown, fixes, self._airspace.scenario, settings, now_s),
        )

    def _cleared_path(self, predictor: Predictor) -> list[Node]:
        """The present leg ends abeam of where it did, on the track that is really being flown."""
        track_deg, legs = self.state.selected_track_deg, self._legs
        if track_deg is None:
            return [leg.end for leg in legs]
        count = next((n for n, leg in enumerate(legs[1:], 1) if self._needs_command(leg)), len(legs))
        present = predictor.along_track(track_deg, abs(legs[count - 1].end.point - predictor.here))
        return [*present, *(leg.end for leg in legs[count:])]

    def _needs_command(self, leg: Leg) -> bool:
        state = self.state
        if leg.follows_route:
            return False
        if state.selected_track_deg is None:
            return leg.towards is None or leg.towards.fix != state.route[state.active]
        is_same_track = abs(turn_deg(state.selected_track_deg, leg.track_deg)) < _SAME_TRACK_DEG
        return not is_same_track or (leg.towards is not None and self._own_track_deg is None)

    def _steer(self, leg: Leg) -> Commands:
        name = self.state.callsign
        if leg.towards is not None and leg.towards.fix is not None and self._own_track_deg is None:
            self._is_vectored = False
            return (f"DIRECT {name},{leg.towards.fix.name}",)
        own_deg = self._own_track_deg
        self._is_vectored = own_deg is None or any(
            abs(turn_deg(own_deg, each.track_deg)) >= _SAME_TRACK_DEG for each in self._legs
        )
        return (f"HDG {name},{self._heading_deg(leg.track_deg if self._is_vectored else own_deg or 0):.2f}",)

    def _heading_deg(self, track_deg: float) -> float:
        """BlueSky turns a heading into a track in the wind of that place, and then holds the track."""
        scenario = self._airspace.scenario
        north_deg = scenario.north_deg(point_of(self.here)) if scenario.wind.is_field else 0.0
        track = complex(*ahead((0, 0), track_deg + north_deg, 1))
        heading = heading_for_track(track, self._wind_kt / self.state.airspeed_kt)
        return (heading_deg((0, 0), point_of(heading)) - north_deg) % 360

    def _level_or_speed(self, instruction: Instruction, *, is_alone: bool) -> Commands:
        state, value = self.state, float(instruction.value or 0)
        if instruction.kind != "level":
            return (_speed_command(state.callsign, Speed(value, instruction.kind == "mach")),)
        rate_fpm = state.performance.climb_fpm if value > state.level else DESCENT_FPM
        commands: Commands = (f"ALT {state.callsign},{altitude_text(value)},{rate_fpm}",)
        if is_alone and value >= LOWEST_MACH_LEVEL and not state.speed.is_mach:
            # The plan holds the Mach number through a change of level, where BlueSky would hold the CAS.
            commands += (
                _speed_command(state.callsign, Speed(kt_to_mach(state.airspeed_kt, state.level), True)),
            )
        return commands

    def _fixes_ahead(self, fixes: list[Node]) -> list[Node]:
        """From the one that the plan leads to, or else from the first that is not behind it."""
        planned = next((leg.towards.fix for leg in self._legs if leg.towards), None)
        track = self._airspace.direction(self.here, self.state.track_deg)
        for number, node in enumerate(fixes):
            is_ahead = abs(turn_angle(track, node.point - self.here)) < _SHARPEST_RETURN_RAD
            if node.fix == planned if planned else is_ahead:
                return fixes[number:]
        return []


def _speed_command(callsign: str, speed: Speed) -> str:
    return f"SPD {callsign},M{speed.value:.4f}" if speed.is_mach else f"SPD {callsign},{speed.value:.1f}"


def _back_to(
    own: Vertical, state: AircraftState, now_s: float
) -> tuple[AircraftState, list[tuple[InstructionRecord, Commands]]]:
    """The state once the pilot has the level and speed back, and the instruction that gives them."""
    name, commands = state.callsign, []
    has_vnav = own.has_vnav and state.selected_track_deg is None
    level, speed = state.target_level if own.level is None else own.level, own.speed or state.speed
    if has_vnav or (own.has_vnav_speed and state.selected_track_deg is None):
        commands.append(f"VNAV {name},ON")
    if not has_vnav:
        commands.append(f"ALT {name},{altitude_text(level)},{own.rate_fpm or _USUAL_RATE_FPM:.0f}")
    if own.speed is not None:
        commands.append(_speed_command(name, own.speed))
    is_level = has_vnav or level != state.target_level
    words = InstructionRecord(
        now_s, "level", round(level), "resume own levels" if has_vnav else f"resume FL{level:03.0f}"
    )
    if not is_level:
        words = InstructionRecord(
            now_s, "mach" if speed.is_mach else "ias", round(speed.value, 2), "resume normal speed"
        )
    back = replace(
        state,
        vertical=own._replace(has_vnav=has_vnav),
        target_level=level,
        target_rate_fpm=own.rate_fpm or _USUAL_RATE_FPM,
        speed=speed,
    )
    return back, [(words, tuple(commands))]
