"""The key that a Mac labels "delete" is Backspace, so both keys delete."""

import pytest


def callsigns(controller):
    return [flight.callsign for flight in controller.position.scenario.flights]


@pytest.mark.parametrize("key", ["Del", "Backspace"])
def test_either_key_deletes_the_selected_flight_or_no_fly_zone(controller, key):
    controller.key(key)
    assert callsigns(controller) == ["BAW7", "DLH4", "AFR9"]
    controller.click((30, 30))
    controller.key(key)
    assert controller.position.scenario.no_fly == ()


def test_backspace_in_a_field_edits_only_the_text(controller):
    panel = controller.window.traffic
    controller.key("Ctrl+F", "D", "L", "Backspace")
    assert panel.finder.text().upper() == "D"
    controller.key("Backspace", "Backspace")
    controller.click(panel.highest)
    controller.key("End", "Backspace")
    assert panel.highest.text() == "99" and "KLM12" in callsigns(controller)


def test_backspace_deletes_nothing_while_a_no_fly_zone_is_drawn(controller):
    controller.key("Z")
    controller.click((-30, 10))
    controller.key("Backspace", "Backspace")
    controller.settings.controls["weight"].setFocus()
    controller.key("Backspace")
    assert controller.scope.pointer.drawn_corners == () and "KLM12" in callsigns(controller)
    controller.key("Esc", "Backspace")
    assert "KLM12" not in callsigns(controller)
