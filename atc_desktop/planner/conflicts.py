"""What happens if every flight keeps to its cleared route."""

import math

import numpy as np

from atc_desktop.model.conflict import Conflict
from atc_desktop.model.flight import Flight
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.planner.kernel.records import array
from atc_desktop.planner.losses import conflicts_of
from atc_desktop.planner.situation import number_of, sky_of
from atc_desktop.planner.sky import as_flown, course_of, trajectory_of
from atc_desktop.planner.warmup import warm_up
from atc_desktop.planner.workbench import workbench


def flown_trajectory(flight: Flight, settings: Settings) -> Trajectory:
    """The cleared route with real turns, if the settings ask for them."""
    if not settings.flyable:
        return flight.trajectory
    warm_up()
    return trajectory_of(as_flown(course_of(flight), settings))


def predict_conflicts(
    scenario: Scenario,
    settings: Settings,
    from_s: float = -math.inf,
    until_s: float = math.inf,
    callsign: str | None = None,
) -> tuple[Conflict, ...]:
    """The conflicts that start before `until_s`, earliest first: each pair's once, or all of one flight's."""
    sky, conflicts = sky_of(scenario, settings), []
    tracks = array(sky.tracks)[: len(scenario.flights)]
    present = np.flatnonzero((tracks["start_s"] <= until_s) & (tracks["end_s"] >= from_s)).astype(np.int64)
    with workbench(scenario, sky) as bench:
        bench.use(settings)
        if callsign is not None:
            number = number_of(scenario, callsign)
            conflicts = conflicts_of(bench, sky.courses[number], present[present != number], from_s)
        else:
            for place, number in enumerate(present.tolist()):
                conflicts += conflicts_of(bench, sky.courses[number], present[place + 1 :], from_s)
    return tuple(
        sorted((c for c in conflicts if c.start_s <= until_s), key=lambda conflict: conflict.start_s)
    )
