"""The real BlueSky flies our export of planned random traffic, and the separation is measured.

Needs the `bluesky` extra. Run `python -m tests.bluesky.separation`, with any planner options and a
wind: `--wind DIR/KT`, or `--wind-file FILE.nc --wind-time ISO`.
"""

import argparse
import math
import sys
import tempfile
from itertools import combinations
from pathlib import Path

import numpy as np
from pyproj import Geod

from atc_desktop.formats.files import save
from atc_desktop.model.units import METRES_PER_NMI
from tests.bluesky import simulator
from tests.bluesky.plans import add_plan_options, plans
from tests.planner.boxes import flown_trajectory

WGS84 = Geod(ellps="WGS84")
# BlueSky holds levels in metres, so exactly 1,000 ft can come back a hair short.
VERTICAL_FT = 999.9


def min_separation_nmi(track, other):
    is_same_level = np.abs(track[:, 2] - other[:, 2]) < VERTICAL_FT
    metres = WGS84.inv(*track[is_same_level, :2].T, *other[is_same_level, :2].T)[2]
    return metres.min(initial=math.inf) / METRES_PER_NMI


def max_prediction_error_nmi(planned, resolution, times_s, track):
    """The farthest that BlueSky's aircraft ever is from where we predict it, real turns included."""
    rows = flown_trajectory(resolution.flight, planned.settings).rows
    is_flying = ~np.isnan(track[:, 0]) & (times_s <= rows[-1, 0])
    predicted = np.column_stack(
        [np.interp(times_s[is_flying], rows[:, 0], rows[:, column]) for column in (1, 2)]
    )
    return np.hypot(*(planned.scenario.projection.to_plane(track[is_flying, :2]) - predicted).T).max()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_plan_options(parser)
    arguments = parser.parse_args()
    resolutions, distances_nmi, errors_nmi, losses = [], [], [], 0
    with tempfile.TemporaryDirectory() as folder:
        simulator.start(Path(folder))
        path = Path(folder, "planned.scn")
        for seed, planned in enumerate(plans(arguments)):
            save(planned.scenario, path, plan=planned)
            times_s, tracks = simulator.fly(path, max(r.trajectory.end_s for r in planned.flights) + 1)
            # Detached, BlueSky says nothing of a command that it refuses.
            assert set(tracks) == {resolution.callsign for resolution in planned.flights}
            resolutions += planned.flights
            errors_nmi += [
                max_prediction_error_nmi(planned, r, times_s, tracks[r.callsign]) for r in planned.flights
            ]
            for earlier, later in combinations(planned.flights, 2):
                if later.status != "failed":
                    distances_nmi.append(min_separation_nmi(tracks[earlier.callsign], tracks[later.callsign]))
                    if distances_nmi[-1] < planned.settings.separation_nmi:
                        losses += 1
                        pair = f"{earlier.callsign} and {later.callsign}"
                        print(f"seed {seed}: {pair} pass at {distances_nmi[-1]:.3f} nmi", file=sys.stderr)
    statuses = [resolution.status for resolution in resolutions]
    rerouted, failed = statuses.count("rerouted"), statuses.count("failed")
    print(f"flights: {len(statuses)}, {rerouted} rerouted, {failed} failed")
    print(f"pairs promised to be apart: {len(distances_nmi)}, with {losses} losses of separation")
    print(f"least separation: {min(distances_nmi):.3f} nmi")
    print(f"off our prediction: median {np.median(errors_nmi):.3f} nmi, worst {max(errors_nmi):.3f} nmi")
    return int(losses > 0)


if __name__ == "__main__":
    sys.exit(main())
