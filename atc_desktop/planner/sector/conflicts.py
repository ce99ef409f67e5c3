"""What happens if every flight keeps to its cleared route."""

import math

import numpy as np

from atc_desktop.model.conflict import Conflict
from atc_desktop.model.settings import Settings
from atc_desktop.planner.flight.blockers import conflicts_of
from atc_desktop.planner.flight.request import Request, problem_of
from atc_desktop.planner.kernel.records import array, as_table
from atc_desktop.traffic.scenario import Scenario


def predict_conflicts(
    scenario: Scenario,
    settings: Settings,
    from_s: float = -math.inf,
    until_s: float = math.inf,
    callsign: str | None = None,
) -> tuple[Conflict, ...]:
    """The conflicts that start before `until_s`, earliest first: each pair's once, or all of one flight's.

    `from_s` is the present, from which speed errors add up.
    """
    if not scenario.flights and callsign is None:
        return ()
    asked = scenario.flights[0].callsign if callsign is None else callsign
    problem = problem_of(Request(scenario, asked, settings, from_s))
    spans = array(problem.traffic.packed.ranges)[: len(scenario.flights)]
    present = np.flatnonzero((spans["start_s"] <= until_s) & (spans["end_s"] >= from_s)).astype(np.int64)
    conflicts = []
    if callsign is not None:
        conflicts = conflicts_of(problem._replace(others=as_table(present)))
    else:
        for place, number in enumerate(present.tolist()):
            ownship, later = problem.traffic.trajectories[number], as_table(present[place + 1 :])
            conflicts += conflicts_of(problem._replace(ownship=ownship, others=later, number=number))
    return tuple(
        sorted((c for c in conflicts if c.start_s <= until_s), key=lambda conflict: conflict.start_s)
    )
