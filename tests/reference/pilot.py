"""A pilot who has nothing but the filed route and the clearances, stepped through time in the wind."""

import cmath
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

GRAVITY_NMI_S2 = 9.80665 / 1852
DESCENT_FPM = 1500
TURN_STEP_S = 0.5
STRAIGHT_STEP_S = 15.0
AXES = {
    "heading": "lateral",
    "direct": "lateral",
    "via": "lateral",
    "level": "level",
    "mach": "speed",
    "ias": "speed",
    "normal_speed": "speed",
}


def wind_at(wind, point, level):
    """In nautical miles a second: a sum over the whole grid, with a weight for each level, column and row."""
    if wind.vectors_kt.size == 1:
        return wind.vectors_kt.item() / 3600
    place = (point - complex(*wind.corner)) / wind.spacing_nmi
    indexes = np.interp(level, wind.levels, range(len(wind.levels))), place.real, place.imag
    up, east, north = (
        np.maximum(1 - abs(np.arange(size) - min(max(index, 0), size - 1)), 0)
        for size, index in zip(wind.vectors_kt.shape, indexes, strict=True)
    )
    return complex(up @ (wind.vectors_kt @ north) @ east) / 3600


def steer(track, airspeed, wind):
    """The heading that keeps a track, both in radians anticlockwise from east, and the ground speed."""
    relative = wind * cmath.rect(1, -track)
    correction = -math.asin(relative.imag / airspeed)
    return track + correction, airspeed * math.cos(correction) + relative.real


def speed_of_sound(level):
    """In nautical miles a second, in the standard atmosphere."""
    return math.sqrt(1.4 * 287.05287 * max(288.15 - 0.0065 * level * 30.48, 216.65)) / 1852


def mach_of_indicated(speed_kt, level):
    impact = (1 + 0.2 * (speed_kt / 3600 / speed_of_sound(0)) ** 2) ** 3.5 - 1
    pressure = (1 - 0.0065 * min(level * 30.48, 11_000) / 288.15) ** 5.25588
    pressure *= math.exp(-max(level * 30.48 - 11_000, 0) / 6341.6)
    return math.sqrt(5 * ((impact / pressure + 1) ** (2 / 7) - 1))


def north(projection, position):
    """The direction of the meridian on the plane, in radians anticlockwise from east."""
    if projection is None:
        return math.pi / 2
    lon, lat = projection.to_globe([position.real, position.imag])
    return cmath.phase(complex(*projection.to_plane([lon, lat + 0.01])) - position)


def exit_time_s(flight):
    """Of the filed route with instant turns, a quarter of a mile at a time."""
    time_s = flight.start_s
    for a, b in pairwise(flight.route):
        start, leg = complex(*a.point), complex(*b.point) - complex(*a.point)
        steps = math.ceil(4 * abs(leg))
        for share in (np.arange(steps) + 0.5) / steps:
            level = a.level + (b.level - a.level) * share
            wind = wind_at(flight.wind, start + leg * share, level) * flight.holds_airspeed
            speed = flight.held_mach * speed_of_sound(level) if flight.held_mach else a.speed_kt / 3600
            time_s += abs(leg) / steps / steer(cmath.phase(leg), speed, wind)[1]
    return time_s


def at_speed(rows, factor, now_s=-math.inf):
    """The same flight, steadily faster or slower from its start, or from now if that is later."""
    seen_s = max(rows[0, 0], now_s)
    return np.column_stack([seen_s + (rows[:, 0] - seen_s) / factor, rows[:, 1:]])


def fly(flight, bank_deg=25):
    """Rows of time, x, y and level, by the flight's own clearances. With no bank angle, turns are instant."""
    flown = flight.__dict__.setdefault("piloted", {})  # the checker asks for the same traffic many times
    if bank_deg not in flown:
        told = []
        for clearance in flight.clearances:
            axes = {AXES[each.kind] for each in (*clearance.instructions, *clearance.held)}
            told = [each for each in told if each.at_s <= clearance.given_s or AXES[each.kind] not in axes]
            told += clearance.instructions
        until_s = flight.trajectory.end_s if flight.is_on_heading and flight.is_spoken else math.inf
        flown[bank_deg] = follow(flight, told, flight.air.projection, bank_deg, until_s)
    return flown[bank_deg]


def follow(flight, instructions, projection=None, bank_deg=25, until_s=math.inf):
    """The same for a flight as filed that is given some instructions, of which it reads only the values."""
    pilot, waiting = _Pilot(flight, projection, bank_deg), sorted(instructions, key=lambda each: each.at_s)
    rows = [pilot.row]
    while pilot.time_s < until_s and (pilot.ahead or pilot.true_deg is not None):
        while waiting and waiting[0].at_s <= pilot.time_s + 1e-9:
            pilot.obey(waiting.pop(0))
        rows = rows if pilot.time_s > flight.start_s else [pilot.row]
        pilot.step(min(until_s, waiting[0].at_s if waiting else math.inf))
        if pilot.time_s > rows[-1][0]:
            rows.append(pilot.row)
        assert pilot.time_s < flight.trajectory.end_s + 3600, f"{flight.callsign} never reaches its exit"
    return np.array(rows)


