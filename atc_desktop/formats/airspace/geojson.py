"""GeoJSON (RFC 7946): sectors, no-fly zones, fixes and background lines."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from atc_desktop.formats.airspace.geometries import parts, polygon_rings, position
from atc_desktop.formats.contents import File
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.json_text import Record, as_list, as_record, item_places
from atc_desktop.formats.parsing.source import Work
from atc_desktop.formats.parsing.summary import Place
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.shapes import Role, Shape, circle, role_named, vertical_limits
from atc_desktop.formats.weather import sigmet
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_LEVEL
from atc_desktop.model.units import METRES_PER_NMI

_NAMES = ("name", "title", "designator", "ident", "identifier", "label", "sector", "code", "id", "icao")
_TYPES = ("kind", "role", "type", "airspacetype", "typecode", "category", "class")
# In a type, though not in a class, D is a danger area.
_NO_FLY_LETTERS = ("P", "R", "Q", "D")
_SUFFIXES = ("", "limit", "level", "alt", "altitude", "val", "value", "ceiling", "height")
_FLOORS = (
    *(end + suffix for end in ("floor", "lower", "min", "base", "bottom", "low") for suffix in _SUFFIXES),
    "altmin",
)
_CEILINGS = (
    *(end + suffix for end in ("ceiling", "upper", "max", "top", "high") for suffix in _SUFFIXES),
    "altmax",
)
_OPENAIP_UNITS = {"0": "m", "1": "ft", "6": "fl"}
_DEGREES = re.compile(r"CRS:?84|\b(4326|4258|4269|4979)\b", re.IGNORECASE)


def is_geojson(document: Record) -> bool:
    return "type" in document and any(
        key in document for key in ("features", "geometry", "coordinates", "geometries")
    )


def read_geojson(document: Record, text: str, file: File, work: Work) -> None:
    file.kind = "GeoJSON"
    file.credit = values.name(document.get("attribution"))
    if document.get("crs") and not _DEGREES.search(str(document["crs"])):
        raise InputError("its positions are not in degrees; save it in WGS84 (EPSG:4326)")
    if "features" in document:
        features = as_list(document["features"], '"features"')
    else:
        features = [document if "geometry" in document else {"geometry": document}]
    places = item_places(text, "features", "feature", len(features))
    stem = values.name(Path(file.name).stem) or "shape"
    for index, (place, item) in enumerate(zip(places, features, strict=True)):
        if index % 100 == 0:
            work.report(index / len(features))
            file.require_within_limits()
        with file.summary.skipping("feature", place):
            feature = as_record(item, "a feature")
            given = as_record(feature.get("properties") or {}, '"properties"')
            if sigmet.is_sigmet(given):
                sigmet.add_sigmet(given, feature.get("geometry"), place, file)
                continue
            properties = {
                values.squashed(key): value for key, value in given.items() if value not in (None, "")
            }
            names = [values.name(properties.get(key)) for key in _NAMES] + [values.name(feature.get("id"))]
            fallback = f"{stem} {index + 1}" if len(features) > 1 else stem
            _add_feature(
                feature.get("geometry"), properties, [*filter(None, names)] or [fallback], place, file
            )


def _add_feature(geometry: object, properties: Record, names: list[str], place: Place, file: File) -> None:
    polygons = []
    for kind, coordinates in parts(geometry):
        if kind == "polygon":
            polygons.append(polygon_rings(coordinates))
        elif kind == "linestring":
            if len(coordinates) < 2:
                raise InputError("a line has fewer than two points")
            file.lines.append((names[0], np.array([position(point) for point in coordinates])))
        elif found := values.find(properties, ["radius"], ["nmi", "nm", "km", "m"]):
            if not found[1]:
                raise InputError('a circle\'s "radius" has no unit; call it "radius_nmi" or "radius_m"')
            metres = {"km": 1000.0, "m": 1.0}.get(found[1], METRES_PER_NMI) * values.number(
                properties[found[0]]
            )
            polygons.append([np.array(circle(position(coordinates), metres / METRES_PER_NMI))])
        else:
            file.fixes.append((place, names[0], position(coordinates)))
    if polygons:
        floor, ceiling = _limits(properties, place, file)
        role = _role(properties, names[0])
        file.shapes.append(Shape(names[0], polygons, place, floor, ceiling, role, tuple(names[1:])))


def _role(properties: Record, name: str) -> Role | None:
    if properties.get("nofly") is True or "hazard" in properties:
        return "no_fly"
    labels = {key: values.name(properties.get(key)) for key in _TYPES}
    for key, label in labels.items():
        if label.upper() in _NO_FLY_LETTERS and (key, label.upper()) != ("class", "D"):
            return "no_fly"
    return role_named(*labels.values(), name)


def _limits(properties: Record, place: Place, file: File) -> tuple[float | None, float | None]:
    heights: list[tuple[float, str] | None] = []
    for names in (_FLOORS, _CEILINGS):
        try:
            heights.append(next(_heights(properties, names), None))
        except InputError as error:
            heights.append(None)
            file.summary.repaired("shape", f"a limit was left open because it is {error}", place)
    bare = [height[0] for height in heights if height and not height[1]]
    unit = "ft" if max(bare, default=0) > MAX_LEVEL else "fl"
    if any(bare):
        read_as = values.UNIT_NAMES[values.LEVELS_PER_UNIT[unit]]
        file.summary.add(
            "Assumed a unit for", "shape", f"its limits have none, and are read as {read_as}", [place]
        )
    floor, ceiling = (height and values.to_level(height[0], height[1] or unit) for height in heights)
    return vertical_limits(floor, ceiling)


def _heights(properties: Record, names: tuple[str, ...]) -> Iterator[tuple[float, str]]:
    for name in names:
        if not any(name in key for key in properties):
            continue
        if found := values.find(properties, [name], values.LEVELS_PER_UNIT):
            value, unit = properties[found[0]], found[1]
            stem = name.removesuffix("value").removesuffix("val")
            beside = properties.get(f"{stem}unit", properties.get(f"{stem}uom"))
            if isinstance(given := value, dict):
                value, beside = given.get("value"), given.get("unit")
            word = values.name(beside).casefold()
            unit = _OPENAIP_UNITS.get(word, word) or unit
            if unit and unit not in values.LEVELS_PER_UNIT:
                raise InputError(f"in an unknown unit: {quoted(word)}")
            amount, own_unit = values.height(value)
            yield amount, own_unit or unit
