"""The controller's own words are flown as they were said."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from atc_desktop import Settings, advise
from atc_desktop.flying.timing import next_waypoint
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import Direct, Heading, Level, Speed, spoken
from atc_desktop.planner import Request, probe_clearance
from atc_desktop.traffic.filed_route import own_navigation
from tests.planner.boxes import CROSSING, EASTBOUND, box, flight, flown_trajectory
from tests.properties.cases import between, one_of, seeded, seeds, study_case, windy_case
from tests.reference.checker import broken_advice, sample, unsafe_as_flown
from tests.reference.pilot import fly, follow

REQUEST = Request(CROSSING, "KLM12", Settings(), 40)


def resumed(request):
    return probe_clearance(request, [own_navigation(request.flight, request.scenario, request.from_s)])


def cleared(clearance, request=REQUEST):
    return request.scenario.with_flights(probe_clearance(request, clearance).resolution.flight)


@seeded(12, seeds, between(-80, 80), compared=12)
def test_a_heading_is_held_until_outside_the_sector(reached, seed, turn_deg):
    scenario = study_case(seed, 2, 2)
    scenario = replace(scenario, wind=windy_case(seed).wind)
    own = scenario.flights[0]
    heading_deg = round(own.trajectory.state_at(0).track_deg + turn_deg) % 360 or 360
    result = probe_clearance(
        Request(scenario, own.callsign, Settings(), 60), (Heading(0, heading_deg),)
    ).resolution
    (instruction,) = result.instructions
    assert (instruction.at_s, instruction.value) == (pytest.approx(60), heading_deg)
    flown = flown_trajectory(result.flight, Settings())
    rows = follow(own, [instruction], scenario.projection, until_s=flown.end_s)
    assert np.abs(sample(rows, rows[:-1, 0])[0] - sample(flown.rows, rows[:-1, 0])[0]).max() < 0.5
    assert result.flight.is_on_heading and scenario.sector.shape.distance(point_at_end(flown)) > 0
    reached["compared"] += 1


def point_at_end(trajectory):
    return shapely.Point(trajectory.points[-1])


def test_a_probe_names_who_blocks_a_heading_and_lets_a_sharp_turn_pass():
    assert probe_clearance(REQUEST, (Heading(0, 90),)).resolution.reason == "conflict with BAW7"
    assert probe_clearance(REQUEST, (Heading(0, 360),)).resolution.status == "rerouted"


@pytest.mark.parametrize(
    ("clearance", "warning"),
    [
        ((Level(0, 410),), "FL410 is above the aircraft's ceiling"),
        ((Speed(0, 0.9, is_mach=True),), "Mach .90 is outside the aircraft's range of speeds"),
        ((Direct(0, Fix("NEAR", (-44, 3))),), "there is no room for the turns by way of NEAR"),
    ],
)
def test_what_an_aircraft_cannot_do_is_named(clearance, warning):
    assert warning in probe_clearance(REQUEST, clearance).broken_limits


def test_a_direct_goes_on_along_the_filed_route():
    bent = flight("A", (-50, 0), (-20, 20), (10, 20), (50, 0))
    request = Request(box(bent), "A", Settings(), 40)
    skipping, aside = (cleared((Direct(0, Fix("X", point)),), request) for point in ((10, 20), (-10, 0)))
    assert [each.point for each in skipping.flights[0].cleared_route[-2:]] == [(10, 20), (50, 0)]
    assert [each.point for each in aside.flights[0].cleared_route[-3:]] == [(-10, 0), (10, 20), (50, 0)]


def test_a_flight_on_a_heading_resumes_and_is_advised_to_when_that_is_clear():
    scenario = cleared((Heading(0, 115),))
    early, late = (Request(scenario, "KLM12", Settings(), from_s) for from_s in (60, 300))
    assert resumed(early).resolution.reason == "conflict with BAW7"
    assert spoken(resumed(late).resolution.instructions) == "direct EAST"
    assert spoken(advise(scenario, "KLM12", at_s=300).instructions) == "direct EAST"
    held = advise(scenario, "KLM12", at_s=60)
    assert [each.kind for each in held.instructions] == ["heading", "direct"]
    assert (
        held.flight.cleared_route[-1].point == EASTBOUND.route[-1].point
        and held.original is scenario.flights[0]
    )
    assert [fault for fault in broken_advice(early, held) if fault != "ends somewhere else"] == []


@seeded(25, seeds, one_of(0, 40, 200), rerouted=50, avoiding=3)
def test_the_way_back_from_any_heading_is_safe_or_marked_as_avoiding(reached, seed, from_s):
    scenario = study_case(seed, 12, 20)
    others = {each.callsign: fly(each, 25) for each in scenario.flights}
    for own in scenario.flights[:5]:
        request = Request(scenario, own.callsign, Settings(), from_s)
        on_heading = cleared((Heading(0, seed * 35 % 360 or 360),), request)
        if on_heading.flight(own.callsign).trajectory.end_s > from_s + 60:
            advice = advise(on_heading, own.callsign, at_s=from_s + 60)
            rest = {callsign: rows for callsign, rows in others.items() if callsign != own.callsign}
            if advice.status == "rerouted":
                assert (
                    unsafe_as_flown(advice, fly(advice.flight, 25), rest, scenario, Settings(), from_s + 60)
                    == []
                )
            reached[advice.status] += 1


def test_resuming_is_not_called_safe_while_separation_is_lost():
    scenario = box(EASTBOUND, flight("BAW7", (50, 4.9), (-50, 4.9)))
    on_heading = cleared((Heading(0, 90),), Request(scenario, "KLM12", Settings(), 40))
    assert advise(on_heading, "KLM12", at_s=403.9).status == "avoiding"


@pytest.mark.parametrize(
    ("point", "time_s", "number"), [((0, 20), 400, 1), ((0, 12), 1300, 3), ((38, 2), 700, 2)]
)
def test_the_next_waypoint_is_found_on_a_route_that_doubles_back(point, time_s, number):
    doubling = flight("A", (-50, 0), (40, 0), (40, 30), (-45, 30))
    assert next_waypoint(doubling.route, doubling.timed_route, complex(*point), time_s) == number
