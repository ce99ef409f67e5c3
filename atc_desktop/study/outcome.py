"""Plans one scenario and measures what came of it."""

import time
from dataclasses import replace
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from atc_desktop.model.settings import Settings
from atc_desktop.model.units import heading_deg, turn_deg
from atc_desktop.model.wind import Wind
from atc_desktop.planner import plan, predict_conflicts
from atc_desktop.study.design import ADDITIONS
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.resolution import Plan
from atc_desktop.traffic.scenario import Scenario

_DECIMALS = 5
_SPEED_ERROR_PCT = 1.0
_SETTINGS_OF_ADDITIONS = {row.settings for row in ADDITIONS.values()}


class Outcome(NamedTuple):
    """Means are over all the flights of a scenario. As in the paper, one that failed flies direct."""

    routed: int
    rerouted: int
    mean_delay_s: float
    mean_largest_turn_deg: float
    mean_separation_nmi: float | None
    losses_as_flown: int | None
    worst_loss_nmi: float | None
    mean_plan_ms: float
    search_ms: float
    solution_spaces: int
    sector_ms: float
    pairs_at_risk: int | None = None


def plan_and_measure(scenario: Scenario, settings: Settings, unknown_wind: Wind | None = None) -> Outcome:
    """The plan is flown in any `unknown_wind`, of which the planner is not told."""
    started = time.perf_counter()
    sector_plan = plan(scenario, settings)
    sector_ms = (time.perf_counter() - started) * 1000
    flights = sector_plan.flights
    separations = [f.min_separation_nmi for f in flights if f.min_separation_nmi is not None]
    losses_nmi = at_risk = None
    if settings in _SETTINGS_OF_ADDITIONS:
        losses_nmi = _losses_as_flown(sector_plan, unknown_wind, 0.0)
        at_risk = len(_losses_as_flown(sector_plan, unknown_wind, _SPEED_ERROR_PCT))
    return Outcome(
        routed=sum(f.status != "failed" for f in flights),
        rerouted=sum(f.status == "rerouted" for f in flights),
        mean_delay_s=round(fmean(f.delay_s for f in flights), _DECIMALS),
        mean_largest_turn_deg=round(fmean(largest_turn_deg(f.flight) for f in flights), _DECIMALS),
        mean_separation_nmi=round(fmean(separations), _DECIMALS) if separations else None,
        losses_as_flown=None if losses_nmi is None else len(losses_nmi),
        worst_loss_nmi=round(min(losses_nmi), _DECIMALS) if losses_nmi else None,
        mean_plan_ms=round(fmean(f.plan_ms for f in flights), _DECIMALS),
        search_ms=round(sum(f.search_ms for f in flights), _DECIMALS),
        solution_spaces=sum(f.solution_spaces for f in flights),
        sector_ms=round(sector_ms, _DECIMALS),
        pairs_at_risk=at_risk,
    )


def largest_turn_deg(flight: Flight) -> float:
    """The turn at the start, off the filed heading, counts too."""
    legs = [flight.route[:2], *pairwise(flight.cleared_route)]
    return max(abs(turn_deg(*pair)) for pair in pairwise(heading_deg(a.point, b.point) for a, b in legs))


def _losses_as_flown(sector_plan: Plan, wind: Wind | None, speed_error_pct: float) -> list[float]:
    """How close each pair of routed flights comes, if it can lose separation with real turns."""
    routed = replace(
        sector_plan.scenario,
        flights=tuple(f.flight for f in sector_plan.flights if f.status != "failed"),
        wind=wind or sector_plan.scenario.wind,
    )
    conflicts = predict_conflicts(
        routed, replace(sector_plan.settings, flyable=True, speed_error_pct=speed_error_pct)
    )
    widest_first = sorted(conflicts, key=lambda conflict: -conflict.closest_nmi)
    return list({(c.callsign, c.other): c.closest_nmi for c in widest_first if not c.is_no_fly_zone}.values())
