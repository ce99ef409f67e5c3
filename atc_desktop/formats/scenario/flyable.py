"""Flies clearances that come from outside, so that a fault in them shows at once and none takes long."""

import math
from dataclasses import replace
from itertools import pairwise

from atc_desktop.flying.air import Air
from atc_desktop.model.clearance import Direct, Via
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_DISTANCE_NMI, require_at_most
from atc_desktop.model.units import SECONDS_PER_HOUR
from atc_desktop.model.wind import PIECE_NMI, Wind
from atc_desktop.traffic.flight import Flight

_LONGEST_FLIGHT_HOURS = 48
# After each instruction the legs that are still ahead are timed again.
_MOST_LEGS_TIMED = 50_000


def tried_in(air: Air, flight: Flight) -> Flight:
    """A flight put in some air, with its words fixed. Raises InputError unless it can be flown within limits.

    Pass one that is in still air: a flight in a wind is flown as soon as it is made, before any check.
    """
    instructions = (*flight.instructions, *flight.held_instructions)
    _require_over_by(flight, max((each.at_s for each in instructions), default=flight.start_s))
    legs = len(instructions) * _most_legs(flight, air.wind)
    require_at_most(f"instructions times legs for {flight.callsign}", legs, _MOST_LEGS_TIMED)
    flight = replace(flight, air=air)
    for tried in (flight, flight.with_held_given()) if flight.held_instructions else (flight,):
        _require_over_by(flight, tried.flown.end_s)
        if not abs(tried.flown.points).max() <= MAX_DISTANCE_NMI:
            raise InputError(f"{flight.callsign} is cleared to more than {MAX_DISTANCE_NMI:,} nmi away")
    return flight.with_words_fixed()


def _require_over_by(flight: Flight, time_s: float) -> None:
    hours = (time_s - flight.start_s) / SECONDS_PER_HOUR
    if hours > _LONGEST_FLIGHT_HOURS:
        raise InputError(
            f"as cleared, {flight.callsign} would fly for {math.ceil(hours):,} hours, "
            f"and the limit is {_LONGEST_FLIGHT_HOURS}"
        )


def _most_legs(flight: Flight, wind: Wind) -> int:
    """About how many legs a flight may have ahead of it. Winds and climbs cut long ones into pieces."""
    first, last = flight.route[0].point, flight.route[-1].point
    routes = [[waypoint.point for waypoint in flight.route]]
    for instruction in flight.instructions:
        if isinstance(instruction, Via):
            routes.append([first, *(waypoint.point for waypoint in instruction.points)])
        elif isinstance(instruction, Direct):
            routes.append([first, instruction.point, last])
    piece_nmi = math.inf if wind.is_uniform else PIECE_NMI
    counts = (sum(1 + int(math.dist(a, b) / piece_nmi) for a, b in pairwise(route)) for route in routes)
    return max(len(flight.timed_filed_route) - 1, *counts)
