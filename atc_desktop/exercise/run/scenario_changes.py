"""A scenario in a log: whole at the start, and after that only what has changed."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import fields, replace

from atc_desktop.exercise.run.events import Document, Event, ScenarioChanged, Start
from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.scenario.reader import read_scenario
from atc_desktop.formats.scenario.writer import scenario_document
from atc_desktop.model.errors import InputError
from atc_desktop.traffic.scenario import Scenario

_AIRSPACE = [each.name for each in fields(Scenario) if each.name != "flights"]


def logged_document(scenario: Scenario) -> Document:
    """A scenario as a log has it: on the plane, where every number is read back exactly, and with no date."""
    document = scenario_document(replace(scenario, coordinates="nmi", time_zero_s=None), is_for_log=True)
    return {**document, "format": max(document["format"], 2)}


def scenario_change(before: Scenario, after: Scenario) -> ScenarioChanged:
    old = {flight.callsign: flight for flight in before.flights}
    changed = [
        flight
        for flight in after.flights
        if (was := old.pop(flight.callsign, None)) is None or (was is not flight and was != flight)
    ]
    keys: Document = {}
    if any(getattr(before, name) is not getattr(after, name) for name in _AIRSPACE):
        first, second = (logged_document(replace(each, flights=())) for each in (before, after))
        keys = {key: second.get(key) for key in (*first, *second) if first.get(key) != second.get(key)}
    flights = logged_document(Scenario("flights", after.sector, tuple(changed)))["flights"] if changed else ()
    return ScenarioChanged(keys=keys, flights=tuple(flights), removed=tuple(old))


class ScenarioHistory:
    """The scenario as it was after any event. Only what differs from the last one asked for is read again."""

    def __init__(self, events: Sequence[Event]) -> None:
        start = events[0]
        assert isinstance(start, Start)
        self._start = start
        self._changes = {i: event for i, event in enumerate(events) if isinstance(event, ScenarioChanged)}
        self._indices = list(self._changes)
        self._count, self._scenario = 0, self._read(start.scenario)
        self._keys, self._flights = self._documents(0)

    def after(self, index: int) -> Scenario:
        if (count := bisect_right(self._indices, index)) != self._count:
            keys, flights = self._documents(count)
            new = [each for name, each in flights.items() if self._flights.get(name) is not each]
            if keys == self._keys:
                airspace, read = self._scenario, self._read_flights(keys, new)
            else:
                airspace = read = self._read({**keys, "flights": new})
            known = {flight.callsign: flight for flight in (*self._scenario.flights, *read.flights)}
            self._scenario = replace(airspace, flights=tuple(known[name] for name in flights))
            self._count, self._keys, self._flights = count, keys, flights
        return self._scenario

    def check(self) -> None:
        """Raise InputError if any change of the scenario cannot be read."""
        keys = self._documents(0)[0]
        for change in self._changes.values():
            keys |= change.keys
            if change.keys:
                self._read({key: value for key, value in keys.items() if value is not None})
            self._read_flights(keys, list(change.flights))

    def _read_flights(self, keys: Document, flights: list[Document]) -> Scenario:
        return self._read({"format": 3, "coordinates": "nmi", "sector": keys["sector"], "flights": flights})

    def _documents(self, count: int) -> tuple[Document, dict[str, Document]]:
        keys = dict(self._start.scenario)
        flights = {each["callsign"]: each for each in keys.pop("flights", ())}
        for change in (self._changes[index] for index in self._indices[:count]):
            keys |= change.keys
            for callsign in change.removed:
                flights.pop(callsign, None)
            flights |= {str(each.get("callsign")): each for each in change.flights}
        return {key: value for key, value in keys.items() if value is not None}, flights

    def _read(self, document: Document) -> Scenario:
        try:
            scenario = read_scenario(document, ParsedFile("Untitled"), Progress())
        except InputError as error:
            raise InputError(f"the scenario in the log: {error}") from None
        return replace(scenario, coordinates=self._start.coordinates) if scenario.projection else scenario
