"""Scenarios and settings to try the planner on: the study's, unruly ones, and small ones made by hand."""

import cmath
import inspect
import math
import os
from collections import Counter
from dataclasses import replace
from itertools import permutations
from random import Random

import numpy as np
import shapely
import shapely.affinity

from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.model.airspace import Area
from atc_desktop.model.route import Waypoint
from atc_desktop.model.settings import Settings
from atc_desktop.model.wind import Wind
from atc_desktop.planner import Request
from atc_desktop.study.generator import generate
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario
from tests.reference.checker import distances

DELTA = builtin_sector("DELTA")
BOX = shapely.box(-50, -50, 50, 50)
SHAPES = (
    BOX,
    BOX - shapely.box(-10, 10, 10, 60),
    BOX - shapely.box(-10, -10, 10, 10),
    BOX - shapely.box(-5, -60, 5, 60),
    shapely.Polygon([(-60, -8), (-9, -21), (3, -62), (22, -17), (63, 4), (19, 23), (-4, 58), (-18, 16)]),
    DELTA.sector.shape,
)
VARIANTS = [
    (search, detector) for search in ("vertex", "edge") for detector in ("distance", "interval", "zone")
]
CHOICES = {
    "search": ("vertex", "edge"),
    "detector": ("zone", "distance", "interval"),
    "grid_nmi": (5, 4, 7.3, 10),
    "max_waypoints": (5, 0, 1, 2, 3),
    "weight": (0, 0, 0.3, 0.8, 1),
    "separation_nmi": (5, 5, 3, 8),
    "max_delay_s": (300, 300, 0, 45, 500),
    "max_turn_deg": (60, 60, 0, 20, 90, 135, 180),
    "min_leg_nmi": (10, 10, 0, 4, 25),
    "buffer_nmi": (0.5, 0, 2),
    "refine": (True, False),
    "flyable": (True, False),
    "bank_deg": (25, 20, 40),
    "order": ("entry", "entry", "best"),
    "resolve": (("heading", "level", "speed"), ("heading",), ("level",), ("speed",), ("heading", "speed")),
    "speed_error_pct": (1, 1, 0, 3),
    "instruction_cost_s": (30, 30, 0, 0, 200),
    "keep_route": (True, True, False),
}


def seeds(random):
    return random.randrange(10**6)


def one_of(*values):
    return lambda random: random.choice(values)


def between(low, high):
    """In thousandths of the range, as the planner takes moments less than a millisecond apart for one."""
    return lambda random: low + (high - low) * random.randint(0, 1000) / 1000


def seeded(examples, *draws, **at_least):
    """Run a test on examples whose last arguments are drawn, the same on every run and machine.

    A property can hold for want of cases. So the test counts in its first argument what reached its
    assertions, and fails unless that is `at_least` so many of each kind. ATC_DESKTOP_EXAMPLES multiplies the
    examples, for a longer hunt.
    """

    def decorate(test):
        parameters = list(inspect.signature(test).parameters.values())[1 : -len(draws)]

        def run(**given):
            reached, random = Counter(), Random(test.__name__)
            for _ in range(examples * int(os.environ.get("ATC_DESKTOP_EXAMPLES", 1))):
                drawn = [draw(random) for draw in draws]
                print("example:", *drawn)  # pytest shows it with a failure
                test(reached, *(given[each.name] for each in parameters), *drawn)
            assert at_least, "say how many cases this property needs"
            for kind, least in at_least.items():
                assert reached[kind] >= least, f"only {reached[kind]} cases of {kind}, and {least} are needed"

        run.__signature__ = inspect.Signature(parameters)
        return run

    return decorate


def kinds_of(*resolutions):
    """For counting: each status but "unchanged", and "level" and "speed", once for each answer that is so."""
    for resolution in resolutions:
        if resolution.status != "unchanged":
            yield resolution.status
        if resolution.status == "rerouted" and resolution.manoeuvre.level is not None:
            yield "level"
        if resolution.status == "rerouted" and resolution.manoeuvre.speed_kt is not None:
            yield "speed"


def flight(callsign, *points, level=350, speed_kt=450, **more):
    return Flight(callsign, tuple(Waypoint(point, level, speed_kt) for point in points), **more)


def in_box(*flights, no_fly=(), floor=None, ceiling=None):
    return Scenario("box", Area("BOX", BOX, floor, ceiling), flights, no_fly)


def study_case(seed, fewest=2, most=20):
    return generate(DELTA, Random(seed).randint(fewest, most), seed, obstacle=seed % 2 == 1)


def odd_settings(seed, **fixed):
    random = Random(f"settings {seed}")
    return Settings(**{name: random.choice(values) for name, values in CHOICES.items()} | fixed)


def unruly_case(seed):
    """Routes that turn, climb, start late and run outside an awkward sector, among zones at some levels.

    One case in three is laid on a lattice, so that legs run along walls and through corners.
    """
    random = Random(seed)
    sector = Area("S", random.choice(SHAPES), *random.choice([(None, None), (245, 660), (340, 360)]))
    step = random.choice([2.5, 1e-9, 1e-9])
    centre = complex(*sector.shape.centroid.coords[0])

    def snapped(point):
        return round(point.real / step) * step, round(point.imag / step) * step

    zones = [_zone(random, f"Z{i}", centre, snapped) for i in range(random.randint(0, 3))]
    flights = [_flight(random, f"F{i}", sector, centre, snapped) for i in range(random.randint(2, 10))]
    return Scenario(f"unruly {seed}", sector, tuple(flights), tuple(zones))


