"""The time to the window and to its first plan: `python -m tests.benchmarks.launch`.

Each launch of the bare command is a new process, timed from before it starts. The first has an empty cache,
and so compiles the planner. Without a display, the window is drawn offscreen.
"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

LATER_LAUNCHES = 7


def watched():
    """The command, printing the time at which each of the two has been drawn."""
    from atc_desktop.cli import view
    from atc_desktop.cli.main import main

    read_files = view._launch

    # The watcher joins once the command has made its own imports, so that it changes none of their cost.
    def join(arguments):
        from PySide6.QtCore import QTimer

        from atc_desktop.ui.window import Window

        def painted(window, _):
            if not hasattr(window, "is_up"):
                window.is_up = True
                QTimer.singleShot(0, lambda: print(time.time()))
                window.scheduler.became_idle.connect(lambda: finish(window))

        Window.paintEvent = painted
        return read_files(arguments)

    def finish(window):
        if window.adviser.explainer.explanation.space is not None:
            window.repaint()
            print(time.time())
            window.close()

    view._launch = join
    return main([])


def launch(home):
    environment = {**os.environ, "ATC_DESKTOP_HOME": home, "ATC_DESKTOP_CACHE": ""}
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        environment["QT_QPA_PLATFORM"] = "offscreen"
    command, started = [sys.executable, "-m", __spec__.name, "watched"], time.time()
    printed = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True, timeout=600).stdout
    window_s, plan_s = (float(word) - started for word in printed.split()[:2])
    return window_s, plan_s


def report():
    compileall.compile_dir(Path(__file__).parents[2] / "atc_desktop", quiet=1)  # as an install does
    with tempfile.TemporaryDirectory() as home:
        window_s, plan_s = launch(home)
        windows_s, plans_s = zip(*(launch(home) for _ in range(LATER_LAUNCHES)), strict=True)
    for what, times_s in (
        ("first launch, window", [window_s]),
        ("first launch, from window to plan", [plan_s - window_s]),
        ("later launches, window", windows_s),
        ("later launches, plan", plans_s),
    ):
        spread = f" ({min(times_s):.2f} to {max(times_s):.2f})" if len(times_s) > 1 else ""
        print(f"{what:36}{median(times_s):6.2f} s{spread}")


if __name__ == "__main__":
    sys.exit(watched() if sys.argv[1:] == ["watched"] else report())
