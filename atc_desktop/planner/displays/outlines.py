"""The shapes of a solution space, as points to draw."""

import math

import numpy as np
from numpy.typing import NDArray

from atc_desktop.model.units import Floats

Vectors = NDArray[np.complex128]

_POINTS = 181


def pairs(vectors: Vectors) -> Floats:
    return np.stack([vectors.real, vectors.imag], axis=-1)


def directions(headings_deg: Floats) -> Vectors:
    return np.asarray(1j * np.exp(-1j * np.radians(headings_deg)))


class DelayEllipse:
    """The points through which the target can be reached from the origin within some time.

    Distances across the wind are quicker to fly than those along it, out and back. With those shrunk to
    match, it is the ellipse of still air, with the origin and the target as its foci.
    """

    def __init__(
        self, origin: complex, target: complex, time_s: float, airspeed: float, wind: complex
    ) -> None:
        excess = max(airspeed**2 - abs(wind) ** 2, 1e-12)
        self._origin = origin
        self._downwind = wind / abs(wind) if wind else 1
        self._across = math.sqrt(excess) / airspeed
        self._axis = complex(self._scaled(np.array(target - origin), self._across))
        self._length = (time_s * excess + ((target - origin) * wind.conjugate()).real) / airspeed
        self._slack = max(self._length**2 - abs(self._axis) ** 2, 0.0)

    def outline(self) -> Floats:
        """The points round the ellipse, which is a line if there is no time to spare."""
        major, minor = max(self._length, abs(self._axis)) / 2, math.sqrt(self._slack) / 2
        angles = np.linspace(0, 2 * math.pi, _POINTS)
        turned = (major * np.cos(angles) + 1j * minor * np.sin(angles)) * np.exp(1j * np.angle(self._axis))
        return pairs(self._origin + self._scaled(self._axis / 2 + turned, 1 / self._across))

    def ranges(self, towards: Vectors) -> Floats:
        """The distance from the origin to the outline along each of some unit vectors."""
        scaled = self._scaled(towards, self._across)
        closing = self._length * np.abs(scaled) - (scaled * self._axis.conjugate()).real
        return np.asarray(self._slack / np.maximum(2 * closing, 1e-9))

    def wedge(self, view_deg: tuple[float, float], min_leg_nmi: float) -> Floats:
        """The outline of the angle of view, between the minimum-leg circle and the ellipse."""
        towards = directions(np.linspace(*view_deg, 2 * _POINTS))
        far = np.maximum(self.ranges(towards), min_leg_nmi)
        return pairs(
            self._origin + np.concatenate([towards * far, towards[::-1] * min_leg_nmi, towards[:1] * far[0]])
        )

    def _scaled(self, vectors: Vectors, across: float) -> Vectors:
        turned = vectors / self._downwind
        return np.asarray((turned.real + 1j * across * turned.imag) * self._downwind)
