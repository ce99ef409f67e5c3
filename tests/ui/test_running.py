"""The clock, and what must hold while it runs."""

from itertools import pairwise
from random import Random

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from atc_desktop.exercise.preferences import Preferences
from atc_desktop.formats.files import load
from atc_desktop.ui.preferences_file import load_preferences, preferences_path
from tests.exercise.situations import box
from tests.ui.seat import RIGHT, SHIFT

KEYS = "Space ] [ Ctrl+R N N P R A A A D H O L Ctrl+Shift+M F + - M T . , 2 Esc Del Ctrl+Z Ctrl+Y"


def test_play_pause_rate_and_restart(seat, qtbot):
    seat.key("]", "]", "]", "]", "]", "Space")
    assert seat.window.toolbar.rate.currentText() == "20×"
    qtbot.waitUntil(lambda: seat.position.clock.now_s > 3)
    seat.click(seat.window.toolbar.widgetForAction(seat.window.commands.play))
    paused_s = seat.position.clock.now_s
    qtbot.wait(80)
    assert seat.position.clock.now_s == paused_s and seat.window.toolbar.clock.text() != "00:00:00"
    assert seat.aircraft("KLM12") == pytest.approx((-50 + paused_s / 8, 0))
    seat.key("Ctrl+R")
    assert seat.aircraft("KLM12") == (-50, 0) and seat.window.toolbar.clock.text() == "00:00:00"


def test_flights_enter_and_leave_on_time_and_no_alert_outlives_its_cause(seat):
    seat.run(299)
    assert "AFR9" not in seat.scope.frame.picture.index
    assert seat.position.alerts[0].is_urgent
    seat.run(85)
    assert seat.position.alerts[0].label_text == "LOSS 2.8 NM"
    seat.run(16)
    assert "AFR9" in seat.scope.frame.picture.index
    assert seat.position.alerts[0].label_text == "LOSS 0.0 NM"
    seat.run(40)
    assert seat.window.traffic.conflicts.names == []
    seat.run(361)
    assert seat.window.traffic.flights.names == ["AFR9"] and seat.position.selected_callsign is None
    seat.run(1000)
    assert seat.position.clock.now_s == 1100 and "Restart" in seat.window.banner.text.text()


def test_advice_keeps_up_with_the_aircraft_and_is_safe_as_flown(seat):
    seat.run(120)
    assert seat.adviser.proposal.routes[0].start_s == pytest.approx(135)
    seat.key("A")
    for _ in range(34):
        seat.run(20)
        assert not seat.position.alerts
    seat.key("Ctrl+Z")
    assert seat.position.clock.now_s == 120 and seat.position.alerts


def test_the_look_ahead_slider_shows_where_everyone_will_be(seat):
    seat.slide(seat.window.footer.look_ahead.bar, 40)
    ahead_s = seat.position.look_ahead_s
    assert ahead_s == pytest.approx(400, abs=10) and seat.position.clock.now_s == 0
    assert seat.scope.frame.future.point("BAW7") == pytest.approx((0, ahead_s / 8 - 50))
    assert "AFR9" in seat.scope.frame.future.index


def test_automatic_mode_plans_each_flight_as_it_enters(sit):
    seat = sit(load("crossing"))
    seat.key("Esc")
    seat.click(seat.window.toolbar.widgetForAction(seat.window.commands.automatic))
    assert seat.position.alerts and not seat.position.exercise.done
    seat.run(200)
    first, second = seat.position.scenario.flights
    assert first.filed is None and second.filed is not None and not seat.position.alerts


def test_an_empty_sector_can_be_worked(sit):
    seat = sit(box())
    seat.key("Space", "R", "N", "P", "A")
    seat.click((0, 0))
    assert not seat.position.clock.running and seat.adviser.proposal is None and not seat.picture().isNull()


@pytest.mark.parametrize("content", [b"", b"\xff{", b'{"reaction_s": -1}', b'{"settings": {"grid_nmi": 0}}'])
def test_damaged_preferences_give_the_defaults(content):
    preferences_path().parent.mkdir(parents=True)
    preferences_path().write_bytes(content)
    assert load_preferences() == Preferences()


def test_a_random_walk_over_every_action_undoes_to_the_start(sit):
    seat, random = sit(load("storm")), Random(4)
    window, start = seat.window, seat.position.scenario
    keys = KEYS.split()

    def anywhere():
        size = seat.scope.size()
        return seat.inside(
            seat.scope, QPoint(random.randrange(size.width()), random.randrange(size.height()))
        )

    def something():
        corners = seat.adviser.editable_corners
        middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in pairwise(corners)]
        zones = [zone.shape.centroid.coords[0] for zone in seat.position.scenario.no_fly]
        aircraft = map(seat.aircraft, seat.scope.frame.picture.index)
        pixels = [seat.at(point) for point in (*aircraft, *zones, *(corners[1:-1] + tuple(middles)) * 4)]
        pixels += map(seat.label, seat.scope.labels.boxes)
        on_scope = [p for p in pixels if seat.scope.rect().contains(seat.scope.mapFrom(window, p))]
        return random.choice(on_scope or [anywhere()])

    def draw_zone():
        seat.key("Z")
        for _ in range(3):
            seat.click(anywhere())
        seat.key("Return", "Esc")

    def probe_from_label():
        if seat.position.selected_callsign in seat.scope.frame.picture.index:
            field = seat.scope.labels.field_box(
                seat.position.selected_callsign, random.choice(["level", "speed"])
            )
            if seat.scope.view.rect.contains(field):
                seat.click(seat.inside(seat.scope, field.center()))

    def slide():
        slider = random.choice([*seat.settings.sliders, window.footer.look_ahead, window.footer.step]).bar
        if slider.isEnabled():
            seat.slide(slider, random.randint(max(slider.minimum(), slider.maximum() // 3), slider.maximum()))

    def pick():
        plot = seat.settings.trade_off.plot
        places = [seat.inside(plot, plot.pixel(route)) for route in plot.routes if plot.isVisible()]
        seat.click(
            random.choice([*places, *(way for way in seat.card.ways if way.isVisible())] or [anywhere()])
        )

    def choose_row():
        rows = random.choice([window.traffic.conflicts, window.traffic.flights])
        if rows.names:
            seat.click(seat.row(rows, random.choice(rows.names[:4])))

    def switch():
        box = random.choice(list(window.side.legend.boxes.values()))
        seat.click(seat.inside(box, QPoint(6, box.height() // 2)))

    actions = [
        *[lambda: seat.key(random.choice(keys))] * 8,
        *[lambda: seat.click(something()), lambda: seat.drag(something(), anywhere())] * 2,
        lambda: seat.drag(something(), something(), SHIFT),
        lambda: seat.click(something(), RIGHT),
        lambda: seat.wheel(anywhere(), random.choice([-2, 2])),
        lambda: seat.run(random.uniform(1, 40)),
        *(draw_zone, probe_from_label, slide, pick, choose_row, switch),
    ]
    for _ in range(200):
        random.choice(actions)()
        # The walk keeps its own time, so that it is the same walk on any machine.
        seat.position.set_running(False)
        if menu := QApplication.activePopupWidget():
            entries = [a.text().replace("&", "") for a in menu.actions() if a.isEnabled() and a.text()]
            seat.choose(random.choice([text for text in entries if not text.endswith("…")]))
    assert {"accept", "edit", "probe", "undo"} <= {event.kind for event in seat.position.exercise.log.events}
    if window.commands.automatic.isChecked():
        seat.key("Ctrl+Shift+M")
    seat.key(*["Ctrl+Z"] * len(seat.position.exercise.done))
    assert seat.position.scenario is start
