"""Solution Space Path Planning: the questions that the rest of the program may ask.

Each is a function of its arguments, and any number of threads may ask at once. Nothing outside this package
imports from the modules below it.
"""

from atc_desktop.planner.advice.advise import advise, advise_at
from atc_desktop.planner.advice.clearances import (
    free_from_s,
    on_round_headings,
    probe_clearance,
    with_level_and_speed,
)
from atc_desktop.planner.advice.options import alternatives
from atc_desktop.planner.advice.probe import probe, route_ahead
from atc_desktop.planner.advice.remedies import remedies
from atc_desktop.planner.advice.results import Advice, Probe, Remedy
from atc_desktop.planner.advice.steadiness import LONGEST_VALID_S, Shown, valid_for_s
from atc_desktop.planner.displays.diagrams import opened_cells, speed_ring, travel_space
from atc_desktop.planner.displays.inspection import Inspection, inspect, solution_space
from atc_desktop.planner.displays.overlays import CellMask, ConflictZone, GridLayout, SolutionSpace, SpeedRing
from atc_desktop.planner.displays.whole_routes import WholeRoutes, route_through, whole_routes
from atc_desktop.planner.flight.request import Request
from atc_desktop.planner.kernel.compilation import is_compiled, warm_up
from atc_desktop.planner.kernel.records import Verdict
from atc_desktop.planner.sector.conflicts import predict_conflicts
from atc_desktop.planner.sector.fewest_moves import Move, SectorAdvice, resolve_conflicts
from atc_desktop.planner.sector.plan import plan

__all__ = [
    "LONGEST_VALID_S",
    "Advice",
    "CellMask",
    "ConflictZone",
    "GridLayout",
    "Inspection",
    "Move",
    "Probe",
    "Remedy",
    "Request",
    "SectorAdvice",
    "Shown",
    "SolutionSpace",
    "SpeedRing",
    "Verdict",
    "WholeRoutes",
    "advise",
    "advise_at",
    "alternatives",
    "free_from_s",
    "inspect",
    "is_compiled",
    "on_round_headings",
    "opened_cells",
    "plan",
    "predict_conflicts",
    "probe",
    "probe_clearance",
    "remedies",
    "resolve_conflicts",
    "route_ahead",
    "route_through",
    "solution_space",
    "speed_ring",
    "travel_space",
    "valid_for_s",
    "warm_up",
    "whole_routes",
    "with_level_and_speed",
]
