"""The text of single fields: levels, speeds, times and names."""

import itertools
import math
import re
from collections.abc import Collection

from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_LEVEL, require_between
from atc_desktop.model.units import mach_to_kt

_FASTEST_MACH = 3.0


def unused_name(stem: str, taken: Collection[str]) -> str:
    return next(name for number in itertools.count(1) if (name := f"{stem}{number}") not in taken)


def parse_level(what: str, text: str) -> float:
    level = parse_number(what, text.strip().upper().removeprefix("FL"))
    require_between(what, level, 0, MAX_LEVEL)
    return level


def parse_direction_deg(what: str, text: str) -> float:
    direction_deg = parse_number(what, text.strip().removesuffix("°"))
    require_between(what, direction_deg, 0, 360)
    return direction_deg


def parse_knots(what: str, text: str, most_kt: float) -> float:
    speed_kt = parse_number(what, text.strip().lower().removesuffix("kt"))
    require_between(what, speed_kt, 0, most_kt)
    return speed_kt


def parse_speed(text: str, level: float) -> tuple[float, float | None]:
    """A typed speed in knots, and its Mach number if it was given as one: M0.78, M.78, M78 or 0.78."""
    digits = re.sub(r"^M0?(\d\d)$", r".\1", text.upper()).removeprefix("M").removesuffix("KT")
    value = parse_number("the speed", digits)
    if value > _FASTEST_MACH and not text.upper().startswith("M"):
        return value, None
    require_between("the Mach number", value, 0.1, _FASTEST_MACH)
    return mach_to_kt(value, level), value


def parse_time_s(what: str, text: str) -> float:
    found = re.fullmatch(r"(-?)(\d{1,4}):([0-5]\d):([0-5]\d)", text)
    if not found:
        raise InputError(f"{what} must be hours, minutes and seconds, such as 00:02:30")
    return (-1 if found[1] else 1) * float(int(found[2]) * 3600 + int(found[3]) * 60 + int(found[4]))


def parse_number(what: str, text: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{what} must be a number" + (f', not "{text}"' if text else ""))
    return value
