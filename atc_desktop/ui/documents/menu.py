"""The File menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from atc_desktop.formats.scenario.builtin import BUILTIN_SECTORS, bundled_names
from atc_desktop.ui.documents.documents import Documents
from atc_desktop.ui.documents.exports import EXPORTS
from atc_desktop.ui.menu_text import escape_menu_text


def fill_file_menu(menu: QMenu, documents: Documents) -> None:
    _add(menu, "&New…", documents.new, "Ctrl+N")
    _add(menu, "&Open…", documents.choose_to_open, "Ctrl+O")
    recent, examples = menu.addMenu("Open &recent"), menu.addMenu("Open e&xample")
    for name in bundled_names():
        _add(examples, name, partial(documents.open_example, name))
    examples.addSeparator()
    for name in BUILTIN_SECTORS:
        _add(examples, f"{name}, with no traffic", partial(documents.open_example, name))
    _add(menu, "&Import…", documents.choose_to_import, "Ctrl+I")
    _add(menu, "Replay a &log…", documents.choose_to_replay)
    menu.addSeparator()
    _add(menu, "&Save", documents.save, "Ctrl+S")
    _add(menu, "Save &as…", documents.save_as, "Ctrl+Shift+S")
    exports = menu.addMenu("&Export")
    for export in EXPORTS:
        _add(exports, f"{export.label}…", partial(documents.export, export))
    menu.addSeparator()
    _add(menu, "&Quit", documents.quit, "Ctrl+Q")
    menu.aboutToShow.connect(lambda: _fill_recent(recent, documents))


def _fill_recent(menu: QMenu, documents: Documents) -> None:
    menu.clear()
    menu.setEnabled(bool(documents.recent))
    for number, path in enumerate(map(Path, documents.recent), 1):
        text = escape_menu_text(f"{path.name} ({path.parent})")
        _add(menu, f"&{number}  {text}", partial(documents.open_paths, [path]))


def _add(menu: QMenu, text: str, chosen: Callable[[], object], keys: str = "") -> None:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: chosen())
