"""The `wind` of our own scenario file: uniform, by level, or a grid."""

import numpy as np

from atc_desktop.formats.drift import DECIMALS, tidy_degrees
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.text import errors_at
from atc_desktop.formats.scenario.schema import WindGridItem, WindItem
from atc_desktop.formats.weather.winds import LevelWind, WindProfile
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_WIND_KT, require_between
from atc_desktop.model.wind import STILL_AIR, Wind
from atc_desktop.traffic.scenario import Scenario


def read_wind(given: WindItem | list[WindItem] | None, north_deg: float) -> Wind:
    if given is None or given == []:
        return STILL_AIR
    if isinstance(given, list):
        winds = []
        for index, item in enumerate(given):
            with errors_at(f"wind[{index}]"):
                if item.level is None:
                    raise InputError('the key "level" is missing')
                winds.append(_level_wind(item))
    with errors_at("wind"):
        if isinstance(given, list):
            return WindProfile(winds).turned(north_deg)
        if given.grid is not None and given == WindItem(grid=given.grid):
            return _field(given.grid)
        return WindProfile([_level_wind(given)]).turned(north_deg)


def _level_wind(item: WindItem) -> LevelWind:
    if item.grid is not None:
        raise InputError('a "grid" must be all that the wind has')
    if item.from_deg is None or item.speed_kt is None:
        raise InputError(f'the key "{"from_deg" if item.from_deg is None else "speed_kt"}" is missing')
    require_between("from_deg", item.from_deg, 0, 360)
    require_between("speed_kt", item.speed_kt, 0, MAX_WIND_KT)
    return LevelWind(_level(item.level or 0.0), item.from_deg, item.speed_kt)


def _level(value: float | str) -> float:
    return values.level(value, "fl") if isinstance(value, str) else value


def _field(grid: WindGridItem) -> Wind:
    try:
        x_kt, y_kt = np.array([grid.x_kt, grid.y_kt], dtype=float)
        vectors = (x_kt + 1j * y_kt).transpose(0, 2, 1)
    except ValueError:
        raise InputError('"x_kt" and "y_kt" must have, at every level, as many rows, all as long') from None
    return Wind(vectors, tuple(map(_level, grid.levels)), grid.corner_nmi, grid.spacing_nmi)


def wind_value(scenario: Scenario) -> object:
    """None for still air."""
    wind = scenario.wind
    if wind.is_still:
        return None
    if wind.is_field:
        vectors = wind.vectors_kt.transpose(0, 2, 1)
        place = {"corner_nmi": wind.corner, "spacing_nmi": wind.spacing_nmi, "levels": wind.levels}
        return {"grid": {**place, "x_kt": vectors.real.tolist(), "y_kt": vectors.imag.tolist()}}
    items = [
        {"level": level, "from_deg": tidy_degrees(from_deg) if kt else 0, "speed_kt": round(kt, DECIMALS)}
        for level, from_deg, kt in WindProfile.of(scenario).winds
    ]
    return {key: items[0][key] for key in ("from_deg", "speed_kt")} if wind.levels == (0,) else items
