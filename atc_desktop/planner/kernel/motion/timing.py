"""How long the legs of a transit take, at the one airspeed and wind that the search goes by."""

from atc_desktop.flying.motion import leg_duration
from atc_desktop.planner.kernel.jit import compiled
from atc_desktop.planner.kernel.records import SectorTransit, Table


@compiled
def transit_duration(transit: SectorTransit, leg: complex) -> float:
    return leg_duration(leg, transit.speed, transit.wind)


@compiled
def least_delay_s(transit: SectorTransit, point: complex, time_s: float) -> float:
    """The delay of a flight that is at a point at some time, and flies on direct to the target."""
    return time_s + transit_duration(transit, transit.target - point) - transit.due_s


@compiled
def steady_delay_s(transit: SectorTransit, path: Table[complex]) -> float:
    time_s = transit.start_s
    for i in range(1, len(path)):
        time_s += transit_duration(transit, path[i] - path[i - 1])
    return time_s - transit.due_s
