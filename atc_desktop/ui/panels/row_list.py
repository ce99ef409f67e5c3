"""A list of two-line rows, of which only those in view ever have their text made."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, QStringListModel, Qt, Signal
from PySide6.QtGui import QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from atc_desktop.ui import theme

Index = QModelIndex | QPersistentModelIndex
_ROW_PX = 36


class RowText(NamedTuple):
    """`title` and `detail` stand on the left, one above the other, and `figure` right of the detail."""

    title: str
    detail: str
    figure: str
    colour: str
    is_chosen: bool
    stripe: str | None = None
    is_stripe_dotted: bool = False


class RowList(QListView):
    chosen = Signal(int)

    def __init__(self, name: str, describe: Callable[[int], RowText]) -> None:
        super().__init__(uniformItemSizes=True)
        self.names: list[str] = []
        self.when_empty = ""
        self._model = QStringListModel(self)
        self.setModel(self._model)
        self.setItemDelegate(_RowDelegate(describe, self))
        self.setObjectName("rows")
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_rows(self, names: list[str], when_empty: str) -> None:
        self.when_empty = when_empty
        if names != self.names:
            self.names = names
            self._model.setStringList(names)
        self.viewport().update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The press chooses, because by the release a running clock may have moved the row."""
        index = self.indexAt(event.position().toPoint())
        if index.isValid() and event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(index.row())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.names:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colour(theme.DIM))
                room = self.viewport().rect().adjusted(0, 6, 0, 0)
                painter.drawText(room, Qt.TextFlag.TextWordWrap, self.when_empty)


class _RowDelegate(QStyledItemDelegate):
    def __init__(self, describe: Callable[[int], RowText], parent: RowList) -> None:
        super().__init__(parent)
        self._describe = describe

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(1, _ROW_PX)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, box = self._describe(index.row()), option.rect.adjusted(0, 1, 0, -1)
        if row.is_chosen or option.state & QStyle.StateFlag.State_MouseOver:
            painter.fillRect(box, theme.colour(theme.BORDER if row.is_chosen else theme.RAISED))
        if row.stripe:
            dash, period = (2, 5) if row.is_stripe_dotted else (box.height(), box.height())
            for top in range(box.top(), box.bottom(), period):
                painter.fillRect(box.x(), top, 2, dash, theme.colour(row.stripe))
        box.adjust(8, 2, -6, -2)
        side, small = Qt.AlignmentFlag, QFontMetrics(theme.mono(11))
        for text, pixels, colour, place, room in (
            (row.title, 12, row.colour, side.AlignTop, box.width()),
            (
                row.detail,
                11,
                theme.DIM,
                side.AlignBottom,
                box.width() - small.horizontalAdvance(row.figure + " "),
            ),
            (row.figure, 11, row.stripe or theme.DIM, side.AlignBottom | side.AlignRight, box.width()),
        ):
            painter.setFont(theme.mono(pixels))
            painter.setPen(theme.colour(colour))
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
            painter.drawText(box, place | Qt.TextFlag.TextSingleLine, text)
