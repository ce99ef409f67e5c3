"""A flight's result as the commands print it."""

from dataclasses import asdict
from typing import Any

import numpy as np

from atc_desktop.model.clearance import Instruction, InstructionRecord, Level, timed
from atc_desktop.model.units import Floats
from atc_desktop.traffic.resolution import Resolution
from atc_desktop.traffic.scenario import Scenario


def flight_json(resolution: Resolution, scenario: Scenario) -> dict[str, Any]:
    return {
        "callsign": resolution.callsign,
        "status": resolution.status,
        "delay_s": round(resolution.delay_s, 9) + 0.0,
        "cost_s": round(resolution.cost_s, 9) + 0.0,
        "min_separation_nmi": resolution.min_separation_nmi,
        "plan_ms": round(resolution.plan_ms, 4),
        "reason": resolution.reason,
        "note": resolution.note,
        "missed_exit_level": resolution.missed_exit_level,
        "instructions": [_instruction_json(each, scenario) for each in resolution.instructions],
        "trajectory": _trajectory_rows(resolution, scenario),
    }


def exit_level_text(resolution: Resolution) -> str:
    """A flight's exit level, and whether it misses it. Empty if it has none."""
    level = resolution.original.exit_level
    return "" if level is None else f"FL{level:03.0f}" + (" missed" if resolution.missed_exit_level else "")


def change_text(resolution: Resolution) -> str:
    return "; ".join(filter(None, [timed(resolution.instructions), resolution.reason, resolution.note]))


def _instruction_json(instruction: Instruction, scenario: Scenario) -> dict[str, Any]:
    point = instruction.point and _positions(np.array(instruction.point), scenario).tolist()
    return {
        **asdict(InstructionRecord.of(instruction)),
        **(
            {"rate_fpm": instruction.rate_fpm, "by": instruction.by} if isinstance(instruction, Level) else {}
        ),
        "at_s": round(instruction.at_s, 3) + 0.0,
        "point": point,
    }


def _trajectory_rows(resolution: Resolution, scenario: Scenario) -> Any:
    rows = resolution.trajectory.rows.copy()
    rows[:, 1:3] = _positions(resolution.trajectory.points, scenario)
    return rows.tolist()


def _positions(points: Floats, scenario: Scenario) -> Floats:
    """Points of the plane in the file's own coordinates."""
    if scenario.coordinates == "lonlat" and scenario.projection is not None:
        return scenario.projection.to_globe(points).round(12)
    return points
