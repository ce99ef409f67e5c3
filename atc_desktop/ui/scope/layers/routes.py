"""Cleared routes, and the filed route of the flight in hand."""

import math

from PySide6.QtGui import QPainter

from atc_desktop.model.trajectory import LEVEL, Trajectory, X
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer, hairline, polygon, segments

_CROWD = 50


class RoutesLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        if "routes" in frame.preferences.overlays:
            # In a crowd each route is fainter, for a calm picture, and too faint to need antialiasing.
            is_few = len(frame.picture.flights) < _CROWD
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_few)
            painter.setPen(hairline(painter, theme.DIM, 0.2 if is_few else 0.08))
            painter.drawLines(segments(frame.view.pixels(frame.picture.legs)))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for callsign in frame.lit:
            if callsign is None or callsign not in frame.traffic.trajectories:
                continue
            flight = frame.scenario.flight(callsign)
            if flight.filed is not None:
                painter.setPen(theme.pen(theme.DIM, 0.5, dashes=(2, 4)))
                draw_trajectory(painter, frame, flight.filed_trajectory, frame.now_s)
            painter.setPen(theme.pen(frame.tone(flight), 0.9 if flight.filed else 0.45))
            draw_trajectory(painter, frame, frame.traffic.trajectories[callsign], frame.now_s)


def draw_trajectory(
    painter: QPainter, frame: Frame, trajectory: Trajectory, from_s: float, until_s: float = math.inf
) -> None:
    painter.drawPolyline(polygon(frame.view.pixels(trajectory.between(from_s, until_s)[:, X:LEVEL])))
