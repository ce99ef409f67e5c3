"""The instructions that a program gives: as objects, or as dicts with the keys of a scenario file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice

from atc_desktop.formats.import_context import ImportContext
from atc_desktop.formats.parsing.json_text import as_json
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.text import errors_at, quoted
from atc_desktop.formats.scenario.flights import FlightReader
from atc_desktop.formats.scenario.schema import FORMATS, validated_instruction
from atc_desktop.model.clearance import Direct, Heading, Instruction
from atc_desktop.model.errors import InputError
from atc_desktop.model.limits import MAX_INSTRUCTIONS, require_at_most
from atc_desktop.traffic.filed_route import direct_to
from atc_desktop.traffic.flight import Flight
from atc_desktop.traffic.scenario import Scenario

# Results give times to the millisecond, so one that is meant for now may seem this much too early.
_ROUNDING_S = 0.001


def read_instructions(
    given: Iterable[object], flight: Flight, scenario: Scenario, given_s: float
) -> tuple[Instruction, ...]:
    """Instructions for a flight. A dict has positions as in the scenario's file, and needs no time."""
    items = list(islice(given, MAX_INSTRUCTIONS + 1))
    require_at_most("instructions", len(items), MAX_INSTRUCTIONS)
    fixes = {fix.name: fix.point for fix in scenario.fixes}
    context = ImportContext(scenario.sector, scenario.projection, fixes, Progress())
    projection = scenario.projection if scenario.coordinates == "lonlat" else None
    reader = FlightReader(FORMATS[-1], projection, context, Summary()).clearance_reader(flight.as_filed)
    instructions = []
    for index, item in enumerate(items):
        with errors_at(f"instructions[{index}]"):
            if isinstance(item, Instruction):
                instruction = item.as_spoken() if isinstance(item, Heading) else item
            elif isinstance(item, Mapping):
                keys = validated_instruction(as_json(item, "an instruction"))
                instruction = reader.instruction(keys, max(given_s, flight.start_s))
            else:
                raise InputError(f"must be an instruction or a dict, not {quoted(item)}")
        if isinstance(instruction, Direct) and instruction.near is None:
            instruction = direct_to(instruction.fix, flight, scenario, instruction.at_s)
        is_now = abs(instruction.at_s - given_s) <= _ROUNDING_S
        instructions.append(replace(instruction, at_s=given_s) if is_now else instruction)
    return tuple(instructions)
