"""A checker that finds nothing would pass every planner, so it is shown faults that were planted."""

import pytest
import shapely

from atc_desktop.model.airspace import Area
from atc_desktop.model.margin import Margin, full_margin
from atc_desktop.model.settings import Settings
from atc_desktop.traffic.resolution import Manoeuvre, Plan, Resolution, Wording
from tests.planner.boxes import sent
from tests.properties.cases import flight, in_box
from tests.reference.checker import broken_promises

FIRST, SECOND = flight("A", (50, 0), (-50, 0)), flight("B", (-50, 0), (50, 0))


def faults(waypoints, no_fly=(), claimed_nmi=0, margin=None, note=None, **settings):
    scenario = in_box(FIRST, SECOND, no_fly=no_fly)
    settings = Settings.as_published(**settings)
    rerouted = sent(SECOND, flight("B", (-50, 0), *waypoints, (50, 0)).route)
    manoeuvre = Manoeuvre(
        rerouted.delay_s, rerouted.delay_s, 0, tuple(row[1] for row in rerouted.timed_route)
    )
    claims = {"margin": margin or full_margin(settings), "note": note}
    results = (
        Resolution(FIRST, "unchanged", 0, 0, margin=full_margin(settings)),
        Resolution(
            SECOND, "rerouted", claimed_nmi, 0, manoeuvre, wording=Wording(lambda: rerouted, tuple), **claims
        ),
    )
    return broken_promises(scenario, Plan(scenario, settings, results))


def test_a_good_route_passes():
    assert faults(((0, 8),), flyable=True) == []


@pytest.mark.parametrize(
    ("waypoints", "changes", "fault"),
    [
        (((0, 5),), {}, "B passes A at 4.98"),
        (((0, 5.3),), {"buffer_nmi": 0.5}, "B passes A at 5.27"),
        (((0, 5.3),), {"buffer_nmi": 1, "margin": Margin(0.5), "note": "thin"}, "B passes A at 5.27"),
        (((0, 5.3),), {"buffer_nmi": 1, "margin": Margin(0.25)}, "B keeps only"),
        (((0, 8),), {"no_fly": (Area("Z", shapely.box(-1, 8, 1, 9)),)}, "B enters Z"),
        (((0, 8),), {"max_turn_deg": 18}, "B turns 18.18"),
        (((0, 8),), {"max_delay_s": 10}, "B is 10.17"),
        (((0, 8),), {"max_waypoints": 0}, "B has 1 waypoints"),
        (((0, 8),), {"min_leg_nmi": 51}, "B has a leg of 50.6"),
        (((0, 51),), {"max_turn_deg": 100, "max_delay_s": 400}, "B leaves the sector"),
        (
            ((0, 25),),
            {"flyable": True, "no_fly": (Area("Z", shapely.box(-0.3, 23, 0.3, 24.6)),)},
            "B as flown, enters Z",
        ),
    ],
)
def test_each_planted_fault_is_found(waypoints, changes, fault):
    (found,) = faults(waypoints, **changes)
    assert found.startswith(fault)


def test_a_separation_that_is_claimed_must_be_flown():
    assert faults(((0, 20),), claimed_nmi=18.8, flyable=True) == []
    assert faults(((0, 20),), claimed_nmi=18.91, flyable=True, bank_deg=10)[0].startswith(
        "B as flown, passes A"
    )
