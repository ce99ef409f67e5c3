"""A scenario that makes BlueSky fly the cleared routes, on time."""

import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from pyproj import Geod

from atc_desktop.formats.bluesky.arguments import Speed
from atc_desktop.formats.parsing.text import UniqueNames
from atc_desktop.model.airspace import Area
from atc_desktop.model.flight import Flight, Waypoint
from atc_desktop.model.motion import turn_acceleration, turn_anticipation, turn_radius
from atc_desktop.model.projection import Projection
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import TIME
from atc_desktop.model.units import (
    FEET_PER_LEVEL,
    METRES_PER_NMI,
    SECONDS_PER_HOUR,
    Floats,
    ahead,
    calibrated_to_kt,
    heading_deg,
    kt_to_mach,
    mach_to_kt,
    turn_deg,
)

_SPHERE = Geod(a=6_371_000, b=6_371_000)
_VERTICAL_ACCELERATION_FPM_PER_S = 300.0
_STRAIGHT_DEG = 0.01
_SLIGHT_DEG = 15.0
_SPARE_S = 10.0
# To BlueSky these are not names: `DEL ALL` deletes every flight.
_RESERVED_NAMES = ("ALL", "WIND")
# `PERF OFF` crashes BlueSky 1.1.1, so every flight is of the type that its performance model limits least.
_AIRCRAFT_TYPE = "B788"
_CEILING_FL = 402
_FASTEST_MACH = 0.87
_CALIBRATED_KT = (137, 330)
_STEEPEST_FPM = 2_800
_HEADER = """\
# Written by ATC Desktop.
# BlueSky's Earth is a sphere, so speeds are up to 0.6% off the planned ones in order to keep the times.
"""


def bluesky_text(scenario: Scenario, settings: Settings) -> str:
    """A scenario that has no place on the globe is put at 0°N 0°E."""
    projection = scenario.projection or Projection(0, 0)
    names = UniqueNames(_RESERVED_NAMES)
    callsigns = [names.take(_safe_name(flight.callsign)) for flight in scenario.flights]
    setup = ["RESO OFF", f"PAN {projection.lat},{projection.lon}"]
    setup += _shape_commands(scenario.sector, "SECTOR", names, projection)
    for no_fly_zone in scenario.no_fly:
        setup += _shape_commands(no_fly_zone, "NOFLY", names, projection)
    for fix in scenario.fixes:
        name = _safe_name(fix.name)
        name = names.take(name if name[0].isalpha() else f"FIX{name}")
        setup.append(f"DEFWPT {name},{_positions_text(np.array([fix.point]), projection)},FIX")
    zero_s = min([0.0, *(flight.start_s for flight in scenario.flights)])
    timed = [(zero_s, command) for command in setup]
    for callsign, flight in zip(callsigns, scenario.flights, strict=True):
        timed += _flight_commands(callsign, flight, projection, settings)
    timed.sort(key=lambda entry: entry[0])
    warnings = [
        f"# {callsign} is beyond the limits of a {_AIRCRAFT_TYPE}, so BlueSky will not fly it as planned.\n"
        for callsign, flight in zip(callsigns, scenario.flights, strict=True)
        if not all(_within_performance_limits(a, b) for a, b in pairwise(flight.route))
    ]
    return "".join(
        [_HEADER, *warnings, *(f"{_timestamp(at_s - zero_s)}>{command}\n" for at_s, command in timed)]
    )


def _within_performance_limits(a: Waypoint, b: Waypoint) -> bool:
    level = max(a.level, b.level)
    slowest_kt, fastest_kt = (calibrated_to_kt(speed_kt, level) for speed_kt in _CALIBRATED_KT)
    minutes = math.dist(a.point, b.point) / a.speed_kt * 60
    return (
        level <= _CEILING_FL
        and slowest_kt <= a.speed_kt <= min(fastest_kt, mach_to_kt(_FASTEST_MACH, level))
        and abs(b.level - a.level) * FEET_PER_LEVEL <= _STEEPEST_FPM * minutes
    )


