"""Where the ownship's route loses separation or is in a no-fly zone."""

from typing import NamedTuple

from atc_desktop.model.conflict import Conflict
from atc_desktop.model.margin import NO_MARGIN, Margin
from atc_desktop.model.words import listed
from atc_desktop.planner.kernel.context import SearchContext
from atc_desktop.planner.kernel.records import FAR, UNSAFE, Table, TimedPoint, array, table
from atc_desktop.planner.kernel.routes.check import checked_separation
from atc_desktop.planner.kernel.routes.ownship import least_separation
from atc_desktop.planner.kernel.search.explanation import ConflictPeriod, list_conflict_periods
from atc_desktop.planner.tables.memory import borrowed_memory
from atc_desktop.planner.tables.problem import Problem, context_for, loaded_ownship
from atc_desktop.planner.tables.trajectory import PackedTrajectory, as_flown, unpack

# A route of the paper's may touch the minimum, and timing it again must not make a conflict of that.
_ROUNDING_NMI = 1e-7


class Blocker(NamedTuple):
    """The fields of the kernel's `ConflictPeriod`. `other` is the number of a trajectory or of a volume."""

    other: int
    is_no_fly_zone: bool
    start_s: float
    end_s: float
    closest_s: float
    closest_nmi: float


def separation_of(problem: Problem) -> float | None:
    """The ownship's least distance from the others, as drawn or as flown. None if none is within 1,000 ft."""
    with borrowed_memory() as memory:
        context = context_for(memory, problem)
        return known_separation(least_separation(context, problem.situation, problem.settings.flyable))


def least_separation_within(problem: Problem, trajectory: PackedTrajectory, margin: Margin) -> float | None:
    """A trajectory's least distance from the others. None if it breaks a margin or enters a no-fly zone."""
    with loaded_ownship(problem._replace(ownship=trajectory), margin) as context:
        separation_nmi = checked_separation(context, trajectory.points, FAR, -FAR, -_ROUNDING_NMI)
    return None if separation_nmi == UNSAFE else separation_nmi


def known_separation(separation_nmi: float) -> float | None:
    return separation_nmi if separation_nmi < FAR / 2 else None


def blockers_of(problem: Problem, margin: Margin = NO_MARGIN) -> list[Blocker]:
    """Everything that keeps the route from being clear, with instant turns or with real ones."""
    with loaded_ownship(problem, margin) as context:
        blockers = _blockers(context, problem.ownship.points, is_flown=False)
        if problem.settings.flyable:
            blockers += _blockers(context, as_flown(problem.ownship, problem.settings), is_flown=True)
    return blockers


def flown_blockers(problem: Problem) -> list[Blocker]:
    """What a route meets by the legal minimum at the predicted speeds, with the turns of the settings."""
    with loaded_ownship(problem) as context:
        return _blockers(
            context, as_flown(problem.ownship, problem.settings), is_flown=problem.settings.flyable
        )


def conflicts_of(problem: Problem) -> list[Conflict]:
    """The ownship's conflicts by the legal minimum, with real turns if the settings ask for them.

    What is met only within the speed error is a risk.
    """
    settings, traffic, conflicts = problem.settings, problem.traffic, []
    flown = as_flown(problem.ownship, settings)
    with loaded_ownship(problem, Margin(0.0, settings.speed_error_pct)) as context:
        certain = possible = _blockers(context, flown, is_flown=settings.flyable)
    if possible and settings.speed_error_pct:
        certain = flown_blockers(problem)
    met = {blocker[:2] for blocker in certain}
    for blocker in sorted(
        certain + [each for each in possible if each[:2] not in met], key=lambda each: each.start_s
    ):
        own = theirs = unpack(flown).state_at(blocker.closest_s).point
        if not blocker.is_no_fly_zone:
            theirs = (
                unpack(as_flown(traffic.trajectories[blocker.other], settings))
                .state_at(blocker.closest_s)
                .point
            )
        callsign = problem.ownship.flight.callsign
        conflicts.append(
            Conflict(callsign, name_of(problem, blocker), *blocker[1:], (own, theirs), blocker[:2] not in met)
        )
    return conflicts


def name_of(problem: Problem, blocker: Blocker) -> str:
    if blocker.is_no_fly_zone:
        return problem.obstacles.areas[blocker.other].name
    return problem.traffic.callsign(blocker.other)


def names_of(problem: Problem, blockers: list[Blocker]) -> str:
    """Blockers as a list of names: "BAW7, KLM12 and no-fly zone CB1"."""
    names = list(dict.fromkeys(name_of(problem, each) for each in blockers if not each.is_no_fly_zone))
    if no_fly := dict.fromkeys(name_of(problem, each) for each in blockers if each.is_no_fly_zone):
        names.append(f"no-fly zone{'s' if len(no_fly) > 1 else ''} {listed(no_fly)}")
    return listed(names)


def _blockers(context: SearchContext, route: Table[TimedPoint], *, is_flown: bool) -> list[Blocker]:
    """What a route meets, earliest first. Periods that touch are joined."""
    found = table(ConflictPeriod, 32)
    while (count := list_conflict_periods(context, route, is_flown, found)) >= len(found):
        found = table(ConflictPeriod, count + 1)
    joined: list[Blocker] = []
    for blocker in sorted(map(Blocker._make, array(found)[:count].tolist())):
        if joined and joined[-1][:2] == blocker[:2] and blocker.start_s <= joined[-1].end_s + 1e-6:
            last = joined.pop()
            closer = blocker if blocker.closest_nmi < last.closest_nmi else last
            blocker = closer._replace(start_s=last.start_s, end_s=max(last.end_s, blocker.end_s))
        joined.append(blocker)
    return sorted(joined, key=lambda blocker: blocker.start_s)
