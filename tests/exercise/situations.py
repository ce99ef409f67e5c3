"""Small scenarios whose answers can be worked out by hand. At 450 kt a mile takes 8 s."""

from dataclasses import replace

import numpy as np
import shapely

from atc_desktop.model.airspace import Area, Fix
from atc_desktop.model.route import Waypoint
from atc_desktop.model.wind import Wind
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

SECTOR = Area("BOX", shapely.box(-50, -50, 50, 50), 245, 460)
STORM = Area("CB1", shapely.box(20, 20, 35, 35))
# At FL350 a westerly that grows from 20 kt in the south to 100 kt in the north, and half of that at FL250.
SHEAR = Wind(np.array([[[10, 50]] * 2, [[20, 100]] * 2]), (250, 350), (-50, -50), 100)


def flight(callsign, *points, level=350, start_s=0.0):
    return Flight(callsign, tuple(Waypoint(point, level, 450) for point in points), start_s)


def box(*flights, no_fly=()):
    return Scenario("Box", SECTOR, flights, no_fly, (Fix("EAST", (50, 0)),))


def crossing(*more):
    """KLM12 and BAW7 meet in the middle after 400 s. DLH4 is above them, and AFR9 comes later."""
    return box(
        flight("KLM12", (-50, 0), (50, 0)),
        flight("BAW7", (0, -50), (0, 50)),
        flight("DLH4", (-40, 50), (-40, -50), level=390),
        flight("AFR9", (50, -40), (-50, -40), level=310, start_s=300),
        *more,
        no_fly=(STORM,),
    )


def leaving_at(exit_level):
    """KLM12, which crosses the box at FL350 in 800 s, with an exit level."""
    return replace(flight("KLM12", (-50, 0), (50, 0)), exit_level=exit_level)


def near_miss():
    """As predicted KLM12 and BAW7 pass at 5.5 NM, and with a speed error of 1% at 4.7 NM."""
    return box(flight("KLM12", (-50, 0), (50, 0)), flight("BAW7", (0, -50), (0, 50), start_s=62))


def is_cleared_as(flight, resolution):
    """Whether a flight was given a resolution's clearance. It is dated from the clock, and not as planned."""
    *earlier, last = flight.clearances
    planned = replace(last, given_s=resolution.clearance.given_s)
    is_same = replace(flight, clearances=(*earlier, planned)) == resolution.flight
    return is_same and np.array_equal(flight.flown.rows, resolution.flight.flown.rows)


def in_air(scenario, wind=None):
    """With its speeds taken as airspeeds, so that a wind changes its times."""
    flights = tuple(replace(each, gives_airspeed=True) for each in scenario.flights)
    return replace(scenario, flights=flights, wind=wind or scenario.wind)
