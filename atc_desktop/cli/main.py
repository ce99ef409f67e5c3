"""Reads the command line and hands it to a command."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import cast

from atc_desktop import __version__
from atc_desktop.cli.output import print_error
from atc_desktop.model.errors import InputError

# Each is a module of this package with `add_arguments(parser)` and `run(arguments) -> int`. Only the one
# in use is imported, so that `convert` does not wait for numba, nor `plan` for Qt.
COMMANDS = {
    "view": "open the window (the default)",
    "plan": "plan every flight of a scenario",
    "advise": "give the advice for one flight",
    "generate": "make a scenario of random traffic",
    "convert": "join airspace, traffic and weather files into one scenario",
    "experiment": "run a participant through an experiment, or check its file",
    "experiment-results": "write the tables and the report of an experiment",
    "replay": "open the log of a run for debriefing",
    "bluesky-plugin": "write the plugin with which SSPP controls traffic in BlueSky",
    "study": "rerun the paper's experiment",
}
BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141
# Imports make many objects and no garbage. At Python's own pace, collecting is a sixth of the start-up.
_OBJECTS_PER_COLLECTION = 30_000


def main(argv: Sequence[str] | None = None) -> int:
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name may have letters that the terminal lacks
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except InputError as error:
        print_error(error)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED


def _run(argv: list[str]) -> int:
    if not argv or argv[0] not in (*COMMANDS, "-h", "--help", "--version"):
        argv.insert(0, "view")
    parser = argparse.ArgumentParser(
        prog="atc-desktop", description="Conflict-free reroutes for en-route air traffic control."
    )
    parser.add_argument("--version", action="version", version=f"ATC Desktop {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name == argv[0]:
            module = import_module(f"atc_desktop.cli.{name.replace('-', '_')}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(argv)
    return cast(int, arguments.run(arguments))
