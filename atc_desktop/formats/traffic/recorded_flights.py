"""Turns recordings into flights. Several files share one clock, and may share flights."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from atc_desktop.formats.contents import Recording
from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.table import numbered_place
from atc_desktop.formats.routes import SHORTEST_LEG_NMI
from atc_desktop.formats.traffic.aircraft_identity import (
    Identities,
    flights_of_track,
    identities_of,
    rows_by_aircraft,
    true_tracks,
)
from atc_desktop.formats.traffic.echoes import Target, find_echoes, has_made_up_address
from atc_desktop.formats.traffic.outliers import has_true_level, is_position_spike
from atc_desktop.formats.traffic.track_cleaning import simplified_trajectory
from atc_desktop.formats.traffic.tracks import record_rows
from atc_desktop.model import limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Waypoint
from atc_desktop.model.trajectory import LEVEL, TIME, Trajectory, X
from atc_desktop.model.units import SECONDS_PER_HOUR, Floats
from atc_desktop.traffic.flight import Flight

# Rows this far outside the sector or the time window still shape the legs that reach in.
_MARGIN_NMI = 300.0
_MARGIN_S = SECONDS_PER_HOUR
_MIN_TIME_IN_SECTOR_S = 20.0
_FIRST_REPORT_WITHIN_S = 15.0
_STATIONARY_KT = 30.0
_JUMP = ("it jumps away from its track", "Skipped")
_WRONG_LEVEL = ("it has an altitude that jumps away from its track", "Repaired")

# The numbers of rows, by what is wrong with them and what was done about it.
_Faults = defaultdict[tuple[str, str], list[np.ndarray]]


@dataclass(frozen=True)
class _JoinedRecordings:
    """Numbers the rows of all recordings in one series. Each recording starts at its `first_rows`."""

    recordings: Sequence[Recording]
    summaries: Sequence[Summary]
    first_rows: np.ndarray

    def report(self, row_numbers: np.ndarray, cause: str, verb: str = "Skipped") -> None:
        file_indices = self.first_rows.searchsorted(row_numbers, "right") - 1
        for file_index in np.unique(file_indices).tolist():
            recording = self.recordings[file_index]
            places = recording.places[row_numbers[file_indices == file_index] - self.first_rows[file_index]]
            record_rows(self.summaries[file_index], cause, places, recording.place_noun, verb)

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
) -> tuple[list[tuple[int, int | str, Flight]], float | None]:
    """Each flight with its recording and its place there, by entry time. Also what time 0 stands for."""
    joined = _JoinedRecordings(recordings, summaries, np.cumsum([0, *(len(r.rows) for r in recordings[:-1])]))
    first_s = min(float(recording.rows[:, TIME].min()) for recording in recordings)
    identities = identities_of(recordings)
    transits: list[tuple[int, Target]] = []
    for row_numbers, rows in _clean_tracks(joined, identities, context, window_s):
        first_row = int(row_numbers.min())
        file_index, place = joined.locate(first_row)
        with summaries[file_index].skipping("track", place):
            inside = Trajectory(_part_in_sector(rows, context, first_s, window_s))
            address = identities.addresses[identities.address_of[first_row]]
            callsign = identities.commonest_callsign(row_numbers)
            transits.append((first_row, Target(address, callsign, has_made_up_address(address), inside)))
        limits.require_at_most("flights (take a shorter time window)", len(transits), limits.MAX_FLIGHTS)
    if not transits:
        return [], None
    transits.sort(key=lambda transit: (transit[1].trajectory.start_s, transit[1].callsign))
    echoes = find_echoes([target for _, target in transits])
    first_entry_s = transits[0][1].trajectory.start_s
    zero_s = window_s[0] if math.isfinite(window_s[0]) else math.floor(first_entry_s + 1e-3)
    flights = []
    for index, (first_row, target) in enumerate(transits):
        (file_index, place), name = joined.locate(first_row), target.callsign or target.address
        with summaries[file_index].skipping("track", place, name):
            if index in echoes:
                raise InputError(echoes[index])
            flight = _flight(name, joined.aircraft_type(first_row), target.trajectory.rows, zero_s)
            flights.append((file_index, place, flight))
    return flights, zero_s


def _clean_tracks(
    joined: _JoinedRecordings, identities: Identities, context: ImportContext, window_s: tuple[float, float]
) -> Iterator[tuple[np.ndarray, Floats]]:
    """The numbers of each flight's rows, and those rows on the plane with their faults mended."""
    rows = np.concatenate([recording.rows for recording in joined.recordings])
    row_numbers = np.arange(len(rows))

    def without(bad: np.ndarray, cause: str) -> np.ndarray:
        joined.report(row_numbers[bad], cause)
        return np.asarray(row_numbers[~bad])

    row_numbers = without((identities.address_of == 0) & (identities.callsign_of == 0), "it has no callsign")
    seconds = rows[row_numbers, TIME]
    early_or_late = (seconds < window_s[0] - _MARGIN_S) | (seconds > window_s[1] + _MARGIN_S)
    row_numbers = without(early_or_late, "it is outside the time window")
    for index, batch in enumerate(batches := np.array_split(row_numbers, len(row_numbers) // 50_000 + 1)):
        context.progress.report(0.3 * index / len(batches))
        rows[batch, X:LEVEL] = context.required_projection.to_plane(rows[batch, X:LEVEL])
    row_numbers = without(
        ~context.near_sector(rows[row_numbers, X:LEVEL], _MARGIN_NMI), "it is far from the sector"
    )
    faults: _Faults = defaultdict(list)
    for index, numbers in enumerate(aircraft := rows_by_aircraft(rows, row_numbers, identities)):
        context.progress.report(0.3 + 0.7 * index / len(aircraft))
        for track in _tracks_of_aircraft(rows, numbers, identities.address_of[numbers[0]] > 0, faults):
            for flight in flights_of_track(rows, track, identities):
                if len(flight) == 1:
                    faults["it is the only row of its flight", "Skipped"].append(flight)
                else:
                    yield flight, _with_true_levels(rows[flight], flight, faults)
    for (cause, verb), found in faults.items():
        joined.report(np.concatenate(found), cause, verb)


def _tracks_of_aircraft(
    rows: Floats, numbers: np.ndarray, has_address: bool, faults: _Faults
) -> Iterator[np.ndarray]:
    """The numbers of the rows whose positions can be true."""
    steps = np.diff(rows[numbers], axis=0)
    # Feeds repeat stale positions, and report parked aircraft at the level that they last flew.
    drift_nmi = _STATIONARY_KT * np.minimum(steps[:, TIME], 60) / SECONDS_PER_HOUR
    is_stale = np.append(False, np.hypot(*steps[:, X:LEVEL].T) <= drift_nmi)
    faults["it has not moved since the row before it", "Skipped"].append(numbers[is_stale])
    numbers = numbers[~is_stale]
    tracks, jumps = true_tracks(rows[numbers], has_address)
    faults[_JUMP].append(numbers[jumps])
    for track in (numbers[indices] for indices in tracks):
        is_same_time = np.append(False, np.diff(rows[track, TIME]) == 0)
        faults["it has the same time as the row before it", "Skipped"].append(track[is_same_time])
        track = track[~is_same_time]
        is_spike = is_position_spike(rows[track])
        faults[_JUMP].append(track[is_spike])
        yield track[~is_spike]


def _with_true_levels(rows: Floats, numbers: np.ndarray, faults: _Faults) -> Floats:
    """A wrong level between true ones is replaced, as the position is still good. At an end, the row goes."""
    is_true = has_true_level(rows)
    if is_true.all():
        return rows
    first, last = np.flatnonzero(is_true)[[0, -1]].tolist()
    faults[_JUMP] += [numbers[:first], numbers[last + 1 :]]
    faults[_WRONG_LEVEL].append(numbers[first:last][~is_true[first:last]])
    rows[:, LEVEL] = np.interp(rows[:, TIME], rows[is_true, TIME], rows[is_true, LEVEL])
    return rows[first : last + 1]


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
        max(round(math.dist(a[X:LEVEL], b[X:LEVEL]) / (b[TIME] - a[TIME]) * SECONDS_PER_HOUR, 1), 1.0)
        for a, b in pairwise(kept)
    ]
    route = tuple(
        Waypoint((x, y), round(level, 2), speed_kt)
        for (_, x, y, level), speed_kt in zip(kept, [*speeds_kt, *speeds_kt[-1:]], strict=False)
    )
    return Flight(callsign, route, round(max(kept[0][TIME] - zero_s, 0.0), 2), type=aircraft_type)
