"""Proposed routes, with the waypoints that can be dragged."""

import math
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from atc_desktop.exercise.advising.card_text import brief_figures
from atc_desktop.exercise.advising.proposal import AdviceProposal, ProposedRoute
from atc_desktop.model.units import Point
from atc_desktop.ui import theme
from atc_desktop.ui.scope.frame import Frame
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.scope.layers.routes import draw_trajectory
from atc_desktop.ui.scope.tags import Tag, draw_tag, tag_box


class AdviceLayer(Layer):
    def draw(self, painter: QPainter, frame: Frame) -> None:
        routes = frame.proposal.routes if frame.proposal else ()
        if frame.proposal and not frame.proposal.is_probed:
            _draw_route(painter, frame, routes[0], theme.WHITE, 1.5)
            return
        if isinstance(frame.proposal, AdviceProposal) and frame.proposal.unroutable_pins:
            painter.setPen(theme.pen(theme.AMBER, dashes=(2, 4)))
            painter.drawPolyline([frame.viewport.pixel(corner) for corner in frame.editable_corners])
            _draw_handles(painter, frame, frame.editable_corners, theme.AMBER, 4.0)
        elif not routes:
            _draw_handles(painter, frame, frame.editable_corners, theme.DIM, 3.0)
        painter.setOpacity(0.35 if frame.preview else 1.0)
        query = frame.explanation.query
        is_by_leg = (
            len(routes) == 1 and query is not None and not frame.explanation.step and not frame.preview
        )
        for route in routes:
            if is_by_leg and query is not None and isinstance(frame.proposal, AdviceProposal):
                _draw_leg_by_leg(painter, frame, route, len(query.request.pinned))
            else:
                _draw_route(painter, frame, route, _colour(route), 2.0 if len(routes) < 10 else 1.0)
        painter.setOpacity(1.0)
        for route in frame.preview:
            _draw_route(painter, frame, route, theme.WHITE, 2.0)
        if len(routes) == 1 and not frame.preview:
            _name_fixes(painter, frame, routes[0])
        if tag := advice_tag(frame):
            draw_tag(painter, *tag)


def advice_tag(frame: Frame) -> Tag | None:
    """The delay and least separation of a lone route, beside its longest leg, away from the direct line."""
    routes = frame.preview or (frame.proposal.routes if frame.proposal and frame.proposal.is_probed else ())
    if len(routes) != 1 or not routes[0].corners or (frame.preview and frame.pointer.tip):
        return None
    pixels, text = frame.viewport.pixels(routes[0].corners), brief_figures(routes[0].resolution)
    legs = np.diff(pixels, axis=0)
    longest = int(np.hypot(*legs.T).argmax())
    middle, (east, south) = pixels[longest] + legs[longest] / 2, legs[longest]
    across = np.array([south, -east]) / max(abs(east), abs(south), 1e-9)
    x, y = across if (middle - (pixels[0] + pixels[-1]) / 2) @ across >= 0 else -across
    box = tag_box(frame, QPointF(*middle), text, (x, y))
    return Tag(box, text, theme.WHITE if frame.preview else _colour(routes[0]))


def _colour(route: ProposedRoute) -> str:
    return {"failed": theme.AMBER, "avoiding": theme.RED}.get(route.resolution.status, theme.ADVICE)


def _name_fixes(painter: QPainter, frame: Frame, route: ProposedRoute) -> None:
    """Where the map puts their names, as it may have left out the very one that is spoken."""
    painter.setFont(theme.mono(9))
    painter.setPen(theme.pen(_colour(route)))
    for each in route.resolution.instructions:
        name = str(each.value)
        is_named_elsewhere = any(fix.name == name and fix.point != each.point for fix in frame.scenario.fixes)
        if each.point is not None and not is_named_elsewhere:
            box = QRectF(painter.fontMetrics().boundingRect(name)).adjusted(-2, 0, 2, 0)
            box.moveCenter(frame.viewport.pixel(each.point) + QPointF(0, 4 + box.height() / 2))
            painter.fillRect(box, theme.colour(theme.SECTOR))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)


def _draw_leg_by_leg(painter: QPainter, frame: Frame, route: ProposedRoute, shown_leg: int) -> None:
    """The overlays hold for one leg alone, so the others are faded."""
    if len(route.corners) < 3:
        _draw_route(painter, frame, route, _colour(route), 2.0)
        return
    passed_s = (route.flown.nearest_s(corner, route.start_s) for corner in route.corners[1:-1])
    ends_s = [max(route.start_s, frame.now_s), *passed_s, math.inf]
    for leg, (from_s, until_s) in enumerate(pairwise(ends_s)):
        width = 2.0 if leg == shown_leg else 1.3
        painter.setPen(
            theme.pen(_colour(route), 1.0 if leg == shown_leg else 0.55, width, (8 / width, 5 / width))
        )
        draw_trajectory(painter, frame, route.flown, from_s, until_s)
    if frame.editable_corners:
        _draw_handles(painter, frame, route.corners, _colour(route), 4.0)


def _draw_route(painter: QPainter, frame: Frame, route: ProposedRoute, colour: str, width: float) -> None:
    painter.setPen(theme.pen(colour, width=width, dashes=(8 / width, 5 / width)))
    draw_trajectory(painter, frame, route.flown, max(route.start_s, frame.now_s))
    if (
        route.resolution.status != "avoiding"
        and not route.resolution.flight.is_on_heading
        and frame.aids.probe
    ):
        _draw_handles(painter, frame, route.corners, colour, 2 + width)


def _draw_handles(
    painter: QPainter, frame: Frame, corners: tuple[Point, ...], colour: str, radius: float
) -> None:
    painter.setPen(theme.pen(colour, width=1.5))
    painter.setBrush(theme.colour(theme.BACKGROUND))
    for corner in corners[1:-1]:
        painter.drawEllipse(frame.viewport.pixel(corner), radius, radius)
