"""The run behind `test_plugin`. Its last line of output is what it saw, as JSON."""

import argparse
import json
import re
import sys
from dataclasses import replace
from pathlib import Path

import bluesky
import numpy as np
from bluesky.tools import areafilter

from atc_desktop.formats.bluesky.writer import bluesky_text
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import Clearance, Direct, Heading, Level
from atc_desktop.model.projection import Projection
from atc_desktop.model.route import Waypoint
from atc_desktop.model.settings import Settings
from atc_desktop.model.wind import Wind
from atc_desktop.study.generator import generate
from atc_desktop.traffic.flight import Flight
from tests.bluesky import simulator
from tests.bluesky.closed_loop import carry_out, fly, sspp, start
from tests.bluesky.plans import add_traffic_options, airspace_asked
from tests.bluesky.resolvers import unplanned

# Two cross on routes, and one of them meets a storm. One climbs through another that has only a heading.
# One appears late, and the user turns another into it. One is deleted.
TRAFFIC = [
    (0, "WIND 52 5 250 50"),
    (0, "BOX AIR 51 3.5 53 6.5"),
    (0, "CIRCLE STORM 52 5.5 4"),
    *((0, line) for line in ("CRE EAST A320 52 4.2 90 FL350 M0.78", "ADDWPT EAST 52 6")),
    *((0, line) for line in ("CRE NORTH B738 51.53 5 355 FL350 M0.78", "ADDWPT NORTH 52.7 5")),
    *(
        (0, line)
        for line in ("CRE CLIMB B788 52.6 4 90 FL250 300", "ADDWPT CLIMB 52.6 5.8 FL310", "VNAV CLIMB ON")
    ),
    (0, "CRE LEVEL B744 52.6 5.6 270 FL310 M0.8"),
    (0, "CRE GONE A320 51.2 6 0 FL200 280"),
    (0, "CRE TURNED A320 51.3 4 60 FL280 280"),
    (60, "CRE LATE A320 51.36 5.6 270 FL280 280"),
    (80, "HDG TURNED 94"),
    (100, "DEL GONE"),
]
ON = [(0, "SSPP NOFLY STORM"), (0, "SSPP SET buffer 0.6"), (0, "SSPP ON AIR")]
DURATION_S = 640
# Two meet with only headings, in a wind that varies and is told wrongly. They are sent lists of points.
IN_A_JET = [
    *("WIND 52.5 4 200 120", "WIND 51.5 6 320 60", "BOX SECTOR 51 3.5 53 6.5"),
    *("CRE EAST A320 52 4 100 FL350 M0.78", "CRE WEST A320 52 5.6 270 FL350 M0.78"),
    *("HDG EAST 98", "SSPP SET wind_error 0/15", "SSPP SET instruction_cost 0", "SSPP SET resolve heading"),
]


def in_a_jet():
    """The least distance without the plugin and with it, and how far from their own tracks the two end."""
    lines = [(0, line) for line in IN_A_JET]
    unaided, own_deg = fly(lines, 600), bluesky.traf.trk.copy()
    resolved = fly([*lines, (0, "SSPP ON")], 600)
    return unaided.least_nmi, resolved.least_nmi, np.abs(bluesky.traf.trk - own_deg).max()


def at_one_exit():
    """The least distance in traffic of which two leave together, one kept 1,000 ft below the other."""
    add_traffic_options(parser := argparse.ArgumentParser())
    airspace = airspace_asked(parser.parse_args(["--wind", "270/60"]))
    lines = [(0, "SSPP SET wind_error 0/15"), (0, "SSPP ON")]
    return fly([*unplanned(generate(airspace, 20, 46)), *lines], 680).least_nmi


