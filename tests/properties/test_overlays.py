"""What is drawn is true: each zone, cell and alert is tried by flying it."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely

from atc_desktop.model.settings import Settings
from atc_desktop.model.units import ahead, heading_deg, turn_deg
from atc_desktop.planner import Verdict, inspect, plan, predict_conflicts, speed_ring, travel_space
from tests.properties.cases import (
    VARIANTS,
    between,
    one_of,
    request_for,
    seeded,
    seeds,
    study_case,
    unruly_case,
)
from tests.reference.checker import STEP_S, distances, enters, least_distance, sample
from tests.reference.routes import one_waypoint_routes


class Step:
    """One step of a search among traffic that turns, with the means to fly straight from its origin."""

    def __init__(self, seed, settings, share):
        filed = study_case(seed, 6, 12)
        request = request_for(filed, settings)
        self.flight = filed.flight(request.callsign)
        self.scenario = plan(filed, Settings.as_published()).scenario.with_flights(self.flight)
        inspection = inspect(replace(request, scenario=self.scenario))
        self.space = inspection.step(round(share * (inspection.step_count - 1)))
        self.traffic = {f.callsign: f.trajectory.rows for f in self.scenario.flights if f != self.flight}
        self.speed = self.flight.route[0].speed_kt / 3600

    def leg(self, point):
        origin, time_s = self.space.origin, self.space.time_s
        return np.array(
            [[time_s, *origin, 350], [time_s + math.dist(origin, point) / self.speed, *point, 350]]
        )

    def delay_s(self, point):
        to_go_s = math.dist(point, self.space.target) / self.speed
        return self.leg(point)[1, 0] + to_go_s - self.flight.trajectory.end_s

    def gap_at(self, point, callsign):
        return abs(sample(self.traffic[callsign], self.leg(point)[1, 0])[0] - complex(*point))


@seeded(15, seeds, between(0, 1), one_of(0, 0.5), headings=250)
def test_a_heading_into_a_zone_loses_separation_at_its_front_curve(reached, seed, share, buffer_nmi):
    step = Step(seed, Settings.as_published(buffer_nmi=buffer_nmi), share)
    radius = 5 + buffer_nmi
    for zone in step.space.zones:
        corners_s = step.traffic[zone.callsign][:, 0]
        for i in range(0, len(zone.headings_deg), 5):
            front, back = tuple(zone.front[i]), tuple(zone.back[i])
            assert turn_deg(heading_deg(step.space.origin, back), zone.headings_deg[i]) == pytest.approx(
                0, abs=1e-4
            )
            reached["headings"] += 1
            assert step.leg(front)[1, 0] == pytest.approx(zone.start_s[i])
            for point in (front, back):
                # A zone is cut off at the ellipse, and where a leg of the other flight starts or ends.
                is_cut = (
                    np.abs(corners_s - step.leg(point)[1, 0]).min() < 1e-4 or step.delay_s(point) > 299.99
                )
                gap = step.gap_at(point, zone.callsign)
                assert gap <= radius + 1e-4 if is_cut else gap == pytest.approx(radius, abs=1e-4)
            _, gaps = distances(step.leg(back), step.traffic[zone.callsign], zone.start_s[i])
            assert gaps.max(initial=0) <= radius + 1e-4
            if len(gaps) and step.delay_s(back) < 299.99:
                assert gaps.min() == pytest.approx(zone.closest_nmi[i], abs=0.04)


@seeded(10, seeds, between(0, 1), losses=30)
def test_every_loss_of_separation_in_the_wedge_lies_in_a_zone(reached, seed, share):
    step = Step(seed, Settings.as_published(), share)
    space, wedge = step.space, shapely.Polygon(step.space.wedge)
    for heading in round(space.heading_deg) + np.arange(-56, 57, 7):
        leg = step.leg(ahead(space.origin, heading, 250))
        for callsign, rows in step.traffic.items():
            times, gaps = distances(leg, rows)
            if gaps.min(initial=5) < 4.5:
                point = sample(leg, times[gaps.argmin()])[0]
                point = shapely.Point(point.real, point.imag)
                outlines = [
                    shapely.multipoints(z.outline).convex_hull for z in space.zones if z.callsign == callsign
                ]
                reached["losses"] += wedge.contains(point)
                assert not wedge.contains(point) or any(outline.dwithin(point, 1.5) for outline in outlines)


@pytest.mark.parametrize(("search", "detector"), VARIANTS)
@seeded(
    3,
    seeds,
    between(0, 1),
    too_late=50,
    conflict=30,
    reachable=20,
    turn_too_sharp=15,
    behind_wall=3,
    too_near=2,
)
def test_each_cell_has_a_true_reason(reached, search, detector, seed, share):
    step = Step(seed, Settings.as_published(search=search, detector=detector), share)
    space, room = step.space, step.scenario.sector.shape.buffer(1e-6)
    for cell in map(tuple, np.argwhere(space.verdict != Verdict.NOT_A_CELL)[::3]):
        point, verdict = space.grid.centre(*cell), Verdict(space.verdict[cell])
        leg, delay_s = step.leg(point), step.delay_s(point)
        line = shapely.LineString([space.origin, point])
        reached[verdict.name.lower()] += 1
        excess = {
            Verdict.TOO_NEAR: 10 - line.length,
            Verdict.TURN_TOO_SHARP: abs(turn_deg(space.heading_deg, heading_deg(space.origin, point))) - 60,
            Verdict.TOO_LATE: delay_s - 300,
            Verdict.NO_WAYPOINT_LEFT: len(space.path) - 5.5,
        }
        if verdict in excess:
            assert excess[verdict] > -1e-6
            continue
        assert max(excess.values()) < 1e-6
        assert (space.arrival_s[cell], space.delay_s[cell]) == pytest.approx((leg[1, 0], delay_s), abs=1e-6)
        is_clear = room.covers(line) and not any(
            zone.shape.dwithin(line, 1e-9) for zone in step.scenario.no_fly
        )
        assert is_clear == (verdict != Verdict.BEHIND_WALL)
        if verdict == Verdict.CONFLICT:
            rows = step.traffic[space.names[space.blocker[cell]]]
            assert space.closest_nmi[cell] == pytest.approx(least_distance(leg, rows), abs=0.04)
            assert space.closest_nmi[cell] < 5
            assert (
                abs(sample(leg, space.conflict_s[cell])[0] - sample(rows, space.conflict_s[cell])[0])
                < 5 + 1e-4
            )
        elif is_clear:
            assert min(least_distance(leg, rows) for rows in step.traffic.values()) >= 5 - 1e-6
            assert verdict == Verdict.REACHABLE or detector != "distance"


@seeded(10, seeds, unsafe=750, safe=550)
def test_the_travel_space_holds_exactly_the_safe_single_waypoints(reached, seed):
    scenario, settings = study_case(seed, 3, 8), Settings.as_published()
    request = request_for(scenario, settings)
    flight, mask = scenario.flight(request.callsign), travel_space(request)
    routes = one_waypoint_routes(scenario, flight, [f for f in scenario.flights if f != flight], settings)
    safe = {mask.grid.index((r.points[1].real, r.points[1].imag)) for r in routes if len(r.points) == 3}
    assert set(map(tuple, np.argwhere(mask.holds).tolist())) == safe
    reached.update(safe=len(safe), unsafe=int(mask.considered.sum()) - len(safe))


@seeded(5, seeds, free=150, blocked=25)
def test_the_speed_ring_blocks_the_velocities_that_lead_into_conflict(reached, seed):
    request = request_for(study_case(seed, 6, 10), Settings.as_published())
    ring, others = (
        speed_ring(request),
        [f for f in request.scenario.flights if f.callsign != request.callsign],
    )
    for speed in (0, -1):
        for index, heading in list(enumerate(ring.headings_deg))[::9]:
            leg = np.array(
                [[0, *ring.origin, 350], [3600, *ahead(ring.origin, heading, ring.speeds_kt[speed]), 350]]
            )
            losses_s = np.concatenate(
                [t[gaps < 5.01] for t, gaps in (distances(leg, f.trajectory.rows) for f in others)]
            )
            reached["blocked" if ring.blocked[speed, index] else "free"] += 1
            if ring.blocked[speed, index]:
                assert len(losses_s)
            else:
                assert (
                    min(
                        least_distance(np.array([leg[0], leg[0] + (leg[1] - leg[0]) / 12]), f.trajectory.rows)
                        for f in others
                    )
                    >= 5 - 1e-6
                )


@seeded(30, seeds, between(0, 300), no_fly=10, pairs=10)
def test_predicted_conflicts_are_those_that_sampling_finds(reached, seed, from_s):
    scenario = unruly_case(seed)
    conflicts = predict_conflicts(scenario, Settings.as_published(), from_s, math.inf)
    reached.update("no_fly" if conflict.is_no_fly_zone else "pairs" for conflict in conflicts)
    for a, b in combinations(scenario.flights, 2):
        times, gaps = distances(a.trajectory.rows, b.trajectory.rows, from_s)
        found = [c for c in conflicts if {c.callsign, c.other} == {a.callsign, b.callsign}]
        covered = np.zeros(len(times), bool)
        for conflict in found:
            during = (times >= conflict.start_s - 1e-6) & (times <= conflict.end_s + 1e-6)
            assert gaps[during].max(initial=0) <= 5 + 1e-6
            assert during.any() or conflict.end_s - conflict.start_s < STEP_S
            covered |= during
        assert covered[gaps < 5 - 1e-6].all()
        assert min([5, *(c.closest_nmi for c in found)]) == pytest.approx(gaps.min(initial=5), abs=0.08)
    for flight in scenario.flights:
        named = {c.other for c in conflicts if c.is_no_fly_zone and c.callsign == flight.callsign}
        assert named >= {
            zone.name for zone in scenario.no_fly if enters(flight.trajectory.rows, zone, from_s)
        }
        widened = (replace(zone, shape=zone.shape.buffer(0.05)) for zone in scenario.no_fly)
        assert named <= {
            zone.name for zone in widened if enters(flight.trajectory.rows, zone, from_s, 0, -0.2)
        }
