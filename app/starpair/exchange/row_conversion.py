"""From the lines of a sheet to the rows of a method's table."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from starpair.errors import InputError
from starpair.exchange import column_headings
from starpair.exchange.circle_units import carried, is_bare
from starpair.exchange.night_splitting import split_moment
from starpair.exchange.point_names import Renaming, celestial, renaming_for
from starpair.exchange.source_tables import Line, Sheet, Source, skipped_line
from starpair.notation.constants import TAU
from starpair.notation.fields import Field
from starpair.notation.numbers import parse_date
from starpair.notation.printing import Units
from starpair.notation.times import parse_time
from starpair.reduction.columns import on_sun
from starpair.reduction.method import Table
from starpair.sky.star_list import CATALOGUE_STARS, StarList

_Texts = dict[str, list[str]]  # by role
_NAMES = ("target", "star", "mark")
_POINT_NAMES = {"at", "mark", "backsight", "from", "to", "name"}
_DITTOS = ('"', "''", "〃", "″", "”")
_EMPTY = ("-", "--", "—", "–", "n/a", "#n/a", "nan", "null")
_WIDE_FORMS = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SUMS = ("total", "totals", "sum", "mean", "average", "count")
_LINES_TO_A_REPORT = 200


@dataclass
class Reading:
    """A row for the book, with its line and what the file says of its date and time."""

    number: int
    row: dict[str, Any]
    date_text: str = ""
    time_s: float | None = None
    zone: str = ""

    @property
    def date(self) -> dt.date | None:
        with suppress(InputError):
            return parse_date(self.date_text) if self.date_text else None
        return None


@dataclass
class RowMaker:
    """Turns a sheet's lines into rows of `table`, each column according to its role.

    `unit` is that of the file's bare circle readings, and `units` are the book's. `placed` are
    the names, in lower case, that have an almanac place. Remarks and skipped lines are added
    to `source`. `rewrites` are applied to each value of a role, `limb` is the Sun's where a row
    names none, and `from_horizon` says that the vertical circle reads altitudes.
    """

    source: Source
    table: Table
    roles: Sequence[str]
    unit: str
    units: Units
    renamings: Sequence[Renaming] = ()
    placed: Collection[str] = ()
    rewrites: Mapping[str, Sequence[Callable[[str], str]]] | None = None
    limb: str = ""
    from_horizon: bool = False
    stars: StarList = CATALOGUE_STARS

    def __post_init__(self) -> None:
        self.fields = column_headings.roles(self.table)
        self.renamed: set[Renaming] = set()

    def readings(
        self, sheet: Sheet, reached: Callable[[int], None] = lambda number: None
    ) -> list[Reading]:
        """The sheet's rows. `reached` is told a line's number now and then, to show progress."""
        found: list[Reading] = []
        above: _Texts = {}
        for k, line in enumerate(sheet.lines):
            if k % _LINES_TO_A_REPORT == 0:
                reached(line.number)
            texts = self._texts(line, sheet.header)
            if reason := self._why_no_reading(texts):
                self.source.skipped.append(skipped_line(line, reason))
                continue
            if not self.source.exact:
                self._repeat(texts, above)
            above = texts
            reading = self._reading(line.number, dict(texts))
            reading.date_text = reading.date_text or (found[-1].date_text if found else "")
            found.append(reading)
        return found

    def _texts(self, line: Line, header: Sequence[str]) -> _Texts:
        cells: dict[str, list[tuple[str, str]]] = {}
        padded = [*line.cells, *[""] * len(header)]
        for key, heading, cell in zip(self.roles, header, padded, strict=False):
            if key:
                cells.setdefault(key, []).append((heading, cell))
        texts = {key: self._items(self.fields[key], own) for key, own in cells.items()}
        return {key: items for key, items in texts.items() if any(items)}

    def _items(self, field: Field, cells: list[tuple[str, str]]) -> list[str]:
        """One text for each item of the field's value, from all its columns."""
        kind, heading = field.kind, cells[0][0]
        items = [cell for _, cell in cells]
        if not self.source.exact and field.key != "note":
            items = [plain_cell(item) for item in items]
        if kind.name == "star" and items[0].isdigit() and heading.upper() in ("HIP", "HD"):
            return [f"{heading.upper()} {items[0]}"]
        numbered = re.search("[0-9]", cells[-1][0])
        if column_headings.in_parts(field) and not numbered and _are_parts(items):
            items = [" ".join(items)]
        elif kind.name == "level" and all(is_bare(item) for item in items if item):
            items = [" ".join(items[k : k + 2]).strip() for k in range(0, len(items), 2)]
        if kind.many:
            items = [part.strip() for item in items for part in item.split(";")]
        else:
            items = [" ".join(filter(None, items))]
        for rewrite in (self.rewrites or {}).get(field.key, ()):
            items = [item if item in ("", *_DITTOS) else rewrite(item) for item in items]
        if kind.name == "circle":
            unit = column_headings.heading_unit(heading)
            if not unit or (
                (unit, self.unit) == ("deg", "ddd.mmss") and "dec" not in heading.lower()
            ):
                unit = self.unit
            items = [carried(item, unit, self.units.circle_unit) for item in items]
        return items

    def _why_no_reading(self, texts: _Texts) -> str:
        name = _name(texts)
        if self.source.exact:
            return ""
        if (name or texts.get("from", [""])[0]).lower().rstrip(":") in _SUMS:
            return "a sum, not a reading"
        words = [text for key, items in texts.items() if key != "note" for text in items if text]
        if len(words) < 2 and not celestial(name) and not any(w[0].isdigit() for w in words):
            return "no readings in it"
        return ""

    def _repeat(self, texts: _Texts, above: _Texts) -> None:
        """A ditto stands for the cell above, and so does a blank name in a list of faces."""
        for key, items in list(texts.items()):
            if items[0] in _DITTOS and key in above:
                texts[key] = above[key]
        if not _name(texts) and _name(above) and "face" in self.fields:
            texts |= {key: above[key] for key in _NAMES if key in above}
            self.source.remark("A row without a name repeats the name above it.")

    def _reading(self, number: int, texts: _Texts) -> Reading:
        reading = Reading(number, {})
        if "date" in texts:
            moment = split_moment(texts["date"][0])
            reading.date_text = moment.date or texts["date"][0]
            reading.time_s = _full_time_s([moment.time]) if moment.date else None
        if key := time_key(self.table):
            moments = [split_moment(text) for text in texts.get(key, [])]
            texts[key] = [moment.time for moment in moments]
            reading.date_text = next((m.date for m in moments if m.date), reading.date_text)
            reading.zone = next((m.zone for m in moments if m.zone), "")
            time_s = _full_time_s(texts[key])
            reading.time_s = reading.time_s if time_s is None else time_s
        if "angle" in texts and "target" in texts and "mark" in texts:
            texts.setdefault("star", texts.pop("target"))
        if "target" in self.fields:
            self._name_target(texts)
        elif self.renamings:
            self._rename_points(texts)
        if not self.source.exact and on_sun({"star": texts.get("star", [""])[0]}):
            self._name_limb(texts)
        if "face" in self.fields and "face" not in texts and not self.source.exact:
            texts["face"] = self._face(texts)
        for field in self.fields.values():
            if field.key in texts and field not in column_headings.OF_FILES_ONLY:
                reading.row |= stored(field, texts[field.key], self.units)
        if reading.row.get("use") is True:
            del reading.row["use"]
        reading.row = nested(reading.row)
        return reading

    def _celestial(self, name: str) -> dict[str, str]:
        return {"star": name} if self.stars.is_own(name) else celestial(name)

    def _name_target(self, texts: _Texts) -> None:
        """Put the row's name under star or mark."""
        name, code = _name(texts), texts.get("code", [""])[0]
        rule = renaming_for(name, code, self.renamings)
        # A file with a column for marks has said which is which.
        as_mark = "mark" in texts and "star" not in texts
        as_star = "star" in texts and ("mark" in self.roles or "mark" not in self.fields)
        if rule:
            self.renamed.add(rule)
            as_mark, as_star = rule.new.lower() == "mark", False
            name = name if as_mark else rule.new
        elif self.source.exact:
            return
        elif "star" in texts and "mark" in texts:
            texts |= {key: [text] for key, text in self._celestial(name).items()}
            return
        keys = {} if as_mark else self._celestial(name) or ({} if rule else self._celestial(code))
        notes = list(texts.get("note", []))
        if code:
            notes.append(f"code {code}")
        if not keys and name:
            if as_star or name.casefold() in self.placed:
                keys = {"star": name}
            elif "mark" in self.fields:
                keys = {"mark": name}
            elif name.isdigit() or as_mark:
                notes.append(f"point {name}")
            else:
                keys = {"star": name}
        from_mark = "angle" in texts and "star" in keys  # then the row keeps its mark too
        for key in ("target", "star") if from_mark else _NAMES:
            texts.pop(key, None)
        texts |= {key: [text] for key, text in keys.items() if key not in texts}
        texts["note"] = ["; ".join(notes)]

    def _rename_points(self, texts: _Texts) -> None:
        """In a survey every name is a point's, whatever it sounds like."""
        for key in texts.keys() & _POINT_NAMES:
            if rule := renaming_for(texts[key][0], "", self.renamings):
                self.renamed.add(rule)
                texts[key] = texts[key] if rule.new.lower() == "mark" else [rule.new]

    def _name_limb(self, texts: _Texts) -> None:
        """A row without a limb has that of a note such as "left limb", or else the sheet's."""
        note = texts.get("note", [""])[0]
        noted = celestial(f"Sun {note}").get("limb") if re.search("(?i)limb|edge", note) else None
        if noted and "limb" not in texts:
            self.source.remark("The Sun's limb is taken from the notes.")
        if limb := noted or self.limb:
            texts.setdefault("limb", [limb])

    def _face(self, texts: _Texts) -> list[str]:
        with suppress(InputError, KeyError):
            if circle := self.fields["vertical"].kind.read(texts["vertical"], self.units):
                zenith_rad = circle.mean_rad
                if self.from_horizon and not circle.from_altitude:
                    zenith_rad = (TAU / 4 - zenith_rad) % TAU
                return ["1" if zenith_rad < TAU / 2 else "2"]
        return []


