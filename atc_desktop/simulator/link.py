"""Reads BlueSky's aircraft, shapes and wind, and gives it commands."""

import logging
import math
import re
import sys
from functools import lru_cache
from pathlib import Path
from typing import Any

import bluesky
import numpy as np
from bluesky.tools import areafilter
from numpy.typing import NDArray

from atc_desktop.formats.bluesky.arguments import Speed
from atc_desktop.formats.parsing.text import printable, quoted, suggestion
from atc_desktop.formats.shapes import Shape, circle, densified_outline, vertical_limits
from atc_desktop.model.aircraft import Performance, performance_of
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import FEET_PER_LEVEL, KNOTS_PER_MPS, METRES_PER_FOOT, Floats
from atc_desktop.simulator.states import AircraftState, RouteFix, Vertical

_METRES_PER_LEVEL = METRES_PER_FOOT * FEET_PER_LEVEL
_FPM_PER_MPS = 60 / METRES_PER_FOOT
_FASTEST_MACH = 2.0  # BlueSky keeps a Mach number and a calibrated airspeed in one variable
_SLOWEST_KT = 60.0
_STEADY_MPS = 0.5
_LOWEST_LEVEL = 5.0
_TOP_OF_WIND_FL = 449.0  # a wind profile raises an error above this


def time_s() -> float:
    return float(bluesky.sim.simt)


def step_s() -> float:
    return float(bluesky.sim.simdt)


def send(command: str) -> None:
    """Give a command, which is carried out before the next step."""
    bluesky.stack.stack(command)


def echo(text: str) -> None:
    bluesky.stack.stack(f"ECHO {printable(text).replace(';', ',')}")


def cause_of(error: Exception) -> str:
    """An error in words for the console. The trace of a fault goes to the terminal."""
    if isinstance(error, InputError):
        return printable(str(error))
    logging.getLogger(__name__).error("A fault in the SSPP plugin", exc_info=error)
    return printable(f"a fault in the plugin, {type(error).__name__}: {error}")


def scenario_name() -> str:
    return printable(bluesky.stack.get_scenname() or "BlueSky")[:100]


def output_folder() -> Path:
    return Path(bluesky.resource(bluesky.settings.log_path))


def aircraft_states() -> list[AircraftState]:
    """The states of the aircraft that are airborne."""
    traffic = bluesky.traf
    pilot, allowed, unlimited = traffic.ap, traffic.aporasas, np.full(traffic.ntraf, np.inf)
    arrays = {
        **{name: getattr(traffic, name) for name in ("lon", "lat", "alt", "gs", "trk", "tas", "swhdgsel")},
        **{
            name: getattr(traffic, name)
            for name in (
                "swlnav",
                "swvnav",
                "swvnavspd",
                "selalt",
                "selvs",
                "selspd",
                "windeast",
                "windnorth",
            )
        },
        **{name: getattr(traffic.perf, name, unlimited) for name in ("hmax", "mmo", "vmax")},
        "selected_trk": pilot.trk,
        "allowed_alt": allowed.alt,
        "allowed_vs": allowed.vs,
        "allowed_tas": allowed.tas,
    }
    rows = (
        dict(zip(arrays, row, strict=True))
        for row in zip(*(a.tolist() for a in arrays.values()), strict=False)
    )
    return [
        _state(callsign, designator, route, row)
        for callsign, designator, route, row in zip(traffic.id, traffic.type, pilot.route, rows, strict=False)
        if min(row["tas"], row["allowed_tas"]) * KNOTS_PER_MPS >= _SLOWEST_KT
        and row["selspd"] > 0
        and _level(row["alt"]) >= _LOWEST_LEVEL
    ]


