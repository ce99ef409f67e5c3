"""Whatever a controller does, in whatever order, the aircraft fly on smoothly and what was said stands."""

import json
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
import pytest

from atc_desktop.exercise.run.events import ClearanceGiven
from atc_desktop.formats.files import load
from atc_desktop.formats.scenario.writer import scenario_text
from atc_desktop.model.airspace import Fix
from atc_desktop.model.settings import Settings
from atc_desktop.model.wind import STILL_AIR, Wind
from tests.exercise.desk import Desk, share_of_bank
from tests.exercise.situations import SHEAR, box, crossing, flight, in_air
from tests.properties.cases import one_of, seeded, seeds

STEPS = 14
FIXES = (Fix("EAST", (50, 0)), Fix("NORTH", (-20, 15)), Fix("MID", (0, 0)), Fix("FAR", (120, 0)))
WINDS = (STILL_AIR, Wind.uniform(0, 60), Wind.uniform(250, 100), SHEAR)


def bent():
    """Routes with corners. One begins outside the sector, and two end outside it."""
    return box(
        flight("A", (-50, 10), (0, 0), (70, 20), (120, 0)),
        flight("B", (10, -70), (0, 0), (-20, 15), (-20, 80), start_s=-150),
        flight("C", (50, 0), (0, -10), (-50, 0), level=370, start_s=120),
    )


def ending_outside():
    return load(Path(__file__).parent / "cases" / "exit-outside.json")


def typed_line(random, callsign):
    lateral = random.choice([f"H{random.randrange(5, 361, 5):03d}", f"D {random.choice(FIXES).name}", "R"])
    level = f"C{random.choice([310, 330, 350, 370, 390])}"
    speed = f"M{random.randint(74, 81)}"
    return " ".join([callsign, *random.sample([lateral, level, speed], random.choice([1, 1, 2, 3]))])


