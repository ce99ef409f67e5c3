"""One moment of live traffic, from OpenSky's `states/all` or a receiver's `aircraft.json`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.json_text import Record, as_list, as_record, item_places
from atc_desktop.formats.parsing.summary import FilePlace, Summary
from atc_desktop.formats.parsing.times import epoch_s, has_date
from atc_desktop.formats.routes import (
    LEVEL_HOLD_TOLERANCE_FL,
    nearest_thousand_ft,
    without_repeated_waypoints,
)
from atc_desktop.formats.traffic.echoes import Target, find_echoes, has_made_up_address
from atc_desktop.model.errors import InputError
from atc_desktop.model.levels import CRUISING_LEVELS
from atc_desktop.model.limits import MAX_FLIGHTS, MAX_SPEED_KT, require_at_most, require_between
from atc_desktop.model.route import Waypoint
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import (
    FEET_PER_LEVEL,
    KNOTS_PER_MPS,
    METRES_PER_FOOT,
    SECONDS_PER_HOUR,
    Floats,
    Point,
    ahead,
)
from atc_desktop.model.words import counted
from atc_desktop.traffic.flight import Flight

_AIRCRAFT_LIST_KEYS = ("states", "aircraft", "ac")
_MAX_AGE_S = 60.0
_LEVEL_FLIGHT_FPM = 300.0
_ECHO_COMPARED_S = 10.0
_OPENSKY_FIELDS = 12
_RELAYED_SOURCES = ("tisb", "adsr")


class _AircraftState(NamedTuple):
    callsign: str
    lonlat: Point
    age_s: float
    level: float
    track_deg: float
    speed_kt: float
    climb_fpm: float
    selected_level: float | None
    address: str
    is_relayed: bool = False
    type: str | None = None


def is_snapshot(document: Record) -> bool:
    return any(key in document for key in _AIRCRAFT_LIST_KEYS) and ("states" in document or "now" in document)


def read_snapshot(document: Record, text: str, file: ParsedFile) -> None:
    key = next(key for key in _AIRCRAFT_LIST_KEYS if key in document)
    file.kind = "an OpenSky snapshot" if key == "states" else "a receiver's snapshot"
    items = as_list(document[key] or [], f'"{key}"')
    states = []
    for place, item in zip(item_places(text, key, "item", len(items)), items, strict=True):
        with file.summary.skipping("flight", place):
            aircraft = _from_opensky(item, document.get("time")) if key == "states" else _from_receiver(item)
            require_between("a speed in knots", aircraft.speed_kt, 1, MAX_SPEED_KT)
            if abs(aircraft.age_s) > _MAX_AGE_S:
                raise InputError(f"its position is more than {_MAX_AGE_S:.0f} s old")
            states.append((place, aircraft))
    if states:
        file.flight_builder = _Snapshot(states)
        now = document.get("time" if key == "states" else "now")
        if isinstance(now, float) and has_date(epoch_s(now)):
            file.time_zero_s = epoch_s(now)
        units = "metres and m/s" if key == "states" else "feet and knots"
        file.summary.add_remark(f"Read {counted(len(states), 'position')}, in {units}.")
        file.summary.add_remark(
            "Each aircraft flies straight on to the boundary. A climb or descent ends at the selected level, "
            "or else at the next cruising level."
        )


def _require_reported(**fields: object) -> None:
    for name, value in fields.items():
        if value is None:
            raise InputError(f"it reports no {name}")


def _first_given(*choices: object) -> object:
    return next((choice for choice in choices if choice is not None), None)


def _from_opensky(item: object, now: object) -> _AircraftState:
    state = as_list(item, "a state")
    if len(state) < _OPENSKY_FIELDS:
        raise InputError(f"a state needs at least {_OPENSKY_FIELDS} values")
    address, callsign, _, time, _, lon, lat, metres, on_ground, mps, track, climb_mps = state[
        :_OPENSKY_FIELDS
    ]
    if on_ground is True:
        raise InputError("it is on the ground")
    _require_reported(position=lat, altitude=metres, speed=mps, track=track)
    return _AircraftState(
        values.clean_name(callsign).upper(),
        values.position(lat, lon),
        epoch_s(values.number(now)) - epoch_s(values.number(time)) if now and time else 0.0,
        values.level(metres, "m"),
        values.number(track),
        values.number(mps) * KNOTS_PER_MPS,
        values.number(climb_mps or 0.0) / METRES_PER_FOOT * 60,
        None,
        values.clean_name(address).upper(),
    )


def _from_receiver(item: object) -> _AircraftState:
    """Older versions of dump1090 say `altitude`, `speed`, `vert_rate` and `nav_altitude`."""
    get = as_record(item, "an aircraft").get
    feet, knots = _first_given(get("alt_baro"), get("altitude")), _first_given(get("gs"), get("speed"))
    if feet == "ground":
        raise InputError("it is on the ground")
    _require_reported(position=get("lat"), altitude=feet, speed=knots, track=get("track"))
    selected = get("nav_altitude_mcp") or get("nav_altitude_fms") or get("nav_altitude")
    address = values.clean_name(get("hex")).upper()
    return _AircraftState(
        values.clean_name(get("flight")).upper(),
        values.position(get("lat"), get("lon")),
        values.number(get("seen_pos") or 0.0),
        values.level(feet, "ft"),
        values.number(get("track")),
        values.number(knots),
        values.number(_first_given(get("baro_rate"), get("vert_rate"), get("geom_rate"), 0.0)),
        round(values.level(selected, "ft"), 0) if selected else None,
        address,
        has_made_up_address(address) or str(get("type")).startswith(_RELAYED_SOURCES),
        values.aircraft_type(get("t")) or values.aircraft_type(get("type")),
    )


@dataclass(frozen=True)
class _Snapshot:
    states: list[tuple[FilePlace, _AircraftState]]

    @property
    def lonlats(self) -> Floats:
        return np.array([aircraft.lonlat for _, aircraft in self.states])

    def build_flights(self, context: ImportContext, summary: Summary) -> Iterator[tuple[FilePlace, Flight]]:
        flights, targets = [], []
        for index, (place, aircraft) in enumerate(self.states):
            context.progress.report(index / len(self.states))
            with summary.skipping("flight", place, aircraft.callsign or aircraft.address):
                flight = _extrapolated_flight(aircraft, context)
                flights.append((place, flight))
                now = Trajectory(flight.trajectory.between(0, _ECHO_COMPARED_S))
                targets.append(Target(aircraft.address, aircraft.callsign, aircraft.is_relayed, now))
            require_at_most("flights", len(flights), MAX_FLIGHTS)
        echoes = find_echoes(targets)
        for index, (place, flight) in enumerate(flights):
            if index in echoes:
                summary.skipped("flight", echoes[index], place)
            else:
                yield place, flight


def _extrapolated_flight(aircraft: _AircraftState, context: ImportContext) -> Flight:
    reported_point = context.to_plane(aircraft.lonlat)
    if not context.near_sector(np.array(reported_point), aircraft.speed_kt * _MAX_AGE_S / SECONDS_PER_HOUR):
        raise InputError("it is outside the sector")
    plane_track_deg = aircraft.track_deg + context.required_projection.north_deg(reported_point)
    start = ahead(reported_point, plane_track_deg, aircraft.speed_kt * aircraft.age_s / SECONDS_PER_HOUR)
    level, last_level = _present_and_final_level(aircraft)
    if not context.sector_contains(start, level):
        raise InputError("it is outside the sector")
    exit_distance_nmi = context.exit_distance_nmi(start, plane_track_deg)
    profile = [(0.0, level), (exit_distance_nmi, last_level)]
    if last_level != level:
        change_nmi = (last_level - level) * FEET_PER_LEVEL / aircraft.climb_fpm / 60 * aircraft.speed_kt
        if change_nmi < exit_distance_nmi:
            profile.insert(1, (change_nmi, last_level))
        else:
            profile[1] = (
                exit_distance_nmi,
                round(level + (last_level - level) * exit_distance_nmi / change_nmi, 2),
            )
    speed_kt = round(aircraft.speed_kt, 1)
    route = [Waypoint(ahead(start, plane_track_deg, nmi), level, speed_kt) for nmi, level in profile]
    return Flight(
        aircraft.callsign or aircraft.address, without_repeated_waypoints(route), type=aircraft.type
    )


def _present_and_final_level(aircraft: _AircraftState) -> tuple[float, float]:
    """Now, and once any climb or descent has ended."""
    level, climb_fpm, selected = aircraft.level, aircraft.climb_fpm, aircraft.selected_level
    if abs(climb_fpm) < _LEVEL_FLIGHT_FPM:
        nearest = float(nearest_thousand_ft(level))
        return (nearest, nearest) if abs(level - nearest) <= LEVEL_HOLD_TOLERANCE_FL else (level, level)
    if selected is not None and (selected - level) * climb_fpm >= 0:
        return level, selected
    if selected is not None and abs(selected - level) <= LEVEL_HOLD_TOLERANCE_FL:
        return selected, selected  # it has overshot a little, and will come back
    levels_ahead = [float(each) for each in (0, *CRUISING_LEVELS) if (each - level) * climb_fpm >= 0]
    return level, min(levels_ahead, key=lambda each: abs(each - level), default=level)
