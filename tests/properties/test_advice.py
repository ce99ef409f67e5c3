"""Everything that is offered for one flight is safe against all the others."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest

from atc_desktop.model.settings import Settings
from atc_desktop.planner import advise, alternatives, probe, remedies
from tests.properties.cases import (
    between,
    kinds_of,
    odd_settings,
    one_of,
    request_for,
    seeded,
    seeds,
    study_case,
    unruly_case,
)
from tests.reference.checker import broken_advice

moments = one_of(-math.inf, 15.0, 61.7, 140.0)


@seeded(40, seeds, moments, one_of(False, True), rerouted=50, speed=5, level=4, avoiding=2)
def test_advice_and_every_option_are_safe(reached, seed, from_s, unruly):
    scenario = unruly_case(seed) if unruly else study_case(seed, 5, 12)
    request = request_for(scenario, odd_settings(seed, search="vertex") if seed % 2 else Settings(), from_s)
    advice = advise(request)
    for result in (advice.resolution, *advice.options):
        assert broken_advice(request, result) == []
        assert result.note == advice.resolution.note, "every option has the same buffer"
        reached.update(kinds_of(result))


@seeded(15, seeds, moments, rerouted=35, level=25, speed=10)
def test_level_and_speed_alternatives_are_safe(reached, seed, from_s):
    request = request_for(unruly_case(seed) if seed % 2 else study_case(seed, 5, 12), Settings(), from_s)
    for result in alternatives(request):
        is_shortcut = result.delay_s < 0
        assert is_shortcut or (result.manoeuvre.level, result.manoeuvre.speed_kt) != (None, None)
        assert broken_advice(request, result) == []
        reached.update(kinds_of(result))


@seeded(8, seeds, moved=5)
def test_the_slider_moves_along_undominated_routes(reached, seed):
    request = request_for(study_case(seed, 5, 10), Settings(), 15.0)
    advices = [
        advise(replace(request, settings=Settings(weight=weight))) for weight in (0, 0.13, 0.5, 0.77, 1)
    ]
    for advice in advices:
        assert advice.resolution.status == "failed" or advice.resolution.flight in [
            each.flight for each in advice.options
        ]
        for a, b in pairwise(advice.options):
            assert a.delay_s < b.delay_s
            assert a.min_separation_nmi < (b.min_separation_nmi or math.inf)
    for a, b in pairwise(advice.resolution for advice in advices):
        assert a.delay_s <= b.delay_s + 1e-6
        assert (a.min_separation_nmi or math.inf) <= (b.min_separation_nmi or math.inf) + 1e-6
        reached["moved"] += a.delay_s < b.delay_s


@seeded(20, seeds, moments, rerouted=20, level=5, speed=5)
def test_every_remedy_gives_a_safe_route(reached, seed, from_s):
    tight = [{"max_waypoints": 0}, {"max_delay_s": 2}, {"max_turn_deg": 3}, {"min_leg_nmi": 90}][seed % 4]
    request = request_for(study_case(seed, 5, 10), Settings(resolve=("heading",), **tight), from_s)
    if advise(request).resolution.status not in ("failed", "avoiding"):
        return
    for remedy in remedies(request):
        *first, last = remedy.resolutions
        assert (last.callsign, last.status != "failed") == (request.callsign, True)
        after = request.scenario.with_flights(*(result.flight for result in remedy.resolutions))
        for result in (*first, last):
            scenario = after.with_flights(request.scenario.flight(result.callsign))
            asked = replace(request, scenario=scenario, callsign=result.callsign, settings=remedy.settings)
            assert broken_advice(asked, result) == []
            reached.update(kinds_of(result))


@seeded(
    40,
    seeds,
    moments,
    between(0.2, 0.8),
    between(-0.3, 0.3),
    probe_failed=10,
    rerouted=10,
    failed=5,
    probe_rerouted=5,
    level=4,
)
def test_a_probe_passes_only_if_safe_and_finishing_keeps_the_pin(reached, seed, from_s, along, aside):
    request = request_for(unruly_case(seed) if seed % 2 else study_case(seed, 3, 8), Settings(), from_s)
    route = request.scenario.flight(request.callsign).route
    start, end = complex(*route[0].point), complex(*route[-1].point)
    pin = start + (end - start) * complex(along, aside)
    request = replace(request, pinned=((pin.real, pin.imag),))
    probed, finished = probe(request), advise(request).resolution
    assert broken_advice(request, probed.resolution) == []
    assert broken_advice(request, finished) == []
    reached.update([*kinds_of(finished), f"probe_{probed.resolution.status}"])
    if not all(conflict.is_risk for conflict in probed.conflicts) or probed.broken_limits:
        assert probed.resolution.status == "failed"
    if finished.status == "rerouted":
        assert finished.manoeuvre.corners[1:-1][0] == pytest.approx(request.pinned[0])


@seeded(40, seeds, between(0.3, 0.7), between(-0.1, 0.1), rerouted=10, failed=5)
def test_a_gentle_probe_is_refused_only_for_what_it_meets(reached, seed, along, aside):
    """Legs of over 20 nmi and turns of under 30° always have room."""
    request = request_for(study_case(seed | 1, 2, 4), Settings(), 15.0)
    start, end = (complex(*waypoint.point) for waypoint in request.scenario.flight(request.callsign).route)
    if abs(end - start) <= 80:
        return
    pin = start + (end - start) * complex(along, aside)
    probed = probe(replace(request, pinned=((pin.real, pin.imag),))).resolution
    assert "a turn has no room" not in (probed.reason or "")
    reached.update(kinds_of(probed))
