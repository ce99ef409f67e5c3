"""The picture says why the advice goes where it does, and where else it could."""

import numpy as np
import shapely

from atc_desktop.exercise.advising.influences import influences
from atc_desktop.formats.files import load
from atc_desktop.model.settings import Settings
from atc_desktop.planner import Verdict
from tests.exercise.situations import is_cleared_as
from tests.reference.checker import broken_advice


def cells_of(controller, *, go_on):
    space, routes = controller.adviser.explainer.explanation.space, controller.window.insight.whole_routes
    cells = np.argwhere((space.verdict == Verdict.REACHABLE) & (np.isnan(routes.cost) != go_on))
    points = [space.grid.centre(*cell) for cell in cells.tolist()]
    hit_nothing = (
        point
        for point in points
        if controller.scope.labels.label_at(controller.scope.viewport.pixel(point), None) is None
    )
    route = shapely.LineString(controller.adviser.editable_corners)
    return [point for point in hit_nothing if route.distance(shapely.Point(point)) > 4]


def test_a_bright_cell_shows_its_route_and_a_click_proposes_it(controller):
    bright, faint = cells_of(controller, go_on=True)[5], cells_of(controller, go_on=False)[0]
    assert controller.colour(bright).green() > controller.colour(faint).green() + 15
    controller.move(faint)
    assert controller.adviser.preview == ()
    controller.move(bright)
    (route,) = controller.adviser.preview
    assert route.resolution.instructions[0].text in controller.scope.pointer.tip
    assert shapely.Point(bright).distance(shapely.Point(route.corners[1])) < 3.5
    assert broken_advice(controller.adviser.proposal.request, route.resolution) == []
    controller.click(bright)
    controller.key("A")
    assert is_cleared_as(controller.position.scenario.flight("KLM12"), route.resolution)


def test_a_route_that_was_clicked_keeps_its_shape_and_its_reasons_as_the_clock_runs(controller):
    before = controller.card.influences.lines[0].text()
    controller.click(max(cells_of(controller, go_on=True), key=lambda point: abs(point[1])))
    picked = controller.adviser.proposal.resolution
    assert controller.card.influences.lines[0].text() != before and picked.min_separation_nmi > 9
    controller.run(6)
    assert controller.adviser.proposal.from_s == 21
    assert abs(controller.adviser.proposal.resolution.min_separation_nmi - picked.min_separation_nmi) < 1.5


def test_each_leg_has_its_own_zones_and_crosses_none_of_them(open_window):
    controller = open_window(load("storm"))
    corners, explainer = controller.adviser.editable_corners, controller.adviser.explainer
    for leg in range(len(corners) - 1):
        space = explainer.explanation.space
        assert space.origin == corners[leg] and space.zones
        line = shapely.LineString(corners[leg : leg + 2])
        assert not [each.callsign for each in space.zones if line.intersects(shapely.Polygon(each.outline))]
        controller.key(">")
    controller.key("<")
    controller.move(tuple(np.average(corners[1:3], axis=0, weights=(1, 4))))
    assert explainer.explanation.space.origin == corners[1]
    controller.move((0, -60))
    assert explainer.explanation.space.origin == corners[0]


def test_the_card_names_what_shapes_the_route_and_lights_it(open_window):
    controller = open_window(load("storm"))
    lines = controller.card.influences.lines
    assert [line.text() for line in lines] == ["Passes behind KLM175, 6.0 NM", "then north of CB1"]
    before = controller.picture()
    controller.move(lines[0])
    assert "KLM175" in controller.scope.frame.highlighted and controller.picture() != before


def test_a_level_is_explained_by_the_height_that_it_gives(open_window):
    controller = open_window(select="KLM12", settings=Settings(resolve=("level",)))
    assert controller.card.influences.lines[0].text() in (
        "Passes 2,000 ft above BAW7",
        "Passes 2,000 ft below BAW7",
    )


def test_level_and_speed_tints_come_only_when_there_is_no_route(controller):
    assert controller.adviser.explainer.explanation.opened_masks is None
    controller.position.seek(350)
    controller.settle()
    assert controller.adviser.proposal.lacks_route and controller.adviser.explainer.explanation.opened_masks


def test_the_reasons_are_of_the_route_shown_once_its_options_are_known(open_window):
    controller = open_window(load("stream"))
    controller.click(controller.card.alternatives)
    proposal, shown = controller.adviser.proposal, controller.window.insight.influences
    assert shown and shown == influences(proposal.routes[0], proposal.request)