class _Pilot:
    """It banks towards the next corner, and takes the one after once a turn would just meet the next leg.

    Levels go by the times of its route. So do speeds, after a spoken instruction; until then they go
    by its legs. It changes no speed in a turn.
    """

    def __init__(self, flight, projection, bank_deg):
        self.flight, self.projection = flight, projection
        self.acceleration = 1e9 if bank_deg is None else GRAVITY_NMI_S2 * math.tan(math.radians(bank_deg))
        self.time_s, self.position = flight.start_s, complex(*flight.route[0].point)
        self.true_deg, self.turn_airspeed = None, None
        self._take_route(flight.route)
        self.mach = flight.held_mach and (lambda _: flight.mach)
        self.track = cmath.phase(self.ahead[0][0] - self.position)

    @property
    def level(self):
        return float(np.interp(self.time_s, *self.profile))

    @property
    def row(self):
        return self.time_s, self.position.real, self.position.imag, self.level

    def obey(self, instruction):
        if instruction.kind == "via" and instruction.start is not None:
            start = instruction.start
            if self.time_s > self.flight.start_s:
                start = replace(start, point=(self.position.real, self.position.imag), level=self.level)
            elif not start.overfly:
                self.track = cmath.phase(complex(*instruction.points[0].point) - complex(*start.point))
            self.position, self.true_deg, self.mach = complex(*start.point), None, None
            self._take_route((start, *instruction.points))
        elif instruction.kind == "heading":
            self.true_deg = instruction.value
        elif instruction.kind in ("direct", "via"):
            places = (
                [instruction.point] if instruction.kind == "direct" else [w.point for w in instruction.points]
            )
            self.true_deg, self.ahead = None, self._by_way_of([complex(*place) for place in places])
        elif instruction.kind == "level":
            mach = self._air(self.time_s)[0] / speed_of_sound(self.level)
            climb = instruction.value - self.level
            rate = (
                instruction.rate_fpm or (self.flight.performance.climb_fpm if climb > 0 else DESCENT_FPM)
            ) / 6000
            self.profile = (
                [self.time_s, self.time_s + max(abs(climb) / rate, 1)],
                [self.level, instruction.value],
            )
            self.mach = self._within_limits(self.mach or (lambda _: mach), mach)
        elif instruction.kind == "normal_speed":
            first = self.flight.route[0]
            self.mach = lambda _: first.speed_kt / 3600 / speed_of_sound(first.level)
        else:
            value, is_mach = instruction.value, instruction.kind == "mach"
            self.mach = lambda level: value if is_mach else mach_of_indicated(value, level)
        self.is_on_own_legs = instruction.kind == "via" and instruction.start is not None
        self.turn_airspeed = None

    def _within_limits(self, held, present_mach):
        """A speed that is held through a change of level, but no further beyond the limits than it is now."""
        limit_kt = self.flight.performance.max_ias_kt
        beyond = max(present_mach / mach_of_indicated(limit_kt, self.level), 1)

        def mach(level):
            return min(held(level), mach_of_indicated(250 if level < 100 else limit_kt, level) * beyond)

        return mach

    def step(self, until_s):
        airspeed, wind = self._air(self.time_s)
        airspeed = self.turn_airspeed or airspeed
        heading = steer(self.track, airspeed, wind)[0]
        if self.true_deg is None:
            offset = self._corner() - self.position
            wanted = steer(cmath.phase(offset), airspeed, wind)[0]
        else:
            wanted = north(self.projection, self.position) - math.radians(self.true_deg)
        turn, rate = math.remainder(wanted - heading, math.tau), self.acceleration / airspeed
        if self.true_deg is None and abs(turn) > math.pi / 2 and abs(offset) < airspeed / rate:
            self._leave_corner(airspeed)
        elif abs(turn) > (1e-4 if self.true_deg is None else 0.02):
            step_s = min(TURN_STEP_S, abs(turn) / rate, until_s - self.time_s)
            turned = math.copysign(rate * step_s, turn)
            self.position += (cmath.rect(airspeed, heading + turned / 2) + wind) * step_s
            self.track, self.turn_airspeed = (
                cmath.phase(cmath.rect(airspeed, heading + turned) + wind),
                airspeed,
            )
            self.time_s += step_s
        else:
            self.turn_airspeed = None
            self._fly_straight(until_s)

    def _fly_straight(self, until_s):
        changes_s = [each for each in (*self.profile[0], *self.waypoint_times) if each > self.time_s + 1e-6]
        step_s = min(self.time_s + STRAIGHT_STEP_S, until_s, *changes_s) - self.time_s
        middle = self.position + cmath.rect(self._air(self.time_s)[0] * step_s / 2, self.track)
        airspeed, wind = self._air(self.time_s + step_s / 2, middle)
        if self.true_deg is not None:
            velocity = (
                cmath.rect(airspeed, north(self.projection, middle) - math.radians(self.true_deg)) + wind
            )
            self.position, self.track = self.position + velocity * step_s, cmath.phase(velocity)
            self.time_s += step_s
            return
        corner = self._corner()
        self.track = cmath.phase(corner - self.position)
        heading, ground_speed = steer(self.track, airspeed, wind)
        early, beyond = 0.0, self._corner_index() + 1
        if beyond < len(self.ahead) and not self.ahead[beyond - 1][1]:
            onward = steer(cmath.phase(self.ahead[beyond][0] - corner), airspeed, wind)[0]
            turn = min(abs(math.remainder(onward - heading, math.tau)), math.radians(135))
            early = ground_speed * airspeed / self.acceleration * math.tan(turn / 2)
        to_go = abs(corner - self.position) - max(early, abs(corner - self.ahead[0][0]))
        miles = min(max(to_go, 0), ground_speed * step_s)
        self.position += cmath.rect(miles, self.track)
        self.time_s += miles / ground_speed
        if miles >= to_go - 1e-9:
            if early >= abs(corner - self.ahead[0][0]):
                self._leave_corner(airspeed)
            else:
                self.ahead.pop(0)

    def _corner_index(self):
        """Of the first point ahead at which the track changes."""
        return next(i for i, (_, _, is_corner) in enumerate(self.ahead) if is_corner)

    def _corner(self):
        return self.ahead[self._corner_index()][0]

    def _leave_corner(self, airspeed):
        index = self._corner_index()
        self.turn_airspeed = None if self.ahead[index][1] else airspeed
        self.ahead = self.ahead[index + 1 :]

    def _take_route(self, route):
        self.route, self.is_on_own_legs = route, True
        self.ahead = _marked(self.position, [(complex(*each.point), each.overfly) for each in route[1:]])
        drawn = self.flight.as_filed
        if route is not drawn.route:
            drawn = replace(
                drawn, route=route, start_s=self.time_s, mach=None, gives_airspeed=drawn.holds_airspeed
            )
        rows = drawn.trajectory.rows
        self.profile = rows[:, 0].tolist(), rows[:, 3].tolist()
        passed_s = {(x, y): time_s for time_s, x, y, _ in rows.tolist()}
        self.waypoint_times = [passed_s[each.point] for each in route]

    def _air(self, time_s, position=None):
        """The airspeed and the wind. On a leg with a ground speed it has those of the leg's middle."""
        level = float(np.interp(time_s, *self.profile))
        leg = len(self.route) - 1 - len(self.ahead)
        if not self.is_on_own_legs:
            leg = int(np.searchsorted(self.waypoint_times, time_s + 1e-6)) - 1
        a, b = self.route[min(max(leg, 0), len(self.route) - 2) :][:2]
        wind = wind_at(self.flight.wind, self.position if position is None else position, level)
        if self.mach:
            return self.mach(level) * speed_of_sound(level), wind
        if self.flight.holds_airspeed:
            return a.speed_kt / 3600, wind
        start, end = complex(*a.point), complex(*b.point)
        mean = wind_at(self.flight.wind, (start + end) / 2, (a.level + b.level) / 2)
        return abs(
            cmath.rect(a.speed_kt / 3600, cmath.phase(end - start)) - mean
        ), mean if self.is_on_own_legs else wind

    def _by_way_of(self, places):
        """Those places, and then the filed waypoints from the first that is well beyond them."""
        route = [(complex(*each.point), each.overfly) for each in self.flight.route]
        own = [i for i, (point, _) in enumerate(route) if i and abs(point - places[-1]) < 0.5]
        if own:
            return _marked(self.position, [(place, False) for place in places[:-1]] + route[own[-1] :])
        first = max(_first_ahead(route, self.position), _first_ahead(route, places[-1]))
        return _marked(self.position, [(place, False) for place in places] + route[first:])


def _first_ahead(route, place):
    found = []
    for number, ((a, _), (b, _)) in enumerate(pairwise(route), 1):
        share = min(max(((place - a) / (b - a)).real, 0), 1)
        found.append((abs(a + (b - a) * share - place), number + ((1 - share) * abs(b - a) < 5)))
    return min(min(found)[1], len(route) - 1)


def _marked(start, points):
    """Each point with whether it is flown over, and whether it is a corner and not just a change of speed."""
    places = [start, *(point for point, _ in points)]
    bends = [
        abs(cmath.phase((c - b) / (b - a))) > 1e-6
        for a, b, c in zip(places, places[1:], places[2:], strict=False)
    ]
    return [
        (point, overfly, overfly or bend)
        for (point, overfly), bend in zip(points, [*bends, True], strict=True)
    ]
