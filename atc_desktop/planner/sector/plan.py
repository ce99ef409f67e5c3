"""Planning every flight of a scenario."""

import math

from atc_desktop.model.errors import Cancel
from atc_desktop.model.resolution import Plan, Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.planner.flight.answer import resolution_of
from atc_desktop.planner.flight.blockers import known_separation
from atc_desktop.planner.kernel.compilation import warm_up
from atc_desktop.planner.kernel.records import array, table, table_of
from atc_desktop.planner.kernel.routes.cost import cost_of
from atc_desktop.planner.kernel.routes.ownship import find_least_separations
from atc_desktop.planner.sector.ordering import OrderSearch
from atc_desktop.planner.sector.sequence import SequencedFlight, plan_in_entry_order
from atc_desktop.planner.tables.memory import borrowed_memory
from atc_desktop.planner.tables.problem import context_for, weights_of


def plan(
    scenario: Scenario,
    settings: Settings,
    *,
    from_s: float = -math.inf,
    spoken: bool = False,
    cancel: Cancel | None = None,
) -> Plan:
    """Each flight is kept apart from those before it in the plan. Nothing changes before `from_s`.

    If the routes are to be `spoken`, their headings are rounded where that is safe.
    """
    warm_up(cancel=cancel)
    if not scenario.flights:
        return Plan(scenario, settings, ())
    by_entry = plan_in_entry_order(scenario, settings, float(from_s), cancel or Cancel(), is_spoken=spoken)
    flights = _resolutions(by_entry)
    if settings.order == "best" and (best := OrderSearch(by_entry, is_spoken=spoken).run()) is not by_entry:
        # The search weighs separation from earlier flights alone, and the plan from all.
        flights = min(_resolutions(best), flights, key=lambda resolutions: _rank(resolutions, settings))
    return Plan(scenario, settings, flights)


def _resolutions(sequence: list[SequencedFlight]) -> tuple[Resolution, ...]:
    numbers, least = table_of(int, [flight.number for flight in sequence]), table(float, len(sequence))
    against_all = sequence[0].problem._replace(others=numbers)
    with borrowed_memory() as memory:
        context = context_for(memory, against_all, most_points=against_all.traffic.most_points)
        find_least_separations(context, against_all.traffic.packed, numbers, least)
    against_all.cancel.check()
    resolutions, separations = [], array(least).tolist()
    for place, (problem, solution, _, plan_s) in enumerate(sequence):
        if solution.status == "failed":  # its reason names flights that are before it in this order
            problem = problem._replace(others=numbers[:place])
        resolutions.append(resolution_of(problem, solution, known_separation(separations[place]), plan_s))
    return tuple(resolutions)


def _rank(resolutions: tuple[Resolution, ...], settings: Settings) -> tuple[int, float]:
    routed, weights = [each for each in resolutions if each.status != "failed"], weights_of(settings)
    cost = sum(cost_of(weights, each.delay_s, each.min_separation_nmi or math.inf) for each in routed)
    return -len(routed), round(cost, 9)
