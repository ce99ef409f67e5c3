"""What the log is told of a proposal."""

from collections.abc import Iterator

from atc_desktop.exercise.advising.proposal import (
    ClearanceProposal,
    DraggedProposal,
    FlightProposal,
    OwnProposal,
    Proposal,
    RemedyProposal,
    SectorProposal,
)
from atc_desktop.exercise.advising.query import Query
from atc_desktop.exercise.run.events import Action, AdviceChanged, AdviceShown, Event, Source
from atc_desktop.model.clearance import InstructionRecord


def shown_events(proposal: Proposal, words: str, *, is_change: bool) -> Iterator[Event]:
    """The events for a proposal that comes on screen: one for each flight that it is about."""
    resolutions = [route.resolution for route in proposal.routes]
    if not resolutions and isinstance(proposal, FlightProposal):
        resolutions = [proposal.resolution]
    is_own = isinstance(proposal, OwnProposal)
    if is_own or not resolutions:
        callsign = resolutions[0].callsign if resolutions else ""
        yield Action(action="probe" if is_own else "advice", callsign=callsign, detail=words)
        return
    for each in resolutions:
        yield (AdviceChanged if is_change else AdviceShown)(
            callsign=each.callsign,
            detail=words,
            status=each.status,
            instructions=tuple(map(InstructionRecord.of, each.instructions)) if proposal.routes else (),
            delay_s=round(each.delay_s, 3),
            least_nmi=each.min_separation_nmi and round(each.min_separation_nmi, 3),
        )


def source_of(proposal: Proposal, query: Query | None) -> Source:
    """The source that the log gives for a proposal's clearances."""
    match proposal:
        case ClearanceProposal():
            return query.source if query else "key"
        case DraggedProposal():
            return "route"
        case RemedyProposal():
            return "remedy"
        case SectorProposal():
            return "sector"
    return "option" if query and query.picked else "advice"
