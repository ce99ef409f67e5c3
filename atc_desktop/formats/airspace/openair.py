"""OpenAir airspace: polygons, circles and arcs, with their limits."""

import re
from dataclasses import dataclass, field

import numpy as np

from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.parsing import limits, values
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.parsing.text_file import TextFile
from atc_desktop.formats.shapes import WGS84, Role, Shape, arc, circle, role_from_labels, vertical_limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_AREA_VERTICES, require_at_most
from atc_desktop.model.units import METRES_PER_NMI, Point

_CLASS_RECORD = re.compile(r"^[ \t]*AC[ \t]+\w", re.IGNORECASE | re.MULTILINE)
_OUTLINE_RECORD = re.compile(r"^[ \t]*(D[PABC][ \t]+\d|V[ \t]+X)", re.IGNORECASE | re.MULTILINE)
_NO_FLY_CLASSES = ("P", "R", "Q")
# Labels, frequencies, times, colours and terrain: nothing that a scenario holds.
_IGNORED_RECORDS = ("AT", "AF", "AG", "AA", "AX", "AI", "SP", "SB", "TO", "TC")
_ARC_ENDS = re.compile(r"(.{1,60}?[EW])[\s,]+(.{1,60})", re.IGNORECASE)


@dataclass
class _Airspace:
    line: int
    labels: list[str]
    name: str = ""
    floor: float | None = None
    ceiling: float | None = None
    points: list[Point] = field(default_factory=list)
    centre: Point | None = None
    clockwise: bool = True
    has_error: bool = False


def is_openair(head: str) -> bool:
    return bool(_CLASS_RECORD.search(head) and _OUTLINE_RECORD.search(head))


def read_openair(text_file: TextFile, file: ParsedFile) -> None:
    file.kind = "OpenAir"
    text_file.require_ordinary_size()
    airspace, vertices = None, 0
    for number, line in enumerate(text_file.lines(limits.MAX_LINES), 1):
        record, _, text = " ".join(line.partition("*")[0].split()).partition(" ")
        record = record.upper()
        if record in ("AC", "TO", "TC"):
            vertices += _add_shape(airspace, file)
            require_at_most("vertices", vertices, limits.MAX_VERTICES)
            airspace = _Airspace(number, [text]) if record == "AC" else None
        elif airspace and record and not airspace.has_error:
            try:
                _read_record(airspace, record, text, number, file)
            except InputError as error:
                # An outline with a point left out would be a different area.
                file.summary.add("Skipped", "airspace", str(error), [number], name=airspace.name)
                airspace.has_error = True
    _add_shape(airspace, file)


def _add_shape(airspace: _Airspace | None, file: ParsedFile) -> int:
    """Returns the number of its vertices."""
    if airspace is None or airspace.has_error:
        return 0
    name = airspace.name or f"Airspace at line {airspace.line}"
    is_no_fly = any(label.upper() in _NO_FLY_CLASSES for label in airspace.labels)
    # OpenAir holds only airspace, so whatever is not a no-fly zone could be a sector.
    role: Role = "no_fly" if is_no_fly else role_from_labels(*airspace.labels, name) or "sector"
    with file.summary.skipping("airspace", airspace.line):
        floor, ceiling = vertical_limits(airspace.floor, airspace.ceiling)
        file.shapes.append(Shape(name, [[np.array(airspace.points)]], airspace.line, floor, ceiling, role))
    file.require_within_limits()
    return len(airspace.points)


def _read_record(airspace: _Airspace, record: str, text: str, line: int, file: ParsedFile) -> None:
    if record == "AN":
        airspace.name = values.clean_name(text)
    elif record == "AY":
        airspace.labels.append(text)
    elif record == "AL":
        airspace.floor = _vertical_limit(text, line, file)
    elif record == "AH":
        airspace.ceiling = _vertical_limit(text, line, file)
    elif record == "V":
        variable, _, value = (part.strip() for part in text.partition("="))
        if variable.upper() == "X":
            airspace.centre = _position(value)
        elif variable.upper() == "D":
            airspace.clockwise = not value.startswith("-")
    elif record == "DP":
        airspace.points.append(_position(text))
    elif record in ("DA", "DB", "DC"):
        airspace.points += _arc_or_circle(airspace, record, text.partition(";")[0])
    elif record == "DY":
        raise InputError("airways (DY) are not read")
    elif record not in _IGNORED_RECORDS:
        file.summary.skipped("line", f"not an OpenAir record: {quoted(record)}", line)
    require_at_most("vertices in an airspace", len(airspace.points), MAX_AREA_VERTICES)


def _vertical_limit(text: str, line: int, file: ParsedFile) -> float | None:
    try:
        level = values.level(text, "ft")
    except InputError as error:
        file.summary.repaired("airspace", f"a limit was left open because it is {error}", line)
        return None
    if level and text.upper().endswith(("AGL", "SFC", "GND")):
        file.summary.repaired("limit", "a height above the ground is taken as one above the sea", line)
    return level


def _position(text: str) -> Point:
    return values.position(*values.split_position(text.partition(";")[0]))


def _arc_or_circle(airspace: _Airspace, record: str, text: str) -> list[Point]:
    centre = airspace.centre
    if centre is None:
        raise InputError("an arc or a circle has no centre (V X=)")
    if record == "DC":
        return circle(centre, values.number(text))
    if record == "DA":
        if text.count(",") != 2:
            raise InputError(f"DA needs a radius and two bearings: {quoted(text)}")
        radius_nmi, from_deg, to_deg = map(values.number, text.split(","))
        return arc(centre, (radius_nmi, radius_nmi), from_deg, _sweep_deg(airspace, from_deg, to_deg))
    ends = _ARC_ENDS.fullmatch(text.strip())
    if ends is None:
        raise InputError(f"DB needs two positions: {quoted(text)}")
    (from_deg, _, from_m), (to_deg, _, to_m) = (WGS84.inv(*centre, *_position(end)) for end in ends.groups())
    radii_nmi = (from_m / METRES_PER_NMI, to_m / METRES_PER_NMI)
    between = arc(centre, radii_nmi, from_deg, _sweep_deg(airspace, from_deg, to_deg))[1:-1]
    return [_position(ends[1]), *between, _position(ends[2])]


def _sweep_deg(airspace: _Airspace, from_deg: float, to_deg: float) -> float:
    sign = 1 if airspace.clockwise else -1
    return sign * ((sign * (to_deg % 360 - from_deg % 360)) % 360 or 360)
