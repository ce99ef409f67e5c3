import pytest

from atc_desktop.exercise.preferences import Preferences
from atc_desktop.formats.files import load
from atc_desktop.ui.theme import apply_theme
from atc_desktop.ui.window import Window
from tests.shell.user import User


@pytest.fixture(scope="session")
def themed(qapp):
    apply_theme(qapp)


@pytest.fixture
def launch(qtbot, themed, tmp_path, monkeypatch):
    """Opens windows in an empty folder. They never load the planner, which files and dialogs do not need."""
    monkeypatch.chdir(tmp_path)
    users = []

    def open_window(name="crossing"):
        window = Window(load(name), Preferences())
        window.show()
        users.append(User(qtbot, window))
        return users[-1]

    yield open_window
    for user in users:
        for dialog in user.dialogs:
            dialog.close()
        user.window.documents.close()
        user.window.close()
        user.window.deleteLater()


@pytest.fixture
def user(launch):
    return launch()
