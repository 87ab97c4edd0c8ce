"""Reading a page's tables into rows, and finding each row's star."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from starpair.book import schema
from starpair.errors import InputError, Level, Notice
from starpair.instrument.theodolite import Instrument
from starpair.notation.constants import TAU
from starpair.notation.fields import read_fields
from starpair.notation.printing import Units
from starpair.reduction.method import USE, Table
from starpair.reduction.page import Row, Target
from starpair.sky.star_list import StarList


def raw_rows(table: Table, raw: Any) -> list[Any]:
    """A table's rows as the book has them; those of a named table get their `name`."""
    if table.named and isinstance(raw, dict):
        return [
            {**row, "name": name} if isinstance(row, dict) else row for name, row in raw.items()
        ]
    return raw if isinstance(raw, list) and not table.named else []


def shown_rows(table: Table, raw: Any) -> list[dict[str, Any]]:
    """The same for showing: what is no table at all appears as a row's note."""
    rows = raw_rows(table, raw)
    if not (table.named and rows):
        return [r if isinstance(r, dict) else {"note": str(r)} for r in rows]
    return [
        r if isinstance(r, dict) else {"name": name, "note": str(r)}
        for r, name in zip(rows, raw, strict=True)
    ]


class _Parsed(NamedTuple):
    raw: Any
    row: Row
    notices: list[Notice]


class RowParser:
    """Reads one page's tables, again and again as it is edited. An edit leaves the other rows the
    very same objects, so only what changed is parsed anew."""

    def __init__(self) -> None:
        self._last: dict[str, tuple[Table, Units, list[_Parsed]]] = {}

    def read(self, table: Table, raw: Any, units: Units) -> tuple[list[Row], list[Notice]]:
        rows, notices = [], []
        if raw is not None and not isinstance(raw, dict if table.named else list):
            shape = "a table of named tables" if table.named else "a list of rows"
            notices.append(Notice.error("bad-value", f"{table.key} must be {shape}", key=table.key))
        for _, row, found in self._parsed(table, raw, units):
            rows.append(row)
            for notice in found:
                level: Level = notice.level if row.use else "warning"
                if row.use or notice.level != "needs":
                    message = f"{row['name']}: {notice.message}" if table.named else notice.message
                    notices.append(
                        replace(
                            notice, message=message, level=level, row=row.index, table=table.key
                        )
                    )
        return rows, notices

    def _parsed(self, table: Table, raw: Any, units: Units) -> list[_Parsed]:
        last_table, last_units, last = self._last.get(table.key, (None, None, []))
        if last_table is not table or last_units != units:
            last = []
        parsed = [
            last[k] if k < len(last) and last[k].raw is item else _parse(k, item, table, units)
            for k, item in enumerate(raw_rows(table, raw))
        ]
        self._last[table.key] = table, units, parsed
        return parsed


def _parse(index: int, raw: Any, table: Table, units: Units) -> _Parsed:
    row = raw if isinstance(raw, dict) else {}
    fields = (*table.columns, USE, *schema.PLANNED, *(schema.READ if "read" in row else ()))
    others = ["name"] if table.named else []
    values, notices = read_fields(row, fields, units, others=others, missing="needs")
    values["name"] = values.get("name", row.get("name", ""))
    if row is not raw:
        notices = [Notice.error("bad-value", "is not a table of keys and values in { }")]
    ready = not any(n.code in ("bad-value", "missing", "partial-time") for n in notices)
    unread = frozenset(n.key for n in notices if n.code in ("bad-value", "partial-time"))
    return _Parsed(raw, Row(index, values, values["use"], ready, unread=unread), notices)


def with_usual_circles(row: Row, instrument: Instrument) -> Row:
    """With its readings as those of a clockwise circle and of one that counts from the zenith."""
    vertical = row.values.get("vertical")
    if instrument.has_usual_circles and not (vertical and vertical.from_altitude):
        return row
    values = dict(row.values)
    for key in ("horizontal", "vertical"):
        if circle := values.get(key):
            reading_rad = instrument.as_engraved_rad(key, circle.mean_rad)
            # Some circles show the altitude itself in both faces.
            shows_altitude = key == "vertical" and instrument.vertical_zero == "horizon"
            if circle.from_altitude:
                reading_rad, shows_altitude = circle.mean_rad, True
            if shows_altitude and values.get("face") == 2 and reading_rad < TAU / 2:
                reading_rad = TAU - reading_rad
            values[key] = replace(circle, mean_rad=reading_rad)
    return replace(row, values=values)


def with_targets(
    rows: Sequence[Row], places: Sequence[Row], prefer_catalogue: bool, stars: StarList
) -> tuple[list[Row], list[Notice]]:
    """The rows with their stars looked up and matched to the typed places, under any name."""
    typed = {Target(p["name"], stars.known(p["name"])).identity: p for p in places if p.use}
    found, notices, targets = [], [], dict[str, Target]()
    for row in rows:
        if name := row.values.get("star"):
            try:
                targets[name] = targets.get(name) or _target(name, typed, prefer_catalogue, stars)
                row = Row(row.index, row.values, row.use, row.ready, targets[name], row.unread)
            except InputError as error:
                level: Level = "error" if row.use else "warning"
                notices.append(Notice("unknown-star", str(error), level, row.index, "star"))
                row = replace(row, ready=False)
        found.append(row)
    named = {row.target.identity for row in found if row.target}
    for identity, place in typed.items():
        if identity not in named and isinstance(identity, str):
            message = f"the place of “{place['name']}” belongs to no star of this page"
            notices.append(Notice("unused-place", message, row=place.index, table="places"))
    return found, notices


def _target(
    name: str, typed: Mapping[int | str, Row], prefer_catalogue: bool, stars: StarList
) -> Target:
    star = stars.known(name)
    place = typed.get(star.index if star else name.casefold())
    if place is None or (star and prefer_catalogue):
        return Target(name, star or stars.find(name))
    if not place.ready:
        raise InputError(f"the typed place of {name} cannot be read")
    if star is None and None in (place["ra"], place["dec"]):
        raise InputError(f"{name} is not in the catalogue, so its place needs both ra and dec")
    return Target(name, star, place["ra"], place["dec"])
