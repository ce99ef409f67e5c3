"""The results as a table, one row a flight."""

from collections.abc import Iterator

from atc_desktop.formats.parsing.text import csv_text
from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import SECONDS_PER_HOUR
from atc_desktop.traffic.exit_level import misses_exit_level
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.resolution import Plan
from atc_desktop.traffic.scenario import Scenario

_COLUMNS = (
    *("callsign", "status", "delay_s", "extra_nmi", "min_separation_nmi", "plan_ms", "reason", "note"),
    *("start_s", "end_s", "entry_fl", "exit_fl", "speed_kt", "route", "type", "ground_speed_kt"),
    *("exit_level", "missed_exit_level"),
)


def results_text(scenario: Scenario, plan: Plan | None) -> str:
    rows = ([row.get(column) for column in _COLUMNS] for _, row in flight_rows(scenario, plan))
    return csv_text([_COLUMNS, *rows])


def flight_rows(scenario: Scenario, plan: Plan | None) -> Iterator[tuple[Flight, dict[str, object]]]:
    """Each flight with its row, in the order planned. Without a plan, a status is `filed` or `rerouted`."""
    resolutions = {resolution.callsign: resolution for resolution in plan.flights} if plan else {}
    order = {callsign: index for index, callsign in enumerate(resolutions)}
    for flight in sorted(scenario.flights, key=lambda flight: order.get(flight.callsign, len(order))):
        resolution = resolutions.get(flight.callsign)
        row: dict[str, object] = {
            "callsign": flight.callsign,
            "status": resolution.status if resolution else "rerouted" if flight.clearances else "filed",
            "delay_s": flight.delay_s,
            "extra_nmi": flight.extra_nmi,
            "min_separation_nmi": resolution and resolution.min_separation_nmi,
            "plan_ms": resolution and resolution.plan_ms,
            "reason": resolution and resolution.reason,
            "note": resolution and resolution.note,
            "start_s": flight.start_s,
            "end_s": flight.trajectory.end_s,
            "entry_fl": flight.cleared_route[0].level,
            "exit_fl": flight.cleared_route[-1].level,
            "speed_kt": flight.cleared_route[0].speed_kt,
            "route": " ".join(_point_text(waypoint, scenario) for waypoint in flight.cleared_route),
            "type": flight.type,
            "ground_speed_kt": _first_ground_speed_kt(flight),
            "exit_level": flight.exit_level,
            "missed_exit_level": misses_exit_level(flight, flight.trajectory, scenario.sector),
        }
        yield flight, {key: round(v, 3) + 0.0 if isinstance(v, float) else v for key, v in row.items()}


def _first_ground_speed_kt(flight: Flight) -> float:
    (start_s, here, *_), (end_s, there, *_) = flight.timed_route[:2]
    return abs(there - here) / (end_s - start_s) * SECONDS_PER_HOUR


def _point_text(waypoint: Waypoint, scenario: Scenario) -> str:
    if waypoint.name:
        return waypoint.name
    if scenario.coordinates == "lonlat" and scenario.projection:
        lon, lat = scenario.projection.to_globe(waypoint.point)
        return f"{abs(lat):.4f}{'NS'[int(lat < 0)]}/{abs(lon):.4f}{'EW'[int(lon < 0)]}"
    return f"({waypoint.point[0]:.2f} {waypoint.point[1]:.2f})"
