"""Our reading of random scenarios, against what the real BlueSky flies.

Run `python -m tests.bluesky.reading`. Each scenario has a dozen aircraft with seeded random commands. A
flight is compared with its turns flown, at every moment at which BlueSky's aircraft has been straight for a
while. BlueSky's performance limits are off, unless `--limits` is given, since we do not apply them.
"""

import argparse
import contextlib
import io
import random
import sys
import tempfile
from pathlib import Path

import bluesky
import numpy as np
from bluesky.traffic.route import Route
from pyproj import Geod

from atc_desktop.formats.files import load
from atc_desktop.model.settings import Settings
from tests.bluesky import simulator
from tests.planner.boxes import flown_trajectory

TARGET_NMI, TARGET_FT = 1.0, 300.0
DURATION_S, AIRCRAFT = 900, 12
STRAIGHT_FOR_S = 20
WGS84 = Geod(ellps="WGS84")


def aircraft_commands(callsign, centre, rng):
    """Pairs of a time and a command. Some are bound to be refused, such as a direct to a deleted waypoint."""
    lon, lat = (degrees + rng.uniform(-0.5, 0.5) for degrees in centre)
    course_deg, level, names = rng.uniform(0, 360), rng.randrange(220, 340, 10), []

    def waypoint(least_nmi=20):
        nonlocal lon, lat, course_deg
        course_deg += rng.uniform(-50, 50)
        lon, lat, _ = WGS84.fwd(lon, lat, course_deg, (least_nmi + rng.uniform(0, 25)) * 1852)
        names.append(f"{callsign}W{len(names)}")
        commands.append((0, f"DEFWPT {names[-1]} {lat:.5f} {lon:.5f}"))
        return names[-1]

    def altitude():
        return f"FL{level + rng.randrange(-30, 40, 10)}"

    def speed():
        return rng.choice([rng.randrange(250, 300, 10), rng.randrange(250, 300, 10), "M.70", ".74"])

    def constraints():
        return f"{altitude() * (rng.random() < 0.4)},{speed() if rng.random() < 0.3 else ''}".rstrip(",")

    def known():
        return rng.choice(names or ["NONE"])

    start_s = rng.choice([0, rng.randrange(60)])
    designator = rng.choice(["B744", "A320", "B738"])
    creation = f"CRE {callsign} {designator} {lat:.5f} {lon:.5f} {course_deg:.0f} FL{level} {speed()}"
    commands = [(start_s, creation)]
    for _ in range(rng.choice([0, 2, 3, 5])):
        commands.append((start_s, f"ADDWPT {callsign} {waypoint()},{constraints()}"))
    commands.append((start_s + 2, f"VNAV {callsign} {rng.choice(['ON', 'ON', 'OFF'])}"))
    choices = [
        lambda: f"HDG {callsign} {(course_deg + rng.uniform(-100, 100)) % 360:.0f}",
        lambda: f"{callsign} ALT {altitude()} {rng.choice(['', '', 1000, 2000, -1200])}",
        lambda: f"VS {callsign} {rng.choice([800, -1000, 2200])}",
        lambda: f"SPD {callsign} {speed()}",
        lambda: f"LNAV {callsign} {rng.choice(['ON', 'ON', 'OFF'])}",
        lambda: f"VNAV {callsign} {rng.choice(['ON', 'ON', 'OFF'])}",
        lambda: f"DIRECT {callsign} {known()}",
        lambda: f"DELWPT {callsign} {known()}",
        lambda: f"ADDWPT {callsign} {waypoint()},{constraints()}",
        lambda: f"{callsign} {rng.choice(['AFTER', 'BEFORE'])} {known()} ADDWPT {waypoint()}",
        lambda: f"{callsign} AT {known()} {rng.choice([f'ALT {altitude()}', f'SPD {speed()}'])}",
        lambda: f"{callsign} AT {known()} DO {callsign} ALT {altitude()}",
        lambda: f"{callsign} ATALT {level * 100 + rng.choice([-500, 500])} {callsign} SPD {speed()}",
        lambda: f"DEST {callsign} {waypoint(110)}",
        lambda: rng.choice([f"DELRTE {callsign}", f"ADDWPT {callsign} FLYOVER", f"BANK {callsign} 20"]),
    ]
    for time_s in sorted(rng.sample(range(70, DURATION_S - 100, 5), rng.randint(1, 5))):
        commands.append((time_s, rng.choice(choices)()))
    return commands


