"""Radar labels and their leader lines."""

from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QFontMetricsF, QPainter, QPixmap

from atc_desktop.exercise.labels import LabelFields, hover_lines, label_fields, label_lines
from atc_desktop.model.units import Floats
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame, alert_colour
from atc_desktop.ui.scope.label_placement import Placement
from atc_desktop.ui.scope.layer import Layer, hairline, segments
from atc_desktop.ui.scope.layers.advice import advice_tag
from atc_desktop.ui.scope.layers.conflicts import conflict_tags
from atc_desktop.ui.scope.layers.overlays.speed_ring import RING_BOX

FONT_PX, LINE_PX, PADDING_PX = 11, 13, 3
Field = Literal["level", "speed"]
_FIELD_LINES: dict[Field, int] = {"level": 1, "speed": 2}
_FIELD_CHARACTERS = 3


class Text(NamedTuple):
    """`alert` stands above the other lines."""

    alert: str
    alert_colour: str
    lines: tuple[str, ...]
    colour: str


class LabelsLayer(Layer):
    """Each label is painted once for each text that it has, and copied to the screen after that."""

    def __init__(self) -> None:
        self.placement = Placement()
        self.boxes: dict[str, QRectF] = {}
        self._character_px = QFontMetricsF(theme.mono(FONT_PX)).horizontalAdvance("0")
        self._fields: dict[str, LabelFields] = {}
        self._texts: dict[str, Text] = {}
        self._images: dict[tuple[Text, float], QPixmap] = {}
        self._leaders: Floats = np.empty((0, 4))

    def arrange(self, frame: Frame) -> None:
        picture, view = frame.picture, frame.view
        speeds_kt = np.hypot(*picture.velocities_kt.T)
        self._write(frame, speeds_kt)
        callsigns, symbols = list(self._texts), view.pixels(picture.points)
        sizes = np.array([self._size(text) for text in self._texts.values()], dtype=float).reshape(-1, 2)
        courses = picture.velocities_kt * (1, -1) / np.maximum(speeds_kt, 1e-9)[:, None]
        obstacles = _obstacles(frame)
        screen = np.array([0.0, 0.0, view.width, view.height])
        boxes = self.placement.place(
            callsigns, symbols, courses, sizes, screen, obstacles, frame.marks.hovered
        )
        self.boxes = {
            callsign: QRectF(left, top, right - left, bottom - top)
            for callsign, (left, top, right, bottom) in zip(callsigns, boxes.round().tolist(), strict=True)
        }
        reach = symbols.clip(boxes[:, :2], boxes[:, 2:]) - symbols
        length = np.maximum(np.hypot(*reach.T), 6)[:, None]
        self._leaders = np.hstack([symbols + reach * 6 / length, symbols + reach])
        if (hovered := frame.marks.hovered) is not None and hovered in picture.index:
            row, text = picture.index[hovered], self._texts[hovered]
            (x, y), (east, north) = picture.points[row].tolist(), picture.velocities_kt[row].tolist()
            more = hover_lines(
                picture.flights[row], (x, y), picture.levels[row], (east, north), frame.scenario
            )
            self._texts[hovered] = text = text._replace(lines=text.lines + more)
            self.boxes[hovered].setSize(QSize(*self._size(text)))

    def draw(self, painter: QPainter, frame: Frame) -> None:
        painter.setPen(hairline(painter, theme.DIM, 0.55))
        painter.drawLines(segments(self._leaders))
        ratio, kept, self._images = painter.device().devicePixelRatioF(), self._images, {}
        marks = frame.marks
        lit = sorted(
            (name for name in self.boxes if name in frame.lit), key=lambda name: name == marks.hovered
        )
        # While looking ahead, the present gives way to the future.
        painter.setOpacity(0.35 if frame.future else 1.0)
        for callsign in (*(name for name in self.boxes if name not in lit), *lit):
            box, text = self.boxes[callsign], self._texts[callsign]
            if callsign in lit:
                painter.setOpacity(1.0)
                painter.setPen(theme.pen(theme.RED if callsign == marks.culprit else theme.OUTLINE))
                painter.setBrush(theme.colour(theme.GROUND, 0.95 if callsign == marks.hovered else 0.75))
                painter.drawRoundedRect(box.translated(0.5, 0.5), 3, 3)
            image = kept.get((text, ratio))
            self._images[text, ratio] = image = self._painted(text, ratio) if image is None else image
            painter.drawPixmap(box.topLeft(), image)
        if marks.hovered == frame.selected and marks.hovered in self.boxes and marks.hovered is not None:
            painter.setPen(theme.pen(theme.BLUE))
            for field in _FIELD_LINES:
                box = self.field_box(marks.hovered, field).translated(0, -0.5)
                painter.drawLine(box.bottomLeft(), box.bottomRight())

    def label_at(self, pixel: QPointF, first: str | None) -> str | None:
        """The `first` label lies on top of the others."""
        names = [callsign for callsign, box in self.boxes.items() if box.contains(pixel)]
        return first if first in names else next(reversed(names), None)

    def field_box(self, callsign: str, field: Field) -> QRectF:
        line = _FIELD_LINES[field] + bool(self._texts[callsign].alert)
        corner = self.boxes[callsign].topLeft() + QPointF(PADDING_PX, PADDING_PX + line * LINE_PX)
        return QRectF(corner.x(), corner.y(), _FIELD_CHARACTERS * self._character_px, LINE_PX)

    def field_at(self, callsign: str, pixel: QPointF) -> Field | None:
        return next(
            (field for field in _FIELD_LINES if self.field_box(callsign, field).contains(pixel)), None
        )

    def _write(self, frame: Frame, speeds_kt: Floats) -> None:
        picture, known, self._fields, self._texts = frame.picture, self._fields, {}, {}
        for flight, level, speed_kt in zip(
            picture.flights, picture.levels.tolist(), speeds_kt.tolist(), strict=True
        ):
            cleared, flown = known.get(flight.callsign), frame.traffic.trajectories[flight.callsign]
            is_same = cleared and cleared.flight is flight and cleared.flown is flown
            if not (cleared and is_same and cleared.from_s <= picture.time_s < cleared.until_s):
                cleared = label_fields(flight, flown, frame.scenario, picture.time_s)
            self._fields[flight.callsign] = cleared
            alert = frame.alert_of.get(flight.callsign)
            self._texts[flight.callsign] = Text(
                alert.label_text if alert else "",
                alert_colour(alert) if alert else "",
                label_lines(cleared, level, speed_kt),
                frame.tone(flight),
            )

    def _size(self, text: Text) -> tuple[int, int]:
        width = max(len(text.alert), *map(len, text.lines)) * self._character_px
        return round(width) + 2 * PADDING_PX, (len(text.lines) + bool(text.alert)) * LINE_PX + 2 * PADDING_PX

    def _painted(self, text: Text, ratio: float) -> QPixmap:
        image = QPixmap(QSize(*self._size(text)) * ratio)
        image.setDevicePixelRatio(ratio)
        image.fill(theme.colour(theme.PLATE, 0.55))
        lines = [(text.alert, text.alert_colour)] * bool(text.alert) + [
            (line, text.colour) for line in text.lines
        ]
        with QPainter(image) as painter:
            painter.setFont(theme.mono(FONT_PX))
            for number, (line, name) in enumerate(lines, 1):
                painter.setPen(theme.colour(name))
                painter.drawText(QPointF(PADDING_PX, PADDING_PX + number * LINE_PX - 3), line)
        return image


def _obstacles(frame: Frame) -> Floats:
    """What labels must keep off, besides aircraft and each other."""
    boxes = [tag.box for tag in (advice_tag(frame), *conflict_tags(frame)) if tag]
    if (ring := frame.explanation.ssd) is not None:
        boxes.append(RING_BOX.translated(frame.view.pixel(ring.origin)))
    return np.array([box.getCoords() for box in boxes], dtype=float).reshape(-1, 4)
