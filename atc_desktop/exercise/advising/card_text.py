"""What the advice card says about a proposal. All of it is plain text."""

from typing import Literal, NamedTuple

from atc_desktop.exercise.advising.proposal import (
    AdviceProposal,
    FlightProposal,
    GroupProposal,
    OwnProposal,
    Proposal,
    ProposedRoute,
    SectorProposal,
)
from atc_desktop.exercise.alerts import Alert
from atc_desktop.exercise.wording import sentence, signed
from atc_desktop.model.clearance import later_ones, spoken
from atc_desktop.model.conflict import Conflict
from atc_desktop.model.levels import vertical_minimum
from atc_desktop.model.units import FEET_PER_LEVEL, distance_text, minutes_text
from atc_desktop.model.words import counted, listed
from atc_desktop.planner import LONGEST_VALID_S, Move
from atc_desktop.traffic.resolution import Resolution

Tone = Literal["plain", "good", "bad", "urgent"]
_SHORTCUT_S = 15.0


class CardText(NamedTuple):
    """The text of the card. `clearances` are listed when several flights are rerouted at once."""

    title: str
    body: str
    figures: str = ""
    warning: str = ""
    tone: Tone = "plain"
    clearances: tuple[str, ...] = ()

    def as_one_line(self) -> str:
        """The text of the card without its title, as one line for the log."""
        parts = (self.body, self.figures, self.warning, *self.clearances)
        return " | ".join(filter(None, parts)).replace(",\n", ", ").replace("\n", " | ")


def card_text(proposal: Proposal, now_s: float) -> CardText:
    if isinstance(proposal, GroupProposal):
        return _card_for_several(proposal)
    assert isinstance(proposal, FlightProposal)
    resolution = proposal.resolution
    title = f"{'What-if' if isinstance(proposal, OwnProposal) else 'Advice'} for {resolution.callsign}"
    if not proposal.cleared_corners and not proposal.routes:
        return CardText(title, "Nothing is left to change inside the sector.")
    words = "\n".join(route.words_with_wait for route in proposal.routes).replace(", ", ",\n")
    if not proposal.is_probed:
        return CardText(f"Clearance for {resolution.callsign}", words, "It is not checked for conflicts.")
    if proposal.is_avoiding:
        left = (f"Even so: {_conflict_text(each, resolution.callsign, now_s)}" for each in proposal.conflicts)
        reason = "\n".join([*left, sentence(resolution.reason or "")])
        return CardText(
            f"Avoiding action for {resolution.callsign}", words, _avoiding_figures(proposal), reason, "urgent"
        )
    if proposal.routes:
        problems = list(map(sentence, proposal.broken_limits)) if isinstance(proposal, OwnProposal) else []
        problems += [_conflict_text(conflict, resolution.callsign, now_s) for conflict in proposal.conflicts]
        if not problems and (remark := resolution.reason or resolution.note):
            problems.append(sentence(remark))
        cause = proposal.cause if isinstance(proposal, AdviceProposal) else ""
        numbers = "\n".join(filter(None, (figures(resolution), cause)))
        return CardText(
            title, words, numbers, "\n".join(problems), "good" if proposal.is_acceptable else "bad"
        )
    if resolution.status == "avoiding":
        return CardText(
            title,
            "Continue as cleared.",
            sentence(resolution.note or ""),
            sentence(resolution.reason or ""),
            "urgent",
        )
    if resolution.status == "failed":
        return CardText(title, "No route.", "", sentence(resolution.reason or ""), "bad")
    if resolution.missed_exit_level:
        body = "Clear of traffic, but it will miss its exit level."
        return CardText(title, body, figures(resolution), sentence(resolution.note or ""), "bad")
    return CardText(title, "Clear. No change needed.", figures(resolution), sentence(resolution.note or ""))


def timing_text(proposal: Proposal, now_s: float, valid_until_s: float | None) -> str:
    """How long there is to give a proposal, and when its later instructions would come."""
    if not isinstance(proposal, FlightProposal) or not proposal.routes:
        return ""
    first = proposal.resolution.instructions[:1]
    if valid_until_s is not None and later_ones(first, proposal.from_s):
        valid_until_s = min(valid_until_s, first[0].at_s - (proposal.from_s - now_s))
    lines = []
    for route in proposal.routes:
        who = f"{route.resolution.callsign} " if len(proposal.routes) > 1 else ""
        later = later_ones(route.resolution.instructions, proposal.from_s)
        lines += [f"In {minutes_text(each.at_s - now_s)}: {who}{each.text}" for each in later]
    if proposal.is_avoiding or (valid_until_s is not None and valid_until_s - now_s < 1):
        return "\n".join(["Give it now.", *lines])
    if valid_until_s is not None:
        left_s = min(valid_until_s - now_s, LONGEST_VALID_S)
        lines.insert(0, f"Give it within {minutes_text(left_s)}.")
    return "\n".join(lines)