def scenario_text(seed):
    rng = random.Random(seed)
    lon, lat = centre = rng.uniform(-170, 170), rng.uniform(-60, 60)
    commands = [(0, f"BOX SECTOR {lat - 4:.2f} {lon - 7:.2f} {lat + 4:.2f} {lon + 7:.2f}")]
    if rng.random() < 0.3:
        commands.append((0, f"WIND {lat:.2f} {lon:.2f} {rng.randrange(360)} {rng.randrange(20, 90)}"))
    for number in range(AIRCRAFT):
        commands += aircraft_commands(f"S{seed}A{number}", centre, rng)
    commands.sort(key=lambda entry: (entry[0], not entry[1].startswith(("DEFWPT", "WIND"))))
    return "".join(f"00:{time_s // 60:02d}:{time_s % 60:02d}.00>{command}\n" for time_s, command in commands)


def worst_errors(scenario, flight, times_s, track):
    """In nautical miles as flown and as drawn, and in feet."""
    points = scenario.projection.to_plane(np.nan_to_num(track[:, :2])) @ [1, 1j]
    legs = np.diff(points, prepend=np.nan)
    is_turning = ~(np.abs(np.angle(legs * np.roll(legs, 1).conj())) < np.radians(0.05))
    window = np.ones(int(2 * STRAIGHT_FOR_S / simulator.STEP_S))
    is_compared = (np.convolve(is_turning, window, "same") == 0) & (track[:, 2] > 1_000)
    flown = flown_trajectory(flight, Settings())
    is_compared &= times_s < flown.end_s
    flown_points, levels = flown.sampled(times_s)
    drawn_points = flight.trajectory.sampled(times_s)[0]
    errors = [
        np.abs(flown_points - points),
        np.abs(drawn_points - points),
        np.abs(levels * 100 - track[:, 2]),
    ]
    return [float(each[is_compared].max(initial=0)) for each in errors]


def mend_bluesky(keep_limits):
    """Without two faults of version 1.1.1, which no scenario can mean and which we do not copy."""
    traffic = bluesky.traf
    plan_turn, next_waypoint = traffic.actwp.calcturn, Route.getnextwp

    def turn_without_speed(*arguments):
        # It takes the true airspeed before a turn for the calibrated one to hold after it.
        distance, radius, _, bank, rate = plan_turn(*arguments)
        return distance, radius, -999.0, bank, rate

    def next_waypoint_in_present_route(route):
        # After DELWPT it reads each waypoint's level from the row of another.
        route.calcfp()
        return next_waypoint(route)

    traffic.actwp.__dict__["calcturn"], Route.getnextwp = turn_without_speed, next_waypoint_in_present_route
    if not keep_limits:
        traffic.perf.__dict__["limits"] = lambda speed, rate, altitude, _: (speed, rate, altitude)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=int, default=25)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--limits", action="store_true", help="leave BlueSky's performance limits on")
    arguments, results = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as name:
        simulator.start(folder := Path(name))
        mend_bluesky(arguments.limits)
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.scenarios):
            (path := folder / "random.scn").write_text(scenario_text(seed))
            scenario = load(path)
            with contextlib.redirect_stderr(io.StringIO()):
                times_s, tracks = simulator.fly(path, DURATION_S)
            for callsign, track in tracks.items():
                results[callsign] = worst_errors(scenario, scenario.flight(callsign), times_s, track)
    misses = {name: each for name, each in results.items() if each[0] > TARGET_NMI or each[2] > TARGET_FT}
    for callsign, (flown_nmi, drawn_nmi, feet) in misses.items():
        print(f"{callsign}: {flown_nmi:.2f} nmi as flown, {drawn_nmi:.2f} nmi as drawn, {feet:.0f} ft")
    within = len(results) - len(misses)
    print(f"{within} of {len(results)} flights keep within {TARGET_NMI:g} nmi and {TARGET_FT:g} ft.")
    for what, column in zip(
        ("nmi as flown", "nmi as drawn", "ft"), np.transpose([*results.values()]), strict=True
    ):
        median, most, worst = np.percentile(column, [50, 95, 100])
        print(f"Each flight's worst, in {what}: median {median:.2f}, 95% {most:.2f}, highest {worst:.2f}")
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main())
