"""A flight's clearances in a scenario file, and the checksum that tells whether its `route` was edited."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, assert_never, get_args

import msgspec

from atc_desktop.formats.parsing.text import errors_at, printable, quoted, suggestion
from atc_desktop.formats.scenario.schema import ClearanceItem, InstructionItem, RouteItem
from atc_desktop.model import limits
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import (
    Clearance,
    Direct,
    Heading,
    Instruction,
    Level,
    LevelVerb,
    Speed,
    TurnVerb,
    Via,
)
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import Route
from atc_desktop.model.units import Point
from atc_desktop.traffic.filed_route import filed_fix_named

_KINDS = ("heading", "direct", "level", "mach", "ias", "via")
_CHECKSUM_DECIMALS = 6


def route_checksum(route: RouteItem) -> str:
    """The checksum of a route as it stands in a file. Layout, and the spelling of numbers, do not count."""

    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return sorted((key, plain(item)) for key, item in value.items())
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        return round(value, _CHECKSUM_DECIMALS) + 0.0 if isinstance(value, float) else value

    return hashlib.sha256(ascii(plain(msgspec.to_builtins(route))).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class ClearanceReader:
    """Reads the clearances of a flight that filed a `route`, with its file's positions, fixes and routes."""

    route: Route
    read_point: Callable[[Point], Point]
    find_fix: Callable[[str], tuple[str, Point]]
    read_route: Callable[[RouteItem], Route]

    def clearances(self, items: Sequence[ClearanceItem]) -> tuple[Clearance, ...]:
        count = sum(max(len(item.instructions) + len(item.held), 1) for item in items)
        limits.require_at_most("instructions", count, limits.MAX_INSTRUCTIONS)
        clearances = []
        for index, item in enumerate(items):
            with errors_at(f"clearances[{index}]"):
                given = self.instructions(item.instructions, item.given_s)
                clearances.append(
                    Clearance(item.given_s, given, self.instructions(item.held, item.given_s, "held"))
                )
        return tuple(clearances)

    def instructions(
        self, items: Sequence[InstructionItem], given_s: float, key: str = "instructions"
    ) -> tuple[Instruction, ...]:
        instructions = []
        for index, item in enumerate(items):
            with errors_at(f"{key}[{index}]"):
                instructions.append(self._instruction(item, given_s if item.at_s is None else item.at_s))
        return tuple(instructions)

    def _instruction(self, item: InstructionItem, at_s: float) -> Instruction:
        match item.kind.strip().casefold():
            case "heading":
                return Heading(at_s, _number(item), _verb(item, TurnVerb))
            case "direct":
                return Direct(at_s, self._fix(item), item.near and printable(item.near))
            case "level":
                return Level(at_s, _number(item), _verb(item, LevelVerb))
            case "mach" | "ias" as kind:
                return Speed(at_s, _number(item), is_mach=kind == "mach")
            case "via":
                if not item.points:
                    raise InputError('a via needs "points"')
                if item.start is None:
                    return Via(at_s, self.read_route(item.points))
                return Via.along(at_s, self.read_route([item.start, *item.points]))
        hint = suggestion(item.kind, _KINDS) or f"; use one of {', '.join(_KINDS)}"
        raise InputError(f"unknown kind {quoted(item.kind)}{hint}")

    def _fix(self, item: InstructionItem) -> Fix:
        if not isinstance(item.value, str):
            raise InputError('the "value" of a direct must be the name of a fix')
        if item.point is not None:
            return Fix(printable(item.value), self.read_point(item.point))
        return filed_fix_named(self.route, item.value) or Fix(*self.find_fix(item.value))


@dataclass(frozen=True)
class ClearanceWriter:
    """Writes the clearances of a flight that filed a `route`. A direct to one of the `fixes` needs no point."""

    route: Route
    fixes: dict[str, Point]
    write_point: Callable[[Point], object]
    write_route: Callable[[Route], list[object]]

    def clearance(self, clearance: Clearance) -> dict[str, object]:
        given, held = ([*map(self._instruction, each)] for each in (clearance.instructions, clearance.held))
        return {"given_s": clearance.given_s, "instructions": given} | ({"held": held} if held else {})

    def _instruction(self, instruction: Instruction) -> dict[str, object]:
        keys: dict[str, object] = {
            "at_s": instruction.at_s,
            "kind": instruction.kind,
            "value": instruction.value,
        }
        match instruction:
            case Heading(verb=verb) | Level(verb=verb):
                keys["verb"] = verb
            case Direct(fix=fix, near=near):
                filed = filed_fix_named(self.route, fix.name)
                is_known = fix.point == (filed.point if filed else self.fixes.get(fix.name))
                keys |= {"point": None if is_known else self.write_point(fix.point), "near": near}
            case Via(points=points, start=start):
                written = self.write_route((start, *points) if start else points)
                keys |= {"start": written.pop(0) if start else None, "points": written}
            case Speed():
                pass
            case _:
                assert_never(instruction)
        return {key: value for key, value in keys.items() if value is not None}


def _number(item: InstructionItem) -> float:
    if not isinstance(item.value, float | int):
        raise InputError(f'the "value" of a {item.kind} must be a number')
    return item.value


def _verb(item: InstructionItem, verbs: Any) -> Any:
    if item.verb is not None and item.verb not in get_args(verbs):
        raise InputError(f'the "verb" of a {item.kind} must be one of {", ".join(get_args(verbs))}')
    return item.verb
