import json
import math

import pytest

from tests.formats.examples import SECTOR, box, collection, covers, example, feature


def as_features(text):
    records = json.loads(text)
    return collection(*(feature([[p["lon"], p["lat"]] for p in r.pop("coords")], **r) for r in records))


@pytest.mark.parametrize("shape", [str, as_features])
def test_sigmets_of_both_shapes_are_zones_with_base_and_top(convert, shape):
    scenario, summary = convert(SECTOR, shape(example("sigmets.json")))
    assert [
        (no_fly_zone.name, no_fly_zone.floor, no_fly_zone.ceiling) for no_fly_zone in scenario.no_fly
    ] == [
        ("EHAA 1 TURB", 280, 360),
        ("EHAA 2 TS", None, 390),
    ]
    assert covers(scenario, scenario.no_fly[0], 4.7, 52.2)
    assert "its levels were taken from its text" in summary


@pytest.mark.parametrize(("top", "text"), [(0, "SEV ICE"), (38000, "EMBD TS TOP ABV FL380")])
def test_a_hazard_with_no_sure_top_blocks_every_level(convert, top, text):
    sigmet = feature(box(4.5, 52, 5, 52.2), hazard="TS", base=0, top=top, rawSigmet=text)
    assert convert(SECTOR, collection(sigmet))[0].no_fly[0].levels == (-math.inf, math.inf)
