"""Asking for routes, and accepting them."""

import threading
from dataclasses import replace
from itertools import product

import pytest
import shapely
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QEnterEvent
from PySide6.QtWidgets import QDialog, QLabel

from atc_desktop.exercise.advising import planning
from atc_desktop.formats.files import load
from atc_desktop.model.airspace import Area
from atc_desktop.model.settings import Settings
from atc_desktop.ui.panels.advice_card import WayButton
from atc_desktop.ui.preferences_file import load_preferences
from tests.exercise.situations import crossing, flight

UNFOLDED = frozenset(("Method", "Limits", "Additions to the paper"))


def test_nothing_changes_until_accept_and_that_can_be_undone_and_redone(seat):
    start = seat.position.scenario
    assert seat.adviser.proposal.routes[0].start_s == pytest.approx(15)
    assert "Delay +" in seat.card.figures.text() and "Least separation 5." in seat.card.figures.text()
    assert start == crossing() and seat.position.alerts
    seat.click(seat.card.accept)
    accepted = seat.position.scenario
    assert accepted.flight("KLM12").filed is not None and not seat.position.alerts
    assert not seat.card.accept.isEnabled()
    seat.key("Ctrl+Z")
    assert seat.position.scenario is start and seat.position.alerts
    seat.key("Ctrl+Y")
    assert seat.position.scenario is accepted and not seat.position.alerts
    kinds = [event.kind for event in seat.position.exercise.log.events]
    assert kinds == ["open", "select", "advice", "accept", "undo", "redo"]


def test_dismiss_takes_the_advice_away_and_plan_selected_brings_it_back(seat):
    seat.click(seat.card.dismiss)
    seat.key("A")
    assert seat.adviser.proposal is None and not seat.position.exercise.done
    seat.key("P")
    assert seat.adviser.proposal.is_acceptable


def test_a_click_on_a_conflict_selects_the_pair_and_a_second_plans_the_other(seat):
    conflicts = seat.window.traffic.conflicts
    seat.key("Esc")
    before = seat.colour((0, 0))
    seat.click(seat.row(conflicts, conflicts.names[0]))
    first = seat.position.selected_callsign
    assert (
        set(seat.position.selected_pair) == {"KLM12", "BAW7"}
        and seat.colour((0, 0)).red() > before.red() + 100
    )
    seat.click(seat.row(conflicts, conflicts.names[0]))
    assert {first, seat.position.selected_callsign} == {"KLM12", "BAW7"}
    seat.click(seat.row(seat.window.traffic.flights, "AFR9"))
    assert (seat.position.selected_callsign, seat.position.selected_pair) == ("AFR9", None)


def test_the_route_follows_the_weight_slider_while_it_is_held(seat):
    slider, plans = seat.settings.controls["weight"], []
    seat.press(seat.handle(slider))
    for notch in range(0, 21, 4):
        seat.move(seat.handle(slider, notch))
        plans.append(seat.adviser.proposal.resolution)
        assert len(seat.settings.trade_off.plot.present.points()) == 1
    seat.release(seat.handle(slider))
    assert seat.position.settings.weight == 1
    assert plans[-1].min_separation_nmi > plans[0].min_separation_nmi + 1
    assert [plan.delay_s for plan in plans] == sorted(plan.delay_s for plan in plans)


def test_the_grid_and_waypoint_sliders_reach_the_planner(seat):
    seat.slide(seat.settings.controls["grid_nmi"], 5)
    assert seat.adviser.explainer.explanation.space.lattice.size_nmi == 2.5
    seat.slide(seat.settings.controls["max_waypoints"], 0)
    change = seat.adviser.proposal.resolution.manoeuvre
    assert change.waypoints == () and change.level is not None


def test_all_six_methods_give_a_safe_route(sit):
    seat = sit(select="KLM12", unfolded=UNFOLDED)
    seen = set()
    for search, detector in product(range(2), range(3)):
        for name, index in (("search", search), ("detector", detector)):
            seat.settings.controls[name].setFocus()
            seat.key("Home", *["Down"] * index)
        settings = seat.adviser.proposal.request.settings
        seen.add((settings.search, settings.detector))
        assert seat.adviser.proposal.resolution.min_separation_nmi >= 5
        assert seat.adviser.explainer.explanation.space is not None
    assert len(seen) == 6


