"""The planner's shortcuts cost nothing: its routes are as good as the paper's pseudo-code gives."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import shapely

from atc_desktop.model.airspace import Area
from atc_desktop.model.settings import Settings
from atc_desktop.planner import plan
from tests.properties.cases import (
    direct_case,
    flight,
    in_box,
    kinds_of,
    odd_settings,
    one_of,
    seeded,
    seeds,
    study_case,
)
from tests.reference.checker import broken_promises
from tests.reference.routes import brute_force, measure, pose, transcribed

LIMITS = ("grid_nmi", "max_waypoints", "separation_nmi", "max_delay_s", "max_turn_deg", "min_leg_nmi")


def costs(reached, scenario, settings, judge):
    """The planner's cost and the judge's for each flight, both against the planner's earlier flights."""
    flights, ours, theirs = plan(scenario, settings).flights, [], []
    for index, result in enumerate(flights):
        problem = scenario, scenario.flight(result.callsign), flights[:index], settings
        points = [complex(*point) for point in result.trajectory.points]
        ours.append(math.inf if result.status == "failed" else measure(pose(*problem), points).cost)
        route = judge(*problem)
        theirs.append(math.inf if route is None else route.cost)
    reached.update(kinds_of(*flights))
    return ours, theirs


def odd_limits(seed, **fixed):
    odd = odd_settings(seed)
    return Settings.as_published(
        **{name: getattr(odd, name) for name in LIMITS} | {"detector": "distance"} | fixed
    )


@seeded(40, seeds, rerouted=100, failed=1)
def test_least_delay_by_vertex_search_equals_the_transcriptions(reached, seed):
    ours, theirs = costs(
        reached, study_case(seed, 8), Settings.as_published(detector="distance"), transcribed
    )
    assert ours == pytest.approx(theirs, abs=1e-8)


@pytest.mark.parametrize("search", ["vertex", "edge"])
@pytest.mark.parametrize("weight", [0, 0.3, 0.8, 1])
@seeded(1, lambda random: [seeds(random) for _ in range(14)], failed=5, rerouted=4)
def test_cost_matches_the_transcriptions_under_any_weight_and_limits(reached, search, weight, batch):
    """Edge search is rarely better than the transcription's, as it keeps a cheaper vertex route."""
    ours, theirs = [], []
    for seed in batch:
        scenario = direct_case(seed) if seed % 2 else study_case(seed, 4, 10)
        pair = np.minimum(
            costs(reached, scenario, odd_limits(seed, search=search, weight=weight), transcribed), 2
        )
        ours, theirs = np.append(ours, pair[0]), np.append(theirs, pair[1])
    assert (ours <= theirs + 1e-8).all()
    assert (ours < theirs - 1e-8).sum() <= 2


@pytest.mark.parametrize("seed", [47, 61, 467, 579])
def test_a_leg_between_two_points_of_the_boundary_cannot_cut_outside(seed):
    reached = Counter()
    ours, theirs = costs(
        reached, direct_case(seed), odd_limits(seed, search="vertex", weight=0.8), transcribed
    )
    assert ours == pytest.approx(theirs, abs=1e-8)
    assert reached["rerouted"] >= 1


@seeded(15, seeds, one_of(0, 0.5, 1), rerouted=20, failed=4)
def test_one_waypoint_equals_brute_force_in_both_searches(reached, seed, weight):
    scenario, settings = study_case(seed, 4, 10), odd_limits(seed, max_waypoints=1, weight=weight)
    ours, theirs = costs(reached, scenario, settings, brute_force)
    assert ours == pytest.approx(theirs, abs=1e-8)
    assert plan(scenario, replace(settings, search="edge")).scenario == plan(scenario, settings).scenario


@pytest.mark.parametrize("detector", ["interval", "zone"])
@seeded(8, seeds, rerouted=5, failed=1)
def test_a_cautious_detector_never_beats_brute_force(reached, detector, seed):
    ours, theirs = costs(
        reached, study_case(seed, 6, 10), odd_limits(seed, max_waypoints=1, detector=detector), brute_force
    )
    assert all(cost >= least - 1e-8 for cost, least in zip(ours, theirs, strict=True))


def test_edge_search_finds_a_route_where_vertex_search_finds_none():
    """The last turn is within the limit only from a cell that has been reached the long way round."""
    direct = flight("A", (-50, 0), (50, 0))
    scenario = in_box(direct, no_fly=(Area("CB1", shapely.box(34, -7, 44, 13)),))
    by_vertex, by_edge = (Settings.as_published(search=search) for search in ("vertex", "edge"))
    assert transcribed(scenario, direct, [], by_vertex) is None
    assert plan(scenario, by_vertex).flights[0].status == "failed"
    result = plan(scenario, by_edge)
    assert result.flights[0].manoeuvre.corners[1:-1] == ((32.5, -12.5), (42.5, -12.5))
    assert result.flights[0].delay_s == pytest.approx(transcribed(scenario, direct, [], by_edge).delay_s)
    assert broken_promises(scenario, result) == []
