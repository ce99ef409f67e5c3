"""Solution Space Path Planning: the questions that the rest of the program may ask.

Each is a function of its arguments, and any number of threads may ask at once. Nothing outside this package
imports from the modules below it.
"""

from atc_desktop.planner.advice import advise, alternatives
from atc_desktop.planner.conflicts import flown_trajectory, predict_conflicts
from atc_desktop.planner.displays import opened_cells, speed_ring, travel_space
from atc_desktop.planner.inspection import Inspection, inspect, solution_space
from atc_desktop.planner.overlays import CellMask, ConflictZone, Lattice, SolutionSpace, SpeedRing, Verdict
from atc_desktop.planner.probe import probe, route_ahead
from atc_desktop.planner.remedies import remedies
from atc_desktop.planner.request import Request
from atc_desktop.planner.results import Advice, Probe, Remedy
from atc_desktop.planner.sector import plan
from atc_desktop.planner.warmup import is_compiled, warm_up

__all__ = [
    "Advice",
    "CellMask",
    "ConflictZone",
    "Inspection",
    "Lattice",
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
