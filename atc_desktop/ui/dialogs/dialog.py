"""What every dialog has in common."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from atc_desktop.exercise.wording import sentence
from atc_desktop.model.errors import InputError
from atc_desktop.ui.panels.widgets import label


def paragraph(text: str = "", style: str = "") -> QLabel:
    return label(text, style, wraps=True)


class Dialog(QDialog):
    """A `body` over a row of buttons. It deletes itself once it is closed."""

    def __init__(self, title: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.body, self._buttons = QVBoxLayout(), QHBoxLayout()
        self.problem = paragraph(style="problem")
        self.problem.hide()
        self._buttons.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 16, 18, 14)
        layout.setSpacing(10)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.problem)
        layout.addLayout(self._buttons)

    def add_button(
        self, text: str, pressed: Callable[[], object], *, is_default: bool = False
    ) -> QPushButton:
        button = QPushButton(text)
        button.setMinimumWidth(80)
        button.clicked.connect(lambda: pressed())
        self._buttons.addWidget(button)
        if is_default:
            button.setObjectName("accept")
            button.setDefault(True)
        return button

    def add_ok_and_cancel(self, text: str, apply: Callable[[], object]) -> QPushButton:
        """If `apply` raises an input error, the dialog stays open and shows it."""
        self.add_button("Cancel", self.reject)
        return self.add_button(text, lambda: self._try(apply), is_default=True)

    def open_at(self, width_px: int, least_height_px: int = 0) -> None:
        """As high as its text needs at that width."""
        self.ensurePolished()
        self.resize(width_px, max(least_height_px, self.heightForWidth(width_px)))
        self.open()

    def _try(self, apply: Callable[[], object]) -> None:
        try:
            apply()
        except InputError as error:
            self.problem.setText(sentence(str(error)))
            self.problem.show()
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        else:
            self.accept()
