"""Our exit times in a real wind, against a fine integration through the file's own values.

Run `python -m tests.bluesky.exit_times --wind-file FILE.nc --wind-time ISO`, with any planner options. The
file is one of ERA5's. BlueSky is not needed. The integration is on the ellipsoid and shares no code with the
product: given each flight's cleared waypoints, levels and airspeeds, it flies geodesics with instant turns.
"""

import argparse
import math
import sys
from datetime import UTC
from itertools import pairwise

import netCDF4
import numpy as np
from pyproj import Geod

from tests.bluesky.plans import add_plan_options, plans

TARGET_S = 4.0
STEP_M = 500.0
MPS_PER_KT = 1852 / 3600
WGS84 = Geod(ellps="WGS84")


def pressure_level_ft(hpa):
    """In the standard atmosphere, up to 20 km."""
    if hpa >= 226.32:
        return 145_442.2 * (1 - (hpa / 1013.25) ** 0.190263)
    return 36_089.2 + 20_805.8 * math.log(226.32 / hpa)


class FileWind:
    """Linear in longitude, latitude and pressure altitude, and the nearest beyond the file's levels."""

    def __init__(self, path, moment):
        with netCDF4.Dataset(path) as file:
            time, level, lat, lon = (file[name] for name in file["u"].dimensions)
            index = netCDF4.date2index(moment.astimezone(UTC).replace(tzinfo=None), time)
            values = np.asarray(file["u"][index]) + 1j * np.asarray(file["v"][index])
            axes = [[pressure_level_ft(float(hpa)) for hpa in level[:]], lat[:], (lon[:] + 180) % 360 - 180]
        self.axes = [np.sort(np.asarray(axis, dtype=float)) for axis in axes]
        self.values = values[np.ix_(*(np.argsort(axis) for axis in axes))]

    def east_and_north_mps(self, feet, lats, lons):
        weights = [
            np.array([np.interp(wanted, axis, one) for one in np.eye(len(axis))])
            for wanted, axis in zip((feet, lats, lons), self.axes, strict=True)
        ]
        wind = np.einsum("ijk,in,jn,kn->n", self.values, *weights, optimize=True)
        return wind.real, wind.imag


def leg_duration_s(wind, start, end):
    """Each end is a longitude, a latitude, feet and knots. The start's airspeed holds."""
    azimuth, _, metres = WGS84.inv(*start[:2], *end[:2])
    steps = max(math.ceil(metres / STEP_M), 2)
    shares = (np.arange(steps) + 0.5) / steps
    lons, lats, back = WGS84.fwd(*(np.full(steps, each) for each in (*start[:2], azimuth)), metres * shares)
    track = np.radians(back + 180)
    east, north = wind.east_and_north_mps(start[2] + (end[2] - start[2]) * shares, lats, lons)
    along, across = east * np.sin(track) + north * np.cos(track), east * np.cos(track) - north * np.sin(track)
    return float(np.sum(metres / steps / (along + np.sqrt((start[3] * MPS_PER_KT) ** 2 - across**2))))


def exit_error_s(wind, flight, projection):
    assert flight.holds_airspeed
    route = [(*projection.to_globe(each.point), each.level * 100, each.speed_kt) for each in flight.route]
    return (
        flight.trajectory.end_s - flight.start_s - sum(leg_duration_s(wind, *leg) for leg in pairwise(route))
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_plan_options(parser)
    arguments = parser.parse_args()
    if not (arguments.wind_file and arguments.wind_time):
        parser.error("--wind-file and --wind-time are needed")
    wind, errors_s = FileWind(arguments.wind_file, arguments.wind_time), {}
    for planned in plans(arguments):
        for resolution in planned.flights:
            error_s = exit_error_s(wind, resolution.flight, planned.scenario.projection)
            errors_s.setdefault(resolution.status, []).append(abs(error_s))
    for status, errors in errors_s.items():
        print(f"{len(errors)} {status}: off by median {np.median(errors):.2f} s, worst {max(errors):.2f} s")
    return int(max(map(max, errors_s.values())) > TARGET_S)


if __name__ == "__main__":
    sys.exit(main())
