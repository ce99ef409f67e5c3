import gzip
import threading
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtWidgets import QProgressBar

from atc_desktop.formats.files import load, read, save
from atc_desktop.ui.dialogs.recording_choices import RecordingChoices, TimeWindow
from atc_desktop.ui.dialogs.sector_picker import NO_FLY, SectorPicker
from atc_desktop.ui.documents import loader, task
from tests.ui import samples
from tests.ui.user import LEFT


def test_our_own_file_opens_without_a_question_and_becomes_recent(user):
    save(load("storm"), "R&D.json")
    user.open("R&D.json")
    assert (len(user.callsigns), user.dialogs) == (12, [])
    assert user.window.windowHandle().title() == "R&D.json"
    user.choose("File", "Open example", "head-on")
    user.wait()
    assert user.position.scenario == load("head-on")
    assert user.window.documents.recent == (str(Path("R&D.json").absolute()),)
    user.choose("File", "Open recent", "1")
    user.wait()
    assert len(user.callsigns) == 12


def test_a_bad_file_gives_one_message_and_changes_nothing(user):
    user.delete_a_flight()
    before = user.position.scenario
    Path("bad.json").write_text('{"format": 1,\n"flights": [}')
    user.open("bad.json")
    message = user.reads("That did not work")
    assert "bad.json" in message and "line 2" in message
    user.enter()
    assert user.position.scenario is before and user.window.isWindowModified() and not user.dialogs


def test_new_keeps_the_sector_and_asks_about_unsaved_work(user):
    sector = user.position.scenario.sector
    user.delete_a_flight()
    user.press("Ctrl+N")
    user.click("Create")
    user.click("Cancel")
    assert len(user.callsigns) == 1
    user.press("Ctrl+N")
    user.click("Create")
    user.click("Discard")
    assert (user.callsigns, user.position.scenario.sector) == ([], sector)
    assert not user.window.isWindowModified()


def test_an_import_is_summarised_and_can_be_undone(user):
    before = user.position.scenario
    user.press("Ctrl+I")
    user.name_file(samples.script())
    assert "line 2" in user.reads("What was read")
    user.enter()
    assert user.callsigns == [*(flight.callsign for flight in before.flights), "SCN1"]
    user.press("Ctrl+Z")
    assert user.position.scenario is before


def test_an_edit_made_during_an_import_is_kept(open_without_planner, monkeypatch):
    started, edited, assemble = threading.Event(), threading.Event(), loader.assemble

    def held(*arguments, **options):
        started.set()
        edited.wait(20)
        return assemble(*arguments, **options)

    monkeypatch.setattr(loader, "assemble", held)
    monkeypatch.setattr(task, "DIALOG_DELAY_MS", 60_000)
    user = open_without_planner()
    kept = user.callsigns[1]
    user.drop(samples.script())
    user.click("Import")
    user.qtbot.waitUntil(started.is_set)
    user.delete_a_flight()
    edited.set()
    user.wait()
    assert user.callsigns == [kept, "SCN1"]


def test_the_sector_is_picked_on_the_preview_and_no_fly_zones_by_their_ticks(user):
    user.open(samples.three_shapes())
    picker = user.sees("Open").findChild(SectorPicker)
    assert picker.sector == "WEST"
    map_preview, rows = picker.map_preview, picker.rows
    east = map_preview.rect().center() + (map_preview.rect().topRight() - map_preview.rect().center()) / 5
    before = map_preview.grab().toImage().pixelColor(east)
    user.qtbot.mouseClick(map_preview, LEFT, pos=east)
    assert picker.sector == "EAST"
    assert map_preview.grab().toImage().pixelColor(east).green() > before.green() + 10
    cell = rows.visualRect(rows.model().index(2, NO_FLY))
    user.qtbot.mouseClick(rows.viewport(), LEFT, pos=cell.center())
    user.enter()
    assert '"EAST"' in user.reads("What was read")
    assert user.position.scenario.sector.name == "EAST"
    assert [zone.name for zone in user.position.scenario.no_fly] == ["RANGE"]


def test_hazards_far_from_any_sector_open_as_no_fly_zones_in_a_box(user):
    corners = ("DP 10:00:00 S 0{0}:00:00 E", "DP 11:00:00 S 0{0}:00:00 E", "DP 11:00:00 S 0{0}:30:00 E")
    Path("far.txt").write_text(
        "".join(
            "\n".join(("AC R", "AN R{0}", "AL GND", "AH FL400", *corners, "")).format(east)
            for east in (20, 21)
        )
    )
    user.open("far.txt")
    user.sees("Open")
    user.enter()
    user.sees("What was read")
    assert user.position.scenario.sector.name == "BOX"
    assert [zone.name for zone in user.position.scenario.no_fly] == ["R20", "R21"]


def test_the_picker_finds_by_name_and_cancel_changes_nothing(user):
    before = user.position.scenario
    user.open(samples.three_shapes())
    picker = user.sees("Open").findChild(SectorPicker)
    user.type(picker.find_box, "ran")
    assert picker.sector == "RANGE"
    user.qtbot.keyClick(picker.find_box, Qt.Key.Key_Escape)
    user.wait()
    assert user.position.scenario is before and not user.dialogs


