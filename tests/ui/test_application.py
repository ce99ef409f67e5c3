import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from atc_desktop.cli import view
from atc_desktop.cli.main import main
from atc_desktop.formats.files import load, save
from atc_desktop.ui import application, theme
from atc_desktop.ui.log_file import log_path
from atc_desktop.ui.window import Window
from tests.ui import samples
from tests.ui.user import User

ROOT = Path(__file__).parents[2]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def command(*words, prelude="", **environment):
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    code = f"import sys\n{prelude}\nfrom atc_desktop.cli.main import main\nsys.exit(main())"
    return subprocess.run(
        [sys.executable, "-c", code, *words], cwd=ROOT, env=bare | environment, capture_output=True, text=True
    )


@pytest.fixture
def run_view(qtbot, themed, tmp_path, monkeypatch):
    """Runs the command, with `act` as the user in its event loop. The planner is not loaded."""
    monkeypatch.chdir(tmp_path)

    def run(act, *words):
        failures = []

        def start(window, callsign):
            def work():
                try:
                    act(User(qtbot, window))
                except BaseException as failure:
                    failures.append(failure)
                    QApplication.exit()

            QTimer.singleShot(0, work)

        monkeypatch.setattr(Window, "start", start)
        status = main(words)
        if failures:
            raise failures[0]
        return status

    return run


@linux_only
def test_without_a_display_it_points_to_plan():
    result = command()
    assert result.returncode == 2
    assert "no display" in result.stderr and "atc-desktop plan" in result.stderr


@pytest.mark.parametrize("fault", ["pass", "sys.modules['PySide6.QtGui'] = None"])
def test_missing_libraries_give_the_exact_command(fault):
    prelude = f"from atc_desktop.cli import system; system.missing_packages = lambda: ['libegl1']; {fault}"
    result = command(prelude=prelude, QT_QPA_PLATFORM="unloadable")
    assert (result.returncode, result.stderr.splitlines()[1:]) == (2, ["  sudo apt-get install libegl1"])


def test_a_screenshot_needs_no_display_and_shows_the_plan(tmp_path, home):
    result = command("view", "storm", "--size", "1400x800", "--screenshot", tmp_path / "shot.png")
    assert (result.returncode, result.stderr) == (0, "")
    image = QImage(tmp_path / "shot.png")
    assert (image.width(), image.height()) == (1400, 800)
    advice = theme.colour(theme.ADVICE).rgb()
    assert sum(image.pixel(x, y) == advice for x in range(250, 1050, 2) for y in range(80, 740, 2)) > 5
    assert not (home / "config").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["strom"], 'did you mean "storm"'),
        (["crossing", "--select", "NOBODY"], 'no flight "NOBODY"'),
        (["--screenshot", "shot.jpg"], "must end in .png"),
        (["--weight", "2"], "between 0 and 1"),
    ],
)
def test_bad_input_is_refused_before_any_window(words, cause, capsys):
    assert main(words) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("size", ["big", "300x300", "99999x800"])
def test_a_size_that_the_window_cannot_take_is_refused(size, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["--size", size])
    assert "from 800x400 to 8192x8192" in capsys.readouterr().err


def test_the_bare_command_opens_the_storm_and_options_win_over_saved_settings(run_view):
    def first(user):
        assert user.position.scenario == load("storm")
        user.position.set_settings(replace(user.position.settings, grid_nmi=3, weight=0.5))
        user.press("Ctrl+Q")

    def second(user):
        assert (user.position.settings.grid_nmi, user.position.settings.weight) == (3, 1)
        assert (user.window.width(), user.window.height()) == (1300, 700)
        user.press("Ctrl+Q")

    assert run_view(first) == 0
    assert run_view(second, "--weight", "1", "--size", "1300x700") == 0


def test_save_goes_to_the_file_that_was_named_and_a_large_one_loads_in_the_window(run_view, monkeypatch):
    def delete_and_save(user):
        user.wait()
        user.delete_a_flight()
        user.press("Ctrl+S")
        user.press("Ctrl+Q")

    save(load("storm"), "mine.json")
    assert run_view(delete_and_save, "mine.json") == 0
    monkeypatch.setattr(view, "QUICK_BYTES", 10)
    assert run_view(delete_and_save, "mine.json") == 0
    assert len(load("mine.json").flights) == 10


def test_a_file_with_several_shapes_brings_up_the_picker(run_view):
    def act(user):
        user.sees("Open")
        user.click("Cancel")
        user.press("Ctrl+Q")

    assert run_view(act, str(samples.three_shapes())) == 0


def test_ctrl_c_is_quiet_and_the_work_is_offered_next_time(run_view, capsys):
    def interrupt(user):
        user.delete_a_flight()
        signal.raise_signal(signal.SIGINT)

    def recover(user):
        user.click("Recover")
        user.wait()
        assert len(user.callsigns) == 11
        user.press("Ctrl+Q")
        user.click("Discard")

    assert run_view(interrupt) == 130
    assert capsys.readouterr().err == ""
    assert run_view(recover) == 0


def test_an_uncaught_exception_is_shown_and_logged(run_view):
    def act(user):
        QTimer.singleShot(0, lambda: 1 / 0)
        user.qtbot.waitUntil(lambda: bool(user.dialogs))
        assert "ZeroDivisionError" in user.reads("Something went wrong")
        user.enter()
        user.press("Ctrl+Q")

    assert run_view(act) == 0
    assert "ZeroDivisionError" in log_path().read_text()


def test_a_fault_in_a_listener_is_shown_as_itself(run_view):
    def act(user):
        user.position.edited.connect(lambda: 1 / 0)
        QTimer.singleShot(0, lambda: user.position.edit("Clear", lambda s: replace(s, flights=())))
        user.qtbot.waitUntil(lambda: bool(user.dialogs))
        assert user.reads("Something went wrong").startswith("ZeroDivisionError: division by zero")
        user.enter()
        user.press("Ctrl+Q")
        user.click("Discard")

    assert run_view(act) == 0


def test_unusable_settings_and_state_folders_do_not_stop_the_window(run_view, home):
    for name in ("config", "state"):
        (home / name).write_text("in the way")
    assert run_view(lambda user: user.press("Ctrl+Q")) == 0


def test_the_icon_can_be_drawn(themed):
    assert application.icon().pixmap(32).toImage().pixelColor(16, 16).alpha() == 255
