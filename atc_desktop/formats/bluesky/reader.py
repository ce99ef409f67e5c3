"""Sorts a scenario's commands into shapes, fixes, wind and traffic."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from atc_desktop.formats.bluesky.aircraft_commands import (
    CREATING_VERBS,
    STEERING_VERBS,
    AircraftCommand,
    AircraftCommands,
)
from atc_desktop.formats.bluesky.arguments import Arguments
from atc_desktop.formats.bluesky.performance import TYPE_COMMENT
from atc_desktop.formats.bluesky.script import read_commands
from atc_desktop.formats.bluesky.wind_reader import WindCommands
from atc_desktop.formats.contents import ParsedFile
from atc_desktop.formats.parsing import limits, values
from atc_desktop.formats.parsing.summary import FilePlace
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.parsing.text_file import TextFile
from atc_desktop.formats.shapes import Shape, circle, densified_outline, role_from_labels, vertical_limits
from atc_desktop.model.errors import InputError
from atc_desktop.model.units import Point
from atc_desktop.model.words import counted

_SYNONYMS = {
    "CREATE": "CRE",
    "DELETE": "DEL",
    "HEADING": "HDG",
    "TURN": "HDG",
    "SPEED": "SPD",
    "DIRECTTO": "DIRECT",
    "DIRTO": "DIRECT",
    "WPTYPE": "ADDWPT",
    "DELWP": "DELWPT",
    "DELROUTE": "DELRTE",
    "POLYGON": "POLY",
    "POLYLINE": "LINE",
    "POLYLINES": "LINE",
    "LINES": "LINE",
}
_SHAPE_VERBS = ("POLY", "POLYALT", "BOX", "CIRCLE")
# Commands for the display or the simulator, which change no route.
_IGNORED_VERBS = re.compile(
    r"[-+]+|ASAS|BANK|CDMETHOD|COLOU?R|DATALOG|DT|DTLOOK|DTMULT|ECHO|FF|GETWIND|HOLD|LISTRTE|ND|NOISE|OP|ORIG|PAN"
    r"|PERF|PLUGINS?|POS|QUIT|RESO|RMETH[HV]|RTF|SCEN(ARIO)?|SEED|SSD|STOP|SWRAD|SYMBOL"
    r"|TRAILS?|ZONE(DH|R)|ZOOM|COL|CONTINUE|DISP|FWD|PAUSE|PRINT|REALTIME|RT|RUN|START"
)


def read_bluesky(text_file: TextFile, file: ParsedFile) -> None:
    file.kind = "a BlueSky scenario"
    commands = read_commands(text_file, file.summary)
    fixes: dict[str, Point] = {}
    callsigns: set[str] = set()
    aircraft_commands, sector_name, wind = [], "", WindCommands()
    for index, (time_s, place, written) in enumerate(commands):
        if index % 1_000 == 0:
            text_file.progress.report(1.0)
        file.require_within_limits()
        verb, *words = (unicodedata.normalize("NFC", word).upper() for word in written)
        if verb in callsigns and verb not in (*CREATING_VERBS, *STEERING_VERBS, *_SHAPE_VERBS):
            verb, words = words[0] if words else "POS", [verb, *words[1:]]
        verb = _SYNONYMS.get(verb, verb)
        arguments = Arguments(words, fixes)
        with file.summary.skipping("command", place):
            if verb == "WIND":
                wind.add(time_s, arguments, file.summary)
            elif verb == "DEL" and arguments.peek() not in callsigns:
                if arguments.peek() != "WIND":
                    raise InputError(f"it deletes something that is not a flight: {quoted(arguments.peek())}")
                wind.clear(time_s)
            elif verb in CREATING_VERBS or verb in STEERING_VERBS:
                callsign = values.clean_name(arguments.word("a callsign"))
                if verb in CREATING_VERBS:
                    callsigns.add(callsign)
                    wind.note_aircraft(time_s)
                named_fixes = {word: fixes[word] for word in words if word in fixes}
                aircraft_commands.append(
                    AircraftCommand(time_s, place, verb, callsign, words[1:], named_fixes, bool(wind))
                )
            elif verb == "DEFWPT":
                name = values.clean_name(arguments.word("a name"))
                fixes[name] = arguments.lonlat()
                file.fixes.append((place, name, fixes[name]))
            elif verb == "LINE":
                file.lines.append((values.clean_name(arguments.word("a name")), np.array(_points(arguments))))
            elif verb in _SHAPE_VERBS:
                file.shapes.append(
                    _shape(verb, values.clean_name(arguments.word("a name")), arguments, place)
                )
            elif verb == "AREA" and len(words) >= 4:
                file.shapes.append(
                    Shape("AREA", [[densified_outline(_box(arguments))]], place, role="sector")
                )
            elif verb == "AREA":
                sector_name = arguments.optional()
            elif _IGNORED_VERBS.fullmatch(verb):
                file.summary.add(
                    "Ignored", "command", f"for the display or the simulator: {verb[:20]}", [place]
                )
            else:
                raise InputError(f"not read: {quoted(verb)}")
    file.shapes = [replace(s, role="sector") if s.name == sector_name else s for s in file.shapes]
    file.summary.add_remark(
        f"Read {counted(len(commands), 'command')}. Speeds in knots are calibrated airspeeds."
    )
    file.wind = wind or None
    if callsigns:
        file.flight_builder = AircraftCommands(aircraft_commands, wind, _commented_types(text_file))


def _commented_types(text_file: TextFile) -> dict[str, str | None]:
    """The types of the flights that our export gave another, by callsign."""
    comments = map(TYPE_COMMENT.match, text_file.lines(limits.MAX_LINES))
    return {comment[1]: comment[2] for comment in comments if comment}


def _points(arguments: Arguments) -> list[Point]:
    points = [arguments.lonlat(), arguments.lonlat()]
    while arguments.peek():
        points.append(arguments.lonlat())
    return points


def _box(arguments: Arguments) -> list[Point]:
    (west, south), (east, north) = arguments.lonlat(), arguments.lonlat()
    return [(west, south), (east, south), (east, north), (west, north)]


def _shape(verb: str, name: str, arguments: Arguments, place: FilePlace) -> Shape:
    levels = [arguments.altitude_fl(), arguments.altitude_fl()] if verb == "POLYALT" else []
    if verb == "CIRCLE":
        outline = np.array(circle(arguments.lonlat(), arguments.number("a radius")))
    else:
        outline = densified_outline(_box(arguments)) if verb == "BOX" else np.array(_points(arguments))
    top, bottom = levels or (arguments.altitude_fl(), arguments.altitude_fl())
    if top is not None and bottom is not None and top < bottom:
        top, bottom = bottom, top
    return Shape(name, [[outline]], place, *vertical_limits(bottom, top), role_from_labels(name))
