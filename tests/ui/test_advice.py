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
from atc_desktop.ui.panels.advice_card import SuggestionButton
from atc_desktop.ui.preferences_file import load_preferences
from tests.exercise.situations import crossing, flight, is_cleared_as

UNFOLDED = frozenset(("Method", "Limits", "Additions to the paper"))


def test_nothing_changes_until_accept_and_that_can_be_undone_and_redone(controller):
    start = controller.position.scenario
    assert controller.adviser.proposal.routes[0].start_s == pytest.approx(15)
    assert (
        "Delay +" in controller.card.figures.text()
        and "Least separation 6." in controller.card.figures.text()
    )
    assert start == crossing() and controller.position.alerts
    controller.click(controller.card.accept)
    accepted = controller.position.scenario
    assert accepted.flight("KLM12").clearances != () and not controller.position.alerts
    assert not controller.card.accept.isEnabled()
    controller.key("Ctrl+Z")
    assert controller.position.scenario is start and controller.position.alerts
    controller.key("Ctrl+Y")
    assert controller.position.scenario is accepted and not controller.position.alerts
    kinds = [row.kind for row in controller.position.exercise.log.rows]
    assert kinds == ["open", "select", "advice", "accept", "undo", "redo"]


def test_dismiss_takes_the_advice_away_and_plan_selected_brings_it_back(controller):
    controller.click(controller.card.dismiss)
    controller.key("A")
    assert controller.adviser.proposal is None and not controller.position.exercise.done
    controller.key("P")
    assert controller.adviser.proposal.is_acceptable


def test_a_click_on_a_conflict_selects_the_pair_and_a_second_plans_the_other(controller):
    conflicts = controller.window.traffic.conflicts
    controller.key("Esc")
    before = controller.colour((0, 0))
    controller.click(controller.row(conflicts, conflicts.names[0]))
    first = controller.position.selected_callsign
    assert (
        set(controller.position.selected_pair) == {"KLM12", "BAW7"}
        and controller.colour((0, 0)).red() > before.red() + 100
    )
    controller.click(controller.row(conflicts, conflicts.names[0]))
    assert {first, controller.position.selected_callsign} == {"KLM12", "BAW7"}
    controller.click(controller.row(controller.window.traffic.flights, "AFR9"))
    assert (controller.position.selected_callsign, controller.position.selected_pair) == ("AFR9", None)


def test_the_route_follows_the_weight_slider_while_it_is_held(controller):
    slider, plans = controller.settings.controls["weight"], []
    controller.press(controller.handle(slider))
    for notch in range(0, 21, 4):
        controller.move(controller.handle(slider, notch))
        plans.append(controller.adviser.proposal.resolution)
        assert len(controller.settings.trade_off.plot.present.points()) == 1
    controller.release(controller.handle(slider))
    assert controller.position.settings.weight == 1
    assert plans[-1].min_separation_nmi > plans[0].min_separation_nmi + 1
    assert [plan.delay_s for plan in plans] == sorted(plan.delay_s for plan in plans)


def test_the_grid_and_waypoint_sliders_reach_the_planner(controller):
    controller.slide(controller.settings.controls["grid_nmi"], 5)
    assert controller.adviser.explainer.explanation.space.grid.size_nmi == 2.5
    controller.slide(controller.settings.controls["max_waypoints"], 0)
    change = controller.adviser.proposal.resolution.manoeuvre
    assert change.corners[1:-1] == () and change.level is not None


def test_all_six_methods_give_a_safe_route(open_window):
    controller = open_window(select="KLM12", unfolded=UNFOLDED)
    seen = set()
    for search, detector in product(range(2), range(3)):
        for name, index in (("search", search), ("detector", detector)):
            controller.settings.controls[name].setFocus()
            controller.key("Home", *["Down"] * index)
        settings = controller.adviser.proposal.request.settings
        seen.add((settings.search, settings.detector))
        assert controller.adviser.proposal.resolution.min_separation_nmi >= 5
        assert controller.adviser.explainer.explanation.space is not None
    assert len(seen) == 6


