"""What the controller reads about a proposal, an overlay or a place. All of it is plain text."""

import math
from typing import Literal, NamedTuple

import numpy as np

from atc_desktop.exercise.advising.proposal import Offer, Proposal
from atc_desktop.exercise.alerts import Alert
from atc_desktop.model.airspace import Area
from atc_desktop.model.resolution import Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import (
    Point,
    distance_text,
    heading_deg,
    heading_text,
    kt_to_mach,
    minutes_text,
    turn_deg,
)
from atc_desktop.model.words import counted
from atc_desktop.planner import ConflictZone, SolutionSpace


class Reading(NamedTuple):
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


def reading(proposal: Proposal, now_s: float) -> Reading:
    plan = proposal.answer
    if plan is None:
        return _several(proposal)
    title = f"{'What-if' if proposal.kind == 'probe' else 'Advice'} for {plan.callsign}"
    if not proposal.cleared:
        return Reading(title, "Nothing is left to change inside the sector.")
    if proposal.routes:
        problems = [sentence(limit) for limit in proposal.broken_limits]
        for conflict in proposal.conflicts:
            alert = Alert(conflict, max(conflict.start_s - now_s, 0), conflict.closest_nmi)
            other = conflict.other if conflict.callsign == plan.callsign else conflict.callsign
            problems.append(
                f"Enters {other} in {alert.when}."
                if conflict.is_no_fly_zone
                else f"Conflict with {other} in {minutes_text(alert.in_s)} at {alert.what}."
            )
        if not problems and (remark := plan.reason or plan.note):
            problems.append(sentence(remark))
        tone: Literal["good", "bad"] = "good" if proposal.is_acceptable else "bad"
        instructions = proposal.routes[0].clearance.replace("; ", ";\n")
        return Reading(title, instructions, figures(plan), "\n".join(problems), tone)
    if plan.status == "failed":
        return Reading(title, "No route.", "", sentence(plan.reason or ""), "bad")
    return Reading(title, "No change needed.", figures(plan), sentence(plan.note or ""))


def _several(proposal: Proposal) -> Reading:
    title = "Whole sector" if proposal.kind == "sector" else "Remedy"
    failures = [f"{plan.callsign}: {sentence(plan.reason or '')}" for plan in proposal.failed]
    if not proposal.routes:
        body = "No reroute helps." if failures else "No change needed: every route is clear."
        return Reading(title, body, "", "\n".join(failures), "bad" if failures else "plain")
    plans = [route.plan for route in proposal.routes]
    return Reading(
        title,
        counted(len(plans), "reroute") + (f", {len(failures)} with no route" if failures else ""),
        f"Delay {signed(sum(p.delay_s for p in plans))} s in all · "
        f"extra {signed(sum(p.extra_nmi for p in plans), 1)} NM",
        "\n".join([*failures, *(f"{p.callsign}: {sentence(p.note)}" for p in plans if p.note)]),
        "bad" if failures else "good",
        tuple(route.clearance for route in proposal.routes),
    )


def figures(plan: Resolution) -> str:
    least = plan.min_separation_nmi
    return f"Delay {signed(plan.delay_s)} s · extra {signed(plan.extra_nmi, 1)} NM\n" + (
        "No traffic within 1,000 ft" if least is None else f"Least separation {distance_text(least)}"
    )


def brief_figures(plan: Resolution) -> str:
    least = plan.min_separation_nmi
    return f"{signed(plan.delay_s)} s" + ("" if least is None else f" · {distance_text(least)}")


def alternative_text(offer: Offer) -> str:
    """A change of level or speed in a few words: "FL370, 1 waypoint: +4 s · 6.2 NM"."""
    change, parts = offer.plan.manoeuvre, []
    if change is not None:
        level = offer.was.trajectory.state_at(change.start_s).level if change.level is None else change.level
        if change.level is not None:
            parts.append(f"FL{level:03.0f}")
        if change.speed_kt is not None:
            parts.append(f"M{kt_to_mach(change.speed_kt, level):.2f}")
        if change.waypoints and not change.keeps_route:
            parts.append(counted(len(change.waypoints), "waypoint"))
    return f"{', '.join(parts)}: {brief_figures(offer.plan)}"


def signed(value: float, digits: int = 0) -> str:
    return f"{round(value, digits) + 0.0:+.{digits}f}"


def sentence(text: str) -> str:
    return text and text[0].upper() + text[1:] + ("" if text[-1] in ".?" else ".")


def zone_tip(zone: ConflictZone, space: SolutionSpace, point: Point, scenario: Scenario, now_s: float) -> str:
    """Who blocks which headings, and what happens on the heading that leads to `point`."""
    north_deg, bearing_deg = scenario.north_deg(space.origin), heading_deg(space.origin, point)
    row = int(np.argmin([abs(turn_deg(bearing_deg, heading)) for heading in zone.headings_deg.tolist()]))
    first, last, here = (heading_text(zone.headings_deg[i] - north_deg) for i in (0, -1, row))
    return (
        f"{zone.callsign} blocks headings {first} to {last}\n"
        f"On {here}: conflict in {minutes_text(zone.start_s[row] - now_s)}, "
        f"closest {distance_text(zone.closest_nmi[row])}"
    )


def levels_text(area: Area) -> str:
    if area.floor is None and area.ceiling is None:
        return ""
    floor = f"FL{area.floor:03.0f}" if area.floor else "GND"
    return f"{floor}–{'UNL' if area.ceiling is None else f'FL{area.ceiling:03.0f}'}"


def range_and_bearing(start: Point, end: Point, scenario: Scenario) -> str:
    bearing_deg = heading_deg(start, end) - scenario.north_deg(start)
    return f"{heading_text(bearing_deg)}° {math.dist(start, end):.1f} NM"


def place_text(point: Point, scenario: Scenario) -> str:
    if scenario.projection is None:
        return f"x {point[0]:.1f}  y {point[1]:.1f} NM"
    lon, lat = scenario.projection.to_globe(point).tolist()
    if not math.isfinite(lon + lat):
        return ""
    (lat_deg, lat_min), (lon_deg, lon_min) = (divmod(round(abs(angle) * 60), 60) for angle in (lat, lon))
    return f"{lat_deg:02d}°{lat_min:02d}′{'NS'[lat < 0]} {lon_deg:03d}°{lon_min:02d}′{'EW'[lon < 0]}"
