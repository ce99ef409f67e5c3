"""Asking for the names of files."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QDir, QSettings, QStandardPaths, Qt, QUrl
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFileDialog, QHeaderView, QPushButton, QToolButton, QTreeView, QWidget

from atc_desktop.formats.parsing.text import printable
from atc_desktop.model.folders import config_folder
from atc_desktop.ui.dialogs.messages import ask

_PLACES = QStandardPaths.StandardLocation
# Qt's own icons for these buttons are black, and cannot be seen on a dark background.
_TOOLS = {"backButton": "Back", "toParentButton": "Up", "newFolderButton": "New folder"}
_TYPE_COLUMN = 2


def ask_to_read(parent: QWidget, verb: str, folder: Path, then: Callable[[list[Path]], object]) -> None:
    """Any file may be chosen, since formats are told by their content."""
    dialog = _dialog(parent, verb, folder)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.setNameFilter("Scenarios, airspace, traffic and weather (*)")
    dialog.accepted.connect(lambda: then([Path(name) for name in dialog.selectedFiles()]))
    dialog.open()


def ask_to_write(parent: QWidget, title: str, suggested: Path, then: Callable[[Path], object]) -> None:
    """The name gets the suffix of the one suggested, so that no format is written under another's."""
    suffix = suggested.suffix
    dialog = _dialog(parent, title, suggested.parent)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.setNameFilter(f"{suffix} files (*{suffix})")
    dialog.selectFile(suggested.name)

    def confirm() -> None:
        path = Path(dialog.selectedFiles()[0])
        if path.suffix.casefold() != suffix:
            path = path.with_name(path.name + suffix)
        if os.path.lexists(path):
            text = f"{printable(str(path))} already exists. Replace it?"
            ask(parent, "Replace the file?", text, {"&Replace": partial(then, path)})
        else:
            then(path)

    dialog.accepted.connect(confirm)
    dialog.open()


def _dialog(parent: QWidget, title: str, folder: Path) -> QFileDialog:
    # Qt stores the dialog's layout, by default in a file that every Qt program shares.
    QSettings.setPath(QSettings.Format.NativeFormat, QSettings.Scope.UserScope, str(config_folder()))
    dialog = QFileDialog(parent, title)
    dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setDirectory(QDir(folder).absolutePath())
    usual = (_PLACES.HomeLocation, _PLACES.DocumentsLocation, _PLACES.DownloadLocation)
    places = filter(os.path.isdir, map(QStandardPaths.writableLocation, usual))
    dialog.setSidebarUrls([QUrl("file:"), *map(QUrl.fromLocalFile, places)])
    for tool in dialog.findChildren(QToolButton):
        tool.setText(_TOOLS.get(tool.objectName(), ""))
        tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        tool.setFixedSize(tool.sizeHint())
        tool.setVisible(bool(tool.text()))
    for button in dialog.findChildren(QPushButton):
        button.setIcon(QIcon())
    for view in dialog.findChildren(QTreeView):
        view.hideColumn(_TYPE_COLUMN)
        view.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        view.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        view.header().setStretchLastSection(False)
    dialog.resize(820, 480)
    return dialog
