"""The vertical view, the timeline, and panels that stay calm."""

import pytest
from PySide6.QtCore import QPointF

from atc_desktop.formats.files import load
from atc_desktop.ui import theme
from tests.exercise.situations import crossing, flight
from tests.ui.user import User


def on_timeline(controller, time_s):
    bar = controller.window.timeline
    return controller.inside(bar, QPointF(bar.x_of(time_s), bar.height() / 2))


def test_the_vertical_view_shows_what_crosses_the_route_and_a_click_tries_a_level(open_window):
    controller = open_window(crossing(flight("ABOVE", (20, -70), (20, 50), level=370)), "KLM12")
    panel = controller.window.vertical
    profile = panel._view.profile
    crossings = {
        each.name: (round((each.from_nmi + each.until_nmi) / 2), each.low) for each in profile.crossings
    }
    assert crossings == {"BAW7": (50, 350), "ABOVE": (70, 370)}
    assert [each.text for each in profile.choices if each.is_blocked] == ["FL370", "FL350"]
    controller.click(controller.inside(panel, QPointF(300, panel.y_of(370))))
    assert controller.card.body.text() == "KLM12 climb to FL370" and "ABOVE" in controller.card.warning.text()
    controller.key("V")
    assert not panel.isVisible() and panel._view.profile is None


def test_the_clock_can_be_dragged_forward_and_back_and_keeps_the_clearances(controller):
    controller.drag(on_timeline(controller, 0), on_timeline(controller, 200))
    assert controller.position.clock.now_s == pytest.approx(200, abs=3)
    assert controller.adviser.proposal.from_s == controller.position.clock.now_s + 15
    controller.key("A")
    controller.click(on_timeline(controller, 50))
    assert controller.position.clock.now_s == pytest.approx(50, abs=3) and not controller.position.alerts


def test_undo_keeps_the_time(controller):
    controller.key("A")
    controller.run(100)
    controller.key("Ctrl+Z")
    assert controller.position.clock.now_s == 100 and controller.position.alerts


@pytest.mark.parametrize(("answer", "is_kept"), [("Keep them", True), ("Start as filed", False)])
def test_restart_asks_whether_to_keep_the_clearances(controller, qtbot, answer, is_kept):
    controller.key("A")
    controller.run(100)
    controller.key("Ctrl+R")
    User(qtbot, controller.window).click(answer)
    assert controller.position.clock.now_s == 0
    assert (controller.position.scenario.flight("KLM12").clearances != ()) == is_kept


def test_opening_a_file_turns_automatic_off(controller):
    controller.key("Ctrl+Shift+M")
    controller.position.open(load("head-on"))
    controller.settle()
    assert not controller.window.commands.automatic.isChecked() and not controller.position.exercise.done


def test_the_sliders_stay_where_they_are_whatever_the_card_says(open_window):
    controller, places = open_window(load("storm")), set()
    for key in ("O", "R", "D", "N"):
        controller.key(key)
        places.add(controller.settings.sliders[0].mapTo(controller.window, QPointF()).toTuple())
    assert len(places) == 1


def test_in_a_small_window_the_scope_gets_most_of_the_width_and_labels_are_short(controller):
    window = controller.window
    window.resize(911, 490)
    controller.settle()
    assert window.width() == 911 and controller.scope.width() > 0.6 * 911 and not window.vertical.isVisible()
    assert controller.scope.frame and controller.scope.labels._texts["BAW7"].lines == ("BAW7", "350")
    window.resize(1366, 768)
    controller.settle()
    assert window.traffic.isVisible() and window.vertical.isVisible()
    controller.key("F2", "F3")
    assert controller.scope.width() == 1366


def test_other_levels_are_dim_and_a_flight_about_to_enter_has_a_short_label(controller):
    controller.run(200)
    frame, texts = controller.scope.frame, controller.scope.labels._texts
    assert frame.flight_colour(frame.scenario.flight("DLH4")) == theme.FAINT != texts["BAW7"].colour
    assert [line for line, _ in texts["AFR9"].coloured_lines] == ["AFR9", "310", "in 1:40"]


def test_no_label_covers_a_symbol_or_the_advice_even_when_expanded(open_window):
    controller = open_window(load("stream"))
    viewport, labels = controller.scope.viewport, controller.scope.labels
    for callsign in controller.scope.frame.picture.index:
        if viewport.rect.contains(labels.boxes[callsign]):
            controller.move(controller.label(callsign))
            assert not labels.boxes[callsign].contains(viewport.pixel(controller.aircraft(callsign)))
    controller.move((0, -200))
    for corner in controller.adviser.editable_corners[1:-1]:
        assert controller.scope.frame and labels.label_at(viewport.pixel(corner), None) is None
