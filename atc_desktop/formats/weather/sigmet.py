"""SIGMETs from aviationweather.gov, as GeoJSON features or as plain JSON records."""

import re

from atc_desktop.formats.airspace.geometries import geometry_parts, polygon_rings
from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.json_text import Record, as_list, as_record, item_places
from atc_desktop.formats.parsing.summary import FilePlace
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.shapes import Rings, Shape, vertical_limits
from atc_desktop.formats.weather.sigmet_motion import movement, validity_s
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_LEVEL

_SIGMET_KEYS = ("rawSigmet", "rawAirSigmet", "validTimeFrom", "firId", "airSigmetType")
# International SIGMETs have a base and a top; those of the United States have two of each. All are feet,
# except in a G-AIRMET, which has hundreds of feet.
_BASE_KEYS = ("base", "altitudeLow1", "altitudeLow2")
_TOP_KEYS = ("top", "altitudeHi1", "altitudeHi2")
_LAYER = re.compile(
    r"(?<!TOP )(?<!TOPS )\b(SFC|FL\d{3}|\d{3,5}(?:FT|M))/(?:(?:FL)?(\d{3})|(\d{3,5}(?:FT|M)))\b"
)
_TOP = re.compile(r"\bTOPS? (?:TO |BLW )?FL(?:\d{3}/(?:FL)?)?(\d{3})\b")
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
    file.summary.add_remark("Each hazard is a no-fly zone, with the hours and the movement that it gives.")
    region = record.get("firId") or record.get("icaoId")
    words = (region, record.get("seriesId"), record.get("hazard"))
    name = values.clean_name(" ".join(filter(None, map(values.clean_name, words)))) or "SIGMET"
    if geometry is None:
        polygons = _listed_polygons(record.get("coords") or [], place, file)
    else:
        polygons = [polygon_rings(rings) for kind, rings in geometry_parts(geometry) if kind == "polygon"]
    polygons = [rings for rings in polygons if rings and len(rings[0]) >= 3]
    if not polygons or record.get("geom") == "LINE":
        raise InputError(f"it is a point or a line, not an area: {quoted(name)}")
    message = " ".join(str(record.get("rawSigmet") or record.get("rawAirSigmet") or "").upper().split())
    floor, ceiling = _floor_and_ceiling(record, message, place, file)
    validity = drift = None
    try:
        validity = validity_s(record)
    except InputError as error:
        file.summary.add("Gave no hours to", "SIGMET", str(error), [place])
    try:
        drift = movement(record, message)
    except InputError as error:
        file.summary.add("Kept still", "SIGMET", str(error), [place])
    file.shapes.append(Shape(name, polygons, place, floor, ceiling, "no_fly", validity=validity, drift=drift))


def _listed_polygons(coords: object, place: FilePlace, file: ParsedFile) -> list[Rings]:
    """One list of points, or a list of such lists."""
    items = as_list(coords, '"coords"')
    polygons = []
    for outline in items if items and isinstance(items[0], list) else [items]:
        points = [as_record(point or {}, "a point") for point in as_list(outline, "an area")]
        lonlats = [[point.get("lon"), point.get("lat")] for point in points]
        if empty := lonlats.count([None, None]):
            file.summary.add("Left out", "point", "it is empty", [place], empty)
        polygons.append(polygon_rings([[lonlat for lonlat in lonlats if lonlat != [None, None]]]))
    return polygons


def _floor_and_ceiling(
    record: Record, message: str, place: FilePlace, file: ParsedFile
) -> tuple[float | None, float | None]:
    """The wider of what the fields and the text say."""
    floor, ceiling = _levels_in_fields(record)
    if _OPEN_TOP.search(message):
        # "TOP ABV FL380" comes with a top of 38,000 ft, although the hazard goes higher.
        return vertical_limits(floor if floor != ceiling else None, None)
    layers = [(values.level(m[1], "fl"), values.level(m[2] or m[3], "fl")) for m in _LAYER.finditer(message)]
    layers += [(floor or 0.0, float(top)) for top in _TOP.findall(message)]
    if layers:
        lowest, highest = min(low for low, _ in layers), max(high for _, high in layers)
        if ceiling is None:
            floor, ceiling = lowest, highest
            file.summary.repaired("SIGMET", "it has no top, so its levels were taken from its text", place)
        elif lowest < (floor or 0) - 1 or highest > ceiling + 1:
            floor, ceiling = min(floor or 0, lowest), max(ceiling, highest)
            file.summary.repaired("SIGMET", "it has wider levels in its text, which were taken", place)
    if ceiling is None or (floor or 0) >= ceiling:
        floor = ceiling = None
        file.summary.repaired("SIGMET", "it has no usable top, so it blocks every level", place)
    return vertical_limits(floor, ceiling)


def _levels_in_fields(record: Record) -> tuple[float | None, float | None]:
    # Icing may start at the freezing level, "FZL", which can be as low as the ground.
    bases, tops = (
        [values.altitude_and_unit(record[key]) for key in keys if record.get(key) and record[key] != "FZL"]
        for keys in (_BASE_KEYS, _TOP_KEYS)
    )
    unit = "fl" if tops and max(tops)[0] <= MAX_LEVEL else "ft"
    floors, ceilings = (
        [values.to_level(amount, own or unit) for amount, own in each] for each in (bases, tops)
    )
    return min(floors, default=None), max(ceilings, default=None)
