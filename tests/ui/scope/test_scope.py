"""Looking: the view, the labels, and the reasons under the mouse."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from PySide6.QtCore import QPoint

from atc_desktop.formats.files import load
from atc_desktop.model.airspace import Area
from atc_desktop.model.clearance import Level
from atc_desktop.model.wind import Wind
from atc_desktop.planner import Verdict
from atc_desktop.ui.panels.legend import LEGEND
from tests.exercise.situations import crossing, flight, in_air
from tests.ui.controller import SHIFT

EMPTY = (-20, 40)


def cells(space, verdict):
    return [space.grid.centre(*cell) for cell in np.argwhere(space.verdict == verdict).tolist()]


def test_the_wheel_zooms_at_the_cursor_a_drag_pans_and_one_key_fits(controller):
    fitted, pixel = controller.scope.viewport, controller.at(EMPTY)
    controller.wheel(pixel, 2)
    assert controller.scope.viewport.scale == pytest.approx(fitted.scale * 1.25**2)
    assert (controller.at(EMPTY) - pixel).manhattanLength() <= 2
    controller.drag(pixel, pixel + QPoint(90, 40))
    assert (controller.at(EMPTY) - pixel - QPoint(90, 40)).manhattanLength() <= 2
    assert controller.position.selected_callsign == "KLM12"
    controller.key("F")
    assert controller.scope.viewport == fitted
    controller.key("+", "+", "-")
    assert controller.scope.viewport.scale == pytest.approx(fitted.scale * 1.25)


def test_a_click_on_an_aircraft_or_its_label_plans_it_and_one_on_nothing_clears_the_selection(controller):
    controller.click(controller.aircraft("BAW7"))
    assert controller.card.body.text().startswith("BAW7 turn")
    controller.click(controller.label("DLH4"))
    assert (controller.card.title.text(), controller.card.body.text()) == (
        "Advice for DLH4",
        "Clear. No change needed.",
    )
    assert controller.adviser.explainer.explanation.space is not None
    controller.click((40, -20))
    assert controller.position.selected_callsign is None
    assert controller.adviser.explainer.explanation.space is None


def test_the_first_launch_shows_a_conflict_with_its_advice_and_overlay(open_window):
    controller = open_window(load("storm"))
    assert any(
        controller.position.selected_callsign in alert.callsigns for alert in controller.position.alerts
    )
    assert controller.adviser.proposal.is_acceptable
    assert controller.adviser.explainer.explanation.space.zones
    assert controller.window.minimumSizeHint().width() <= 1366
    assert not controller.settings.sliders[-1].visibleRegion().isEmpty()


def test_a_conflict_zone_lights_up_with_its_cause_and_says_when_and_how_close(controller):
    zone = controller.adviser.explainer.explanation.space.zones[0]
    row = len(zone.front) // 3
    point = tuple((zone.front[row] + zone.back[row]) / 2)
    before = controller.colour(point).red()
    controller.move(point)
    assert controller.scope.pointer.blocking_callsign == "BAW7"
    assert controller.colour(point).red() > before
    assert controller.scope.pointer.tip.startswith("BAW7 blocks headings 0")
    assert "conflict in " in controller.scope.pointer.tip and " NM" in controller.scope.pointer.tip
    controller.move(controller.window.traffic.finder)
    assert (controller.scope.pointer.blocking_callsign, controller.scope.pointer.tip) == (None, "")


@pytest.mark.parametrize("detector", [0, 1, 2])
def test_every_cell_gives_the_planners_reason(open_window, detector):
    controller = open_window(select="KLM12", overlays=frozenset({"reachable"}))
    controller.settings.controls["detector"].setCurrentIndex(detector)
    controller.settle()
    space = controller.adviser.explainer.explanation.space
    for verdict, words in {
        Verdict.REACHABLE: "reachable in",
        Verdict.TURN_TOO_SHARP: "turn too sharp",
        Verdict.TOO_LATE: "too late",
        Verdict.BEHIND_WALL: "behind cb1",
        Verdict.CONFLICT: "conflict with baw7 in",
    }.items():
        found = cells(space, verdict)
        controller.move(found[len(found) // 2])
        assert words in controller.scope.pointer.tip.lower()


def test_each_switch_of_the_legend_changes_the_picture_and_is_remembered(open_window):
    controller = open_window(in_air(crossing(), Wind.uniform(0, 20)), "KLM12")
    for overlay in LEGEND:
        controller.adviser.explainer.show_step(2 if overlay == "tree" else 0)
        controller.settle()
        box, was_on = (
            controller.window.side.legend.boxes[overlay],
            overlay in controller.position.preferences.overlays,
        )
        switch = controller.inside(box, QPoint(6, box.height() // 2))
        before = controller.picture()
        controller.click(switch)
        assert (overlay in controller.position.preferences.overlays) != was_on
        assert controller.window.commands.overlays[overlay].isChecked() != was_on
        assert controller.picture() != before, overlay
        controller.click(switch)
        assert (overlay in controller.position.preferences.overlays) == was_on


def test_the_step_slider_replays_the_search(controller):
    first, slider = controller.adviser.explainer.explanation, controller.window.footer.step
    assert first.step == 0 and first.step_count > 1
    controller.slide(slider.bar, slider.bar.maximum())
    last = controller.adviser.explainer.explanation
    assert last.step == first.step_count - 1 and last.inspection is first.inspection
    assert last.space.origin != first.space.origin and len(last.space.tree)
    assert slider.value.text() == f"{last.step_count} of {last.step_count}"
    controller.key(",")
    assert controller.adviser.explainer.explanation.step == last.step - 1


def test_labels_keep_clear_of_each_other_and_do_not_jitter(open_window):
    controller = open_window(load("twenty"))
    controller.key("Esc")
    offsets, jumps, overlaps = {}, 0, 0
    for _ in range(60):
        controller.run(4)
        picture, boxes = controller.scope.frame.picture, controller.scope.labels.boxes
        overlaps += sum(a.adjusted(1, 1, -1, -1).intersects(b) for a, b in combinations(boxes.values(), 2))
        for callsign, box in boxes.items():
            offset = box.center() - controller.scope.viewport.pixel(picture.point(callsign))
            jumps += (offset - offsets.get(callsign, offset)).manhattanLength() > 20
            offsets[callsign] = offset
    assert overlaps <= 3
    assert jumps <= 3 * len(offsets)


def test_a_label_expands_on_hover_and_stays_where_it_is_dragged(controller):
    def offset():
        point = controller.aircraft("DLH4")
        return controller.scope.labels.boxes["DLH4"].topLeft() - controller.scope.viewport.pixel(point)

    grip, placed = controller.label("DLH4"), offset()
    height = controller.scope.labels.boxes["DLH4"].height()
    controller.move(grip)
    assert controller.scope.frame.pointer.hovered_callsign == "DLH4"
    assert controller.scope.labels.boxes["DLH4"].height() > height
    controller.drag(grip, grip + QPoint(80, 60))
    controller.run(100)
    assert ((offset() - placed).toPoint() - QPoint(80, 60)).manhattanLength() <= 2
    assert controller.position.selected_callsign == "KLM12"
    controller.key("T")
    assert offset().manhattanLength() < 140


def test_the_level_filter_hides_all_but_the_selected_and_those_in_conflict(controller):
    controller.type(controller.window.traffic.highest, "300")
    assert set(controller.scope.frame.picture.index) == {"KLM12", "BAW7"}
    controller.type(controller.window.traffic.lowest, "390")
    assert controller.position.level_filter == (390, 390)
    assert set(controller.scope.frame.picture.index) == {"KLM12", "BAW7", "DLH4"}


def test_find_selects_a_flight_and_brings_it_into_view(controller):
    controller.wheel((40, -40), 8)
    controller.key("Ctrl+F", "D", "L")
    assert controller.window.traffic.flights.names == ["DLH4"]
    controller.key("Return")
    assert controller.position.selected_callsign == "DLH4"
    assert controller.scope.viewport.rect.contains(
        controller.scope.viewport.pixel(controller.aircraft("DLH4"))
    )
    assert not controller.position.exercise.done


def test_the_range_and_bearing_line_follows_aircraft(controller):
    controller.drag(controller.aircraft("KLM12"), controller.aircraft("BAW7"), SHIFT)
    assert controller.scope.pointer.range_line == ("KLM12", "BAW7")
    controller.key("M")
    controller.drag(EMPTY, (20, 40))
    assert np.allclose(controller.scope.pointer.range_line, (EMPTY, (20, 40)), atol=0.3)
    with_line = controller.colour((-15, 40))
    controller.key("Esc")
    assert controller.scope.pointer.range_line is None and controller.position.selected_callsign == "KLM12"
    assert controller.colour((-15, 40)).red() < with_line.red()


def test_speed_vectors_have_four_lengths(controller):
    controller.key("Esc")
    tip = (-40, 50 - 7.5 * 3.5)

    def lightness():
        picture, pixel = controller.picture(), controller.scope.viewport.pixel(tip).toPoint()
        return sum(picture.pixelColor(pixel + QPoint(aside, 0)).lightness() for aside in (-1, 0, 1))

    faint = lightness()
    controller.key("4")
    assert controller.position.preferences.vector_minutes == 4
    assert lightness() > faint + 30


def test_markup_in_a_callsign_stays_text(open_window):
    name = "<b>A&B</b>"
    controller = open_window(crossing(flight(name, (-50, -30), (50, -30), level=370)), select=name)
    assert controller.card.title.text() == f"Advice for {name}"
    assert (
        controller.card.title.sizeHint().width()
        >= controller.card.title.fontMetrics().horizontalAdvance(f"for {name}") * 1.4
    )
    controller.key("Del")
    assert controller.window.commands.undo.text() == "&Undo Delete <b>A&&B</b>"
    assert name not in controller.window.commands.undo.toolTip()


def test_a_no_fly_zone_is_hatched_only_if_the_selected_flight_or_else_any_is_at_its_levels(open_window):
    def hatched():
        picture, pixels = (
            controller.picture(),
            (controller.scope.viewport.pixel((x, -27)).toPoint() for x in (-25, 25)),
        )
        return [len({picture.pixel(pixel + QPoint(i, 0)) for i in range(8)}) > 1 for pixel in pixels]

    high = Area("HIGH", shapely.box(-35, -30, -15, -10), 380, 400)
    low = Area("LOW", shapely.box(15, -30, 35, -10), None, 200)
    controller = open_window(replace(crossing(), no_fly=(high, low)), select="KLM12", overlays=frozenset())
    assert hatched() == [False, False]
    controller.adviser.try_clearance((Level(0, 390),))
    controller.settle()
    assert hatched() == [True, False]
    controller.position.select(None)
    controller.settle()
    assert hatched() == [True, False]
