"""Adding a flight, or changing one."""

import math
from contextlib import suppress

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QRegion
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLabel, QLineEdit, QWidget

from atc_desktop.exercise.editing.fields import parse_speed
from atc_desktop.exercise.editing.flights import FlightStrip, new_strip, strip_of, with_strip
from atc_desktop.exercise.editing.no_fly_zones import shown_offset
from atc_desktop.exercise.editing.route_text import parse_route, point_text
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.aircraft import TYPES, performance_of
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Point, point_of
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario
from atc_desktop.ui import theme
from atc_desktop.ui.dialogs.dialog import Dialog, paragraph
from atc_desktop.ui.dialogs.map_preview import MapPreview
from atc_desktop.ui.panels.widgets import column, row
from atc_desktop.ui.scope.drawing import hatch, path_of, polygon
from atc_desktop.ui.scope.viewport import Viewport

_SNAP_PX = 9
_FIELDS = {
    "callsign": "&Callsign",
    "type": "&Type",
    "level": "Flight &level",
    "exit_level": "E&xit level",
    "speed": "&Speed",
    "entry": "&Entry time",
}


def add_flight(position: WorkingPosition, parent: QWidget) -> None:
    FlightDialog(position, None, parent).open()


def edit_flight(position: WorkingPosition, callsign: str, parent: QWidget) -> None:
    FlightDialog(position, position.scenario.flight(callsign), parent).open()


