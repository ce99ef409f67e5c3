"""Gives a joined scenario its one wind."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from atc_desktop.formats.contents import Contents
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.text import errors_at, quoted
from atc_desktop.formats.parsing.times import DAY_S
from atc_desktop.formats.weather.netcdf import time_text
from atc_desktop.formats.weather.winds import ScenarioWind
from atc_desktop.model.errors import InputError
from atc_desktop.traffic.scenario import Scenario


def require_wind_time(contents: Contents, wind_time: datetime | None) -> None:
    """A time that was asked for must be within a quarter of a day of the times that there are."""
    if wind_time is None:
        return
    file = next((file for file in reversed(contents.files) if file.wind), None)
    if file is None or not file.wind_times_s:
        raise InputError("--wind-time needs a NetCDF file of winds that has times")
    first_s, last_s = min(file.wind_times_s), max(file.wind_times_s)
    if not first_s - DAY_S / 4 <= wind_time.timestamp() <= last_s + DAY_S / 4:
        period = " to ".join(dict.fromkeys(map(time_text, (first_s, last_s))))
        with errors_at(file.name):
            raise InputError(f"it has no wind for {wind_time:%Y-%m-%d %H:%M}, only for {period} UTC")


def with_wind(
    joined: Scenario,
    contents: Contents,
    scenarios: Sequence[Scenario],
    moment_s: float | None,
    summaries: Sequence[Summary],
    overall_summary: Summary,
) -> Scenario:
    """That of the last file that brings a wind, or else of the first of the `scenarios` that has one."""
    windy = [scenario for scenario in scenarios if not scenario.wind.is_still]
    sources = [
        (file.name, file.wind, summary)
        for file, summary in zip(contents.files, summaries, strict=True)
        if file.wind is not None
    ]
    if sources:
        name, source, summary = sources[-1]
        is_contested = len(sources) + len(windy) > 1
    elif windy:
        name, source, summary = windy[0].name, ScenarioWind(windy[0]), overall_summary
        is_contested = any(scenario.wind != windy[0].wind for scenario in scenarios)
    else:
        return joined
    if is_contested:
        overall_summary.add_remark(f"The wind is that of {quoted(name)}, for every flight.")
    with errors_at(name):
        return replace(joined, wind=source.build_wind(joined, moment_s, summary))
