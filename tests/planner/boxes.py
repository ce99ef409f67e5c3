"""Small scenarios in a square sector, whose answers can be worked out by hand."""

from dataclasses import replace

import shapely

from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.airspace import Area, Fix
from atc_desktop.model.clearance import Clearance, Via
from atc_desktop.model.route import Waypoint
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario


def flight(callsign, *points, level=350, speed_kt=450, **rest):
    return Flight(callsign, tuple(Waypoint(point, level, speed_kt) for point in points), **rest)


def sent(flight, route):
    """The flight, sent a whole route before it begins."""
    return replace(flight, clearances=(Clearance(flight.start_s, (Via.along(flight.start_s, route),)),))


def flown_trajectory(flight, settings):
    return flight.flown_by(Pilot.assumed(settings)).flown


def zone(name, *bounds, floor=None, ceiling=None):
    return Area(name, shapely.box(*bounds), floor, ceiling)


def box(*flights, zones=(), floor=None, ceiling=None):
    sector = zone("BOX", -50, -50, 50, 50, floor=floor, ceiling=ceiling)
    return Scenario("box", sector, flights, tuple(zones), (Fix("EAST", (50, 0)),))


EASTBOUND = flight("KLM12", (-50, 0), (50, 0))
NORTHBOUND = flight("BAW7", (0, -50), (0, 50))
CROSSING = box(EASTBOUND, NORTHBOUND)