def test_every_limit_and_addition_has_a_control(sit):
    seat = sit(select="KLM12", unfolded=UNFOLDED)
    typed = {"separation_nmi": 6, "max_delay_s": 200, "max_turn_deg": 45, "min_leg_nmi": 12, "bank_deg": 20}
    for name, value in {**typed, "buffer_nmi": 1}.items():
        seat.type(seat.settings.controls[name], str(value))
    seat.type(seat.settings.reaction, "40")
    assert seat.adviser.proposal.routes[0].start_s == pytest.approx(40)
    assert seat.adviser.proposal.resolution.min_separation_nmi >= 7
    for name in ("refine", "flyable", "level", "speed", "heading"):
        seat.click(seat.inside(seat.settings.controls[name], QPoint(6, 8)))
    changed = Settings(**typed, buffer_nmi=1, refine=False, flyable=False, resolve=("heading",))
    assert seat.position.settings == changed
    assert ["changed" in fold.head.text() for fold in seat.settings.folds.values()] == [False, True, True]
    seat.click(seat.settings.published)
    assert seat.position.settings == Settings.as_published(**typed)
    seat.click(seat.settings.defaults)
    assert seat.position.settings == Settings()


def test_the_trade_off_plot_previews_on_hover_and_picks_on_click(seat):
    plot = seat.settings.trade_off.plot
    advised, widest = seat.adviser.proposal.resolution, plot.routes[-1]
    pixel = seat.inside(plot, plot.pixel(widest))
    before = seat.picture()
    seat.move(pixel)
    assert seat.adviser.preview == (widest,) and seat.adviser.proposal.resolution is advised
    assert seat.picture() != before
    seat.click(pixel)
    seat.key("A")
    assert seat.position.scenario.flight("KLM12") == widest.resolution.flight != advised.flight


def test_alternatives_are_offered_on_request(seat):
    seat.click(seat.card.alternatives)
    way = seat.card.ways[0]
    assert way.text().startswith("FL3")
    seat.move(way)
    level = seat.adviser.preview[0].resolution.manoeuvre.level
    seat.click(way)
    assert f"{level:.0f}" in seat.card.body.text()
    seat.key("A")
    assert level in {waypoint.level for waypoint in seat.position.scenario.flight("KLM12").route}
    assert not seat.position.alerts


def test_an_alternative_that_appears_under_a_mouse_at_rest_is_not_previewed(seat, monkeypatch):
    entered = QEnterEvent(QPointF(), QPointF(), QPointF())
    monkeypatch.setattr(WayButton, "showEvent", lambda button, _: button.enterEvent(entered))
    seat.key("O")
    assert seat.card.ways[0].isVisible() and seat.adviser.preview == ()


def test_an_alternative_keeps_its_preview_as_the_clock_runs_and_its_figures_when_picked(seat):
    seat.click(seat.card.alternatives)
    seat.move(way := seat.card.ways[0])
    for _ in range(2):
        seat.run(4)
        assert seat.adviser.preview == way.way.routes != ()
    seat.run(3)
    (offered,) = way.way.routes
    seat.click(way)
    assert seat.adviser.proposal.resolution.flight == offered.resolution.flight


def test_defaults_puts_the_reaction_time_back_too(seat):
    seat.settings.reaction.setValue(120)
    seat.settings.defaults.click()
    assert seat.position.preferences.reaction_s == seat.settings.reaction.value() == 15


def test_a_dead_end_names_its_cause_and_one_click_gets_out_of_it(sit):
    seat = sit(load("two-waypoints"), settings=Settings(max_waypoints=1))
    assert seat.card.body.text() == "No route." and seat.card.warning.text()
    assert not seat.card.accept.isEnabled()
    seat.click(next(way for way in seat.card.ways if "2 waypoints" in way.text()))
    assert seat.settings.controls["max_waypoints"].value() == 2
    assert seat.card.accept.isEnabled()