class FlightDialog(Dialog):
    def __init__(self, position: WorkingPosition, old: Flight | None, parent: QWidget) -> None:
        super().__init__("Add a flight" if old is None else "Edit the flight", parent)
        self._position, self._old = position, old
        scenario = position.scenario
        strip = strip_of(old, scenario) if old else new_strip(scenario, position.clock.now_s)
        self.fields = {name: QLineEdit(getattr(strip, name)) for name in (*_FIELDS, "route")}
        self.locked = QCheckBox("&Never reroute this flight")
        self.locked.setChecked(strip.locked)
        self.is_airspeed = QCheckBox("Knots are true &airspeed")
        self.is_airspeed.setToolTip("Otherwise they are over the ground, whatever the wind")
        self.is_airspeed.setChecked(strip.is_airspeed)
        self._limits = paragraph(style="dim")
        self.map_preview = MapPreview(self._draw)
        self._route: list[Point] = []
        self._lay_out(scenario)
        self.add_ok_and_cancel("Add" if old is None else "Change", self._apply)
        route = self.fields["route"]
        route.setClearButtonEnabled(True)
        route.textChanged.connect(self._on_route_typed)
        route.setFocus()
        self.map_preview.clicked.connect(self._add_point)
        self._on_route_typed()
        self.fields["type"].setPlaceholderText("such as A320")
        self.fields["exit_level"].setPlaceholderText("any")
        for name in ("type", "speed"):
            self.fields[name].textChanged.connect(self._on_type_or_speed_typed)
        self._on_type_or_speed_typed()
        self.map_preview.fit(np.vstack([*scenario.sector.rings, *self._route]))
        self.resize(880, 540)

    def _lay_out(self, scenario: Scenario) -> None:
        form = QFormLayout(verticalSpacing=8, horizontalSpacing=8)
        for name, text in _FIELDS.items():
            form.addRow(text, self.fields[name])
            if name == "type":
                form.addRow("", self._limits)
            elif name == "speed":
                form.addRow("", paragraph("A Mach number, such as M0.78, or knots.", "dim"))
                form.addRow("", self.is_airspeed)
        form.addRow("", self.locked)
        if self._old and self._old.clearances:
            warning = "This is the filed flight. A new route, level, speed or time cancels its reroute."
            form.addRow(paragraph(warning, "problem"))
        route, title = self.fields["route"], QLabel("&Route")
        title.setBuddy(route)
        example = point_text((0, 0), scenario)
        route.setPlaceholderText(f"Click the map, or type fixes and positions such as {example}")
        columns = row(form, column(self.map_preview, row(title, route)), spacing=18)
        columns.setStretch(0, 1)
        columns.setStretch(1, 2)
        self.body.addLayout(columns)

    def _apply(self) -> None:
        position, texts = self._position, {name: field.text().strip() for name, field in self.fields.items()}
        strip = FlightStrip(**texts, locked=self.locked.isChecked(), is_airspeed=self.is_airspeed.isChecked())
        # The automatic mode may have rerouted the flight while the dialog was open.
        old = self._old and position.scenario.flight(self._old.callsign)
        changed = with_strip(position.scenario, strip, old)
        position.edit(f"{'Edit' if old else 'Add'} {strip.callsign}", lambda _: changed)
        position.select(strip.callsign)

    def _on_type_or_speed_typed(self) -> None:
        designator = self.fields["type"].text().strip().upper()
        limits = performance_of(designator)
        start = "Advised" if designator in TYPES else "With no known type, advised"
        speeds = f"M{limits.min_mach:.2f} to M{limits.max_mach:.2f}"
        self._limits.setText(f"{start} up to FL{limits.ceiling}, and at {speeds}.")
        with suppress(InputError):
            _, mach = parse_speed(self.fields["speed"].text().strip(), 0)
            self.is_airspeed.setEnabled(mach is None)

    def _on_route_typed(self) -> None:
        # While a word is half typed, the map keeps the last route that made sense.
        with suppress(InputError):
            own = self._old.route if self._old else ()
            self._route = [
                p for p, _ in parse_route(self.fields["route"].text(), self._position.scenario, own)
            ]
        self.map_preview.update()

    def _add_point(self, point: Point) -> None:
        scenario, route = self._position.scenario, self.fields["route"]
        fix = min(scenario.fixes, key=lambda fix: math.dist(fix.point, point), default=None)
        if fix and math.dist(fix.point, point) * self.map_preview.viewport.scale <= _SNAP_PX:
            word = point_text(fix.point, scenario, fix.name)
        else:
            word = point_text(point, scenario)
        if route.text().split()[-1:] != [word]:
            route.setText(f"{route.text().strip()} {word}".lstrip())

    def _draw(self, painter: QPainter, viewport: Viewport) -> None:
        scenario, now_s = self._position.scenario, self._position.clock.now_s
        painter.setPen(theme.pen(theme.OUTLINE))
        painter.setBrush(theme.colour(theme.SECTOR))
        painter.drawPath(viewport.transform.map(path_of(scenario.sector.rings)))
        painter.setPen(theme.pen(theme.NO_FLY, 0.85))
        painter.setBrush(hatch(painter, theme.NO_FLY, 0.1, 0.42, rising=False))
        for no_fly_zone in scenario.no_fly:
            if now_s <= no_fly_zone.hours[1]:
                path = path_of(no_fly_zone.rings).translated(*point_of(shown_offset(no_fly_zone, now_s)))
                painter.drawPath(viewport.transform.map(path))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        _draw_fixes(painter, viewport, scenario)
        pixels = viewport.pixels(self._route)
        painter.setPen(theme.pen(theme.ADVICE, width=2))
        painter.drawPolyline(polygon(pixels))
        for index, (x, y) in enumerate(pixels.tolist()):
            painter.setBrush(theme.colour(theme.BACKGROUND if index else theme.ADVICE))
            painter.drawEllipse(QPointF(x, y), 3.5, 3.5)


def _draw_fixes(painter: QPainter, viewport: Viewport, scenario: Scenario) -> None:
    """A name is left out where it would cover another."""
    painter.setFont(theme.mono(9))
    painter.setPen(theme.pen(theme.DIM))
    taken = QRegion()
    for fix in scenario.fixes:
        pixel = viewport.pixel(fix.point)
        painter.drawEllipse(pixel, 1.5, 1.5)
        corner = (pixel + QPointF(4, -3)).toPoint()
        box = painter.fontMetrics().boundingRect(fix.name).translated(corner)
        if viewport.rect.contains(box) and not taken.intersects(box):
            taken = taken.united(box)
            painter.drawText(corner, fix.name)