class Shift:
    """Random actions at a desk. `said` has each flight's clearances after each change that is not undone."""

    def __init__(self, reached, random, desk):
        self.reached, self.random, self.desk = reached, random, desk
        self.said = [self.clearances()]
        self.unsaid = []

    def clearances(self):
        return {each.callsign: each.clearances for each in self.desk.position.scenario.flights}

    def flying(self):
        position = self.desk.position
        paths = position.forecast.traffic.trajectories
        return [callsign for callsign, path in paths.items() if path.end_s > position.clock.now_s]

    def give(self, kind, action, *arguments):
        """Do something that may give clearances, and check that it only adds to the future."""
        desk, before = self.desk, self.clearances()
        paths = {callsign: desk.in_world(callsign).flown for callsign in before}
        logged = len(desk.events(ClearanceGiven))
        desk.do(action, *arguments)
        after = self.clearances()
        changed = [callsign for callsign in before if after[callsign] != before[callsign]]
        assert sorted(event.callsign for event in desk.events(ClearanceGiven)[logged:]) == sorted(changed)
        for callsign in changed:
            assert after[callsign][:-1] == before[callsign]
            times_s = np.arange(paths[callsign].start_s, desk.position.clock.now_s + 0.5, 0.5)
            for old, new in zip(
                paths[callsign].sampled(times_s), desk.in_world(callsign).flown.sampled(times_s), strict=True
            ):
                assert np.abs(new - old).max(initial=0) < 1e-3
            self.reached[kind] += 1
            self.reached["held"] += bool(after[callsign][-1].held)
        if changed:
            self.note_change()

    def note_change(self):
        self.said.append(self.clearances())
        self.unsaid.clear()

    def type(self):
        line = typed_line(self.random, self.random.choice(self.flying()))
        print(line)
        self.give("typed", self.desk.type, line)

    def accept_advice(self):
        alerted = [callsign for alert in self.desk.position.alerts for callsign in alert.callsigns]
        callsign = self.random.choice(alerted or self.flying())
        print(callsign)
        self.give("advice", self.desk.accept_advice, callsign)

    def give_next(self):
        position = self.desk.position
        for callsign in self.flying():
            if held := position.held_instructions(position.scenario.flight(callsign)):
                self.desk.run(max(held[0].at_s - position.clock.now_s + self.random.choice([-20, -3, 20]), 0))
                if callsign in self.flying():
                    position.select(callsign)
                    self.give("given_later", self.desk.adviser.give_next_instruction)
                return

    def run(self):
        self.desk.run(self.random.choice([1, 7, 20, 60, 150]))

    def change_wind(self):
        position = self.desk.position
        wind = self.random.choice([each for each in WINDS if each != position.scenario.wind])
        self.desk.do(position.edit, "Wind", lambda scenario: replace(scenario, wind=wind))
        assert position.scenario.wind == wind and self.clearances() == self.said[-1]
        self.note_change()
        self.reached["wind"] += any(self.said[-1].values())

    def change_bank(self):
        position = self.desk.position
        bank_deg = self.random.choice([10, 18, 25, 35])
        self.desk.do(position.set_settings, replace(position.settings, bank_deg=bank_deg))
        self.reached["bank"] += any(self.said[-1].values())

    def undo(self):
        self.desk.do(self.desk.position.undo)
        if len(self.said) > 1:
            self.unsaid.append(self.said.pop())
            self.reached["undo"] += 1

    def redo(self):
        if not self.unsaid:
            self.undo()
        self.desk.do(self.desk.position.redo)
        if self.unsaid:
            self.said.append(self.unsaid.pop())
            self.reached["redo"] += 1

    def save_and_load(self):
        """Go on with the scenario as it is read back, from the same time."""
        desk, position = self.desk, self.desk.position
        now_s, saved = position.clock.now_s, self.clearances()
        paths = {callsign: desk.in_world(callsign).flown for callsign in saved}
        desk.do(position.open, load(json.loads(scenario_text(position.scenario))))
        desk.do(position.seek, now_s)
        assert self.clearances() == saved
        for callsign, path in paths.items():
            assert desk.in_world(callsign).flown.rows == pytest.approx(path.rows, abs=1e-6)
        self.said, self.unsaid = [saved], []
        self.reached["saved"] += any(saved.values())

    def check(self):
        assert self.clearances() == self.said[-1]
        for callsign in self.said[-1]:
            real = self.desk.in_world(callsign)
            points, _ = real.flown.sampled(np.arange(real.flown.start_s, real.flown.end_s, 1.0))
            assert np.abs(np.diff(points)).max() * 3600 < 620, f"{callsign} jumps"
            assert share_of_bank(real, self.desk.position.settings.bank_deg) <= 1, f"{callsign} jerks"
        for callsign in self.flying():
            assert self.desk.label(callsign)[0] == callsign


ACTIONS = {
    Shift.type: 5,
    Shift.accept_advice: 4,
    Shift.give_next: 3,
    Shift.run: 5,
    Shift.change_wind: 1,
    Shift.change_bank: 1,
    Shift.undo: 1,
    Shift.redo: 1,
    Shift.save_and_load: 1,
}


@seeded(
    18,
    seeds,
    one_of(crossing, bent, ending_outside),
    one_of(False, True, True),
    typed=30,
    advice=15,
    held=4,
    given_later=2,
    wind=5,
    bank=5,
    undo=5,
    redo=5,
    saved=5,
)
def test_no_sequence_of_actions_makes_a_jump_or_changes_what_was_said(reached, seed, situation, holds_later):
    random = Random(seed)
    scenario = replace(situation(), fixes=FIXES)
    settings = Settings(
        flyable=random.random() < 0.8,
        instruction_cost_s=random.choice([30, 30, 30, 30, 0]),
        heading_preference_s=random.choice([90, 900]),
    )
    desk = Desk(
        in_air(scenario) if random.random() < 0.7 else scenario,
        settings=settings,
        overlays=frozenset(),
        gives_later_instructions=holds_later,
    )
    shift = Shift(reached, random, desk)
    opening = [Shift.accept_advice] if random.random() < 0.75 else []
    for action in opening + random.choices(list(ACTIONS), list(ACTIONS.values()), k=STEPS):
        if shift.flying():
            print(f"{desk.position.clock.now_s:g} s: {action.__name__}")
            action(shift)
            shift.check()
