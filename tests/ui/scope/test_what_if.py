"""Routes and no-fly zones made by hand."""

from dataclasses import replace

import numpy as np
import pytest

from atc_desktop.exercise.advising.proposal import DraggedProposal
from atc_desktop.formats.files import load
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import Level
from atc_desktop.ui.scope.layers.advice import advice_tag
from atc_desktop.ui.scope.layers.conflicts import conflict_tags
from tests.exercise.situations import crossing
from tests.ui.controller import RIGHT

SNAPPED_NMI = 2  # a waypoint moves sideways, on to a round heading


def waypoints(controller):
    return np.array(controller.adviser.editable_corners[1:-1]).reshape(-1, 2)


def on_leg(controller, leg):
    return tuple(np.mean(controller.adviser.editable_corners[leg : leg + 2], axis=0))


def open_field(controller, field):
    controller.click(
        controller.inside(controller.scope, controller.scope.labels.field_box("KLM12", field).center())
    )


def test_a_dragged_waypoint_is_judged_as_the_mouse_moves(controller):
    controller.press(controller.adviser.editable_corners[1])
    controller.move((0, 1))
    assert controller.card.title.text() == "What-if for KLM12"
    assert (
        "Conflict with BAW7 in 6:" in controller.card.warning.text()
        and not controller.card.accept.isEnabled()
    )
    controller.move((-25, 45))
    assert (
        "turn is sharper" in controller.card.warning.text()
        and "delay is over" in controller.card.warning.text()
    )
    controller.move((28, 25))
    assert "Enters CB1" in controller.card.warning.text()
    controller.move((-5, -15))
    assert controller.card.warning.text() == "" and "Delay +3" in controller.card.figures.text()
    controller.release((-5, -15))
    controller.key("A")
    assert any(
        np.allclose(w.point, (-5, -15), atol=SNAPPED_NMI)
        for w in controller.position.scenario.flight("KLM12").cleared_route
    )
    assert not controller.position.alerts


def test_a_drag_on_a_leg_adds_a_waypoint_seen_from_the_one_before(controller):
    controller.drag(controller.adviser.editable_corners[1], (-10, -15))
    controller.drag(on_leg(controller, 1), (20, -15))
    assert waypoints(controller) == pytest.approx(np.array([(-10, -15), (20, -15)]), abs=SNAPPED_NMI)
    assert controller.adviser.explainer.explanation.space.origin == pytest.approx((-10, -15), abs=SNAPPED_NMI)
    controller.double_click(controller.adviser.editable_corners[1])
    assert waypoints(controller) == pytest.approx(np.array([(20, -15)]), abs=2 * SNAPPED_NMI)
    controller.click(controller.adviser.editable_corners[1], RIGHT)
    controller.choose("Remove waypoint")
    assert not len(waypoints(controller)) and not controller.card.accept.isEnabled()


def test_a_cleared_route_can_be_dragged_without_asking_for_advice(controller):
    controller.key("A")
    controller.drag(on_leg(controller, 1), (30, -10))
    assert isinstance(controller.adviser.proposal, DraggedProposal)
    assert len(waypoints(controller)) == 2 and waypoints(controller)[1] == pytest.approx(
        (30, -10), abs=SNAPPED_NMI
    )


def test_finish_from_here_keeps_the_pinned_waypoints_and_plans_the_rest(controller):
    controller.drag(controller.adviser.editable_corners[1], (-30, 0.5))
    assert not controller.card.accept.isEnabled()
    controller.click(controller.card.finish)
    assert controller.card.accept.isEnabled()
    assert len(waypoints(controller)) > 1 and waypoints(controller)[0] == pytest.approx(
        (-30, 0.5), abs=SNAPPED_NMI
    )


def test_finish_from_here_replans_waypoints_that_came_with_the_advice(controller):
    advised = controller.adviser.editable_corners[1]
    controller.drag(on_leg(controller, 0), (-30, -9))
    assert len(waypoints(controller)) == 2 and waypoints(controller)[1] == pytest.approx(
        advised, abs=SNAPPED_NMI
    )
    controller.click(controller.card.finish)
    assert controller.card.accept.isEnabled()
    assert (
        waypoints(controller)[0] == pytest.approx((-30, -9), abs=SNAPPED_NMI)
        and advised not in controller.adviser.editable_corners
    )


