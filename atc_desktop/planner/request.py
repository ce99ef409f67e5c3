"""What is asked of the planner about one flight, and the means to call it off."""

import math
from dataclasses import dataclass

import numpy as np

from atc_desktop.model.errors import Cancelled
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


class Cancel:
    """Set from any thread. The work then raises `Cancelled`; compiled loops watch `flag`."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=np.bool_)

    def set(self) -> None:
        self.flag[0] = True

    def check(self) -> None:
        if self.flag[0]:
            raise Cancelled
