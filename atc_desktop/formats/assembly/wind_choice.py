"""Gives a joined scenario its one wind."""

from collections.abc import Sequence
from dataclasses import replace

from atc_desktop.formats.contents import Contents
from atc_desktop.formats.parsing.summary import Summary
from atc_desktop.formats.parsing.text import errors_at, quoted
from atc_desktop.formats.weather.winds import ScenarioWind
from atc_desktop.model.scenario import Scenario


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
