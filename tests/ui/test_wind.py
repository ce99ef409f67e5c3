"""Setting a wind, and what the window shows in one."""

from dataclasses import replace

import pytest
import shapely
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from atc_desktop.model.projection import Projection
from atc_desktop.model.wind import Wind
from tests.exercise.situations import SHEAR, box, crossing, flight, in_air


@pytest.fixture
def controller(open_window):
    return open_window(in_air(crossing()), "KLM12")


def on_dial(controller, from_deg, speed_kt):
    dial = controller.window.wind.dial
    return controller.inside(dial, dial.pixel_of(from_deg, speed_kt))


def open_dialog(controller, kind=None):
    controller.click(controller.window.wind.edit)
    dialog = QApplication.activeModalWidget()
    if kind:
        QTest.keyClick(dialog.kind, kind[0])
        assert dialog.kind.currentText() == kind
    return dialog


def words_of(dialog):
    return " ".join(label.text() for label in dialog.findChildren(QLabel) if label.isVisible())


def test_dragging_the_wind_moves_zones_and_advice_live_and_is_one_step(controller):
    position, adviser, start = controller.position, controller.adviser, controller.position.scenario
    shown, seen = [], set()
    adviser.changed.connect(lambda: shown.append(adviser.proposal))
    position.edited.connect(lambda: shown.append(position.alerts or None))
    controller.press(on_dial(controller, 0, 0))
    for speed_kt in (10, 20, 30):
        controller.move(on_dial(controller, 270, speed_kt))
        assert adviser.proposal.request.scenario is position.scenario
        seen.add(
            (adviser.proposal.routes[0].corners, adviser.explainer.explanation.space.zones[0].front.tobytes())
        )
    controller.release(on_dial(controller, 270, 30))
    assert len(seen) == 3 and None not in shown
    assert position.scenario.wind == Wind.uniform(270, 30) and len(position.exercise.done) == 1
    controller.drag(on_dial(controller, 270, 30), on_dial(controller, 180, 100))
    assert controller.window.wind.reading.text() == "180° 100 kt" and len(position.exercise.done) == 2
    controller.key("Ctrl+Z", "Ctrl+Z")
    assert position.scenario is start and controller.window.wind.reading.text() == "calm"


def test_a_drag_that_ends_where_it_began_leaves_nothing_to_undo(controller):
    controller.press(on_dial(controller, 90, 50))
    controller.move(on_dial(controller, 0, 0))
    controller.release(on_dial(controller, 0, 0))
    assert not controller.position.exercise.done and not controller.position.exercise.is_modified


def test_the_traffic_flies_in_a_typed_wind_and_labels_give_ground_speed(controller):
    open_dialog(controller, "Uniform")
    controller.fill(**{"From (°)": "270", "Speed (kt)": "90"})
    controller.run(100)
    assert controller.aircraft("KLM12") == pytest.approx((-35, 0))
    controller.move(controller.label("KLM12"))
    lines = controller.scope.labels._texts["KLM12"].lines
    assert lines[2] == "540 dct" and lines[3:5] == ("M0.78 TRK 090", "TAS 450 HDG 090")
    assert "shifts 3 flights under way" in words_of(open_dialog(controller))
    controller.fill()
    assert len(controller.position.exercise.done) == 1


def test_a_wind_by_level_is_shown_at_the_level_of_the_selected_flight(controller):
    dialog = open_dialog(controller, "By level")
    for row, texts in enumerate((("310", "180", "20"), ("350", "270", "60"), ("FL390", "360", "100"))):
        for field, text in zip(dialog.rows[row], texts, strict=True):
            QTest.keyClicks(field, text)
    assert len(dialog.rows) == 4
    controller.fill()
    controller.move((30, -20))
    assert controller.window.footer.wind.text() == "FL350 wind 270° 60 kt"
    controller.click(controller.aircraft("DLH4"))
    assert controller.window.footer.wind.text() == "FL390 wind 360° 100 kt"
    controller.drag(on_dial(controller, 0, 0), on_dial(controller, 90, 50))
    assert len(controller.position.scenario.wind.levels) == 3


def test_a_typed_direction_is_true_wherever_the_sector_lies_on_the_plane(open_window):
    scenario = box(flight("A", (0, 0), (9, 0)))
    sector = replace(scenario.sector, shape=shapely.box(300, -50, 400, 50))
    controller = open_window(replace(scenario, sector=sector, projection=Projection(0, 60)))
    open_dialog(controller, "Uniform")
    controller.fill()
    scenario = controller.position.scenario
    assert abs(scenario.sector_north_deg) > 5 and controller.window.wind.reading.text() == "270° 50 kt"
    assert scenario.wind == Wind.uniform(270 + scenario.sector_north_deg, 50)


def test_a_wind_that_is_too_strong_is_refused_in_the_dialog(open_window):
    slow = flight("SLOW", (-50, 0), (50, 0))
    slow = replace(slow, route=tuple(replace(waypoint, speed_kt=120) for waypoint in slow.route))
    controller = open_window(in_air(box(slow)))
    dialog = open_dialog(controller, "Uniform")
    controller.fill(**{"Speed (kt)": "150"})
    assert "SLOW cannot make way" in dialog.problem.text() and controller.position.scenario.wind.is_still
    QTest.keyClick(dialog, Qt.Key.Key_Escape)


def test_a_field_is_drawn_described_and_removed(open_window):
    controller = open_window(in_air(crossing(), SHEAR), "KLM12")
    controller.move((30, -25))
    assert controller.window.footer.wind.text() == "FL350 wind 270° 40 kt"
    with_arrows = controller.picture()
    controller.click(controller.window.side.legend.boxes["wind"])
    assert controller.picture() != with_arrows
    assert "2 × 2 points, 100 NM apart, at 2 levels (FL250–FL350)" in words_of(open_dialog(controller))
    controller.fill()
    assert controller.position.scenario.wind is SHEAR
    open_dialog(controller, "None")
    controller.fill()
    assert controller.position.scenario.wind.is_still


def test_the_points_that_a_field_adds_to_a_route_are_not_waypoints(open_window):
    controller = open_window(in_air(crossing(), SHEAR), "KLM12")
    corners = controller.adviser.editable_corners
    controller.key("A")
    assert len(controller.position.scenario.flight("KLM12").cleared_route) > len(corners) + 1
    assert len(controller.adviser.editable_corners) == len(corners)


def test_the_speed_menu_offers_airspeeds_in_a_wind(open_window):
    controller = open_window(in_air(crossing(), Wind.uniform(270, 100)), "KLM12")
    controller.move(controller.label("KLM12"))
    controller.click(
        controller.inside(controller.scope, controller.scope.labels.field_box("KLM12", "speed").center())
    )
    actions = QApplication.activePopupWidget().actions()
    assert [action.text().split("\t")[0] for action in actions if action.font().bold()] == ["M0.78, TAS 450"]
    assert actions[0].text().startswith("M0.80")
    controller.point_at_entry("M0.76")
    assert "maintain Mach .76" in controller.card.body.text()
    controller.key("Esc")
