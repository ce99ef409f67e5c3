"""Makes a flight of the part of an aircraft's trail that concerns the sector."""

import math
from bisect import bisect_left, bisect_right
from itertools import pairwise

import numpy as np
import shapely

from atc_desktop.formats.bluesky.simulation.aircraft import SLOWEST_KT
from atc_desktop.formats.bluesky.simulation.simulated_flight import SimulatedFlight, TrailPoint
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.routes import without_repeated_waypoints
from atc_desktop.formats.shapes import MAX_PROJECTED_NMI
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import SAME_POINT_NMI, Waypoint
from atc_desktop.model.trajectory import LEVEL, TIME, X
from atc_desktop.model.units import Floats, mach_to_kt
from atc_desktop.traffic.flight import Flight

# A flight that starts, or reaches its last waypoint, within this time of the sector is kept whole.
_MAX_TIME_OUTSIDE_S = 120.0
_AT_BOUNDARY_S = 5.0
_TOLERANCE_NMI = 0.25
_NEVER_INSIDE = "it is never in the sector"


def to_flight(
    simulated: SimulatedFlight,
    designator: str | None,
    context: ImportContext,
    deletion_area: ImportContext | None,
    deletion_level: float | None,
) -> Flight:
    """BlueSky deletes an aircraft that leaves `deletion_area`, or descends through `deletion_level`."""
    trail, rows = _usable_part(simulated, context)
    if deletion_area is not None and (in_area_s := deletion_area.entry_and_exit_s(rows)):
        trail, rows = _between(trail, rows, -math.inf, in_area_s[1])
    if deletion_level is not None:
        trail, rows = _between(trail, rows, -math.inf, _descent_through_s(rows, deletion_level))
    inside_s = context.entry_and_exit_s(rows)
    if simulated.unknown_destination and (inside_s is None or inside_s[1] > rows[-1, TIME] - _AT_BOUNDARY_S):
        raise simulated.unknown_destination
    if inside_s is None or inside_s[1] - inside_s[0] < 0.1:
        raise InputError(_NEVER_INSIDE)
    (entry_s, exit_s), start_s = inside_s, trail[0].time_s
    ends_at_waypoint = -_AT_BOUNDARY_S <= simulated.route_end_s - exit_s <= _MAX_TIME_OUTSIDE_S
    trail, rows = _between(
        trail,
        rows,
        entry_s if entry_s - start_s > _MAX_TIME_OUTSIDE_S else start_s,
        simulated.route_end_s if ends_at_waypoint and simulated.route_end_s > entry_s else exit_s,
    )
    mach_kt = mach_to_kt(simulated.mach or 0.0, float(rows[0, LEVEL]))
    waypoints = []
    for index in _kept_indices(trail, rows):
        (_, x, y, level), waypoint = rows[index].tolist(), trail[index].waypoint
        speed_kt = trail[min(index, len(trail) - 2)].step.airspeed_kt
        name = waypoint.name if waypoint else None
        # Elsewhere the trail has the turn itself.
        overfly = bool(waypoint and waypoint.overfly and index and simulated.aircraft.is_instant)
        # A fix comes back from the globe a hair off its place.
        fix = context.fixes.get(name or "", (x, y))
        point = fix if math.dist(fix, (x, y)) < SAME_POINT_NMI else (x, y)
        speed_kt = mach_kt if math.isclose(speed_kt, mach_kt) else speed_kt
        waypoints.append(Waypoint(point, round(level, 2), speed_kt, name, overfly))
    route = without_repeated_waypoints(waypoints)
    if len(route) < 2:
        raise InputError(_NEVER_INSIDE)
    mach = simulated.mach if route[0].speed_kt == mach_kt else None
    return Flight(
        simulated.callsign, route, float(rows[0, TIME]), mach, gives_airspeed=mach is None, type=designator
    )


def _usable_part(simulated: SimulatedFlight, context: ImportContext) -> tuple[list[TrailPoint], Floats]:
    """Without an end that is slower than the wind, as on a runway, or on the far side of the Earth."""
    trail = simulated.trail
    if not trail:
        raise simulated.unknown_destination or InputError(
            "it never moves" if simulated.aircraft.airspeed_kt < SLOWEST_KT else _NEVER_INSIDE
        )
    steps = [index for index, point in enumerate(trail[:-1]) if not point.step.is_windbound]
    if not steps or steps[-1] - steps[0] >= len(steps):
        raise InputError("it cannot make way against the wind")
    trail = trail[steps[0] : steps[-1] + 2]
    rows = np.array([(point.time_s, *point.lonlat, point.level) for point in trail])
    rows[:, X:LEVEL] = context.required_projection.to_plane(rows[:, X:LEVEL])
    is_near = np.hypot(*rows[:, X:LEVEL].T) < MAX_PROJECTED_NMI
    if not is_near.all():
        first = int(is_near.argmax())
        end = first + int(np.append(is_near[first:], False).argmin())
        trail, rows = trail[first:end], rows[first:end]
    if len(trail) < 2:
        raise InputError(_NEVER_INSIDE)
    return trail, rows


def _descent_through_s(rows: Floats, level: float) -> float:
    for before, after in pairwise(rows.tolist()):
        if before[LEVEL] >= level > after[LEVEL]:
            share = (before[LEVEL] - level) / (before[LEVEL] - after[LEVEL])
            return float(before[TIME] + share * (after[TIME] - before[TIME]))
    return math.inf


def _between(
    trail: list[TrailPoint], rows: Floats, from_s: float, until_s: float
) -> tuple[list[TrailPoint], Floats]:
    """The rows have the positions. A point at which the trail is cut has only its step."""
    times_s = rows[:, TIME].tolist()
    first = min(max(bisect_right(times_s, from_s + 1e-6) - 1, 0), len(trail) - 2)
    last = max(min(bisect_left(times_s, until_s - 1e-6), len(trail) - 1), first + 1)
    trail, cut = trail[first : last + 1], rows[first : last + 1].copy()
    for end, other, time_s in ((0, 1, from_s), (-1, -2, until_s)):
        here, there = cut[end], cut[other]
        if min(here[TIME], there[TIME]) + 1e-6 < time_s < max(here[TIME], there[TIME]) - 1e-6:
            cut[end] = here + (there - here) * (time_s - here[TIME]) / (there[TIME] - here[TIME])
            trail[end] = TrailPoint(time_s, trail[end].lonlat, float(cut[end, LEVEL]), trail[end].step)
    return trail, cut


def _kept_indices(trail: list[TrailPoint], rows: Floats) -> list[int]:
    """The waypoints, the changes of speed and rate, and as few of the points between as keep the shape."""
    changes = [
        index
        for index in range(1, len(trail) - 1)
        if trail[index].waypoint or trail[index].step != trail[index - 1].step
    ]
    kept = [0]
    for first, last in pairwise([0, *changes, len(trail) - 1]):
        if last - first > 1:
            numbered = np.column_stack([rows[first : last + 1, X:LEVEL], np.arange(first, last + 1)])
            line = shapely.simplify(shapely.linestrings(numbered), _TOLERANCE_NMI, preserve_topology=False)
            kept += [round(index) for index in shapely.get_coordinates(line, include_z=True)[1:-1, 2]]
        kept.append(last)
    return kept
