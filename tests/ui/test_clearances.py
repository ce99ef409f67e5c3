"""A controller gives clearances of their own, and is reminded of what is left to give."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from atc_desktop.exercise.advising.proposal import AdviceProposal
from atc_desktop.formats.files import load
from atc_desktop.model.units import heading_deg, kt_to_mach
from tests.exercise.situations import SHEAR, box, crossing, in_air, leaving_at


def open_field(controller, field):
    place = controller.scope.labels.field_box(controller.position.selected_callsign, field)
    controller.click(controller.inside(controller.scope, place.center()))
    return [action.text() for action in QApplication.activePopupWidget().actions()]


def label(controller, callsign="KLM12"):
    controller.move(QPoint(1, 1))
    assert callsign in controller.scope.frame.picture.index
    return [line for line, _ in controller.scope.labels._texts[callsign].coloured_lines]


def given(controller):
    kinds = ("clearance", "accept", "despite warning")
    return [event.detail for event in controller.position.exercise.log.events if event.kind in kinds]


def typed(controller, line):
    controller.key("C")
    for letter in line:
        QTest.keyClicks(QApplication.focusWidget(), letter)
        controller.settle()
    controller.key("Return")


def test_a_list_marks_who_blocks_each_choice_and_shows_one_before_it_is_given(controller):
    entries = open_field(controller, "heading")
    assert "090\t✕ BAW7 6:12" in entries and "120, right 30°" in entries
    controller.point_at_entry("120")
    assert controller.card.body.text() == "KLM12 turn right heading 120" and not given(controller)
    controller.key("Esc")
    assert isinstance(controller.adviser.proposal, AdviceProposal)
    open_field(controller, "level")
    controller.choose("FL330")
    assert given(controller) == ["KLM12 descend to FL330"] and not controller.position.alerts


def test_a_heading_stays_and_the_label_reminds_of_it(controller):
    controller.drag(controller.aircraft("KLM12"), (-20, -17))
    assert given(controller) == ["KLM12 turn right heading 120"]
    assert label(controller)[1:] == ["350 H120", "450 dct"]
    controller.run(200)
    assert label(controller)[-1] == "DIRECT CLEAR"
    controller.run(520)
    assert label(controller)[-1].startswith("LEAVES 1:")
    controller.key("U")
    assert (
        given(controller)[-1] == "KLM12 direct EAST" and not controller.position.selected_flight.is_on_heading
    )


def test_a_vector_dropped_on_a_fix_is_a_direct_and_one_dropped_back_is_nothing(controller):
    controller.press(controller.aircraft("BAW7"))
    controller.move((10, -30))
    assert controller.card.body.text().startswith("BAW7 turn right heading")
    controller.release((0.5, -49))
    assert not given(controller) and isinstance(controller.adviser.proposal, AdviceProposal)
    controller.drag(controller.aircraft("BAW7"), (49.6, 0.3))
    assert "BAW7 direct EAST" in (*given(controller), controller.card.body.text())[0]


def test_a_clearance_into_a_conflict_needs_a_second_word_and_is_recorded(controller):
    typed(controller, "baw7 h360")
    assert "Conflict with KLM12" in controller.card.warning.text() and controller.card.anyway.isVisible()
    before = given(controller)
    controller.key("A")
    assert given(controller) == before
    controller.click(controller.card.anyway)
    assert given(controller)[-2:] == ["BAW7 continue heading 360", "conflict with KLM12"]


def test_the_typed_line_completes_and_keeps_a_mistake(controller):
    line = controller.window.footer.clearance
    controller.key("C")
    QTest.keyClicks(line, "ba")
    QTest.keyClick(line, "\t")
    QTest.keyClicks(line, "c375")
    controller.key("Return")
    assert line.text() == "BAW7 c375" and "not a cruising level" in controller.window.banner.text.text()
    controller.key("Backspace", "0", "Return")
    assert (
        given(controller) == ["BAW7 climb to FL370"]
        and controller.window.focusWidget() is controller.scope
        and not line.text()
    )


def test_a_later_instruction_counts_down_and_is_carried_out(controller):
    direct_s = controller.adviser.proposal.resolution.instructions[1].at_s
    controller.key("A")
    controller.run(direct_s - 80)
    assert label(controller)[-1] == "D EAST 1:20" and controller.card.timing.text() == "In 1:20: direct EAST"
    controller.run(90)
    assert label(controller) == ["KLM12", "350 hdg", "450 EAST"]


@pytest.mark.parametrize(("late_s", "shown"), [(-20, "D EAST 0:20"), (40, "D EAST 0:40 late")])
def test_a_later_instruction_can_be_left_to_the_controller(open_window, late_s, shown):
    controller = open_window(select="KLM12", gives_later_instructions=True)
    direct_s = controller.adviser.proposal.resolution.instructions[1].at_s
    controller.key("A")
    controller.run(direct_s + late_s)
    assert controller.position.selected_flight.is_on_heading and label(controller)[-1] == shown
    assert controller.position.expected_flight.is_on_heading == (late_s > 0)
    controller.click(controller.card.give_next)
    controller.run(60)
    assert given(controller)[-1] == "KLM12 direct EAST" and not controller.position.alerts
    assert label(controller) == ["KLM12", "350 hdg", "450 EAST"]


def test_instructions_that_are_held_count_for_alerts_and_outlast_a_level(open_window):
    controller = open_window(load("storm"), gives_later_instructions=True)
    controller.key("R", "A")
    assert not controller.position.alerts
    controller.position.select("SAS780")
    typed(controller, "c370")
    (held,) = controller.position.held_instructions(controller.position.selected_flight)
    assert given(controller)[-1] == "SAS780 climb to FL370" and held.text == "direct EMMUN"


def test_an_exit_level_is_marked_listed_held_and_given(open_window):
    controller = open_window(box(leaving_at(310)), gives_later_instructions=True)
    controller.key("Esc")
    rows = controller.window.traffic.exit_levels
    assert label(controller) == ["KLM12", "350", "X310↓ EAST", "450"] and rows.names == ["KLM12"]
    controller.click(controller.row(rows, "KLM12"))
    assert controller.card.timing.text().endswith("In 9:30: descend to FL310")
    view = controller.window.vertical
    image, y = view.grab().toImage(), round(view.y_of(320))
    drawn_x = [x for x in range(80, view.width()) if image.pixelColor(x, y + 4).green() > 220]
    assert drawn_x and min(drawn_x) > view.width() * 0.6
    controller.key("A")
    controller.run(550)
    assert label(controller) == ["KLM12", "350 hdg", "X310 EAST", "450 dct", "↓310 0:20"] and not rows.names
    controller.run(25)
    assert label(controller)[-2:] == ["DESCEND 0:50", "↓310 0:05 late"]
    controller.key("Esc", "N", "G")
    assert given(controller)[-1] == "KLM12 descend to FL310" and not rows.names
    assert label(controller)[1:] == ["350↓310 hdg", "X310 EAST", "450 dct"]


def test_the_lists_have_the_everyday_instructions(open_window):
    controller = open_window(box(leaving_at(310)), select="KLM12")
    for field, *entries in (
        ("level", "FL310 at a rate", "FL310 at 2,000"),
        ("heading", "Present heading"),
        ("heading", "Turn by", "Left 20°"),
        ("speed", "M0.76"),
        ("speed", "Resume normal speed"),
    ):
        open_field(controller, field)
        for entry in entries:
            controller.choose(entry)
    assert [words.removeprefix("KLM12 ") for words in given(controller)] == [
        "descend to FL310 at 2000 feet per minute",
        "continue heading 090",
        "turn left heading 070",
        "maintain Mach .76",
        "resume normal speed",
    ]


def test_the_marks_of_an_open_list_keep_up_with_the_clock(controller):
    assert "105, right 15°" in open_field(controller, "heading")
    controller.run(300)
    assert any(
        action.text().startswith("105, right 15°\t✕ BAW7")
        for action in QApplication.activePopupWidget().actions()
    )
    controller.key("Esc")


@pytest.mark.parametrize("outside_s", [-30, 40])
def test_a_flight_that_has_strayed_over_the_boundary_can_be_brought_back(controller, outside_s):
    typed(controller, "dlh4 h270")
    controller.run(controller.position.forecast.open_headings["DLH4"].leaves_s + outside_s)
    controller.key("P")
    assert controller.card.body.text() == "DLH4 direct the exit"
    controller.key("U")
    assert given(controller)[-1] == "DLH4 direct the exit"


def test_a_mach_number_given_in_a_descent_is_the_one_flown(controller):
    typed(controller, "c290")
    controller.run(30)
    typed(controller, "m78")
    assert given(controller) == ["KLM12 descend to FL290", "KLM12 maintain Mach .78"]
    assert controller.position.selected_flight.trajectory.state_at(500).level == 290
    assert kt_to_mach(abs(controller.position.selected_flight.air_velocity_kt(500)), 290) == pytest.approx(
        0.78
    )


def test_a_level_keeps_the_heading_that_was_assigned_in_a_wind_that_changes_with_height(open_window):
    controller = open_window(in_air(crossing(), SHEAR), "BAW7")
    typed(controller, "h030")
    controller.run(40)
    typed(controller, "c290")
    assert given(controller)[-1] == "BAW7 descend to FL290" and label(controller, "BAW7")[1] == "350↓290 H030"
    air = controller.position.selected_flight.air_velocity_kt(420)
    assert heading_deg((0, 0), (air.real, air.imag)) == pytest.approx(30, abs=0.5)


def test_one_that_is_given_too_early_is_stopped_by_the_probe(open_window):
    controller = open_window(select="KLM12", gives_later_instructions=True)
    controller.key("A")
    controller.run(30)
    controller.key("G")
    assert "Conflict with BAW7" in controller.card.warning.text() and len(given(controller)) == 1


def test_resolve_all_lists_clearances_that_are_seen_and_given_one_by_one(open_window):
    controller = open_window(load("storm"))
    controller.key("R")
    first, *rest = (route.words for route in controller.adviser.proposal.routes)
    row = controller.card.moves.rows[0]
    assert row.words.text() == first and row.purpose.text().startswith("Solves UAE989 in 2:14")
    controller.move(row.words)
    assert [route.words for route in controller.adviser.preview] == [first]
    controller.click(row.give)
    assert (
        given(controller) == [first] and [route.words for route in controller.adviser.proposal.routes] == rest
    )
    controller.key("A")
    assert given(controller) == [first, *rest] and not controller.position.alerts


def test_avoiding_action_is_marked_and_can_be_accepted(open_window):
    controller = open_window(load("storm"), "AUA395")
    controller.run(122)
    assert controller.card.title.text() == "Avoiding action for AUA395"
    assert "Together they give" in controller.card.figures.text()
    controller.key("P", "A")
    assert [words.split(",")[0] for words in given(controller)] == [
        "AUA395 avoiding action",
        "KLM175 avoiding action",
    ]
