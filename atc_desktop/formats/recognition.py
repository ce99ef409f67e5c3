"""Tells a file's format by its content, and hands it to that format's reader."""

import re
from collections.abc import Mapping
from pathlib import Path

from atc_desktop.formats.airspace.euroscope import is_euroscope, read_euroscope
from atc_desktop.formats.airspace.geojson import is_geojson, read_geojson
from atc_desktop.formats.airspace.openair import is_openair, read_openair
from atc_desktop.formats.bluesky.reader import read_bluesky
from atc_desktop.formats.bluesky.script import is_bluesky_script
from atc_desktop.formats.contents import ParsedFile, ReadOptions
from atc_desktop.formats.parsing import json_text
from atc_desktop.formats.parsing.json_tables import lists_of_records, table_in_object, table_of_lists
from atc_desktop.formats.parsing.parquet import is_parquet, parquet_table
from atc_desktop.formats.parsing.progress import Progress
from atc_desktop.formats.parsing.table import Table, delimited_table, record_table
from atc_desktop.formats.parsing.text import quoted
from atc_desktop.formats.parsing.text_file import TextFile
from atc_desktop.formats.parsing.workbook import is_workbook, workbook_table
from atc_desktop.formats.scenario.reader import read_scenario
from atc_desktop.formats.scenario.schema import is_scenario
from atc_desktop.formats.traffic import flight_list, tracks
from atc_desktop.formats.traffic.snapshot import is_snapshot, read_snapshot
from atc_desktop.formats.traffic.traces import is_trace, trace_table
from atc_desktop.formats.traffic.unnamed_columns import inferred_header
from atc_desktop.formats.weather.netcdf import is_netcdf, read_netcdf
from atc_desktop.formats.weather.sigmet import is_sigmet, read_sigmets
from atc_desktop.model.errors import InputError
from atc_desktop.model.words import listed

_UNKNOWN_FORMAT_MESSAGE = (
    "it is in no format that can be read: a scenario, BlueSky, GeoJSON, OpenAir, EuroScope sectors, SIGMETs, "
    "recorded tracks, a snapshot, a flight list or winds in NetCDF"
)
_JSON = re.compile(r'\s*(\{|\[\s*([\[\]{"\d-]|$))')
_JSON_UNDER_TEXT = re.compile(r'(?:[^\n]*\n){1,20}?[ \t]*(?:(?:\[\s*)?\{|\[\s*\[)\s*"')
_JSON_LINES = re.compile(r"\s*\{[^\n]*\}[ \t]*\n\s*\{")


class UnknownFormatError(InputError):
    """The file is not one of ours at all, as against a faulty one."""


def read_file(path: Path, name: str, options: ReadOptions, progress: Progress) -> ParsedFile:
    file = ParsedFile(name, options)
    if is_netcdf(path):
        read_netcdf(path, file)
    elif is_workbook(path):
        _read_table(workbook_table(path, _count_known_columns, file.summary, progress), file)
    elif is_parquet(path):
        _read_table(parquet_table(path, _known_keys, progress), file)
    else:
        _read_text(TextFile.open(path, progress), file)
    file.require_within_limits()
    if file.is_empty:
        causes = "".join(f". {problem}" for problem in file.summary.problems[:3])
        raise InputError(f"it holds nothing that can be used{causes}")
    return file


def _read_text(text_file: TextFile, file: ParsedFile) -> None:
    head = text_file.head()
    if not head.strip():
        raise UnknownFormatError("it is empty")
    if text_file.has_windows_1252:
        file.summary.add_remark("Characters that are not UTF-8 are read as Windows-1252.")
    if _JSON.match(head):
        _read_json(text_file, head, file)
    elif is_bluesky_script(head):
        read_bluesky(text_file, file)
    elif is_openair(head):
        read_openair(text_file, file)
    elif is_euroscope(head):
        read_euroscope(text_file, file)
    elif _JSON_UNDER_TEXT.match(head):
        raise InputError("line 1: JSON cannot have a comment or other text above it")
    elif table := delimited_table(text_file, _count_known_columns, file.summary):
        _read_table(table, file)
    else:
        raise UnknownFormatError(_UNKNOWN_FORMAT_MESSAGE)


