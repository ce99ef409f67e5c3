"""Looking: the view, the labels, and the reasons under the mouse."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from PySide6.QtCore import QPoint

from atc_desktop.formats.files import load
from atc_desktop.model.airspace import Area
from atc_desktop.planner import Verdict
from atc_desktop.ui.panels.legend import LEGEND
from tests.exercise.situations import crossing, flight
from tests.ui.seat import SHIFT

EMPTY = (-20, 40)


def cells(space, verdict):
    return [space.lattice.centre(*cell) for cell in np.argwhere(space.verdict == verdict).tolist()]


def test_the_wheel_zooms_at_the_cursor_a_drag_pans_and_one_key_fits(seat):
    fitted, pixel = seat.scope.view, seat.at(EMPTY)
    seat.wheel(pixel, 2)
    assert seat.scope.view.scale == pytest.approx(fitted.scale * 1.25**2)
    assert (seat.at(EMPTY) - pixel).manhattanLength() <= 2
    seat.drag(pixel, pixel + QPoint(90, 40))
    assert (seat.at(EMPTY) - pixel - QPoint(90, 40)).manhattanLength() <= 2
    assert seat.position.selected_callsign == "KLM12"
    seat.key("F")
    assert seat.scope.view == fitted
    seat.key("+", "+", "-")
    assert seat.scope.view.scale == pytest.approx(fitted.scale * 1.25)


def test_a_click_on_an_aircraft_or_its_label_plans_it_and_one_on_nothing_lets_go(seat):
    seat.click(seat.aircraft("BAW7"))
    assert seat.card.body.text().startswith("BAW7 turn")
    seat.click(seat.label("DLH4"))
    assert (seat.card.title.text(), seat.card.body.text()) == ("Advice for DLH4", "No change needed.")
    assert seat.adviser.explainer.explanation.space is not None
    seat.click((40, -20))
    assert seat.position.selected_callsign is None
    assert seat.adviser.explainer.explanation.space is None


def test_the_first_launch_shows_a_conflict_with_its_advice_and_overlay(sit):
    seat = sit(load("storm"))
    assert any(seat.position.selected_callsign in alert.callsigns for alert in seat.position.alerts)
    assert seat.adviser.proposal.is_acceptable
    assert seat.adviser.explainer.explanation.space.zones
    assert seat.window.minimumSizeHint().width() <= 1366
    assert seat.window.side.scroller.verticalScrollBar().maximum() == 0


def test_a_conflict_zone_lights_up_with_its_cause_and_says_when_and_how_close(seat):
    zone = seat.adviser.explainer.explanation.space.zones[0]
    row = len(zone.front) // 3
    point = tuple((zone.front[row] + zone.back[row]) / 2)
    before = seat.colour(point).red()
    seat.move(point)
    assert seat.scope.marks.culprit == "BAW7"
    assert seat.colour(point).red() > before
    assert seat.scope.marks.tip.startswith("BAW7 blocks headings 0")
    assert "conflict in " in seat.scope.marks.tip and " NM" in seat.scope.marks.tip
    seat.move(seat.window.traffic.finder)
    assert (seat.scope.marks.culprit, seat.scope.marks.tip) == (None, "")


@pytest.mark.parametrize("detector", [0, 1, 2])
def test_every_cell_gives_the_planners_reason(sit, detector):
    seat = sit(select="KLM12", overlays=frozenset({"reachable"}))
    seat.settings.controls["detector"].setCurrentIndex(detector)
    seat.settle()
    space = seat.adviser.explainer.explanation.space
    for verdict, words in {
        Verdict.REACHABLE: "reachable in",
        Verdict.TURN_TOO_SHARP: "turn too sharp",
        Verdict.TOO_LATE: "too late",
        Verdict.BEHIND_WALL: "behind cb1",
        Verdict.CONFLICT: "conflict with baw7 in",
    }.items():
        found = cells(space, verdict)
        seat.move(found[len(found) // 2])
        assert words in seat.scope.marks.tip.lower()


def test_each_switch_of_the_legend_changes_the_picture_and_is_remembered(seat):
    for overlay in LEGEND:
        seat.adviser.explainer.show_step(2 if overlay == "tree" else 0)
        seat.settle()
        box, was_on = seat.window.side.legend.boxes[overlay], overlay in seat.position.preferences.overlays
        switch = seat.inside(box, QPoint(6, box.height() // 2))
        before = seat.picture()
        seat.click(switch)
        assert (overlay in seat.position.preferences.overlays) != was_on
        assert seat.window.commands.overlays[overlay].isChecked() != was_on
        assert seat.picture() != before, overlay
        seat.click(switch)
        assert (overlay in seat.position.preferences.overlays) == was_on


def test_the_step_slider_replays_the_search(seat):
    first, slider = seat.adviser.explainer.explanation, seat.window.footer.step
    assert first.step == 0 and first.step_count > 1
    seat.slide(slider.bar, slider.bar.maximum())
    last = seat.adviser.explainer.explanation
    assert last.step == first.step_count - 1 and last.inspection is first.inspection
    assert last.space.origin != first.space.origin and len(last.space.tree)
    assert slider.value.text() == f"{last.step_count} of {last.step_count}"
    seat.key(",")
    assert seat.adviser.explainer.explanation.step == last.step - 1


def test_labels_keep_clear_of_each_other_and_do_not_jitter(sit):
    seat = sit(load("twenty"))
    seat.key("Esc")
    offsets, jumps, overlaps = {}, 0, 0
    for _ in range(60):
        seat.run(4)
        picture, boxes = seat.scope.frame.picture, seat.scope.labels.boxes
        overlaps += sum(a.adjusted(1, 1, -1, -1).intersects(b) for a, b in combinations(boxes.values(), 2))
        for callsign, box in boxes.items():
            offset = box.center() - seat.scope.view.pixel(picture.point(callsign))
            jumps += (offset - offsets.get(callsign, offset)).manhattanLength() > 20
            offsets[callsign] = offset
    assert overlaps <= 3
    assert jumps <= 3 * len(offsets)


def test_a_label_expands_on_hover_and_stays_where_it_is_dragged(seat):
    def offset():
        point = seat.aircraft("DLH4")
        return seat.scope.labels.boxes["DLH4"].topLeft() - seat.scope.view.pixel(point)

    grip, placed = seat.label("DLH4"), offset()
    height = seat.scope.labels.boxes["DLH4"].height()
    seat.move(grip)
    assert seat.scope.frame.marks.hovered == "DLH4"
    assert seat.scope.labels.boxes["DLH4"].height() > height
    seat.drag(grip, grip + QPoint(80, 60))
    seat.run(100)
    assert ((offset() - placed).toPoint() - QPoint(80, 60)).manhattanLength() <= 2
    assert seat.position.selected_callsign == "KLM12"
    seat.key("T")
    assert offset().manhattanLength() < 140


def test_the_level_filter_hides_all_but_the_selected_and_those_in_conflict(seat):
    seat.type(seat.window.traffic.highest, "300")
    assert set(seat.scope.frame.picture.index) == {"KLM12", "BAW7"}
    seat.type(seat.window.traffic.lowest, "390")
    assert seat.position.level_filter == (390, 390)
    assert set(seat.scope.frame.picture.index) == {"KLM12", "BAW7", "DLH4"}


def test_find_selects_a_flight_and_brings_it_into_view(seat):
    seat.wheel((40, -40), 8)
    seat.key("Ctrl+F", "D", "L")
    assert seat.window.traffic.flights.names == ["DLH4"]
    seat.key("Return")
    assert seat.position.selected_callsign == "DLH4"
    assert seat.scope.view.rect.contains(seat.scope.view.pixel(seat.aircraft("DLH4")))
    assert not seat.position.exercise.done


def test_the_range_and_bearing_line_follows_aircraft(seat):
    seat.drag(seat.aircraft("KLM12"), seat.aircraft("BAW7"), SHIFT)
    assert seat.scope.marks.ruler == ("KLM12", "BAW7")
    seat.key("M")
    seat.drag(EMPTY, (20, 40))
    assert np.allclose(seat.scope.marks.ruler, (EMPTY, (20, 40)), atol=0.3)
    with_line = seat.colour((-15, 40))
    seat.key("Esc")
    assert seat.scope.marks.ruler is None and seat.position.selected_callsign == "KLM12"
    assert seat.colour((-15, 40)).red() < with_line.red()


def test_speed_vectors_have_four_lengths(seat):
    seat.key("Esc")
    tip = (-40, 50 - 7.5 * 3)
    faint = seat.colour(tip).lightness()
    seat.key("4")
    assert seat.position.preferences.vector_minutes == 4
    assert seat.colour(tip).lightness() > faint + 30


def test_markup_in_a_callsign_stays_text(sit):
    name = "<b>A&B</b>"
    seat = sit(crossing(flight(name, (-50, -30), (50, -30), level=370)), select=name)
    assert seat.card.title.text() == f"Advice for {name}"
    assert (
        seat.card.title.sizeHint().width()
        >= seat.card.title.fontMetrics().horizontalAdvance(f"for {name}") * 1.4
    )
    seat.key("Del")
    assert seat.window.commands.undo.text() == "&Undo Delete <b>A&&B</b>"
    assert name not in seat.window.commands.undo.toolTip()


def test_a_zone_is_hatched_only_if_the_flights_in_hand_are_at_its_levels(sit):
    def hatched():
        picture, pixels = seat.picture(), (seat.scope.view.pixel((x, -27)).toPoint() for x in (-25, 25))
        return [len({picture.pixel(pixel + QPoint(i, 0)) for i in range(8)}) > 1 for pixel in pixels]

    high = Area("HIGH", shapely.box(-35, -30, -15, -10), 380, 400)
    low = Area("LOW", shapely.box(15, -30, 35, -10), None, 200)
    seat = sit(replace(crossing(), no_fly=(high, low)), select="KLM12", overlays=frozenset())
    assert hatched() == [False, False]
    seat.adviser.probe_level(390)
    seat.settle()
    assert hatched() == [True, False]
    seat.position.select(None)
    seat.settle()
    assert hatched() == [True, False]