def time_key(table: Table) -> str:
    """The key of the column for the observing clock's readings, or "". A column that keeps its
    own dates does not count."""
    undated = (field.key for field in table.columns if field.kind.name != "dated")
    return next((key for key in undated if key in ("times", "time")), "")


def stored(field: Field, texts: Sequence[str], units: Units) -> dict[str, Any]:
    return {key: raw for key, raw in field.changes(texts, units).items() if raw is not None}


def nested(flat: dict[str, Any]) -> dict[str, Any]:
    """Keys with dots as inner tables."""
    table: dict[str, Any] = {}
    for key, value in flat.items():
        *outer, last = key.split(".")
        inner = table
        for part in outer:
            inner = inner.setdefault(part, {})
        inner[last] = value
    return table


def _name(texts: _Texts) -> str:
    return next((texts[key][0] for key in _NAMES if key in texts), "")


def plain_cell(cell: str) -> str:
    """Without what spreadsheets do to a cell: wrapped lines, wide digits, 1.72E+02, n/a."""
    cell = " ".join(unicodedata.normalize("NFC", cell).translate(_WIDE_FORMS).split())
    if re.fullmatch(r"[+-]?[0-9]([.,][0-9]+)?[eE][+-][0-9]{2}", cell):
        return f"{Decimal(cell.replace(',', '.')):f}"
    return "" if cell.lower() in _EMPTY else cell


def _are_parts(items: Sequence[str]) -> bool:
    """Whether three cells are the degrees or hours, minutes and seconds of one value."""
    whole = all(re.fullmatch("[+-]?[0-9]+", item) for item in items[:2])
    return len(items) == 3 and whole and is_bare(items[2].rstrip("APMapm. "))


def _full_time_s(texts: Sequence[str]) -> float | None:
    for text in sorted(texts, key=len, reverse=True)[:1]:
        with suppress(InputError):
            return parse_time(text)
    return None
