"""Flies a `.scn` file in the real BlueSky, and records where its aircraft are."""

import contextlib
import io

import bluesky
import numpy as np

from atc_desktop.model.units import METRES_PER_FOOT

STEP_S = 0.5
SETTINGS = bluesky.resource("default.cfg").read_text() + "\nenabled_plugins = []\n"


def start(folder):
    """Once a process, because BlueSky's state is global. Detached, it opens no socket."""
    (folder / "settings.cfg").write_text(SETTINGS)
    with contextlib.redirect_stdout(io.StringIO()):
        bluesky.init(mode="sim", detached=True, workdir=folder)


def fly(path, duration_s):
    """For each callsign, a row of longitude, latitude and feet at every step; NaN while it is not there."""
    steps = int(duration_s / STEP_S)
    tracks = {}
    with contextlib.redirect_stdout(io.StringIO()):
        bluesky.stack.stack(f"IC {path}")
        bluesky.stack.process()
        bluesky.stack.stack(f"DT {STEP_S};OP")
        for step in range(steps):
            bluesky.sim.step()
            traffic = bluesky.traf
            rows = np.column_stack([traffic.lon, traffic.lat, traffic.alt / METRES_PER_FOOT])
            for callsign, row in zip(traffic.id, rows, strict=True):
                if callsign not in tracks:
                    tracks[callsign] = np.full((steps, 3), np.nan)
                tracks[callsign][step] = row
    # A simulator that paused or took other steps would make every comparison meaningless.
    assert abs(bluesky.sim.simt - steps * STEP_S) < STEP_S / 2
    return (np.arange(steps) + 1) * STEP_S, tracks
