"""The strip under the scope that shows the selected flight from the side."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QHideEvent, QMouseEvent, QPainter, QPaintEvent, QRegion, QShowEvent
from PySide6.QtWidgets import QWidget

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.clearing.choices import Choice
from atc_desktop.exercise.vertical_view import Crossing, Profile, VerticalView
from atc_desktop.model.clearance import Level
from atc_desktop.model.levels import vertical_minimum
from atc_desktop.model.units import Floats
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import hatch, polygon

_HEIGHT_PX = 136
_LEFT_PX, _RIGHT_PX, _TOP_PX, _BOTTOM_PX = 76, 176, 8, 17
_TEXT_PX = 10
_BEYOND_LEVELS = 6.0
_NARROWEST_PX = 6.0


class VerticalViewPanel(QWidget):
    """Level against miles ahead. A click tries the level that it is on."""

    def __init__(self, adviser: Adviser, view: VerticalView) -> None:
        super().__init__()
        self._adviser, self._view = adviser, view
        self.setFixedHeight(_HEIGHT_PX)
        self.setAccessibleName("Vertical view")
        hint = " Click a level to try it." * adviser.position.aids.can_clear
        self.setToolTip(
            f"The cleared route from the side, with what crosses it, and how long to wait for a level.{hint}"
        )
        for signal in (view.changed, adviser.changed):
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._view.set_wanted(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._view.set_wanted(False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        profile, y = self._view.profile, event.position().y()
        can_try = self._adviser.position.aids.can_clear and event.button() == Qt.MouseButton.LeftButton
        if profile is not None and profile.choices and can_try:
            choice = min(profile.choices, key=lambda each: abs(self.y_of(each.level) - y))
            self._adviser.try_clearance((choice.instruction,))

    def y_of(self, level: float) -> float:
        return float(self._pixels(np.zeros(1), np.array([level]))[0, 1])

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour(theme.BACKGROUND))
            painter.fillRect(0, 0, self.width(), 1, theme.colour(theme.BORDER))
            painter.setFont(theme.mono(10))
            if (profile := self._view.profile) is None:
                painter.setPen(theme.colour(theme.FIX))
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter, "Select a flight to see it from the side."
                )
                return
            self._draw_levels(painter, profile)
            self._draw_miles(painter, profile)
            painter.setClipRect(self._plot)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw_crossings(painter, profile)
            self._draw_routes(painter, profile)

    def _refresh(self) -> None:
        self.update()

    @property
    def _plot(self) -> QRectF:
        return QRectF(self.rect()).adjusted(_LEFT_PX, _TOP_PX / 2, -_RIGHT_PX, -_BOTTOM_PX + 3)

    def _pixels(self, miles: Floats, levels: Floats) -> Floats:
        profile = self._view.profile
        assert profile is not None
        shown = [*profile.levels.tolist(), *(each.level for each in profile.choices)]
        low, high, plot = min(shown) - _BEYOND_LEVELS, max(shown) + _BEYOND_LEVELS, self._plot
        x = plot.left() + miles / max(profile.miles[-1], 1.0) * plot.width()
        y = plot.bottom() - (levels.clip(low - 20, high + 20) - low) / (high - low) * plot.height()
        return np.column_stack([x, y])

    def _draw_levels(self, painter: QPainter, profile: Profile) -> None:
        """Where there is not the room to name them all, the exit level and the flight's own come first."""
        named_y: list[int] = []
        for choice in sorted(profile.choices, key=lambda each: (not each.is_exit_level, not each.is_current)):
            y = round(self.y_of(choice.level))
            painter.setPen(
                theme.pen(theme.EXIT_LEVEL, dashes=(2, 3))
                if choice.is_exit_level
                else theme.pen(theme.BORDER)
            )
            painter.drawLine(QLineF(self._plot.left(), y, self._plot.right(), y))
            if all(abs(y - other_y) >= _TEXT_PX for other_y in named_y):
                named_y.append(y)
                self._name_level(painter, choice, y)

    def _name_level(self, painter: QPainter, choice: Choice, y: int) -> None:
        colour = theme.DIM
        if self._adviser.position.aids.probe:
            colour = (
                theme.CONFLICT_ZONE if choice.is_blocked else theme.RISK if choice.obstacle else theme.GREEN
            )
            painter.setPen(theme.colour(colour))
            painter.drawText(QPointF(self._plot.right() + 8, y + 4), choice.remark or "clear")
        painter.setPen(theme.colour(theme.EXIT_LEVEL if choice.is_exit_level else colour))
        painter.drawText(QPointF(8, y + 4), choice.text)

    def _draw_miles(self, painter: QPainter, profile: Profile) -> None:
        step = next(
            (each for each in (10, 20, 50, 100, 200) if profile.miles[-1] / each < self.width() / 110), 1000
        )
        marks = np.arange(0, profile.miles[-1], step)
        painter.setPen(theme.colour(theme.DIM))
        for miles, (x, _) in zip(marks.tolist(), self._pixels(marks, marks).tolist(), strict=True):
            painter.drawText(QPointF(x, self.height() - 3), f"{miles:.0f} NM" if miles else profile.callsign)

    def _draw_crossings(self, painter: QPainter, profile: Profile) -> None:
        """A flight is as tall as the vertical minimum, so that it covers its own level and no other."""
        taken, aids = QRegion(), self._adviser.position.aids
        for each in sorted(profile.crossings, key=lambda each: not each.is_no_fly_zone):
            half = 0.0 if each.is_no_fly_zone else vertical_minimum(each.low, each.high) / 2
            corners = self._pixels(
                np.array([each.from_nmi, each.until_nmi]), np.array([each.high + half, each.low - half])
            )
            (left, top), (right, bottom) = corners.tolist()
            box = QRectF(left, top, max(right - left, _NARROWEST_PX), bottom - top).intersected(self._plot)
            if box.isEmpty():
                continue
            is_marked = (aids.alerts or aids.probe) and _is_met(each, profile)
            colour = theme.NO_FLY if each.is_no_fly_zone else theme.AMBER if is_marked else theme.DIM
            painter.setPen(theme.pen(colour, 0.7))
            painter.setBrush(hatch(painter, colour, 0.15, 0.5, rising=not each.is_no_fly_zone))
            painter.drawRect(box)
            corner = QPointF(box.right() + 3, max(box.top() + 3, self._plot.top() + 8)).toPoint()
            corner.setX(
                min(corner.x(), int(self._plot.right()) - painter.fontMetrics().horizontalAdvance(each.name))
            )
            room = painter.fontMetrics().boundingRect(each.name).translated(corner)
            if not taken.intersects(room):
                taken = taken.united(room)
                painter.setPen(theme.colour(colour))
                painter.drawText(corner, each.name)

    def _draw_routes(self, painter: QPainter, profile: Profile) -> None:
        """Only a new level is drawn, since a turn leads away from what is shown here."""
        painter.setPen(theme.pen(theme.WHITE, width=1.5))
        painter.drawPolyline(polygon(self._pixels(profile.miles, profile.levels)))
        proposal = self._adviser.proposal
        for route in proposal.routes[:1] if proposal else ():
            has_level = any(isinstance(each, Level) for each in route.resolution.instructions)
            if route.resolution.callsign == profile.callsign and has_level:
                colour = theme.ADVICE if route.resolution.status == "rerouted" else theme.AMBER
                painter.setPen(theme.pen(colour, width=2, dashes=(4, 2.5)))
                painter.drawPolyline(
                    polygon(self._pixels(profile.miles, route.flown.sampled(profile.times_s)[1]))
                )


def _is_met(crossing: Crossing, profile: Profile) -> bool:
    own = profile.levels[(profile.miles >= crossing.from_nmi) & (profile.miles <= crossing.until_nmi)]
    minimum = vertical_minimum(crossing.high, float(own.max())) - 0.01
    return bool(own.min() < crossing.high + minimum and own.max() > crossing.low - minimum)