def move_text(move: Move, now_s: float) -> str:
    """What one of the sector's clearances is for, what it costs, and what it depends on."""
    own = move.resolution.callsign
    causes = (
        f"{'risk with ' * each.is_risk}{each.other if each.callsign == own else each.callsign} "
        f"in {minutes_text(each.start_s - now_s)}"
        for each in move.solves
    )
    verb = "Eases" if move.resolution.status == "avoiding" else "Solves"
    purpose = f"{verb} {listed(causes)}" if move.solves else "Makes room"
    if move.is_for_exit_level and not move.solves:
        start_s = move.resolution.instructions[0].at_s
        purpose = f"For its exit level, starting in {minutes_text(start_s - now_s)}"
    needs = f"\nOnly together with {listed(sorted(move.needs))}" if move.needs else ""
    return f"{purpose} · {brief_figures(move.resolution)}{needs}"


def figures(resolution: Resolution) -> str:
    least = resolution.min_separation_nmi
    cost = f"Delay {signed(resolution.delay_s)} s · extra {signed(resolution.flight.extra_nmi, 1)} NM"
    return f"{'It stays on this heading until told' if resolution.flight.is_on_heading else cost}\n" + (
        f"No traffic within {vertical_minimum_text(resolution)}"
        if least is None
        else f"Least separation {distance_text(least)}"
    )


def vertical_minimum_text(resolution: Resolution) -> str:
    """The least vertical minimum that holds anywhere on a route, in feet."""
    level = min(waypoint.level for waypoint in resolution.flight.cleared_route)
    return f"{vertical_minimum(level, level) * FEET_PER_LEVEL:,.0f} ft"


def brief_figures(resolution: Resolution) -> str:
    least = resolution.min_separation_nmi
    delay = "" if resolution.flight.is_on_heading else f"{signed(resolution.delay_s)} s"
    return " · ".join(filter(None, (delay, "" if least is None else distance_text(least)))) or "no traffic"


def alternative_text(route: ProposedRoute) -> str:
    """An alternative in one line: "climb to FL370: +4 s · 6.2 NM"."""
    resolution, instructions = route.resolution, route.resolution.instructions
    words = spoken(instructions).replace("turn ", "").replace(" heading", "").replace("maintain ", "")
    is_lateral = all(each.is_lateral for each in instructions)
    is_shortcut = is_lateral and resolution.delay_s < resolution.original.delay_s - _SHORTCUT_S
    return f"{'Shortcut, ' * is_shortcut}{words}: {brief_figures(resolution)}"


def _avoiding_figures(proposal: Proposal) -> str:
    own, *both = (route.resolution.min_separation_nmi for route in proposal.routes)
    if own is None:
        return brief_figures(proposal.routes[0].resolution)
    if both and both[0] is not None:
        return f"Together they give {distance_text(both[0])}, and the first alone {distance_text(own)}."
    return f"It gives {distance_text(own)}."


def _conflict_text(conflict: Conflict, callsign: str, now_s: float) -> str:
    alert = Alert(conflict, max(conflict.start_s - now_s, 0), conflict.closest_nmi)
    other = conflict.other if conflict.callsign == callsign else conflict.callsign
    when, least = minutes_text(alert.in_s), distance_text(conflict.closest_nmi)
    if conflict.is_risk:
        what = f"enter {other} in {when}" if conflict.is_no_fly_zone else f"pass {other} at {least} in {when}"
        return f"Risk: within the speed error it may {what}."
    if conflict.is_no_fly_zone:
        return f"Enters {other} in {alert.time_text}."
    return f"Conflict with {other} in {when} at {least}."


def _card_for_several(proposal: GroupProposal) -> CardText:
    title = "Whole sector" if isinstance(proposal, SectorProposal) else "Remedy"
    failures = [f"{each.callsign}: {sentence(each.reason or '')}" for each in proposal.failed]
    warning = "\n".join([*failures, *(f"{e.callsign}: {sentence(e.note or '')}" for e in proposal.noted)])
    if not proposal.routes:
        body = "No reroute helps." if warning else "Clear. No change needed."
        return CardText(title, body, "", warning, "bad" if failures else "plain")
    resolutions = [route.resolution for route in proposal.routes]
    added_s = sum(
        each.delay_s - each.original.delay_s for each in resolutions if not each.original.is_on_heading
    )
    return CardText(
        title,
        counted(len(resolutions), "clearance") + (f", {len(failures)} with no route" if failures else ""),
        f"Delay {signed(added_s)} s in all",
        warning,
        "bad" if proposal.lacks_route else "good",
        tuple(route.words_with_wait for route in proposal.routes),
    )
