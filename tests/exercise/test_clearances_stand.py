"""What a pilot was told, what is forecast and what happens are three things, and none rewrites another."""

import math
from dataclasses import replace
from pathlib import Path

import pytest

from atc_desktop.exercise.clearing.typed import parse
from atc_desktop.exercise.run.events import Exit, LossEnded, LossStarted
from atc_desktop.formats.files import load
from atc_desktop.model.settings import Settings
from atc_desktop.model.wind import Wind
from tests.exercise.desk import Desk, share_of_bank
from tests.exercise.situations import box, crossing, flight, in_air

CASES = Path(__file__).parent / "cases"


def add_wind(desk):
    desk.do(desk.position.edit, "Wind", lambda scenario: replace(scenario, wind=Wind.uniform(0, 60)))


def lessen_bank(desk):
    desk.do(desk.position.set_settings, Settings(bank_deg=10))


@pytest.mark.parametrize("change", [add_wind, lessen_bank])
def test_a_heading_that_was_given_outlasts_a_change_of_wind_or_bank(change):
    desk = Desk(in_air(crossing()))
    desk.accept_advice("KLM12")
    desk.run(100)
    before = desk.in_world("KLM12").flown.state_at(100).point
    assert desk.said("KLM12") == ["turn right heading 105", "direct EAST"]
    change(desk)
    assert desk.said("KLM12") == ["turn right heading 105", "direct EAST"]
    assert desk.label("KLM12")[1] == "350 H105"
    assert desk.in_world("KLM12").true_heading_deg(100) == pytest.approx(105, abs=0.01)
    assert desk.in_world("KLM12").flown.state_at(100).point != pytest.approx(before, abs=0.1)


def test_undo_does_not_give_an_instruction_that_was_held():
    desk = Desk(crossing(), gives_later_instructions=True)
    desk.accept_advice("KLM12")
    (direct,) = desk.position.held_instructions(desk.position.selected_flight)
    desk.run(30)
    desk.type("KLM12 H130")
    assert desk.said("KLM12") == ["turn right heading 105", "turn right heading 130"]
    desk.do(desk.position.undo)
    assert desk.position.held_instructions(desk.position.selected_flight) == (direct,)
    desk.run(direct.at_s + 30)
    assert desk.said("KLM12") == ["turn right heading 105"] and desk.label("KLM12")[1] == "350 H105"
    assert desk.in_world("KLM12").true_heading_deg(direct.at_s + 60) == pytest.approx(105)
    assert [event.detail for event in desk.position.exercise.log.events if event.kind == "missed"] == [
        "direct EAST"
    ]


def test_a_flight_that_ends_outside_the_sector_gets_advice_after_a_direct():
    desk = Desk(load(CASES / "exit-outside.json"))
    desk.type("A D NORTH")
    assert desk.said("A") == ["direct NORTH"]
    desk.do(desk.position.select, "A")
    for _ in range(6):
        desk.run(50)
    desk.do(desk.position.select, "A")
    assert desk.position.alerts and desk.adviser.proposal.is_acceptable
    desk.do(desk.adviser.accept)
    assert not desk.position.alerts
    assert desk.in_world("A").flown.points[-1] == pytest.approx((120, 0), abs=0.01)


def test_a_direct_with_no_room_is_flown_with_a_real_turn_and_a_later_level_moves_nothing():
    desk = Desk(load("jet"))
    desk.run(39)
    desk.type("EZY771 D ERMUR")
    assert desk.said("EZY771") == ["direct ERMUR"]
    assert [event.kind for event in desk.position.exercise.log.events].count("despite warning") == 1
    assert 0.5 < share_of_bank(desk.in_world("EZY771"), desk.position.settings.bank_deg) <= 1
    desk.run(60)
    before = desk.in_world("EZY771").flown
    desk.type("EZY771 C370")
    assert desk.said("EZY771")[-1].endswith("FL370")
    for time_s in range(0, 115, 3):
        assert desk.in_world("EZY771").flown.state_at(time_s).point == pytest.approx(
            before.state_at(time_s).point, abs=1e-6
        )


def test_the_world_has_real_turns_and_the_losses_though_the_planner_takes_turns_as_instant():
    """C ends inside A's corner, 5.1 NM from each leg. A really cuts that corner as C comes to its end."""
    corner = flight("A", (-40, 0), (0, 0), (-20, 34.64))
    inside = flight("C", (-43.47, 25.1), (-8.83, 5.1))
    desk = Desk(box(corner, inside), settings=Settings(flyable=False, speed_error_pct=0))
    assert desk.position.has_forecast and not desk.position.alerts
    assert 0.5 < share_of_bank(desk.in_world("A"), desk.position.settings.bank_deg) <= 1
    desk.run(400)
    assert [(event.callsign, event.other) for event in desk.events(LossStarted)] == [("A", "C")]
    assert desk.events(LossEnded)[0].least_nmi == pytest.approx(4.7, abs=0.05)


@pytest.mark.parametrize("settings", [Settings(flyable=False, bank_deg=10), Settings(bank_deg=35)])
def test_a_flight_lasts_as_long_as_it_really_flies_whatever_turns_it_was_planned_with(settings):
    desk = Desk(crossing(), settings=settings)
    desk.type("KLM12 H255")
    desk.do(desk.position.set_settings, replace(settings, bank_deg=10))
    end_s = desk.in_world("KLM12").flown.end_s
    desk.run(end_s - 30)
    assert end_s > 400 and not desk.events(Exit)
    assert parse("KLM12 C370", desk.position.forecast.scenario, None, end_s - 30)[0] == "KLM12"
    desk.run(60)
    assert [(event.callsign, event.time_s) for event in desk.events(Exit)] == [("KLM12", math.ceil(end_s))]


def test_a_label_shows_a_level_or_a_heading_as_soon_as_it_is_given():
    desk = Desk(crossing(), reaction_s=25)
    desk.type("KLM12 C370 H120")
    assert desk.label("KLM12")[1] == "350↑370 H120"
    desk.run(10)
    desk.type("KLM12 C330 H130")
    assert desk.label("KLM12")[1] == "350↓330 H130"
    desk.run(200)
    desk.type("KLM12 C310 H100")
    assert desk.label("KLM12")[1] == "330↓310 H100"
    desk.do(desk.position.seek, 150)
    assert desk.label("KLM12")[1] == "330 H130"


def test_a_label_shows_a_level_however_long_the_pilot_takes():
    desk = Desk(crossing(), reaction_s=60)
    desk.type("KLM12 C370")
    assert desk.label("KLM12")[1] == "350↑370"


def test_a_heading_that_is_corrected_at_once_is_never_flown_or_announced():
    desk = Desk(crossing())
    for line in ("KLM12 H120", "KLM12 C370", "KLM12 H060"):
        desk.type(line)
    coming = desk.position.instructions_to_come(desk.position.selected_flight)
    assert {each.instruction.text for each in coming} == {"turn left heading 060", "climb to FL370"}
    assert desk.label("KLM12")[1] == "350↑370 H060"
