"""A flight's clearances in a scenario file, and the checksum that tells whether its `route` was edited."""

import hashlib
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar, assert_never, get_args

import msgspec

from atc_desktop.formats.parsing import values
from atc_desktop.formats.parsing.text import errors_at, printable, quoted, suggestion
from atc_desktop.formats.scenario.schema import ClearanceItem, InstructionItem, PointItem, RouteItem
from atc_desktop.model import limits
from atc_desktop.model.airspace import Fix
from atc_desktop.model.clearance import (
    EXIT,
    Clearance,
    Direct,
    Heading,
    Instruction,
    Level,
    LevelVerb,
    NormalSpeed,
    Speed,
    TurnVerb,
    Via,
)
from atc_desktop.model.errors import InputError
from atc_desktop.model.route import SAME_POINT_NMI, Route, Waypoint
from atc_desktop.model.units import Point
from atc_desktop.traffic.filed_route import filed_fix_named

# The keys that each kind may have, beside `kind`, `at_s` and `text`.
_KEYS_BY_KIND = {
    "heading": ("value", "verb"),
    "direct": ("value", "point", "near"),
    "level": ("value", "verb", "rate_fpm", "by", "point"),
    "mach": ("value",),
    "ias": ("value",),
    "normal_speed": (),
    "via": ("points", "start"),
}
_CHECKSUM_DECIMALS = 6
_WithVerb = TypeVar("_WithVerb", Heading, Level)


def route_checksum(route: RouteItem) -> str:
    """The checksum of a route as it stands in a file. Layout, and the spelling of numbers, do not count."""

    def plain(value: object) -> object:
        if isinstance(value, tuple):
            return [plain(item) for item in value]
        return round(value, _CHECKSUM_DECIMALS) + 0.0 if isinstance(value, float) else value

    points = [plain(msgspec.structs.astuple(item)) for item in point_items(route)]
    return hashlib.sha256(ascii(points).encode()).hexdigest()[:16]


def point_items(route: RouteItem) -> list[PointItem]:
    return [item if isinstance(item, PointItem) else PointItem(item) for item in route]


@dataclass(frozen=True)
class ClearanceReader:
    """Reads the clearances of a flight that filed a `route`, with its file's positions, fixes and routes."""

    route: Route
    read_point: Callable[[Point], Point]
    find_fix: Callable[[str], tuple[str, Point]]
    read_route: Callable[[RouteItem, str], Route]

    def clearances(self, items: Sequence[ClearanceItem]) -> tuple[Clearance, ...]:
        count = sum(max(len(item.instructions) + len(item.held), 1) for item in items)
        limits.require_at_most("instructions", count, limits.MAX_INSTRUCTIONS)
        clearances = []
        for index, item in enumerate(items):
            with errors_at(f"clearances[{index}]"):
                given = self._instructions(item.instructions, item.given_s, "instructions")
                held = self._instructions(item.held, item.given_s, "held")
                clearances.append(Clearance(item.given_s, given, held))
        return tuple(clearances)

    def instruction(self, item: InstructionItem, default_s: float) -> Instruction:
        """One instruction, which begins at `default_s` unless it has a time of its own."""
        at_s = default_s if item.at_s is None else item.at_s
        match kind := _kind(item):
            case "heading":
                return _with_verb(Heading(at_s, _number(item, kind)).as_spoken(), item, TurnVerb)
            case "direct":
                return self._direct(item, at_s)
            case "level":
                level = Level(at_s, _number(item, kind), None, item.rate_fpm, self._by_fix(item))
                return _with_verb(level, item, LevelVerb)
            case "normal_speed":
                return NormalSpeed(at_s)
            case "mach" | "ias":
                return Speed(at_s, _number(item, kind), is_mach=kind == "mach")
            case "via":
                return self._via(item, at_s)
        raise NotImplementedError(f'the kind "{kind}" has keys, but no reader')

    def _instructions(
        self, items: Sequence[InstructionItem], given_s: float, key: str
    ) -> tuple[Instruction, ...]:
        instructions = []
        for index, item in enumerate(items):
            with errors_at(f"{key}[{index}]"):
                instructions.append(self.instruction(item, given_s))
        return tuple(instructions)

    def _direct(self, item: InstructionItem, at_s: float) -> Direct:
        if not isinstance(item.value, str):
            raise InputError('the "value" of a direct must be the name of a fix')
        name, near = printable(item.value).strip(), values.verbatim_name(item.near) or None
        if item.point is None:
            return Direct(at_s, self._fix_named(name), near)
        direct = Direct(at_s, Fix(name, self.read_point(item.point)), near)
        with suppress(InputError):
            named = self._fix_named(name)
            is_renamed = name != EXIT and item.text not in (None, direct.text)
            if is_renamed or math.dist(named.point, direct.point) < SAME_POINT_NMI:
                return replace(direct, fix=named)
        return direct

    def _by_fix(self, item: InstructionItem) -> Fix | None:
        if item.by is None:
            return None
        name = printable(item.by).strip()
        return self._fix_named(name) if item.point is None else Fix(name, self.read_point(item.point))

    def _fix_named(self, name: str) -> Fix:
        return filed_fix_named(self.route, name) or Fix(*self.find_fix(name))

    def _via(self, item: InstructionItem, at_s: float) -> Via:
        if not item.points:
            raise InputError('a via needs "points"')
        if item.start is not None:
            return Via.along(at_s, self.read_route([item.start, *item.points], "start and points"))
        if any((point.level, point.speed_kt) != (None, None) for point in point_items(item.points)):
            raise InputError('the points of a via can give a level or a speed only if it has a "start"')
        return Via(at_s, self.read_route(item.points, "points"))


