"""Checks the planner's promise by sampling trajectories densely. It uses none of the planner's geometry."""

import math
from itertools import pairwise, product
from random import Random

import numpy as np
import shapely

from atc_desktop.flying.pilot import Pilot
from tests.reference.pilot import at_speed, fly

STEP_S = 0.25
EXACT = 1e-6
# What two ways of flying the same turn may differ by: 90 m across, and 10 ft in a climb.
FLOWN_NMI = 0.05
FLOWN_LEVELS = 0.1
# What timing a leg in pieces may differ by, where the wind varies.
PIECES_NMI = 0.15


def sample(rows, times):
    """Positions as complex numbers, and levels."""
    x, y, level = (np.interp(times, rows[:, 0], rows[:, column]) for column in (1, 2, 3))
    return x + 1j * y, level


def _times(from_s, until_s, *tables):
    corners = np.concatenate([[from_s, until_s], *(rows[:, 0] for rows in tables)])
    return np.union1d(np.arange(from_s, until_s, STEP_S), corners[(corners >= from_s) & (corners <= until_s)])


def distances(a, b, from_s=-math.inf, level_slack=EXACT):
    """The times at which two flights are within the vertical minimum, and their distance then."""
    from_s, until_s = max(a[0, 0], b[0, 0], from_s), min(a[-1, 0], b[-1, 0])
    if from_s > until_s:
        return np.empty(0), np.empty(0)
    times = _times(from_s, until_s, a, b)
    (here, level), (there, other_level) = sample(a, times), sample(b, times)
    near = (
        np.abs(level - other_level)
        < np.where(np.maximum(level, other_level) > 410 + level_slack, 20, 10) - level_slack
    )
    return times[near], np.abs(here - there)[near]


def least_distance(a, b, from_s=-math.inf, level_slack=EXACT):
    return distances(a, b, from_s, level_slack)[1].min(initial=math.inf)


def worst_distance(a, b, error_pct, from_s=-math.inf, level_slack=EXACT, now_s=None):
    """The least distance at the four extremes of a speed error, and at a few random speeds within it."""
    if not error_pct or not _may_meet(a, b, error_pct):
        return least_distance(a, b, from_s, level_slack)
    error, random, now_s = error_pct / 100, Random(0), from_s if now_s is None else now_s
    errors = [
        *product((-error, error), repeat=2),
        *((random.uniform(-error, error), random.uniform(-error, error)) for _ in "abc"),
    ]
    return min(
        least_distance(at_speed(a, 1 + one, now_s), at_speed(b, 1 + other, now_s), from_s, level_slack)
        for one, other in errors
    )


def _may_meet(a, b, error_pct):
    """A coarse look, to spare the time of flying pairs that stay far apart."""
    times = np.arange(min(a[0, 0], b[0, 0]), max(a[-1, 0], b[-1, 0]) + 5, 5)
    return np.abs(sample(a, times)[0] - sample(b, times)[0]).min() < 11 + 4 * error_pct


def flown_nmi(scenario):
    return FLOWN_NMI + (PIECES_NMI if scenario.wind.vectors_kt.size > 1 else 0)


def enters(rows, zone, from_s=-math.inf, depth_nmi=0.0, level_slack=0.0):
    """Whether the flight touches the zone or, given a depth, gets that far into it."""
    from_s, until_s = max(from_s, rows[0, 0], zone.hours[0]), min(rows[-1, 0], zone.hours[1])
    if from_s > until_s:
        return False
    times = _times(from_s, until_s, rows)
    points, level = sample(rows, times)
    points -= zone.velocity_kt * (times - (zone.from_s or 0)) / 3600
    within = np.flatnonzero((level >= zone.levels[0] + level_slack) & (level <= zone.levels[1] - level_slack))
    shape = zone.shape.buffer(-depth_nmi) if depth_nmi else zone.shape
    runs = [run for run in np.split(within, np.flatnonzero(np.diff(within) > 1) + 1) if len(run)]
    return any(shape.intersects(_line(points[np.append(run, run[-1])])) for run in runs)


def _length_outside(corners, sector):
    """An end within 0.1 nmi of the boundary counts as on it, and its leg may be as far outside as it is."""
    slack = np.zeros(len(corners))
    slack[[0, -1]] = [
        min(sector.distance(shapely.Point(z.real, z.imag)), 0.11) for z in (corners[0], corners[-1])
    ]
    return sum(
        (_line(corners[i : i + 2]) - sector.buffer(1e-4 + 1.01 * slack[i : i + 2].max())).length
        for i in range(len(corners) - 1)
    )


def _line(points):
    return shapely.linestrings(np.real(points), np.imag(points))


def promised_nmi(result, settings):
    return settings.separation_nmi + result.margin.buffer_nmi


