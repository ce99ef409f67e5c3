import random
from dataclasses import replace

import numpy as np
import pytest

from atc_desktop.exercise.editing.flights import without_flight
from atc_desktop.exercise.run.recorded import read_run
from atc_desktop.exercise.run.replay import REPLAY_AIDS, Replay, start_of
from atc_desktop.exercise.working_position import WorkingPosition
from atc_desktop.formats.files import load
from atc_desktop.model.clearance import Level
from atc_desktop.model.wind import Wind
from tests.exercise.manual_scheduler import ManualScheduler


def replay_of(path):
    run, scheduler = read_run(path), ManualScheduler()
    position = WorkingPosition(*start_of(run), scheduler, REPLAY_AIDS)
    position.set_planner_ready()
    return Replay(position, run), position, scheduler


def seen(position, words):
    picture = position.forecast.traffic.picture(position.clock.now_s)
    names = [each.callsign for each in picture.flights]
    alerts = {(*sorted(each.pair), round(each.in_s, 4)) for each in position.alerts if not each.is_risk}
    state = (
        sorted(names),
        alerts,
        position.selected_callsign,
        position.settings,
        position.preferences.overlays,
    )
    return (*state, words, len(position.scenario.no_fly)), np.column_stack([picture.points, picture.levels])[
        np.argsort(names)
    ]


@pytest.mark.parametrize("name", ["storm", "jet"])
def test_a_replay_reproduces_the_run_at_any_moment_in_any_order(start_run, name):
    run, moments = start_run(load(name)), {}
    position, adviser = run.position, run.adviser
    callsigns = [each.callsign for each in position.scenario.flights]
    for number, act in enumerate(
        [
            position.select_next_alert,
            adviser.accept,
            lambda: position.set_settings(replace(position.settings, bank_deg=15, weight=0.5)),
            lambda: position.select(callsigns[1]),
            lambda: adviser.try_clearance((Level(0, 390),)),
            lambda: adviser.accept(despite_warning=adviser.proposal.is_imperfect),
            lambda: position.show_overlay("zones", False),
            lambda: position.edit("Delete", lambda scenario: without_flight(scenario, callsigns[0])),
            position.undo,
            lambda: position.edit(
                "Wind", lambda scenario: replace(scenario, wind=Wind.uniform(200, 70), no_fly=())
            ),
            adviser.resolve_all,
            adviser.accept,
        ]
    ):
        act()
        run.scheduler.finish_all()
        run.fly_to(position.clock.now_s + 4.5, step_s=1.5)
        moments[position.clock.now_s] = seen(
            position, [e.words for e in adviser.proposal.routes] if adviser.proposal else []
        )
        run.fly_to(position.clock.now_s + 1 + number % 2, step_s=1)
    assert sum(each.clearances != () for each in position.scenario.flights) >= 2
    replay, position, scheduler = replay_of(run.file.path)
    for time_s in random.Random(1).sample(list(moments), len(moments)):
        position.seek(time_s)
        scheduler.finish_all()
        state, places = seen(position, [route.words for route in replay.routes])
        assert state == moments[time_s][0]
        np.testing.assert_allclose(places, moments[time_s][1], rtol=0, atol=1e-8)


def test_marks_lead_to_each_event_and_the_replay_stops_where_the_run_did(start_run):
    run = start_run()
    run.fly_to(30)
    run.advise("BAW7")
    run.adviser.dismiss()
    run.fly_to(500)
    replay, position, _ = replay_of(run.file.path)
    assert [(mark.time_s, mark.kind) for mark in replay.marks] == [
        (0, "conflict"),
        (29.75, "dismissed"),
        (372, "loss"),
    ]
    for direction, time_s in ((1, 29.75), (1, 372), (1, 372), (-1, 29.75)):
        replay.jump(direction)
        assert (position.clock.now_s, position.selected_callsign) == (time_s, "BAW7")
    position.set_running(True)
    position.advance(1000)
    assert (position.clock.now_s, position.clock.running) == (500, False)
