"""How a risk, and the speed error behind it, are shown."""

import numpy as np
from PySide6.QtGui import QColor

from atc_desktop.planner import Verdict
from atc_desktop.ui import theme
from atc_desktop.ui.preferences_file import load_preferences, save_preferences
from tests.exercise.situations import near_miss

ADDITIONS = frozenset(("Additions to the paper",))


def has_colour(controller, colour):
    image = controller.picture()
    return bool((np.frombuffer(image.constBits(), np.uint32) == QColor(colour).rgb()).any())


def test_a_risk_is_named_in_the_list_and_is_neither_red_nor_amber(open_window):
    controller = open_window(near_miss())
    traffic = controller.window.traffic
    row = traffic._conflict_row(0)
    assert row.detail.startswith("risk in") and row.is_stripe_dotted
    assert traffic._conflict_count.text() == "1 risk"
    controller.slide(controller.window.footer.look_ahead.bar, 43)
    assert has_colour(controller, theme.RISK)
    assert not has_colour(controller, theme.RED) and not has_colour(controller, theme.AMBER)


def test_the_speed_error_is_a_setting_that_is_saved(open_window):
    controller = open_window(near_miss(), unfolded=ADDITIONS)
    controller.type(controller.settings.controls["speed_error_pct"], "0.2")
    assert not controller.position.alerts
    save_preferences(controller.position.preferences)
    assert load_preferences().settings.speed_error_pct == 0.2


def test_the_core_and_the_margin_of_a_conflict_zone_each_have_their_tip(open_window):
    controller = open_window(select="KLM12", unfolded=ADDITIONS)
    controller.type(controller.settings.controls["speed_error_pct"], "5")
    explanation = controller.adviser.explainer.explanation
    points = [(x, y) for x in range(-20, 20, 2) for y in range(-21, -2, 2)]
    core = [point for point in points if explanation.conflict_zone_at(point)]
    margin = [point for point in points if explanation.margin_at(point) and point not in core]
    tips = set()
    for point in (*core[:8], *margin[:8]):
        controller.move(point)
        tips.add(controller.scope.pointer.tip.split(" headings")[0])
    assert {"BAW7 blocks", "Speed error: BAW7 may block"} <= tips


def test_cells_at_risk_have_their_own_look_and_switch(open_window):
    controller = open_window(select="KLM12")
    space = controller.adviser.explainer.explanation.space
    x, y = space.grid.centre(*np.argwhere(space.verdict == Verdict.RISK)[-1])
    marked = controller.colour((x + 1, y + 1))
    controller.click(controller.window.side.legend.boxes["risk"])
    assert controller.colour((x + 1, y + 1)) != marked


def test_look_ahead_draws_the_stretch_on_which_an_aircraft_may_be(open_window):
    controller = open_window(unfolded=ADDITIONS, overlays=frozenset())
    controller.key("Esc")
    controller.slide(controller.window.footer.look_ahead.bar, 60)
    x, y = controller.scope.frame.look_ahead_picture.point("KLM12")
    assert controller.colour((x - 6, y)).lightness() < 60
    controller.type(controller.settings.controls["speed_error_pct"], "10")
    assert controller.colour((x - 6, y)).lightness() > 100 > controller.colour((x - 12, y)).lightness()
