"""Turns recordings into flights. Several files share one clock, and may share flights."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from atc_desktop.formats.contents import Recording
from atc_desktop.formats.import_context import SHORTEST_LEG_NMI, Stage
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.table import numbered_place
from atc_desktop.formats.parsing.times import moment_text
from atc_desktop.formats.traffic.track_cleaning import separate, simplified, spikes
from atc_desktop.formats.traffic.tracks import skip_rows
from atc_desktop.model import limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.flight import Flight, Waypoint
from atc_desktop.model.trajectory import LEVEL, TIME, Trajectory, X
from atc_desktop.model.units import SECONDS_PER_HOUR, Floats

# Rows this far outside the sector or the time window still shape the legs that reach in.
_MARGIN_NMI = 300.0
_MARGIN_S = SECONDS_PER_HOUR
_SHORTEST_STAY_S = 20.0
_FIRST_SWEEP_S = 15.0
_STANDING_KT = 30.0


@dataclass(frozen=True)
class _Rows:
    """All the recordings' rows, by their number in the whole."""

    recordings: Sequence[Recording]
    summaries: Sequence[Summary]
    firsts: np.ndarray

    def skip(self, numbers: np.ndarray, cause: str, thing: str = "row") -> None:
        files = self.firsts.searchsorted(numbers, "right") - 1
        for file in np.unique(files).tolist():
            recording = self.recordings[file]
            places = recording.places[numbers[files == file] - self.firsts[file]]
            skip_rows(self.summaries[file], cause, places, recording.place_word, thing)

    def locate(self, number: int) -> tuple[int, int | str]:
        file = int(self.firsts.searchsorted(number, "right")) - 1
        recording = self.recordings[file]
        return file, numbered_place(int(recording.places[number - self.firsts[file]]), recording.place_word)


def recorded_flights(
    recordings: Sequence[Recording], summaries: Sequence[Summary], stage: Stage, window_s: tuple[float, float]
) -> tuple[list[tuple[int, int | str, Flight]], str]:
    """Each flight with its recording and its place there, by entry time. Also what time 0 stands for."""
    whole = _Rows(recordings, summaries, np.cumsum([0, *(len(r.rows) for r in recordings[:-1])]))
    first_s = min(float(recording.rows[:, TIME].min()) for recording in recordings)
    crossings = []
    for callsign, number, rows in _tracks(whole, stage, window_s):
        file, place = whole.locate(number)
        with summaries[file].skipping("track", place):
            crossings.append((file, place, callsign, _clipped(rows, stage, first_s, window_s)))
        limits.require_at_most("flights (take a shorter time window)", len(crossings), limits.MAX_FLIGHTS)
    if not crossings:
        return [], ""
    crossings.sort(key=lambda crossing: (crossing[3][0, TIME], crossing[2]))
    zero_s = window_s[0] if math.isfinite(window_s[0]) else math.floor(crossings[0][3][0, TIME] + 1e-3)
    flights = []
    for file, place, callsign, rows in crossings:
        with summaries[file].skipping("track", place, callsign):
            flights.append((file, place, _flight(callsign, rows, zero_s)))
    return flights, f"Time 0 is {moment_text(zero_s)} in the recording."


