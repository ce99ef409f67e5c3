"""The instructions that make a pilot fly a route, each timed by the route as it is flown."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from atc_desktop.flying.pilot import Pilot
from atc_desktop.flying.steering import Steering
from atc_desktop.model.aircraft import LOWEST_MACH_LEVEL, speed_text
from atc_desktop.model.clearance import Instruction
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import TIME, Trajectory, X, Y
from atc_desktop.model.units import heading_text, kt_to_calibrated, kt_to_mach, point_of, turn_deg
from atc_desktop.traffic.filed_route import EXIT, direct_text, name_at
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.resolution import Manoeuvre
from atc_desktop.traffic.scenario import Scenario

_ON_ROUTE_NMI = 1e-4
_STRAIGHT_RAD = 1e-6
_NO_TURN_DEG = 1.5
_JUST_AFTER_S = 0.01
# The planner's round headings come back within this, where wind and true north change along a leg.
_ROUND_DEG = 0.3


def instructions_for(
    manoeuvre: Manoeuvre, flight: Flight, flown: Trajectory, scenario: Scenario, settings: Settings
) -> tuple[Instruction, ...]:
    """The `flight` is the one that has the manoeuvre in its route."""
    start_s, level = manoeuvre.start_s, flight.trajectory.state_at(manoeuvre.start_s).level
    instructions = []
    if manoeuvre.level is not None:
        climb, level = manoeuvre.level - level, manoeuvre.level
        verb = "maintain" if abs(climb) < 0.5 else "climb" if climb > 0 else "descend"
        instructions.append(Instruction(start_s, "level", round(level), f"{verb} FL{level:03.0f}"))
    if (speed_kt := manoeuvre.speed_kt) is not None:
        text = f"maintain {speed_text(speed_kt, level)}"
        instructions.append(
            Instruction(start_s, "mach", round(kt_to_mach(speed_kt, level), 2), text)
            if level >= LOWEST_MACH_LEVEL
            else Instruction(start_s, "ias", round(kt_to_calibrated(speed_kt, level)), text)
        )
    if not manoeuvre.keeps_waypoints:
        reader = _RouteReader(flight, flown, scenario, settings)
        turns = list(reader.turns(manoeuvre.path, manoeuvre.direction, start_s))
        instructions += turns or reader.turns(
            manoeuvre.path[:2], manoeuvre.direction, start_s, is_navigating=False
        )
    return tuple(instructions)


def turns_of(flight: Flight, flown: Trajectory, scenario: Scenario, settings: Settings) -> list[Instruction]:
    """The headings and directs of a cleared route, wherever it leaves the filed one, in the order flown."""
    if flight.filed is None:
        return []
    reader, points = _RouteReader(flight, flown, scenario, settings), flight.timed_route
    places = [place for _, place, *_ in points]
    starts = [i for i, (*_, overfly, _) in enumerate(points[:-1]) if overfly] or [0]
    turns: list[Instruction] = []
    for first, last in pairwise([*starts, len(points) - 1]):
        corners = (
            b
            for a, b, c in zip(*(places[first + k : last + 1] for k in range(3)), strict=False)
            if _bends(a, b, c)
        )
        before = places[first] - places[first - 1] if first else flight.timed_filed_route[1][1] - places[0]
        turns += reader.turns([places[first], *corners, places[last]], before / abs(before), points[first][0])
    return turns


def steering_on_leg(
    flight: Flight, scenario: Scenario, settings: Settings, start_s: float, middle_s: float
) -> Steering:
    """On the leg of a new route that is half flown at `middle_s`. The route's first turn is at `start_s`."""
    return Steering(
        scenario.wind,
        scenario.north_deg,
        flight.trajectory.state_at(middle_s).level,
        abs(flight.air_velocity_kt(middle_s + _JUST_AFTER_S)),
        Pilot.assumed(settings).turn_radius_nmi(abs(flight.air_velocity_kt(start_s + _JUST_AFTER_S))),
    )


def _bends(a: complex, b: complex, c: complex) -> bool:
    return abs((c - b) / abs(c - b) - (b - a) / abs(b - a)) > _STRAIGHT_RAD


