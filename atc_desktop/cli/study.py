"""`atc-desktop study`: the paper's experiment, as a CSV file and a report."""

import argparse
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from atc_desktop import __version__
from atc_desktop.cli.output import print_message, print_result
from atc_desktop.formats.atomic_write import write_atomically
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.scenario.builtin import builtin_sector
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import require_between
from atc_desktop.planner import is_compiled, warm_up
from atc_desktop.study.design import FULL, PARTS, QUICK, Run
from atc_desktop.study.report import report_html
from atc_desktop.study.results_file import ResultsFile
from atc_desktop.study.runner import run_study, usable_cores

MAX_SCENARIOS = 1_000
MAX_JOBS = 61  # as many processes as Windows can wait for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quick", action="store_true", help="a small sample of every part, in under a minute"
    )
    parser.add_argument(
        "--parts", default=",".join(PARTS), metavar="LIST", help=f"any of {', '.join(PARTS)} (default: all)"
    )
    parser.add_argument(
        "--scenarios",
        type=int,
        metavar="N",
        help=f"for each number of aircraft (default: {FULL.scenarios}; {QUICK.scenarios} with --quick)",
    )
    parser.add_argument(
        "--jobs",
        type=int,
        default=min(usable_cores(), MAX_JOBS),
        metavar="N",
        help="default: one for each core",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("study"),
        metavar="FOLDER",
        help="for results.csv and report.html; runs already there are not repeated (default: study)",
    )


def run(arguments: argparse.Namespace) -> int:
    design = QUICK if arguments.quick else FULL
    if arguments.scenarios is not None:
        require_between("--scenarios", arguments.scenarios, 1, MAX_SCENARIOS)
        design = replace(design, scenarios=arguments.scenarios)
    require_between("--jobs", arguments.jobs, 1, MAX_JOBS)
    parts = [part.strip() for part in arguments.parts.split(",")]
    for part in parts:
        if part not in PARTS:
            raise InputError(f"the study has no part {quoted(part)}, only {', '.join(PARTS)}")

    results_file = ResultsFile(arguments.output / "results.csv", __version__)
    runs = dict.fromkeys(each for part in parts for each in design.runs(part))
    missing = [each for each in runs if each not in results_file.outcomes]
    if len(missing) < len(runs):
        print_message(f"{len(runs) - len(missing):,} of {len(runs):,} runs are already done.")
    if missing:
        _run_with_progress(missing, results_file, arguments.jobs)
    report = arguments.output / "report.html"
    write_atomically(report, report_html(design, results_file.outcomes, __version__).encode())
    print_result(f"{results_file.path}\n{report}")
    return 0


def _run_with_progress(runs: list[Run], results_file: ResultsFile, jobs: int) -> None:
    if not is_compiled():
        print_message("Compiling the planner, which happens once.")
    warm_up()
    console = Console(stderr=True)
    # The speed is averaged over several seeds, since each runs from the smallest scenario to the largest.
    progress = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        speed_estimate_period=600,
        disable=not console.is_terminal,
    )
    done = 0
    with progress, closing(run_study(builtin_sector("DELTA"), runs, jobs)) as batches:
        task = progress.add_task("Planning", total=len(runs))
        for batch in batches:
            results_file.add(batch)
            progress.advance(task, len(batch))
            before, done = done, done + len(batch)
            if not console.is_terminal and 10 * done // len(runs) > 10 * before // len(runs):
                print_message(f"Planned {done:,} of {len(runs):,} runs.")
