import csv
import json
import os
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtGui import QImage

from atc_desktop.formats.files import load, save
from atc_desktop.model.folders import SCENARIOS
from atc_desktop.planner import plan
from tests.ui import samples


def callsigns_in(path):
    return [flight.callsign for flight in load(path).flights]


def test_save_asks_for_a_name_once(user):
    user.delete_a_flight()
    user.press("Ctrl+S")
    user.name_file("mine")
    assert callsigns_in("mine.json") == user.callsigns and not user.window.isWindowModified()
    user.delete_a_flight()
    user.press("Ctrl+S")
    assert callsigns_in("mine.json") == [] and not user.dialogs
    user.press("Ctrl+Z")
    assert user.window.isWindowModified()


def test_save_never_goes_to_a_bundled_scenario(user):
    user.choose("File", "Open example", "storm")
    user.wait()
    user.press("Ctrl+S")
    assert Path(user.sees("Save as").directory().absolutePath()) == Path.cwd() != SCENARIOS


def test_a_source_in_another_format_is_never_saved_over(user):
    source = samples.tracks("tracks.json")
    original = source.read_bytes()
    user.open(source)
    user.enter()
    user.sees("What was read")
    user.enter()
    user.press("Ctrl+S")
    user.name_file()
    assert callsigns_in("tracks-2.json") == ["EARLY1", "LATE2"]
    user.press("Ctrl+Shift+S")
    user.name_file("tracks.json")
    user.click("Replace")
    assert "another format" in user.reads("That did not work")
    assert source.read_bytes() == original


def test_save_as_keeps_our_format_and_asks_before_replacing(user):
    Path("plan.csv.json").write_text("precious")
    user.press("Ctrl+Shift+S")
    user.name_file("plan.csv")
    assert "plan.csv.json already exists" in user.reads("Replace the file?")
    user.click("Cancel")
    assert [path.read_text() for path in Path().iterdir()] == ["precious"]


def test_a_file_changed_elsewhere_is_not_replaced_unasked(user):
    save(load("storm"), "shared.json")
    user.open("shared.json")
    save(load("twenty"), "shared.json")
    user.press("Ctrl+S")
    assert len(callsigns_in("shared.json")) == 20
    user.click("Replace")
    assert len(callsigns_in("shared.json")) == 12


def test_closing_asks_and_waits_for_the_save(user):
    user.delete_a_flight()
    user.press("Ctrl+Q")
    user.click("Cancel")
    user.press("Ctrl+Q")
    user.click("Save")
    user.click("Cancel")
    assert user.window.isVisible()
    user.press("Ctrl+Q")
    user.enter()
    user.name_file("kept")
    assert not user.window.isVisible() and len(callsigns_in("kept.json")) == 1


def test_a_failed_save_leaves_the_file_whole_and_the_window_open(user, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    save(load("storm"), "storm.json")
    user.open("storm.json")
    user.delete_a_flight()
    monkeypatch.setattr(os, "fsync", full)
    user.press("Ctrl+Q")
    user.click("Save")
    assert "No space left" in user.reads("That did not work")
    assert user.window.isVisible() and user.window.isWindowModified()
    assert len(callsigns_in("storm.json")) == 12


@pytest.mark.parametrize("entry", ["BlueSky", "GeoJSON", "Results"])
def test_an_export_has_the_flights_and_is_not_a_save(user, entry):
    gone, kept = user.callsigns
    user.delete_a_flight()
    user.choose("File", "Export", entry)
    user.name_file()
    (path,) = Path().iterdir()
    assert path.suffix == {"BlueSky": ".scn", "GeoJSON": ".geojson", "Results": ".csv"}[entry]
    assert kept in path.read_text() and gone not in path.read_text()
    assert user.window.isWindowModified()


def test_an_export_for_bluesky_says_that_it_lacks_the_exit_levels(open_without_planner):
    user, notices = open_without_planner("levels"), []
    user.position.notice.connect(notices.append)
    user.choose("File", "Export", "BlueSky")
    user.name_file()
    assert notices[-1].endswith("A BlueSky scenario has no exit levels, so it lacks those of 24 flights.")


def test_the_results_are_those_of_the_routes_as_cleared(user):
    def exported(name):
        user.choose("File", "Export", "Results")
        user.name_file(name)
        return list(csv.DictReader(Path(name).read_text().splitlines()))

    first, second = exported("filed.csv")
    assert (second["status"], second["reason"]) == ("failed", f"in conflict with {first['callsign']}")
    user.position.edit("Resolve", lambda scenario: plan(scenario, user.position.settings).scenario)
    rows = exported("cleared.csv")
    assert sorted(row["status"] for row in rows) == ["rerouted", "unchanged"]
    assert all(5 <= float(row["min_separation_nmi"]) < 7 for row in rows)


def test_the_log_is_exported_without_formulas(user):
    user.position.edit("Rename", lambda s: replace(s, flights=(replace(s.flights[0], callsign="=1+1"),)))
    user.delete_a_flight()
    user.choose("File", "Export", "Timed log")
    user.name_file("log")
    rows = list(csv.DictReader(Path("log.csv").read_text("utf-8-sig").splitlines()))
    assert [row["event"] for row in rows] == ["open", "edit", "select", "edit"]
    assert rows[2]["callsign"] == "'=1+1"


def test_the_scope_is_exported_as_it_looks(user):
    user.choose("File", "Export", "Scope")
    user.name_file("scope")
    shown = user.window.scope.grab().toImage()
    assert QImage("scope.png").size() == shown.size()
    assert QImage("scope.png").pixel(shown.rect().center()) == shown.pixel(shown.rect().center())


def test_a_name_stays_text_in_the_title_and_suggests_a_plain_file(user):
    document = json.loads((SCENARIOS / "crossing.json").read_text()) | {"name": "../<b>[*]x"}
    Path("odd.txt").write_text(json.dumps(document))
    user.open("odd.txt")
    assert user.window.windowHandle().title() == "../<b>[*]x"
    user.press("Ctrl+S")
    user.name_file()
    assert load("b-x.json").name == "../<b>[*]x"
