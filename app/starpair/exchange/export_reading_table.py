"""A book's readings as numbers with units, whatever notation they were written in."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Any

from starpair.exchange.export_instants import mean_instant, row_instants_mjd, series_instants
from starpair.exchange.export_table import (
    DATE,
    INSTANT,
    METHOD,
    PAGE,
    WARNINGS,
    ExportTable,
    Heading,
    Record,
    export_table,
)
from starpair.notation.constants import DEGREE
from starpair.notation.fields import Field
from starpair.notation.kinds import Circle
from starpair.notation.times import Dated, ThreadTimes
from starpair.reduction.reducer import ReducedPage
from starpair.station.book_reduction import BookReduction

_TABLE, _ROW, _CLOCK = Heading("table"), Heading("row", int), Heading("clock")
_USE, _HEIGHT = Heading("use", bool), Heading("height", float, "m")
_FIRST = (PAGE, METHOD, DATE, _TABLE, _ROW, INSTANT, _CLOCK)
_ANGLE_KINDS = ("angle", "azimuth", "reading", "latitude", "longitude", "hours", "sextant")
# Turns of a screw and divisions of a level are plain numbers.
_UNITS = {"″": "arcsec", "°": "deg", "s": "s", "s/day": "s/day", "m": "m", "mm": "mm"}
_UNITS |= {"m/s": "m/s"}


def readings_with_units(reduced: BookReduction, index: int | None = None) -> ExportTable:
    """A row for each row of the book, struck-out and faulty ones included, and for each place
    of a logger's series."""
    pages = reduced.pages if index is None else [reduced.pages[index]]
    warnings = [str(notice) for notice in reduced.notices]
    assumptions = []
    for page in pages:
        warnings += [f"page {page.number}: {notice}" for notice in page.reduction.notices]
        assumptions += [f"page {page.number}: {a.message}" for a in page.reduction.assumptions]
    notes = {"warnings": " | ".join(warnings), "assumptions": " | ".join(assumptions)}
    records = [record for page in pages for record in _of_page(page)]
    return export_table("readings", records, reduced, _FIRST, (_USE, WARNINGS), notes)


def _of_page(reduced: ReducedPage) -> Iterator[Record]:
    page, notices = reduced.page, reduced.reduction.notices
    method = reduced.method and reduced.method.name
    where = {PAGE: reduced.number, METHOD: method, DATE: reduced.date_text}
    if page is None:
        yield where | {WARNINGS: " | ".join(map(str, notices))}
        return
    instants = row_instants_mjd(reduced)
    for table in page.method.tables:
        for row in page.tables.get(table.key, ()):
            own = [str(n) for n in notices if n.row == row.index and n.table == table.key]
            record: Record = {**where, _TABLE: table.key, _ROW: row.index + 1, _USE: row.use}
            record[WARNINGS] = " | ".join(own)
            if table.named:
                record[Heading("name")] = row["name"]
            if table.key == "readings" and page.method.timed:
                record |= {INSTANT: mean_instant(instants, [row.index]), _CLOCK: page.clock.keeps}
            for field in table.columns:
                if (value := row.values.get(field.key)) not in (None, "", ()):
                    record |= _cells(field, value)
            yield record
    if (heights_m := page.settings.get("series.heights")) is not None:
        where |= {_TABLE: "series", _CLOCK: page.clock.keeps, _USE: True}
        both = zip(series_instants(page), heights_m.tolist(), strict=True)
        for number, (instant, height_m) in enumerate(both, 1):
            yield where | {_ROW: number, INSTANT: instant, _HEIGHT: height_m}


def _cells(field: Field, value: Any) -> Record:
    kind = field.kind
    items = list(value) if isinstance(value, tuple) else [value]
    if isinstance(value, Circle):
        return _numbers(field, [value.mean_rad], "deg", DEGREE)
    if isinstance(value, Dated):  # its date and zone are in the row's instant
        return _numbers(field, [value.time_s], "s")
    if isinstance(value, ThreadTimes):
        return _numbers(field, value.seconds, "s")
    if kind.name in _ANGLE_KINDS:
        return _numbers(field, items, "deg", DEGREE)
    if kind.name in ("time", "span"):
        return _numbers(field, items, "s")
    if kind.name == "level":
        return _numbers(field, [end for bubble in items for end in bubble], "")
    if kind.name == "number":
        return _numbers(field, items, _UNITS.get(kind.unit, ""), kind.scale)
    if isinstance(value, int):
        return {Heading(field.key, type(value)): value}
    if isinstance(value, dt.date):  # a local date or time, which is no instant by itself
        return {Heading(field.key): value.isoformat()}
    return {Heading(field.key): ", ".join(map(str, items))}


def _numbers(field: Field, values: Sequence[float | None], unit: str, scale: float = 1.0) -> Record:
    """A list gets numbered columns."""
    stem = field.single or field.key
    names = [stem] if len(values) == 1 else [f"{stem}_{n + 1}" for n in range(len(values))]
    return {
        Heading(name, float, unit): None if value is None else value / scale
        for name, value in zip(names, values, strict=True)
    }
