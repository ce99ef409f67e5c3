"""Puts the shapes, fixes and lines of files on a sector's plane."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from atc_desktop.formats.assembly.sector_choice import Choice, sample
from atc_desktop.formats.contents import File
from atc_desktop.formats.import_context import Stage
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.shapes import FAR_NMI, Shape, hull, to_area
from atc_desktop.model.airspace import Area, Fix, Line
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Route
from atc_desktop.model.projection import Projection
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.units import Floats, Point

_ZONE_MARGIN_NMI = 20.0
_MAP_MARGIN_NMI = 100.0
_SAME_FIX_NMI = 0.5


def require_not_swapped(file: File, stage: Stage) -> None:
    lonlats = sample(file.lonlats)
    if not len(lonlats) or stage.projection is None or (np.abs(lonlats[:, 0]) > 90).any():
        return
    straight, swapped = (
        stage.near(stage.globe.to_plane(p), _MAP_MARGIN_NMI) for p in (lonlats, lonlats[:, ::-1])
    )
    if not straight.any() and swapped.mean() > 0.5:
        raise InputError(
            "latitude and longitude look swapped: it reaches the sector only if they change places"
        )


def add_fixes(file: File, stage: Stage, summary: Summary) -> list[Fix]:
    """Those near the sector, which also come first to a shared name. The stage learns the others too."""
    if not file.fixes:
        return []
    points = stage.globe.to_plane([lonlat for _, _, lonlat in file.fixes])
    near = stage.near(points, _MAP_MARGIN_NMI)
    fixes = []
    for index in sorted(range(len(points)), key=lambda index: not near[index]):
        place, name, _ = file.fixes[index]
        point = (float(points[index, 0]), float(points[index, 1]))
        is_new = name not in stage.fixes
        stage.fixes.setdefault(name, point)
        if not near[index]:
            summary.skipped("fix", "it is far from the sector", place)
        elif is_new:
            fixes.append(Fix(name, point))
        elif math.dist(stage.fixes[name], point) > _SAME_FIX_NMI:
            summary.skipped("fix", f"another has its name: {quoted(name)}", place)
    return fixes


def zones_and_lines(
    file: File, choice: Choice, no_fly: Collection[str] | None, stage: Stage, summary: Summary
) -> tuple[list[Area], list[Line]]:
    """Shapes that are neither the sector nor a no-fly zone are drawn as lines."""
    lines = [line for name, lonlats in file.lines for line in _lines(name, lonlats, stage)]
    others = [shape for shape in file.shapes if shape.name != choice.shape_name]
    # Among a map's sectors some are small, so unmarked shapes are obstacles only if all of them are.
    unmarked = [shapely.area(_outline(shape, stage)) for shape in others if shape.role is None]
    obstacles = not choice.is_box and max(unmarked, default=0) < stage.sector.shape.area / 2
    zones = []
    for index, shape in enumerate(others):
        stage.work.report(0.1 * index / len(others))
        with summary.skipping("shape", shape.place, shape.name):
            outline = _outline(shape, stage)
            if not shapely.dwithin(outline, stage.sector.shape, _MAP_MARGIN_NMI):
                raise InputError(f"it is far from the sector: {quoted(shape.name)}")
            guessed = no_fly is None and shape.role is None and obstacles and _mostly_inside(outline, stage)
            if guessed or (shape.role == "no_fly" if no_fly is None else shape.name in no_fly):
                zones.append(_zone(shape, stage, summary))
                if guessed:
                    cause = f"it is unmarked, but small and in the sector: {quoted(shape.name)}"
                    summary.add("Made a no-fly zone of", "shape", cause, [shape.place])
            else:
                for ring in (ring for rings in shape.polygons for ring in rings):
                    lines += _lines(shape.name, np.vstack([ring, ring[:1]]), stage)
                cause = f"it is neither the sector nor a no-fly zone: {quoted(shape.name)}"
                summary.add("Only drew", "shape", cause, [shape.place])
    return zones, lines


def _outline(shape: Shape, stage: Stage) -> BaseGeometry:
    """Roughly where a shape is, whatever its faults. Empty on the far side of the Earth."""
    points = stage.globe.to_plane(shape.lonlats)
    return shapely.Polygon() if np.hypot(*points.T).max() > FAR_NMI else hull(points)


def _mostly_inside(outline: BaseGeometry, stage: Stage) -> bool:
    return outline.intersection(stage.sector.shape).area > outline.area / 3


def _zone(shape: Shape, stage: Stage, summary: Summary) -> Area:
    zone = to_area([shape], stage.globe, summary)
    if not zone.shape.dwithin(stage.sector.shape, _ZONE_MARGIN_NMI):
        raise InputError(f"it is outside the sector: {quoted(shape.name)}")
    if zone.levels[1] < stage.sector.levels[0] or zone.levels[0] > stage.sector.levels[1]:
        raise InputError(f"it is below or above the sector: {quoted(shape.name)}")
    return zone


def _lines(name: str, lonlats: Floats, stage: Stage) -> Iterator[Line]:
    points = stage.globe.to_plane(lonlats)
    west, south, east, north = stage.sector.shape.bounds
    margin = _MAP_MARGIN_NMI
    far = np.hypot(*points.T) > FAR_NMI
    for stretch in np.split(points, np.flatnonzero(far[1:] | far[:-1]) + 1):
        if len(stretch) > 1:
            shown = shapely.clip_by_rect(
                shapely.LineString(stretch), west - margin, south - margin, east + margin, north + margin
            )
            for part in shapely.get_parts(shown):
                if part.length:
                    yield Line(name, tuple(map(tuple, shapely.get_coordinates(part).tolist())))


def on_plane(scenario: Scenario, projection: Projection | None) -> Scenario:
    """The same places on the globe, on another plane."""
    old = scenario.projection
    if old == projection:
        return scenario
    if old is None or projection is None:
        raise InputError('a scenario in nmi with no "origin" cannot be joined with one that is on the globe')

    def moved(points: Floats) -> Floats:
        return projection.to_plane(old.to_globe(points))

    def point(place: Point) -> Point:
        x, y = moved(np.array(place)).tolist()
        return x, y

    def route(waypoints: Route) -> Route:
        return tuple(replace(waypoint, point=point(waypoint.point)) for waypoint in waypoints)

    return replace(
        scenario,
        projection=projection,
        flights=tuple(
            replace(flight, route=route(flight.route), filed=flight.filed and route(flight.filed))
            for flight in scenario.flights
        ),
        no_fly=tuple(replace(zone, shape=shapely.transform(zone.shape, moved)) for zone in scenario.no_fly),
        fixes=tuple(replace(fix, point=point(fix.point)) for fix in scenario.fixes),
        lines=tuple(replace(line, points=tuple(map(point, line.points))) for line in scenario.lines),
    )
