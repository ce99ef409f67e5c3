"""The selected flight from the side: its levels, what crosses its route, and which levels are free."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from psygnal import Signal

from atc_desktop.exercise.clearing.choices import Choice, probed_choices
from atc_desktop.exercise.scheduling import Scheduler
from atc_desktop.exercise.traffic import FlownTraffic
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.model.errors import Cancel
from atc_desktop.model.trajectory import Trajectory
from atc_desktop.model.units import Floats
from atc_desktop.planner import Request

_STEP_S = 4.0
_MOST_SAMPLES = 600
_RENEWAL_S = 10.0


class Crossing(NamedTuple):
    """A flight that is within the minimum distance, or a no-fly zone, over some miles of the route."""

    name: str
    from_nmi: float
    until_nmi: float
    low: float
    high: float
    is_no_fly_zone: bool = False


@dataclass(frozen=True, eq=False)
class Profile:
    """The rest of the cleared route: the `miles` flown and the `levels` at each of some times."""

    callsign: str
    times_s: Floats
    miles: Floats
    levels: Floats
    crossings: tuple[Crossing, ...]
    choices: tuple[Choice, ...]


def profile_of(request: Request, traffic: FlownTraffic, cancel: Cancel) -> Profile:
    own = traffic.trajectories[request.callsign]
    now_s = request.now_s or 0.0
    from_s = min(max(now_s, own.start_s), own.end_s - _STEP_S)
    times_s = np.linspace(from_s, own.end_s, min(int((own.end_s - from_s) / _STEP_S) + 2, _MOST_SAMPLES))
    points, levels = own.sampled(times_s)
    miles = np.concatenate([[0], np.abs(np.diff(points)).cumsum()])
    crossings = []
    for callsign, other in traffic.trajectories.items():
        cancel.check()
        if other is not own and other.start_s < own.end_s and other.end_s > from_s:
            places, its_levels = other.sampled(times_s)
            is_near = (np.abs(places - points) < request.settings.separation_nmi) & _exists(other, times_s)
            crossings += [
                Crossing(
                    callsign, miles[run[0]], miles[run[-1]], its_levels[run].min(), its_levels[run].max()
                )
                for run in _runs(is_near)
            ]
    for area in request.scenario.no_fly:
        unmoved = (
            points - area.offset_at(times_s[0]) - (area.offset_at(1) - area.offset_at(0)) * (times_s - from_s)
        )
        is_in = shapely.intersects_xy(area.shape, unmoved.real, unmoved.imag)
        is_in &= (area.hours[0] <= times_s) & (times_s <= area.hours[1])
        crossings += [
            Crossing(area.name, miles[run[0]], miles[run[-1]], *area.levels, True) for run in _runs(is_in)
        ]
    choices = probed_choices("level", request, with_groups=False)
    return Profile(request.callsign, times_s, miles, levels, tuple(crossings), tuple(choices))


def _exists(trajectory: Trajectory, times_s: Floats) -> NDArray[np.bool_]:
    return (trajectory.start_s <= times_s) & (times_s <= trajectory.end_s)


def _runs(holds: NDArray[np.bool_]) -> Iterator[NDArray[np.intp]]:
    rows = np.flatnonzero(holds)
    yield from np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else ()


class VerticalView:
    """Keeps the `profile` true to the selection, the routes and the clock, for as long as it `is_wanted`."""

    changed = Signal()

    def __init__(self, position: WorkingPosition, scheduler: Scheduler) -> None:
        self.profile: Profile | None = None
        self._position = position
        self._jobs = scheduler.job_runner("vertical view")
        self._is_wanted = False
        self._made_s = 0.0
        for signal in (position.selection_changed, position.forecast_changed, position.planner_ready):
            signal.connect(self._renew)
        position.ticked.connect(self._on_tick)

    def set_wanted(self, is_wanted: bool) -> None:
        self._is_wanted = is_wanted
        self._renew()

    def _on_tick(self) -> None:
        if not 0 <= self._position.clock.now_s - self._made_s < _RENEWAL_S and not self._jobs.is_busy:
            self._renew()

    def _renew(self) -> None:
        position = self._position
        callsign = self._position.selected_callsign
        self._made_s = now_s = position.clock.now_s
        self._jobs.cancel()
        if self.profile is not None and (self.profile.callsign != callsign or not self._is_wanted):
            self._show(None)
        if callsign is not None and self._is_wanted and position.is_planner_ready:
            from_s = now_s + position.preferences.reaction_s
            request = Request(position.forecast.scenario, callsign, position.settings, from_s, now_s=now_s)
            self._jobs.submit(
                partial(profile_of, request, position.forecast.traffic), self._show, position.job_failed.emit
            )

    def _show(self, profile: Profile | None) -> None:
        self.profile = profile
        self.changed.emit()
