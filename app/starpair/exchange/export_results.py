"""Results and single values as one table, for a spreadsheet or a statistics program."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from starpair.exchange.export_files import csv_text
from starpair.exchange.export_instants import mean_instant, row_instants_mjd
from starpair.exchange.export_table import (
    DATE,
    INSTANT,
    METHOD,
    PAGE,
    WARNINGS,
    ExportTable,
    Heading,
    export_table,
)
from starpair.notation import printing
from starpair.notation.constants import DEGREE
from starpair.notation.printing import Units
from starpair.reduction.quantities import Quantity
from starpair.reduction.reducer import ReducedPage
from starpair.station.book_reduction import BookReduction

COLUMNS = (
    "kind", "page", "method", "date", "quantity", "name", "label", "value", "sigma", "residual",
    "unit", "shown", "count", "used", "flagged", "total_sigma", "assumptions", "warnings",
)  # fmt: skip
_Entry = dict[str, Any]
_FIRST = (
    Heading("kind"), PAGE, METHOD, DATE, INSTANT,
    Heading("quantity"), Heading("name"), Heading("label"), Heading("shown"),
)  # fmt: skip
_LAST = (
    Heading("count", int), Heading("used", bool), Heading("flagged", bool),
    Heading("assumptions"), WARNINGS,
)  # fmt: skip


def results_csv(
    reduced: BookReduction, results: Mapping[str, Any], index: int | None = None
) -> str:
    """`results` is their JSON; with the index of one page the station is left out.
    Numbers are in the JSON's units, and `shown` is the value in the book's."""
    entries = [entry for entry in _entries(reduced, results, index) if "quantity" in entry]
    return csv_text([COLUMNS, *([entry.get(key) for key in COLUMNS] for entry in entries)])


def results_with_units(
    reduced: BookReduction, results: Mapping[str, Any], index: int | None = None
) -> ExportTable:
    """The rows of the CSV. A column has one unit, so each quantity gets its own columns."""
    records = []
    for entry in _entries(reduced, results, index):
        record = {heading: entry.get(heading.name) for heading in (*_FIRST, *_LAST)}
        if quantity := entry.get("quantity"):
            for key in ("value", "sigma", "total_sigma", "residual"):
                name = quantity if key == "value" else f"{quantity}_{key}"
                if key in entry:
                    record[Heading(name, float, entry["unit"])] = entry[key]
        records.append(record)
    notes = {"warnings": _messages(results["warnings"])}
    return export_table("results", records, reduced, _FIRST, _LAST, notes)


def _entries(reduced: BookReduction, results: Mapping[str, Any], index: int | None) -> list[_Entry]:
    indices = range(len(reduced.pages)) if index is None else [index]
    entries = [e for k in indices for e in _of_page(reduced.pages[k], results["pages"][k])]
    if index is None:
        warnings = {"warnings": _messages(results["warnings"])}
        of_station = _of_station(results["station"], reduced.setup.units, "station")
        entries += [entry | warnings for entry in of_station]
    return entries


def _messages(notices: Iterable[Mapping[str, Any]]) -> str:
    return " | ".join(notice["message"] for notice in notices)


def _of_page(page: ReducedPage, as_json: Mapping[str, Any]) -> Iterator[_Entry]:
    where = {
        "page": page.number,
        "method": page.method and page.method.name,
        "date": page.date_text,
    }

    def entry(kind: str, quantity: Quantity, name: str, **numbers: float | None) -> _Entry:
        value = numbers["value"]
        return {
            "kind": kind,
            **where,
            "quantity": quantity.key,
            "name": name,
            "unit": quantity.unit,
            "shown": None if value is None else quantity.text(value, page.setup.units),
        } | {key: None if n is None else quantity.number(n) for key, n in numbers.items()}

    notices = {key: _messages(as_json[key]) for key in ("assumptions", "warnings")}
    instants = row_instants_mjd(page)
    used = {row for single in page.reduction.singles if single.used for row in single.rows}
    common = {"instant": mean_instant(instants, used), **notices}
    if not page.reduction.results:  # its warnings say why
        yield {"kind": "page", **where, **notices}
    for r in page.reduction.results:
        numbers = {"value": r.value, "sigma": r.sigma, "total_sigma": r.total_sigma}
        yield entry("result", r.quantity, r.subject, **numbers) | {"count": r.count} | common
    for s in page.reduction.singles:
        state: _Entry = {"label": s.label, "used": int(s.used), "flagged": int(s.flagged)}
        state["instant"] = mean_instant(instants, s.rows)
        yield entry("single", s.quantity, s.subject, value=s.value, residual=s.residual) | state


def _of_station(values: Mapping[str, Any], units: Units, kind: str) -> Iterator[_Entry]:
    for key, item in values.items():
        if key == "centre":
            yield from _of_station(item, units, "centre")
        elif isinstance(item, Mapping):
            # A value, or a table of them by name, as with the marks' azimuths.
            named = item if all(isinstance(v, Mapping) for v in item.values()) else {"": item}
            for name, value in named.items():
                if "value" in value:
                    own = "adopted" if value.get("adopted") and kind == "station" else kind
                    quantity = key.removesuffix("s") if name else key
                    shown = _shown(value, bool(name), units)
                    yield {**value, "kind": own, "quantity": quantity, "name": name, "shown": shown}


def _shown(value: Mapping[str, Any], of_mark: bool, units: Units) -> str:
    if value["unit"] != "deg":
        return ""
    angle_rad = value["value"] * DEGREE
    return units.azimuth(angle_rad) if of_mark else printing.dms(angle_rad, sign=True)