def test_a_remedy_can_be_to_reroute_another_flight_first(sit):
    too_short_to_turn = flight("KLM12", (-9, 0), (9, 0), start_s=328)
    scenario = crossing().with_flights(too_short_to_turn)
    seat = sit(scenario, select="KLM12", settings=Settings(resolve=("heading",)))
    seat.click(next(way for way in seat.card.ways if way.text() == "Reroute BAW7 first"))
    assert seat.card.clearances.text().startswith("BAW7 turn") and seat.position.alerts
    seat.key("A")
    assert seat.position.scenario.flight("BAW7").filed is not None and not seat.position.alerts


def test_a_route_without_the_whole_buffer_says_so(sit):
    settings = Settings(buffer_nmi=10, max_delay_s=20, resolve=("heading",))
    seat = sit(select="KLM12", settings=settings)
    assert seat.card.accept.isEnabled() and "buffer" in seat.card.warning.text()


@pytest.mark.parametrize("locked", ["KLM12", "BAW7"])
def test_resolve_all_clears_the_sector_and_leaves_a_locked_flight_alone(sit, locked):
    seat = sit(select=locked)
    seat.key("L", "R")
    assert (
        seat.card.body.text() == "1 reroute"
        and "direct" in seat.card.clearances.text()
        and seat.position.alerts
    )
    seat.key("A")
    assert not seat.position.alerts
    assert [f.callsign for f in seat.position.scenario.flights if f.filed] == list(
        {"KLM12", "BAW7"} - {locked}
    )


def test_a_stale_answer_is_never_shown_and_the_window_does_not_wait(seat, monkeypatch):
    started, released, advised = threading.Event(), threading.Event(), planning.propose_advice

    def slow(request, cancel, **options):
        started.set()
        released.wait(30)
        return advised(request, **options)

    monkeypatch.setattr(planning, "propose_advice", slow)
    shown = []
    seat.adviser.changed.connect(lambda: shown.append(seat.adviser.proposal))
    seat.position.select("BAW7")
    assert started.wait(30)
    seat.position.select("DLH4")
    assert seat.card.body.text() == "Planning…" and not seat.picture().isNull()
    released.set()
    seat.settle()
    assert {proposal.resolution.callsign for proposal in shown if proposal} == {"DLH4"}


def test_a_failure_on_the_worker_is_shown_and_logged_and_the_next_request_works(sit, monkeypatch, caplog):
    seat = sit(select="KLM12", may_fail=True)
    with monkeypatch.context() as patch:
        patch.setattr(planning, "propose_advice", lambda *_, **__: 1 / 0)
        seat.key("P")
    dialog = seat.window.findChild(QDialog)
    assert any("ZeroDivisionError" in label.text() for label in dialog.findChildren(QLabel))
    assert dialog.isVisible() and "ZeroDivisionError" in caplog.text
    dialog.close()
    seat.click(seat.aircraft("KLM12"))
    assert seat.card.accept.isEnabled()


def test_the_window_closes_in_mid_search_and_remembers_its_state(sit):
    seat = sit(crossing(flight("SAS1", (50, 3), (-50, 3))), select="KLM12")
    seat.click(seat.settings.folds["Limits"].head)
    seat.window.splitter.moveSplitter(260, 1)
    slow = replace(Settings(), search="edge", grid_nmi=1, weight=0.5, max_waypoints=10)
    seat.position.set_settings(slow)
    assert seat.window.scheduler.is_busy and seat.window.close()
    assert not any(thread.name.startswith("atc-") for thread in threading.enumerate())
    saved = load_preferences()
    assert saved.settings == slow
    again = sit(select="DLH4", preferences=replace(saved, settings=Settings()))
    assert again.settings.folds["Limits"].head.isChecked()
    assert again.window.traffic.width() == pytest.approx(260, abs=2)


def test_a_grid_too_fine_for_the_sector_is_refused_and_the_window_carries_on(sit):
    wide = replace(crossing(), sector=Area("WIDE", shapely.box(-900, -900, 900, 900)))
    seat = sit(wide, select="KLM12", may_fail=True, settings=Settings(grid_nmi=1))
    seat.run(400)
    assert seat.position.alerts and not seat.picture().isNull()
    assert "cells" in seat.window.banner.text.text() and not seat.window.findChildren(QDialog)
