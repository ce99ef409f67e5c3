"""The lists of levels, speeds, headings and fixes that open from a label."""

import math
from functools import partial

from PySide6.QtCore import QLineF, QPointF, QSize
from PySide6.QtGui import QAction, QIcon, QPainter
from PySide6.QtWidgets import QMenu, QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.advising.query import Query
from atc_desktop.exercise.clearing.choices import Choice, LabelField, probed_choices, with_level_or_speed
from atc_desktop.ui import theme
from atc_desktop.ui.menu_text import escape_menu_text
from atc_desktop.ui.scope.scope import Scope

_GAP_PX = 24


class ChoiceMenu(QMenu):
    """An entry is shown as the mouse passes over it, and given with a click. Leaving without one undoes that.

    While a route is being made by hand, a level or a speed joins that route instead of being given.
    """

    def __init__(self, adviser: Adviser, field: LabelField, parent: QWidget) -> None:
        super().__init__(parent)
        self._adviser, self._before = adviser, adviser.query
        self._tried: str | None = None
        is_for_route = self._before is not None and self._before.kind == "probe" and bool(self._before.pinned)
        self._route = self._before if is_for_route and field in ("level", "speed") else None
        self._field, self._probed_s = field, math.nan
        self._actions: dict[str, QAction] = {}
        self._choices: dict[str, Choice] = {}
        menus: dict[str, QMenu] = {"": self}
        for choice in self._probe():
            if choice.group not in menus:
                menus[choice.group] = self.addMenu(choice.group)
            key = _key(choice)
            self._actions[key] = action = menus[choice.group].addAction("")
            self._show(choice)
            action.setFont(theme.bold(action.font(), choice.is_current))
            action.hovered.connect(partial(self._try, key))
            action.triggered.connect(lambda _=False, key=key: self._try(key, is_ordered=True))
        adviser.position.ticked.connect(self._renew_marks)
        # A menu hides before it reports the choice, which is then probed anew.
        self.aboutToHide.connect(self._restore)
        adviser.position.selection_changed.connect(self._abandon)

    def corner_clear_of_route(self, scope: Scope, pixel: QPointF) -> QPointF:
        """Behind the aircraft, west or east, so that the list does not cover the routes that it shows."""
        picture, size = scope.frame.picture, self.sizeHint()
        row = picture.index.get(scope.position.selected_callsign or "")
        if row is None:
            return pixel
        (x, _), east_kt = (
            scope.viewport.pixels(picture.points[row : row + 1])[0],
            picture.velocities_kt[row, 0],
        )
        left = min(x, pixel.x()) - _GAP_PX - size.width() if east_kt >= 0 else max(x, pixel.x()) + _GAP_PX
        return QPointF(left, pixel.y() - size.height() / 2)

    def _probe(self) -> list[Choice]:
        self._adviser.start_time.renew_if_stale()
        self._probed_s = self._adviser.start_time.from_s
        return probed_choices(self._field, self._adviser.request(self._route or Query("clearance")))

    def _renew_marks(self) -> None:
        """The entries stay where they are, under the mouse, while the traffic runs."""
        if self._adviser.start_time.from_s != self._probed_s and self._adviser.position.selected_callsign:
            for choice in self._probe():
                if _key(choice) in self._actions:
                    self._show(choice)

    def _try(self, key: str, *, is_ordered: bool = False) -> None:
        if key == self._tried:
            return
        self._tried = key
        choice = self._choices[key]
        if self._route is None:
            self._adviser.try_clearance((choice.instruction,), is_ordered=is_ordered)
        else:
            asked = with_level_or_speed(self._adviser.request(self._route), choice.instruction)
            self._adviser.amend(self._route.with_level_and_speed(asked.level, asked.speed_kt))

    def _restore(self) -> None:
        if self._tried is not None:
            self._tried = None
            self._adviser.amend(self._before)
        self._adviser.position.selection_changed.disconnect(self._abandon)
        self._adviser.position.ticked.disconnect(self._renew_marks)
        self.deleteLater()

    def _abandon(self) -> None:
        self._tried = None
        self.close()

    def _show(self, choice: Choice) -> None:
        self._choices[_key(choice)] = choice
        action = self._actions[_key(choice)]
        is_probed = self._adviser.position.aids.probe
        remark = f"\t{escape_menu_text(choice.remark)}" if choice.remark and is_probed else ""
        action.setText(escape_menu_text(choice.text) + remark)
        action.setIcon(_mark(choice) if is_probed else QIcon())


def _key(choice: Choice) -> str:
    """The key of an entry, which lasts while the traffic runs: its text up to any comma."""
    return choice.text.partition(", ")[0]


def _mark(choice: Choice) -> QIcon:
    """A bar of colour, so that the open choices are seen at a glance. The text says the same."""
    image = theme.blank_icon(QSize(12, 12))
    with QPainter(image) as painter:
        colour = theme.RED if choice.is_blocked else theme.RISK if choice.obstacle else theme.GREEN
        painter.setPen(theme.pen(colour, width=3))
        painter.drawLine(QLineF(8, 1, 8, 11))
    return QIcon(image)
