"""Where an aircraft is at every moment."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.units import SECONDS_PER_HOUR, Floats, Point, heading_deg

TIME, X, Y, LEVEL = range(4)


class State(NamedTuple):
    """An aircraft at one moment. Its direction and speed are over the ground."""

    point: Point
    level: float
    track_deg: float
    ground_speed_kt: float


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Rows of time, x, y and level, with straight, steady flight between rows."""

    rows: Floats

    def __post_init__(self) -> None:
        self.rows.flags.writeable = False

    @property
    def start_s(self) -> float:
        return float(self.rows[0, TIME])

    @property
    def end_s(self) -> float:
        return float(self.rows[-1, TIME])

    @property
    def points(self) -> Floats:
        return self.rows[:, X:LEVEL]

    @property
    def length_nmi(self) -> float:
        return float(np.hypot(*np.diff(self.points, axis=0).T).sum())

    def state_at(self, time_s: float) -> State:
        """The aircraft at a time. Before its start it is at its first point, and after its end its last."""
        leg = min(max(int(self.rows[:, TIME].searchsorted(time_s, "right")) - 1, 0), len(self.rows) - 2)
        (t0, x0, y0, level0), (t1, x1, y1, level1) = self.rows[leg : leg + 2].tolist()
        share = min(max((time_s - t0) / (t1 - t0), 0.0), 1.0)
        return State(
            (x0 + share * (x1 - x0), y0 + share * (y1 - y0)),
            level0 + share * (level1 - level0),
            heading_deg((x0, y0), (x1, y1)),
            abs(complex(x1 - x0, y1 - y0)) / (t1 - t0) * SECONDS_PER_HOUR,
        )

    def sampled(self, times_s: Floats) -> tuple[NDArray[np.complex128], Floats]:
        """The positions, as east + north·i, and the levels."""
        x, y, level = (
            np.interp(times_s, self.rows[:, TIME], self.rows[:, column]) for column in (X, Y, LEVEL)
        )
        return x + 1j * y, level

    def nearest_s(self, point: Point, from_s: float) -> float:
        """When, from some time on, the aircraft is nearest to a point."""
        rows = self.between(min(from_s, self.end_s), math.inf)
        places = rows[:, X] + 1j * rows[:, Y]
        legs, offsets = np.diff(places), complex(*point) - places[:-1]
        shares = np.clip((offsets * legs.conj()).real / np.maximum(np.abs(legs) ** 2, 1e-18), 0, 1)
        leg = int(np.abs(offsets - shares * legs).argmin())
        return float(rows[leg, TIME] + shares[leg] * (rows[leg + 1, TIME] - rows[leg, TIME]))

    def between(self, from_s: float, until_s: float) -> Floats:
        """The rows of a period, cut at its ends. Empty where the aircraft does not exist then."""
        from_s, until_s = max(from_s, self.start_s), min(until_s, self.end_s)
        if from_s > until_s:
            return self.rows[:0]
        times = self.rows[:, TIME]
        kept = np.concatenate([[from_s], times[(times > from_s) & (times < until_s)], [until_s]])
        return np.column_stack([np.interp(kept, times, column) for column in self.rows.T])
