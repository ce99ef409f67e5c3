import json
import math

import pytest

from atc_desktop.formats.drift import Drift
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


def sigmets(*changes, west=4.5):
    coords = [{"lon": lon, "lat": lat} for lon, lat in box(west, 52, west + 0.3, 52.2)]
    return json.dumps([{"hazard": "TS", "top": 39000, "coords": coords, **each} for each in changes])


def valid(start, end):
    return {"validTimeFrom": f"2014-10-06T{start}:00Z", "validTimeTo": f"2014-10-06T{end}:00Z"}


@pytest.mark.parametrize(
    ("fields", "drift"),
    [
        ({"rawSigmet": "TS MOV ENE 20KT NC="}, (67.5, 20)),
        ({"rawSigmet": "TS MOV W 5-10KT"}, (270, 7.5)),
        ({"rawSigmet": "TS MOV S 37KMH", "dir": "S", "spd": "37"}, (180, 20)),
        ({"rawAirSigmet": "AREA TS MOV FROM 26025KT."}, (80, 25)),
        ({"dir": "NW", "spd": "10"}, (315, 10)),
        ({"movementDir": 260, "movementSpd": 25}, (80, 25)),
        ({"rawSigmet": "TS STNR"}, None),
        ({"rawSigmet": "TS MOV E NC="}, None),
        ({"rawSigmet": "VA MOV E 10KT AND VA MOV W 10KT"}, None),
    ],
)
def test_a_hazard_moves_as_it_says(convert, fields, drift):
    scenario, _ = convert(SECTOR, sigmets(fields))
    assert Drift.of(scenario.no_fly[0], scenario.projection) == (drift and pytest.approx(drift, abs=0.05))


def test_hours_count_from_the_date_of_the_traffic(convert):
    traffic = "callsign,entry,exit,level,speed,time\nA1,52N 4E,52N 6E,350,450,2014-10-06T14:00:00"
    weather = sigmets(valid("13:00", "15:00"), valid("14:30", "16:00"), valid("10:00", "13:00"))
    scenario, summary = convert(weather, SECTOR, traffic)
    assert [zone.hours for zone in scenario.no_fly] == [(-3600, 3600), (1800, 7200)]
    assert "it ends before time 0" in summary

    scenario, summary = convert(weather, SECTOR, traffic.replace("2014", "2020"))
    assert [zone.hours for zone in scenario.no_fly] == [(0, 7200), (0, 5400), (0, 10_800)]
    assert "is of another day, 2020-10-06, so each hazard starts at time 0" in summary


def test_a_storm_far_outside_is_kept_only_if_it_comes_near(convert):
    coming, going = ({"dir": point, "spd": 40, **valid("12:00", "16:00")} for point in "EW")
    scenario, summary = convert(SECTOR, sigmets(coming, going, west=0))
    assert [zone.velocity_kt.real > 0 for zone in scenario.no_fly] == [True]
    assert "The traffic has no date" in summary


@pytest.mark.parametrize(
    ("fields", "levels"),
    [
        ({"top": 34000, "rawSigmet": "EMBD TS OBS TOP FL340/390"}, (None, 390)),
        ({"base": 0, "top": 20000, "rawSigmet": "WI SFC/FL200 AND WI SFC/FL350"}, (None, 350)),
        ({"base": 28000, "top": 40000, "rawSigmet": "TS TOP FL360"}, (280, 400)),
        ({"base": "280", "top": "390"}, (280, 390)),
        ({"base": "FZL", "top": "220"}, (None, 220)),
        ({"base": 500, "top": 7000}, (5, 70)),
    ],
)
def test_levels_are_the_wider_of_fields_and_text(convert, fields, levels):
    (zone,) = convert(SECTOR, sigmets(fields))[0].no_fly
    assert (zone.floor, zone.ceiling) == levels


def test_an_empty_point_or_a_bad_validity_does_not_lose_the_storm(convert):
    text = sigmets(valid("15:00", "soon")).replace("}]", '}, {"lon": null, "lat": null}]', 1)
    scenario, summary = convert(SECTOR, text)
    assert scenario.no_fly[0].is_permanent
    assert "its validity cannot be read" in summary
