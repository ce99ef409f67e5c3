"""Planning every flight of a scenario."""

import math

from atc_desktop.model.errors import Cancel
from atc_desktop.model.settings import Settings
from atc_desktop.planner.flight.answer import resolution_of
from atc_desktop.planner.flight.blockers import known_separation
from atc_desktop.planner.kernel.compilation import warm_up
from atc_desktop.planner.kernel.records import array, table, table_of
from atc_desktop.planner.kernel.routes.cost import cost_of
from atc_desktop.planner.kernel.routes.ownship import find_least_separations
from atc_desktop.planner.sector.ordering import OrderSearch
from atc_desktop.planner.sector.sequence import SequencedFlight, flown_from_words, plan_in_entry_order
from atc_desktop.planner.tables.memory import borrowed_memory
from atc_desktop.planner.tables.problem import Problem, context_for, weights_of
from atc_desktop.traffic.resolution import Plan, Resolution
from atc_desktop.traffic.scenario import Scenario


def plan(
    scenario: Scenario,
    settings: Settings,
    *,
    from_s: float = -math.inf,
    now_s: float | None = None,
    cancel: Cancel | None = None,
) -> Plan:
    """Plan every flight, each kept apart from those before it in the plan. Nothing changes before `from_s`.

    Speed errors add up from `now_s`, as in a `Request`.
    """
    warm_up(cancel=cancel)
    if not scenario.flights:
        return Plan(scenario, settings, ())
    shared, by_entry = plan_in_entry_order(
        scenario,
        settings,
        float(from_s),
        float(from_s if now_s is None else min(now_s, from_s)),
        cancel or Cancel(),
    )
    orders = [by_entry]
    if settings.order == "best" and (best := OrderSearch(shared, by_entry).run()) is not by_entry:
        # The search weighs separation from earlier flights alone, and the plan from all.
        orders = [best, by_entry] if settings.weight else [best]
    plans = [_resolutions(shared, order) for order in orders]
    best_plan = min(plans, key=lambda flights: _rank(flights, settings)) if plans[1:] else plans[0]
    return Plan(scenario, settings, best_plan)


def _resolutions(shared: Problem, draft: list[SequencedFlight]) -> tuple[Resolution, ...]:
    sequence = flown_from_words(shared, draft) if shared.is_draft else draft
    shared = shared._replace(others=table_of(int, [flight.number for flight in sequence]), is_draft=False)
    least, resolutions = table(float, len(sequence)), []
    with borrowed_memory() as memory:
        context = context_for(memory, shared, most_points=shared.traffic.most_points)
        find_least_separations(context, shared.traffic.packed, shared.others, least)
    shared.cancel.check()
    for place, separation in enumerate(array(least).tolist()):
        cleared, solution, _, plan_s = sequence[place]
        problem = shared
        if solution.status != "unchanged":
            problem = shared._replace(ownship=cleared, others=shared.others[:place])
        resolutions.append(resolution_of(problem, solution, known_separation(separation), plan_s))
    return tuple(resolutions)


def _rank(resolutions: tuple[Resolution, ...], settings: Settings) -> tuple[int, float]:
    routed, weights = [each for each in resolutions if each.status != "failed"], weights_of(settings)
    cost = sum(
        cost_of(
            weights, each.delay_s, math.inf if each.min_separation_nmi is None else each.min_separation_nmi
        )
        for each in routed
    )
    return -len(routed), round(cost, 9)
