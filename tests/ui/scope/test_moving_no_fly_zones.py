"""No-fly zones with hours and motion, on the scope and in their dialog."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from tests.exercise.situations import STORM, box, flight

# From 100 s until 700 s it moves west, a mile every 20 s.
DRIFTING = replace(STORM, from_s=100, until_s=700, velocity_kt=-180 + 0j)


@pytest.fixture
def controller(open_window):
    return open_window(box(flight("KLM12", (-50, -30), (50, -30)), no_fly=(DRIFTING,)))


def is_filled(controller, point):
    return controller.colour(point) != controller.colour((point[0], -10))


def test_it_is_an_outline_before_its_hours_moves_in_them_and_is_gone_after(controller):
    assert not is_filled(controller, (33, 22))
    controller.move((33, 22))
    assert controller.scope.pointer.tip == "CB1 moves 270° 180 kt, from 00:01:40, until 00:11:40"
    controller.move((0, -45))
    controller.run(500)
    assert is_filled(controller, (2, 22)) and not is_filled(controller, (33, 22))
    controller.run(210)
    assert not is_filled(controller, (-5, 22))
    controller.click((-5, 22))
    assert controller.position.selected_no_fly_zone is None


def test_look_ahead_moves_it_and_it_is_dragged_where_it_is_drawn(controller):
    controller.slide(controller.window.footer.look_ahead.bar, 50)
    assert is_filled(controller, (3, 22))
    controller.click((30, 25))
    assert controller.position.selected_no_fly_zone is None
    controller.click((8, 25))
    controller.drag((8, 25), (8, 15))
    (moved,) = controller.position.scenario.no_fly
    assert moved.shape.bounds == pytest.approx((20, 10, 35, 25), abs=0.3)
    assert replace(moved, shape=DRIFTING.shape) == DRIFTING


def test_new_hours_and_motion_leave_it_where_it_is_drawn(controller):
    controller.run(500)
    controller.double_click((8, 25))
    controller.fill(From="", Until="0:20:00", Moves_towards="180", Speed="36")
    (edited,) = controller.position.scenario.no_fly
    assert (edited.from_s, edited.until_s, edited.velocity_kt) == (None, 1200, pytest.approx(-36j))
    assert complex(*edited.shape.bounds[:2]) + edited.offset_at(500) == pytest.approx(20j)


def test_a_new_name_keeps_the_rest_and_a_mistake_is_named(controller):
    controller.double_click((30, 25))
    controller.fill(Until="0:01:00")
    assert "must start before it ends" in QApplication.activeModalWidget().problem.text()
    controller.fill(Name="CB2", Until="00:11:40")
    assert controller.position.scenario.no_fly == (replace(DRIFTING, name="CB2"),)