def read_document(document: Mapping[str, object]) -> ParsedFile:
    """A scenario that a program has made. By way of JSON, it meets a file's checks and limits."""
    file, parsed = ParsedFile("Untitled"), json_text.as_json(document, "a scenario")
    assert isinstance(parsed, dict)
    file.scenario = read_scenario(parsed, file, Progress(None, None))
    return file


def _read_json(text_file: TextFile, head: str, file: ParsedFile) -> None:
    if head.lstrip().startswith("[") or _JSON_LINES.match(head):
        first = next(json_text.records(text_file), None)
        if first is None:
            return
        record = first[1]
        if not isinstance(record, dict | list):
            raise UnknownFormatError(_UNKNOWN_FORMAT_MESSAGE)
        if isinstance(record, dict) and not (is_sigmet(record) or is_geojson(record)):
            if is_trace(record):
                traces = (trace for _, trace in json_text.records(text_file))
                _read_table(trace_table(record, traces, file.summary), file)
                return
            if not lists_of_records(record):
                _read_table(record_table(json_text.records(text_file), has_line_numbers=True), file)
                return
    text = text_file.text()
    document = json_text.parse(text)
    if isinstance(document, list):
        if isinstance(document[0], list):
            _read_table(_table_of_rows(document, file), file)
        elif is_sigmet(document[0]):
            read_sigmets(document, text, file)
        elif is_geojson(document[0]):
            read_geojson({"features": document}, text, file, text_file.progress)
        else:
            _read_table(table_in_object({"items": document}, _count_known_columns), file)
    elif not isinstance(document, dict):
        raise UnknownFormatError(_UNKNOWN_FORMAT_MESSAGE)
    elif is_scenario(document):
        file.scenario = read_scenario(document, file, text_file.progress)
    elif is_geojson(document):
        read_geojson(document, text, file, text_file.progress)
    elif is_snapshot(document):
        read_snapshot(document, text, file)
    elif is_sigmet(document):
        read_sigmets([document], "", file)
    elif is_trace(document):
        _read_table(trace_table(document, [document], file.summary), file)
    else:
        _read_table(table_in_object(document, _count_known_columns), file)


def _table_of_rows(document: list[object], file: ParsedFile) -> Table:
    """A list of lists, with or without a header."""
    rows = [row for row in document if isinstance(row, list)]
    table = table_of_lists(rows[0], document[1:])
    if _count_known_columns(table.columns) > 1:
        return table
    if len(rows[0]) < len(tracks.REQUIRED_COLUMNS):
        raise UnknownFormatError(_UNKNOWN_FORMAT_MESSAGE)
    return table_of_lists(inferred_header(rows, file.summary), document)


def _count_known_columns(columns: dict[str, int]) -> int:
    return max(len(tracks.find_track_columns(columns)), len(flight_list.find_flight_list_columns(columns)))


def _known_keys(columns: dict[str, int]) -> set[str]:
    kinds = (tracks.find_track_columns(columns), flight_list.find_flight_list_columns(columns))
    return {key for found in kinds for key, _ in flight_list.with_type_column(found, columns).values()}


def _read_table(table: Table, file: ParsedFile) -> None:
    track_columns, list_columns = (
        tracks.find_track_columns(table.columns),
        flight_list.find_flight_list_columns(table.columns),
    )
    list_lacks = [column for column in flight_list.REQUIRED_COLUMNS if column not in list_columns]
    tracks_lack = [column for column in tracks.REQUIRED_COLUMNS if column not in track_columns]
    if not tracks_lack:
        tracks.read_tracks(table, file)
    elif not list_lacks:
        flight_list.read_flight_list(table, file)
    elif _count_known_columns(table.columns) < 2:
        raise UnknownFormatError(_UNKNOWN_FORMAT_MESSAGE)
    else:
        is_list = len(list_lacks) < len(tracks_lack) or "entry" in list_columns or "exit" in list_columns
        kind, lacks = ("a flight list", list_lacks) if is_list else ("recorded tracks", tracks_lack)
        has = listed([quoted(name) for name in table.header], 12)
        raise InputError(f"to be read as {kind} it needs a column for {' and '.join(lacks)}; it has {has}")
