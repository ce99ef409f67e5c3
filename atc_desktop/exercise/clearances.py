"""A new route in the words that a controller would use."""

import math
from collections.abc import Iterator

from atc_desktop.model.motion import direction_after_turn, turn_angle, turn_chord
from atc_desktop.model.resolution import Manoeuvre, Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import heading_deg, heading_text, kt_to_mach, point_of, turn_deg

_AT_FIX_NMI = 0.5
_NEAR_FIX_NMI = 10.0


def clearance(resolution: Resolution, scenario: Scenario, settings: Settings) -> str:
    """Such as "KLM123 turn left heading 085; after 23 NM direct REDFA". Headings are true."""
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
    if manoeuvre.speed_kt is not None and resolution.flight.mach is not None:
        mach = kt_to_mach(manoeuvre.speed_kt, level if manoeuvre.level is None else manoeuvre.level)
        yield f"maintain Mach {mach:.2f}".replace(" 0.", " .")
    elif manoeuvre.speed_kt is not None:
        yield f"maintain {manoeuvre.speed_kt:.0f} kt"


def _turns(
    resolution: Resolution, manoeuvre: Manoeuvre, scenario: Scenario, settings: Settings
) -> Iterator[str]:
    speed_kt = resolution.trajectory.state_at(manoeuvre.start_s + 0.01).speed_kt
    start, direction = manoeuvre.path[0], manoeuvre.direction
    radius, after, said, miles = settings.turn_radius_nmi(speed_kt), "", "", 0.0
    for waypoint in manoeuvre.path[1:-1]:
        leg = waypoint - start
        onward = direction_after_turn(leg, direction, radius)
        before_deg, new_deg = (heading_deg((0, 0), point_of(way)) for way in (direction, onward))
        turn = turn_deg(before_deg, new_deg)
        verb = "continue" if abs(turn) < 0.5 else "turn right" if turn > 0 else "turn left"
        heading = _heading_text(new_deg - scenario.north_deg(point_of(start)))
        if heading != said:
            yield f"{after}{verb} heading {heading}"
            said, miles = heading, 0.0
        angle = turn_angle(direction, onward)
        miles += radius * abs(angle) + ((leg - turn_chord(direction, angle, radius)) / onward).real
        after = f"after {f'{miles:.1f}'.removesuffix('.0')} NM "
        start, direction, radius = waypoint, onward, 0.0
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
