"""For a flight with no route: the smallest changes that give one, each proved by planning it."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

from atc_desktop.model.errors import Cancel, InputError
from atc_desktop.model.margin import Margin
from atc_desktop.model.settings import RANGES, Settings
from atc_desktop.model.words import counted
from atc_desktop.planner.advice.results import Remedy
from atc_desktop.planner.flight.answer import measured_resolution
from atc_desktop.planner.flight.blockers import blockers_of, name_of
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.flight.resolve import resolve
from atc_desktop.planner.tables.problem import SEARCH_BUDGET
from atc_desktop.traffic.resolution import Resolution

Steps = list[tuple[str, Settings]]

_MOST_WAYPOINTS = 10
_MOST_EXTRA_DELAY_S = 1200
_MOST_BLOCKERS = 6
_NEARBY_NMI = 15.0


def remedies(request: Request, cancel: Cancel | None = None) -> tuple[Remedy, ...]:
    """One remedy for each limit that alone is in the way. Separation itself is never offered."""
    found = [_smallest(request, steps, cancel) for steps in _loosenings(request.settings)]
    found += others_first(request, cancel)
    if not any(found):
        found.append(_smallest(request, _all_at_once(request.settings), cancel))
    return tuple(filter(None, found))


def _loosenings(now: Settings) -> Iterator[Steps]:
    """The steps by which each limit can be loosened, from the smallest to the largest."""
    counts = range(now.max_waypoints + 1, _MOST_WAYPOINTS + 1)
    yield [(f"Allow {counted(count, 'waypoint')}", replace(now, max_waypoints=count)) for count in counts]
    extras = range(10, int(min(_MOST_EXTRA_DELAY_S, RANGES["max_delay_s"][1] - now.max_delay_s)) + 1, 10)
    yield [(f"Allow {extra} s more", replace(now, max_delay_s=now.max_delay_s + extra)) for extra in extras]
    turns = range(int(now.max_turn_deg) // 5 * 5 + 5, 121, 5)
    yield [(f"Allow turns of {turn}°", replace(now, max_turn_deg=turn)) for turn in turns]
    legs = range(math.ceil(now.min_leg_nmi) - 1, 1, -1)
    yield [(f"Allow legs of {leg} NM", replace(now, min_leg_nmi=leg)) for leg in legs]
    for means in ("heading", "level", "speed"):
        if means not in now.resolve:
            yield [(f"Allow a {means} change", replace(now, resolve=(*now.resolve, means)))]
    if now.detector != "distance":
        yield [("Use the distance detector", replace(now, detector="distance"))]
    if now.search == "vertex":
        yield [("Use edge search", replace(now, search="edge"))]
    yield [
        (f"Use a {size:g} NM grid", replace(now, grid_nmi=size)) for size in (5, 2.5) if size < now.grid_nmi
    ]


def _all_at_once(now: Settings) -> Steps:
    steps = []
    for step in range(1, 7):
        count, turn = min(now.max_waypoints + step, 20), min(now.max_turn_deg + 10 * step, 180)
        delay_s = min(now.max_delay_s + 100 * step, RANGES["max_delay_s"][1])
        text = (
            f"Allow {counted(count, 'waypoint')}, turns of {turn:g}° and {delay_s - now.max_delay_s:g} s more"
        )
        steps.append((text, replace(now, max_waypoints=count, max_turn_deg=turn, max_delay_s=delay_s)))
    return steps


def _smallest(request: Request, steps: Steps, cancel: Cancel | None) -> Remedy | None:
    """The smallest step that gives a route, by bisection once the largest is known to help."""
    low, high, best = 0, len(steps) - 1, None
    while low <= high:
        middle = high if best is None else (low + high) // 2
        text, settings = steps[middle]
        if resolution := _planned(replace(request, settings=settings), cancel):
            best, high = Remedy(text, settings, (resolution,)), middle - 1
        elif best is None:
            break
        else:
            low = middle + 1
    return best


def _planned(request: Request, cancel: Cancel | None) -> Resolution | None:
    problem, started_s = problem_of(request, cancel), time.perf_counter()
    problem = problem._replace(settings=replace(request.settings, weight=0.0), budget=SEARCH_BUDGET // 10)
    try:
        solution = resolve(problem)
    except InputError:  # a finer grid can have too many cells
        return None
    return None if solution.status == "failed" else measured_resolution(problem, solution, started_s)


def others_first(request: Request, cancel: Cancel | None) -> Iterator[Remedy]:
    """Plan as if one flight were not there, and see whether that one can then get out of the way."""
    scenario, problem = request.scenario, problem_of(request, cancel)
    blockers = [*blockers_of(problem), *blockers_of(problem, Margin(_NEARBY_NMI))]
    names = [name_of(problem, blocker) for blocker in blockers if not blocker.is_no_fly_zone]
    for name in [name for name in dict.fromkeys(names) if not scenario.flight(name).locked][:_MOST_BLOCKERS]:
        rest = tuple(flight for flight in scenario.flights if flight.callsign != name)
        own = _planned(replace(request, scenario=replace(scenario, flights=rest)), cancel)
        other = own and _planned(
            Request(
                scenario.with_flights(own.flight), name, request.settings, request.from_s, now_s=request.now_s
            ),
            cancel,
        )
        own = other and _planned(replace(request, scenario=scenario.with_flights(other.flight)), cancel)
        if own and other:
            yield Remedy(f"Reroute {name} first", request.settings, (other, own))
