"""Solution Space Path Planning: the questions that the rest of the program may ask.

Each is a function of its arguments, and any number of threads may ask at once. Nothing outside this package
imports from the modules below it.
"""

from atc_desktop.planner.displays.diagrams import opened_cells, speed_ring, travel_space
from atc_desktop.planner.displays.inspection import Inspection, inspect, solution_space
from atc_desktop.planner.displays.overlays import CellMask, ConflictZone, GridLayout, SolutionSpace, SpeedRing
from atc_desktop.planner.flight.advice import advise, alternatives
from atc_desktop.planner.flight.probe import probe, route_ahead
from atc_desktop.planner.flight.remedies import remedies
from atc_desktop.planner.flight.request import Request
from atc_desktop.planner.flight.results import Advice, Probe, Remedy
from atc_desktop.planner.kernel.compilation import is_compiled, warm_up
from atc_desktop.planner.kernel.records import Verdict
from atc_desktop.planner.sector.conflicts import flown_trajectory, predict_conflicts
from atc_desktop.planner.sector.plan import plan

__all__ = [
    "Advice",
    "CellMask",
    "ConflictZone",
    "GridLayout",
    "Inspection",
    "Probe",
    "Remedy",
    "Request",
    "SolutionSpace",
    "SpeedRing",
    "Verdict",
    "advise",
    "alternatives",
    "flown_trajectory",
    "inspect",
    "is_compiled",
    "opened_cells",
    "plan",
    "predict_conflicts",
    "probe",
    "remedies",
    "route_ahead",
    "solution_space",
    "speed_ring",
    "travel_space",
    "warm_up",
]