def _safe_name(name: str) -> str:
    """Nothing in it can end a command, start another or split an argument."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Z0-9-]+", "_", plain.upper()).strip("_-")[:60] or "X"


def _timestamp(time_s: float) -> str:
    minutes, hundredths = divmod(round(time_s * 100), 6_000)
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{hundredths / 100:05.2f}"


def _positions_text(points: Floats, projection: Projection) -> str:
    return ",".join(f"{lat:.6f},{lon:.6f}" for lon, lat in projection.to_globe(points))


def _altitude_text(level: float) -> str:
    return f"FL{level:03.0f}" if level == round(level) else f"{level * FEET_PER_LEVEL:.0f}"


def _speed_text(speed_kt: float, level: float) -> str:
    mach = round(kt_to_mach(speed_kt, level), 4)
    return f"M{mach:.4f}" if 0.1 < mach < 1 else f"{Speed.calibrated(speed_kt, level).value:.2f}"


def _shape_commands(area: Area, role: str, names: UniqueNames, projection: Projection) -> Iterator[str]:
    """BlueSky has no holes, so each outline stands alone."""
    name = _safe_name(area.name)
    for part in shapely.get_parts(area.shape):
        label = names.take(name if name.startswith(role) else f"{role}_{name}")
        outline = _positions_text(shapely.get_coordinates(part.exterior)[:-1], projection)
        if area.floor is None and area.ceiling is None:
            yield f"POLY {label},{outline}"
        else:
            top = 999 if area.ceiling is None else area.ceiling
            yield f"POLYALT {label},{_altitude_text(top)},{_altitude_text(area.floor or 0)},{outline}"


def _flight_commands(
    name: str, flight: Flight, projection: Projection, settings: Settings
) -> Iterator[tuple[float, str]]:
    route, start_s = flight.route, flight.start_s
    points = np.array([waypoint.point for waypoint in route])
    lons, lats = projection.to_globe(points).T
    sphere_nmi = _SPHERE.inv(lons[:-1], lats[:-1], lons[1:], lats[1:])[2] / METRES_PER_NMI
    scales = sphere_nmi / np.hypot(*np.diff(points, axis=0).T)
    speeds = [
        _speed_text(a.speed_kt * scale, (a.level + b.level) / 2)
        for (a, b), scale in zip(pairwise(route), scales.tolist(), strict=True)
    ]
    just_ahead = projection.to_globe(ahead(route[0].point, _first_heading_deg(flight), 0.1))
    heading = _SPHERE.inv(lons[0], lats[0], *just_ahead)[0] % 360
    start = f"{_positions_text(points[:1], projection)},{heading:.2f},{_altitude_text(route[0].level)}"
    yield (
        start_s,
        f"CRE {name},{_AIRCRAFT_TYPE},{start},{_speed_text(route[0].speed_kt * scales[0], route[0].level)}",
    )
    if settings.bank_deg != Settings().bank_deg:
        yield start_s, f"BANK {name},{settings.bank_deg:g}"
    yield from _waypoints(name, flight, projection, settings)

    times_s = flight.trajectory.rows[:, TIME].tolist()
    for leg, (a, b) in enumerate(pairwise(route)):
        if a.level != b.level:
            rate_fpm = _climb_fpm((b.level - a.level) * FEET_PER_LEVEL, times_s[leg + 1] - times_s[leg])
            yield times_s[leg], f"ALT {name},{_altitude_text(b.level)},{rate_fpm:.0f}"
        # CRE holds the calibrated airspeed, not the Mach number.
        if speeds[leg] != speeds[leg - 1] if leg else a.level != b.level or len(route) > 2:
            yield times_s[leg], f"SPD {name},{speeds[leg]}"
    yield flight.trajectory.end_s, f"DEL {name}"


def _waypoints(
    name: str, flight: Flight, projection: Projection, settings: Settings
) -> Iterator[tuple[float, str]]:
    """Levels and speeds go by time, so a point with no turn needs no waypoint."""
    route, times_s = flight.route, flight.trajectory.rows[:, TIME].tolist()
    headings = [_first_heading_deg(flight), *(heading_deg(a.point, b.point) for a, b in pairwise(route))]
    turns_deg = [*(abs(turn_deg(a, b)) for a, b in pairwise(headings)), 0.0]
    corners = [0, *(i for i in range(1, len(route) - 1) if turns_deg[i] >= _STRAIGHT_DEG), len(route) - 1]
    overflying = False
    for number, (last, index) in enumerate(pairwise(corners), 1):
        if route[index].overfly != overflying:
            overflying = route[index].overfly
            yield flight.start_s, f"ADDWPT {name},{'FLYOVER' if overflying else 'FLYBY'}"
        yield flight.start_s, f"ADDWPT {name},{_positions_text(np.array([route[index].point]), projection)}"
        if (last == 0 or route[last].overfly) and turns_deg[last] > _SLIGHT_DEG and turns_deg[index]:
            # BlueSky works out where to start a turn as soon as the leg begins. A turn made overhead
            # swings wide and changes the next one, so DIRECT has it work that out again afterwards.
            speed = route[last].speed_kt / SECONDS_PER_HOUR
            radius = turn_radius(speed, turn_acceleration(settings.bank_deg))
            turned_s = times_s[last] + radius * math.radians(turns_deg[last]) / speed
            early_s = turn_anticipation(math.radians(turns_deg[index]), radius) / speed
            if turned_s + _SPARE_S < times_s[index] - early_s:
                yield turned_s, f"DIRECT {name},{name}{number:03d}"


def _first_heading_deg(flight: Flight) -> float:
    first, second = (flight.filed or flight.route)[:2]
    return heading_deg(first.point, second.point)


def _climb_fpm(change_ft: float, duration_s: float) -> float:
    """BlueSky takes a few seconds to reach a rate, so ask for the one that still arrives on time."""
    discriminant_s2 = duration_s**2 - 2 * abs(change_ft) * 60 / _VERTICAL_ACCELERATION_FPM_PER_S
    rate_fpm = _VERTICAL_ACCELERATION_FPM_PER_S * (duration_s - math.sqrt(max(discriminant_s2, 0)))
    return math.copysign(max(rate_fpm, 1), change_ft)
