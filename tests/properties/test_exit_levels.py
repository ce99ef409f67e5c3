"""On busy traffic, a pilot who has only the words meets every exit level and loses no separation."""

from collections import Counter
from itertools import combinations

import atc_desktop as atc
from tests.reference.checker import FLOWN_LEVELS, least_distance
from tests.reference.pilot import fly


def level_traffic(seed):
    return atc.generate(50, seed, levels="320-370", minutes=20, exit_levels=33)


def flown_from_words(plan):
    """What happens when the independent pilot flies a plan: some counts, and the least distance."""
    flights = [each.flight for each in plan.flights]
    tracks = [fly(flight) for flight in flights]
    distances_nmi = [least_distance(a, b, level_slack=FLOWN_LEVELS) for a, b in combinations(tracks, 2)]
    leaving = [
        (flight, track[-1, 3]) for flight, track in zip(flights, tracks, strict=True) if flight.exit_level
    ]
    counts = {
        "flights": len(flights),
        "needing a level": sum(flight.exit_level != flight.route[0].level for flight, _ in leaving),
        "failed": sum(each.status == "failed" for each in plan.flights),
        "losses": sum(nmi < 5 for nmi in distances_nmi),
        "missed": sum(abs(level - flight.exit_level) > 3 for flight, level in leaving),
        "instructions": sum(len(each.instructions) for each in plan.flights),
    }
    return Counter(counts), min(distances_nmi)


def test_every_exit_level_is_met_with_no_loss_and_few_instructions():
    totals = sum((flown_from_words(atc.plan(level_traffic(seed)))[0] for seed in range(3)), Counter())
    assert totals["flights"] == 150 and totals["needing a level"] > 40
    assert totals["failed"] == totals["losses"] == totals["missed"] == 0
    assert totals["instructions"] <= 0.6 * totals["flights"]
