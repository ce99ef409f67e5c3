"""Notices over the top of the scope, and the progress of the first compile."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.ui.panels.widgets import column, label

_SHOWN_MS = 4000
_MS_A_CHARACTER = 40
_MARGIN_PX = 12
_WIDEST_PX = 720


class Banner(QFrame):
    """Never in the way: the mouse goes through it, and it leaves by itself."""

    def __init__(self, position: WorkingPosition, scope: QWidget) -> None:
        super().__init__(scope)
        self._scope = scope
        self.setObjectName("banner")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.text, self.progress = label(wraps=True), QProgressBar(textVisible=False)
        self.setLayout(layout := column(self.text, self.progress))
        layout.setContentsMargins(_MARGIN_PX, 7, _MARGIN_PX, 7)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        scope.installEventFilter(self)
        position.notice.connect(self._show_notice)
        position.planner_ready.connect(self._on_ready)
        self.progress.hide()
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _show_notice(self, text: str) -> None:
        self._show(text)
        self._timer.start(_SHOWN_MS + _MS_A_CHARACTER * len(text))

    def show_compile_progress(self, share: float) -> None:
        if share < 1:
            self._show("Compiling the planner. This happens once, and takes about half a minute.")
            self.progress.setValue(round(100 * share))
            self.progress.show()
            self._timer.stop()
            self._place()

    def dismiss(self) -> None:
        self._timer.stop()
        self.hide()

    def _on_ready(self) -> None:
        if not self._timer.isActive():
            self.hide()

    def _show(self, text: str) -> None:
        self.text.setText(text)
        self.progress.hide()
        self._place()
        self.show()

    def _place(self) -> None:
        wanted = self.text.fontMetrics().size(0, self.text.text()).width() + 2 * _MARGIN_PX + 8
        width = min(wanted, self._scope.width() - 2 * _MARGIN_PX, _WIDEST_PX)
        self.setGeometry((self._scope.width() - width) // 2, _MARGIN_PX, width, self.heightForWidth(width))
