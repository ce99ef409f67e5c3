"""Positions and words, as the scope shows them."""

from dataclasses import replace

import numpy as np
import pytest

from atc_desktop import clear
from atc_desktop.exercise.advising.card_text import figures
from atc_desktop.exercise.clock import clock_text
from atc_desktop.exercise.forecast import forecast_without_planner
from atc_desktop.exercise.labels import label_fields, label_lines, turn_in_force
from atc_desktop.exercise.wording import coordinates_text, range_and_bearing
from atc_desktop.flying.pilot import Pilot
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.model.clearance import Clearance, Via, spoken
from atc_desktop.model.projection import Projection
from atc_desktop.model.route import Waypoint
from atc_desktop.model.settings import Settings
from atc_desktop.model.wind import STILL_AIR, Wind
from atc_desktop.planner import Request, advise, probe
from atc_desktop.study.generator import generate
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.speaking import turns_of
from tests.exercise.situations import SHEAR, box, crossing, flight


@pytest.mark.parametrize("time_s", [0, 123.4, 300, 799.9, 800, 1099, 1100])
def test_all_at_once_agrees_with_one_at_a_time(time_s):
    scenario = crossing(flight("BENT", (-50, -50), (0, -20), (10, 30), (50, 50), start_s=-100))
    picture = forecast_without_planner(scenario, Pilot()).traffic.picture(time_s)
    present = [f for f in scenario.flights if f.start_s <= time_s < f.trajectory.end_s]
    assert list(picture.flights) == present
    for row, each in enumerate(present):
        state = each.trajectory.state_at(time_s)
        assert picture.point(each.callsign) == pytest.approx(state.point)
        assert np.hypot(*picture.velocities_kt[row]) == pytest.approx(state.ground_speed_kt)
    left_nmi = sum((f.trajectory.end_s - time_s) / 8 for f in present)
    assert np.hypot(*(picture.legs[:, 2:] - picture.legs[:, :2]).T).sum() == pytest.approx(left_nmi)


def turn_at(flight, now_s):
    return turn_in_force(flight, turns_of(flight, box()), now_s)


def test_a_label_gives_the_cleared_level_the_heading_and_the_next_fix():
    start, end = Waypoint((-50, 0), 350, 452), Waypoint((50, 0), 370, 452, "REDFA")
    sent = Via.along(0, (start, Waypoint((0, 4.4), 370, 452), end))
    rerouted = Flight("KLM123", (start, end), clearances=(Clearance(0, (sent,)),), pilot=Pilot(None))
    assert label_lines(label_fields(rerouted, 0), 350, 452, turn_at(rerouted, 0)) == (
        "KLM123",
        "350↑370 H085",
        "452 REDFA",
    )
    assert label_lines(label_fields(rerouted, 500), 370, 452, turn_at(rerouted, 500)) == (
        "KLM123",
        "370",
        "452 REDFA",
    )


@pytest.mark.parametrize(
    ("miles", "level", "shown"), [(100, 336, "370"), (20, 336, "370↓"), (20, 331, "370↓330")]
)
def test_a_label_shows_a_trend_only_for_a_real_descent(miles, level, shown):
    descending = Flight("A", (Waypoint((0, 0), 370, 450), Waypoint((miles, 0), level, 450)))
    assert label_lines(label_fields(descending, 0), 370, 450)[1] == shown


def test_places_bearings_and_times_read_as_controllers_write_them():
    on_globe = replace(box(), projection=Projection(-4.75, 52.3))
    assert coordinates_text((0, 0), on_globe) == "52°18′N 004°45′W"
    assert coordinates_text((1, -2), box()) == "x 1.0  y -2.0 NM"
    assert range_and_bearing((0, 0), (0, 12), on_globe) == "360° 12.0 NM"
    assert [clock_text(time_s) for time_s in (200.9, 3600, -5)] == ["00:03:20", "01:00:00", "-00:00:05"]


@pytest.mark.parametrize("flyable", [True, False])
@pytest.mark.parametrize("level", [None, 370])
@pytest.mark.parametrize("wind", [STILL_AIR, Wind.uniform(200, 90), SHEAR], ids=["still", "uniform", "field"])
def test_a_label_shows_each_heading_as_the_clearance_spoke_it(flyable, level, wind):
    scenario, compared = replace(generate(builtin_sector("DELTA"), 20, 3, obstacle=True), wind=wind), 0
    settings = Settings(flyable=flyable, weight=0.6)
    for each in scenario.flights:
        resolution = advise(Request(scenario, each.callsign, settings, 15, level=level)).resolution
        if resolution.manoeuvre is None:
            continue
        turns = turns_of(resolution.flight.flown_by(Pilot.real(settings)), scenario)
        assert turns == [each for each in resolution.instructions if each.is_lateral]
        compared += len(turns)
    assert compared >= 3


def test_a_label_shows_no_heading_long_before_the_turn():
    resolution = advise(Request(crossing(), "KLM12", Settings(), 120)).resolution
    cleared = replace(resolution.flight, clearances=(replace(resolution.clearance, given_s=0),))
    assert turn_at(cleared, 0) is None
    assert turn_at(cleared, 110).kind == "heading"


def test_a_waypoint_with_no_turn_is_not_spoken():
    request = Request(crossing(), "KLM12", Settings.as_published(), pinned=((-38, -5), (-26, -10)))
    assert spoken(probe(request).resolution.instructions) == "turn right heading 112.6, then direct EAST"


@pytest.mark.parametrize(("level", "minimum"), [(410, "1,000 ft"), (430, "2,000 ft")])
def test_the_card_names_the_vertical_minimum_of_the_level(level, minimum):
    alone = box(flight("A", (-50, 0), (50, 0), level=level))
    assert figures(advise(Request(alone, "A", Settings())).resolution).endswith(
        f"No traffic within {minimum}"
    )


def test_a_flight_that_will_climb_as_it_enters_comes_at_its_entry_level():
    scenario = clear(box(flight("A", (-50, 0), (50, 0), start_s=100)), "A", "C370")
    traffic = forecast_without_planner(scenario, Pilot()).traffic
    levels = [traffic.picture(time_s, entering_within_s=120).levels[0] for time_s in (10, 160)]
    assert levels == pytest.approx([350, 360])
