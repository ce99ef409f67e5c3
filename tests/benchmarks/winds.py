"""A wind for the benchmarks."""

from dataclasses import replace

import numpy as np

from atc_desktop.model.wind import Wind


def jet_stream(scenario):
    """A wind field over the sector: a westerly jet of 140 kt that meanders, and is weaker lower down."""
    west, south, east, north = scenario.sector.shape.buffer(40).bounds
    x, y = np.meshgrid(np.arange(west, east, 15), np.arange(south, north, 15), indexing="ij")
    off_axis_nmi = y - (south + north) / 2 - 25 * np.sin(x / 60)
    jet_kt = (30 + 110 * np.exp(-((off_axis_nmi / 60) ** 2))) * np.exp(0.4j * np.cos(x / 60))
    wind = Wind(np.array([0.6 * jet_kt, jet_kt, 0.8 * jet_kt]), (240, 340, 440), (west, south), 15)
    return replace(scenario, wind=wind)
