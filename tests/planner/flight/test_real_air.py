"""Wind, speed error, changing no-fly zones, the vertical rules and aircraft limits, on cases done by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from atc_desktop.model.clearance import spoken
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Waypoint
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import kt_to_mach, mach_to_kt
from atc_desktop.model.wind import Wind
from atc_desktop.planner import (
    Request,
    Verdict,
    advise,
    alternatives,
    plan,
    predict_conflicts,
    probe,
    solution_space,
    speed_ring,
)
from atc_desktop.traffic.flight import Flight
from tests.planner.boxes import CROSSING, EASTBOUND, NORTHBOUND, box, flight, flown_trajectory, zone
from tests.properties.cases import jet
from tests.reference.checker import broken_advice, broken_promises, least_distance, sample, worst_distance
from tests.reference.pilot import follow

NORTHERLY = Wind.uniform(0, 100)


def in_wind(scenario, wind):
    return replace(
        scenario, flights=tuple(replace(f, gives_airspeed=True) for f in scenario.flights), wind=wind
    )


def at_level(level, **more):
    speed_kt = mach_to_kt(more["mach"], level) if "mach" in more else more.pop("speed_kt", 450)
    return flight("KLM12", (-50, 0), (50, 0), level=level, speed_kt=speed_kt, **more)


def offered(own):
    scenario = box(own)
    return [
        f"KLM12 {spoken(each.instructions)}" for each in alternatives(Request(scenario, "KLM12", Settings()))
    ]


def test_an_airspeed_holds_through_the_air_and_a_ground_speed_over_the_ground():
    across, against = (f.trajectory.state_at(0).ground_speed_kt for f in in_wind(CROSSING, NORTHERLY).flights)
    assert (across, against) == pytest.approx((math.sqrt(450**2 - 100**2), 350))
    assert replace(CROSSING, wind=NORTHERLY).flights[1].trajectory.end_s == 800


def test_a_flight_with_ground_speeds_holds_the_airspeed_that_they_imply():
    result = plan(replace(CROSSING, wind=NORTHERLY), Settings(order="entry")).flights[1]
    assert result.manoeuvre.corners[1:-1]
    assert [abs(result.flight.air_velocity_kt(time_s)) for time_s in (10, 790)] == pytest.approx(
        [550, 550], abs=0.2
    )


def test_a_wind_that_is_too_strong_is_refused():
    with pytest.raises(InputError, match=r"KLM12 cannot make way against the wind.* 90 kt.* 100 kt"):
        in_wind(box(at_level(100, speed_kt=90)), NORTHERLY)


@pytest.mark.parametrize("wind", [NORTHERLY, Wind.uniform(250, 80), jet(30)])
def test_a_pilot_who_flies_the_heading_that_is_spoken_stays_on_the_route(wind):
    scenario = in_wind(box(EASTBOUND, zones=[zone("CB", -5, -9, 5, 9)]), wind)
    advised = advise(Request(scenario, "KLM12", Settings(max_waypoints=1), 20), with_options=False).resolution
    assert [each.kind for each in advised.instructions] == ["heading", "direct"]
    rows, flown = (
        follow(scenario.flights[0], advised.instructions, scenario.projection),
        flown_trajectory(advised.flight, Settings()),
    )
    apart = np.abs(sample(rows, rows[:, 0])[0] - sample(flown.rows, rows[:, 0])[0]).max()
    assert apart < (0.5 if wind.is_field else 0.05)


def test_the_ellipse_in_wind_is_where_the_delay_is_at_its_limit():
    space = solution_space(Request(in_wind(box(EASTBOUND), Wind.uniform(40, 120)), "KLM12", Settings()))
    direct = in_wind(box(EASTBOUND), Wind.uniform(40, 120))
    for point in space.ellipse[::15]:
        through = direct.with_flights(flight("B", (-50, 0), tuple(point), (50, 0), gives_airspeed=True))
        assert through.flights[1].trajectory.end_s - direct.flights[0].trajectory.end_s == pytest.approx(300)
    inside = shapely.contains_xy(
        shapely.Polygon(space.ellipse).buffer(-0.05),
        *np.transpose([space.grid.centre(*cell) for cell in np.argwhere(space.verdict == Verdict.TOO_LATE)]),
    )
    assert not inside.any()


def test_the_speed_ring_is_in_headings_and_airspeeds():
    ring = speed_ring(Request(replace(CROSSING, wind=NORTHERLY), "KLM12", Settings()))
    assert (ring.heading_deg, ring.speed_kt) == pytest.approx(
        (math.degrees(math.atan2(450, 100)), math.hypot(450, 100))
    )
    assert (ring.blocked[8, 77], ring.blocked[8, 100]) == (True, False)


NEAR_MISS = box(EASTBOUND, replace(NORTHBOUND, start_s=60))


def test_a_pair_that_is_only_at_risk_is_told_apart_from_a_conflict():
    (risk,) = predict_conflicts(NEAR_MISS, Settings())
    rows = [each.trajectory.rows for each in NEAR_MISS.flights]
    assert least_distance(*rows) > 5
    assert (risk.is_risk, risk.closest_nmi) == (True, pytest.approx(worst_distance(*rows, 1), abs=0.01))
    assert risk.start_s < risk.closest_s < risk.end_s
    assert predict_conflicts(NEAR_MISS, Settings(speed_error_pct=0)) == ()
    assert predict_conflicts(NEAR_MISS, Settings(), from_s=350) == (), "errors add up from now"


def test_errors_add_up_from_when_the_aircraft_were_seen_and_not_from_the_start_of_the_advice():
    request = Request(NEAR_MISS, "KLM12", Settings(buffer_nmi=0), from_s=300)
    assert (probe(request).resolution.note, probe(request).conflicts) == (None, ())
    assert "speed" in probe(replace(request, now_s=0)).resolution.note


@pytest.mark.parametrize(
    ("behind_nmi", "note"),
    [
        (7.6, None),
        (7.1, "keeps the 5 NM minimum, but not the whole 0.5 NM buffer"),
        (6.2, "keeps the 5 NM minimum with a speed error of 0.5%, but not with 1%"),
        (5.2, "keeps the 5 NM minimum at exactly the predicted speeds, but not with 1%"),
    ],
)
def test_the_buffer_is_given_up_before_the_allowance(behind_nmi, note):
    scenario = box(flight("A", (-50 + behind_nmi, 0), (50 + behind_nmi, 0)), EASTBOUND)
    result = plan(scenario, Settings(order="entry", resolve=("heading",), max_waypoints=0))
    assert (result.flights[1].status, result.flights[1].note) == ("unchanged", note)
    assert broken_promises(scenario, result) == []


def test_a_conflict_zone_has_a_margin_round_its_core():
    space = solution_space(Request(CROSSING, "KLM12", Settings(buffer_nmi=0, flyable=False)))
    ((core,), (margin,)) = space.zones, space.margins
    assert shapely.Polygon(margin.outline).buffer(0.01).contains(shapely.Polygon(core.outline))
    other = NORTHBOUND.trajectory.rows
    for point in margin.front[1:-1:4]:
        assert worst_distance(flight("A", (-50, 0), tuple(point)).trajectory.rows, other, 1) == pytest.approx(
            5, abs=0.15
        )
    at_risk = [space.grid.centre(*cell) for cell in np.argwhere(space.verdict == Verdict.RISK)]
    assert at_risk
    for point in at_risk:
        leg = flight("A", (-50, 0), point).trajectory.rows
        assert worst_distance(leg, other, 1) - 0.15 < 5 <= least_distance(leg, other)
        assert space.why(point).startswith("Risk with BAW7")


@pytest.mark.parametrize(
    ("bounds", "changes", "status"),
    [
        ((-5, -5, 5, 5), {"until_s": 350}, "unchanged"),
        ((-5, -5, 5, 5), {"until_s": 358}, "rerouted"),
        ((-5, -5, 5, 5), {"from_s": 450}, "unchanged"),
        ((-5, -5, 5, 5), {"velocity_kt": 60j}, "unchanged"),
        ((-5, -12, 5, -2), {"velocity_kt": 60j}, "rerouted"),
        ((-5, -17, 5, -2), {"velocity_kt": 60j, "from_s": 390}, "unchanged"),
    ],
)
def test_a_no_fly_zone_counts_where_and_when_it_will_be(bounds, changes, status):
    scenario = box(EASTBOUND, zones=[replace(zone("CB", *bounds), **changes)])
    result = plan(scenario, Settings())
    assert (result.flights[0].status, result.flights[0].note) == (status, None)
    assert broken_promises(scenario, result) == []


@pytest.mark.parametrize(
    ("levels", "is_conflict"),
    [((420, 430), True), ((410, 420), True), ((400, 415), True), ((400, 410), False), ((410, 430), False)],
)
def test_above_fl410_the_minimum_is_two_thousand_feet(levels, is_conflict):
    scenario = box(at_level(levels[0]), flight("B", (0, -50), (0, 50), level=levels[1]))
    assert bool(predict_conflicts(scenario, Settings())) == is_conflict
    assert (plan(scenario, Settings.as_published()).flights[1].status == "rerouted") == is_conflict


@pytest.mark.parametrize(
    ("level", "designator", "expected"),
    [
        (347, None, [350, 370, 330, 390, 310, 360, 340]),
        (390, "A320", [370, 350, 380]),
        (410, "B744", [450, 390, 370, 430, 400]),
        (430, "B744", [450, 410, 390, 400]),
    ],
)
def test_advised_levels_are_cruising_levels_up_to_the_ceiling_and_those_of_the_direction_come_first(
    level, designator, expected
):
    assert [int(text[-3:]) for text in offered(at_level(level, type=designator)) if " FL" in text] == expected


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        (at_level(350, speed_kt=450), ["Mach .77", "Mach .79"]),
        (at_level(350, mach=0.86), ["Mach .85"]),
        (at_level(350, mach=0.86, type="B744"), ["Mach .85", "Mach .87"]),
        (at_level(200, speed_kt=380), ["280 knots", "290 knots"]),
    ],
)
def test_advised_speeds_are_round_and_inside_the_limits_of_the_type(own, expected):
    assert [text.split("maintain ")[1] for text in offered(own) if " FL" not in text] == expected


@pytest.mark.parametrize(("designator", "level_off_s"), [(None, 120), ("A343", 200)])
def test_a_level_change_holds_mach_and_climbs_at_the_rate_of_the_type(designator, level_off_s):
    own = flight(
        "KLM12", (-50, 0), (90, 0), level=310, speed_kt=mach_to_kt(0.8, 310), mach=0.8, type=designator
    )
    climbed = probe(Request(box(own), "KLM12", Settings(), level=330)).resolution
    assert climbed.trajectory.state_at(level_off_s / 2).level == pytest.approx(320)
    for time_s in (300, climbed.trajectory.end_s - 1):
        assert kt_to_mach(abs(climbed.flight.air_velocity_kt(time_s)), 330) == pytest.approx(0.8)


def test_a_reroute_keeps_the_speeds_that_were_filed_at_their_times():
    own = Flight(
        "KLM12", (Waypoint((-50, 0), 350, 300), Waypoint((0, 0), 350, 500), Waypoint((50, 0), 350, 500))
    )
    request = Request(box(own, NORTHBOUND, zones=[zone("Z", 20, -3, 25, 3)]), "KLM12", Settings())
    result = advise(request).resolution
    speeds = [result.trajectory.state_at(time_s).ground_speed_kt for time_s in (1, 598, 602, 950)]
    assert (result.status, speeds) == ("rerouted", pytest.approx([300, 300, 500, 500]))
    assert broken_advice(request, result) == []
