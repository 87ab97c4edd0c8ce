"""A logger's heights on an even grid of times, and back again as a table."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from starpair.book.sections import MOST_HEIGHTS
from starpair.errors import InputError
from starpair.exchange.coast.clock_readings import date_s, each_once, moment
from starpair.exchange.source_tables import Line, Sheet
from starpair.notation.constants import DAY_S, Array
from starpair.notation.numbers import parse_number, quoted
from starpair.notation.times import parse_dated

_FARTHEST_MOVE_S = 10.0  # in which the fastest tide rises a centimetre
_STRAYS = 0.002  # this share of the heights may lie off the grid before a finer one is taken
_STEPS_S = (3600, 1800, 1200, 900, 600, 360, 300, 180, 120, 60, 30, 20, 15, 10, 5, 2, 1, 0.5, 0.25)


class Grid(NamedTuple):
    """`places` has each time's place from the start, or −1 for a stray."""

    start_s: float
    step_s: float
    places: Array
    moved_s: float


def fitted_grid(times_s: Array, most_places: int) -> Grid | None:
    """The coarsest grid that holds these rising times. After a change of interval it is finer
    than either, and most of its places are gaps; nothing is interpolated."""
    steps_s = np.diff(times_s)
    usual_s, span_s = float(np.median(steps_s)), float(times_s[-1] - times_s[0])
    nominal_s = round(usual_s / 60) * 60 if usual_s > 50 else round(usual_s, 2)
    drifting_s = span_s / max(np.round(steps_s / max(nominal_s, 0.1)).sum(), 1)
    tried_s = [nominal_s, round(usual_s), drifting_s, *(s for s in _STEPS_S if s < usual_s)]
    tried_s = [step_s for step_s in tried_s if step_s >= 0.1 and span_s / step_s < most_places - 2]
    for step_s in tried_s:
        if grid := _on_grid(times_s, step_s, _FARTHEST_MOVE_S):
            return grid
    # A long record whose logger was restarted at odd seconds.
    finest_s = min(tried_s, default=math.inf)
    return _on_grid(times_s, finest_s, finest_s) if finest_s <= 60 else None


def _on_grid(times_s: Array, step_s: float, farthest_s: float) -> Grid | None:
    turns = np.exp(2j * np.pi * (times_s - times_s[0]) / step_s)
    mean_s = times_s[0] + float(np.angle(turns.mean())) / (2 * np.pi) * step_s
    # Times that jitter about whole minutes were meant to be on them.
    minute_s = round(mean_s / 60) * 60.0
    for start_s in (minute_s if abs(minute_s - mean_s) < 3 else None, round(mean_s, 1), times_s[0]):
        if start_s is None:
            continue
        places = np.round((times_s - start_s) / step_s).astype(int)
        moves_s = np.abs(times_s - start_s - places * step_s)
        held = np.flatnonzero(moves_s <= farthest_s)
        held = held[np.diff(places[held], prepend=-math.inf) > 0]
        if len(held) >= (1 - _STRAYS) * len(times_s):
            first, found = places[held[0]], np.full(len(times_s), -1)
            found[held] = places[held] - first
            return Grid(start_s + first * step_s, step_s, found, float(moves_s[held].max()))
    return None


def _start_and_step(series: Mapping[str, Any], date: Any) -> tuple[float, float | None, float]:
    """The first time's seconds from 1970 and its offset, and the interval in seconds."""
    start, step_s = parse_dated(series.get("from")), parse_number(series.get("minutes"), "min") * 60
    if not 0 < step_s <= DAY_S:
        raise InputError("the series has no usable interval")
    return date_s(start.date or date) + start.time_s, start.utc_offset_s, step_s


def series_sheet(page: Mapping[str, Any], numbers: Iterator[int], most: int | None = None) -> Sheet:
    """A line for each height, on the logger's own clock. Without a usable start and interval
    the times are blank."""
    series = page.get("series")
    if not isinstance(series, Mapping) or not isinstance(heights := series.get("heights"), list):
        return Sheet([])
    heights = heights[:most]
    times = [""] * len(heights)
    with suppress(InputError, OverflowError):
        start_s, offset_s, step_s = _start_and_step(series, page.get("date"))
        times = [str(moment(start_s + k * step_s, offset_s)) for k in range(len(heights))]
    rows = zip(times, map(str, heights), strict=True)
    return Sheet(["at", "height"], [Line(next(numbers), row) for row in rows])


def series_heights(sheet: Sheet, texts: Mapping[str, str]) -> list[Any]:
    """The heights of a `series_sheet`. They go by their times, so lines may have been deleted."""
    if any(len(line.cells) < 2 for line in sheet.lines) or len(sheet.header) != 2:
        raise InputError("each line of [series] needs a time and a height")
    times, cells = ([line.cells[k] for line in sheet.lines] for k in (0, 1))
    numbers = each_once(lambda text: parse_number(text, "m"), cells).tolist()
    heights = [
        number if not math.isnan(number) else math.nan if cell in ("", "nan") else cell
        for number, cell in zip(numbers, cells, strict=True)
    ]
    if not any(times):
        return heights
    series = {name: texts.get(f"page.series.{name}") for name in ("from", "minutes")}
    start_s, _, step_s = _start_and_step(series, texts.get("page.date"))
    places = (_shown_s(times) - start_s) / step_s
    sound = (np.abs(places - np.round(places)) < 0.02) & (places > -1) & (places < MOST_HEIGHTS)
    if not sound.all():
        line = sheet.lines[int(np.argmin(sound))]
        raise InputError(f"line {line.number}: {quoted(line.cells[0])} is not a time of the series")
    placed: list[Any] = [math.nan] * (round(places.max()) + 1)
    for place, height in zip(np.round(places).astype(int).tolist(), heights, strict=True):
        placed[place] = height
    return placed


def _shown_s(times: Sequence[str]) -> Array:
    """For times as `series_sheet` writes them: a date, a space and the time of day."""
    days_s = each_once(date_s, [text[:10] for text in times])
    times_s = each_once(lambda t: parse_dated(f"2000-01-01 {t}").time_s, [t[11:] for t in times])
    return days_s + times_s
