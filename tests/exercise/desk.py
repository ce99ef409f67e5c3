"""A working position with its adviser and its log, driven as the window drives them."""

import numpy as np

from atc_desktop.exercise.advising.adviser import Adviser
from atc_desktop.exercise.clearing.typed import parse
from atc_desktop.exercise.labels import cleared_level, label_fields, label_lines, turn_in_force
from atc_desktop.exercise.preferences import Preferences
from atc_desktop.exercise.run.recorder import Recorder
from atc_desktop.exercise.working_position import WorkingPosition
from tests.exercise.manual_scheduler import ManualScheduler

GRAVITY_NMI_PER_S2 = 9.80665 / 1852
CHORD_RAD = np.radians(7)  # 5° in the air, and more over the ground in a headwind


class Desk:
    """Each action finishes the jobs that it starts. A job that raises fails the test."""

    def __init__(self, scenario, **preferences):
        self.scheduler = ManualScheduler()
        self.position = WorkingPosition(scenario, Preferences(**preferences), self.scheduler)
        self.adviser = Adviser(self.position, self.scheduler)
        self.recorder = Recorder(self.position, self.adviser)
        self.do(self.position.set_planner_ready)

    def do(self, action, *arguments, **keywords):
        action(*arguments, **keywords)
        self.scheduler.finish_all()

    def run(self, seconds):
        self.position.set_running(True)
        self.position.advance(seconds / self.position.clock.rate)
        self.do(self.position.set_running, False)

    def accept_advice(self, callsign):
        self.do(self.position.select, callsign)
        self.do(self.adviser.accept)

    def type(self, line):
        """Type a clearance, and give it in spite of any warning."""
        position = self.position
        callsign, instructions = parse(line, position.forecast.scenario, None, position.clock.now_s)
        position.select(callsign)
        self.do(self.adviser.try_clearance, instructions, "typed", is_ordered=True)
        self.do(self.adviser.accept, despite_warning=True)

    def label(self, callsign):
        forecast, now_s = self.position.forecast, self.position.clock.now_s
        flight = forecast.scenario.flight(callsign)
        state = forecast.traffic.trajectories[callsign].state_at(now_s)
        turn = turn_in_force(flight, forecast.turns.get(callsign, ()), now_s)
        fields = label_fields(flight, now_s)
        return label_lines(fields, state.level, state.ground_speed_kt, turn, cleared_level(flight, now_s))

    def said(self, callsign):
        return [instruction.text for instruction in self.position.scenario.flight(callsign).instructions]

    def in_world(self, callsign):
        """A flight as it really flies."""
        world = self.position.world
        return world.scenario.flight(callsign).flown_by(world.pilot)

    def events(self, kind):
        return [event for event in self.recorder.events_so_far() if type(event) is kind]


def share_of_bank(flight, bank_deg):
    """The most that a flight turns in half a minute or any part of it, as a share of what a bank allows.

    Turns are flown as chords, so the corner between two of those is allowed on top.
    """
    times_s = np.arange(flight.flown.start_s, flight.flown.end_s, 1.0)
    velocities = np.diff(flight.flown.sampled(times_s)[0])
    tracks = np.unwrap(np.angle(velocities))
    most_per_s = GRAVITY_NMI_PER_S2 * np.tan(np.radians(bank_deg)) / np.abs(velocities).min()
    return max(
        (np.abs(tracks[seconds:] - tracks[:-seconds]).max() - CHORD_RAD) / (most_per_s * seconds)
        for seconds in (3, 10, 30)
    )
