"""From a proposal to the clearances that are given, and the last check before they are."""

from collections.abc import Iterator
from dataclasses import replace

from atc_desktop.exercise.advising.proposal import (
    ClearanceProposal,
    EntryProposal,
    FlightProposal,
    Proposal,
    ProposedRoute,
)
from atc_desktop.model.clearance import Clearance, later_ones
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import InputError
from atc_desktop.model.settings import Settings
from atc_desktop.planner import predict_conflicts
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario


def clearance_for(
    proposal: Proposal, route: ProposedRoute, flight: Flight, now_s: float, *, holds_later: bool
) -> Clearance:
    """The clearance that accepting a route gives. If the controller `holds_later` instructions, it lacks those.

    It counts as given now, or else just as the flight begins an instruction that the planner counted on.
    """
    planned = route.resolution.clearance
    assert planned is not None
    if planned.instructions[0].at_s == flight.start_s and route.resolution.flight.sent_route:
        return planned
    begun_s = (each.at_s for each in flight.instructions if each.at_s <= planned.given_s)
    given_s = min(max([now_s, *begun_s]), planned.given_s)
    later = later_ones(planned.instructions, max(proposal.from_s, route.entry_s))
    if isinstance(proposal, ClearanceProposal):
        return Clearance(
            given_s, planned.instructions[: len(planned.instructions) - len(later)], proposal.held
        )
    if holds_later and route.resolution.flight.is_spoken and not isinstance(proposal, EntryProposal):
        later = tuple(instruction for instruction in later if instruction.is_lateral)
        return Clearance(given_s, tuple(each for each in planned.instructions if each not in later), later)
    return replace(planned, given_s=given_s)


def require_current(proposal: Proposal, before: Scenario, now_s: float, *, despite_warning: bool) -> None:
    """Raise InputError unless a proposal can still be given to the flights of a forecast."""
    if not proposal.is_acceptable and not (despite_warning and proposal.is_imperfect):
        raise InputError("there is no safe route to accept")
    for route in proposal.routes:
        original = route.resolution.original
        if original.wind != before.wind:
            raise InputError("the wind has changed since this was planned")
        if original not in before.flights:
            raise InputError(f"{original.callsign} has changed since this was planned")
        if now_s > route.start_s:
            raise InputError(f"{original.callsign} has passed the point where it should turn")


def require_safe(
    proposal: Proposal, before: Scenario, after: Scenario, settings: Settings, now_s: float
) -> None:
    """Raise InputError if the forecast `after` a proposal is given has a conflict that was not shown.

    A risk stands in the way only if the controller was not warned of it. Avoiding action and the
    controller's own clearances stand as they were shown.
    """
    is_as_shown = isinstance(proposal, FlightProposal) and proposal.request.scenario is before
    if not proposal.is_probed or (is_as_shown and proposal.is_imperfect):
        return
    avoiding = {each.resolution.callsign for each in proposal.routes if each.resolution.status == "avoiding"}
    unchecked = avoiding | (proposal.unchecked if isinstance(proposal, EntryProposal) else set())
    for route in (each for each in proposal.routes if each.resolution.callsign not in avoiding):
        callsign = route.resolution.callsign
        for conflict in _conflicts_ahead(route, after, settings, now_s):
            other = conflict.other if conflict.callsign == callsign else conflict.callsign
            flights = {callsign} if conflict.is_no_fly_zone else {callsign, other}
            if not conflict.is_no_fly_zone and other in unchecked:
                continue
            if not conflict.is_risk:
                raise InputError(f"{callsign} would now be in conflict with {other}")
            if not flights & proposal.warned_callsigns:
                raise InputError(f"{callsign} would now risk a conflict with {other}, within the speed error")


def _conflicts_ahead(
    route: ProposedRoute, scenario: Scenario, settings: Settings, now_s: float
) -> Iterator[Conflict]:
    """Conflicts from where the route starts, and then its risks, for which errors add up from now."""
    callsign, exact = route.resolution.callsign, replace(settings, speed_error_pct=0.0)
    yield from predict_conflicts(scenario, exact, route.start_s, callsign=callsign)
    if settings.speed_error_pct:
        possible = predict_conflicts(scenario, settings, now_s, callsign=callsign)
        yield from (each for each in possible if each.is_risk and each.end_s > route.start_s)
