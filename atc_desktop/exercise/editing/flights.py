"""Adding, changing and deleting flights."""

from dataclasses import replace
from typing import NamedTuple

from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.editing.fields import parse_level, parse_speed, parse_time_s, unused_name
from atc_desktop.exercise.editing.route_text import parse_route, point_text, route_words
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import mach_to_kt
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario


class FlightStrip(NamedTuple):
    """A flight as it is typed, as on a flight strip. A speed in knots `is_airspeed`, or over the ground."""

    callsign: str
    route: str
    level: str
    speed: str
    entry: str
    locked: bool = False
    type: str = ""
    is_airspeed: bool = False
    exit_level: str = ""


def strip_of(flight: Flight, scenario: Scenario) -> FlightStrip:
    route = flight.route
    # A name that stands for two places would not say which is meant.
    places = {
        each.name: {other.point for other in route if other.name == each.name} for each in route if each.name
    }
    names = [each.name if each.name and len(places[each.name]) == 1 else None for each in route]
    return FlightStrip(
        flight.callsign,
        " ".join(point_text(each.point, scenario, name) for each, name in zip(route, names, strict=True)),
        f"{route[0].level:.0f}",
        f"M{flight.mach:.3g}" if flight.mach else f"{route[0].speed_kt:.0f}",
        clock_text(flight.start_s),
        flight.locked,
        flight.type or "",
        flight.holds_airspeed,
        "" if flight.exit_level is None else f"{flight.exit_level:g}",
    )


def new_strip(scenario: Scenario, now_s: float) -> FlightStrip:
    callsign = unused_name("NEW", {flight.callsign for flight in scenario.flights})
    level = f"{scenario.sector.cruising_level(350):.0f}"
    return FlightStrip(callsign, "", level, "M0.78", clock_text(now_s), is_airspeed=True)


def with_strip(scenario: Scenario, strip: FlightStrip, old: Flight | None = None) -> Scenario:
    """Add a flight or change the `old` one. Whatever was not retyped stays exactly as it was."""
    if any(flight.callsign == strip.callsign and flight is not old for flight in scenario.flights):
        raise InputError(f"there is already a flight {strip.callsign}")
    if old is not None:
        changed = _edited_flight(old, strip, scenario)
        return replace(scenario, flights=tuple(changed if f is old else f for f in scenario.flights))
    level = parse_level("the flight level", strip.level)
    speed_kt, mach = parse_speed(strip.speed, level)
    route = tuple(
        Waypoint(point, level, speed_kt, name) for point, name in parse_route(strip.route, scenario)
    )
    start_s, gives_airspeed = parse_time_s("the entry time", strip.entry), strip.is_airspeed and mach is None
    flight = Flight(strip.callsign, route, start_s, mach, gives_airspeed=gives_airspeed)
    return scenario.with_flights(_identified(flight, strip))


def _identified(flight: Flight, strip: FlightStrip) -> Flight:
    """The flight with those fields of the strip that have no effect on where it flies."""
    exit_level = parse_level("the exit level", strip.exit_level) if strip.exit_level else None
    return replace(
        flight,
        callsign=strip.callsign,
        locked=strip.locked,
        type=strip.type.upper() or None,
        exit_level=exit_level,
    )


def _edited_flight(old: Flight, strip: FlightStrip, scenario: Scenario) -> Flight:
    """A flight as retyped. Its route keeps its climbs and changes of speed, but it loses its clearances."""
    before = strip_of(old, scenario)
    if strip == before._replace(
        callsign=strip.callsign, locked=strip.locked, type=strip.type, exit_level=strip.exit_level
    ):
        return _identified(old, strip)
    route = old.route
    first = route[0]
    if strip.route != before.route:
        # A point whose word is still there keeps its exact place, its level and its speed.
        kept = dict(zip(before.route.upper().split(), route, strict=True))
        waypoints: list[Waypoint] = []
        for word, (point, name) in zip(
            route_words(strip.route), parse_route(strip.route, scenario, route), strict=True
        ):
            last = waypoints[-1] if waypoints else first
            waypoints.append(kept.get(word) or Waypoint(point, last.level, last.speed_kt, name))
        route = tuple(waypoints)
    level = first.level if strip.level == before.level else parse_level("the flight level", strip.level)
    speed_kt, mach = first.speed_kt, old.mach
    if strip.speed != before.speed:
        speed_kt, mach = parse_speed(strip.speed, level)
    elif mach is not None and level != first.level:
        speed_kt = mach_to_kt(mach, level)
    route = tuple(
        replace(
            w, level=w.level + (level - route[0].level), speed_kt=w.speed_kt * (speed_kt / route[0].speed_kt)
        )
        for w in route
    )
    start_s = old.start_s if strip.entry == before.entry else parse_time_s("the entry time", strip.entry)
    gives_airspeed = strip.is_airspeed if mach is None else old.gives_airspeed
    changed = replace(
        old, route=route, clearances=(), start_s=start_s, mach=mach, gives_airspeed=gives_airspeed
    )
    return _identified(changed, strip)


def without_flight(scenario: Scenario, callsign: str) -> Scenario:
    return replace(scenario, flights=tuple(f for f in scenario.flights if f.callsign != callsign))


def as_filed(scenario: Scenario) -> Scenario:
    return scenario.with_flights(*(flight.as_filed for flight in scenario.flights))
