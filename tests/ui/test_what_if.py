"""Routes and no-fly zones made by hand."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from atc_desktop.formats.files import load
from atc_desktop.ui.scope.layers.advice import advice_tag
from atc_desktop.ui.scope.layers.conflicts import conflict_tags
from tests.ui.seat import RIGHT


def pins(seat):
    return np.array(seat.adviser.editable_corners[1:-1]).reshape(-1, 2)


def on_leg(seat, leg):
    return tuple(np.mean(seat.adviser.editable_corners[leg : leg + 2], axis=0))


def open_field(seat, field):
    seat.click(seat.inside(seat.scope, seat.scope.labels.field_box("KLM12", field).center()))


def test_a_dragged_waypoint_is_judged_as_the_mouse_moves(seat):
    seat.press(seat.adviser.editable_corners[1])
    seat.move((0, 1))
    assert seat.card.title.text() == "What-if for KLM12"
    assert "Conflict with BAW7 in 6:" in seat.card.warning.text() and not seat.card.accept.isEnabled()
    seat.move((-25, 45))
    assert "turn is sharper" in seat.card.warning.text() and "delay is over" in seat.card.warning.text()
    seat.move((28, 25))
    assert "Enters CB1" in seat.card.warning.text()
    seat.move((-5, -15))
    assert seat.card.warning.text() == "" and "Delay +3" in seat.card.figures.text()
    seat.release((-5, -15))
    seat.key("A")
    assert any(
        np.allclose(w.point, (-5, -15), atol=0.2) for w in seat.position.scenario.flight("KLM12").route
    )
    assert not seat.position.alerts


def test_a_drag_on_a_leg_adds_a_waypoint_seen_from_the_one_before(seat):
    seat.drag(seat.adviser.editable_corners[1], (-10, -15))
    seat.drag(on_leg(seat, 1), (20, -15))
    assert pins(seat) == pytest.approx(np.array([(-10, -15), (20, -15)]), abs=0.2)
    assert seat.adviser.explainer.explanation.space.origin == pytest.approx((-10, -15), abs=0.2)
    seat.double_click((-10, -15))
    assert pins(seat) == pytest.approx(np.array([(20, -15)]), abs=0.2)
    seat.click((20, -15), RIGHT)
    seat.choose("Remove waypoint")
    assert not len(pins(seat)) and not seat.card.accept.isEnabled()


def test_a_cleared_route_can_be_dragged_without_asking_for_advice(seat):
    seat.key("A")
    seat.drag(on_leg(seat, 1), (30, -10))
    assert seat.adviser.proposal.kind == "probe"
    assert len(pins(seat)) == 2 and pins(seat)[1] == pytest.approx((30, -10), abs=0.2)


def test_finish_from_here_keeps_the_pins_and_plans_the_rest(seat):
    seat.drag(seat.adviser.editable_corners[1], (-30, 0.5))
    assert not seat.card.accept.isEnabled()
    seat.click(seat.card.finish)
    assert seat.card.accept.isEnabled()
    assert len(pins(seat)) > 1 and pins(seat)[0] == pytest.approx((-30, 0.5), abs=0.2)


def test_finish_from_here_replans_waypoints_that_came_with_the_advice(seat):
    advised = seat.adviser.editable_corners[1]
    seat.drag(on_leg(seat, 0), (-30, -9))
    assert len(pins(seat)) == 2 and tuple(pins(seat)[1]) == advised
    seat.click(seat.card.finish)
    assert seat.card.accept.isEnabled()
    assert pins(seat)[0] == pytest.approx((-30, -9), abs=0.2) and advised not in seat.adviser.editable_corners


def test_pins_that_give_no_route_stay_in_hand(seat):
    seat.drag(seat.adviser.editable_corners[1], (-45, 40))
    seat.click(seat.card.finish)
    assert seat.card.body.text() == "No route."
    seat.drag((-45, 40), (-5, -15))
    assert seat.card.accept.isEnabled() and pins(seat) == pytest.approx(np.array([(-5, -15)]), abs=0.2)


def test_least_separation_is_never_more_than_the_conflict_beside_it(seat):
    for point in ((0, 3), (-2, 4), (3, -4)):
        seat.drag(seat.adviser.editable_corners[1], point)
        proposal = seat.adviser.proposal
        assert proposal.resolution.min_separation_nmi <= proposal.conflicts[0].closest_nmi


def test_another_level_is_probed_from_the_label(seat):
    open_field(seat, "level")
    seat.point_at_entry("FL370")
    assert seat.adviser.proposal.kind == "probe" and "370" in seat.card.body.text()
    seat.key("Esc")
    assert QApplication.activePopupWidget() is None and seat.adviser.proposal.kind == "advice"
    open_field(seat, "level")
    seat.choose("FL330")
    seat.key("A")
    assert seat.position.scenario.flight("KLM12").trajectory.state_at(400).level == 330
    assert not seat.position.alerts


def test_another_speed_is_probed_from_the_label(seat):
    open_field(seat, "speed")
    seat.choose("M0.77")
    assert seat.adviser.proposal.resolution.delay_s == pytest.approx(11, abs=1)
    assert "Conflict with BAW7" in seat.card.warning.text()


def test_a_no_fly_zone_is_drawn_moved_and_deleted(seat):
    start = seat.position.scenario
    seat.key("Z")
    for corner in ((-45, 10), (-35, 10), (0, 30)):
        seat.click(corner)
    seat.key("Backspace")
    for corner in ((-35, 20), (-45, 20), (-45, 10)):
        seat.click(corner)
    assert seat.position.scenario.no_fly[-1].shape.bounds == pytest.approx((-45, 10, -35, 20), abs=0.2)
    assert ("DLH4", "ZONE1") in [alert.pair for alert in seat.position.alerts]
    seat.click((-43, 15))
    seat.drag((-43, 15), (-23, 25))
    assert seat.position.selected_no_fly_zone.shape.bounds == pytest.approx((-25, 20, -15, 30), abs=0.4)
    assert len(seat.position.alerts) == 1
    seat.key("Del")
    assert seat.position.scenario == start
    seat.key("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert seat.position.scenario is start


def test_a_zone_that_crosses_itself_is_refused_and_its_corners_are_kept(seat):
    seat.key("Z")
    for corner in ((-30, 10), (-10, 30), (-10, 10), (-30, 30)):
        seat.click(corner)
    seat.key("Return")
    assert "crosses itself" in seat.window.banner.text.text() and not seat.position.exercise.done
    seat.key("Backspace", "Return")
    assert len(seat.position.scenario.no_fly) == 2 and seat.window.gestures.tool == "select"


def test_the_menu_of_an_aircraft_acts_on_that_aircraft(seat):
    seat.click(seat.aircraft("BAW7"), RIGHT)
    seat.choose("Delete selected")
    assert [flight.callsign for flight in seat.position.scenario.flights] == ["KLM12", "DLH4", "AFR9"]
    assert seat.position.selected_callsign is None and not seat.position.alerts


@pytest.mark.parametrize(("point", "dialog"), [((0, -50), "edit_flight"), ((30, 30), "edit_zone")])
def test_a_double_click_edits_a_flight_or_a_zone(seat, monkeypatch, point, dialog):
    edited = []
    monkeypatch.setattr(
        f"atc_desktop.ui.commands.{dialog}", lambda position, what, parent: edited.append(what)
    )
    seat.double_click(point)
    assert edited == ["BAW7" if dialog == "edit_flight" else seat.position.scenario.no_fly[0]]


def test_the_tags_of_a_probe_do_not_cover_each_other(sit):
    seat = sit(load("storm"))
    seat.adviser.probe_level(370)
    seat.settle()
    (conflict,) = conflict_tags(seat.scope.frame)
    assert conflict.text.startswith("enters CB1")
    assert not conflict.box.intersects(advice_tag(seat.scope.frame).box)
