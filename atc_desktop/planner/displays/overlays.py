"""What the planner saw, in a form that can be drawn."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.units import Floats, Point, distance_text, minutes_text
from atc_desktop.planner.kernel.records import Verdict


@dataclass(frozen=True)
class GridLayout:
    """Where the cells are. Arrays over cells are indexed [column, row] from the south-west `corner`."""

    corner: Point
    size_nmi: float
    shape: tuple[int, int]

    def index(self, point: Point) -> tuple[int, int] | None:
        column = int((point[0] - self.corner[0]) // self.size_nmi)
        row = int((point[1] - self.corner[1]) // self.size_nmi)
        return (column, row) if 0 <= column < self.shape[0] and 0 <= row < self.shape[1] else None

    def centre(self, column: int, row: int) -> Point:
        return self.corner[0] + (column + 0.5) * self.size_nmi, self.corner[1] + (row + 0.5) * self.size_nmi


@dataclass(frozen=True, eq=False)
class ConflictZone:
    """Where flying straight from the step's origin loses separation from one leg of one flight.

    Each array has a row for each sampled track, clockwise: separation is lost at `front`, at
    `start_s`, falls to `closest_nmi` and is regained at `back`.
    """

    callsign: str
    headings_deg: Floats
    front: Floats
    back: Floats
    start_s: Floats
    closest_nmi: Floats

    @property
    def outline(self) -> Floats:
        return np.concatenate([self.front, self.back[::-1]])


@dataclass(frozen=True, eq=False)
class SolutionSpace:
    """One step of the search: what can be reached in one leg from `origin`.

    `ellipse` and `wedge` are closed outlines; the wedge is the angle of view between the minimum-leg circle
    and the ellipse. `zones` are certain, and `margins` are the larger conflict zones of the speed error.
    `path` leads from the start to the origin, and `tree` has a row x0, y0, x1, y1 for each branch expanded so
    far. `cost` runs from 0 to 1. Where a wall or a flight is in the way, `blocker` indexes `names`.
    """

    origin: Point
    time_s: float
    heading_deg: float
    target: Point
    min_leg_nmi: float
    ellipse: Floats
    wedge: Floats
    zones: tuple[ConflictZone, ...]
    margins: tuple[ConflictZone, ...]
    path: Floats
    tree: Floats
    grid: GridLayout
    verdict: NDArray[np.int8]
    cost: Floats
    arrival_s: Floats
    delay_s: Floats
    blocker: NDArray[np.int64]
    conflict_s: Floats
    closest_nmi: Floats
    names: tuple[str, ...]

    def why(self, point: Point, now_s: float = 0.0) -> str | None:
        """The planner's reason for the cell at a point, as plain text with times counted from `now_s`."""
        cell = self.grid.index(point)
        if cell is None or self.verdict[cell] == Verdict.NOT_A_CELL:
            return None
        name = self.names[self.blocker[cell]] if self.blocker[cell] >= 0 else ""
        delay = f"delay {self.delay_s[cell]:+.0f} s"
        when = minutes_text(self.conflict_s[cell] - now_s)
        closest = distance_text(self.closest_nmi[cell])
        return {
            Verdict.REACHABLE: f"Reachable in {minutes_text(self.arrival_s[cell] - now_s)}, {delay}",
            Verdict.TOO_NEAR: f"Too near: a leg is at least {self.min_leg_nmi:g} NM",
            Verdict.TURN_TOO_SHARP: "Turn too sharp",
            Verdict.TOO_LATE: f"Too late: {delay}",
            Verdict.NO_WAYPOINT_LEFT: "No waypoint left: from here the route must go to the exit",
            Verdict.BEHIND_WALL: f"Behind {name}",
            Verdict.CONFLICT: f"Conflict with {name} in {when} at {closest}",
            Verdict.RISK: f"Risk with {name} in {when}, within the speed error (predicted at {closest})",
            Verdict.CAUTION: f"Too near {name} for this detector in {when} (it would pass at {closest})",
            Verdict.NOT_FLYABLE: "Clear as drawn, but not as flown, with real turns, winds and speeds",
        }[Verdict(self.verdict[cell])]


@dataclass(frozen=True, eq=False)
class CellMask:
    """Cells for which something holds, among those that were `considered`."""

    grid: GridLayout
    considered: NDArray[np.bool_]
    holds: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class SpeedRing:
    """The solution space diagram (SSD): `blocked[speed, heading]` leads into a conflict if held.

    Its headings and speeds are through the air. With `wind_kt`, east and north, they give the motion over the
    ground.
    """

    origin: Point
    heading_deg: float
    speed_kt: float
    speeds_kt: Floats
    headings_deg: Floats
    blocked: NDArray[np.bool_]
    wind_kt: Point = (0.0, 0.0)
