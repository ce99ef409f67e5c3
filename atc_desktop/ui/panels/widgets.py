"""Small parts that the panels share."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSlider,
    QVBoxLayout,
    QWidget,
)

from atc_desktop.exercise.working_position import WorkingPosition


def label(text: str = "", style: str = "", *, wraps: bool = False) -> QLabel:
    """Plain text, whatever markup a callsign may hold. `style` names a rule of the theme."""
    result = QLabel(text, wordWrap=wraps)
    result.setTextFormat(Qt.TextFormat.PlainText)
    result.setObjectName(style)
    return result


def button(text: str = "", style: str = "") -> QPushButton:
    """A click leaves the keyboard with the scope."""
    result = QPushButton(text)
    result.setObjectName(style)
    result.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return result


def row(*parts: QWidget | QLayout | None, spacing: int = 6) -> QBoxLayout:
    """None stands for stretchable space."""
    return _filled(QHBoxLayout(), parts, spacing)


def column(*parts: QWidget | QLayout | None, spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing)


def _filled(layout: QBoxLayout, parts: tuple[QWidget | QLayout | None, ...], spacing: int) -> QBoxLayout:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return layout


class WheelGuard(QObject):
    """The wheel scrolls the panel, instead of changing whichever setting happens to pass under the mouse."""

    def __init__(self, control: QWidget) -> None:
        super().__init__(control)
        control.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        control.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QWidget) and not watched.hasFocus():
            event.ignore()
            return True
        return False


class LabelledSlider(QWidget):
    """A named slider with its value in words. Only the user's own moves are reported."""

    moved = Signal(float)

    def __init__(
        self,
        name: str,
        span: tuple[float, float, float],
        format_value: Callable[[float], str],
        widths: tuple[int, int],
    ) -> None:
        """`span` is the lowest value, the highest and the step; `widths` are those of name and value."""
        super().__init__()
        lowest, highest, self._step = span
        self._format_value = format_value
        self.bar = QSlider(Qt.Orientation.Horizontal)
        self.bar.setRange(round(lowest / self._step), round(highest / self._step))
        self.bar.setPageStep(1)
        self.bar.setAccessibleName(name)
        self.bar.valueChanged.connect(lambda notch: self.moved.emit(round(notch * self._step, 6)))
        WheelGuard(self.bar)
        title, self.value = label(name, "dim"), label()
        title.setMinimumWidth(widths[0])
        self.value.setMinimumWidth(widths[1])
        self.setLayout(row(title, self.bar, self.value, spacing=8))

    def show_steps(self, count: int) -> None:
        with QSignalBlocker(self.bar):
            self.bar.setMaximum(max(count - 1, 0))
        self.bar.setEnabled(count > 1)

    def show_value(self, value: float) -> None:
        with QSignalBlocker(self.bar):
            self.bar.setValue(round(value / self._step))
        self.value.setText(self._format_value(value))


class CollapsibleSection(QWidget):
    """A heading that shows or hides what is under it, and is remembered."""

    def __init__(self, position: WorkingPosition, title: str, content: QLayout) -> None:
        super().__init__()
        self._position, self._title, self._remark = position, title, ""
        self.head, self._body = button(style="section"), QWidget()
        self.head.setCheckable(True)
        self._body.setLayout(content)
        self.setLayout(column(self.head, self._body, spacing=2))
        self.head.clicked.connect(self._toggle)
        self._show()

    def set_remark(self, text: str) -> None:
        """Say something in the heading, where it is seen even if the section is closed."""
        self._remark = text and f" ({text})"
        self._show()

    def _toggle(self) -> None:
        self._position.set_preferences(unfolded=self._position.preferences.unfolded ^ {self._title})
        self._show()

    def _show(self) -> None:
        is_open = self._title in self._position.preferences.unfolded
        self.head.setChecked(is_open)
        self.head.setText(f"{'▾' if is_open else '▸'} {self._title}{self._remark}")
        self._body.setVisible(is_open)
