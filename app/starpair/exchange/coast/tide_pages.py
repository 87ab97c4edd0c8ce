"""A tide gauge's page from a table: a series if the record is long and regular, or else rows."""

import math
import re
from typing import Any

import numpy as np

from starpair.book.sections import MOST_HEIGHTS, MOST_ROWS
from starpair.errors import InputError
from starpair.exchange.circle_units import is_bare
from starpair.exchange.coast.columns import NO_VALUE, Columns
from starpair.exchange.coast.series import Grid, fitted_grid
from starpair.exchange.coast.timed_lines import CoastPage, TimedLines
from starpair.exchange.questions import Answer
from starpair.exchange.row_conversion import Reading
from starpair.notation.constants import Array
from starpair.notation.numbers import unit_conversion
from starpair.notation.printing import counted

_FEWEST_IN_SERIES = 200  # fewer are easier to read and mend as rows
_PLACES_TO_A_HEIGHT = 12  # a series with more gaps than this is no shorter than rows
_NINES = re.compile(r"-?9{3,}(\.[09]*)?")  # a gap, since no speed or direction is so large
_SPEEDS = {"kn": "knots", "m/s": "metres a second", "cm/s": "centimetres a second"}


def speed_unit(columns: Columns) -> str:
    """Knots are twice as many as metres a second, and both are usual, so neither is assumed."""
    if "speed" not in columns or not any(map(is_bare, columns.cells("speed"))):
        return ""
    for unit in (columns.asker.answer("speeds"), columns.unit("speed", "m/s")):
        if unit_conversion(unit, "m/s"):
            return unit
    answers = [Answer(unit, f"In {words}") for unit, words in _SPEEDS.items()]
    columns.asker.about("speeds", "What are the current's speeds in?", answers)
    return ""


def tide_page(lines: TimedLines, heights_m: Array, speeds_in: str) -> CoastPage:
    order = np.argsort(lines.utc_s, kind="stable")
    if (np.diff(lines.utc_s) < 0).any():
        lines.columns.source.remark("The lines are put in order of time.")
    others = _other_cells(lines, speeds_in)
    order = _without_repeats(lines, order, heights_m, others)
    measured = order[~np.isnan(heights_m[order])]
    if not len(measured) and not others:
        raise InputError("no line has a height")
    in_rows = order[~np.isnan(heights_m[order]) | np.isin(order, list(others))]
    is_long = len(in_rows) > MOST_ROWS
    by_logger = len(measured) >= _FEWEST_IN_SERIES and (is_long or not others)
    page = CoastPage(lines.time(in_rows[0]).date(), [])
    if by_logger and _add_series(page, lines, measured, heights_m, is_long):
        heights_m = np.full(len(heights_m), math.nan)
        in_rows = _beside_series(lines, order, others)
    elif is_long:
        raise InputError(_why_no_series(lines, in_rows))
    for k in in_rows.tolist():
        row: dict[str, Any] = {"at": lines.time(k)}
        if not math.isnan(heights_m[k]):
            row["height"] = float(heights_m[k])
        page.readings.append(Reading(lines.columns.lines[k].number, row | others.get(k, {})))
    return page


def _other_cells(lines: TimedLines, speeds_in: str) -> dict[int, dict[str, Any]]:
    """What a line has besides its time and height, by its index."""
    found: dict[int, dict[str, Any]] = {}
    for key in ("extreme", "speed", "direction", "note"):
        cells = lines.columns.cells(key) if key in lines.columns else []
        typed = {text: lines.as_typed(key, _as_meant(key, text, speeds_in)) for text in set(cells)}
        for k, text in enumerate(cells):
            if typed[text]:
                found.setdefault(k, {}).update(typed[text])
    if "use" in lines.columns:
        for k in np.flatnonzero(lines.columns.struck_out()).tolist():
            found.setdefault(k, {})["use"] = False
    return found


