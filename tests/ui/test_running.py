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
from tests.ui.controller import RIGHT, SHIFT

KEYS = "Space ] [ Ctrl+R N N P R A A A D H O L Ctrl+Shift+M F + - M T . , 2 Esc Del Ctrl+Z Ctrl+Y"


def test_play_pause_rate_and_restart(controller, qtbot):
    controller.key("]", "]", "]", "]", "]", "Space")
    assert controller.window.toolbar.rate.currentText() == "20×"
    qtbot.waitUntil(lambda: controller.position.clock.now_s > 3)
    controller.click(controller.window.toolbar.widgetForAction(controller.window.commands.play))
    paused_s = controller.position.clock.now_s
    qtbot.wait(80)
    assert (
        controller.position.clock.now_s == paused_s and controller.window.toolbar.clock.text() != "00:00:00"
    )
    assert controller.aircraft("KLM12") == pytest.approx((-50 + paused_s / 8, 0))
    controller.key("Ctrl+R")
    assert controller.aircraft("KLM12") == (-50, 0) and controller.window.toolbar.clock.text() == "00:00:00"


def test_flights_enter_and_leave_on_time_and_no_alert_outlives_its_cause(controller):
    controller.run(179)
    assert "AFR9" not in controller.scope.frame.picture.index
    controller.run(120)
    assert controller.position.alerts[0].is_urgent
    controller.run(85)
    assert controller.position.alerts[0].label_text == "LOSS 2.8 NM"
    controller.run(16)
    assert "AFR9" in controller.scope.frame.picture.index
    assert controller.position.alerts[0].label_text == "LOSS 0.0 NM"
    controller.run(40)
    assert controller.window.traffic.conflicts.names == []
    controller.run(361)
    assert (
        controller.window.traffic.flights.names == ["AFR9"] and controller.position.selected_callsign is None
    )
    controller.run(1000)
    assert controller.position.clock.now_s == 1100 and "Restart" in controller.window.banner.text.text()


def test_advice_keeps_up_with_the_aircraft_and_is_safe_as_flown(controller):
    controller.run(120)
    assert controller.adviser.proposal.routes[0].start_s == pytest.approx(135)
    controller.key("A")
    for _ in range(34):
        controller.run(20)
        assert not controller.position.alerts


def test_the_look_ahead_slider_shows_where_everyone_will_be(controller):
    controller.slide(controller.window.footer.look_ahead.bar, 40)
    ahead_s = controller.position.look_ahead_s
    assert ahead_s == pytest.approx(400, abs=10) and controller.position.clock.now_s == 0
    assert controller.scope.frame.look_ahead_picture.point("BAW7") == pytest.approx((0, ahead_s / 8 - 50))
    assert "AFR9" in controller.scope.frame.look_ahead_picture.index


def test_automatic_mode_plans_each_flight_as_it_enters(open_window):
    controller = open_window(load("crossing"))
    controller.key("Esc")
    controller.click(controller.window.toolbar.widgetForAction(controller.window.commands.automatic))
    assert controller.position.alerts and not controller.position.exercise.done
    controller.run(200)
    first, second = controller.position.scenario.flights
    assert first.clearances == () and second.clearances != () and not controller.position.alerts


def test_an_empty_sector_can_be_worked(open_window):
    controller = open_window(box())
    controller.key("Space", "R", "N", "P", "A")
    controller.click((0, 0))
    assert (
        not controller.position.clock.running
        and controller.adviser.proposal is None
        and not controller.picture().isNull()
    )


@pytest.mark.parametrize("content", [b"", b"\xff{", b'{"reaction_s": -1}', b'{"settings": {"grid_nmi": 0}}'])
def test_damaged_preferences_give_the_defaults(content):
    preferences_path().parent.mkdir(parents=True)
    preferences_path().write_bytes(content)
    assert load_preferences() == Preferences()


