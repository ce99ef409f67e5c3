"""A new route in the words that a controller would use."""

import math
from collections.abc import Iterator
from itertools import pairwise

from atc_desktop.model.aircraft import speed_text
from atc_desktop.model.motion import heading_for_track, turn_angle
from atc_desktop.model.resolution import Manoeuvre, Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.steering import Steering
from atc_desktop.model.units import heading_deg, heading_text, point_of

_AT_FIX_NMI = 0.5
_NEAR_FIX_NMI = 10.0


def clearance(resolution: Resolution, scenario: Scenario, settings: Settings) -> str:
    """Such as "KLM123 turn left heading 085; after 23 NM direct REDFA".

    Headings are true, and allow for the wind.
    """
    manoeuvre = resolution.manoeuvre
    parts = [] if manoeuvre is None else [*_level_and_speed(resolution, manoeuvre)]
    if manoeuvre is not None and not manoeuvre.keeps_waypoints:
        parts += _turns(resolution, manoeuvre, scenario, settings)
    return f"{resolution.callsign} {'; '.join(parts) or 'continue as cleared'}"


def _level_and_speed(resolution: Resolution, manoeuvre: Manoeuvre) -> Iterator[str]:
    level = resolution.trajectory.state_at(manoeuvre.start_s).level
    if manoeuvre.level is not None:
        verb = (
            "maintain"
            if abs(manoeuvre.level - level) < 0.5
            else "climb"
            if manoeuvre.level > level
            else "descend"
        )
        yield f"{verb} FL{manoeuvre.level:03.0f}"
    if manoeuvre.speed_kt is not None:
        yield f"maintain {speed_text(manoeuvre.speed_kt, manoeuvre.level or level)}"


def _turns(
    resolution: Resolution, manoeuvre: Manoeuvre, scenario: Scenario, settings: Settings
) -> Iterator[str]:
    flight, start_s = resolution.flight, manoeuvre.start_s
    level, airspeed_kt = (
        manoeuvre.level or flight.trajectory.state_at(start_s).level,
        abs(flight.air_velocity_kt(start_s + 0.01)),
    )
    pilot = Steering(scenario.wind, level, airspeed_kt, settings.turn_radius_nmi(airspeed_kt))
    before = heading_for_track(manoeuvre.direction, scenario.wind.at(manoeuvre.path[0], level) / airspeed_kt)
    after, said, miles = "", "", 0.0
    for leg, (start, end) in enumerate(pairwise(manoeuvre.path[:-1])):
        heading, leg_miles = pilot.heading_to(start, end, None if leg else manoeuvre.direction)
        turn = math.degrees(turn_angle(before, heading))
        verb = "continue" if abs(turn) < 0.5 else "turn left" if turn > 0 else "turn right"
        text = _heading_text(heading_deg((0, 0), point_of(heading)) - scenario.north_deg(point_of(start)))
        if text != said:
            yield f"{after}{verb} heading {text}"
            said, miles = text, 0.0
        before, miles = heading, miles + leg_miles
        after = f"after {f'{miles:.1f}'.removesuffix('.0')} NM "
    yield f"{after}direct {_exit_text(resolution, manoeuvre, scenario)}"


def _heading_text(true_deg: float) -> str:
    """With a decimal only where no whole degree was safe."""
    tenths = round(true_deg * 10) % 3600
    return heading_text(tenths / 10) if tenths % 10 == 0 else f"{tenths / 10:05.1f}"


def _exit_text(resolution: Resolution, manoeuvre: Manoeuvre, scenario: Scenario) -> str:
    named = [(waypoint.name, waypoint.point) for waypoint in resolution.flight.route if waypoint.name]
    named += [(fix.name, fix.point) for fix in scenario.fixes]
    name, point = min(
        named, key=lambda pair: math.dist(pair[1], manoeuvre.exit), default=("", (math.inf, 0.0))
    )
    distance = math.dist(point, manoeuvre.exit)
    if distance <= _AT_FIX_NMI:
        return name
    return f"the exit near {name}" if distance <= _NEAR_FIX_NMI else "the exit"
