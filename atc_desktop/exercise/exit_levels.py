"""Where flights leave the sector, and which of them still need a level to leave at the right one."""

from typing import NamedTuple

from atc_desktop.model.airspace import Area, Fix
from atc_desktop.model.clearance import EXIT, Level
from atc_desktop.model.units import minutes_text
from atc_desktop.traffic.exit_level import exit_level_of, last_start_s, leaving_s
from atc_desktop.traffic.filed_route import direct_to
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

_PRESSING_S = 240.0
_URGENT_S = 60.0


class LevelNeed(NamedTuple):
    """A flight that, as cleared, leaves at another `level` than it must. It has to be told by `latest_s`."""

    callsign: str
    level: float
    is_climb: bool
    latest_s: float
    enters_s: float
    leaves_s: float

    @property
    def arrow(self) -> str:
        return "↑" if self.is_climb else "↓"

    def is_pressing(self, now_s: float) -> bool:
        return self.latest_s - now_s <= _PRESSING_S

    def is_urgent(self, now_s: float) -> bool:
        return self.latest_s - now_s <= _URGENT_S

    def time_text(self, now_s: float) -> str:
        return f"within {minutes_text(self.latest_s - now_s)}" if now_s <= self.latest_s else "overdue"

    def label_text(self, now_s: float) -> str:
        """The line under a radar label, which has none until time presses."""
        verb = "climb" if self.is_climb else "descend"
        if now_s > self.latest_s:
            return f"{verb.upper()} LATE"
        text = f"{verb} {minutes_text(self.latest_s - now_s)}"
        return text.upper() if self.is_urgent(now_s) else text * self.is_pressing(now_s)


def level_need(flight: Flight, sector: Area, now_s: float, reaction_s: float) -> LevelNeed | None:
    """The level that a flight still needs. One filed on its route counts once a clearance has replaced it."""
    if flight.exit_level is None and not any(isinstance(each, Level) for each in flight.instructions):
        return None
    if (wanted := exit_level_of(flight, sector)) is None:
        return None
    leaves_s = leaving_s(flight.trajectory, sector)
    level = flight.trajectory.state_at(leaves_s).level
    if not wanted.levels_off(level):
        return None
    latest_s = last_start_s(flight, wanted.level, sector, now_s) - reaction_s
    return LevelNeed(flight.callsign, wanted.level, wanted.level > level, latest_s, flight.start_s, leaves_s)


def exit_point(flight: Flight, scenario: Scenario) -> str:
    """The name of the fix at or near which a flight is filed to leave the sector, if there is one."""
    filed = flight.as_filed.trajectory
    place = Fix(EXIT, filed.state_at(leaving_s(filed, scenario.sector)).point)
    direct = direct_to(place, flight, scenario, flight.start_s)
    return direct.near or ("" if direct.fix.name == EXIT else direct.fix.name)
