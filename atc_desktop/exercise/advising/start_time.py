"""When a new route may start: far enough ahead for controller and pilot to act on it."""

import math

from atc_desktop.exercise.working_position import WorkingPosition

# With the clock running, advice must stay valid for this much real time, plus that of a few plannings.
_LEAST_VALID_WALL_S = 1.5
_PLANNINGS_ALLOWED_FOR = 3
# The start time is moved on once less than this share of the lead time is left.
_LEAST_SHARE_OF_LEAD = 2 / 3


class StartTime:
    """The time, `from_s`, at which a new route may start.

    It moves on in steps, so that the planner can use work again and a pause changes no figure. It was last
    set when the clock read `set_at_s`. `planning_wall_s` is how long the last planning took.
    """

    def __init__(self, position: WorkingPosition) -> None:
        self._position = position
        self.from_s = -math.inf
        self.set_at_s = 0.0
        self.planning_wall_s = 0.0

    @property
    def lead_s(self) -> float:
        """The reaction time, or longer if the clock runs so fast that advice would lapse as it appeared."""
        clock = self._position.clock
        valid_wall_s = _LEAST_VALID_WALL_S + _PLANNINGS_ALLOWED_FOR * self.planning_wall_s
        return max(self._position.preferences.reaction_s, clock.rate * valid_wall_s if clock.running else 0.0)

    @property
    def is_stale(self) -> bool:
        """Whether too little of the lead time is left, or the clock has been set back."""
        latest_s = self.from_s - self.lead_s * _LEAST_SHARE_OF_LEAD
        return not self.set_at_s <= self._position.clock.now_s <= latest_s

    def renew_if_stale(self) -> None:
        if self.is_stale:
            self._renew()

    def renew_if_stale_or_paused(self) -> None:
        """Renew the start if it is stale or the clock is stopped, when it gives exactly the reaction time."""
        if self.is_stale or not self._position.clock.running:
            self._renew()

    def _renew(self) -> None:
        self.set_at_s = self._position.clock.now_s
        self.from_s = self.set_at_s + self.lead_s
