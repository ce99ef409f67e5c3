import math

import pytest

from atc_desktop.planner.kernel.obstacles.detectors.conflict_zone import conflict_tracks
from atc_desktop.planner.kernel.obstacles.traffic import append_threats
from atc_desktop.planner.kernel.obstacles.walls import contains, route_time_inside
from atc_desktop.planner.kernel.records import FAR, Leg, Task, TimedPoint, table, table_of
from atc_desktop.planner.tables.obstacles import StaticObstacles
from tests.planner.boxes import box, zone

(TASK,) = table(Task, 1)
OBSTACLES = StaticObstacles(box().sector, (zone("CB", 10, -5, 30, 5, floor=300, ceiling=360),))


def test_a_point_is_inside_an_outline_or_not():
    outline = OBSTACLES.walls[OBSTACLES.volumes[1].first :]
    assert [contains(outline, point) for point in (20 + 0j, 10 + 5j, 0j, 20 + 6j)] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("levels", "from_s", "expected"),
    [
        ((350, 350), 0, (10, 30)),
        ((350, 350), 15, (15, 30)),
        ((340, 380), 0, (10, 20)),
        ((275, 315), 0, (25, 30)),
        ((361, 361), 0, (FAR, -FAR)),
    ],
)
def test_a_leg_is_in_a_no_fly_zone_only_between_its_floor_and_ceiling(levels, from_s, expected):
    leg = table_of(TimedPoint, [(0, 0j, levels[0], False, 0j), (40, 40 + 0j, levels[1], False, 0j)])
    assert route_time_inside(
        OBSTACLES.volumes[1], OBSTACLES.walls, leg, float(from_s), TASK
    ) == pytest.approx(expected)


def test_a_climbing_flight_is_a_threat_only_while_within_a_thousand_feet():
    climbing = table_of(Leg, [(0, 400, 0j, 0.1 + 0j, 330, 0.1, 7, 1, 1, 0, 0, 0)])
    profile, threats = (
        table_of(TimedPoint, [(0, 0j, 350, False, 0j), (900, 0j, 350, False, 0j)]),
        table(Leg, 4),
    )
    assert append_threats(climbing, 0, profile, TASK, threats, 0) == 1
    found = threats[0]
    assert (found.start_s, found.end_s, found.point, found.owner) == pytest.approx((100, 300, 10, 7))


@pytest.mark.parametrize("wind", [0j, 0.3j])
def test_the_tracks_into_a_standing_threat_lie_between_the_tangents_to_its_circle(wind):
    ranges = [(low, high) for low, high in conflict_tracks(10 + 0j, 0j, 1, wind, 5) if low <= high]
    assert [[math.degrees(angle) for angle in each] for each in ranges] == [pytest.approx([60, 120])]
