"""What is asked of the planner about one flight."""

import math
from dataclasses import dataclass

from atc_desktop.model.scenario import Scenario
from atc_desktop.model.settings import Settings
from atc_desktop.model.units import Point


@dataclass(frozen=True)
class Request:
    """One flight, to be planned against the cleared routes of all the others.

    Nothing changes before `from_s`. The new route first passes the `pinned` waypoints. A `level` or a
    `speed_kt` is taken up where the new route starts, instead of being left to the planner.
    """

    scenario: Scenario
    callsign: str
    settings: Settings
    from_s: float = -math.inf
    pinned: tuple[Point, ...] = ()
    level: float | None = None
    speed_kt: float | None = None
