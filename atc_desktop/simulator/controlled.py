"""One aircraft under control: how it will fly, what it has yet to be told, and how it goes back."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from atc_desktop.flying.motion import ground_velocity
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import Clearance, Direct, Heading, Instruction, Level, Speed, Via, in_force
from atc_desktop.model.limits import MAX_TIME_S
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import point_of, turn_deg
from atc_desktop.simulator import commands
from atc_desktop.simulator.airspace import Airspace
from atc_desktop.simulator.commands import Command
from atc_desktop.simulator.prediction import Node, Predictor
from atc_desktop.simulator.states import AircraftState, Vertical
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.speaking import DrawnRoute

_SAME_HEADING_DEG = 1.0
_OWN_TRACK_DEG = 0.02
_SEQUENCED_WITHIN_NMI = 25.0
_SHORTEST_LEVEL_S = 60.0
_SHORTEST_TRACK_S = 2.0
_LONGEST_HEADING_S = 600.0


class Return(NamedTuple):
    """The way back to what the pilot had, and the flight that it gives."""

    commands: list[Command]
    flight: Flight | None


class ControlledAircraft:
    """An aircraft of BlueSky, with the instructions that are still to come.

    It has no `flight` while it is of no concern to the sector. That flight `is_overruled` by a command of
    the user's, and `is_outdated` by one of ours, which BlueSky may carry out a little otherwise.

    Its `_vector` is the instruction that it follows by tracks of ours: a heading, or a direct to a point that
    is no waypoint of BlueSky's. What the pilot had is remembered from our first instruction, until it is
    given back or the user gives another: `_own_track_deg` if that was a heading, and `_own_vertical`.
    """

    def __init__(self, state: AircraftState, airspace: Airspace) -> None:
        self.state, self._airspace = state, airspace
        self.here = 0j
        self.flight: Flight | None = None
        self.is_overruled = True
        self.is_outdated = False
        self.predicted_s = self._level_told_s = self._track_ends_s = -math.inf
        self._to_come: list[Instruction] = []
        self._told: list[Instruction] = []
        self._vector: Heading | Direct | None = None
        self._own_track_deg = state.selected_track_deg
        self._own_vertical: Vertical | None = None

    @property
    def next_due_s(self) -> float:
        times_s = [self._track_ends_s if self._vector else math.inf, *(each.at_s for each in self._to_come)]
        return min(times_s) if self.flight else math.inf

    @property
    def is_off_own_way(self) -> bool:
        return self._vector is not None or self._own_vertical is not None

    @property
    def _turns_to_come(self) -> list[Instruction]:
        return [each for each in self._to_come if each.is_lateral]

    @property
    def _rejoining_point(self) -> complex | None:
        """The point of the direct that ends its vectors."""
        directs = (each for each in (self._vector, *self._to_come) if isinstance(each, Direct))
        return next((complex(*each.point) for each in directs), None)

    @property
    def _delay_s(self) -> float:
        return self.flight.delay_s if self.flight else 0.0

    def observe(self, state: AircraftState, here: complex) -> None:
        """Take its new state. A change to the autopilot that is not ours or its own has the last word."""
        before, self.state = self.state, state
        told, self._told = self._told, []
        self.here = here
        if state.vertical != before.vertical and all(each.is_lateral for each in told):
            self._own_vertical = None
            self._to_come = self._turns_to_come
            self.is_overruled = True
        is_sequenced = state.active == before.active or (
            state.active == before.active + 1
            and abs(complex(*self._airspace.projection.to_plane(before.route[before.active].lonlat)) - here)
            < _SEQUENCED_WITHIN_NMI
        )
        is_steered = state.selected_track_deg != before.selected_track_deg or not is_sequenced
        if turns := [each for each in told if each.is_lateral]:
            is_steered = not self._obeys(turns[-1])
        if is_steered or (state.route != before.route and state.selected_track_deg is None):
            self._vector, self._to_come = None, []
            self.is_overruled = True
        if self._vector is None:
            self._own_track_deg = state.selected_track_deg
        self.is_overruled |= state.route != before.route

    def note_told(self, command: Command) -> None:
        self._told.append(command.instruction)
        self.is_outdated |= not command.is_correction

    def _obeys(self, turn: Instruction) -> bool:
        """Whether its autopilot has our turn. It may not, if the user gave a command in the same step."""
        state = self.state
        match turn, state.selected_track_deg:
            case Heading(true_deg=true_deg), float(track_deg):
                return abs(turn_deg(true_deg, state.heading_for(track_deg))) < _SAME_HEADING_DEG
            case Direct(fix=fix), None:
                reached = state.route[max(state.active - 1, 0) : state.active + 1]  # a near one is passed
                return any(each.name == fix.name for each in reached)
        return False

    def speed_error_pct(self) -> float:
        """How far its ground speed is from what its airspeed gives in the wind that the planner has."""
        state = self.state
        if self.flight is None or state.is_accelerating:
            return 0.0
        track = self._airspace.direction(self.here, state.track_deg)
        wind_kt = self._airspace.scenario.wind.at(self.here, state.level)
        expected_kt = abs(ground_velocity(track, state.airspeed_kt, wind_kt))
        return 100 * abs(state.ground_speed_kt / max(expected_kt, 1) - 1)

    def predict(self, settings: Settings, now_s: float) -> None:
        """Make its flight anew from where it is, with its vector and the instructions still to come."""
        predictor = Predictor(self.state, self._airspace, settings, now_s)
        self.is_overruled = self.is_outdated = False
        self.predicted_s = self._track_ends_s = now_s
        if self._vector and (point := self._rejoining_point) is not None:
            path = predictor.path_by(point, self._own_track_deg)
            self.flight = predictor.flight(path, self._delay_s, [self._vector, *self._to_come])
        else:
            path = predictor.own_path(self.state.selected_track_deg, predictor.fixes)
            self.flight = predictor.flight(path, self._delay_s, self._to_come)

    def take_clearances(self, flight: Flight) -> None:
        """Take its flight as the planner has it. A list of points is put into headings and directs."""
        if self.flight is None or not (new := flight.clearances[len(self.flight.clearances) :]):
            return
        instructions = in_force([Clearance(-MAX_TIME_S, tuple(self._to_come)), *new])
        self.flight, self._to_come = flight, []
        for each in instructions:
            if isinstance(each, Via):
                route = DrawnRoute(
                    flight, self._airspace.scenario, flight.pilot, flight.timed_route, each.at_s
                )
                self._to_come += route.instructions(0.0, is_navigating=self._vector is None)
            else:
                self._to_come.append(each)

    def due_commands(self, settings: Settings, now_s: float, until_s: float) -> Iterator[Command]:
        """The commands for the instructions that begin by a time, and for a track that has run out."""
        if self.flight is None or self.next_due_s > until_s:
            return
        due = {each.axis: each for each in self._to_come if each.at_s <= until_s}.values()  # the last of each
        self._to_come = [each for each in self._to_come if each.at_s > until_s]
        turns = [each for each in due if isinstance(each, Heading | Direct)]
        turn = turns[-1] if turns else self._vector if self._track_ends_s <= until_s else None
        if turn:
            yield from self._steer(turn, self.flight, Predictor(self.state, self._airspace, settings, now_s))
        for instruction in due:
            if isinstance(instruction, Level | Speed):
                self._own_vertical = self._own_vertical or self.state.vertical
                self._level_told_s = until_s
                has_speed = any(isinstance(each, Speed) for each in due)
                yield commands.level_or_speed(self.state, instruction, has_speed=has_speed)

    def _steer(self, turn: Heading | Direct, flight: Flight, predictor: Predictor) -> Iterator[Command]:
        """Begin a turn or keep to it: by LNAV where that leads the same way, and else by a track."""
        now_s, is_correction = predictor.now_s, turn is self._vector
        until_s = min([flight.flown.end_s, *(each.at_s for each in self._turns_to_come)])
        if isinstance(turn, Direct):
            point = complex(*turn.point)
            leaving_s = predictor.leaving_s(flight, point)
            if leaving_s < now_s + _SHORTEST_TRACK_S or self._is_by_lnav(turn, predictor):
                self._vector = None
                yield from self._back_on_course(predictor.fixes_from(point), now_s)
                return
            until_s = min(until_s, leaving_s)
        track_deg, self._track_ends_s = predictor.track_along(flight, turn, until_s)
        self._vector = turn
        if track_deg is not None:
            yield commands.track(self.state, track_deg, now_s)._replace(is_correction=is_correction)

    def _back_on_course(self, fixes: list[Node], now_s: float) -> list[Command]:
        """The command for its own heading, or else for the first of some waypoints, unless it has that."""
        state, own_deg = self.state, self._own_track_deg
        if own_deg is not None:
            is_held = abs(turn_deg(own_deg, state.selected_track_deg or 0.0)) < _OWN_TRACK_DEG
            return [] if is_held else [commands.track(state, own_deg, now_s)]
        fix = fixes[0].fix if fixes else None
        if fix is None or (state.selected_track_deg is None and fix == state.route[state.active]):
            return []
        return [commands.direct(state, Direct(now_s, Fix(fix.name, point_of(fixes[0].point))))]

    def _is_by_lnav(self, direct: Direct, predictor: Predictor) -> bool:
        return self._own_track_deg is None and predictor.is_on_way(complex(*direct.point))

    def way_back(
        self, settings: Settings, now_s: float, *, is_final: bool = False, with_level: bool = True
    ) -> Return:
        """The way back now. Unless it `is_final`, it has a flight, to be checked first."""
        state, back = self.state, list[Command]()
        predictor = Predictor(state, self._airspace, settings, now_s)
        fixes, point = predictor.fixes, self._rejoining_point
        if self._vector and (is_final or not self._is_soon_back(predictor)):
            fixes = fixes if point is None else predictor.fixes_from(point)
            if back := self._back_on_course(fixes, now_s):
                state = replace(state, selected_track_deg=self._own_track_deg)
        is_on_course = bool(back) or not (self._vector or self._turns_to_come)
        is_settled = (
            is_on_course
            and self._to_come == self._turns_to_come
            and now_s > self._level_told_s + _SHORTEST_LEVEL_S
            and state.level == state.target_level
        )
        if self._own_vertical and with_level and (is_final or is_settled):
            state, command = commands.own_vertical(state, self._own_vertical, now_s)
            back.append(command)
        if is_final or not back:
            return Return(back, None)
        predictor = Predictor(state, self._airspace, settings, now_s)
        return Return(
            back, predictor.flight(predictor.own_path(state.selected_track_deg, fixes), self._delay_s)
        )

    def _is_soon_back(self, predictor: Predictor) -> bool:
        """Whether all that is left of its vectors is a direct to a waypoint, before long."""
        match self._turns_to_come:
            case [Direct() as direct]:
                return direct.at_s <= predictor.now_s + _LONGEST_HEADING_S and self._is_by_lnav(
                    direct, predictor
                )
        return False

    def go_back(self, way: Return) -> None:
        """Forget its clearance, as the commands of a way back are about to be given."""
        if not all(each.instruction.is_lateral for each in way.commands):
            self._own_vertical = None
        self._vector, self._to_come = None, []
