"""The kernel's functions, called as the plain Python that they are, on cases that can be done by hand."""

import math

import numpy as np
import pytest

from atc_desktop.flying.profile import apply_vertical_profile, change_level, extract_profile
from atc_desktop.flying.timed_points import append_point, position_at
from atc_desktop.planner.kernel.motion.geometry import (
    closest_approach,
    crossing,
    times_within,
    times_within_circle,
)
from atc_desktop.planner.kernel.motion.separation import (
    predicted_time_inside,
    route_separation,
)
from atc_desktop.planner.kernel.motion.speed_error import may_come_within, set_speed_error, worst_approach
from atc_desktop.planner.kernel.motion.timing import least_delay_s, steady_delay_s
from atc_desktop.planner.kernel.motion.turns import fly_turns
from atc_desktop.planner.kernel.records import FAR, Leg, SectorTransit, TimedPoint, table, table_of


def route(*rows):
    return table_of(TimedPoint, [(*row, False, 0j) for row in rows])


def threat(start_s, end_s, point, velocity):
    return table_of(Leg, [(start_s, end_s, point, velocity, 350, 0, 0, 1, 1, abs(velocity), 0, 0)])


def test_a_value_is_within_a_range_between_two_times_or_always_or_never():
    assert times_within(10, -2, 0, 4) == (3, 5)
    assert times_within(1, 0, 0, 4) == (-FAR, FAR)
    assert times_within(5, 0, 0, 4) == (FAR, -FAR)


def test_a_line_is_within_a_circle_along_its_chord():
    assert times_within_circle(-10 + 3j, 2 + 0j, 5) == (3, 7)
    assert times_within_circle(-10 + 5j, 2 + 0j, 5) == (FAR, -FAR)


def test_segments_cross_only_where_both_reach():
    assert crossing(0j, 8 + 0j, 2 - 1j, 2 + 1j) == 0.25
    assert crossing(0j, 8 + 0j, 2 + 1j, 2 + 3j) == crossing(0j, 1 + 0j, 2 - 1j, 2 + 1j) == FAR


@pytest.mark.parametrize(
    ("first", "last", "expected"), [(0, 9, (5, 9)), (0, 3, (3, 25)), (7, 9, (7, 25)), (2, 1, (1, FAR * FAR))]
)
def test_the_closest_approach_keeps_to_its_period(first, last, expected):
    assert closest_approach(-10 + 3j, 2 + 0j, first, last) == expected


def test_a_head_on_threat_is_inside_the_radius_round_its_closest_approach():
    (other,) = threat(0, 100, 100 + 3j, -1 + 0j)
    assert predicted_time_inside(other, 0j, 0, 1 + 0j, 100, 5) == (48, 52, 50, 3)


def test_every_leg_of_a_route_counts_for_its_separation():
    own, other = route((0, 0j, 350), (10, 10 + 0j, 350), (20, 10 + 10j, 350)), threat(0, 20, 12 + 10j, 0j)
    assert route_separation(own, other, FAR, 0.0, FAR) == 2
    assert route_separation(own, other, 10.0, 0.0, FAR) == pytest.approx(math.hypot(2, 10))


def test_delay_is_the_time_at_the_target_less_the_time_due():
    (transit,) = table(SectorTransit, 1)
    transit.start_s, transit.speed, transit.target, transit.due_s = 100, 0.1, 8 + 0j, 180
    assert (
        steady_delay_s(transit, [0j, 4 + 3j, 8 + 0j])
        == least_delay_s(transit, 4 + 3j, 150)
        == pytest.approx(20)
    )


def test_a_point_at_the_time_of_the_last_replaces_it():
    points = route((0, 0j, 350), (10, 1j, 350), (0, 0j, 0))
    assert append_point(points, 2, 10.0001, 2j, 360) == 2
    assert append_point(points, 2, 20, 4j, 370) == 3
    assert position_at(points, 15) == (pytest.approx(3j, abs=1e-4), pytest.approx(365, abs=1e-3))


