"""Makes an exercise of real traffic, whose conflicts controllers have already solved."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.model.errors import InputError
from atc_desktop.model.levels import (
    CRUISING_LEVELS,
    HIGH_VERTICAL_SEPARATION_LEVELS,
    HIGHEST_REDUCED_LEVEL,
    VERTICAL_SEPARATION_LEVELS,
)
from atc_desktop.model.route import SAME_POINT_NMI, Waypoint
from atc_desktop.model.trajectory import LEVEL, TIME, Trajectory, X, Y
from atc_desktop.model.units import SECONDS_PER_HOUR, Floats, Point, mach_to_kt, minutes_text
from atc_desktop.model.words import counted, listed
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

MAX_COMPRESSION = 20.0
# Each flight enters with this much room for this long, which is time enough to turn or change level.
_ENTRY_SPACING_NMI = 7.0
_CLEAR_AFTER_ENTRY_S = 120.0
_SAMPLE_S = 5.0
_WAIT_STEP_S = 10.0
_LONGEST_WAIT_S = 600.0
_SHORTEST_DIRECT_NMI = 1.0
# A leg is its first row, its last row, and the end of its flight's first minutes.
_LAST, _CLEAR_UNTIL = 4, 8


def with_reworked_traffic(
    scenario: Scenario,
    kept: Collection[str],
    context: ImportContext,
    summary: Summary,
    *,
    direct: bool,
    exit_levels: bool,
    compress: float,
) -> Scenario:
    """The flights with the `kept` callsigns stay as they are, and the others are spaced from them too."""
    fixed = [flight for flight in scenario.flights if flight.callsign in kept]
    flights = [flight for flight in scenario.flights if flight.callsign not in kept]
    if direct:
        summary.add_remark("Each flight goes straight from its entry to its exit, at its entry level.")
        straightened = []
        for flight in flights:
            try:
                straightened.append(_direct(flight, context, with_exit_level=exit_levels))
            except InputError as error:
                summary.skipped("flight", f"{error}: {quoted(flight.callsign)}")
        flights = straightened
    if exit_levels:
        _remark_on_exit_levels(flights, summary)
    if compress != 1:
        summary.add_remark(f"Entry times are {compress:g} times closer together.")
        flights = [flight.starting_at(round(flight.start_s / compress, 2)) for flight in flights]
    return replace(scenario, flights=(*fixed, *_spaced(flights, fixed, context, summary)))


def _remark_on_exit_levels(flights: Sequence[Flight], summary: Summary) -> None:
    changes = [
        (flight, flight.performance.time_to_change_s(flight.route[0].level, flight.exit_level))
        for flight in flights
        if flight.exit_level is not None and flight.exit_level != flight.route[0].level
    ]
    summary.add_remark(
        "The level at which a flight left is its exit level: "
        f"{counted(len(changes), 'flight')} must be cleared to another level."
    )
    if late := [
        flight.callsign for flight, takes_s in changes if flight.start_s + takes_s > flight.trajectory.end_s
    ]:
        summary.add_remark(f"Too short a flight for its exit level, at the type's own rate: {listed(late)}.")


def _direct(flight: Flight, context: ImportContext, *, with_exit_level: bool) -> Flight:
    """A flight straight across at one level. An exit level that it already has stays."""
    trajectory = flight.trajectory
    inside_s = context.entry_and_exit_s(trajectory.rows)
    if inside_s is None:
        raise InputError("it is never in the sector")
    transit = Trajectory(trajectory.between(*inside_s))
    (_, *entry, entry_level), (_, *exit_, left_level) = transit.rows[[0, -1]].tolist()
    if math.dist(entry, exit_) < _SHORTEST_DIRECT_NMI:
        raise InputError("it leaves the sector where it entered")
    floor, ceiling = context.sector.levels
    levels = [float(level) for level in CRUISING_LEVELS if floor <= level <= ceiling] or [entry_level]
    level = min(levels, key=lambda level: abs(level - entry_level))
    if flight.mach is not None:
        speed_kt = mach_to_kt(flight.mach, level)
    elif flight.gives_airspeed:
        speed_kt = round(abs(flight.air_velocity_kt(transit.start_s)), 1)
    else:
        speed_kt = round(transit.length_nmi / (transit.end_s - transit.start_s) * SECONDS_PER_HOUR, 1)
    route = tuple(Waypoint((x, y), level, speed_kt, _name_at(flight, (x, y))) for x, y in (entry, exit_))
    exit_level = flight.exit_level
    if with_exit_level and exit_level is None:
        exit_level = min(levels, key=lambda level: abs(level - left_level))
    return replace(
        flight, route=route, clearances=(), start_s=round(transit.start_s, 2), exit_level=exit_level
    )


def _name_at(flight: Flight, point: Point) -> str | None:
    return next((each.name for each in flight.route if math.dist(each.point, point) < SAME_POINT_NMI), None)


def _spaced(
    flights: Sequence[Flight], fixed: Sequence[Flight], context: ImportContext, summary: Summary
) -> list[Flight]:
    """First come, first served: a flight waits outside until it has room."""
    legs = np.concatenate([np.empty((0, _CLEAR_UNTIL + 1)), *(_legs(flight.trajectory) for flight in fixed)])
    spaced, waits_s = {}, []
    for index, flight in enumerate(sorted(flights, key=lambda flight: flight.start_s)):
        context.progress.report(index / len(flights))
        legs = legs[legs[:, _LAST + TIME] >= flight.start_s]
        wait_s = _wait_for_room_s(flight.trajectory, legs)
        if wait_s is None:
            cause = f"it finds no room to enter within {_LONGEST_WAIT_S / 60:.0f} minutes"
            summary.skipped("flight", f"{cause}: {quoted(flight.callsign)}")
            continue
        if wait_s:
            waits_s.append(wait_s)
            flight = flight.starting_at(round(flight.start_s + wait_s, 2))
        spaced[flight.callsign] = flight
        legs = np.concatenate([legs, _legs(flight.trajectory)])
    if waits_s:
        summary.add_remark(
            f"Delayed the entry of {counted(len(waits_s), 'flight')}, by {minutes_text(max(waits_s))} "
            f"at most, so that none has a conflict in its first {_CLEAR_AFTER_ENTRY_S / 60:.0f} minutes."
        )
    return [spaced[flight.callsign] for flight in flights if flight.callsign in spaced]


def _legs(trajectory: Trajectory) -> Floats:
    rows = trajectory.rows
    return np.column_stack(
        [rows[:-1], rows[1:], np.full(len(rows) - 1, rows[0, TIME] + _CLEAR_AFTER_ENTRY_S)]
    )


def _wait_for_room_s(trajectory: Trajectory, legs: Floats) -> float | None:
    """It must also keep clear of the others during their own first minutes."""
    levels, ends = trajectory.rows[:, LEVEL], legs[:, [LEVEL, _LAST + LEVEL]]
    legs = legs[
        (ends.max(axis=1) > levels.min() - HIGH_VERTICAL_SEPARATION_LEVELS)
        & (ends.min(axis=1) < levels.max() + HIGH_VERTICAL_SEPARATION_LEVELS)
        & (legs[:, TIME] <= trajectory.end_s + _LONGEST_WAIT_S)
    ]
    for wait_s in np.arange(0, _LONGEST_WAIT_S + 1, _WAIT_STEP_S).tolist():
        start_s, end_s = trajectory.start_s + wait_s, trajectory.end_s + wait_s
        # The period that matters on each leg: the first minutes of whichever of the two enters later.
        from_s = np.maximum(legs[:, TIME], start_s)
        until_s = np.minimum(np.maximum(legs[:, _CLEAR_UNTIL], start_s + _CLEAR_AFTER_ENTRY_S), end_s)
        until_s = np.minimum(until_s, legs[:, _LAST + TIME])
        overlaps = from_s <= until_s
        first, last = legs[overlaps, :_LAST, None], legs[overlaps, _LAST:_CLEAR_UNTIL, None]
        offsets_s = np.arange(0, _CLEAR_AFTER_ENTRY_S + 1, _SAMPLE_S)
        times_s = np.minimum(from_s[overlaps, None] + offsets_s, until_s[overlaps, None])
        shares = (times_s - first[:, TIME]) / (last[:, TIME] - first[:, TIME])
        x, y, level = (first[:, each] + shares * (last[:, each] - first[:, each]) for each in (X, Y, LEVEL))
        own_points, own_levels = trajectory.sampled(times_s - wait_s)
        is_high = np.maximum(level, own_levels) > HIGHEST_REDUCED_LEVEL
        minimum = np.where(is_high, HIGH_VERTICAL_SEPARATION_LEVELS, VERTICAL_SEPARATION_LEVELS)
        is_near = np.abs(x + 1j * y - own_points) < _ENTRY_SPACING_NMI
        if not (is_near & (np.abs(level - own_levels) < minimum - 1e-6)).any():
            return float(wait_s)
    return None
