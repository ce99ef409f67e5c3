"""Where in a NetCDF file the wind is: its variables, and its positions, levels and times."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np

from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.parsing.values import normalised_key
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_LEVEL, require_at_most
from atc_desktop.model.units import KNOTS_PER_MPS, Floats
from atc_desktop.model.words import listed

Dataset = Variable = Any  # of netCDF4, which is imported only when a file needs it

_MAX_AXIS_VALUES = 2_000_000
_EAST = re.compile(r"(u|ua|uwnd|ugrd\w*|uwind|ucomponentofwind\w*|eastwardwind)")
_NORTH = re.compile(r"(v|va|vwnd|vgrd\w*|vwind|vcomponentofwind\w*|northwardwind)")
_PRESSURE_IN_NAME = re.compile(r"_(\d+)mb$")  # wgrib2 writes a variable for each level
_PRESSURE_NAMES = re.compile(r"level|lev|plev|pressure|pressurelevel|isobaric\w*")
_HPA_PER_UNIT = {
    **dict.fromkeys(("hpa", "mb", "mbar", "millibar", "millibars", "hectopascal", "hectopascals"), 1.0),
    **dict.fromkeys(("pa", "pascal", "pascals"), 0.01),
}
_KNOTS_PER_UNIT = {
    **dict.fromkeys(("", "ms", "ms1", "msec", "mps", "meterssecond", "metersecond"), KNOTS_PER_MPS),
    **dict.fromkeys(("meterspersecond", "metrespersecond", "metersecond1"), KNOTS_PER_MPS),
    **dict.fromkeys(("kt", "kts", "kn", "knot", "knots"), 1.0),
    **dict.fromkeys(("kmh", "kmh1", "kmhr"), KNOTS_PER_MPS / 3.6),
}


class Axis(NamedTuple):
    """`dimension` is None for a single value that the wind's variables have no dimension for."""

    dimension: str | None
    values: Floats


class Layer(NamedTuple):
    """One pressure level: the names of its two variables, and its index in them if they have several."""

    level: float
    east: str
    north: str
    index_by_dimension: dict[str, int]


class Layout(NamedTuple):
    """`layers` rise. `times` are in seconds since 1970."""

    layers: list[Layer]
    lons: Axis
    lats: Axis
    times: Axis | None


def layout_of(dataset: Dataset) -> Layout:
    easts, norths = (
        _components(dataset, "eastward_wind", _EAST),
        _components(dataset, "northward_wind", _NORTH),
    )
    if not easts or not norths:
        lacks = "eastward wind (u)" if not easts else "northward wind (v)"
        has = listed(map(quoted, dataset.variables), 12) or "none"
        raise InputError(f"it has no {lacks} on pressure levels; its variables are {has}")
    by_north = {(level, *index.items()): name for level, name, index in _levels(dataset, norths)}
    layers = {
        level: Layer(level, name, by_north[level, *index.items()], index)
        for level, name, index in _levels(dataset, easts)
        if (level, *index.items()) in by_north and -20 <= level <= MAX_LEVEL
    }
    if not layers:
        raise InputError(f"its wind {quoted(easts[0].name)} is not on pressure levels, in hPa or Pa")
    rising = [layers[level] for level in sorted(layers)]
    first = dataset.variables[rising[0].east]
    for name in (name for layer in rising for name in (layer.east, layer.north)):
        knots_per_unit(dataset.variables[name])
        if set(dataset.variables[name].dimensions) != set(first.dimensions):
            raise InputError(f"{quoted(name)} and {quoted(first.name)} are not on the same grid")
    lons, lats = _degrees(dataset, first, "longitude", "east"), _degrees(dataset, first, "latitude", "north")
    if lons.dimension == lats.dimension:
        raise InputError("its wind is at scattered points, not on a grid of latitudes and longitudes")
    return Layout(rising, lons, lats, _times(dataset, first))


def knots_per_unit(variable: Variable) -> float:
    if (unit := _attribute(variable, "units")) not in _KNOTS_PER_UNIT:
        raise InputError(f"{quoted(variable.name)} is in an unknown unit: {quoted(str(variable.units))}")
    return _KNOTS_PER_UNIT[unit]


def pressure_level(hpa: float) -> float:
    """The flight level at which the standard atmosphere has a pressure, up to 65,000 ft."""
    if hpa >= 226.3206:
        return round(1454.4216 * (1 - float((hpa / 1013.25) ** 0.190263)), 1)
    return round(360.8924 + 208.0583 * float(np.log(226.3206 / hpa)), 1)