def test_importing_shapes_keeps_the_open_sector_unless_told_otherwise(user):
    before = user.position.scenario
    user.press("Ctrl+I")
    user.name_file(samples.three_shapes())
    user.sees("Import")
    user.enter()
    user.sees("What was read")
    assert user.position.scenario.sector == before.sector
    assert {line.name for line in user.position.scenario.lines} >= {"WEST", "EAST"}


def test_a_time_window_takes_part_of_a_recording(user):
    user.open(samples.tracks())
    assert "2020-03-01 10:00:00 to 2020-03-01 11:15:00" in user.reads("Open")
    since = user.dialogs[0].findChild(TimeWindow).since
    since.setFocus(Qt.FocusReason.TabFocusReason)
    user.qtbot.keyClicks(since, "1230")
    user.click("Open")
    assert "must end after it starts" in user.reads("Open")
    since.setSelectedSection(since.Section.HourSection)
    user.qtbot.keyClicks(since, "10")
    user.click("Open")
    user.sees("What was read")
    assert (user.callsigns, user.position.scenario.sector.name) == (["LATE2"], "DELTA")


def recording(feet):
    """EAST1 and NORTH2 pass over one point, four minutes after they enter and four minutes apart."""
    rows = [f"{60 * n},EAST1,52.6,{3.9 + 0.205 * n},{feet}" for n in range(9)]
    rows += [f"{60 * n + 240},NORTH2,{52.1 + 0.125 * n},4.72,{feet}" for n in range(9)]
    Path("two.csv").write_text("\n".join(["time,callsign,lat,lon,baroaltitude", *rows]))
    return "two.csv"


def wait_for_text(user, text):
    user.qtbot.waitUntil(lambda: text in user.reads("Open"), timeout=120_000)


def test_the_counts_follow_the_choices_and_are_those_of_what_opens(user):
    user.open(recording(35000))
    choices = user.sees("Open").findChild(RecordingChoices)
    assert not choices.unit_buttons
    wait_for_text(user, "with 0 conflicts")
    assert not choices.exit_levels.isEnabled()
    for box in (choices.direct, choices.exit_levels):
        user.qtbot.mouseClick(box, LEFT, pos=QPoint(6, box.height() // 2))
    user.fill("Compress", "10")
    wait_for_text(user, "with 1 conflict")
    assert "2 flights in DELTA" in user.reads("Open")
    user.click("Open")
    assert "straight from its entry to its exit" in user.reads("What was read")
    assert [flight.start_s for flight in user.position.scenario.flights] == [0, 24]
    assert [flight.exit_level for flight in user.position.scenario.flights] == [350, 350]


def test_a_unit_in_doubt_is_asked_for(user):
    user.open(recording(11000))
    assert '"baroaltitude" could be feet or metres' in user.reads("Open")
    buttons = user.dialogs[0].findChild(RecordingChoices).unit_buttons
    assert buttons["m"].isChecked() and "11,000 is FL110" in buttons["ft"].text()
    user.qtbot.mouseClick(buttons["ft"], LEFT, pos=QPoint(6, buttons["ft"].height() // 2))
    user.click("Open")
    assert "is read as feet, as asked" in user.reads("What was read")
    assert {flight.route[0].level for flight in user.position.scenario.flights} == {110}


def test_a_packed_scenario_is_recent_but_is_never_saved_over(user):
    save(load("storm"), "plain.json")
    Path("packed.json").write_bytes(packed := gzip.compress(Path("plain.json").read_bytes()))
    user.open("packed.json")
    assert len(user.callsigns) == 12 and user.window.documents.recent[0].endswith("packed.json")
    user.press("Ctrl+S")
    user.sees("Save as")
    assert Path("packed.json").read_bytes() == packed


def test_a_slow_file_shows_progress_and_can_be_cancelled(user, monkeypatch):
    ended = threading.Event()

    def endless(sources, progress, cancel):
        try:
            while not ended.wait(0.01):
                progress(0.4)
                cancel.check()
            return read(sources)
        finally:
            ended.set()

    monkeypatch.setattr(loader, "read", endless)
    before = user.position.scenario
    user.choose("File", "Open example", "storm")
    user.qtbot.waitUntil(lambda: bool(user.dialogs))
    bar = user.dialogs[0].findChild(QProgressBar)
    user.qtbot.waitUntil(lambda: bar.value() == 0.4 * bar.maximum() > 0)
    user.click("Cancel")
    assert ended.wait(20)
    user.wait()
    assert user.position.scenario is before and not user.dialogs


def test_a_dropped_scenario_opens_and_is_never_taken_as_a_move(user):
    save(load("storm"), "storm.json")
    assert user.drop(Path("storm.json")) == Qt.DropAction.CopyAction
    assert len(user.callsigns) == 12


def test_other_dropped_files_may_be_opened_or_imported(user):
    assert user.drop(QUrl("mailto:nobody")) is None
    user.drop(samples.script())
    user.sees("Open or import?")
    user.click("Open")
    user.sees("What was read")
    assert user.callsigns == ["SCN1"]
