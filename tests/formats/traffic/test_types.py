"""Aircraft types and airspeeds, from every kind of traffic."""

import json

import pytest

from tests.formats.examples import SECTOR


@pytest.mark.parametrize(
    ("cell", "designator"),
    [("a320", "A320"), ("B744/H", "B744"), ("Boeing 737", None), ("mlat", None), ("NaN", None), ("", None)],
)
def test_a_type_that_is_no_designator_is_dropped(convert, cell, designator):
    text = f"callsign,entry,exit,level,speed,Aircraft type\nA1,52N 4E,52N 6E,350,450,{cell}"
    assert convert(SECTOR, text)[0].flights[0].type == designator


@pytest.mark.parametrize(
    ("column", "cell", "holds"),
    [("TAS (kt)", "450", True), ("Speed", "N0450", True), ("Speed", "450", False), ("GS", "450", False)],
)
def test_a_true_airspeed_holds_through_the_air(convert, column, cell, holds):
    (flight,) = convert(SECTOR, f"callsign,entry,exit,level,{column}\nA1,52N 4E,52N 6E,350,{cell}")[0].flights
    assert (flight.holds_airspeed, flight.route[0].speed_kt) == (holds, 450)


def test_one_row_of_a_track_gives_its_type(convert):
    rows = [
        f"{60 * minute},{lat},{4.2 + minute / 5},35000,{callsign},{designator if minute == 2 else ''}"
        for callsign, lat, designator in (("A1", 52, "B738"), ("B2", 52.3, ""))
        for minute in range(5)
    ]
    scenario, _ = convert(SECTOR, "\n".join(["t,lat,lon,altitude,callsign,typecode", *rows]))
    assert {flight.callsign: flight.type for flight in scenario.flights} == {"A1": "B738", "B2": None}


def test_a_snapshot_gives_its_types_and_its_date(convert):
    aircraft = {"flight": "A1", "lat": 52, "lon": 5, "alt_baro": 35000, "gs": 450, "track": 90}
    snapshot = {"now": 1412604000, "aircraft": [{**aircraft, "type": "adsb_icao", "t": "A21N"}]}
    scenario, _ = convert(SECTOR, json.dumps(snapshot))
    assert (scenario.flights[0].type, scenario.description) == ("A21N", "Time 0 is 2014-10-06 14:00:00.")
