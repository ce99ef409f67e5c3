"""A trainer builds an exercise without a text editor."""

import pytest
from PySide6.QtWidgets import QComboBox, QPlainTextEdit

import atc_desktop as atc
from atc_desktop.exercise.editing.conflicts import intruder
from atc_desktop.exercise.editing.flights import strip_of, with_strip
from tests.exercise.situations import SHEAR, box, flight, in_air
from tests.ui.user import User


def test_from_an_empty_plane_to_a_saved_exercise(controller, qtbot, tmp_path):
    user, window = User(qtbot, controller.window), controller.window
    window.documents.new()
    (sector,) = user.dialogs[0].findChildren(QComboBox)
    sector.setCurrentText("Draw one")
    user.dialogs[0].findChild(QPlainTextEdit).setPlainText("<b>Keep them apart.</b>")
    user.click("Create")
    window.activateWindow()
    controller.settle()
    for corner in ((-60, -40), (60, -40), (60, 40), (-60, 40), (-60, -40)):
        controller.click(corner)
    for name, point in (("west", (-58, 0)), ("east", (58, 0))):
        controller.click(point)
        controller.fill(Name=name)
    window.gestures.set_tool("select")
    window.commands.add_flight.trigger()
    controller.fill(Callsign="KLM1", Route="WEST EAST")
    window.commands.add_conflict.trigger()
    user.click("Add")
    controller.settle()
    (alert,) = controller.position.alerts
    assert alert.pair == ("KLM1", "INT1") and alert.conflict.closest_s == pytest.approx(300)
    window.documents._write(None, tmp_path / "monday.json")
    saved = atc.load(tmp_path / "monday.json")
    assert (saved.name, saved.description) == ("monday", "<b>Keep them apart.</b>")
    assert [fix.name for fix in saved.fixes] == ["WEST", "EAST"]
    assert saved.sector.shape.bounds == pytest.approx((-60, -40, 60, 40), abs=0.5)


def test_dragging_a_flight_along_its_route_changes_its_entry_and_its_conflicts(controller):
    controller.key("Y")
    controller.drag(controller.aircraft("BAW7"), (3, -35))
    assert controller.position.scenario.flight("BAW7").start_s == pytest.approx(-120, abs=3)
    assert not controller.position.alerts and len(controller.position.exercise.done) == 1


@pytest.mark.parametrize("angle_deg", [0, 30, -90, 180])
@pytest.mark.parametrize("miss_nmi", [0, 3])
def test_an_intruder_passes_as_ordered(angle_deg, miss_nmi):
    scenario = in_air(box(flight("A", (-50, 0), (50, 0))), SHEAR)
    own = scenario.flights[0]
    new = intruder(scenario, own, own.trajectory, 60, angle_deg=angle_deg, miss_nmi=miss_nmi, in_s=240)
    (conflict,) = atc.conflicts(scenario.with_flights(new))
    assert (conflict.closest_s, conflict.closest_nmi) == (
        pytest.approx(300, abs=1),
        pytest.approx(miss_nmi, abs=0.01),
    )
    assert new.trajectory.state_at(300).track_deg == pytest.approx((90 + angle_deg) % 360, abs=1e-6)


def test_the_editor_shows_waypoints_by_name_and_keeps_their_places():
    scenario = atc.load("storm")
    old = scenario.flight("AUA395")
    strip = strip_of(old, scenario)
    assert strip.route == "SOMVA SONSA"
    new = with_strip(scenario, strip._replace(route="SOMVA SPY SONSA"), old).flight("AUA395")
    assert (new.route[0], new.route[2]) == old.route
