"""What a flight does with its clearances, on cases that can be worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from atc_desktop import clear
from atc_desktop.flying.pilot import Pilot
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import Clearance, Direct, Heading, Level, Via, spoken
from atc_desktop.model.route import Waypoint
from atc_desktop.model.units import kt_to_mach
from atc_desktop.model.wind import Wind
from tests.planner.boxes import EASTBOUND, box, flight
from tests.properties.cases import between, seeded, seeds, windy_case
from tests.reference.checker import flown_nmi, sample
from tests.reference.pilot import fly

ALONE = box(replace(EASTBOUND, gives_airspeed=True))
EAST = Fix("EAST", (50, 0))


def cleared(*clearances, scenario=ALONE):
    own = scenario.flights[0]
    for given_s, *instructions in clearances:
        own = scenario.cleared(own, Clearance(given_s, tuple(instructions)))
    return own


def fastest_turn_deg_per_s(rows):
    tracks = np.unwrap(np.angle(np.diff(rows[:, 1] + 1j * rows[:, 2])))
    middles_s = (rows[1:, 0] + rows[:-1, 0]) / 2
    return np.degrees(np.abs(np.diff(tracks)) / np.diff(middles_s)).max(initial=0)


@pytest.mark.parametrize("bank_deg", [10, 25])
@pytest.mark.parametrize("wind_kt", [0, 60])
def test_a_heading_stays_what_was_said_in_any_wind_and_at_any_bank(wind_kt, bank_deg):
    scenario = replace(clear(ALONE, "KLM12", "H105", at_s=40), wind=Wind.uniform(0, wind_kt))
    own = scenario.flights[0].flown_by(Pilot(bank_deg))
    assert spoken(own.instructions) == "turn right heading 105"
    assert own.true_heading_deg(300) == pytest.approx(105)
    drift_deg = math.degrees(
        math.atan2(wind_kt * math.cos(math.radians(15)), 450 + wind_kt * math.sin(math.radians(15)))
    )
    assert own.trajectory.state_at(300).track_deg == pytest.approx(105 + drift_deg)


def test_a_clearance_cancels_what_has_not_begun_on_its_own_axis_alone():
    plan = 0, Heading(10, 110), Direct(300, EAST), Level(400, 330)
    assert [each.kind for each in cleared(plan, (100, Heading(100, 70))).instructions] == [
        "heading",
        "heading",
        "level",
    ]
    assert [each.value for each in cleared(plan, (100, Level(100, 370))).instructions] == [110, 370, "EAST"]
    assert cleared(plan, (100, Heading(100, 70))).is_on_heading and not cleared(plan).is_on_heading


def test_a_level_is_not_undone_by_a_route_that_was_sent_before_it_and_begins_after_it():
    route = tuple(Waypoint(point, 350, 450) for point in ((-12.5, 0), (10, 10), (50, 0)))
    own = cleared((0, Via.along(300, route)), (100, Level(100, 370)))
    assert own.trajectory.rows[-1, 1:].tolist() == pytest.approx([50, 0, 370])
    assert own.trajectory.points[:, 1].max() > 9


@pytest.mark.parametrize("point", [(-44, 3), (-46, -1), (-47, 0.01), (-45, 11)])
def test_a_fix_inside_the_turning_circle_is_no_reason_to_turn_faster(point):
    own = cleared((40, Direct(40, Fix("NEAR", point))))
    assert not own.path.has_room(40)
    assert fastest_turn_deg_per_s(own.trajectory.rows) < 1.2
    assert own.trajectory.points[-1].tolist() == pytest.approx([50, 0])
    turned_back = cleared(
        (40, Direct(40, Fix("NEAR", point))), scenario=box(flight("A", (-50, 0), (60, 0), point))
    )
    assert turned_back.trajectory.points[-1].tolist() == pytest.approx(point)


@pytest.mark.parametrize("heading_deg", [269, 270, 271])
@pytest.mark.parametrize("wind_kt", [0, 80])
def test_a_reversal_is_flown_to_the_side_that_was_said(heading_deg, wind_kt):
    said = clear(ALONE, "KLM12", f"H{heading_deg}", at_s=200)
    own = replace(said, wind=Wind.uniform(0, wind_kt)).flights[0]
    is_left = own.true_heading_deg(220) < own.true_heading_deg(200)
    assert spoken(own.instructions) == f"turn {'left' if is_left else 'right'} heading {heading_deg}"


@seeded(300, between(-15, 15), between(-15, 15), between(0, 360), no_room=60)
def test_no_direct_in_any_wind_turns_faster_than_the_bank_allows(reached, east_nmi, north_nmi, from_deg):
    scenario = replace(ALONE, wind=Wind.uniform(from_deg, 130))
    east, north = scenario.flights[0].trajectory.state_at(200).point
    own = cleared(
        (200, Direct(200, Fix("X", (east + east_nmi, north + north_nmi + 0.001)))), scenario=scenario
    )
    tracks = np.angle(np.diff(own.trajectory.points @ [1, 1j]))
    assert np.degrees(np.abs(np.diff(np.unwrap(tracks)))).max(initial=0) < 12
    reached["no_room"] += not own.path.has_room(200)


def test_a_level_is_flown_at_one_mach_number():
    own = cleared((0, Level(0, 290)))
    for time_s in (20, 150, 300, 500):
        state = own.trajectory.state_at(time_s)
        assert kt_to_mach(state.ground_speed_kt, state.level) == pytest.approx(
            kt_to_mach(450, 350), abs=0.004
        )
    assert own.trajectory.state_at(160).level == pytest.approx(310)


def test_the_route_as_cleared_has_the_corners_that_the_path_flies_by():
    own = cleared((0, Direct(40, Fix("SOUTH", (0, -15)))), scenario=box(flight("A", (-50, 0), (50, 0))))
    assert [(each.name, each.point) for each in own.cleared_route[2:]] == [
        ("SOUTH", (0, -15)),
        (None, (50, 0)),
    ]
    again = replace(own, route=own.cleared_route, clearances=()).flown.rows
    assert (
        np.abs(sample(again, own.flown.rows[:, 0])[0] - sample(own.flown.rows, own.flown.rows[:, 0])[0]).max()
        < 0.02
    )


@seeded(25, seeds, between(-70, 70), between(20, 200), compared=60)
def test_each_instruction_is_flown_as_a_pilot_does_and_leaves_the_past_alone(
    reached, seed, turn_deg, after_s
):
    scenario = windy_case(seed)
    for before in scenario.flights[:4]:
        at_s = before.start_s + 30
        if len({each.speed_kt for each in before.route}) > 1 or before.trajectory.end_s < at_s + 500:
            continue
        heading = Heading(at_s, round(before.true_heading_deg(at_s) + turn_deg) % 360)
        level = Level(at_s + after_s / 10, before.route[0].level - 20)
        for instruction in (heading, level, Direct(at_s + after_s, Fix("END", before.route[-1].point))):
            after = scenario.cleared(before, Clearance(instruction.at_s, (instruction,)))
            if not after.path.has_room(instruction.at_s) or before.flown.end_s < instruction.at_s:
                break
            past_s, rows = np.linspace(after.start_s, instruction.at_s), fly(after)
            assert (
                np.abs(sample(after.flown.rows, past_s)[0] - sample(before.flown.rows, past_s)[0]).max()
                < 1e-3
            )
            apart = sample(after.flown.rows, rows[:, 0])[0] - sample(rows, rows[:, 0])[0]
            assert np.abs(apart).max() < 2 * flown_nmi(scenario)
            reached["compared"] += 1
            before = after