def test_a_random_walk_over_every_action_undoes_to_the_start(open_window):
    controller, random = open_window(load("storm")), Random(4)
    window, start = controller.window, controller.position.scenario
    keys = KEYS.split()

    def anywhere():
        size = controller.scope.size()
        return controller.inside(
            controller.scope, QPoint(random.randrange(size.width()), random.randrange(size.height()))
        )

    def something():
        corners = controller.adviser.editable_corners
        middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in pairwise(corners)]
        zones = [zone.shape.centroid.coords[0] for zone in controller.position.scenario.no_fly]
        aircraft = map(controller.aircraft, controller.scope.frame.picture.index)
        pixels = [
            controller.at(point) for point in (*aircraft, *zones, *(corners[1:-1] + tuple(middles)) * 4)
        ]
        pixels += map(controller.label, controller.scope.labels.boxes)
        on_scope = [
            p for p in pixels if controller.scope.rect().contains(controller.scope.mapFrom(window, p))
        ]
        return random.choice(on_scope or [anywhere()])

    def draw_no_fly_zone():
        controller.key("Z")
        for _ in range(3):
            controller.click(anywhere())
        controller.key("Return", "Esc")

    def probe_from_label():
        if controller.position.selected_callsign in controller.scope.frame.picture.index:
            field = controller.scope.labels.field_box(
                controller.position.selected_callsign, random.choice(["level", "speed"])
            )
            if controller.scope.viewport.rect.contains(field):
                controller.click(controller.inside(controller.scope, field.center()))

    def slide():
        slider = random.choice(
            [*controller.settings.sliders, window.footer.look_ahead, window.footer.step]
        ).bar
        if slider.isEnabled():
            controller.slide(
                slider, random.randint(max(slider.minimum(), slider.maximum() // 3), slider.maximum())
            )

    def pick():
        plot = controller.settings.trade_off.plot
        places = [controller.inside(plot, plot.pixel(route)) for route in plot.routes if plot.isVisible()]
        controller.click(
            random.choice(
                [
                    *places,
                    *(
                        suggestion
                        for suggestion in controller.card.suggestion_buttons
                        if suggestion.isVisible()
                    ),
                ]
                or [anywhere()]
            )
        )

    def choose_row():
        rows = random.choice([window.traffic.conflicts, window.traffic.flights])
        if rows.names:
            controller.click(controller.row(rows, random.choice(rows.names[:4])))

    def switch():
        box = random.choice(list(window.side.legend.boxes.values()))
        controller.click(controller.inside(box, QPoint(6, box.height() // 2)))

    actions = [
        *[lambda: controller.key(random.choice(keys))] * 8,
        *[lambda: controller.click(something()), lambda: controller.drag(something(), anywhere())] * 2,
        lambda: controller.drag(something(), something(), SHIFT),
        lambda: controller.click(something(), RIGHT),
        lambda: controller.wheel(anywhere(), random.choice([-2, 2])),
        lambda: controller.run(random.uniform(1, 40)),
        *(draw_no_fly_zone, probe_from_label, slide, pick, choose_row, switch),
    ]
    for _ in range(130):
        random.choice(actions)()
        # The walk keeps its own time, so that it is the same walk on any machine.
        controller.position.set_running(False)
        if dialog := QApplication.activeModalWidget():
            dialog.reject()
            window.activateWindow()
            controller.settle()
        while menu := QApplication.activePopupWidget():
            entries = [a.text().replace("&", "") for a in menu.actions() if a.isEnabled() and a.text()]
            controller.choose(random.choice([text for text in entries if not text.endswith("…")]))
    assert {"accept", "edit", "probe", "undo"} <= {
        event.kind for event in controller.position.exercise.log.events
    }
    if window.commands.automatic.isChecked():
        controller.key("Ctrl+Shift+M")
    controller.key(*["Ctrl+Z"] * len(controller.position.exercise.done))
    assert controller.position.scenario is start
