"""A scenario mirrored or rotated, and with other callsigns, so that a repeat is not recognised."""

import cmath
import math
import random
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from atc_desktop.flying.air import Air
from atc_desktop.model.airspace import Area, Fix, Line
from atc_desktop.model.clearance import Heading, Instruction
from atc_desktop.model.limits import MAX_WIND_VALUES
from atc_desktop.model.units import Floats, Point, ahead, heading_deg, point_of
from atc_desktop.model.wind import Wind
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_AIRLINES = ("AFR", "AUA", "BAW", "BEL", "DLH", "EIN", "EZY", "FIN", "IBE", "KLM", "LOT", "RYR", "SAS", "SWR")


@dataclass(frozen=True)
class _Turn:
    """East and west change places if it `is_mirrored`. Then it is turned by `rotation`, of size 1."""

    is_mirrored: bool
    rotation: complex

    def vector(self, vector: complex) -> complex:
        return (-vector.conjugate() if self.is_mirrored else vector) * self.rotation

    def original(self, vector: complex) -> complex:
        return replace(self, rotation=1).vector(vector / self.rotation)

    def point(self, point: Point) -> Point:
        return point_of(self.vector(complex(*point)))

    def flight(self, flight: Flight) -> Flight:
        """A flight with its route and headings turned, in still air until its scenario gives it wind."""

        def turned_heading(old: Instruction) -> Instruction:
            if not isinstance(old, Heading):
                return old
            north_deg = flight.air.north_deg(flight.trajectory.state_at(old.at_s).point)
            return Heading(
                old.at_s, round(heading_deg((0, 0), self.point(ahead((0, 0), old.true_deg + north_deg, 1))))
            )

        clearances = tuple(clearance.changed(turned_heading) for clearance in flight.clearances)
        moved = replace(flight, clearances=clearances, air=Air())
        return moved.with_places(lambda place: (place[0], self.point(place[1])))

    def area(self, area: Area) -> Area:
        def turned(points: Floats) -> Floats:
            return np.array([self.point(point) for point in points.tolist()])

        shape = shapely.transform(area.shape, turned)
        return replace(area, shape=shape, velocity_kt=self.vector(area.velocity_kt))


def turned(scenario: Scenario, *, is_mirrored: bool, rotation_deg: float) -> Scenario:
    """Clockwise, with its wind and weather. It is no longer anywhere on the globe, so it has no coast."""
    rotation = cmath.rect(1, -math.radians(rotation_deg))
    turn = _Turn(is_mirrored, complex(round(rotation.real, 15), round(rotation.imag, 15)))
    wind = _turned_wind(scenario.wind, turn)
    varied = replace(
        scenario,
        sector=turn.area(scenario.sector),
        flights=tuple(map(turn.flight, scenario.flights)),
        no_fly=tuple(map(turn.area, scenario.no_fly)),
        fixes=tuple(Fix(fix.name, turn.point(fix.point)) for fix in scenario.fixes),
        lines=tuple(Line(line.name, tuple(map(turn.point, line.points))) for line in scenario.lines),
        projection=None,
        coordinates="nmi",
        wind=wind,
    )
    return varied.with_flights(*(flight.with_words_fixed() for flight in varied.flights))


def _turned_wind(wind: Wind, turn: _Turn) -> Wind:
    """A field is read again on an upright grid: of the same points for a right angle, or else a finer one."""
    _, columns, rows = wind.vectors_kt.shape
    far = complex(columns - 1, rows - 1) * wind.spacing_nmi
    corners = [
        turn.point(point_of(complex(*wind.corner) + each)) for each in (0, far.real, far.imag * 1j, far)
    ]
    low, size = np.min(corners, axis=0), np.ptp(corners, axis=0)
    is_right_angle = turn.rotation.real * turn.rotation.imag == 0
    spacing_nmi = wind.spacing_nmi / (1 if is_right_angle else 3)
    while (counts := np.ceil(size / spacing_nmi - 1e-9).astype(int) + 1).prod() * len(
        wind.levels
    ) > MAX_WIND_VALUES:
        spacing_nmi *= 1.1
    places = [
        [turn.original(complex(*low) + complex(column, row) * spacing_nmi) for row in range(counts[1])]
        for column in range(counts[0])
    ]
    vectors = [
        [[turn.vector(wind.at(each, level)) for each in line] for line in places] for level in wind.levels
    ]
    return Wind(np.array(vectors), wind.levels, (float(low[0]), float(low[1])), spacing_nmi)


def with_new_callsigns(scenario: Scenario, seed: str, avoided: Iterable[str] = ()) -> Scenario:
    """The same ones for the same `seed`."""
    chance, taken = random.Random(seed), {*avoided, *(flight.callsign for flight in scenario.flights)}
    highest = max(1000, len(taken))

    def unused() -> str:
        # Only `random` itself gives the same numbers in every version of Python.
        airline = _AIRLINES[int(chance.random() * len(_AIRLINES))]
        if (callsign := f"{airline}{10 + int(chance.random() * (highest - 10))}") in taken:
            return unused()
        taken.add(callsign)
        return callsign

    return replace(scenario, flights=tuple(replace(each, callsign=unused()) for each in scenario.flights))
