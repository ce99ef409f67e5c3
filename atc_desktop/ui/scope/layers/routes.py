"""Cleared routes, and the filed route of each highlighted flight."""

import math

from PySide6.QtGui import QPainter

from atc_desktop.model.trajectory import LEVEL, Trajectory, X
from atc_desktop.ui import theme
from atc_desktop.ui.scope.drawing import hairline, polygon, segments
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer

_DENSE_TRAFFIC_COUNT = 50


class RoutesLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        if "routes" in frame.preferences.overlays:
            # In dense traffic each route is fainter, for a calm picture, and too faint to need antialiasing.
            is_sparse = len(frame.picture.flights) < _DENSE_TRAFFIC_COUNT
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_sparse)
            painter.setPen(hairline(painter, theme.DIM, 0.2 if is_sparse else 0.08))
            painter.drawLines(segments(frame.viewport.pixels(frame.picture.legs)))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for callsign in frame.highlighted:
            if callsign is None or callsign not in frame.traffic.trajectories:
                continue
            flight = frame.scenario.flight(callsign)
            if flight.clearances:
                painter.setPen(theme.pen(theme.DIM, 0.5, dashes=(2, 4)))
                draw_trajectory(painter, frame, flight.as_filed.trajectory, frame.now_s)
            painter.setPen(theme.pen(frame.flight_colour(flight), 0.9 if flight.clearances else 0.45))
            draw_trajectory(painter, frame, frame.traffic.trajectories[callsign], frame.now_s)


def draw_trajectory(
    painter: QPainter, frame: Frame, trajectory: Trajectory, from_s: float, until_s: float = math.inf
) -> None:
    painter.drawPolyline(polygon(frame.viewport.pixels(trajectory.between(from_s, until_s)[:, X:LEVEL])))