def _tracks(whole: _Rows, stage: Stage, window_s: tuple[float, float]) -> Iterator[tuple[str, int, Floats]]:
    """The callsign, the number of the first row, and the clean rows of each flight."""
    rows = np.concatenate([recording.rows for recording in whole.recordings])
    callsigns, who = _identities(whole.recordings, rows[:, TIME])
    numbers = np.lexsort((rows[:, TIME], who))

    def without(bad: np.ndarray, cause: str) -> np.ndarray:
        whole.skip(numbers[bad], cause)
        return np.asarray(numbers[~bad])

    numbers = without(who[numbers] < 0, "it has no callsign")
    seconds = rows[numbers, TIME]
    early_or_late = (seconds < window_s[0] - _MARGIN_S) | (seconds > window_s[1] + _MARGIN_S)
    numbers = without(early_or_late, "it is outside the time window")
    for index, batch in enumerate(batches := np.array_split(numbers, len(numbers) // 50_000 + 1)):
        stage.work.report(0.3 * index / len(batches))
        rows[batch, X:LEVEL] = stage.globe.to_plane(rows[batch, X:LEVEL])
    numbers = without(~stage.near(rows[numbers, X:LEVEL], _MARGIN_NMI), "it is far from the sector")
    if not len(numbers):
        return
    steps = np.diff(rows[numbers], axis=0)
    # Feeds repeat stale positions, and report parked aircraft at the level that they last flew.
    drift_nmi = _STANDING_KT * np.minimum(steps[:, TIME], 60) / SECONDS_PER_HOUR
    stale = (np.diff(who[numbers]) == 0) & (np.hypot(*steps[:, X:LEVEL].T) <= drift_nmi)
    numbers = without(np.append(False, stale), "it has not moved since the row before it")
    del steps

    ends = [0, *(np.flatnonzero(np.diff(who[numbers])) + 1).tolist(), len(numbers)]
    jumps, twins, lone = [numbers[:0]], [numbers[:0]], []
    for start, end in pairwise(ends):
        if end - start < 2:
            lone.append(numbers[start])
            continue
        stage.work.report(0.3 + 0.7 * start / len(numbers))
        own = numbers[start:end]
        flights, strays = separate(rows[own])
        jumps += [own[stray] for stray in strays]
        for track in (own[flight] for flight in flights):
            twin = np.append(False, np.diff(rows[track, TIME]) == 0)
            twins.append(track[twin])
            track = track[~twin]
            spike = spikes(rows[track])
            jumps.append(track[spike])
            yield callsigns[who[track[0]]], int(track.min()), rows[track[~spike]]
    whole.skip(np.concatenate(twins), "it has the same time as the row before it")
    whole.skip(np.concatenate(jumps), "it jumps away from its track")
    whole.skip(np.array(lone, dtype=int), "it is the only row of its flight")


def _identities(recordings: Sequence[Recording], seconds: Floats) -> tuple[list[str], np.ndarray]:
    """The callsigns, and for each row a number that indexes them: -1 where nothing names the aircraft.

    A row with an address and no callsign takes the callsign that this aircraft gave last, or else next.
    """
    pairs: dict[tuple[str, str], int] = {}
    who = np.concatenate(
        [np.array([pairs.setdefault(pair, len(pairs)) for pair in r.aircraft])[r.who] for r in recordings]
    )
    addresses: dict[str, int] = {"": 0}
    address_of = np.array([addresses.setdefault(address, len(addresses)) for address, _ in pairs])[who]
    named = np.array([bool(callsign) for _, callsign in pairs])[who]
    if not named.all():
        order = np.lexsort((seconds, address_of))
        for rows in (order, order[::-1]):
            donors = rows[np.maximum.accumulate(np.where(named[rows], np.arange(len(rows)), 0))]
            takes = named[donors] & (address_of[donors] == address_of[rows]) & (address_of[rows] > 0)
            who[rows[takes]], named[rows[takes]] = who[donors[takes]], True
        who[~named & (address_of == 0)] = -1
    return [callsign or address for address, callsign in pairs], who


def _clipped(rows: Floats, stage: Stage, first_s: float, window_s: tuple[float, float]) -> Floats:
    if rows[-1, TIME] <= window_s[0] or rows[0, TIME] >= window_s[1]:
        raise InputError("it is outside the time window")
    if len(rows) < 2:
        raise InputError(f"it is in the sector for less than {_SHORTEST_STAY_S:.0f} s")
    legs = simplified(rows)
    if first_s < legs[0, TIME] <= first_s + _FIRST_SWEEP_S:
        # It was there when the recording began, and only not yet heard.
        share = (legs[0, TIME] - first_s) / (legs[1, TIME] - legs[0, TIME])
        legs[0, :LEVEL] -= share * (legs[1, :LEVEL] - legs[0, :LEVEL])
    legs = Trajectory(legs).between(max(window_s[0], first_s), window_s[1])
    inside = stage.time_inside(legs) if len(legs) else None
    if inside is None:
        raise InputError("it is never in the sector")
    if inside[1] - inside[0] < _SHORTEST_STAY_S:
        raise InputError(f"it is in the sector for less than {_SHORTEST_STAY_S:.0f} s")
    return Trajectory(legs).between(*inside)


def _flight(callsign: str, rows: Floats, zero_s: float) -> Flight:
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
    return Flight(callsign, route, round(max(kept[0][TIME] - zero_s, 0.0), 2))
