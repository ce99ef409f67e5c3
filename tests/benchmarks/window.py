"""Frame time, slider-to-route time and memory of the window, at 1920×1080 with software rendering."""

import gc
import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from atc_desktop.exercise.preferences import Preferences
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.model.folders import cache_folder
from atc_desktop.study.generator import generate
from atc_desktop.ui.scope.layer import Layer
from atc_desktop.ui.theme import apply_theme
from atc_desktop.ui.window import Window
from tests.benchmarks.winds import jet_stream
from tests.ui.controller import Controller

FRAMES = 150
NOTCHES = {"weight": range(21), "grid_nmi": range(5, 21), "max_waypoints": range(1, 11)}


def traffic(waves, apart_s=0.0):
    """Waves of 20 aircraft in the Delta sector, each at its own level."""
    first = generate(builtin_sector("DELTA"), 20, 0, obstacle=True)
    flights = [
        replace(
            flight,
            callsign=f"{flight.callsign[:3]}{wave}{number:02d}",
            route=tuple(replace(waypoint, level=300 + 10 * (wave % 10)) for waypoint in flight.route),
            start_s=wave * apart_s,
        )
        for wave in range(waves)
        for number, flight in enumerate(generate(first, 20, wave).flights)
    ]
    return replace(first, flights=tuple(flights))


def opened(scenario):
    window = Window(scenario, Preferences())
    window.resize(1920, 1080)
    window.show()
    window.start()
    controller = Controller(window)
    controller.settle()
    return controller


def report(what, times_ms):
    median, worst = np.percentile(times_ms, (50, 95))
    print(f"{what:52} median {median:5.1f} ms, 95th percentile {worst:5.1f} ms")


def timed_frames(controller, change):
    """The whole window's time from a change to its pixels, with the workers' time left out."""
    times_ms = []
    for number in range(FRAMES):
        started = time.perf_counter()
        change(number)
        QApplication.processEvents()
        times_ms.append((time.perf_counter() - started) * 1000)
        controller.settle()
        assert controller.adviser.explainer.explanation.space is not None
    return times_ms


def frames(count):
    controller = opened(traffic(count // 20))
    position, scope = controller.position, controller.scope
    # Running without its timer, so that each frame is one that is timed.
    position.clock.running = True
    report(
        f"frame, {count} aircraft, traffic running",
        timed_frames(controller, lambda _: position.advance(1 / 30)),
    )
    position.clock.running = False

    def pan(number):
        scope.set_viewport(
            scope.viewport.panned_to((0, 0), scope.viewport.rect.center() + QPointF(number % 30, 0))
        )

    report(f"frame, {count} aircraft, panning (nothing cached)", timed_frames(controller, pan))
    assert len(scope.frame.picture.flights) == count
    controller.window.close()


class Stopwatch(Layer):
    """Lies on top of the scope, and notes when each proposal was first painted."""

    def __init__(self):
        self.proposal, self.painted_at = None, []

    def draw(self, painter, frame):
        if frame.proposal not in (None, self.proposal):
            self.proposal = frame.proposal
            self.painted_at.append(time.perf_counter())


def sliders(scenario, names, remark=""):
    controller, random, times_ms = opened(scenario), Random(0), {}
    controller.scope.layers += (watch := Stopwatch(),)
    for alert in controller.position.alerts[:10]:
        controller.position.select_alert(alert)
        controller.settle()
        for name in names:
            notches = NOTCHES[name]
            slider = controller.settings.controls[name]
            usual = slider.value()
            for notch in random.sample([notch for notch in notches if notch != usual], 8):
                watch.painted_at, started = [], time.perf_counter()
                slider.setValue(notch)
                controller.settle()
                times_ms.setdefault(name, []).append((watch.painted_at[0] - started) * 1000)
            slider.setValue(usual)
            controller.settle()
    for name, each in times_ms.items():
        report(f"slider to route on screen, {name}{remark}", each)
    controller.window.close()


def resident_mb():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def memory():
    controller, random, samples_mb = opened(traffic(12, apart_s=300)), Random(0), []
    for replan in range(1, 1001):
        controller.position.select(None)
        controller.run(3.6)
        controller.position.select(random.choice(controller.scope.frame.picture.flights).callsign)
        controller.settle()
        if replan % 200 == 0:
            samples_mb.append(f"{resident_mb():.0f}")
    print(f"resident memory after each 12 minutes and 200 replans: {', '.join(samples_mb)} MB")
    controller.window.close()


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(ATC_DESKTOP_CACHE=str(cache_folder()), ATC_DESKTOP_HOME=home)
        apply_theme(QApplication([]))
        frames(20)
        frames(200)
        sliders(traffic(1), NOTCHES)
        sliders(jet_stream(traffic(1)), ["weight"], ", in a wind field")
        if sys.platform == "linux":
            memory()


if __name__ == "__main__":
    main()
