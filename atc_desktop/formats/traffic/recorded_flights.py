"""Turns recordings into flights. Several files share one clock, and may share flights."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from atc_desktop.formats.contents import Recording
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.table import numbered_place
from atc_desktop.formats.parsing.times import moment_text
from atc_desktop.formats.routes import SHORTEST_LEG_NMI
from atc_desktop.formats.traffic.track_cleaning import find_spikes, simplified_trajectory, split_into_flights
from atc_desktop.formats.traffic.tracks import record_skipped_rows
from atc_desktop.model import limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight, Waypoint
from atc_desktop.model.trajectory import LEVEL, TIME, Trajectory, X
from atc_desktop.model.units import SECONDS_PER_HOUR, Floats

# Rows this far outside the sector or the time window still shape the legs that reach in.
_MARGIN_NMI = 300.0
_MARGIN_S = SECONDS_PER_HOUR
_MIN_TIME_IN_SECTOR_S = 20.0
_FIRST_REPORT_WITHIN_S = 15.0
_STATIONARY_KT = 30.0


@dataclass(frozen=True)
class _JoinedRecordings:
    """Numbers the rows of all recordings in one series. Each recording starts at its `first_rows`."""

    recordings: Sequence[Recording]
    summaries: Sequence[Summary]
    first_rows: np.ndarray

    def skip(self, row_numbers: np.ndarray, cause: str, noun: str = "row") -> None:
        file_indices = self.first_rows.searchsorted(row_numbers, "right") - 1
        for file_index in np.unique(file_indices).tolist():
            recording = self.recordings[file_index]
            places = recording.places[row_numbers[file_indices == file_index] - self.first_rows[file_index]]
            record_skipped_rows(self.summaries[file_index], cause, places, recording.place_noun, noun)

    def locate(self, row_number: int) -> tuple[int, int | str]:
        file_index = int(self.first_rows.searchsorted(row_number, "right")) - 1
        recording = self.recordings[file_index]
        return file_index, numbered_place(
            int(recording.places[row_number - self.first_rows[file_index]]), recording.place_noun
        )

    def aircraft_type(self, row_number: int) -> str | None:
        file_index, _ = self.locate(row_number)
        recording = self.recordings[file_index]
        return recording.types[int(recording.aircraft_index[row_number - self.first_rows[file_index]])]


def recorded_flights(
    recordings: Sequence[Recording],
    summaries: Sequence[Summary],
    context: ImportContext,
    window_s: tuple[float, float],
) -> tuple[list[tuple[int, int | str, Flight]], str]:
    """Each flight with its recording and its place there, by entry time. Also what time 0 stands for."""
    joined = _JoinedRecordings(recordings, summaries, np.cumsum([0, *(len(r.rows) for r in recordings[:-1])]))
    first_s = min(float(recording.rows[:, TIME].min()) for recording in recordings)
    transits = []
    for callsign, row_number, rows in _clean_tracks(joined, context, window_s):
        file_index, place = joined.locate(row_number)
        with summaries[file_index].skipping("track", place):
            inside = _part_in_sector(rows, context, first_s, window_s)
            transits.append((file_index, place, callsign, inside, joined.aircraft_type(row_number)))
        limits.require_at_most("flights (take a shorter time window)", len(transits), limits.MAX_FLIGHTS)
    if not transits:
        return [], ""
    transits.sort(key=lambda transit: (transit[3][0, TIME], transit[2]))
    zero_s = window_s[0] if math.isfinite(window_s[0]) else math.floor(transits[0][3][0, TIME] + 1e-3)
    flights = []
    for file_index, place, callsign, rows, aircraft_type in transits:
        with summaries[file_index].skipping("track", place, callsign):
            flights.append((file_index, place, _flight(callsign, aircraft_type, rows, zero_s)))
    return flights, f"Time 0 is {moment_text(zero_s)} in the recording."


def _clean_tracks(
    joined: _JoinedRecordings, context: ImportContext, window_s: tuple[float, float]
) -> Iterator[tuple[str, int, Floats]]:
    """The callsign, the number of the first row, and the clean rows of each flight."""
    rows = np.concatenate([recording.rows for recording in joined.recordings])
    callsigns, aircraft_index = _identify_aircraft(joined.recordings, rows[:, TIME])
    row_numbers = np.lexsort((rows[:, TIME], aircraft_index))

    def without(bad: np.ndarray, cause: str) -> np.ndarray:
        joined.skip(row_numbers[bad], cause)
        return np.asarray(row_numbers[~bad])

    row_numbers = without(aircraft_index[row_numbers] < 0, "it has no callsign")
    seconds = rows[row_numbers, TIME]
    early_or_late = (seconds < window_s[0] - _MARGIN_S) | (seconds > window_s[1] + _MARGIN_S)
    row_numbers = without(early_or_late, "it is outside the time window")
    for index, batch in enumerate(batches := np.array_split(row_numbers, len(row_numbers) // 50_000 + 1)):
        context.progress.report(0.3 * index / len(batches))
        rows[batch, X:LEVEL] = context.required_projection.to_plane(rows[batch, X:LEVEL])
    row_numbers = without(
        ~context.near_sector(rows[row_numbers, X:LEVEL], _MARGIN_NMI), "it is far from the sector"
    )
    if not len(row_numbers):
        return
    steps = np.diff(rows[row_numbers], axis=0)
    # Feeds repeat stale positions, and report parked aircraft at the level that they last flew.
    drift_nmi = _STATIONARY_KT * np.minimum(steps[:, TIME], 60) / SECONDS_PER_HOUR
    stale = (np.diff(aircraft_index[row_numbers]) == 0) & (np.hypot(*steps[:, X:LEVEL].T) <= drift_nmi)
    row_numbers = without(np.append(False, stale), "it has not moved since the row before it")
    del steps

    ends = [0, *(np.flatnonzero(np.diff(aircraft_index[row_numbers])) + 1).tolist(), len(row_numbers)]
    jumps, same_time_rows, single_rows = [row_numbers[:0]], [row_numbers[:0]], []
    for start, end in pairwise(ends):
        if end - start < 2:
            single_rows.append(row_numbers[start])
            continue
        context.progress.report(0.3 + 0.7 * start / len(row_numbers))
        aircraft_rows = row_numbers[start:end]
        flights, outliers = split_into_flights(rows[aircraft_rows])
        jumps += [aircraft_rows[outlier] for outlier in outliers]
        for track in (aircraft_rows[flight] for flight in flights):
            is_same_time = np.append(False, np.diff(rows[track, TIME]) == 0)
            same_time_rows.append(track[is_same_time])
            track = track[~is_same_time]
            spike = find_spikes(rows[track])
            jumps.append(track[spike])
            yield callsigns[aircraft_index[track[0]]], int(track.min()), rows[track[~spike]]
    joined.skip(np.concatenate(same_time_rows), "it has the same time as the row before it")
    joined.skip(np.concatenate(jumps), "it jumps away from its track")
    joined.skip(np.array(single_rows, dtype=int), "it is the only row of its flight")


def _identify_aircraft(recordings: Sequence[Recording], seconds: Floats) -> tuple[list[str], np.ndarray]:
    """The callsigns, and for each row a number that indexes them: -1 where nothing names the aircraft.

    A row with an address and no callsign takes the callsign that this aircraft gave last, or else next.
    """
    pairs: dict[tuple[str, str], int] = {}
    aircraft_index = np.concatenate(
        [
            np.array([pairs.setdefault(pair, len(pairs)) for pair in r.aircraft])[r.aircraft_index]
            for r in recordings
        ]
    )
    addresses: dict[str, int] = {"": 0}
    address_of = np.array([addresses.setdefault(address, len(addresses)) for address, _ in pairs])[
        aircraft_index
    ]
    named = np.array([bool(callsign) for _, callsign in pairs])[aircraft_index]
    if not named.all():
        order = np.lexsort((seconds, address_of))
        for rows in (order, order[::-1]):
            named_rows = rows[np.maximum.accumulate(np.where(named[rows], np.arange(len(rows)), 0))]
            inherits = (
                named[named_rows] & (address_of[named_rows] == address_of[rows]) & (address_of[rows] > 0)
            )
            aircraft_index[rows[inherits]], named[rows[inherits]] = aircraft_index[named_rows[inherits]], True
        aircraft_index[~named & (address_of == 0)] = -1
    return [callsign or address for address, callsign in pairs], aircraft_index


def _part_in_sector(
    rows: Floats, context: ImportContext, first_s: float, window_s: tuple[float, float]
) -> Floats:
    if rows[-1, TIME] <= window_s[0] or rows[0, TIME] >= window_s[1]:
        raise InputError("it is outside the time window")
    if len(rows) < 2:
        raise InputError(f"it is in the sector for less than {_MIN_TIME_IN_SECTOR_S:.0f} s")
    legs = simplified_trajectory(rows)
    if first_s < legs[0, TIME] <= first_s + _FIRST_REPORT_WITHIN_S:
        # It was there when the recording began, and only not yet heard.
        share = (legs[0, TIME] - first_s) / (legs[1, TIME] - legs[0, TIME])
        legs[0, :LEVEL] -= share * (legs[1, :LEVEL] - legs[0, :LEVEL])
    legs = Trajectory(legs).between(max(window_s[0], first_s), window_s[1])
    inside = context.entry_and_exit_s(legs) if len(legs) else None
    if inside is None:
        raise InputError("it is never in the sector")
    if inside[1] - inside[0] < _MIN_TIME_IN_SECTOR_S:
        raise InputError(f"it is in the sector for less than {_MIN_TIME_IN_SECTOR_S:.0f} s")
    return Trajectory(legs).between(*inside)


def _flight(callsign: str, aircraft_type: str | None, rows: Floats, zero_s: float) -> Flight:
    kept = [rows[0].tolist()]
    for row in rows[1:].tolist():
        if math.dist(row[X:LEVEL], kept[-1][X:LEVEL]) >= SHORTEST_LEG_NMI:
            kept.append(row)
    speeds_kt = [
        round(math.dist(a[X:LEVEL], b[X:LEVEL]) / (b[TIME] - a[TIME]) * SECONDS_PER_HOUR, 1)
        for a, b in pairwise(kept)
    ]
    route = tuple(
        Waypoint((x, y), round(level, 2), speed_kt)
        for (_, x, y, level), speed_kt in zip(kept, [*speeds_kt, *speeds_kt[-1:]], strict=False)
    )
    return Flight(callsign, route, round(max(kept[0][TIME] - zero_s, 0.0), 2), type=aircraft_type)
