"""The planner's options, which several commands share."""

import argparse
from dataclasses import fields, replace
from typing import Any

from atc_desktop.model.limits import require_between
from atc_desktop.model.settings import CHOICES, RANGES, Settings

_NUMBER_OPTIONS = {
    "grid_nmi": ("--grid", "NMI", "the size of a cell"),
    "max_waypoints": ("--max-waypoints", "K", "the most waypoints in a reroute"),
    "weight": ("--weight", "W", "0 is least delay, 1 is most separation"),
    "separation_nmi": ("--separation", "NMI", "the legal minimum"),
    "max_delay_s": ("--max-delay", "S", "the most delay at the exit"),
    "max_turn_deg": ("--max-turn", "DEG", "the sharpest turn"),
    "min_leg_nmi": ("--min-leg", "NMI", "the shortest leg"),
    "buffer_nmi": ("--buffer", "NMI", "separation to keep above the minimum, where it can be had"),
    "bank_deg": ("--bank", "DEG", "the bank angle of real turns"),
    "speed_error_pct": ("--speed-error", "PERCENT", "how much faster or slower each flight may be"),
    "instruction_cost_s": ("--instruction-cost", "S", "the delay that it is worth to save one instruction"),
    "heading_preference_s": (
        "--heading-preference",
        "S",
        "the delay that it is worth to use headings, and not a level or a speed",
    ),
}
_CHOICE_OPTIONS = {
    "search": "a search node is a cell (vertex), or a pair of cells (edge)",
    "detector": "how conflicts are found",
    "order": "search for the best planning order, or go by entry time",
}
_SWITCH_OPTIONS = {
    "refine": "move waypoints off the grid",
    "flyable": "also check each route with real turns",
    "keep_route": "rejoin the filed route at a waypoint, and not at the exit",
}


def add_planner_options(parser: argparse.ArgumentParser) -> None:
    group, defaults = parser.add_argument_group("planner options"), Settings()
    group.add_argument(
        "--as-published",
        action="store_true",
        help="the paper's algorithm; options given beside it still count",
    )
    for name, text in _CHOICE_OPTIONS.items():
        group.add_argument(
            f"--{name}", choices=CHOICES[name], help=f"{text} (default {getattr(defaults, name)})"
        )
    for name, (flag, unit, text) in _NUMBER_OPTIONS.items():
        kind = int if name == "max_waypoints" else float
        group.add_argument(
            flag, dest=name, type=kind, metavar=unit, help=f"{text} (default {getattr(defaults, name):g})"
        )
    for name, text in _SWITCH_OPTIONS.items():
        group.add_argument(
            f"--{name.replace('_', '-')}",
            action=argparse.BooleanOptionalAction,
            help=f"{text} (on unless as published)",
        )
    group.add_argument(
        "--resolve",
        type=_comma_separated,
        metavar="MEANS",
        help="any of heading,level,speed (default all three)",
    )


def settings_from(arguments: argparse.Namespace, base: Settings | None = None) -> Settings:
    """The options given, over the paper's settings or else over `base`."""
    given: dict[str, Any] = {field.name: getattr(arguments, field.name) for field in fields(Settings)}
    given = {name: value for name, value in given.items() if value is not None}
    for name in _NUMBER_OPTIONS.keys() & given.keys():
        require_between(_NUMBER_OPTIONS[name][0], given[name], *RANGES[name])
    return replace(Settings.as_published() if arguments.as_published else base or Settings(), **given)


def _comma_separated(text: str) -> tuple[str, ...]:
    return tuple(word.strip().lower() for word in text.split(","))
