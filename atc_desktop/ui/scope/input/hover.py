"""What is under the mouse: its tip, and what the log is told of it."""

from atc_desktop.exercise.advising.card_text import brief_figures
from atc_desktop.exercise.run.events import Dwell
from atc_desktop.exercise.wording import conflict_zone_tip, no_fly_zone_lines
from atc_desktop.model.clearance import spoken
from atc_desktop.planner import ConflictZone, Verdict
from atc_desktop.ui.scope.input.hit_test import Hit
from atc_desktop.ui.scope.scope import Scope

_CELL_OVERLAYS = frozenset(("reachable", "unreachable", "risk", "opened", "travel"))


def is_on_cell(scope: Scope, hit: Hit) -> bool:
    return _is_bare(hit) and "reachable" in scope.position.preferences.overlays


def has_route(scope: Scope, hit: Hit) -> bool:
    routes = scope.insight.whole_routes
    return is_on_cell(scope, hit) and routes is not None and routes.centre_at(hit.point) is not None


def tip_at(scope: Scope, hit: Hit) -> tuple[str | None, str]:
    """The flight whose conflict zone is there, if any, and the text of the tip."""
    position, explainer, aids = scope.position, scope.adviser.explainer, scope.position.aids
    if hit.callsign is not None:
        return None, ""
    if hit.waypoint is not None:
        return None, "Drag to move, double-click to remove"
    if hit.leg is not None:
        seen = "Zones and cells are shown for this leg\n" * (explainer.leg_count > 1)
        return None, f"{seen}Drag to add a waypoint"
    lines, blocking_callsign, now_s = [], None, position.clock.now_s
    if hit.no_fly_zone is not None:
        details = ", ".join(no_fly_zone_lines(hit.no_fly_zone, position.scenario))
        lines.append(f"{hit.no_fly_zone.name} {details}".strip())
    if (space := explainer.explanation.space) is not None and aids.explanations:
        if (conflict_zone := _conflict_zone_at(scope, hit)) is not None:
            lines.append(conflict_zone_tip(conflict_zone, space, hit.point, position.scenario, now_s))
            blocking_callsign = conflict_zone.callsign
        if aids.overlays & _CELL_OVERLAYS and (why := space.why(hit.point, now_s)):
            lines.append(f"This cell: {why[0].lower()}{why[1:]}" if lines else why)
        lines += explainer.explanation.remarks(hit.point)
        if has_route(scope, hit) and (route := scope.insight.cell_route) is not None:
            words = spoken(route.resolution.instructions).split(", ")
            lines += [f"Click for {brief_figures(route.resolution)}:", *words]
    return blocking_callsign, "\n".join(lines)


def rested_on(scope: Scope, hit: Hit) -> Dwell | None:
    """Only what is drawn counts, so a cell must be a reachable one unless the others are shown too."""
    position, space = scope.position, scope.adviser.explainer.explanation.space
    callsign, overlays = position.selected_callsign or "", position.preferences.overlays
    if not _is_bare(hit):
        return None
    if (conflict_zone := _conflict_zone_at(scope, hit)) is not None:
        return Dwell(callsign=callsign, target="conflict_zone", other=conflict_zone.callsign)
    if hit.no_fly_zone is not None:
        return Dwell(callsign=callsign, target="no_fly_zone", other=hit.no_fly_zone.name)
    if space is None or (cell := space.grid.index(hit.point)) is None:
        return None
    verdict = Verdict(space.verdict[cell])
    drawn_by = {Verdict.REACHABLE: "reachable", Verdict.RISK: "risk", Verdict.NOT_A_CELL: ""}
    if drawn_by.get(verdict, "unreachable") not in overlays:
        return None
    return Dwell(
        callsign=callsign, target="cell", point=space.grid.centre(*cell), detail=verdict.name.lower()
    )


def _is_bare(hit: Hit) -> bool:
    return hit.callsign is None and hit.waypoint is None and hit.leg is None


def _conflict_zone_at(scope: Scope, hit: Hit) -> ConflictZone | None:
    explanation = scope.adviser.explainer.explanation
    if "zones" not in scope.position.preferences.overlays:
        return None
    return explanation.conflict_zone_at(hit.point) or explanation.margin_at(hit.point)
