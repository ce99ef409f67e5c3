"""The keys of our own scenario file, and plain words for a file that does not fit them."""

import re
from typing import Literal, TypeVar

import msgspec

from atc_desktop.formats.parsing.json_text import Record
from atc_desktop.formats.parsing.text import quoted, suggestion
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Point

FORMATS = (1, 2, 3)


class _Strict(msgspec.Struct, forbid_unknown_fields=True):
    pass


Item = TypeVar("Item", bound=_Strict)


class PartItem(_Strict):
    boundary: list[Point]
    holes: list[list[Point]] = msgspec.field(default_factory=list)


class AreaItem(_Strict):
    name: str
    boundary: list[Point] | None = None
    holes: list[list[Point]] = msgspec.field(default_factory=list)
    parts: list[PartItem] = msgspec.field(default_factory=list)
    floor: float | str | None = None
    ceiling: float | str | None = None


class MovingItem(_Strict):
    toward_deg: float
    speed_kt: float


class NoFlyItem(AreaItem):
    from_s: float | None = None
    until_s: float | None = None
    moving: MovingItem | None = None


class WindGridItem(_Strict):
    corner_nmi: Point
    spacing_nmi: float
    levels: list[float | str]
    x_kt: list[list[list[float]]]
    y_kt: list[list[list[float]]]


class WindItem(_Strict):
    from_deg: float | None = None
    speed_kt: float | None = None
    level: float | str | None = None
    grid: WindGridItem | None = None


class PointItem(_Strict):
    at: str | Point
    name: str | None = None
    level: float | str | None = None
    speed_kt: float | None = None
    overfly: bool = False


RouteItem = list[str | Point | PointItem]


class InstructionItem(_Strict):
    kind: str
    at_s: float | None = None
    value: float | str | None = None
    verb: str | None = None
    point: Point | None = None
    near: str | None = None
    rate_fpm: float | None = None
    by: str | None = None
    points: RouteItem | None = None
    start: str | Point | PointItem | None = None
    text: str | None = None  # tells whether the value was edited; the words are made from the other keys


class ClearanceItem(_Strict):
    given_s: float
    instructions: list[InstructionItem]
    held: list[InstructionItem] = msgspec.field(default_factory=list)


class FlightItem(_Strict):
    callsign: str
    route: RouteItem
    level: float | str
    mach: float | str | None = None
    speed_kt: float | None = None
    tas_kt: float | None = None
    type: str | None = None
    start_s: float = 0.0
    filed_route: RouteItem | None = None
    locked: bool = False
    exit_level: float | str | None = None
    clearances: list[ClearanceItem] = msgspec.field(default_factory=list)
    route_checksum: str | None = None


class LineItem(_Strict):
    points: list[Point]
    name: str = ""


class ScenarioDocument(_Strict):
    format: float
    coordinates: Literal["nmi", "lonlat"]
    sector: AreaItem
    name: str = ""
    description: str = ""
    origin: Point | None = None
    time_zero: str | None = None
    fixes: Record = msgspec.field(default_factory=dict)
    no_fly: list[NoFlyItem] = msgspec.field(default_factory=list)
    lines: list[LineItem] = msgspec.field(default_factory=list)
    flights: list[FlightItem] = msgspec.field(default_factory=list)
    wind: WindItem | list[WindItem] | None = None


_ITEM_TYPE_BY_KEY: dict[str, type[_Strict]] = {
    "sector": AreaItem,
    "no_fly": NoFlyItem,
    "moving": MovingItem,
    "wind": WindItem,
    "grid": WindGridItem,
    "parts": PartItem,
    "lines": LineItem,
    "flights": FlightItem,
    "route": PointItem,
    "filed_route": PointItem,
    "clearances": ClearanceItem,
    "instructions": InstructionItem,
    "held": InstructionItem,
    "points": PointItem,
    "start": PointItem,
}
_TYPE_NAMES = {
    "float": "a number",
    "int": "a number",
    "str": "text",
    "bool": "true or false",
    "array": "a list",
}
_TYPE_NAMES |= {"object": "an object", "null": "null"}


def is_scenario(document: Record) -> bool:
    keys = {key.casefold() for key in document}
    return len(keys & {"format", "coordinates", "sector", "flights"}) >= 2 or keys == {"format"}


def validated_document(given: Record) -> ScenarioDocument:
    document = {
        key.casefold(): value if key.casefold() == "fixes" else _with_lower_case_keys(value)
        for key, value in given.items()
    }
    version = document.get("format", float(FORMATS[0]))
    if isinstance(version, float) and version > FORMATS[-1]:
        raise InputError(
            f"it is in format {version:g}, and this version reads up to format {FORMATS[-1]}; "
            "update ATC Desktop"
        )
    if version not in FORMATS or version is True:
        raise InputError(f"format: must be the number 1, 2 or 3, not {quoted(version)}")
    if isinstance(coordinates := document.get("coordinates"), str):
        document["coordinates"] = coordinates.strip().casefold()
    return _converted(document, ScenarioDocument)


def validated_instruction(given: object) -> InstructionItem:
    return _converted(_with_lower_case_keys(given), InstructionItem)


def _converted(given: object, item_type: type[Item]) -> Item:
    try:
        return msgspec.convert(given, item_type)
    except msgspec.ValidationError as error:
        raise InputError(_plain_message(str(error), item_type)) from None
    except UnicodeError:
        raise InputError("a key or a value is not valid Unicode") from None


def _with_lower_case_keys(value: object) -> object:
    if isinstance(value, dict):
        return {key.casefold(): _with_lower_case_keys(item) for key, item in value.items()}
    return [_with_lower_case_keys(item) for item in value] if isinstance(value, list) else value


def _plain_message(message: str, root_type: type[_Strict]) -> str:
    cause, _, place = message.rpartition(" - at `$") if " - at `$" in message else (message, "", "")
    place = place.strip("`.")
    if match := re.fullmatch(r"Object contains unknown field `(.*)`", cause, re.DOTALL):
        key = re.sub(r"\[\d+\]", "", place).rpartition(".")[2]
        known = _ITEM_TYPE_BY_KEY.get(key, root_type).__struct_fields__
        cause = f"unknown key {quoted(match[1])}{suggestion(match[1], known)}"
    elif match := re.fullmatch(r"Object missing required field `(.*)`", cause):
        cause = f"the key {quoted(match[1])} is missing"
    elif cause.startswith("Expected `array` of"):
        cause = "a position must be two numbers"
    elif match := re.fullmatch(r"Expected `(.*)`, got `(.*)`", cause):
        wanted = " or ".join(_TYPE_NAMES.get(kind, kind) for kind in match[1].split(" | ") if kind != "null")
        cause = f"must be {wanted}, not {_TYPE_NAMES.get(match[2], match[2])}"
    elif cause.startswith("Invalid enum value"):
        cause = 'must be "lonlat" or "nmi"'
    return f"{place}: {cause}" if place else cause