class _RouteReader:
    def __init__(self, flight: Flight, flown: Trajectory, scenario: Scenario, settings: Settings) -> None:
        self._flight, self._scenario, self._settings = flight, scenario, settings
        self._flown_s, self._flown = flown.rows[:, TIME], flown.rows[:, X] + 1j * flown.rows[:, Y]
        self._filed = shapely.linestrings(flight.filed_trajectory.points)

    def turns(
        self, path: Sequence[complex], track: complex, start_s: float, *, is_navigating: bool = True
    ) -> Iterator[Instruction]:
        """A leg along the filed route needs no instruction, unless the aircraft has been sent off it."""
        times_s = self._times_along(path, start_s)
        # The start is flown over. Its time tells it from another pass of the same place.
        row = int(np.argmin(np.abs(self._flown - path[0]) + np.abs(self._flown_s - start_s) / 1000))
        heading_deg = self._steering(start_s, start_s).heading_of(path[0], track)
        if self._flight.is_on_heading and point_of(path[-1]) == self._flight.route[-1].point:
            steering = self._steering(start_s, (times_s[0] + times_s[1]) / 2)
            yield self._heading(
                float(self._flown_s[row]), heading_deg, steering.heading_to(path[0], track, path[1])
            )
            return
        for leg, (start, end) in enumerate(pairwise(path)):
            at_s, row = float(self._flown_s[row]), self._last_row_towards(end, row)
            steering = self._steering(start_s, (times_s[leg] + times_s[leg + 1]) / 2)
            before_deg, heading_deg = heading_deg, steering.heading_to(start, 0j if leg else track, end)
            if (
                is_navigating
                and self._is_filed(start, (start + end) / 2, end)
                and not (leg == 0 and _bends(start - track, start, end))
            ):
                continue
            name = self._name_of(end, path[leg + 2 : leg + 3])
            is_navigating = name is not None
            if name is None:
                if not leg or _bends(path[leg - 1], start, end):
                    yield self._heading(at_s, before_deg, heading_deg)
            else:
                text = direct_text(name, point_of(end), self._flight, self._scenario)
                yield Instruction(at_s, "direct", name, text, point_of(end))

    def _name_of(self, end: complex, following: Sequence[complex]) -> str | None:
        """Where the flight goes on along its filed route from a point with no name, that is its exit."""
        name = name_at(point_of(end), self._flight, self._scenario)
        is_rejoined = self._is_filed(end, *((end + each) / 2 for each in following))
        return name or (EXIT if is_rejoined else None)

    def _heading(self, at_s: float, before_deg: float, heading_deg: float) -> Instruction:
        turn, off_deg = turn_deg(before_deg, heading_deg), abs(heading_deg - round(heading_deg))
        verb = "continue" if abs(turn) < _NO_TURN_DEG else "turn right" if turn > 0 else "turn left"
        if off_deg < (_ROUND_DEG if self._settings.instruction_cost_s else 0.05):
            return Instruction(
                at_s,
                "heading",
                round(heading_deg) % 360 or 360,
                f"{verb} heading {heading_text(heading_deg)}",
            )
        return Instruction(at_s, "heading", round(heading_deg, 3), f"{verb} heading {heading_deg:05.1f}")

    def _steering(self, start_s: float, middle_s: float) -> Steering:
        return steering_on_leg(self._flight, self._scenario, self._settings, start_s, middle_s)

    def _times_along(self, path: Sequence[complex], start_s: float) -> list[float]:
        """With instant turns."""
        ahead = iter([point for point in self._flight.timed_route if point[0] > start_s])
        times_s = [start_s]
        for end in path[1:]:
            times_s.append(next((time_s for time_s, place, *_ in ahead if place == end), times_s[-1]))
        return times_s

    def _last_row_towards(self, end: complex, row: int) -> int:
        """Where the next turn begins: at the end of the straight flight towards a point, from a row on."""
        flown = self._flown[row:]
        towards = np.abs(np.angle(np.diff(flown) * (end - flown[:-1]).conjugate())) < 10 * _STRAIGHT_RAD
        towards &= np.abs(end - flown[:-1]) > _ON_ROUTE_NMI
        if not towards.any():  # one turn runs into the next
            return row + int(np.argmin(np.abs(flown - end)))
        first = int(towards.argmax())
        return row + first + int(np.append(towards[first:], False).argmin())

    def _is_filed(self, *places: complex) -> bool:
        points = shapely.points([point_of(place) for place in places])
        return bool(shapely.dwithin(self._filed, points, _ON_ROUTE_NMI).all())
