"""Carries out the commands that create and steer aircraft."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from atc_desktop.formats.bluesky.arguments import Arguments, Position, Speed
from atc_desktop.formats.bluesky.pilot import DEFAULT_CLIMB_FPM, Pilot, Target
from atc_desktop.formats.bluesky.script import seconds
from atc_desktop.formats.import_context import Stage, cut
from atc_desktop.formats.parsing.summary import Place, Summary
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight
from atc_desktop.model.limits import (
    MAX_FLIGHTS,
    MAX_LEVEL,
    MAX_ROUTE_POINTS,
    require_at_most,
    require_between,
)
from atc_desktop.model.units import SECONDS_PER_HOUR, Floats, Point, ahead, heading_deg, mach_to_kt

CREATING = ("CRE", "CRECONFS")
STEERING = (
    *("ADDWPT", "ADDWPTMODE", "AFTER", "BEFORE", "DEST", "DIRECT", "DELWPT", "DELRTE"),
    *("HDG", "ALT", "VS", "SPD", "LNAV", "VNAV", "MOVE", "DEL"),
)
_TURN_MODES = ("FLYBY", "FLYOVER", "FLYTURN")
_PROTECTED_NMI = 5.0
# A flight that starts or ends within this time of the sector is kept whole.
_APPROACH_S = 120.0


class Order(NamedTuple):
    """`fixes` are the waypoints that it names, where they stood when it was given."""

    time_s: float
    place: Place
    verb: str
    callsign: str
    words: list[str]
    fixes: dict[str, Point]


@dataclass
class _Aircraft:
    created: Order
    pilot: Pilot
    mach: float | None
    deleted_s: float = math.inf
    unnamed: int = 0
    has_unknown_destination: bool = False


@dataclass(frozen=True)
class Orders:
    orders: list[Order]

    @property
    def lonlats(self) -> Floats:
        found = []
        for order in self.orders:
            if order.verb in ("CRE", "ADDWPT"):
                with suppress(InputError):
                    found.append(Arguments(order.words[order.verb == "CRE" :], order.fixes).lonlat())
        return np.array(found).reshape(-1, 2)

    def flights(self, stage: Stage, summary: Summary) -> Iterator[tuple[Place, Flight]]:
        created: list[_Aircraft] = []
        flying: dict[str, _Aircraft] = {}
        for index, order in enumerate(self.orders):
            stage.work.report(index / len(self.orders) / 2)
            with summary.skipping("flight" if order.verb in CREATING else "command", order.place):
                if order.verb in CREATING:
                    created.append(_created(order, flying, stage))
                    flying[order.callsign] = created[-1]
                elif order.callsign not in flying:
                    raise InputError(f"there is no such flight at that time: {quoted(order.callsign)}")
                elif order.verb == "DEL":
                    flying.pop(order.callsign).deleted_s = order.time_s
                else:
                    _steer(flying[order.callsign], order, summary)
            require_at_most("flights", len(created), MAX_FLIGHTS)
        for index, aircraft in enumerate(created):
            stage.work.report((1 + index / len(created)) / 2)
            with summary.skipping("flight", aircraft.created.place, aircraft.created.callsign):
                yield aircraft.created.place, _flight(aircraft, summary)


def _located(position: Position, stage: Stage) -> tuple[str | None, Point]:
    name, lonlat = position
    return stage.fix(name or "") if lonlat is None else (name, stage.point(lonlat))


def _created(order: Order, flying: dict[str, _Aircraft], stage: Stage) -> _Aircraft:
    if order.callsign in flying:
        raise InputError(f"its callsign is already in use: {quoted(order.callsign)}")
    arguments = Arguments(order.words, order.fixes)
    arguments.word("an aircraft type")
    if order.verb == "CRECONFS":
        pilot = _in_conflict(order.time_s, arguments, flying)
    else:
        point, heading = _located(arguments.position(), stage)[1], arguments.heading_deg()
        level, speed = arguments.flight_level(), arguments.speed()
        if level is None or speed is None:
            raise InputError("it lacks an altitude or a speed")
        pilot = Pilot(stage, order.time_s, point, heading, level, speed, level)
    mach = pilot.speed.value if pilot.speed.is_mach else None
    if mach is not None:
        # BlueSky holds the calibrated airspeed that an aircraft was created with.
        pilot.speed = Speed.calibrated(mach_to_kt(mach, pilot.level), pilot.level)
    return _Aircraft(order, pilot, mach)


def _in_conflict(time_s: float, arguments: Arguments, flying: dict[str, _Aircraft]) -> Pilot:
    callsign = arguments.word("a flight to meet")
    if callsign not in flying:
        raise InputError(f"there is no such flight at that time: {quoted(callsign)}")
    other = flying[callsign].pilot
    other.fly(time_s)
    angle_deg, miss_nmi = arguments.number("an angle"), arguments.number("a distance")
    require_between("the distance of a conflict", miss_nmi, -100, 100)
    lead_s = seconds(arguments.word("a time"))
    above, vertical_lead = arguments.level() or 0.0, arguments.optional()
    level, speed = other.level + above, arguments.speed()
    require_between("a flight level", level, 0, MAX_LEVEL)
    other_kt = other.speed.true_kt(other.level)
    speed = speed or Speed.calibrated(other_kt, level)
    north_deg = other.stage.globe.north_deg
    other_deg = other.true_heading_deg + north_deg(other.point)
    own, others = (
        ahead((0, 0), other_deg + angle_deg, speed.true_kt(level)),
        ahead((0, 0), other_deg, other_kt),
    )
    closing_deg = heading_deg(own, others)
    inside_nmi = math.sqrt(max(_PROTECTED_NMI**2 - miss_nmi**2, 0))
    abeam = ahead(other.point, closing_deg, math.dist(own, others) * lead_s / SECONDS_PER_HOUR + inside_nmi)
    point = ahead(abeam, closing_deg - 90, miss_nmi)
    pilot = Pilot(
        other.stage, time_s, point, other_deg + angle_deg - north_deg(point), level, speed, other.level
    )
    if abs(above) > 10:
        pilot.climb_fpm = (
            (abs(above) - 10) * 6_000 / max(seconds(vertical_lead) if vertical_lead else lead_s, 1)
        )
    return pilot


def _steer(aircraft: _Aircraft, order: Order, summary: Summary) -> None:
    pilot, verb, arguments = aircraft.pilot, order.verb, Arguments(order.words, order.fixes)
    pilot.fly(order.time_s)
    if verb == "HDG":
        pilot.true_heading_deg, pilot.lnav = arguments.heading_deg(), False
        pilot.turn_here()
    elif verb in ("ALT", "VS"):
        level = arguments.flight_level() if verb == "ALT" else None
        if arguments.peek():
            pilot.climb_fpm = max(abs(arguments.number("a rate")) or DEFAULT_CLIMB_FPM, 1)
        pilot.selected_level, pilot.vnav_level = pilot.selected_level if level is None else level, False
    elif verb == "SPD":
        pilot.speed, pilot.vnav_speed = arguments.speed() or pilot.speed, False
    elif verb in ("LNAV", "VNAV"):
        on = arguments.word("ON or OFF") in ("ON", "TRUE", "YES", "Y", "1")
        if verb == "VNAV":
            pilot.vnav_level = pilot.vnav_speed = on
        else:
            pilot.lnav = on and pilot.active < len(pilot.targets)
    elif verb == "MOVE":
        if order.time_s > aircraft.created.time_s:
            raise InputError("a flight cannot jump (MOVE) once it is under way")
        pilot.point, level = _located(arguments.position(), pilot.stage)[1], arguments.flight_level()
        if level is not None:
            pilot.level = pilot.selected_level = level
        if arguments.peek():
            pilot.true_heading_deg = arguments.heading_deg()
        else:
            arguments.optional()
        pilot.speed = arguments.speed() or pilot.speed
    else:
        _edit_route(aircraft, order, arguments, summary)


def _edit_route(aircraft: _Aircraft, order: Order, arguments: Arguments, summary: Summary) -> None:
    pilot, verb = aircraft.pilot, order.verb
    mode = arguments.peek().replace("-", "")
    if verb == "ADDWPTMODE" or (verb == "ADDWPT" and (mode in _TURN_MODES or mode.startswith("TURN"))):
        pilot.overfly_mode = mode == "FLYOVER"
    elif verb == "DIRECT":
        pilot.active, pilot.lnav = _index(pilot, arguments.word("a waypoint")), True
        pilot.turn_here()
    elif verb == "DELRTE" or (verb == "DELWPT" and mode == "*"):
        pilot.targets, pilot.active, pilot.lnav = [], 0, False
    elif verb == "DELWPT":
        gone = _index(pilot, arguments.word("a waypoint"))
        del pilot.targets[gone]
        pilot.active -= gone < pilot.active
        pilot.lnav &= bool(pilot.targets)
    elif verb == "DEST":
        if pilot.targets and pilot.targets[-1].is_destination:
            pilot.targets.pop()
        pilot.flies_on = aircraft.has_unknown_destination = True  # until it has been located
        name, point = _located(arguments.position(), pilot.stage)
        pilot.add(Target((name or "DEST").upper(), name, point, is_destination=True))
        pilot.vnav_level = pilot.vnav_speed = True
        pilot.flies_on = aircraft.has_unknown_destination = False
        summary.say("A destination (DEST) is a last waypoint: flights do not descend to land there.")
    else:
        _add_waypoint(aircraft, order, arguments)


def _add_waypoint(aircraft: _Aircraft, order: Order, arguments: Arguments) -> None:
    pilot = aircraft.pilot
    after = arguments.word("a waypoint") if order.verb == "AFTER" else ""
    before = arguments.word("a waypoint") if order.verb == "BEFORE" else ""
    if arguments.peek() == "ADDWPT":
        arguments.optional()
    name, point = _located(arguments.position(), pilot.stage)
    level, speed = arguments.flight_level(), arguments.speed()
    after, before = after or arguments.optional(), before or arguments.optional()
    index = _index(pilot, after) + 1 if after else _index(pilot, before) if before else None
    aircraft.unnamed += name is None
    label = name.upper() if name else f"{order.callsign}{aircraft.unnamed:03d}"
    require_at_most("waypoints", len(pilot.targets), MAX_ROUTE_POINTS)
    pilot.add(Target(label, name, point, level, speed), index)
    pilot.flies_on = aircraft.has_unknown_destination


def _index(pilot: Pilot, label: str) -> int:
    for index, target in enumerate(pilot.targets):
        if target.label == label:
            return index
    raise InputError(f"the waypoint is not in the route: {quoted(label)}")


def _flight(aircraft: _Aircraft, summary: Summary) -> Flight:
    pilot, order = aircraft.pilot, aircraft.created
    pilot.fly(aircraft.deleted_s, ending=True)
    route = pilot.route()
    if len(route) < 2:
        raise InputError("it is never in the sector")
    mach_kt = mach_to_kt(aircraft.mach or 0.0, route[0].level)
    route = tuple(replace(w, speed_kt=mach_kt) if math.isclose(w.speed_kt, mach_kt) else w for w in route)
    flight = Flight(
        order.callsign, route, order.time_s, aircraft.mach if route[0].speed_kt == mach_kt else None
    )
    inside = pilot.stage.time_inside(flight.trajectory.rows)
    if inside is None or inside[1] - inside[0] < 1:
        raise InputError("it is never in the sector")
    if not (pilot.vnav_level or pilot.vnav_speed) and any(t.level or t.speed for t in pilot.targets):
        summary.say("As in BlueSky, the levels and speeds of waypoints count only while VNAV is on.")
    start_s, end_s = flight.start_s, flight.trajectory.end_s
    return cut(
        flight,
        inside[0] if inside[0] - start_s > _APPROACH_S else start_s,
        inside[1] if end_s - inside[1] > _APPROACH_S else end_s,
    )
