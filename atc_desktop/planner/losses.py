"""Where a course loses separation or is in a no-fly zone."""

from typing import NamedTuple

from atc_desktop.model.conflict import Conflict
from atc_desktop.planner.kernel.explanation import Loss, list_losses
from atc_desktop.planner.kernel.records import Row, Table, array, table
from atc_desktop.planner.sky import Course, as_flown, trajectory_of
from atc_desktop.planner.workbench import Numbers, Workbench


class Encounter(NamedTuple):
    """The kernel's `Loss`, as Python reads it."""

    other: int
    is_no_fly_zone: bool
    start_s: float
    end_s: float
    closest_s: float
    closest_nmi: float


def losses_of(bench: Workbench, rows: Table[Row], is_flown: bool, buffer_nmi: float = 0.0) -> list[Encounter]:
    """The losses of the flight just taken up, earliest first, joined where they touch."""
    work, radius = bench.work, bench.settings.separation_nmi + buffer_nmi
    threats = work.threats[: bench.counts["threats"].item()]
    if is_flown:
        threats = work.flown_threats[: bench.counts["flown_threats"].item()]
    found = table(Loss, 32)
    while (count := list_losses(work, rows, threats, radius, found)) >= len(found):
        found = table(Loss, count + 1)
    joined: list[Encounter] = []
    for loss in sorted(map(Encounter._make, array(found)[:count].tolist())):
        if joined and joined[-1][:2] == loss[:2] and loss.start_s <= joined[-1].end_s + 1e-6:
            last = joined.pop()
            closer = loss if loss.closest_nmi < last.closest_nmi else last
            loss = closer._replace(start_s=last.start_s, end_s=max(last.end_s, loss.end_s))
        joined.append(loss)
    return sorted(joined, key=lambda loss: loss.start_s)


def conflicts_of(bench: Workbench, course: Course, others: Numbers, from_s: float) -> list[Conflict]:
    """By the legal minimum, and with real turns if the settings ask for them."""
    settings, sky = bench.settings, bench.sky
    bench.take_up(course, others, from_s, 0.0)
    rows, conflicts = as_flown(course, settings), []
    for other, is_no_fly_zone, start_s, end_s, closest_s, closest_nmi in losses_of(
        bench, rows, settings.flyable
    ):
        own = trajectory_of(rows).state_at(closest_s).point
        name = bench.terrain.areas[other].name if is_no_fly_zone else sky.callsign(other)
        theirs = own if is_no_fly_zone else trajectory_of(sky.flown[other]).state_at(closest_s).point
        conflicts.append(
            Conflict(
                course.flight.callsign,
                name,
                is_no_fly_zone,
                start_s,
                end_s,
                closest_s,
                closest_nmi,
                (own, theirs),
            )
        )
    return conflicts


def blockers_of(
    bench: Workbench, course: Course, others: Numbers, from_s: float, buffer_nmi: float
) -> list[Encounter]:
    """Everything that keeps a course from being clear, with instant turns or with real ones."""
    bench.take_up(course, others, from_s, buffer_nmi)
    losses = losses_of(bench, course.rows, False, buffer_nmi)
    if bench.settings.flyable:
        losses += losses_of(bench, as_flown(course, bench.settings), True, buffer_nmi)
    return losses