def windy_case(seed):
    """An unruly case with any kind of wind, several types, high levels, and no-fly zones that change."""
    scenario, random = unruly_case(seed), Random(f"wind {seed}")
    higher = random.choice([0, 0, 60]) if scenario.sector.floor != 340 else 0

    def in_real_air(flight):
        route = tuple(replace(waypoint, level=waypoint.level + higher) for waypoint in flight.route)
        designator = random.choice([None, "A320", "B77W", "B744"])
        return replace(flight, route=route, gives_airspeed=random.random() < 0.7, type=designator)

    def changing(zone):
        from_s, until_s = random.choice([(None, None), (200, None), (None, 400), (150, 500)])
        velocity_kt = cmath.rect(random.choice([0, 25, 60]), random.uniform(0, math.tau))
        return replace(zone, from_s=from_s, until_s=until_s, velocity_kt=velocity_kt)

    flights, no_fly = tuple(map(in_real_air, scenario.flights)), tuple(map(changing, scenario.no_fly))
    return replace(scenario, flights=flights, no_fly=no_fly, wind=any_wind(seed))


def any_wind(seed):
    random = Random(f"any wind {seed}")
    from_deg = random.uniform(0, 360)
    return random.choice(
        [
            Wind.uniform(from_deg, random.choice([30, 100])),
            Wind.by_level([(300, from_deg, 40), (360, from_deg + 30, 110), (440, from_deg, 70)]),
            jet(from_deg),
        ]
    )


def jet(toward_deg):
    """130 kt in a core through the origin at FL360, and half of that 70 nmi to either side."""
    along = 1j * cmath.rect(1, -math.radians(toward_deg))
    x, y = np.meshgrid(*2 * [np.arange(-200.0, 201, 20)], indexing="ij")
    field = along * 130 / (1 + (((x + 1j * y) / along).imag / 70) ** 2)
    return Wind(np.array([0.7 * field, field, 0.8 * field]), (300, 360, 440), (-200, -200), 20)


def _around(random, centre, nmi):
    return centre + complex(random.uniform(-nmi, nmi), random.uniform(-nmi, nmi))


def _zone(random, name, centre, snapped):
    middle, kind = _around(random, centre, 35), random.choice(["box", "sliver", "star"])
    if kind == "box":
        shape = shapely.box(*snapped(middle), *snapped(_around(random, middle + 10 + 10j, 6)))
    elif kind == "sliver":
        line = shapely.LineString(
            [snapped(middle), snapped(middle + cmath.rect(20, random.uniform(0, math.tau)))]
        )
        shape = line.buffer(0.05, cap_style="flat")
    else:
        corners = [middle + cmath.rect(random.uniform(2, 12), i * math.tau / 7) for i in range(7)]
        shape = shapely.Polygon([(corner.real, corner.imag) for corner in corners])
    return Area(
        name, shape, *random.choice([(None, None), (None, None), (None, 350), (355, None), (340, 345)])
    )


def _flight(random, callsign, sector, centre, snapped):
    """Legs are long enough, and turns gentle enough, for the autopilot to fly them."""
    edge = sector.shape.boundary.interpolate(random.random(), normalized=True)
    point = random.choice([complex(edge.x, edge.y), _around(random, centre, 75)])
    course = cmath.phase(_around(random, centre, 15) - point)
    level, speed_kt = random.choice([350, 350, 350, 350, 340, 360, 355]), random.choice([450, 300, 420, 480])
    route, legs = [Waypoint(snapped(point), level, speed_kt)], random.choice([1, 1, 2, 3, 4])
    for _ in range(legs):
        point += cmath.rect(max(random.uniform(60, 150) / legs, 22), course)
        course += random.choice([0, random.uniform(-0.9, 0.9)])
        level += random.choice([0, 0, 0, 0, 0, -20, -10, 10, 20])
        speed_kt += random.choice([0, 0, 0, -20, 20])
        route.append(Waypoint(snapped(point), level, speed_kt))
    start_s = random.choice([0, 0, random.uniform(-100, 400)])
    return Flight(callsign, tuple(route), start_s, locked=random.random() < 0.05)


def request_for(scenario, settings, from_s=-math.inf):
    """About the flight whose first conflict is latest, which leaves room to resolve it; or else the last."""
    first_s = {}
    for a, b in permutations(scenario.flights, 2):
        times, gaps = distances(a.trajectory.rows, b.trajectory.rows, from_s)
        if not a.locked and gaps.min(initial=5) < 5:
            first_s[a.callsign] = min(times[gaps < 5][0], first_s.get(a.callsign, math.inf))
    return Request(
        scenario, max(first_s, key=first_s.get, default=scenario.flights[-1].callsign), settings, from_s
    )


def direct_case(seed):
    """The paper's problem in the unruly sectors: direct flights, but at several levels and times."""
    scenario, random, flights = unruly_case(seed), Random(seed), []
    shape = scenario.sector.shape
    for _ in range(random.randint(6, 16)):
        ends = shape.boundary.interpolate([random.random(), random.random()], normalized=True)
        line = shapely.LineString(ends)
        if line.length > 30 and shape.contains_properly(shapely.affinity.scale(line, 0.999, 0.999)):
            level, start_s = (
                random.choice([350, 350, 350, 355, 360]),
                random.choice([0, random.uniform(0, 200)]),
            )
            flights.append(flight(f"F{len(flights)}", *line.coords, level=level, start_s=start_s))
    return replace(scenario, flights=tuple(flights))
