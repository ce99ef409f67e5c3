"""A new route in the words that a controller would use."""

import cmath
import math
from collections.abc import Iterator

from atc_desktop.model.resolution import Manoeuvre, Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import SECONDS_PER_HOUR, ahead, heading_deg, heading_text, kt_to_mach, turn_deg
from atc_desktop.planner.sky import point_of
from atc_desktop.planner.speech import flown_direction, turn_radius_nmi

_AT_FIX_NMI = 0.5
_NEAR_FIX_NMI = 10.0


def clearance(plan: Resolution, scenario: Scenario, settings: Settings) -> str:
    """Such as "KLM123 turn left heading 085; after 23 NM direct REDFA". Headings are true."""
    change = plan.manoeuvre
    parts = [] if change is None else [*_level_and_speed(plan, change)]
    if change is not None and not change.keeps_route:
        parts += _turns(plan, change, scenario, settings)
    return f"{plan.callsign} {'; '.join(parts) or 'continue as cleared'}"


def _level_and_speed(plan: Resolution, change: Manoeuvre) -> Iterator[str]:
    level = plan.trajectory.state_at(change.start_s).level
    if change.level is not None:
        verb = (
            "maintain" if abs(change.level - level) < 0.5 else "climb" if change.level > level else "descend"
        )
        yield f"{verb} FL{change.level:03.0f}"
    if change.speed_kt is not None and plan.flight.mach is not None:
        mach = kt_to_mach(change.speed_kt, level if change.level is None else change.level)
        yield f"maintain Mach {mach:.2f}".replace(" 0.", " .")
    elif change.speed_kt is not None:
        yield f"maintain {change.speed_kt:.0f} kt"


def _turns(plan: Resolution, change: Manoeuvre, scenario: Scenario, settings: Settings) -> Iterator[str]:
    speed = plan.trajectory.state_at(change.start_s + 0.01).speed_kt / SECONDS_PER_HOUR
    start, direction = complex(*change.start), complex(*ahead((0, 0), change.heading_deg, 1))
    radius, after, said, miles = turn_radius_nmi(settings, speed), "", "", 0.0
    for waypoint in change.waypoints:
        leg = complex(*waypoint) - start
        onward = flown_direction(leg, direction, radius)
        before_deg, new_deg = (heading_deg((0, 0), point_of(way)) for way in (direction, onward))
        turn = turn_deg(before_deg, new_deg)
        verb = "continue" if abs(turn) < 0.5 else "turn right" if turn > 0 else "turn left"
        heading = _heading_text(new_deg - scenario.north_deg(point_of(start)))
        if heading != said:
            yield f"{after}{verb} heading {heading}"
            said, miles = heading, 0.0
        arc = radius * abs(cmath.phase(onward / direction))
        miles += arc + (leg / onward).real - radius * math.sin(math.radians(abs(turn)))
        after = f"after {f'{miles:.1f}'.removesuffix('.0')} NM "
        start, direction, radius = complex(*waypoint), onward, 0.0
    yield f"{after}direct {_exit_text(plan, change, scenario)}"


def _heading_text(true_deg: float) -> str:
    """With a decimal only where no whole degree was safe."""
    tenths = round(true_deg * 10) % 3600
    return heading_text(tenths / 10) if tenths % 10 == 0 else f"{tenths / 10:05.1f}"


def _exit_text(plan: Resolution, change: Manoeuvre, scenario: Scenario) -> str:
    named = [(waypoint.name, waypoint.point) for waypoint in plan.flight.route if waypoint.name]
    named += [(fix.name, fix.point) for fix in scenario.fixes]
    name, point = min(named, key=lambda pair: math.dist(pair[1], change.exit), default=("", (math.inf, 0.0)))
    distance = math.dist(point, change.exit)
    if distance <= _AT_FIX_NMI:
        return name
    return f"the exit near {name}" if distance <= _NEAR_FIX_NMI else "the exit"
