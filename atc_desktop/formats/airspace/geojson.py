"""GeoJSON (RFC 7946): sectors, no-fly zones, fixes and background lines."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from atc_desktop.formats.airspace.geometries import geometry_parts, polygon_rings, position
from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.drift import Drift
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.json_text import Record, as_list, as_record, item_places
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.summary import FilePlace
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.shapes import Role, Shape, circle, role_from_labels, vertical_limits
from atc_desktop.formats.weather import sigmet
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_LEVEL
from atc_desktop.model.units import METRES_PER_NMI

_NAME_KEYS = ("name", "title", "designator", "ident", "identifier", "label", "sector", "code", "id", "icao")
_TYPE_KEYS = ("kind", "role", "type", "airspacetype", "typecode", "category", "class")
# In a type, though not in a class, D is a danger area.
_NO_FLY_LETTERS = ("P", "R", "Q", "D")
_LIMIT_SUFFIXES = ("", "limit", "level", "alt", "altitude", "val", "value", "ceiling", "height")
_FLOOR_KEYS = (
    *(
        end + suffix
        for end in ("floor", "lower", "min", "base", "bottom", "low")
        for suffix in _LIMIT_SUFFIXES
    ),
    "altmin",
)
_CEILING_KEYS = (
    *(end + suffix for end in ("ceiling", "upper", "max", "top", "high") for suffix in _LIMIT_SUFFIXES),
    "altmax",
)
_OPENAIP_UNITS = {"0": "m", "1": "ft", "6": "fl"}
_CRS_IN_DEGREES = re.compile(r"CRS:?84|\b(4326|4258|4269|4979)\b", re.IGNORECASE)


def is_geojson(document: Record) -> bool:
    return "type" in document and any(
        key in document for key in ("features", "geometry", "coordinates", "geometries")
    )


def read_geojson(document: Record, text: str, file: ParsedFile, progress: Progress) -> None:
    file.kind = "GeoJSON"
    file.credit = values.clean_name(document.get("attribution"))
    if document.get("crs") and not _CRS_IN_DEGREES.search(str(document["crs"])):
        raise InputError("its positions are not in degrees; save it in WGS84 (EPSG:4326)")
    if "features" in document:
        features = as_list(document["features"], '"features"')
    else:
        features = [document if "geometry" in document else {"geometry": document}]
    places = item_places(text, "features", "feature", len(features))
    stem = values.clean_name(Path(file.name).stem) or "shape"
    for index, (place, item) in enumerate(zip(places, features, strict=True)):
        if index % 100 == 0:
            progress.report(index / len(features))
            file.require_within_limits()
        with file.summary.skipping("feature", place):
            feature = as_record(item, "a feature")
            given = as_record(feature.get("properties") or {}, '"properties"')
            if sigmet.is_sigmet(given):
                sigmet.add_sigmet(given, feature.get("geometry"), place, file)
                continue
            properties = {
                values.normalised_key(key): value for key, value in given.items() if value not in (None, "")
            }
            names = [values.clean_name(properties.get(key)) for key in _NAME_KEYS] + [
                values.clean_name(feature.get("id"))
            ]
            fallback = f"{stem} {index + 1}" if len(features) > 1 else stem
            _add_feature(
                feature.get("geometry"), properties, [*filter(None, names)] or [fallback], place, file
            )


def _add_feature(
    geometry: object, properties: Record, names: list[str], place: FilePlace, file: ParsedFile
) -> None:
    polygons = []
    for kind, coordinates in geometry_parts(geometry):
        if kind == "polygon":
            polygons.append(polygon_rings(coordinates))
        elif kind == "linestring":
            if len(coordinates) < 2:
                raise InputError("a line has fewer than two points")
            file.lines.append((names[0], np.array([position(point) for point in coordinates])))
        elif found := values.find_key(properties, ["radius"], ["nmi", "nm", "km", "m"]):
            if not found[1]:
                raise InputError('a circle\'s "radius" has no unit; call it "radius_nmi" or "radius_m"')
            metres = {"km": 1000.0, "m": 1.0}.get(found[1], METRES_PER_NMI) * values.number(
                properties[found[0]]
            )
            polygons.append([np.array(circle(position(coordinates), metres / METRES_PER_NMI))])
        else:
            file.fixes.append((place, names[0], position(coordinates)))
    if polygons:
        floor, ceiling = _floor_and_ceiling(properties, place, file)
        role = _role(properties, names[0])
        shape = Shape(names[0], polygons, place, floor, ceiling, role, tuple(names[1:]))
        file.shapes.append(_with_hours_and_motion(shape, properties, file))


def _with_hours_and_motion(shape: Shape, properties: Record, file: ParsedFile) -> Shape:
    """A zone whose hours or motion cannot be read is still avoided."""
    given = [properties.get(key) for key in ("froms", "untils", "movingtowarddeg", "movingspeedkt")]
    if isinstance(moving := properties.get("moving"), dict):
        given[2:] = moving.get("toward_deg"), moving.get("speed_kt")
    try:
        from_s, until_s = (None if value is None else values.number(value) for value in given[:2])
        drift = Drift(*map(values.number, given[2:])) if given[3] else None
    except InputError as error:
        file.summary.repaired("shape", f"its hours and motion were left out: {error}", shape.place)
        return shape
    return replace(shape, from_s=from_s, until_s=until_s, drift=drift)


def _role(properties: Record, name: str) -> Role | None:
    if properties.get("nofly") is True or "hazard" in properties:
        return "no_fly"
    labels = {key: values.clean_name(properties.get(key)) for key in _TYPE_KEYS}
    for key, label in labels.items():
        if label.upper() in _NO_FLY_LETTERS and (key, label.upper()) != ("class", "D"):
            return "no_fly"
    return role_from_labels(*labels.values(), name)


def _floor_and_ceiling(
    properties: Record, place: FilePlace, file: ParsedFile
) -> tuple[float | None, float | None]:
    altitudes: list[tuple[float, str] | None] = []
    for names in (_FLOOR_KEYS, _CEILING_KEYS):
        try:
            altitudes.append(next(_altitudes(properties, names), None))
        except InputError as error:
            altitudes.append(None)
            file.summary.repaired("shape", f"a limit was left open because it is {error}", place)
    without_unit = [altitude[0] for altitude in altitudes if altitude and not altitude[1]]
    unit = "ft" if max(without_unit, default=0) > MAX_LEVEL else "fl"
    if any(without_unit):
        read_as = values.UNIT_NAMES[values.LEVELS_PER_UNIT[unit]]
        file.summary.add(
            "Assumed a unit for", "shape", f"its limits have none, and are read as {read_as}", [place]
        )
    floor, ceiling = (
        altitude and values.to_level(altitude[0], altitude[1] or unit) for altitude in altitudes
    )
    return vertical_limits(floor, ceiling)


def _altitudes(properties: Record, names: tuple[str, ...]) -> Iterator[tuple[float, str]]:
    for name in names:
        if not any(name in key for key in properties):
            continue
        if found := values.find_key(properties, [name], values.LEVELS_PER_UNIT):
            value, unit = properties[found[0]], found[1]
            stem = name.removesuffix("value").removesuffix("val")
            separate_unit = properties.get(f"{stem}unit", properties.get(f"{stem}uom"))
            if isinstance(given := value, dict):
                value, separate_unit = given.get("value"), given.get("unit")
            word = values.clean_name(separate_unit).casefold()
            unit = _OPENAIP_UNITS.get(word, word) or unit
            if unit and unit not in values.LEVELS_PER_UNIT:
                raise InputError(f"in an unknown unit: {quoted(word)}")
            amount, own_unit = values.altitude_and_unit(value)
            yield amount, own_unit or unit