def test_every_limit_and_addition_has_a_control(open_window):
    controller = open_window(select="KLM12", unfolded=UNFOLDED)
    typed = {"separation_nmi": 6, "max_delay_s": 200, "max_turn_deg": 45, "min_leg_nmi": 12, "bank_deg": 20}
    for name, value in {**typed, "buffer_nmi": 1, "instruction_cost_s": 10}.items():
        controller.type(controller.settings.controls[name], str(value))
    controller.type(controller.settings.reaction, "40")
    assert controller.adviser.proposal.routes[0].start_s == pytest.approx(40)
    assert controller.adviser.proposal.resolution.min_separation_nmi >= 7
    for name in ("refine", "flyable", "keep_route", "level", "speed", "heading"):
        controller.click(controller.inside(controller.settings.controls[name], QPoint(6, 8)))
    changed = Settings(
        **typed,
        buffer_nmi=1,
        instruction_cost_s=10,
        keep_route=False,
        refine=False,
        flyable=False,
        resolve=("heading",),
    )
    assert controller.position.settings == changed
    assert ["changed" in section.head.text() for section in controller.settings.sections.values()] == [
        False,
        True,
        True,
    ]
    controller.click(controller.settings.published)
    assert controller.position.settings == Settings.as_published(**typed)
    controller.click(controller.settings.defaults)
    assert controller.position.settings == Settings()


def test_the_trade_off_plot_previews_on_hover_and_picks_on_click(controller):
    plot = controller.settings.trade_off.plot
    advised, widest = controller.adviser.proposal.resolution, plot.routes[-1]
    pixel = controller.inside(plot, plot.pixel(widest))
    before = controller.picture()
    controller.move(pixel)
    assert controller.adviser.preview == (widest,) and controller.adviser.proposal.resolution is advised
    assert controller.picture() != before
    controller.click(pixel)
    controller.key("A")
    assert is_cleared_as(controller.position.scenario.flight("KLM12"), widest.resolution)
    assert widest.resolution.flight != advised.flight


def test_alternatives_are_offered_on_request(controller):
    controller.click(controller.card.alternatives)
    button = controller.card.suggestion_buttons[0]
    assert button.text().startswith("climb to FL370: ")
    controller.move(button)
    level = controller.adviser.preview[0].resolution.manoeuvre.level
    controller.click(button)
    assert f"{level:.0f}" in controller.card.body.text()
    controller.key("A")
    assert level in {
        waypoint.level for waypoint in controller.position.scenario.flight("KLM12").cleared_route
    }
    assert not controller.position.alerts


def test_an_alternative_that_appears_under_a_mouse_at_rest_is_not_previewed(controller, monkeypatch):
    entered = QEnterEvent(QPointF(), QPointF(), QPointF())
    monkeypatch.setattr(SuggestionButton, "showEvent", lambda button, _: button.enterEvent(entered))
    controller.key("O")
    assert controller.card.suggestion_buttons[0].isVisible() and controller.adviser.preview == ()


def test_an_alternative_keeps_its_preview_as_the_clock_runs_and_its_figures_when_picked(controller):
    controller.click(controller.card.alternatives)
    controller.move(button := controller.card.suggestion_buttons[0])
    for _ in range(2):
        controller.run(4)
        assert controller.adviser.preview == button.suggestion.routes != ()
    controller.run(3)
    (offered,) = button.suggestion.routes
    controller.click(button)
    assert controller.adviser.proposal.resolution.flight == offered.resolution.flight


def test_defaults_puts_the_reaction_time_back_too(controller):
    controller.settings.reaction.setValue(120)
    controller.settings.defaults.click()
    assert controller.position.preferences.reaction_s == controller.settings.reaction.value() == 15


def test_a_dead_end_names_its_cause_and_one_click_gets_out_of_it(open_window):
    controller = open_window(load("two-waypoints"), settings=Settings(max_waypoints=1))
    assert (
        controller.card.title.text().startswith("Avoiding") and "1 waypoint" in controller.card.warning.text()
    )
    controller.click(
        next(button for button in controller.card.suggestion_buttons if "2 waypoints" in button.text())
    )
    assert controller.settings.controls["max_waypoints"].value() == 2
    assert controller.card.accept.isEnabled()


