"""A first pass over a workbook's zipped XML, before openpyxl is trusted with it.

It enforces the limits, and notes what openpyxl's streaming reader does not tell: merged cells,
hidden rows and columns, and formulas that were never computed.
"""

import io
import re
import zipfile
from dataclasses import dataclass, field
from xml.parsers import expat

from starpair.errors import InputError
from starpair.notation.text import LARGEST_FILE_BYTES

DEEPEST_NESTING = 50
MOST_PARTS = 2000
MOST_ELEMENTS = 1_000_000  # a few seconds' work, and several times the largest table allowed
_TRUE = ("1", "true")


@dataclass
class Layout:
    """What one XML part says about a sheet. Rows and columns count from 1."""

    last_row: int = 0  # with a value; formatting often runs on far beyond
    last_column: int = 0
    merged: list[str] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    uncomputed: set[tuple[int, int]] = field(default_factory=set)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)  # their stored values


def inspect_archive(content: bytes) -> dict[str, Layout]:
    """The layout of each part, by its name in the archive."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        _refuse_other_archives(parts)
        if len(parts) > MOST_PARTS:
            raise InputError(f"has more than {MOST_PARTS} parts")
        # zipfile never unpacks more of a part than its declared size.
        if sum(part.file_size for part in parts) > LARGEST_FILE_BYTES:
            limit = LARGEST_FILE_BYTES // 10**6
            raise InputError(f"is larger than the limit of {limit} MB when unzipped")
        scanner = _Scanner()
        layouts = {}
        for part in parts:
            with archive.open(part) as stream:
                layouts[part.filename] = scanner.scan(stream.read(part.file_size))
    for layout in layouts.values():
        # Programs that cannot compute store 0 for every formula, and ask Excel to do it.
        if scanner.compute_on_opening and set(layout.formulas.values()) == {"0"}:
            layout.uncomputed |= layout.formulas.keys()
    return layouts


def _refuse_other_archives(parts: list[zipfile.ZipInfo]) -> None:
    names = {part.filename for part in parts}
    if any(part.flag_bits & 1 for part in parts):
        raise InputError("is a zip archive locked with a password")
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise InputError("is a zip archive packed in a way that workbooks are not")
    if "mimetype" in names:
        raise InputError("is an OpenDocument file (.ods); save it as .xlsx or CSV")
    if "xl/workbook.bin" in names:
        raise InputError("is a binary workbook (.xlsb); save it as .xlsx or CSV")
    if not any(name.startswith("xl/") for name in names):
        raise InputError("is a zip archive or a document, not a workbook")


class _Scanner:
    def __init__(self) -> None:
        self.compute_on_opening = False
        self._elements = 0

    def scan(self, xml: bytes) -> Layout:
        self._layout = Layout()
        self._depth = self._row = self._column = 0
        self._tag = self._value = self._type = ""
        self._formula = False
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = self._refuse_entities
        parser.buffer_text = True
        try:
            parser.Parse(xml, True)
        except expat.ExpatError:
            # A picture is no XML and does no harm. A sheet that breaks off must not seem whole.
            if self._row:
                raise
        return self._layout

    def _refuse_entities(self, *declaration: object) -> None:
        raise InputError("declares XML entities, which no workbook needs")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._tag = tag = name.rpartition(" ")[2]
        self._depth += 1
        self._elements += 1
        if self._depth > DEEPEST_NESTING:
            raise InputError(f"has XML nested more than {DEEPEST_NESTING} deep")
        if self._elements > MOST_ELEMENTS:
            raise InputError(f"has more than {MOST_ELEMENTS:,} XML elements")
        if "/spreadsheetml/" not in name:
            return
        if "purl.oclc.org" in name:
            raise InputError("is a Strict Open XML workbook; save it as an ordinary .xlsx")
        hidden = attributes.get("hidden") in _TRUE
        if tag == "row":
            self._row, self._column = int(float(attributes.get("r", self._row + 1))), 0
            if hidden:
                self._layout.hidden_rows.add(self._row)
        elif tag == "c":
            self._column = _column_number(attributes.get("r", "")) or self._column + 1
            self._value, self._formula, self._type = "", False, attributes.get("t", "n")
        elif tag == "f":
            self._formula = True
        elif tag == "col" and hidden:
            first, last = int(attributes["min"]), int(attributes["max"])
            self._layout.hidden_columns.append(range(first, last + 1))
        elif tag == "mergeCell":
            self._layout.merged.append(attributes["ref"])
        elif tag == "calcPr":
            self.compute_on_opening = attributes.get("fullCalcOnLoad") in _TRUE

    def _text(self, text: str) -> None:
        if self._tag in ("v", "t") and text.strip():
            self._value = text

    def _end(self, name: str) -> None:
        self._depth -= 1
        if not (name.endswith(" c") and self._row and (self._value or self._formula)):
            return
        layout, place = self._layout, (self._row, self._column)
        layout.last_row = max(layout.last_row, self._row)
        layout.last_column = max(layout.last_column, self._column)
        if self._formula:
            layout.formulas[place] = self._value
            if not self._value and self._type != "str":  # "str": computed, and the result is ""
                layout.uncomputed.add(place)


def _column_number(reference: str) -> int:
    number = 0
    for letter in re.sub("[^A-Z]", "", reference[:10].upper()):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
