"""SIGMETs from aviationweather.gov, as GeoJSON features or as plain JSON records."""

import re

from atc_desktop.formats.airspace.geometries import geometry_parts, polygon_rings
from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.json_text import Record, as_list, as_record, item_places
from atc_desktop.formats.parsing.summary import FilePlace
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.shapes import Rings, Shape, vertical_limits
from atc_desktop.model.errors import InputError

_SIGMET_KEYS = ("rawSigmet", "rawAirSigmet", "validTimeFrom", "firId", "airSigmetType")
# International SIGMETs have a base and a top; those of the United States have two of each. All are feet.
_BASE_KEYS = ("base", "altitudeLow1", "altitudeLow2")
_TOP_KEYS = ("top", "altitudeHi1", "altitudeHi2")
_LAYER = re.compile(r"\b(SFC|FL\d{3}|\d{3,5}(?:FT|M))/(?:(?:FL)?(\d{3})|(\d{3,5}(?:FT|M)))\b")
_TOP = re.compile(r"\bTOPS? (?:TO |BLW )?FL(\d{3})\b")
_OPEN_TOP = re.compile(r"\bABV FL\d{3}\b")


def is_sigmet(record: Record) -> bool:
    return "hazard" in record and any(key in record for key in (*_SIGMET_KEYS, "coords"))


def read_sigmets(document: list[object], text: str, file: ParsedFile) -> None:
    for place, item in zip(item_places(text, "", "SIGMET", len(document)), document, strict=True):
        file.require_within_limits()
        with file.summary.skipping("SIGMET", place):
            add_sigmet(as_record(item, "a SIGMET"), None, place, file)


def add_sigmet(record: Record, geometry: object, place: FilePlace, file: ParsedFile) -> None:
    file.kind = "SIGMETs"
    file.summary.add_remark("Each hazard is a no-fly zone that stays where it is for the whole scenario.")
    region = record.get("firId") or record.get("icaoId")
    words = (region, record.get("seriesId"), record.get("hazard"))
    name = values.clean_name(" ".join(filter(None, map(values.clean_name, words)))) or "SIGMET"
    if geometry is None:
        polygons = _listed_polygons(record.get("coords") or [])
    else:
        polygons = [polygon_rings(rings) for kind, rings in geometry_parts(geometry) if kind == "polygon"]
    polygons = [rings for rings in polygons if rings and len(rings[0]) >= 3]
    if not polygons or record.get("geom") == "LINE":
        raise InputError(f"it is a point or a line, not an area: {quoted(name)}")
    floor, ceiling = _floor_and_ceiling(record, place, file)
    file.shapes.append(Shape(name, polygons, place, floor, ceiling, "no_fly"))


def _listed_polygons(coords: object) -> list[Rings]:
    """One list of points, or a list of such lists."""
    items = as_list(coords, '"coords"')
    polygons = []
    for outline in items if items and isinstance(items[0], list) else [items]:
        points = [as_record(point, "a point") for point in as_list(outline, "an area")]
        polygons.append(polygon_rings([[[point.get("lon"), point.get("lat")] for point in points]]))
    return polygons


def _floor_and_ceiling(
    record: Record, place: FilePlace, file: ParsedFile
) -> tuple[float | None, float | None]:
    bases, tops = (
        [values.level(record[key], "ft") for key in keys if record.get(key)]
        for keys in (_BASE_KEYS, _TOP_KEYS)
    )
    floor, ceiling = min(bases, default=None), max(tops, default=None)
    message = " ".join(str(record.get("rawSigmet") or record.get("rawAirSigmet") or "").upper().split())
    if _OPEN_TOP.search(message):
        # "TOP ABV FL380" comes with a top of 38,000 ft, although the hazard goes higher.
        return vertical_limits(floor if floor != ceiling else None, None)
    if ceiling is None and (layers := _layers_in_text(message)):
        floor, ceiling = min(low for low, _ in layers), max(high for _, high in layers)
        file.summary.repaired("SIGMET", "it has no top, so its levels were taken from its text", place)
    elif ceiling is None or (floor or 0) >= ceiling:
        floor = ceiling = None
        file.summary.repaired("SIGMET", "it has no usable top, so it blocks every level", place)
    return vertical_limits(floor, ceiling)


def _layers_in_text(message: str) -> list[tuple[float, float]]:
    layers = [(values.level(m[1], "fl"), values.level(m[2] or m[3], "fl")) for m in _LAYER.finditer(message)]
    return layers + [(0.0, float(top)) for top in _TOP.findall(message)]
