"""What the planner answers."""

from dataclasses import dataclass

from atc_desktop.model.conflict import Conflict
from atc_desktop.model.settings import Settings
from atc_desktop.planner.flight.request import Request
from atc_desktop.traffic.resolution import Resolution


@dataclass(frozen=True)
class Advice:
    """The route for one flight, and the `options` that other weights give, by rising delay.

    No option beats another in both delay and separation, and `resolution` is one of them unless it failed.
    `searched` is the request whose search found `resolution`: inspect that one to see how. `request` is
    the one that was asked.

    With avoiding action, `partner` is what the other aircraft can do as well, if that helps.

    The next two fields let later advice reuse the options: the request that found each, and the limits on
    work under which exactly these are found.
    """

    resolution: Resolution
    options: tuple[Resolution, ...]
    searched: Request
    request: Request
    option_requests: tuple[Request, ...] = ()
    option_work_limits: tuple[int, ...] = ()
    partner: Resolution | None = None


@dataclass(frozen=True)
class Probe:
    """A route made by hand, and what is wrong with it. Its `resolution` has failed if anything is.

    A risk among its `conflicts` does not fail it.
    """

    resolution: Resolution
    conflicts: tuple[Conflict, ...]
    broken_limits: tuple[str, ...]


@dataclass(frozen=True)
class Remedy:
    """A change that was tried and gives a route: other `settings`, or another flight rerouted first.

    `resolutions` are the routes that it gave, ending with that of the flight asked about.
    """

    text: str
    settings: Settings
    resolutions: tuple[Resolution, ...]
