"""Carries out the commands that create and steer aircraft."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from atc_desktop.formats.bluesky.arguments import Arguments, Position, Speed
from atc_desktop.formats.bluesky.autopilot import DEFAULT_CLIMB_FPM, Autopilot, AutopilotWaypoint
from atc_desktop.formats.bluesky.script import parse_time_s
from atc_desktop.formats.bluesky.wind_reader import WindCommands
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing.summary import FilePlace, Summary
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.routes import flight_between
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight, Waypoint
from atc_desktop.model.limits import (
    MAX_DISTANCE_NMI,
    MAX_FLIGHTS,
    MAX_LEVEL,
    MAX_ROUTE_POINTS,
    require_at_most,
    require_between,
)
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import SECONDS_PER_HOUR, Floats, Point, ahead, heading_deg, mach_to_kt, point_of
from atc_desktop.model.wind import STILL_AIR, Wind

CREATING_VERBS = ("CRE", "CRECONFS")
STEERING_VERBS = (
    *("ADDWPT", "ADDWPTMODE", "AFTER", "BEFORE", "DEST", "DIRECT", "DELWPT", "DELRTE"),
    *("HDG", "ALT", "VS", "SPD", "LNAV", "VNAV", "MOVE", "DEL"),
)
_TURN_MODES = ("FLYBY", "FLYOVER", "FLYTURN")
_DESIGNATOR = re.compile(r"[A-Z][A-Z0-9]{1,3}")
_SEPARATION_NMI = 5.0
# A flight that starts or ends within this time of the sector is kept whole.
_MAX_TIME_OUTSIDE_S = 120.0


class AircraftCommand(NamedTuple):
    """`fixes` are the waypoints that it names, where they stood when it was given.

    A heading that is given before any wind has no drift added, and so is a track.
    """

    time_s: float
    place: FilePlace
    verb: str
    callsign: str
    words: list[str]
    fixes: dict[str, Point]
    follows_wind: bool


@dataclass
class _Aircraft:
    creation: AircraftCommand
    autopilot: Autopilot
    mach: float | None
    deleted_s: float = math.inf
    unnamed_waypoints: int = 0
    has_unknown_destination: bool = False


@dataclass(frozen=True)
class AircraftCommands:
    """`types` holds, by callsign, those that count in place of the one that a flight is created with."""

    commands: list[AircraftCommand]
    wind: WindCommands
    types: Mapping[str, str | None]

    @property
    def lonlats(self) -> Floats:
        found = []
        for command in self.commands:
            if command.verb in ("CRE", "ADDWPT"):
                with suppress(InputError):
                    found.append(Arguments(command.words[command.verb == "CRE" :], command.fixes).lonlat())
        return np.array(found).reshape(-1, 2)

    def build_flights(self, context: ImportContext, summary: Summary) -> Iterator[tuple[FilePlace, Flight]]:
        created: list[_Aircraft] = []
        flying: dict[str, _Aircraft] = {}
        wind = self._wind_over_traffic(context, summary)
        for index, command in enumerate(self.commands):
            context.progress.report(index / len(self.commands) / 2)
            with summary.skipping("flight" if command.verb in CREATING_VERBS else "command", command.place):
                if command.verb in CREATING_VERBS:
                    created.append(_create_aircraft(command, flying, context, wind))
                    flying[command.callsign] = created[-1]
                elif command.callsign not in flying:
                    raise InputError(f"there is no such flight at that time: {quoted(command.callsign)}")
                elif command.verb == "DEL":
                    flying.pop(command.callsign).deleted_s = command.time_s
                else:
                    _steer(flying[command.callsign], command, summary)
            require_at_most("flights", len(created), MAX_FLIGHTS)
        for index, aircraft in enumerate(created):
            context.progress.report((1 + index / len(created)) / 2)
            with summary.skipping("flight", aircraft.creation.place, aircraft.creation.callsign):
                flight = _finish_flight(aircraft, self._type(aircraft.creation, summary), summary)
                yield aircraft.creation.place, flight

    def _wind_over_traffic(self, context: ImportContext, summary: Summary) -> Wind:
        """A field is made to cover routes. There are none yet, so one across all the traffic stands in."""
        if not self.wind:
            return STILL_AIR
        corners = np.reshape(context.sector.shape.bounds, (2, 2))
        points = np.vstack([corners, context.required_projection.to_plane(self.lonlats)])
        points = points.clip(-MAX_DISTANCE_NMI, MAX_DISTANCE_NMI)
        across = tuple(Waypoint((x, y), 0, 1_000) for x, y in (points.min(axis=0), points.max(axis=0)))
        area = Scenario("traffic", context.sector, (Flight("ACROSS", across),), projection=context.projection)
        return self.wind.build_wind(area, None, summary)

    def _type(self, creation: AircraftCommand, summary: Summary) -> str | None:
        word = creation.words[0]
        if _DESIGNATOR.fullmatch(word):
            return self.types.get(creation.callsign, word)
        summary.add("Ignored", "type", f"it is not an ICAO designator: {quoted(word)}", [creation.place])
        return None


def _name_and_point(position: Position, context: ImportContext) -> tuple[str | None, Point]:
    name, lonlat = position
    return context.fix(name or "") if lonlat is None else (name, context.to_plane(lonlat))


def _create_aircraft(
    command: AircraftCommand, flying: dict[str, _Aircraft], context: ImportContext, wind: Wind
) -> _Aircraft:
    if command.callsign in flying:
        raise InputError(f"its callsign is already in use: {quoted(command.callsign)}")
    arguments = Arguments(command.words, command.fixes)
    arguments.word("an aircraft type")
    if command.verb == "CRECONFS":
        autopilot = _create_in_conflict(command.time_s, arguments, flying)
    else:
        point, heading = _name_and_point(arguments.position(), context)[1], arguments.heading_deg()
        level, speed = arguments.flight_level(), arguments.speed()
        if level is None or speed is None:
            raise InputError("it lacks an altitude or a speed")
        autopilot = Autopilot(context, wind, command.time_s, point, heading, level, speed, level)
        if command.follows_wind:
            autopilot.take_heading(heading)
    mach = autopilot.speed.value if autopilot.speed.is_mach else None
    if mach is not None:
        # BlueSky holds the calibrated airspeed that an aircraft was created with.
        autopilot.speed = Speed.calibrated(mach_to_kt(mach, autopilot.level), autopilot.level)
    return _Aircraft(command, autopilot, mach)


def _create_in_conflict(time_s: float, arguments: Arguments, flying: dict[str, _Aircraft]) -> Autopilot:
    """CRECONFS: places an aircraft so that it loses separation with another after a given time."""
    callsign = arguments.word("a flight to meet")
    if callsign not in flying:
        raise InputError(f"there is no such flight at that time: {quoted(callsign)}")
    other = flying[callsign].autopilot
    other.fly(time_s)
    angle_deg, miss_nmi = arguments.number("an angle"), arguments.number("a distance")
    require_between("the distance of a conflict", miss_nmi, -100, 100)
    time_to_loss_s = parse_time_s(arguments.word("a time"))
    levels_above, time_to_vertical_loss = arguments.altitude_fl() or 0.0, arguments.optional()
    level, speed = other.level + levels_above, arguments.speed()
    require_between("a flight level", level, 0, MAX_LEVEL)
    other_velocity = point_of(other.ground_velocity_kt)
    own_deg = heading_deg((0, 0), other_velocity) + angle_deg
    # With a speed the angle gives a heading. Without, it gives a track, flown at the other's ground speed.
    if speed:
        wind_kt = other.wind.at(complex(*other.point), level)
        own_velocity = point_of(complex(*ahead((0, 0), own_deg, speed.true_kt(level))) + wind_kt)
    else:
        own_velocity = ahead((0, 0), own_deg, math.hypot(*other_velocity))
    closing_deg = heading_deg(own_velocity, other_velocity)
    inside_nmi = math.sqrt(max(_SEPARATION_NMI**2 - miss_nmi**2, 0))
    abeam = ahead(
        other.point,
        closing_deg,
        math.dist(own_velocity, other_velocity) * time_to_loss_s / SECONDS_PER_HOUR + inside_nmi,
    )
    point = ahead(abeam, closing_deg - 90, miss_nmi)
    airspeed_kt = abs(complex(*own_velocity) - other.wind.at(complex(*point), level))
    speed = speed or Speed.calibrated(airspeed_kt, level)
    track_deg = heading_deg((0, 0), own_velocity) - other.context.required_projection.north_deg(point)
    autopilot = Autopilot(other.context, other.wind, time_s, point, track_deg, level, speed, other.level)
    if abs(levels_above) > 10:
        autopilot.climb_fpm = (
            (abs(levels_above) - 10)
            * 6_000
            / max(parse_time_s(time_to_vertical_loss) if time_to_vertical_loss else time_to_loss_s, 1)
        )
    return autopilot


def _steer(aircraft: _Aircraft, command: AircraftCommand, summary: Summary) -> None:
    autopilot, verb, arguments = aircraft.autopilot, command.verb, Arguments(command.words, command.fixes)
    autopilot.fly(command.time_s)
    if verb == "HDG":
        autopilot.true_track_deg, autopilot.lnav = arguments.heading_deg(), False
        if command.follows_wind:
            autopilot.take_heading(autopilot.true_track_deg)
        autopilot.start_turn_overhead()
    elif verb in ("ALT", "VS"):
        level = arguments.flight_level() if verb == "ALT" else None
        if arguments.peek():
            autopilot.climb_fpm = max(abs(arguments.number("a rate")) or DEFAULT_CLIMB_FPM, 1)
        autopilot.selected_level, autopilot.vnav_level = (
            autopilot.selected_level if level is None else level,
            False,
        )
    elif verb == "SPD":
        autopilot.speed, autopilot.vnav_speed = arguments.speed() or autopilot.speed, False
    elif verb in ("LNAV", "VNAV"):
        on = arguments.word("ON or OFF") in ("ON", "TRUE", "YES", "Y", "1")
        if verb == "VNAV":
            autopilot.vnav_level = autopilot.vnav_speed = on
        else:
            autopilot.lnav = on and autopilot.active_index < len(autopilot.waypoints)
    elif verb == "MOVE":
        if command.time_s > aircraft.creation.time_s:
            raise InputError("a flight cannot jump (MOVE) once it is under way")
        autopilot.point, level = (
            _name_and_point(arguments.position(), autopilot.context)[1],
            arguments.flight_level(),
        )
        if level is not None:
            autopilot.level = autopilot.selected_level = level
        if arguments.peek():
            autopilot.true_track_deg = arguments.heading_deg()
        else:
            arguments.optional()
        autopilot.speed = arguments.speed() or autopilot.speed
    else:
        _edit_route(aircraft, command, arguments, summary)


def _edit_route(
    aircraft: _Aircraft, command: AircraftCommand, arguments: Arguments, summary: Summary
) -> None:
    autopilot, verb = aircraft.autopilot, command.verb
    mode = arguments.peek().replace("-", "")
    if verb == "ADDWPTMODE" or (verb == "ADDWPT" and (mode in _TURN_MODES or mode.startswith("TURN"))):
        autopilot.overfly_mode = mode == "FLYOVER"
    elif verb == "DIRECT":
        autopilot.active_index, autopilot.lnav = (
            _waypoint_index(autopilot, arguments.word("a waypoint")),
            True,
        )
        autopilot.start_turn_overhead()
    elif verb == "DELRTE" or (verb == "DELWPT" and mode == "*"):
        autopilot.waypoints, autopilot.active_index, autopilot.lnav = [], 0, False
    elif verb == "DELWPT":
        deleted_index = _waypoint_index(autopilot, arguments.word("a waypoint"))
        del autopilot.waypoints[deleted_index]
        autopilot.active_index -= deleted_index < autopilot.active_index
        autopilot.lnav &= bool(autopilot.waypoints)
    elif verb == "DEST":
        if autopilot.waypoints and autopilot.waypoints[-1].is_destination:
            autopilot.waypoints.pop()
        autopilot.continues_to_boundary = aircraft.has_unknown_destination = True  # until it has been located
        name, point = _name_and_point(arguments.position(), autopilot.context)
        autopilot.add_waypoint(AutopilotWaypoint((name or "DEST").upper(), name, point, is_destination=True))
        autopilot.vnav_level = autopilot.vnav_speed = True
        autopilot.continues_to_boundary = aircraft.has_unknown_destination = False
        summary.add_remark("A destination (DEST) is a last waypoint: flights do not descend to land there.")
    else:
        _add_waypoint(aircraft, command, arguments)


def _add_waypoint(aircraft: _Aircraft, command: AircraftCommand, arguments: Arguments) -> None:
    autopilot = aircraft.autopilot
    after = arguments.word("a waypoint") if command.verb == "AFTER" else ""
    before = arguments.word("a waypoint") if command.verb == "BEFORE" else ""
    if arguments.peek() == "ADDWPT":
        arguments.optional()
    name, point = _name_and_point(arguments.position(), autopilot.context)
    level, speed = arguments.flight_level(), arguments.speed()
    after, before = after or arguments.optional(), before or arguments.optional()
    index = (
        _waypoint_index(autopilot, after) + 1
        if after
        else _waypoint_index(autopilot, before)
        if before
        else None
    )
    aircraft.unnamed_waypoints += name is None
    label = name.upper() if name else f"{command.callsign}{aircraft.unnamed_waypoints:03d}"
    require_at_most("waypoints", len(autopilot.waypoints), MAX_ROUTE_POINTS)
    autopilot.add_waypoint(AutopilotWaypoint(label, name, point, level, speed), index)
    autopilot.continues_to_boundary = aircraft.has_unknown_destination


def _waypoint_index(autopilot: Autopilot, label: str) -> int:
    for index, waypoint in enumerate(autopilot.waypoints):
        if waypoint.label == label:
            return index
    raise InputError(f"the waypoint is not in the route: {quoted(label)}")


def _finish_flight(aircraft: _Aircraft, designator: str | None, summary: Summary) -> Flight:
    autopilot, command = aircraft.autopilot, aircraft.creation
    autopilot.fly(aircraft.deleted_s, is_last_stretch=True)
    route = autopilot.route()
    if len(route) < 2:
        raise InputError("it is never in the sector")
    mach_kt = mach_to_kt(aircraft.mach or 0.0, route[0].level)
    route = tuple(replace(w, speed_kt=mach_kt) if math.isclose(w.speed_kt, mach_kt) else w for w in route)
    mach = aircraft.mach if route[0].speed_kt == mach_kt else None
    flight = Flight(
        command.callsign,
        route,
        command.time_s,
        mach,
        gives_airspeed=mach is None,
        type=designator,
        wind=autopilot.wind,
    )
    inside = autopilot.context.entry_and_exit_s(flight.trajectory.rows)
    if inside is None or inside[1] - inside[0] < 1:
        raise InputError("it is never in the sector")
    if not (autopilot.vnav_level or autopilot.vnav_speed) and any(
        waypoint.level or waypoint.speed for waypoint in autopilot.waypoints
    ):
        summary.add_remark("As in BlueSky, the levels and speeds of waypoints count only while VNAV is on.")
    start_s, end_s = flight.start_s, flight.trajectory.end_s
    return flight_between(
        flight,
        inside[0] if inside[0] - start_s > _MAX_TIME_OUTSIDE_S else start_s,
        inside[1] if end_s - inside[1] > _MAX_TIME_OUTSIDE_S else end_s,
    )