def unannounced(result, settings):
    """A margin that is less than was asked for needs a note. A locked flight cannot be given the buffer."""
    asked = 0 if result.flight.locked else settings.buffer_nmi, settings.speed_error_pct
    is_thin = any(kept < wanted for kept, wanted in zip(result.margin, asked, strict=True))
    return [f"keeps only {result.margin}, with no note"] if is_thin and not result.note else []


def unsafe(result, traffic, scenario, settings, from_s=-math.inf):
    """Every way in which one answer is not clear of the zones and of `traffic`, which is rows by callsign."""
    rows, faults = result.trajectory.rows, unannounced(result, settings)
    wanted_nmi, error_pct = promised_nmi(result, settings), result.margin.speed_error_pct
    for zone in scenario.no_fly:
        if any(
            enters(at_speed(rows, 1 + each / 100, from_s), zone, from_s)
            for each in {-error_pct, 0, error_pct}
        ):
            faults.append(f"enters {zone.name}")
    for callsign, other in traffic.items():
        least = least_distance(rows, other, from_s)
        worst = min(least, worst_distance(rows, other, error_pct, from_s)) if error_pct else least
        if worst < wanted_nmi - EXACT:
            faults.append(f"passes {callsign} at {worst:.6f} nmi")
        if least + EXACT < (math.inf if result.min_separation_nmi is None else result.min_separation_nmi):
            faults.append(f"reports {result.min_separation_nmi} nmi but passes {callsign} at {least:.6f}")
    return faults


def unsafe_as_flown(result, rows, traffic, scenario, settings, from_s=-math.inf):
    """The same for its simulated `rows`, which must keep all that it claims. `traffic` is by callsign."""
    faults = [
        f"as flown, enters {zone.name}"
        for zone in scenario.no_fly
        if enters(rows, zone, from_s, flown_nmi(scenario), FLOWN_LEVELS)
    ]
    for callsign, other in traffic.items():
        least = least_distance(rows, other, from_s, FLOWN_LEVELS)
        claimed_nmi = math.inf if result.min_separation_nmi is None else result.min_separation_nmi
        worst = min(least, worst_distance(rows, other, result.margin.speed_error_pct, from_s, FLOWN_LEVELS))
        slack = flown_nmi(scenario)
        if worst + slack < promised_nmi(result, settings) or least + slack < claimed_nmi:
            faults.append(f"as flown, passes {callsign} at {least:.3f} nmi, or {worst:.3f} at worst")
    return faults


def broken_limits(result, before, scenario, settings, from_s=-math.inf):
    """Every limit that a reroute of the flight `before` breaks, as sentences."""
    manoeuvre, new, old = result.manoeuvre, result.trajectory.rows, before.trajectory.rows
    corners = np.array(manoeuvre.path)
    legs, waypoints = np.diff(corners), manoeuvre.corners[1:-1]
    is_spoken, bank_deg = result.flight.is_spoken, settings.bank_deg if settings.flyable else None
    # A flight under way carries on from where real turns have brought it, and keeps those as its past.
    is_flown = settings.flyable and (is_spoken or from_s > old[0, 0] or bool(before.clearances))
    past = fly(before, bank_deg) if is_flown else old
    past_s = _times(old[0, 0], max(manoeuvre.start_s, old[0, 0]), old)
    moved = np.abs(np.subtract(sample(new, past_s), sample(past, past_s))).max()
    arriving = complex(*before.route[1].point) - complex(*before.route[0].point)
    if manoeuvre.start_s > old[0, 0]:
        arriving = np.diff(sample(new, [manoeuvre.start_s - 2e-3, manoeuvre.start_s - 1e-3])[0])[0]
    turn = max(_turn_deg(a, b) for a, b in pairwise([arriving, *legs]))
    delay_s, slack_s = new[-1, 0] - before.as_filed.trajectory.end_s, EXACT
    is_followed = shapely.linestrings(new[:, 1:3]).buffer(1e-5).covers(_line(corners))
    if is_spoken:
        # A filed change of speed that falls in a turn may be made on either side of it.
        slack_nmi = 1.5 * flown_nmi(scenario) + np.ptp([each.speed_kt for each in before.route]) / 50
        piloted = fly(result.flight, bank_deg)
        delay_s, slack_s = piloted[-1, 0] - fly(before.as_filed, bank_deg)[-1, 0], 10 * slack_nmi
        is_followed = (
            np.abs(sample(new, piloted[:, 0])[0] - sample(piloted, piloted[:, 0])[0]).max() < slack_nmi
        )
    # What is left of a leg that is being flown is not a new leg.
    is_cleared = from_s > old[0, 0] and any(complex(*w.point) == corners[1] for w in before.cleared_route)
    shortest = np.abs(legs[int(is_cleared) :]).min(initial=math.inf)
    checks = {
        f"turns {turn:.4f} degrees": turn <= settings.max_turn_deg + 1e-4,
        f"has {len(legs) - 1} waypoints": len(legs) - 1 <= settings.max_waypoints,
        f"has a leg of {shortest:.6f} nmi": len(legs) == 1 or shortest >= settings.min_leg_nmi - EXACT,
        "turns unasked": not waypoints or "heading" in settings.resolve,
        "leaves the sector": _length_outside(corners, scenario.sector.shape) < 1e-3,
    }
    if manoeuvre.keeps_waypoints:
        # Only its level or speed is the planner's choice then.
        checks = {"does not keep its route": not any(each.is_lateral for each in result.instructions)}
    checks |= {
        f"reports {result.delay_s} s of delay": abs(result.delay_s - delay_s) < slack_s,
        f"is {delay_s:.4f} s late": result.delay_s <= settings.max_delay_s + EXACT,
        "does not fly what it says": is_followed,
        "starts too early": manoeuvre.start_s >= from_s - EXACT,
        f"changes its past by {moved:.6f}": moved <= (flown_nmi(scenario) if is_flown else 1e-5),
        "ends somewhere else": math.dist(new[-1, 1:3], old[-1, 1:3]) < EXACT,
        "changes level unasked": manoeuvre.level is None or "level" in settings.resolve,
        "changes speed unasked": manoeuvre.speed_kt is None or "speed" in settings.resolve,
    }
    return [fault for fault, holds in checks.items() if not holds]


