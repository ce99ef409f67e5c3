"""Aircraft symbols, history dots and speed vectors, and where they will be at the look-ahead time."""

from collections import defaultdict

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.traffic import HISTORY_S, TrafficPicture, possible_stretch
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Floats
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import polygon, segments
from atc_desktop.ui.scope.frame import Frame, alert_colour
from atc_desktop.ui.scope.layer import Layer


class AircraftLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        picture, viewport = frame.picture, frame.viewport
        if frame.look_ahead_picture is not None:
            _draw_look_ahead(painter, frame, frame.look_ahead_picture)
        _draw_history(painter, viewport.pixels(picture.history))
        pixels = viewport.pixels(picture.points)
        tips = viewport.pixels(picture.points + picture.velocities_kt * frame.preferences.vector_minutes / 60)
        groups: dict[str, list[int]] = defaultdict(list)
        for row, flight in enumerate(picture.flights):
            alert = frame.alert_of.get(flight.callsign)
            groups[alert_colour(alert) if alert else frame.flight_colour(flight)].append(row)
        for colour, rows in groups.items():
            painter.setPen(theme.pen(colour))
            painter.drawLines(segments(np.hstack([pixels[rows], tips[rows]])))
            painter.drawRects([QRectF(x - 3, y - 3, 6, 6) for x, y in pixels[rows].tolist()])
        for callsign, colour in (
            (frame.selected_callsign, theme.WHITE),
            (frame.pointer.blocking_callsign, frame.blocking_colour),
        ):
            if callsign in frame.traffic.trajectories and callsign is not None:
                # A flight that has yet to enter is ringed at its entry point.
                point = frame.traffic.trajectories[callsign].state_at(frame.now_s).point
                painter.setPen(theme.pen(colour, width=1.5))
                painter.drawEllipse(viewport.pixel(point), 9, 9)


def _draw_history(painter: QPainter, dots: Floats) -> None:
    """Each dot is a block of device pixels, since those can be drawn straight from an array."""
    ratio = painter.device().devicePixelRatioF()
    size = round(2 * ratio)
    block = np.indices((size, size)).reshape(2, -1).T - size // 2
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    for age in range(len(HISTORY_S) if len(dots) else 0):
        pixels = ((dots[age :: len(HISTORY_S), None] * ratio).round() + block + 0.25) / ratio
        painter.setPen(theme.pen(theme.TEXT, 0.6 - 0.1 * age, width=0))
        painter.drawPointsNp(pixels[..., 0].flatten(), pixels[..., 1].flatten())  # type: ignore[arg-type]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _draw_look_ahead(painter: QPainter, frame: Frame, future: TrafficPicture) -> None:
    """Each outline is as wide as the separation minimum, so two that overlap at one level may lose it."""
    alert_colours = {
        callsign: theme.RISK if alert.is_risk else theme.RED
        for alert in reversed(frame.alerts)
        if alert.conflict.start_s <= future.time_s <= alert.conflict.end_s
        for callsign in alert.callsigns
    }
    painter.setFont(theme.mono(10))
    for flight, level in zip(future.flights, future.levels.tolist(), strict=True):
        colour = alert_colours.get(flight.callsign) or frame.flight_colour(flight)
        beside = _draw_stretch(painter, frame, frame.traffic.trajectories[flight.callsign], colour)
        painter.drawText(beside + QPointF(3, 3), f"{flight.callsign[:10]} {level:03.0f}")
    for route in frame.proposal.routes if frame.proposal else ():
        if route.flown.start_s <= future.time_s <= route.flown.end_s:
            _draw_stretch(painter, frame, route.flown, theme.ADVICE, dashes=(3, 2))


def _draw_stretch(
    painter: QPainter, frame: Frame, trajectory: Trajectory, colour: str, dashes: tuple[float, ...] = ()
) -> QPointF:
    """The route on which an aircraft may be, and half the minimum round it. Gives the pixel to its right."""
    settings = frame.preferences.settings
    radius = settings.separation_nmi / 2 * frame.viewport.scale
    stretch = possible_stretch(trajectory, frame.now_s, frame.look_ahead_time_s, settings.speed_error_pct)
    line = polygon(frame.viewport.pixels(stretch))
    chord = QLineF(line.first(), line.last())
    painter.setPen(theme.pen(colour, width=2))
    painter.drawPolyline(line)
    painter.drawPoint(chord.p1())
    painter.setPen(theme.pen(colour, dashes=dashes))
    painter.save()
    painter.translate(chord.p1())
    painter.rotate(-chord.angle())
    painter.drawRoundedRect(QRectF(-radius, -radius, chord.length() + 2 * radius, 2 * radius), radius, radius)
    painter.restore()
    return QPointF(max(chord.x1(), chord.x2()) + radius, chord.center().y())
