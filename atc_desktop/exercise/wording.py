"""What the controller reads about a proposal, an overlay or a position. All of it is plain text."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from atc_desktop.exercise.advising.proposal import Proposal, ProposedRoute
from atc_desktop.exercise.alerts import Alert
from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.editing.no_fly_zones import motion_texts
from atc_desktop.model.aircraft import LOWEST_MACH_LEVEL
from atc_desktop.model.airspace import Area
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.levels import vertical_minimum
from atc_desktop.model.resolution import Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import (
    FEET_PER_LEVEL,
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


class CardText(NamedTuple):
    """The text of the advice card. `clearances` are listed when several flights are rerouted at once."""

    title: str
    body: str
    figures: str = ""
    warning: str = ""
    tone: Literal["plain", "good", "bad"] = "plain"
    clearances: tuple[str, ...] = ()

    def as_one_line(self) -> str:
        """All but the title, for the log."""
        parts = (self.body, self.figures, self.warning, *self.clearances)
        return " | ".join(filter(None, parts)).replace(";\n", "; ").replace("\n", " | ")


def card_text(proposal: Proposal, now_s: float) -> CardText:
    resolution = proposal.resolution
    if resolution is None:
        return _card_for_several(proposal)
    title = f"{'What-if' if proposal.kind == 'probe' else 'Advice'} for {resolution.callsign}"
    if not proposal.cleared_corners:
        return CardText(title, "Nothing is left to change inside the sector.")
    if proposal.routes:
        problems = [sentence(limit) for limit in proposal.broken_limits]
        problems += [_conflict_text(conflict, resolution.callsign, now_s) for conflict in proposal.conflicts]
        if not problems and (remark := resolution.reason or resolution.note):
            problems.append(sentence(remark))
        tone: Literal["good", "bad"] = "good" if proposal.is_acceptable else "bad"
        instructions = proposal.routes[0].clearance.replace("; ", ";\n")
        return CardText(title, instructions, figures(resolution), "\n".join(problems), tone)
    if resolution.status == "failed":
        return CardText(title, "No route.", "", sentence(resolution.reason or ""), "bad")
    return CardText(title, "No change needed.", figures(resolution), sentence(resolution.note or ""))


def _conflict_text(conflict: Conflict, callsign: str, now_s: float) -> str:
    alert = Alert(conflict, max(conflict.start_s - now_s, 0), conflict.closest_nmi)
    other = conflict.other if conflict.callsign == callsign else conflict.callsign
    when, least = minutes_text(alert.in_s), distance_text(conflict.closest_nmi)
    if conflict.is_risk:
        what = f"enter {other} in {when}" if conflict.is_no_fly_zone else f"pass {other} at {least} in {when}"
        return f"Risk: within the speed error it may {what}."
    if conflict.is_no_fly_zone:
        return f"Enters {other} in {alert.time_text}."
    return f"Conflict with {other} in {when} at {least}."


def _card_for_several(proposal: Proposal) -> CardText:
    title = "Whole sector" if proposal.kind == "sector" else "Remedy"
    failures = [
        f"{resolution.callsign}: {sentence(resolution.reason or '')}" for resolution in proposal.failed
    ]
    warning = "\n".join([*failures, *(f"{e.callsign}: {sentence(e.note or '')}" for e in proposal.noted)])
    if not proposal.routes:
        body = "No reroute helps." if warning else "No change needed: every route is clear."
        return CardText(title, body, "", warning, "bad" if failures else "plain")
    resolutions = [route.resolution for route in proposal.routes]
    return CardText(
        title,
        counted(len(resolutions), "reroute") + (f", {len(failures)} with no route" if failures else ""),
        f"Delay {signed(sum(each.delay_s for each in resolutions))} s in all · "
        f"extra {signed(sum(each.extra_nmi for each in resolutions), 1)} NM",
        warning,
        "bad" if failures else "good",
        tuple(route.clearance for route in proposal.routes),
    )


def figures(resolution: Resolution) -> str:
    least = resolution.min_separation_nmi
    return f"Delay {signed(resolution.delay_s)} s · extra {signed(resolution.extra_nmi, 1)} NM\n" + (
        f"No traffic within {vertical_minimum_text(resolution)}"
        if least is None
        else f"Least separation {distance_text(least)}"
    )


def vertical_minimum_text(resolution: Resolution) -> str:
    """The least that holds anywhere on the route."""
    level = min(waypoint.level for waypoint in resolution.flight.route)
    return f"{vertical_minimum(level, level) * FEET_PER_LEVEL:,.0f} ft"


def airspeed_text(speed_kt: float, level: float) -> str:
    """A true airspeed as the pilot reads it: "M0.78" or "IAS 280"."""
    if level >= LOWEST_MACH_LEVEL:
        return f"M{kt_to_mach(speed_kt, level):.2f}"
    return f"IAS {kt_to_calibrated(speed_kt, level):.0f}"


def brief_figures(resolution: Resolution) -> str:
    least = resolution.min_separation_nmi
    return f"{signed(resolution.delay_s)} s" + ("" if least is None else f" · {distance_text(least)}")


def alternative_text(route: ProposedRoute) -> str:
    """A change of level or speed in a few words: "FL370, 1 waypoint: +4 s · 6.2 NM"."""
    manoeuvre, parts = route.resolution.manoeuvre, []
    if manoeuvre is not None:
        level = (
            route.original.trajectory.state_at(manoeuvre.start_s).level
            if manoeuvre.level is None
            else manoeuvre.level
        )
        if manoeuvre.level is not None:
            parts.append(f"FL{level:03.0f}")
        if manoeuvre.speed_kt is not None:
            parts.append(airspeed_text(manoeuvre.speed_kt, level))
        if manoeuvre.waypoints and not manoeuvre.keeps_waypoints:
            parts.append(counted(len(manoeuvre.waypoints), "waypoint"))
    return f"{', '.join(parts)}: {brief_figures(route.resolution)}"


def signed(value: float, digits: int = 0) -> str:
    return f"{round(value, digits) + 0.0:+.{digits}f}"


def sentence(text: str) -> str:
    return text and text[0].upper() + text[1:] + ("" if text[-1] in ".?" else ".")


def conflict_zone_tip(
    conflict_zone: ConflictZone, space: SolutionSpace, point: Point, scenario: Scenario, now_s: float
) -> str:
    """Who blocks which directions, and what happens on the one that leads to `point`.

    They are over the ground, which makes them headings only in still air.
    """
    north_deg, bearing_deg = scenario.north_deg(space.origin), heading_deg(space.origin, point)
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
    """Such as "6 + 2 risks"."""
    risks = sum(alert.is_risk for alert in alerts)
    return " + ".join(filter(None, (str(len(alerts) - risks or ""), counted(risks, "risk") if risks else "")))


def wind_text(scenario: Scenario, point: Point, level: float) -> str:
    """As a wind is reported, by the true direction that it blows from: "270° 60 kt"."""
    from_deg, speed_kt = scenario.wind.direction_and_speed(point, level)
    north_deg = scenario.north_deg(point) if scenario.wind.is_field else scenario.sector_north_deg
    return f"{heading_text(from_deg - north_deg)}° {speed_kt:.0f} kt" if speed_kt >= 0.5 else "calm"


def no_fly_zone_lines(no_fly_zone: Area, scenario: Scenario, *, with_start: bool = True) -> list[str]:
    """Its levels, its motion and its hours, of those that it has."""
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
