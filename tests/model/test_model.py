import math

import numpy as np
import pytest
import shapely
from pyproj import Geod

from atc_desktop.model import units
from atc_desktop.model.airspace import Area
from atc_desktop.model.errors import InputError
from atc_desktop.model.projection import Projection
from atc_desktop.model.settings import Settings
from atc_desktop.model.words import listed
from tests.planner.boxes import EASTBOUND, box, flight


def test_speeds_follow_the_standard_atmosphere():
    assert units.speed_of_sound_kt(0) == pytest.approx(661.5, abs=0.1)
    assert units.mach_to_kt(0.78, 350) == pytest.approx(449.6, abs=0.1)
    assert units.speed_of_sound_kt(400) == units.speed_of_sound_kt(370)
    assert units.calibrated_to_kt(250, 100) == pytest.approx(288.7, abs=0.2)


def test_figures_read_as_controllers_say_them():
    assert (units.minutes_text(250), units.heading_text(0.2), units.heading_text(85)) == (
        "4:10",
        "360",
        "085",
    )
    assert (units.distance_text(4.97), units.distance_text(5 - 1e-9)) == ("4.9 NM", "5.0 NM")


@pytest.mark.parametrize("centre", [(4.5, 52.5), (179.9, -17), (-60, 85)])
def test_distances_and_north_agree_with_geodesics(centre):
    projection, (a, b) = Projection(*centre), np.array([(-90.0, 60.0), (80.0, 70.0)])
    bearing, _, metres = Geod(ellps="WGS84").inv(*projection.to_globe(a), *projection.to_globe(b))
    assert metres / 1852 == pytest.approx(math.dist(a, b), rel=1e-3)
    assert units.heading_deg(a, b) - projection.north_deg(a) == pytest.approx(bearing % 360, abs=0.05)


def test_a_trajectory_is_steady_between_its_rows():
    assert EASTBOUND.trajectory.state_at(200) == ((-25, 0), 350, 90, 450)
    assert EASTBOUND.trajectory.between(400, 9000).tolist() == [[400, 0, 0, 350], [800, 50, 0, 350]]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: flight("A", (0, 0)), "at least two"),
        (lambda: flight("A", (0, 0), (0, 0)), "same point twice"),
        (lambda: flight("A", (0, 0), (math.nan, 1)), "a coordinate"),
        (lambda: flight("A", (0, 0), (1, 1), speed_kt=0), "speed of A"),
        (lambda: flight("A", (0, 0), (1, 1), level=math.inf), "flight level of A"),
        (lambda: box(EASTBOUND, EASTBOUND), "2 flights have the callsign KLM12"),
        (lambda: Settings(weight=2), "weight must be between 0 and 1"),
        (lambda: Settings(max_waypoints=1.5), "whole number"),
        (lambda: Settings(resolve=("climb",)), "heading, level and speed"),
    ],
)
def test_a_bad_value_is_refused_by_name(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_a_list_names_each_once_and_counts_the_rest():
    lists = [listed(names, 3) for names in ("", "A", "ABA", "ABC", "ABCDE")]
    assert lists == ["", "A", "A and B", "A, B and C", "A, B, C and 2 more"]


@pytest.mark.parametrize(
    ("floor", "ceiling", "level"), [(None, None, 350), (245, 335, 330), (375, None, 380), (341, 345, 345)]
)
def test_a_cruising_level_is_a_whole_thousand_inside_the_sector(floor, ceiling, level):
    assert Area("S", shapely.box(0, 0, 1, 1), floor, ceiling).cruising_level(350) == level