@pytest.mark.parametrize(("level", "level_off_s"), [(370, 220), (320, 220)])
def test_a_level_change_adds_points_where_it_begins_and_ends(level, level_off_s):
    flat = route((0, 0j, 350), (200, 20j, 350), (400, 40j, 350))
    profile, result = table(TimedPoint, 9), table(TimedPoint, 9)
    size = change_level(profile, extract_profile(flat, profile), 100, level, 1 / 6)
    result = result[: apply_vertical_profile(flat, profile[:size], result)]
    assert result["time_s"].tolist() == [0, 100, 200, level_off_s, 400]
    assert result["level"][[1, 3, 4]].tolist() == [350, level, level]


@pytest.mark.parametrize("side", [1j, -1j])
def test_a_right_angle_is_flown_by_on_the_inside(side):
    flown = table(TimedPoint, 99)
    count, no_room_s = fly_turns(route((0, -10 + 0j, 0), (10, 0j, 0), (20, 10 * side, 0)), 1 + 0j, 0.5, flown)
    assert abs(flown["point"][1 : count - 1] - (-2 + 2 * side)) == pytest.approx(2)
    assert (flown[count - 1].time_s, no_room_s) == (pytest.approx(16 + math.pi), FAR)


def test_a_turn_without_room_is_reported_with_its_time():
    corners = route((0, -10 + 0j, 0), (10, 0j, 0), (11, 1j, 0))
    assert fly_turns(corners, 1 + 0j, 0.5, table(TimedPoint, 99))[1] == 10


def test_the_worst_approach_is_the_least_over_every_pair_of_points_that_can_be_occupied_at_once():
    random, error, crossed, apart = np.random.default_rng(0), 0.05, 0, 0
    for _ in range(300):
        own_seen_s, other_seen_s = random.uniform(0, 100, 2)
        own_s, other_s = np.array([own_seen_s, other_seen_s]) + random.uniform(200, 320, 2)
        own, velocity, other_velocity = random.normal(size=(3, 2)) @ [1, 1j] * [4, 0.1, 0.1]
        (other,) = threat(other_s, other_s + 100, 0j, other_velocity)
        set_speed_error(other, error, own_seen_s, other_seen_s)
        x, y = np.meshgrid(*2 * [np.linspace(0, 100, 301)])
        (own_early, own_late), (early, late) = (
            [seen_s + (start_s + along - seen_s) / (1 + each) for each in (error, -error)]
            for seen_s, start_s, along in ((own_seen_s, own_s, x), (other_seen_s, other_s, y))
        )
        distances = abs(other_velocity * y - own - velocity * x)[(own_early <= late) & (early <= own_late)]
        least = math.sqrt(worst_approach(other, own, own_s, velocity, 100.0)[1])
        assert least == FAR or may_come_within(other, own, own_s, velocity, 100, least + 1e-9)
        assert least <= distances.min(initial=FAR) + 1e-9
        if len(distances) > 10:
            assert least > distances.min() - 0.2
        crossed, apart = crossed + (least == 0), apart + (least == FAR)
    assert min(crossed, apart) >= 3


def test_a_turn_in_wind_is_a_circle_in_the_air():
    corners, flown, wind = (
        route((0, -20 + 0j, 0), (20, 0j, 0), (40, 20j, 0)),
        table(TimedPoint, 99),
        0.2 + 0.2j,
    )
    corners["wind"] = wind
    count, _ = fly_turns(corners, 1 + 0j, 0.25, flown)
    chords = np.diff((flown["point"] - wind * flown["time_s"])[1 : count - 1])
    assert abs(chords[1:] - chords[:-1]) / abs(chords[1:]) ** 2 == pytest.approx(
        0.25 / abs(1 - wind) ** 2, rel=1e-3
    )
