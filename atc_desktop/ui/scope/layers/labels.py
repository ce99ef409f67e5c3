"""Radar labels and their leader lines."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QFontMetricsF, QPainter, QPixmap

from atc_desktop.exercise.clearing.choices import LabelField
from atc_desktop.exercise.labels import (
    LabelFields,
    cleared_level,
    hover_lines,
    is_in_label,
    label_fields,
    label_lines,
    reminder,
    turn_in_force,
)
from atc_desktop.model.units import Floats, minutes_text
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import hairline, segments
from atc_desktop.ui.scope.frame import Frame, alert_colour, need_colour
from atc_desktop.ui.scope.label_placement import LabelPlacement
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.layers.advice import advice_tag
from atc_desktop.ui.scope.layers.conflicts import conflict_tags
from atc_desktop.ui.scope.layers.overlays.speed_ring import RING_BOX

FONT_PX, LINE_PX, PADDING_PX = 11, 13, 3
_SYMBOL_PX = 6
_ROOMY_PX = 700  # in a narrower scope, labels leave out their last line
_ROUTE_STEP_PX, _MOST_ROUTE_BOXES = 16, 80
_EXIT_LINE = 2
# The line of each field in a label with no exit line, and whether it is the first word there or the last.
_FIELDS: dict[LabelField, tuple[int, bool]] = {
    "level": (1, True),
    "heading": (1, False),
    "speed": (2, True),
    "direct": (2, False),
}


class LabelText(NamedTuple):
    """`alert` stands above the `lines` and `reminder` below. An expanded label may have more `above`.

    A flight that needs a level has its exit line in `need_colour`, and below its lines how soon: the `need`.
    """

    alert: str
    alert_colour: str
    lines: tuple[str, ...]
    colour: str
    reminder: str = ""
    reminder_colour: str = ""
    above: tuple[str, ...] = ()
    has_exit_line: bool = False
    need: str = ""
    need_colour: str = ""

    @property
    def coloured_lines(self) -> list[tuple[str, str]]:
        return [
            each
            for each in (
                *((line, self.colour) for line in self.above),
                (self.alert, self.alert_colour),
                *(
                    (line, self.need_colour if number == _EXIT_LINE and self.need_colour else self.colour)
                    for number, line in enumerate(self.lines)
                ),
                (self.need, self.need_colour),
                (self.reminder, self.reminder_colour),
            )
            if each[0]
        ]


class LabelsLayer(Layer):
    """Each label is painted once for each text that it has, and copied to the screen after that."""

    def __init__(self) -> None:
        self.placement = LabelPlacement()
        self.boxes: dict[str, QRectF] = {}
        self.corners: dict[str, QPointF] = {}  # as placed, before any is expanded
        self._left_out: dict[str, tuple[str, ...]] = {}
        self._character_px = QFontMetricsF(theme.mono(FONT_PX)).horizontalAdvance("0")
        self._fields: dict[str, LabelFields] = {}
        self._texts: dict[str, LabelText] = {}
        self._images: dict[tuple[LabelText, float], QPixmap] = {}
        self._leaders: Floats = np.empty((0, 4))

    def arrange(self, frame: Frame) -> None:
        picture, viewport = frame.picture, frame.viewport
        speeds_kt = np.hypot(*picture.velocities_kt.T)
        self._compose_texts(frame, speeds_kt)
        callsigns, symbols = list(self._texts), viewport.pixels(picture.points)
        sizes = np.array([self._size(text) for text in self._texts.values()], dtype=float).reshape(-1, 2)
        directions = picture.velocities_kt * (1, -1) / np.maximum(speeds_kt, 1e-9)[:, None]
        obstacles = _obstacles(frame)
        screen = np.array([0.0, 0.0, viewport.width, viewport.height])
        boxes = self.placement.place(
            callsigns, symbols, directions, sizes, screen, obstacles, frame.pointer.hovered_callsign
        )
        self.boxes = {
            callsign: QRectF(left, top, right - left, bottom - top)
            for callsign, (left, top, right, bottom) in zip(callsigns, boxes.round().tolist(), strict=True)
        }
        self.corners = {callsign: box.topLeft() for callsign, box in self.boxes.items()}
        to_label = symbols.clip(boxes[:, :2], boxes[:, 2:]) - symbols
        length = np.maximum(np.hypot(*to_label.T), 6)[:, None]
        self._leaders = np.hstack([symbols + to_label * 6 / length, symbols + to_label])
        if (hovered := frame.pointer.hovered_callsign) is not None and hovered in picture.index:
            row = picture.index[hovered]
            (x, y), (east, north) = picture.points[row].tolist(), picture.velocities_kt[row].tolist()
            more = hover_lines(
                picture.flights[row], frame.now_s, (x, y), picture.levels[row], (east, north), frame.scenario
            )
            self._expand(hovered, self._left_out.get(hovered, ()) + more, QPointF(*symbols[row]))

    def _expand(self, callsign: str, more: tuple[str, ...], symbol: QPointF) -> None:
        """It grows away from its symbol, and its own lines stay where they are if they can."""
        box, text = self.boxes[callsign], self._texts[callsign]
        is_above = box.center().y() < symbol.y() - LINE_PX and box.top() > len(more) * LINE_PX
        self._texts[callsign] = text = (
            text._replace(above=more) if is_above else text._replace(lines=text.lines + more)
        )
        grown = QRectF(box.topLeft() - QPointF(0, len(text.above) * LINE_PX), QSize(*self._size(text)))
        if grown.adjusted(-_SYMBOL_PX, -_SYMBOL_PX, _SYMBOL_PX, _SYMBOL_PX).contains(symbol):
            grown.moveRight(box.right())
        self.boxes[callsign] = grown

    def draw(self, painter: QPainter, frame: Frame) -> None:
        colours = np.array([text.colour for text in self._texts.values()])
        for colour in dict.fromkeys(colours.tolist()):
            painter.setPen(hairline(painter, colour, 0.7))
            painter.drawLines(segments(self._leaders[colours == colour]))
        ratio, kept, self._images = painter.device().devicePixelRatioF(), self._images, {}
        pointer = frame.pointer
        highlighted = sorted(
            (callsign for callsign in self.boxes if callsign in frame.highlighted),
            key=lambda callsign: callsign == pointer.hovered_callsign,
        )
        # While looking ahead, the labels of the present are dimmed.
        painter.setOpacity(0.35 if frame.look_ahead_picture else 1.0)
        for callsign in (*(callsign for callsign in self.boxes if callsign not in highlighted), *highlighted):
            box, text = self.boxes[callsign], self._texts[callsign]
            if callsign in highlighted:
                painter.setOpacity(1.0)
                painter.setPen(
                    theme.pen(
                        frame.blocking_colour if callsign == pointer.blocking_callsign else theme.OUTLINE
                    )
                )
                painter.setBrush(
                    theme.colour(theme.BACKGROUND, 0.95 if callsign == pointer.hovered_callsign else 0.75)
                )
                painter.drawRoundedRect(box.translated(0.5, 0.5), 3, 3)
            image = kept.get((text, ratio))
            self._images[text, ratio] = image = self._paint_label(text, ratio) if image is None else image
            painter.drawPixmap(box.topLeft(), image)
        if (
            pointer.hovered_callsign == frame.selected_callsign
            and pointer.hovered_callsign in self.boxes
            and pointer.hovered_callsign is not None
        ):
            painter.setPen(theme.pen(theme.BLUE))
            for field in _FIELDS:
                box = self.field_box(pointer.hovered_callsign, field).translated(0, -0.5)
                painter.drawLine(box.bottomLeft(), box.bottomRight())

    def label_at(self, pixel: QPointF, on_top: str | None) -> str | None:
        """Where labels overlap, that of `on_top` wins."""
        callsigns = [callsign for callsign, box in self.boxes.items() if box.contains(pixel)]
        return on_top if on_top in callsigns else next(reversed(callsigns), None)

    def field_box(self, callsign: str, field: LabelField) -> QRectF:
        text, (line, is_first) = self._texts[callsign], _FIELDS[field]
        line += text.has_exit_line and line >= _EXIT_LINE
        first, _, rest = text.lines[line].partition(" ")
        left, width = (0, len(first)) if is_first else (len(first) + 1, len(rest))
        corner = self.boxes[callsign].topLeft() + QPointF(
            PADDING_PX + left * self._character_px,
            PADDING_PX + (line + bool(text.alert) + len(text.above)) * LINE_PX,
        )
        return QRectF(corner.x(), corner.y(), width * self._character_px, LINE_PX)

    def field_at(self, callsign: str, pixel: QPointF) -> LabelField | None:
        return next((field for field in _FIELDS if self.field_box(callsign, field).contains(pixel)), None)

    def _compose_texts(self, frame: Frame, speeds_kt: Floats) -> None:
        picture, known, self._fields, self._texts = frame.picture, self._fields, {}, {}
        self._left_out.clear()
        is_narrow = frame.viewport.width < _ROOMY_PX
        for flight, level, speed_kt in zip(
            picture.flights, picture.levels.tolist(), speeds_kt.tolist(), strict=True
        ):
            fields, callsign, now_s = known.get(flight.callsign), flight.callsign, picture.time_s
            if not (fields and fields.flight is flight and fields.from_s <= now_s < fields.until_s):
                fields = label_fields(flight, now_s)
            turn, (remark, must_act) = None, ("", False)
            cleared = cleared_level(flight, now_s)
            if flight.clearances:
                turn = turn_in_force(flight, frame.forecast.turns.get(callsign, ()), now_s)
                coming = [
                    each
                    for each in frame.instructions_to_come(flight)
                    if not is_in_label(each, turn, cleared, now_s)
                ]
                heading = frame.forecast.open_headings.get(callsign)
                if heading is not None and not frame.aids.probe:
                    heading = heading._replace(is_direct_clear=False)
                remark, must_act = reminder(coming, heading, now_s)
            self._fields[flight.callsign] = fields
            is_selected = callsign == frame.selected_callsign
            need = frame.need_of.get(callsign)
            exit_point = frame.forecast.exit_points.get(callsign, "")
            lines = label_lines(
                fields,
                level,
                speed_kt,
                turn,
                cleared,
                is_selected=is_selected,
                exit_point=exit_point,
                need=need,
            )
            has_exit_line = len(lines) > _EXIT_LINE + 1
            is_aside = callsign in frame.aside and not is_selected
            if is_aside or (is_narrow and not is_selected):
                kept = _EXIT_LINE if is_aside and need is None else len(lines) - 1
                lines, self._left_out[callsign] = lines[:kept], lines[kept:]
            if flight.start_s > now_s:
                remark, must_act = f"in {minutes_text(flight.start_s - now_s)}", False
            alert = frame.alert_of.get(flight.callsign)
            self._texts[flight.callsign] = LabelText(
                alert.label_text if alert else "",
                alert_colour(alert) if alert else "",
                lines,
                colour := frame.flight_colour(flight),
                remark,
                theme.YELLOW if must_act else colour if colour == theme.FAINT else theme.DIM,
                has_exit_line=has_exit_line,
                need=need.label_text(now_s) if need else "",
                need_colour=need_colour(need, now_s) if need and not is_aside else "",
            )

    def _size(self, text: LabelText) -> tuple[int, int]:
        lines = (*text.above, *text.lines, *filter(None, (text.alert, text.need, text.reminder)))
        width = max(map(len, lines)) * self._character_px
        return round(width) + 2 * PADDING_PX, len(lines) * LINE_PX + 2 * PADDING_PX

    def _paint_label(self, text: LabelText, ratio: float) -> QPixmap:
        image = QPixmap(QSize(*self._size(text)) * ratio)
        image.setDevicePixelRatio(ratio)
        image.fill(theme.colour(theme.LABEL_BACKGROUND, 0.55))
        with QPainter(image) as painter:
            painter.setFont(theme.mono(FONT_PX))
            for number, (line, colour) in enumerate(text.coloured_lines, 1):
                painter.setPen(theme.colour(colour))
                painter.drawText(QPointF(PADDING_PX, PADDING_PX + number * LINE_PX - 3), line)
        return image


def _obstacles(frame: Frame) -> Floats:
    """What labels must keep off, besides aircraft and each other."""
    boxes = [tag.box for tag in (advice_tag(frame), *conflict_tags(frame)) if tag]
    if (ring := frame.explanation.ssd) is not None:
        boxes.append(RING_BOX.translated(frame.viewport.pixel(ring.origin)))
    tags = np.array([box.getCoords() for box in boxes], dtype=float).reshape(-1, 4)
    if frame.proposal is None or len(frame.proposal.routes) != 1:
        return tags
    (route,) = frame.proposal.routes
    count = min(int(route.flown.length_nmi * frame.viewport.scale / _ROUTE_STEP_PX) + 2, _MOST_ROUTE_BOXES)
    points, _ = route.flown.sampled(np.linspace(max(route.start_s, frame.now_s), route.flown.end_s, count))
    pixels = frame.viewport.pixels(np.column_stack([points.real, points.imag]))
    return np.vstack([tags, np.hstack([pixels - _SYMBOL_PX, pixels + _SYMBOL_PX])])
