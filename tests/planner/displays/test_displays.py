from dataclasses import replace

import numpy as np
import pytest

from atc_desktop.model.errors import Cancel, Cancelled
from atc_desktop.model.settings import Settings
from atc_desktop.planner import (
    Request,
    Verdict,
    inspect,
    opened_cells,
    probe,
    speed_ring,
    travel_space,
)
from atc_desktop.planner.displays import cells
from tests.planner.boxes import CROSSING, EASTBOUND, NORTHBOUND, box, zone

REQUEST = Request(CROSSING, "KLM12", Settings(), from_s=40)


@pytest.mark.parametrize("detector", ["distance", "interval", "zone"])
def test_each_cell_has_the_planners_reason(detector):
    scenario = box(EASTBOUND, NORTHBOUND, zones=[zone("CB1", -20, 12, -10, 30)])
    space = inspect(Request(scenario, "KLM12", Settings(detector=detector))).step(0)
    reasons = {
        (-47, 2): "Too near",
        (-47, 30): "Turn too sharp",
        (40, -47): "Too late",
        (2, 27): "Behind CB1",
        (22, 2): "Conflict with BAW7 in 6:",
        (-27, -7): "Reachable in 3:10, delay +13 s",
    }
    for point, reason in reasons.items():
        assert space.why(point).startswith(reason)


def test_the_replay_is_the_search_that_found_the_route():
    request = replace(REQUEST, settings=Settings.as_published())
    inspection = inspect(request)
    steps = [inspection.step(number) for number in range(inspection.step_count)]
    assert [len(step.tree) for step in steps] == list(range(len(steps)))
    for step in steps[1:]:
        parent = next(before for before in steps if np.array_equal(before.path, step.path[:-1]))
        assert parent.verdict[parent.grid.index(step.origin)] == Verdict.REACHABLE


def test_the_ring_blocks_the_collision_course_and_not_a_wide_turn():
    ring = speed_ring(REQUEST)
    own = ring.blocked[np.argmin(abs(ring.speeds_kt - 450))]
    assert (own[90], own[120], own[270]) == (True, False, False)


def test_the_travel_space_agrees_with_probes():
    request = replace(REQUEST, settings=Settings(buffer_nmi=0, instruction_cost_s=0))
    space = travel_space(request)
    assert 0 < space.holds.sum() < space.considered.sum()
    for cell in np.argwhere(space.considered):
        answer = probe(replace(request, pinned=(space.grid.centre(*cell),))).resolution
        assert (answer.status == "rerouted" and answer.note is None) == space.holds[tuple(cell)]


def test_a_level_opens_the_cells_that_crossing_traffic_closes():
    level, speed = opened_cells(REQUEST)
    assert level.holds[level.grid.index((22, 2))]
    assert not speed.holds.any()
    level, speed = opened_cells(replace(REQUEST, settings=Settings(resolve=("heading", "speed"))))
    assert (level.holds.any(), speed.holds.any()) == (False, True)


@pytest.mark.parametrize(("ceiling", "is_opened"), [(350, True), (450, False), (None, False)])
def test_a_level_opens_the_cells_behind_a_zone_that_can_be_overflown(ceiling, is_opened):
    scenario = box(EASTBOUND, zones=[zone("CB", -5, -20, 5, 20, ceiling=ceiling)])
    level, _ = opened_cells(Request(scenario, "KLM12", Settings()))
    assert level.holds[level.grid.index((22, 2))] == is_opened


def test_opened_cells_stops_in_the_middle_of_the_cells_when_cancelled(monkeypatch):
    cancel, judged, explain = Cancel(), [], cells.explain_cells

    def cancelled_meanwhile(*arguments):
        cancel.set()
        explain(*arguments)
        judged.append(np.count_nonzero(arguments[-1]["arrival_s"]))

    monkeypatch.setattr(cells, "explain_cells", cancelled_meanwhile)
    with pytest.raises(Cancelled):
        opened_cells(REQUEST, cancel)
    assert judged == [0]
