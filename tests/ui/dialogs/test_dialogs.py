import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLabel

from atc_desktop.model.errors import InputError
from atc_desktop.model.units import mach_to_kt
from atc_desktop.study.generator import generate
from atc_desktop.ui.dialogs.errors import show_error
from atc_desktop.ui.panels.legend import LEGEND
from tests.ui.user import LEFT


def test_a_flight_is_added_by_clicking_its_route(user):
    fix = user.position.scenario.fixes[0]
    user.press("Ctrl+Shift+A")
    map_preview = user.sees("Add a flight").map_preview
    user.qtbot.mouseClick(map_preview, LEFT, pos=(map_preview.viewport.pixel(fix.point)).toPoint())
    user.qtbot.mouseClick(map_preview, LEFT, pos=map_preview.viewport.pixel((3, 4)).toPoint())
    for label, text in (("Callsign", "<b>X</b>"), ("Flight level", "FL310"), ("Entry time", "0:02:30")):
        user.fill(label, text)
    user.enter()
    flight = user.position.selected_flight
    assert (flight.callsign, flight.start_s, flight.mach) == ("<b>X</b>", 150, 0.78)
    assert (flight.route[0].name, flight.route[0].speed_kt) == (fix.name, mach_to_kt(0.78, 310))
    assert flight.route[1].point == pytest.approx((3, 4), abs=0.7)
    user.press("Ctrl+Z")
    assert "<b>X</b>" not in user.callsigns


def test_a_mistake_is_named_and_what_was_typed_stays(user):
    first, second = user.callsigns
    user.position.select(first)
    user.press("E")
    user.fill("Speed", "430")
    user.fill("Callsign", second)
    user.enter()
    assert f"There is already a flight {second}." in user.reads("Edit the flight")
    user.fill("Callsign", "OTHER1")
    user.enter()
    assert user.callsigns == ["OTHER1", second] and not user.dialogs
    assert (user.position.selected_flight.route[0].speed_kt, user.position.selected_flight.mach) == (
        pytest.approx(430),
        None,
    )


def test_a_no_fly_zone_gets_a_name_and_levels(open_without_planner):
    user = open_without_planner("storm")
    old = user.position.scenario.no_fly[0]
    user.position.select(None, no_fly_zone=old)
    user.press("E")
    for label, text in (("Name", "<i>Range"), ("Floor", "FL400"), ("Ceiling", "300")):
        user.fill(label, text)
    user.enter()
    assert "The floor of <i>Range is above its ceiling." in user.reads("Edit the no-fly zone")
    assert user.dialogs[0].problem.textFormat() == Qt.TextFormat.PlainText
    user.fill("Ceiling", "")
    user.enter()
    zone = user.position.scenario.no_fly[0]
    assert (zone.name, zone.floor, zone.ceiling, zone.shape) == ("<i>Range", 400, None, old.shape)
    assert user.position.selected_no_fly_zone is zone


def test_generated_traffic_is_that_of_its_seed(user):
    before = user.position.scenario
    user.press("Ctrl+G")
    user.fill("Aircraft", "400")
    user.enter()
    assert "Cannot place 400 aircraft" in user.reads("Generate traffic")
    user.fill("Aircraft", "7")
    user.fill("Seed", "5")
    user.qtbot.keyClick(user.dialogs[0].findChild(QCheckBox), Qt.Key.Key_Space)
    user.enter()
    assert user.position.scenario == generate(before, 7, 5, obstacle=True)
    user.press("Ctrl+Z")
    assert user.position.scenario is before


def test_traffic_is_generated_with_exit_levels_and_the_editor_changes_one(user):
    before = user.position.scenario
    user.press("Ctrl+G")
    for label, text in (("Seed", "5"), ("Levels", "high"), ("Enter over", "20"), ("Exit levels", "50")):
        user.fill(label, text)
    user.enter()
    assert "such as 320-370" in user.reads("Generate traffic")
    user.fill("Levels", "320-370")
    user.enter()
    assert user.position.scenario == generate(
        before, 12, 5, levels=(320, 370), minutes=20, exit_levels_pct=50
    )
    user.position.select(user.callsigns[0])
    user.press("E")
    user.fill("Exit level", "290")
    user.enter()
    assert user.position.selected_flight.exit_level == 290


def test_help_has_every_overlay_and_key_on_one_small_screen(user):
    user.press("F1")
    text = user.reads("Overlays and keys")
    assert all(entry.meaning in text for entry in LEGEND.values())
    assert "Ctrl+S\nSave\n" in text and "Resolve all" in text
    assert user.dialogs[0].width() <= 1340 and user.dialogs[0].height() <= 690


def test_about_has_the_version_and_the_limit(user):
    user.choose("Help", "About")
    text = user.reads("About")
    assert "ATC Desktop 1." in text and "not certified" in text


def test_a_message_stays_text(user):
    show_error(InputError("<img src=x>.csv: it is empty"), user.window)
    assert "<img src=x>.csv" in user.reads("That did not work")
    assert {label.textFormat() for label in user.dialogs[0].findChildren(QLabel)} == {Qt.TextFormat.PlainText}


def test_repeated_faults_share_one_dialog_that_leaves_the_window_usable(user):
    for _ in range(3):
        show_error(KeyError("oops"), user.window)
    assert "KeyError: 'oops'" in user.reads("Something went wrong")
    assert not user.dialogs[0].isModal()
