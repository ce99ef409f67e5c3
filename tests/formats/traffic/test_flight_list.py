import pytest

from atc_desktop.model.errors import InputError
from tests.formats.examples import assert_same_flights, example, lonlats


def test_a_flight_list_finds_the_built_in_sector_by_its_fixes(convert):
    scenario, summary = convert(example("flights.csv"))
    assert scenario.sector.name == "DELTA"
    assert [(f.callsign, f.route[0].level, f.mach, f.start_s) for f in scenario.flights] == [
        ("KLM12", 350, 0.78, 0),
        ("BAW7", 370, None, 150),
        ("DLHÖ3", 360, 0.8, 300),
    ]
    assert scenario.flights[1].route[0].speed_kt == 450.5
    assert lonlats(scenario, scenario.flights[1])[-1] == pytest.approx([6.9, 52.6])
    assert "as feet above" in summary and "as knots over the ground" in summary


def test_a_flight_list_may_be_typed_the_continental_way(convert):
    typed = (
        "Vluchten maandag;;;;;\r\n;;;;;\r\nCALL SIGN;entry fix;exit fix;Flight level;SPEED;time\r\n"
        "klm12;redfa;sonsa;fl 350;m0,78;14:00\r\n;;;;;\r\n"
        "BAW7;RINIS;52,6N 6,9E;37.000 ft;450,5 kt;14:02:30\r\nDLHÖ3;SONSA;REDFA;360;0,8;14:05\r\n"
    )
    assert_same_flights(convert(typed.encode("cp1252"))[0], convert(example("flights.csv"))[0])


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [
        ("RINIS", "RINES", 'Skipped 1 row (line 3): unknown fix: "RINES" (did you mean "RINIS"?)'),
        ("450.5", "0", "Skipped 1 row (line 3): the speed of BAW7 in knots must be between 1 and 2,000"),
        ("450.5", "fast", 'Skipped 1 row (line 3): not a speed: "fast"'),
        ("14:02:30", "noon", 'Skipped 1 row (line 3): not a time: "noon"'),
        ("BAW7", "KLM12", 'Renamed 1 flight (line 3): another has its callsign: "KLM12-2"'),
    ],
)
def test_a_bad_row_costs_only_itself(convert, old, new, notice):
    scenario, summary = convert(example("flights.csv").replace(old, new))
    assert notice in summary
    assert {"KLM12", "DLHÖ3"} <= {flight.callsign for flight in scenario.flights}


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Level,XFL", "310,370"),
        ("Entry level,Exit level", "FL310,FL370"),
        ("exit_fl,entry_fl", "370,310"),
        ("FL,Exit altitude (m)", "310,11277.6"),
    ],
)
def test_a_column_gives_the_exit_level(convert, columns, cells):
    (flight,) = convert(f"Callsign,Entry,Exit,Speed,{columns}\nA1,REDFA,SONSA,M.78,{cells}")[0].flights
    assert ([each.level for each in flight.route], flight.exit_level) == ([310, 310], 370)


@pytest.mark.parametrize(("cell", "is_reported"), [("", False), ("-", False), ("tbd", True), ("-10", True)])
def test_a_flight_is_kept_without_an_exit_level_that_is_none(convert, cell, is_reported):
    scenario, summary = convert(f"Callsign,Entry,Exit,Level,XFL,Speed\nA1,REDFA,SONSA,310,{cell},M.78")
    assert [flight.exit_level for flight in scenario.flights] == [None]
    assert ("no exit level" in summary) == is_reported


def test_swapped_positions_are_named(convert):
    with pytest.raises(InputError, match="latitude and longitude look swapped"):
        convert(example("flights.csv").replace("52.6N 6.9E", "6.9 52.6"))


def test_a_missing_column_is_named(convert):
    with pytest.raises(InputError, match='needs a column for level; it has "Callsign", "Entry"'):
        convert(example("flights.csv").replace("Level", "Niveau"))


def test_a_repeated_point_is_repaired_with_a_notice(convert):
    square = '{"type": "Polygon", "coordinates": [[[4, 51], [6, 51], [6, 51], [6, 53], [4, 53], [4, 51]]]}'
    flights = "callsign,entry,via,exit,level,speed\nKLM12,REDFA,REDFA,SONSA,350,450\n"
    scenario, summary = convert(square)
    assert len(scenario.sector.shape.exterior.coords) == 5 and "a point was there twice in a row" in summary
    scenario, summary = convert(flights)
    assert len(scenario.flights[0].route) == 2 and "(line 2): a point was there twice in a row" in summary


@pytest.mark.parametrize(
    ("column", "first", "second", "apart_s"),
    [
        ("Entry time", "0955", "1005", 600),
        ("Entry time", "1055", "1105", 600),
        ("Entry time", "2355Z", "0005Z", 600),
        ("Entry time", "095500", "100530", 630),
        ("ETO", "955", "1005", 600),
        ("Entry time", "120", "300", 180),
        ("Entry time", "0060", "0120", 60),
        ("Entry time (s)", "1055", "1105", 50),
    ],
)
def test_times_of_day_need_no_colon(convert, column, first, second, apart_s):
    rows = [f"A{time},REDFA,SONSA,F350,N0450,{time}" for time in (first, second)]
    a, b = convert("\n".join([f"Callsign,Entry,Exit,Level,Speed,{column}", *rows]))[0].flights
    assert b.start_s - a.start_s == apart_s


@pytest.mark.parametrize("name", ["redfa.", "ＲＥＤＦＡ"])
def test_a_fix_is_known_however_it_is_typed(convert, name):
    (flight,) = convert(f"Callsign,Entry,Exit,Level,Speed\nA,{name},SONSA,350,450")[0].flights
    assert flight.route[0].name == "REDFA"