def test_a_remedy_can_be_to_reroute_another_flight_first(open_window):
    too_short_to_turn = flight("KLM12", (-9, 0), (9, 0), start_s=328)
    scenario = crossing().with_flights(too_short_to_turn)
    controller = open_window(scenario, select="KLM12", settings=Settings(resolve=("heading",)))
    controller.click(
        next(button for button in controller.card.suggestion_buttons if button.text() == "Reroute BAW7 first")
    )
    assert controller.card.clearances.text().startswith("BAW7 turn") and controller.position.alerts
    controller.key("A")
    assert controller.position.scenario.flight("BAW7").clearances != () and not controller.position.alerts


def test_a_route_without_the_whole_buffer_says_so(open_window):
    settings = Settings(buffer_nmi=10, max_delay_s=20, resolve=("heading",))
    controller = open_window(select="KLM12", settings=settings)
    assert controller.card.accept.isEnabled() and "buffer" in controller.card.warning.text()


@pytest.mark.parametrize("locked", ["KLM12", "BAW7"])
def test_resolve_all_clears_the_sector_and_leaves_a_locked_flight_alone(open_window, locked):
    controller = open_window(select=locked)
    controller.key("L", "R")
    assert (
        controller.card.body.text() == "1 clearance"
        and "direct" in controller.card.moves.rows[0].words.text()
        and controller.position.alerts
    )
    controller.key("A")
    assert not controller.position.alerts
    assert [f.callsign for f in controller.position.scenario.flights if f.clearances] == list(
        {"KLM12", "BAW7"} - {locked}
    )


def test_a_stale_answer_is_never_shown_and_the_window_does_not_wait(controller, monkeypatch):
    started, released, advised = threading.Event(), threading.Event(), planning.propose_advice

    def slow(request, cancel, **options):
        started.set()
        released.wait(30)
        return advised(request, **options)

    monkeypatch.setattr(planning, "propose_advice", slow)
    shown = []
    controller.adviser.changed.connect(lambda: shown.append(controller.adviser.proposal))
    controller.position.select("BAW7")
    assert started.wait(30)
    controller.position.select("DLH4")
    assert controller.card.body.text() == "Planning…" and not controller.picture().isNull()
    released.set()
    controller.settle()
    assert {proposal.resolution.callsign for proposal in shown if proposal} == {"DLH4"}


def test_a_failure_on_the_worker_is_shown_and_logged_and_the_next_request_works(
    open_window, monkeypatch, caplog
):
    controller = open_window(select="KLM12", may_fail=True)
    with monkeypatch.context() as patch:
        patch.setattr(planning, "propose_advice", lambda *_, **__: 1 / 0)
        controller.key("P")
    dialog = controller.window.findChild(QDialog)
    assert any("ZeroDivisionError" in label.text() for label in dialog.findChildren(QLabel))
    assert dialog.isVisible() and "ZeroDivisionError" in caplog.text
    dialog.close()
    controller.click(controller.aircraft("KLM12"))
    assert controller.card.accept.isEnabled()


def test_the_window_closes_in_mid_search_and_remembers_its_state(open_window):
    controller = open_window(crossing(flight("SAS1", (50, 3), (-50, 3))), select="KLM12")
    controller.click(controller.settings.sections["Limits"].head)
    controller.window.splitter.moveSplitter(260, 1)
    slow = replace(Settings(), search="edge", grid_nmi=1, weight=0.5, max_waypoints=10)
    controller.position.set_settings(slow)
    assert controller.window.scheduler.is_busy and controller.window.close()
    assert not any(thread.name.startswith("atc-") for thread in threading.enumerate())
    saved = load_preferences()
    assert saved.settings == slow
    again = open_window(select="DLH4", preferences=replace(saved, settings=Settings()))
    assert again.settings.sections["Limits"].head.isChecked()
    assert again.window.traffic.width() == pytest.approx(260, abs=2)


def test_a_grid_too_fine_for_the_sector_is_refused_and_the_window_carries_on(open_window):
    wide = replace(crossing(), sector=Area("WIDE", shapely.box(-900, -900, 900, 900)))
    controller = open_window(wide, select="KLM12", may_fail=True, settings=Settings(grid_nmi=1))
    controller.run(400)
    assert controller.position.alerts and not controller.picture().isNull()
    assert "cells" in controller.window.banner.text.text() and not controller.window.findChildren(QDialog)
