"""A scenario as GeoJSON (RFC 7946), for a GIS."""

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from atc_desktop.formats.drift import Drift
from atc_desktop.formats.export.results_table import flight_rows
from atc_desktop.formats.json_layout import json_text
from atc_desktop.model.airspace import Area
from atc_desktop.model.projection import Projection
from atc_desktop.model.units import Floats
from atc_desktop.traffic.resolution import Plan
from atc_desktop.traffic.scenario import Scenario

# A GIS joins points straight in longitude and latitude, so long edges get points in between.
_LONGEST_EDGE_NMI = 25.0
_DECIMALS = 6
_WORLD = shapely.box(-180, -90, 180, 90)


def geojson_text(scenario: Scenario, plan: Plan | None) -> str:
    """A scenario that has no place on the globe is put at 0°N 0°E."""
    projection = scenario.projection or Projection(0, 0)
    features = [
        _area_feature(scenario.sector, "sector", projection),
        *(_area_feature(no_fly_zone, "no_fly", projection) for no_fly_zone in scenario.no_fly),
    ]
    for fix in scenario.fixes:
        features.append(_feature([shapely.Point(projection.to_globe(fix.point))], kind="fix", name=fix.name))
    for line in scenario.lines:
        features.append(
            _feature(_line_geometries(np.array(line.points), projection), kind="line", name=line.name)
        )
    for flight, row in flight_rows(scenario, plan):
        features.append(
            _feature(
                _line_geometries(flight.trajectory.points, projection),
                kind="route",
                name=flight.callsign,
                **row,
            )
        )
        if flight.clearances:
            filed = _line_geometries(flight.as_filed.trajectory.points, projection)
            features.append(_feature(filed, kind="filed_route", name=flight.callsign))
    return json_text({"type": "FeatureCollection", "name": scenario.name, "features": features})


def _feature(parts: list[BaseGeometry], **properties: object) -> dict[str, object]:
    rounded = [shapely.transform(part, lambda lonlats: lonlats.round(_DECIMALS)) for part in parts]
    members = [shapely.orient_polygons(part).__geo_interface__ for part in rounded]
    geometry: object = members[0] if members else None
    if len(members) > 1:
        geometry = {"type": f"Multi{members[0]['type']}", "coordinates": [m["coordinates"] for m in members]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _unwrapped_lonlats(points: Floats, projection: Projection) -> Floats:
    """With longitudes that run on past 180° rather than jump."""
    # Near a pole, longitude changes fast along even a short edge.
    from_pole_nmi = 60 * (90 - np.abs(projection.to_globe(points)[:, 1]).max())
    longest_nmi = min(max(from_pole_nmi / 20, 2), _LONGEST_EDGE_NMI)
    dense = shapely.get_coordinates(LineString(points).segmentize(longest_nmi))
    lons, lats = projection.to_globe(dense).T
    lons = np.unwrap(lons, period=360)
    return np.column_stack([lons - 360 * round((lons.mean() - projection.lon) / 360), lats])


def _split_at_180(geometry: BaseGeometry) -> list[BaseGeometry]:
    if _WORLD.covers(geometry):
        return list(shapely.get_parts(geometry))
    pieces = [shapely.make_valid(translate(geometry, shift)) & _WORLD for shift in (0, -360, 360)]
    dimensions = shapely.get_dimensions(geometry)
    parts = shapely.get_parts(shapely.get_parts(pieces))
    return [part for part in parts if not part.is_empty and shapely.get_dimensions(part) == dimensions]


def _line_geometries(points: Floats, projection: Projection) -> list[BaseGeometry]:
    return (
        _split_at_180(LineString(_unwrapped_lonlats(points, projection)))
        if np.ptp(points, axis=0).any()
        else []
    )


def _area_feature(area: Area, kind: str, projection: Projection) -> dict[str, object]:
    parts = []
    for polygon in shapely.get_parts(area.shape):
        outline, *holes = (
            _enclosed_area(shapely.get_coordinates(ring), projection) for ring in shapely.get_rings(polygon)
        )
        without_holes = outline.difference(shapely.union_all(holes)) if holes else outline
        parts += [part for part in shapely.get_parts(without_holes) if isinstance(part, Polygon)]
    timing = {"from_s": area.from_s, "until_s": area.until_s}
    if drift := Drift.of(area, projection):
        timing |= {"moving_toward_deg": drift.toward_deg, "moving_speed_kt": drift.speed_kt}
    given = {key: value for key, value in timing.items() if value is not None}
    return _feature(
        list(parts), kind=kind, name=area.name, floor_fl=area.floor, ceiling_fl=area.ceiling, **given
    )


def _enclosed_area(ring: Floats, projection: Projection) -> BaseGeometry:
    lonlats = _unwrapped_lonlats(ring, projection)
    if abs(lonlats[-1, 0] - lonlats[0, 0]) > 180:
        pole = np.copysign(90, lonlats[:, 1].mean())
        lonlats = np.vstack([lonlats, (lonlats[-1, 0], pole), (lonlats[0, 0], pole)])
    pieces = _split_at_180(shapely.make_valid(Polygon(lonlats), method="structure", keep_collapsed=False))
    return pieces[0] if len(pieces) == 1 else shapely.union_all(shapely.make_valid(pieces))
