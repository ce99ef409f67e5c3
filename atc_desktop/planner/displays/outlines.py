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


def ellipse(origin: complex, target: complex, reach_nmi: float) -> Floats:
    """Where the distances from origin and target add up to the reach. It is a line if there is no slack."""
    axis = target - origin
    major, minor = max(reach_nmi, abs(axis)) / 2, math.sqrt(max(reach_nmi**2 - abs(axis) ** 2, 0.0)) / 2
    angles = np.linspace(0, 2 * math.pi, _POINTS)
    turned = (major * np.cos(angles) + 1j * minor * np.sin(angles)) * np.exp(1j * np.angle(axis))
    return pairs(origin + axis / 2 + turned)


def range_to_ellipse(origin: complex, target: complex, reach_nmi: float, towards: Vectors) -> Floats:
    axis = target - origin
    slack = max(reach_nmi**2 - abs(axis) ** 2, 0.0)
    return np.asarray(slack / np.maximum(2 * (reach_nmi - (towards * axis.conjugate()).real), 1e-9))


def wedge(
    origin: complex, target: complex, reach_nmi: float, view_deg: tuple[float, float], min_leg_nmi: float
) -> Floats:
    """The angle of view, between the minimum-leg circle and the ellipse."""
    towards = directions(np.linspace(*view_deg, 2 * _POINTS))
    far = np.maximum(range_to_ellipse(origin, target, reach_nmi, towards), min_leg_nmi)
    return pairs(origin + np.concatenate([towards * far, towards[::-1] * min_leg_nmi, towards[:1] * far[0]]))
