"""What the controller reads about an overlay, an alert or a position. All of it is plain text."""

import math
from collections.abc import Sequence

import numpy as np

from atc_desktop.exercise.alerts import Alert
from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.editing.no_fly_zones import motion_texts
from atc_desktop.model.aircraft import LOWEST_MACH_LEVEL
from atc_desktop.model.airspace import Area
from atc_desktop.model.units import (
    Point,
    distance_text,
    heading_deg,
    heading_text,
    kt_to_calibrated,
    kt_to_mach,
    minutes_text,
    turn_deg,
)
from atc_desktop.model.words import counted
from atc_desktop.planner import ConflictZone, SolutionSpace
from atc_desktop.traffic.scenario import Scenario


def airspeed_text(speed_kt: float, level: float) -> str:
    """A true airspeed as the pilot reads it: "M0.78" or "IAS 280"."""
    if level >= LOWEST_MACH_LEVEL:
        return f"M{kt_to_mach(speed_kt, level):.2f}"
    return f"IAS {kt_to_calibrated(speed_kt, level):.0f}"


def signed(value: float, digits: int = 0) -> str:
    return f"{round(value, digits) + 0.0:+.{digits}f}"


def sentence(text: str) -> str:
    return text and text[0].upper() + text[1:] + ("" if text[-1] in ".?" else ".")


def conflict_zone_tip(
    conflict_zone: ConflictZone, space: SolutionSpace, point: Point, scenario: Scenario, now_s: float
) -> str:
    """The tip for a conflict zone: who blocks which directions, and what happens on the one to `point`.

    The directions are over the ground, which makes them headings only in still air.
    """
    north_deg = scenario.north_deg(space.origin)
    bearing_deg = heading_deg(space.origin, point)
    row = int(
        np.argmin([abs(turn_deg(bearing_deg, heading)) for heading in conflict_zone.headings_deg.tolist()])
    )
    first, last, here = (heading_text(conflict_zone.headings_deg[i] - north_deg) for i in (0, -1, row))
    directions = f"{'headings' if scenario.wind.is_still else 'tracks'} {first} to {last}"
    when = minutes_text(conflict_zone.start_s[row] - now_s)
    least = distance_text(conflict_zone.closest_nmi[row])
    if conflict_zone in space.margins:
        cores = (core for core in space.zones if core.callsign == conflict_zone.callsign)
        if any(conflict_zone.headings_deg[row] in core.headings_deg for core in cores):
            return f"Speed error: on {here}, the conflict with {conflict_zone.callsign} may reach this far"
        return (
            f"Speed error: {conflict_zone.callsign} may block {directions}\n"
            f"On {here}: risk in {when}, at worst {least}"
        )
    return f"{conflict_zone.callsign} blocks {directions}\nOn {here}: conflict in {when}, closest {least}"


def alert_count_text(alerts: Sequence[Alert]) -> str:
    """The count of the alerts, with the risks apart: "6 + 2 risks"."""
    risks = sum(alert.is_risk for alert in alerts)
    return " + ".join(filter(None, (str(len(alerts) - risks or ""), counted(risks, "risk") if risks else "")))


def wind_text(scenario: Scenario, point: Point, level: float) -> str:
    """The wind as it is reported, by the true direction that it blows from: "270° 60 kt"."""
    from_deg, speed_kt = scenario.wind.direction_and_speed(point, level)
    north_deg = scenario.north_deg(point) if scenario.wind.is_field else scenario.sector_north_deg
    return f"{heading_text(from_deg - north_deg)}° {speed_kt:.0f} kt" if speed_kt >= 0.5 else "calm"


def no_fly_zone_lines(no_fly_zone: Area, scenario: Scenario, *, with_start: bool = True) -> list[str]:
    """Lines of text for a no-fly zone's levels, motion and hours, leaving out those that it lacks."""
    from_s, until_s = no_fly_zone.from_s, no_fly_zone.until_s
    towards, speed = motion_texts(no_fly_zone, scenario)
    lines = (
        levels_text(no_fly_zone),
        speed and f"moves {towards}° {speed} kt",
        "" if from_s is None or not with_start else f"from {clock_text(from_s)}",
        "" if until_s is None else f"until {clock_text(until_s)}",
    )
    return [line for line in lines if line]


def levels_text(area: Area) -> str:
    if area.floor is None and area.ceiling is None:
        return ""
    floor = f"FL{area.floor:03.0f}" if area.floor else "GND"
    return f"{floor}–{'UNL' if area.ceiling is None else f'FL{area.ceiling:03.0f}'}"


def range_and_bearing(start: Point, end: Point, scenario: Scenario) -> str:
    bearing_deg = heading_deg(start, end) - scenario.north_deg(start)
    return f"{heading_text(bearing_deg)}° {math.dist(start, end):.1f} NM"


def coordinates_text(point: Point, scenario: Scenario) -> str:
    if scenario.projection is None:
        return f"x {point[0]:.1f}  y {point[1]:.1f} NM"
    lon, lat = scenario.projection.to_globe(point).tolist()
    if not math.isfinite(lon + lat):
        return ""
    (lat_deg, lat_min), (lon_deg, lon_min) = (divmod(round(abs(angle) * 60), 60) for angle in (lat, lon))
    return f"{lat_deg:02d}°{lat_min:02d}′{'NS'[lat < 0]} {lon_deg:03d}°{lon_min:02d}′{'EW'[lon < 0]}"