def _as_meant(key: str, text: str, speeds_in: str) -> str:
    if key != "note" and (NO_VALUE.fullmatch(text) or _NINES.fullmatch(text)):
        return ""
    if key == "extreme":
        return re.sub("(?i) (?:water|tide)$", "", text)
    return f"{text} {speeds_in}" if key == "speed" and is_bare(text) else text


def _share_a_time(rising_s: Array) -> Array:
    """For each time, whether the one before or after it is the same."""
    same = np.diff(rising_s) == 0
    return np.asarray(np.r_[same, False] | np.r_[False, same])


def _without_repeats(
    lines: TimedLines, order: Array, heights_m: Array, others: dict[int, dict[str, Any]]
) -> Array:
    kept = np.ones(len(order), bool)
    seen: set[tuple[float, str]] = set()
    for place in np.flatnonzero(_share_a_time(lines.utc_s[order])):
        k = order[place]
        line = lines.utc_s[k], f"{heights_m[k]} {others.get(k)}"
        kept[place] = line not in seen
        seen.add(line)
    if not kept.all():
        lines.columns.source.remark(f"Repeats left out: {counted(int((~kept).sum()), 'line')}.")
    return order[kept]


def _add_series(
    page: CoastPage, lines: TimedLines, measured: Array, heights_m: Array, is_long: bool
) -> bool:
    """False if the times fit no grid. Nothing is left out of a record that fits into rows."""
    disputed = _share_a_time(lines.utc_s[measured])
    single = measured[~disputed]
    if 2 * len(single) < len(measured):
        return False
    most = MOST_HEIGHTS if is_long else _PLACES_TO_A_HEIGHT * len(single)
    grid = fitted_grid(lines.utc_s[single], most)
    if grid is None or (not is_long and (grid.places < 0).any()):
        return False
    lines.columns.skip(measured[disputed].tolist(), "another line has this time and another height")
    lines.columns.skip(single[grid.places < 0].tolist(), "between the logger's regular times")
    held = single[grid.places >= 0]
    series_m = np.full(grid.places.max() + 1, math.nan)
    series_m[grid.places[grid.places >= 0]] = heights_m[held]
    page.heights = series_m.tolist()
    page.texts["page.series.from"] = str(lines.time(held[0], grid.start_s))
    page.texts["page.series.minutes"] = f"{grid.step_s / 60:.12g}"
    lines.columns.source.remark(_described(grid, len(held), len(series_m)))
    return True


def _described(grid: Grid, heights: int, places: int) -> str:
    text = f"The heights become a series with a place every {grid.step_s / 60:g} min"
    if places > heights:
        text += f"; {places - heights} of its {places} places are gaps"
    moved = f" No time is moved by more than {math.ceil(grid.moved_s)} s."
    return f"{text}.{moved if grid.moved_s > 0.01 else ''}"


def _beside_series(lines: TimedLines, order: Array, others: dict[int, dict[str, Any]]) -> Array:
    """The lines that need rows too: currents, and marked high and low waters."""
    if any("use" in cells for cells in others.values()):
        raise InputError("a series has no lines that are struck out; blank their heights instead")
    wanted = order[np.isin(order, [k for k, own in others.items() if own.keys() - {"note"}])]
    if len(wanted) < len(others):
        lines.columns.source.remark("A series has no notes, so they are left out.")
    every = -(-len(wanted) // MOST_ROWS)
    if every > 1:
        lines.columns.source.remark(
            f"A page holds {MOST_ROWS} rows, so one in {every} readings of the current is kept."
        )
    return wanted[:: max(every, 1)]


def _why_no_series(lines: TimedLines, order: Array) -> str:
    k = int(np.argmax(np.diff(lines.utc_s[order])))
    ends = (f"line {lines.columns.lines[n].number} ({lines.time(n)})" for n in order[k : k + 2])
    return (
        f"a gauge's page holds {MOST_ROWS} rows, or a regular series of {MOST_HEIGHTS:,} places, "
        f"and these times fit neither; the longest pause is from {' to '.join(ends)}. "
        "Mend a wrong date there, or divide the file"
    )