def test_pinned_waypoints_that_give_no_route_can_still_be_dragged(controller):
    controller.drag(controller.adviser.editable_corners[1], (-45, 40))
    controller.click(controller.card.finish)
    assert controller.card.body.text() == "No route."
    controller.drag(controller.adviser.editable_corners[1], (-5, -15))
    assert controller.card.accept.isEnabled() and waypoints(controller) == pytest.approx(
        np.array([(-5, -15)]), abs=SNAPPED_NMI
    )


def test_least_separation_is_never_more_than_the_conflict_beside_it(controller):
    for point in ((0, 3), (-2, 4), (3, -4)):
        controller.drag(controller.adviser.editable_corners[1], point)
        proposal = controller.adviser.proposal
        assert proposal.resolution.min_separation_nmi <= proposal.conflicts[0].closest_nmi


def test_a_level_from_the_label_joins_a_route_that_is_being_made(controller):
    controller.drag(controller.adviser.editable_corners[1], (0, 4))
    open_field(controller, "level")
    controller.choose("FL370")
    assert controller.card.body.text().startswith("KLM12 climb to FL370,\nturn left heading 085")
    assert controller.card.accept.isEnabled() and not controller.position.exercise.done


def test_a_dragged_waypoint_snaps_to_a_round_heading_or_a_fix(open_window):
    controller = open_window(replace(crossing(), fixes=(Fix("SOUTH", (-3, -12)),)), "KLM12")
    controller.drag(controller.adviser.editable_corners[1], (-7, -17))
    assert controller.card.body.text().startswith("KLM12 turn right heading 115,")
    controller.drag(controller.adviser.editable_corners[1], (-3.4, -12.3))
    assert controller.card.body.text().startswith("KLM12 direct SOUTH,")


def test_a_no_fly_zone_is_drawn_moved_and_deleted(controller):
    start = controller.position.scenario
    controller.key("Z")
    for corner in ((-45, 10), (-35, 10), (0, 30)):
        controller.click(corner)
    controller.key("Backspace")
    for corner in ((-35, 20), (-45, 20), (-45, 10)):
        controller.click(corner)
    assert controller.position.scenario.no_fly[-1].shape.bounds == pytest.approx((-45, 10, -35, 20), abs=0.2)
    assert ("DLH4", "ZONE1") in [alert.pair for alert in controller.position.alerts]
    controller.click((-43, 15))
    controller.drag((-43, 15), (-23, 25))
    assert controller.position.selected_no_fly_zone.shape.bounds == pytest.approx((-25, 20, -15, 30), abs=0.4)
    assert len(controller.position.alerts) == 1
    controller.key("Del")
    assert controller.position.scenario == start
    controller.key("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert controller.position.scenario is start


def test_a_no_fly_zone_that_crosses_itself_is_refused_and_its_corners_are_kept(controller):
    controller.key("Z")
    for corner in ((-30, 10), (-10, 30), (-10, 10), (-30, 30)):
        controller.click(corner)
    controller.key("Return")
    assert "crosses itself" in controller.window.banner.text.text() and not controller.position.exercise.done
    controller.key("Backspace", "Return")
    assert len(controller.position.scenario.no_fly) == 2 and controller.window.gestures.tool == "select"


def test_the_menu_of_an_aircraft_acts_on_that_aircraft(controller):
    controller.click(controller.aircraft("BAW7"), RIGHT)
    controller.choose("Delete selected")
    assert [flight.callsign for flight in controller.position.scenario.flights] == ["KLM12", "DLH4", "AFR9"]
    assert controller.position.selected_callsign is None and not controller.position.alerts


@pytest.mark.parametrize(("point", "dialog"), [((0, -50), "edit_flight"), ((30, 30), "edit_no_fly_zone")])
def test_a_double_click_edits_a_flight_or_a_no_fly_zone(controller, monkeypatch, point, dialog):
    edited = []
    monkeypatch.setattr(
        f"atc_desktop.ui.commands.{dialog}", lambda position, what, parent: edited.append(what)
    )
    controller.double_click(point)
    assert edited == ["BAW7" if dialog == "edit_flight" else controller.position.scenario.no_fly[0]]


def test_the_tags_of_a_probe_do_not_cover_each_other(open_window):
    controller = open_window(load("storm"))
    controller.adviser.try_clearance((Level(0, 370),))
    controller.settle()
    (conflict,) = conflict_tags(controller.scope.frame)
    assert conflict.text.startswith("enters CB1")
    assert not conflict.box.intersects(advice_tag(controller.scope.frame).box)