def _state(callsign: str, designator: str, route: Any, row: dict[str, float]) -> AircraftState:
    level, speed, fixes = _level(row["alt"]), _speed(row["selspd"]), _fixes(route)
    has_vnav, has_vnav_speed = bool(row["swvnav"]), bool(row["swvnavspd"])
    known_type = designator.upper() if re.fullmatch(r"[A-Z][A-Z0-9]{1,3}", designator.upper()) else None
    return AircraftState(
        callsign=str(callsign),
        type=known_type,
        lonlat=((row["lon"] + 180) % 360 - 180, row["lat"]),
        level=level,
        track_deg=row["trk"],
        ground_speed_kt=row["gs"] * KNOTS_PER_MPS,
        drift=complex(row["windeast"], row["windnorth"]) / row["tas"],
        is_accelerating=abs(row["allowed_tas"] - row["tas"]) > _STEADY_MPS,
        is_turning=bool(row["swhdgsel"]),
        selected_track_deg=None if row["swlnav"] and fixes else row["selected_trk"] % 360,
        route=fixes,
        active=min(max(route.iactwp, 0), len(fixes) - 1),
        vertical=Vertical(
            has_vnav,
            None if has_vnav else _level(row["selalt"]),
            abs(row["selvs"]) * _FPM_PER_MPS,
            has_vnav_speed,
            None if has_vnav_speed else speed,
        ),
        target_level=max(_level(row["allowed_alt"]), 0.0),
        target_rate_fpm=abs(row["allowed_vs"]) * _FPM_PER_MPS,
        speed=speed,
        speed_share=row["allowed_tas"] * KNOTS_PER_MPS / speed.true_kt(level),
        performance=_performance(known_type, row["hmax"], row["mmo"], row["vmax"]),
    )


def _fixes(route: Any) -> tuple[RouteFix, ...]:
    columns = (route.wpname, route.wplon, route.wplat, route.wpalt, route.wpspd, route.wptype, route.wpstack)
    return tuple(
        RouteFix(
            str(name),
            (float(lon), float(lat)),
            _level(altitude_m) if altitude_m >= 0 else None,
            _speed(speed) if speed > 0 else None,
            kind == route.runway or any(re.search(r"\bDEL(ETE)?\b", each.upper()) for each in commands),
        )
        for name, lon, lat, altitude_m, speed, kind, commands in zip(*columns, strict=False)
    )


def _level(altitude_m: float) -> float:
    return round(float(altitude_m) / _METRES_PER_LEVEL, 4)


def _speed(value: float) -> Speed:
    return Speed(float(value), True) if value < _FASTEST_MACH else Speed(float(value) * KNOTS_PER_MPS, False)


@lru_cache(1000)
def _performance(designator: str | None, ceiling_m: float, mach: float, calibrated_mps: float) -> Performance:
    """The tighter of our limits and BlueSky's, which would level off or slow down without a word."""
    own = performance_of(designator)
    return own._replace(
        ceiling=math.floor(min(own.ceiling, _level(ceiling_m) or math.inf)),
        max_mach=min(own.max_mach, mach or math.inf),
        max_ias_kt=math.floor(min(own.max_ias_kt, calibrated_mps * KNOTS_PER_MPS or math.inf)),
    )


def has_wind() -> bool:
    return bool(bluesky.traf.wind.winddim)


def wind_kt(lonlats: Floats, level: float) -> NDArray[np.complex128]:
    """The wind at some places, as true east + north·i."""
    altitudes_m = np.full(len(lonlats), min(level, _TOP_OF_WIND_FL) * _METRES_PER_LEVEL)
    north, east = bluesky.traf.wind.getdata(lonlats[:, 1].copy(), lonlats[:, 0].copy(), altitudes_m)
    return np.asarray((np.ravel(east) + 1j * np.ravel(north)) * KNOTS_PER_MPS)


def drawn_shapes() -> dict[str, object]:
    """The shapes by name. Each is good only for seeing whether it has been drawn anew."""
    return {name: each for name, each in areafilter.basic_shapes.items() if each.kind() != "LINE"}


def experiment_area_name() -> str:
    """The name of the area of the command EXP or AREA, if their plugin is loaded."""
    area = getattr(sys.modules.get("bluesky.plugins.area"), "area", None)
    return str(area.exparea or area.delarea) if area else ""


def shape(name: str) -> Shape:
    if name not in (shapes := drawn_shapes()):
        raise InputError(f"no BOX, CIRCLE or POLY is called {quoted(name)}{suggestion(name, shapes)}")
    drawn = areafilter.getArea(name)
    numbers = [float(each) for each in drawn.coordinates]
    corners = list(zip(numbers[1::2], numbers[::2], strict=False))
    if drawn.kind() == "CIRCLE":
        corners = circle(corners[0], numbers[2])
    elif drawn.kind() == "BOX":
        (west, south), (east, north) = corners
        corners = [(west, south), (east, south), (east, north), (west, north)]
    levels = vertical_limits(_level(drawn.bottom), _level(drawn.top))
    return Shape(name, [[densified_outline(corners)]], "", *levels)
