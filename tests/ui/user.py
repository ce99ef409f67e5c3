"""Works the menus and dialogs of a window, with the mouse and the keyboard."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QTextEdit,
)

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.position = qtbot, window, window.position

    @property
    def dialogs(self):
        return [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.window.documents.tasks.is_busy, timeout=20_000)

    def sees(self, title):
        """The one dialog that is open once the work is done."""
        self.wait()
        assert [dialog.windowTitle() for dialog in self.dialogs] == [title]
        return self.dialogs[0]

    def reads(self, title):
        dialog = self.sees(title)
        labels = [label.text() for label in dialog.findChildren(QLabel) if label.isVisible()]
        return "\n".join(labels + [box.toPlainText() for box in dialog.findChildren(QTextEdit)])

    def press(self, keys):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)
        self.qtbot.keySequence(self.window, QKeySequence(keys))

    def choose(self, *names):
        """Clicks through the menus, by the start of each entry."""
        menu = self.window.menuBar()
        for name in names:
            action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(name))
            self.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
            # Asking the action for its menu makes some versions of PySide delete that menu.
            if menu := next((m for m in self.window.findChildren(QMenu) if m.menuAction() is action), None):
                self.qtbot.waitUntil(menu.isVisible)

    def click(self, text):
        (dialog,) = self.dialogs
        button = next(b for b in dialog.findChildren(QPushButton) if b.text().replace("&", "") == text)
        self.qtbot.mouseClick(button, LEFT)

    def type(self, field, text):
        self.qtbot.keyClick(field, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        self.qtbot.keyClick(field, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(field, text)

    def fill(self, label_text, text):
        (dialog,) = self.dialogs
        label = next(x for x in dialog.findChildren(QLabel) if x.text().replace("&", "") == label_text)
        self.type(label.buddy(), text)

    def enter(self):
        (dialog,) = self.dialogs
        self.qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    def name_file(self, name=None):
        """None takes the name that is suggested."""
        (dialog,) = self.dialogs
        assert isinstance(dialog, QFileDialog)
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        dialog.activateWindow()
        self.qtbot.waitUntil(field.hasFocus)
        if name is not None:
            self.type(field, str(name))
            field.completer().popup().hide()
        self.qtbot.keyClick(field, Qt.Key.Key_Return)
        self.wait()

    def open(self, name):
        self.press("Ctrl+O")
        self.name_file(name)

    def drop(self, *urls):
        """Returns the action that the source of the drag is told of, or None if it is refused."""
        data = QMimeData()
        data.setUrls([url if isinstance(url, QUrl) else QUrl.fromLocalFile(url.absolute()) for url in urls])
        state = (
            Qt.DropAction.MoveAction | Qt.DropAction.CopyAction,
            data,
            LEFT,
            Qt.KeyboardModifier.ShiftModifier,
        )
        at, handle = self.window.rect().center(), self.window.windowHandle()
        QApplication.sendEvent(handle, entering := QDragEnterEvent(at, *state))
        if not entering.isAccepted():
            return None
        QApplication.sendEvent(handle, dropping := QDropEvent(QPointF(at), *state))
        self.wait()
        return dropping.dropAction()

    def delete_a_flight(self):
        self.position.select(self.position.scenario.flights[0].callsign)
        self.press("Del")
        assert self.window.isWindowModified()

    @property
    def callsigns(self):
        return [flight.callsign for flight in self.position.scenario.flights]
