"""Results and single values as one table, for a spreadsheet or a statistics program."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from starpair.exchange.export_files import csv_text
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


def results_csv(
    reduced: BookReduction, results: Mapping[str, Any], index: int | None = None
) -> str:
    """`results` is their JSON; with the index of one page the station is left out.
    Numbers are in the JSON's units, and `shown` is the value in the book's."""
    indices = range(len(reduced.pages)) if index is None else [index]
    entries = [e for k in indices for e in _of_page(reduced.pages[k], results["pages"][k])]
    if index is None:
        warnings = {"warnings": _messages(results["warnings"])}
        of_station = _of_station(results["station"], reduced.setup.units, "station")
        entries += [entry | warnings for entry in of_station]
    return csv_text([COLUMNS, *([entry.get(key) for key in COLUMNS] for entry in entries)])


def _messages(notices: Iterable[Mapping[str, Any]]) -> str:
    return " | ".join(notice["message"] for notice in notices)


def _of_page(page: ReducedPage, as_json: Mapping[str, Any]) -> Iterator[_Entry]:
    def entry(kind: str, quantity: Quantity, name: str, **numbers: float | None) -> _Entry:
        value = numbers["value"]
        return {
            "kind": kind,
            "page": page.number,
            "method": page.method and page.method.name,
            "date": page.date_text,
            "quantity": quantity.key,
            "name": name,
            "unit": quantity.unit,
            "shown": None if value is None else quantity.text(value, page.setup.units),
        } | {key: quantity.number(n) for key, n in numbers.items() if n is not None}

    notices = {key: _messages(as_json[key]) for key in ("assumptions", "warnings")}
    for r in page.reduction.results:
        numbers = {"value": r.value, "sigma": r.sigma, "total_sigma": r.total_sigma}
        yield entry("result", r.quantity, r.subject, **numbers) | {"count": r.count} | notices
    for s in page.reduction.singles:
        state = {"label": s.label, "used": int(s.used), "flagged": int(s.flagged)}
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
