"""Which flights must be planned again, once the traffic before them in the order has changed."""

from atc_desktop.planner.kernel.context import PackedTraffic, SearchContext
from atc_desktop.planner.kernel.jit import entry
from atc_desktop.planner.kernel.records import Table
from atc_desktop.planner.kernel.routes.check import whole_route_separation
from atc_desktop.planner.kernel.routes.ownship import least_separation, load_ownship, make_ownship

_NEARBY_NMI = 0.5


class PlannedFlight:
    """A flight's solution and its cleared route, by their numbers among the traffic.

    The solution must keep `separation`. If it `could_gain`, traffic that leaves it may allow a better one.
    One that `fell_short`, of a route or of the buffer, is always worth another try.
    """

    number: int
    cleared_number: int
    separation: float
    could_gain: bool
    fell_short: bool


@entry
def first_to_replan(
    context: SearchContext,
    traffic: PackedTraffic,
    flights: Table[PlannedFlight],
    added: Table[int],
    removed: Table[int],
) -> int:
    """The index of the first flight to which `added` or `removed` trajectories matter, or `len(flights)`."""
    for i in range(len(flights)):
        flight = flights[i]
        if flight.fell_short:
            return i
        situation = make_ownship(context.task, traffic, flight.number, added)
        load_ownship(context, situation)
        if whole_route_separation(context, situation.route) < flight.separation:
            return i
        nearby = max(context.task.radius, flight.separation) + _NEARBY_NMI
        if flight.could_gain:
            for number in (flight.number, flight.cleared_number):
                if (
                    least_separation(context, make_ownship(context.task, traffic, number, removed), False)
                    < nearby
                ):
                    return i
    return len(flights)