def numbers(values: object) -> Floats:
    """NaN where a value is missing."""
    return np.asarray(np.ma.filled(np.ma.asarray(values).astype(float), np.nan))


def _attribute(variable: Variable, name: str) -> str:
    return normalised_key(str(getattr(variable, name, "")))


def _components(dataset: Dataset, standard_name: str, pattern: re.Pattern[str]) -> list[Variable]:
    return [
        variable
        for name, variable in dataset.variables.items()
        if variable.ndim >= 2
        and (
            _attribute(variable, "standard_name") == normalised_key(standard_name)
            or pattern.fullmatch(normalised_key(name))
        )
    ]


def _coordinates(dataset: Dataset, wind: Variable) -> list[Variable]:
    """The variables that may be its axes: first those named after a dimension, and last single values."""
    found = [
        variable
        for variable in dataset.variables.values()
        if variable.ndim <= 1 and set(variable.dimensions) <= set(wind.dimensions)
        if np.issubdtype(variable.dtype, np.number)
    ]
    return sorted(found, key=lambda variable: (variable.name not in wind.dimensions, -variable.ndim))


def _axis(variable: Variable) -> Axis:
    require_at_most(f"values in {quoted(variable.name)}", int(variable.size), _MAX_AXIS_VALUES)
    values = numbers(variable[...]).ravel()
    if not len(values) or not np.isfinite(values).all():
        raise InputError(f"{quoted(variable.name)} has values missing")
    return Axis(variable.dimensions[0] if variable.ndim else None, values)


def _levels(dataset: Dataset, winds: list[Variable]) -> Iterator[tuple[float, str, dict[str, int]]]:
    for wind in winds:
        if named := _PRESSURE_IN_NAME.search(wind.name):
            axis: Axis | None = Axis(None, np.array([float(named[1])]))
        else:
            axis = next(filter(None, map(_pressures_hpa, _coordinates(dataset, wind))), None)
        if axis is not None:
            for index, hpa in enumerate(axis.values.tolist()):
                if hpa > 0:
                    yield pressure_level(hpa), wind.name, {axis.dimension: index} if axis.dimension else {}


def _pressures_hpa(variable: Variable) -> Axis | None:
    unit = _attribute(variable, "units")
    if unit in _HPA_PER_UNIT:
        axis = _axis(variable)
        return axis._replace(values=axis.values * _HPA_PER_UNIT[unit])
    if unit or not _PRESSURE_NAMES.fullmatch(normalised_key(variable.name)):
        return None
    axis = _axis(variable)
    if axis.values.max() < 150:  # a model's own levels are numbered from 1
        return None
    return axis._replace(values=axis.values / (100 if axis.values.max() > 1_100 else 1))


def _degrees(dataset: Dataset, wind: Variable, name: str, side: str) -> Axis:
    for variable in _coordinates(dataset, wind):
        if variable.ndim and (
            normalised_key(variable.name) in (name, name[:3], f"{name[:3]}0")
            or _attribute(variable, "standard_name") == name
            or re.fullmatch(f"degrees?({side}|{side[0]})", _attribute(variable, "units"))
        ):
            axis = _axis(variable)
            if np.abs(axis.values).max() > (90.001 if name == "latitude" else 720):
                raise InputError(f"{quoted(variable.name)} is not a {name} in degrees")
            if len(np.unique(axis.values % 360)) < 2:
                raise InputError(f"it has only one {name}; a field needs at least two")
            return axis
    raise InputError(f"its wind has no axis of {name}; regrid it to regular latitudes and longitudes")


def _times(dataset: Dataset, wind: Variable) -> Axis | None:
    import netCDF4

    clocks = [each for each in _coordinates(dataset, wind) if " since " in str(getattr(each, "units", ""))]
    if not clocks:
        return None
    # A forecast also says when it was made, which is not when it holds.
    clock = min(clocks, key=lambda each: (-each.ndim, "reference" in _attribute(each, "standard_name")))
    axis = _axis(clock)
    try:
        moments: Any = netCDF4.num2date(
            axis.values,
            clock.units,
            getattr(clock, "calendar", "standard"),
            only_use_cftime_datetimes=True,
        )
        seconds = [datetime(*each.timetuple()[:6], tzinfo=UTC).timestamp() for each in moments]
    except (ValueError, OverflowError, TypeError):
        raise InputError(f"its times cannot be read as dates: {quoted(str(clock.units))}") from None
    return axis._replace(values=np.array(seconds))
