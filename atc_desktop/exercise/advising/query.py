"""What the controller has asked the adviser for."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from atc_desktop.exercise.advising.proposal import ProposedRoute
from atc_desktop.exercise.run.events import OwnSource
from atc_desktop.model.clearance import Instruction
from atc_desktop.model.units import Point
from atc_desktop.traffic.resolution import Stretch


@dataclass(frozen=True)
class Query:
    """Advice for the selected flight, a probe of a route or of a clearance, or routes for the sector.

    A query lasts while the clock runs and the settings change. Each time that it is planned, it becomes a new
    `Request` to the planner.

    The route must pass the `pinned` waypoints, of which the one at `edited_index` is being moved. Those in
    `placed_by_hand` were put there by the controller; the others came with the route that was dragged.
    `picked` is the trade-off option or alternative that the controller preferred to the advice.

    A clearance has its `instructions`. If it `is_ordered`, it is given as soon as it is found to be clear.
    `later` are those that the controller means to give after it. Its `source` says how it was entered.
    """

    kind: Literal["advice", "probe", "clearance", "sector"]
    pinned: tuple[Point, ...] = ()
    level: float | None = None
    speed_kt: float | None = None
    edited_index: int = 0
    placed_by_hand: frozenset[Point] = frozenset()
    picked: ProposedRoute | None = None
    stretch: Stretch | None = None
    instructions: tuple[Instruction, ...] = ()
    is_ordered: bool = False
    later: tuple[Instruction, ...] = ()
    source: OwnSource = "key"

    def probing(self, pinned: tuple[Point, ...], edited_index: int, *, is_placed_by_hand: bool) -> Self:
        """A probe through other waypoints, at the same level and speed."""
        placed = self.placed_by_hand.intersection(pinned)
        if is_placed_by_hand:
            placed = placed.union(pinned[edited_index : edited_index + 1])
        return replace(
            self, kind="probe", pinned=pinned, edited_index=edited_index, placed_by_hand=placed, picked=None
        )

    def with_level_and_speed(self, level: float | None, speed_kt: float | None) -> Self:
        return replace(self, level=level, speed_kt=speed_kt, edited_index=0)

    def finished_by_planner(self) -> Self:
        """Advice that keeps this probe as far as the last waypoint placed by hand, or else all of it."""
        placed = [index for index, point in enumerate(self.pinned) if point in self.placed_by_hand]
        return replace(self, kind="advice", pinned=self.pinned[: placed[-1] + 1] if placed else self.pinned)
