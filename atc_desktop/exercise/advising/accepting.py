"""Turns a proposal into the clearances that are given, and checks them one last time."""

from collections.abc import Iterator
from dataclasses import replace

from atc_desktop.exercise.advising.proposal import EntryProposal, FlightProposal, Proposal, ProposedRoute
from atc_desktop.model.clearance import Clearance, Instruction, Via
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.errors import InputError
from atc_desktop.model.settings import Settings
from atc_desktop.planner import predict_conflicts
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario


def clearance_for(
    route: ProposedRoute, held: tuple[Instruction, ...], flight: Flight, now_s: float
) -> Clearance:
    """The clearance that accepting a route gives, with some instructions `held` for later."""
    planned = route.resolution.clearance
    assert planned is not None
    if route.resolution.flight.sent_route:
        return planned
    given = tuple(instruction for instruction in planned.instructions if instruction not in held)
    return given_now(Clearance(planned.given_s, given, held), flight, now_s)


def given_now(planned: Clearance, flight: Flight, now_s: float) -> Clearance:
    """A clearance that was planned for a little later, dated as early as it can be with the same effect.

    That is now, unless it would then cancel an instruction that the flight was expected to begin first.
    """
    replaced = {(new.axis, new.at_s) for new in planned.instructions}
    counted_on_s = (
        old.at_s
        for old in flight.instructions
        if old.at_s <= planned.given_s
        and (isinstance(old, Via) or (old.axis in planned.axes and (old.axis, old.at_s) not in replaced))
    )
    return replace(planned, given_s=min(max([now_s, *counted_on_s]), planned.given_s))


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
    is_as_shown = isinstance(proposal, FlightProposal) and proposal.request.scenario == before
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