def export_errors(folder):
    """The most miles and feet by which BlueSky misses an exported flight with sharp turns in a wind."""
    route = (Waypoint((-40, 0), 350, 450), Waypoint((40, 20), 350, 450, "END"))
    clearance = Clearance(0, (Heading(30, 170), Level(30, 330), Direct(170, Fix("END", (40, 20)))))
    scenario = replace(
        builtin_sector("DELTA"),
        wind=Wind(np.full((1, 1, 1), 70 + 70j), (0.0,)),
        flights=(Flight("TURNS", route, gives_airspeed=True, clearances=(clearance,)),),
    )
    (path := folder / "export.scn").write_text(bluesky_text(scenario, Settings()))
    times_s, tracks = simulator.fly(path, 360)
    points, levels = scenario.flights[0].flown.sampled(times_s)
    seen = (scenario.projection or Projection(0, 0)).to_plane(tracks["TURNS"][:, :2]) @ [1, 1j]
    return np.abs(seen - points).max(), np.abs(tracks["TURNS"][:, 2] - 100 * levels).max()


def main():
    sockets, inside, positions = [], [], []
    sys.addaudithook(lambda event, _: event in ("socket.bind", "socket.connect") and sockets.append(event))
    start(Path(sys.argv[1]))
    traffic = bluesky.traf

    def watch(time_s):
        inside.extend(areafilter.checkInside("STORM", traffic.lat, traffic.lon, traffic.alt).tolist())
        positions.append((traffic.lat.tolist(), traffic.lon.tolist()))

    unresolved = fly(TRAFFIC, 360)
    assert sspp()[1] == "SSPP is off."
    wanted_deg = {name: traffic.trk[traffic.id.index(name)] for name in ("LEVEL", "LATE", "TURNED")}
    resolved = fly(TRAFFIC + ON, DURATION_S, each_second=watch)
    state = sspp()[1]
    seen = {
        "unresolved": sorted(map(sorted, unresolved.losses)),
        "resolved": sorted(resolved.losses),
        "least_nmi": resolved.least_nmi,
        "in_no_fly_zone": sum(inside),
        "off_own_way": [
            n for n, deg in wanted_deg.items() if abs(traffic.trk[traffic.id.index(n)] - deg) > 0.1
        ],
        "state": state,
        "log": re.search("The log is (.*)", state)[1],
        "mistakes": [sspp(text) for text in ("ON AIRS", "NOFLY EAST", "SET bufer 1", "SET weight 7", "GO")],
    }
    first, positions = positions, []
    fly(TRAFFIC + ON, 120, each_second=watch)
    seen["repeats_exactly"] = positions == first[: len(positions)]
    with_routes = [traffic.id.index(name) for name in ("EAST", "NORTH", "CLIMB")]
    assert not traffic.swlnav[with_routes].all()
    carry_out("SSPP OFF")
    seen["navigates_after_off"] = bool(traffic.swlnav[with_routes].all())
    # A route that doubles back needs no word, and the user has the last one even in the step of ours.
    dogleg = [
        "CRE ALONE A320 48 0 90 FL350 M0.78",
        *(f"ADDWPT ALONE {at}" for at in ("48 0.3", "48.1 0.1", "48.2 0.3")),
    ]
    fly([*((0, line) for line in dogleg), (0, "SSPP ON")], 330)
    seen["alone"] = sspp()[1]
    seen["at_one_exit_nmi"] = at_one_exit()
    seen |= {"in_a_jet": in_a_jet(), "export_errors": export_errors(Path(sys.argv[1]))}
    fly([*TRAFFIC, *ON, (3, "HDG NORTH 300")], 60)
    seen["overruled_deg"] = float(traffic.ap.trk[traffic.id.index("NORTH")])
    carry_out("SSPP ON", "RESET")
    seen |= {"after_reset": sspp()[1], "sockets": len(sockets)}
    seen["qt_modules"] = [name for name in sys.modules if name.startswith(("PySide", "PyQt", "pyqtgraph"))]
    print(json.dumps(seen))


if __name__ == "__main__":
    main()
