"""Planning every flight of a scenario."""

import math
import time
from dataclasses import replace

from atc_desktop.model.errors import Cancel
from atc_desktop.model.resolution import Plan, Resolution
from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.planner.answers import flight_plan
from atc_desktop.planner.ordering import OrderSearch
from atc_desktop.planner.sequence import Sequencer, Turn, tracks_of
from atc_desktop.planner.sky import Sky, course_of
from atc_desktop.planner.solver import cost_of
from atc_desktop.planner.workbench import Workbench, workbench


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
    with workbench(scenario, Sky(settings), cancel) as bench:
        # Cells belong to the sector, so laying them out is no part of any flight's time.
        for course in map(course_of, scenario.flights):
            bench.grid(course)
        sequencer = Sequencer(bench, float(from_s), spoken)
        entry = sequencer.first_come_first_served()
        flights = _answers(bench, entry, from_s)
        if settings.order == "best" and (best := OrderSearch(sequencer, entry).run()) is not entry:
            # The search weighs separation from earlier flights alone, and the plan from all.
            flights = min(_answers(bench, best, from_s), flights, key=lambda plans: _rank(plans, settings))
    return Plan(scenario.with_flights(*(plan.flight for plan in flights)), settings, flights)


def _answers(bench: Workbench, turns: list[Turn], from_s: float) -> tuple[Resolution, ...]:
    tracks, plans = tracks_of(turns), []
    for place, (solver, solution, track, plan_s) in enumerate(turns):
        bench.cancel.check()
        separation = bench.separation_nmi(solution.course, tracks[tracks != track], from_s)
        solver.others = tracks[:place]
        started = time.perf_counter()
        answer = flight_plan(solver, solution, separation, 0.0)
        plans.append(replace(answer, plan_ms=(plan_s + time.perf_counter() - started) * 1000))
    return tuple(plans)


def _rank(plans: tuple[Resolution, ...], settings: Settings) -> tuple[int, float]:
    routed = [plan for plan in plans if plan.status != "failed"]
    cost = sum(cost_of(settings, plan.delay_s, plan.min_separation_nmi or math.inf) for plan in routed)
    return -len(routed), round(cost, 9)