@dataclass(frozen=True)
class ClearanceWriter:
    """Writes the clearances of a flight that filed a `route`. A direct to one of `fixes` needs no point."""

    route: Route
    fixes: dict[str, Point]
    write_point: Callable[[Point], object]
    write_route: Callable[[Route], list[object]]

    def clearance(self, clearance: Clearance) -> dict[str, object]:
        given = [self._instruction(instruction) for instruction in clearance.instructions]
        held = [self._instruction(instruction) for instruction in clearance.held]
        return {"given_s": clearance.given_s, "instructions": given} | ({"held": held} if held else {})

    def _instruction(self, instruction: Instruction) -> dict[str, object]:
        keys: dict[str, object] = {
            "at_s": instruction.at_s,
            "kind": instruction.kind,
            "value": instruction.value,
        }
        match instruction:
            case Heading(verb=verb):
                keys |= {"verb": verb, "text": verb and instruction.text}
            case Level(verb=verb, by_fix=by_fix):
                keys |= {"rate_fpm": instruction.rate_fpm, "by": instruction.by}
                keys |= {"verb": verb, "text": verb and instruction.text}
                if by_fix is not None and not self._is_known(by_fix):
                    keys["point"] = self.write_point(by_fix.point)
            case Direct(fix=fix, near=near):
                if not self._is_known(fix):
                    keys |= {"point": self.write_point(fix.point), "text": instruction.text}
                keys["near"] = near
            case Via(points=points, start=None):
                level, speed_kt = self.route[0].level, self.route[0].speed_kt
                flat = tuple(replace(point, level=level, speed_kt=speed_kt) for point in points)
                keys["points"] = self.write_route(flat)
            case Via(points=points, start=Waypoint() as start):
                keys["start"], *written = self.write_route((start, *points))
                keys["points"] = written
            case Speed() | NormalSpeed() | Via():
                pass
            case _:
                assert_never(instruction)
        return {key: value for key, value in keys.items() if value is not None}

    def _is_known(self, fix: Fix) -> bool:
        """Whether a reader would find a fix by its name alone."""
        filed = filed_fix_named(self.route, fix.name)
        return fix.point == (filed.point if filed else self.fixes.get(fix.name))


def _kind(item: InstructionItem) -> str:
    """The kind of an instruction, once it is known to have no key of another kind."""
    kind = item.kind.strip().casefold()
    if kind not in _KEYS_BY_KIND:
        hint = suggestion(item.kind, _KEYS_BY_KIND) or f"; use one of {', '.join(_KEYS_BY_KIND)}"
        raise InputError(f"unknown kind {quoted(item.kind)}{hint}")
    for key, value in msgspec.structs.asdict(item).items():
        if value is not None and key not in ("kind", "at_s", "text", *_KEYS_BY_KIND[kind]):
            raise InputError(f'the kind "{kind}" has no "{key}"')
    return kind


def _number(item: InstructionItem, kind: str) -> float:
    """An instruction's value. As text it is spelt as for a flight: "085", "FL370" or "M.78"."""
    if item.value is None:
        raise InputError('the key "value" is missing')
    with errors_at("value"):
        if kind == "level" and isinstance(item.value, str):
            return values.level(item.value, "fl")
        return (values.mach(item.value) if kind == "mach" else None) or values.number(item.value)


def _with_verb(instruction: _WithVerb, item: InstructionItem, verbs: Any) -> _WithVerb:
    """The instruction with the verb that was said, unless its text shows that the value was edited since."""
    if item.verb is None:
        return instruction
    verb: Any = item.verb.strip().casefold()
    if verb not in get_args(verbs):
        raise InputError(f"verb: must be one of {', '.join(get_args(verbs))}, not {quoted(item.verb)}")
    worded = replace(instruction, verb=verb)
    return worded if item.text in (None, worded.text) else instruction