def _turn_deg(a, b):
    return abs(np.angle(b / a, deg=True))


def broken_promises(scenario, plan, from_s=-math.inf):
    """Everything wrong with a whole sector's plan. An empty list means that the promise holds."""
    settings, faults, flown = plan.settings, [], {}
    if sorted(result.callsign for result in plan.flights) != sorted(f.callsign for f in scenario.flights):
        return ["the plan does not list each flight once"]
    for index, result in enumerate(plan.flights):
        before, found = scenario.flight(result.callsign), []
        rows = fly(result.flight, settings.bank_deg) if settings.flyable else None
        if plan.scenario.flight(result.callsign) != result.flight:
            found.append("is not the flight in the planned scenario")
        if result.status == "rerouted":
            found += (
                ["is locked"] if before.locked else broken_limits(result, before, scenario, settings, from_s)
            )
        elif result.flight != before:
            found.append(f"is {result.status} but has a new route")
        if result.status != "failed":
            found += unsafe(
                result,
                {each.callsign: each.trajectory.rows for each in plan.flights[:index]},
                scenario,
                settings,
                from_s,
            )
            if settings.flyable:
                found += unsafe_as_flown(result, rows, flown, scenario, settings, from_s)
        elif not result.reason:
            found.append("failed without a reason")
        flown[result.callsign] = rows
        faults += [f"{result.callsign} {fault}" for fault in found]
    return faults


def _broken_avoiding_action(request, result, others):
    """It promises no separation, only a reason, few instructions, and a true figure."""
    settings, from_s = request.settings, request.from_s
    own, *rest = (
        fly(each, settings.bank_deg if settings.flyable else None) for each in (result.flight, *others)
    )
    least = min((least_distance(own, other, from_s, FLOWN_LEVELS) for other in rest), default=math.inf)
    claimed_nmi = math.inf if result.min_separation_nmi is None else result.min_separation_nmi
    checks = {
        "has no reason": result.reason,
        f"has {len(result.instructions)} instructions": len(result.instructions) <= 3,
        f"reports {claimed_nmi} nmi, but gives {least}": claimed_nmi <= least + flown_nmi(request.scenario),
    }
    return [fault for fault, holds in checks.items() if not holds]


def broken_advice(request, result):
    """Everything wrong with a route offered for one flight, which must be clear of all the others."""
    scenario, settings, from_s = request.scenario, request.settings, request.from_s
    if result.status == "failed":
        return [] if result.reason else ["failed without a reason"]
    others = [flight for flight in scenario.flights if flight.callsign != request.callsign]
    if result.status == "avoiding":
        return _broken_avoiding_action(request, result, others)
    pilot = Pilot.assumed(settings)
    drawn = {flight.callsign: flight.flown_by(pilot).trajectory.rows for flight in others}
    faults = unsafe(result, drawn, scenario, settings, from_s)
    if result.status == "rerouted":
        faults += broken_limits(result, scenario.flight(request.callsign), scenario, settings, from_s)
    if settings.flyable:
        flown = {flight.callsign: fly(flight, settings.bank_deg) for flight in others}
        faults += unsafe_as_flown(
            result, fly(result.flight, settings.bank_deg), flown, scenario, settings, from_s
        )
    return faults
