"""Aircraft symbols, history dots and speed vectors, and where they will be at the look-ahead time."""

from collections import defaultdict

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from atc_desktop.exercise.traffic import HISTORY_S, TrafficPicture
from atc_desktop.model.units import Floats
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import segments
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
            (frame.pointer.blocking_callsign, theme.RED),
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
    """Each circle is as wide as the separation minimum, so two that overlap at one level have lost it."""
    radius = frame.preferences.settings.separation_nmi / 2 * frame.viewport.scale
    in_conflict = {
        callsign
        for alert in frame.alerts
        if alert.conflict.start_s <= future.time_s <= alert.conflict.end_s
        for callsign in alert.callsigns
    }
    painter.setFont(theme.mono(10))
    pixels = frame.viewport.pixels(future.points).tolist()
    for flight, (x, y), level in zip(future.flights, pixels, future.levels.tolist(), strict=True):
        painter.setPen(
            theme.pen(theme.RED if flight.callsign in in_conflict else frame.flight_colour(flight))
        )
        painter.drawEllipse(QPointF(x, y), radius, radius)
        painter.drawEllipse(QPointF(x, y), 1, 1)
        painter.drawText(QPointF(x + radius + 3, y + 3), f"{flight.callsign[:10]} {level:03.0f}")
    for route in frame.proposal.routes if frame.proposal else ():
        if route.flown.start_s <= future.time_s <= route.flown.end_s:
            painter.setPen(theme.pen(theme.ADVICE, dashes=(3, 2)))
            painter.drawEllipse(
                frame.viewport.pixel(route.flown.state_at(future.time_s).point), radius, radius
            )
