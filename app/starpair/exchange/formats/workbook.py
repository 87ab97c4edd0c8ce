"""Excel workbooks (.xlsx). Their cells become text, and then go the same way as those of CSV."""

import datetime as dt
import io
import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from starpair.errors import InputError
from starpair.exchange.column_headings import heading_count
from starpair.exchange.formats.csv import MOST_COLUMNS, read_facts, read_records
from starpair.exchange.formats.workbook_archive import Layout, inspect_archive
from starpair.exchange.formats.workbook_cells import cell_text
from starpair.exchange.source_tables import LONGEST_LINE, Line, Source
from starpair.notation.printing import first_few

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNCOMPUTED = "(formula without a value)"
_MOST_CELLS = 2_000_000  # blank ones too, within the rows and columns that are used
_MOST_ROWS = 200_000  # a year of readings every three minutes
_MOST_NAMED = 10
_LINES_TO_A_SHEET = 1000  # a round number, so that the row can be read off the line
_Rows = dict[int, list[str]]  # by row number; only those that hold anything


@dataclass(eq=False)
class _Worksheet:
    title: str
    hidden: bool
    lines: list[Line]
    remarks: list[str]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(content: bytes, sheet: str = "") -> Source:
    """The sheet of that name, or else every visible sheet that has a table of readings."""
    if content.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError("is encrypted; save a copy without the password")
        raise InputError("is in the old Excel or Office format (.xls); save it as .xlsx or CSV")
    worksheets = [worksheet for worksheet in _load(content) if worksheet.lines]
    chosen = _chosen(worksheets, sheet)
    source = Source("Excel workbook", free_layout=True)
    source.worksheets = [worksheet.title for worksheet in worksheets]
    settings = [w for w in worksheets if w not in chosen and not w.hidden and _holds_settings(w)]
    _number_on([*chosen, *settings])
    for worksheet in worksheets:
        name = f"Sheet “{worksheet.title}”"
        if worksheet in chosen:
            _add(source, worksheet, several=len(chosen) > 1)
        elif worksheet in settings:
            source.facts += read_facts(worksheet.lines)
            source.remark(f"{name} is read as settings for the readings.")
        else:
            cause = "it is hidden" if worksheet.hidden else "it has no known headings"
            source.remark(f"{name} is left out: {'another was chosen' if sheet else cause}.")
            continue
        for remark in worksheet.remarks:
            source.remark(f"{name}: {remark}")
    return source


def _number_on(worksheets: list[_Worksheet]) -> None:
    """Give each sheet line numbers of its own, since questions and answers go by them."""
    for before, worksheet in pairwise(worksheets):
        offset = _LINES_TO_A_SHEET * (before.lines[-1].number // _LINES_TO_A_SHEET + 1)
        worksheet.lines = [Line(offset + number, cells) for number, cells in worksheet.lines]
        worksheet.remarks.append(f"its row 1 is called line {offset + 1}, and so on.")


def _chosen(worksheets: list[_Worksheet], name: str) -> list[_Worksheet]:
    if name:
        named = [sheet for sheet in worksheets if sheet.title.casefold() == name.casefold()]
        if not named:
            titles = _listed(f"“{sheet.title}”" for sheet in worksheets) or "none"
            raise InputError(f"has no sheet “{name}” with anything in it; it has {titles}")
        return named
    visible = [sheet for sheet in worksheets if not sheet.hidden] or worksheets
    headed = [sheet for sheet in visible if any(_is_header(row.cells) for row in sheet.lines[:150])]
    return headed or [sheet for sheet in visible if not _holds_settings(sheet)][:1] or visible[:1]


def _is_header(cells: Iterable[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return not _has_figures(filled) and heading_count(filled) >= 2


def _has_figures(cells: Iterable[str]) -> bool:
    return any(re.match(r"[+−-]?[0-9]+[ .,:°/-]+[0-9]", cell) for cell in cells)


def _holds_settings(worksheet: _Worksheet) -> bool:
    """Whether it is a list of names, each with a value and perhaps a unit."""
    rows = [[cell for cell in line.cells if cell] for line in worksheet.lines]
    named = all(len(cells) <= 3 and not cells[0][0].isdigit() for cells in rows)
    return named and not any(map(_is_header, rows))


def _add(source: Source, worksheet: _Worksheet, several: bool) -> None:
    own = read_records(worksheet.lines)
    for sheet in own.sheets:
        sheet.facts[:0] = own.facts if several else []
    source.facts += [] if several else own.facts
    source.sheets += own.sheets
    source.exact |= own.exact
    source.remarks += own.remarks
    source.skipped += own.skipped


def _load(content: bytes) -> list[_Worksheet]:
    from openpyxl import load_workbook

    try:
        layouts = inspect_archive(content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            book = load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            sheets: list[Any] = book.worksheets
            # openpyxl has no public name for the part in which a sheet is stored.
            own = [layouts[sheet._worksheet_path] for sheet in sheets]
            _check_extent(own)
            return [_worksheet(*pair, book.epoch) for pair in zip(sheets, own, strict=True)]
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and openpyxl raise a dozen kinds for a broken file
        raise InputError(f"is a damaged workbook ({str(error)[:80]})") from error


def _check_extent(layouts: list[Layout]) -> None:
    if sum(layout.last_row for layout in layouts) > _MOST_ROWS:
        raise InputError(f"has values beyond the limit of {_MOST_ROWS} rows")
    if any(layout.last_column > MOST_COLUMNS for layout in layouts):
        raise InputError(f"has more than {MOST_COLUMNS} columns")
    if sum(layout.last_row * layout.last_column for layout in layouts) > _MOST_CELLS:
        raise InputError(f"has more than {_MOST_CELLS:,} cells")


def _worksheet(sheet: Any, layout: Layout, epoch: dt.datetime) -> _Worksheet:
    rows: _Rows = {}
    # The extent that the sheet declares is often wrong, so the measured one is used.
    stored = sheet.iter_rows(1, layout.last_row, 1, layout.last_column) if layout.last_row else ()
    for number, cells in enumerate(stored, 1):
        texts = [
            _UNCOMPUTED
            if (number, column) in layout.uncomputed
            else cell_text(cell.value, cell.number_format or "", epoch)
            for column, cell in enumerate(cells, 1)
        ]
        if sum(map(len, texts)) > LONGEST_LINE:
            raise InputError(f"has more than {LONGEST_LINE} characters in row {number}")
        if any(texts):
            rows[number] = texts
    remarks = _remarks(rows, layout)
    _unmerge(rows, layout)
    used = [k for k in range(layout.last_column) if any(cells[k] for cells in rows.values())]
    lines = [Line(number, cells[used[0] :]) for number, cells in rows.items()]
    _narrow_settings(lines)
    return _Worksheet(sheet.title, sheet.sheet_state != "visible", lines, remarks)


def _narrow_settings(lines: list[Line]) -> None:
    """Without a header, only their width tells the settings at the top from the readings."""
    if not any(_is_header(line.cells) for line in lines[:150]):
        for k, (number, cells) in enumerate(lines):
            if any(cells[2:]):
                break
            lines[k] = Line(number, cells[:2])


def _remarks(rows: _Rows, layout: Layout) -> list[str]:
    from openpyxl.utils import get_column_letter as letter

    remarks = []
    if layout.uncomputed:
        cells = _listed(f"{letter(column)}{row}" for row, column in sorted(layout.uncomputed))
        remarks.append(
            f"the formulas in {cells} have no stored value. "
            "Open the workbook in a spreadsheet program and save it again."
        )
    if hidden := sorted(layout.hidden_rows & rows.keys()):
        remarks.append(f"hidden rows are read like the others: {_listed(map(str, hidden))}.")
    columns = range(1, layout.last_column + 1)
    if hidden := [k for k in columns if any(k in span for span in layout.hidden_columns)]:
        remarks.append(f"hidden columns are read like the others: {_listed(map(letter, hidden))}.")
    return remarks


def _unmerge(rows: _Rows, layout: Layout) -> None:
    """Join a header of two rows into one, and repeat a cell that is merged down several rows."""
    from openpyxl.utils import range_boundaries

    spans: list[Any] = [range_boundaries(reference) for reference in layout.merged]
    spans = [span for span in spans if span[1] in rows and span[0] <= layout.last_column]
    if sum(min(bottom, layout.last_row) - top for _, top, _, bottom in spans) > _MOST_CELLS:
        raise InputError("has merged cells that overlap")
    header = next((number for number, cells in rows.items() if _is_header(cells)), 0)
    in_header = [span for span in spans if span[1] == header]
    below = rows.get(header + 1, [])
    if in_header and below and not any(re.match("[+−-]?[0-9]{2}", cell) for cell in below):
        upper = rows[header]
        for left, _, right, _ in in_header:
            for k in range(left, min(right, layout.last_column)):
                upper[k] = upper[left - 1] if below[k] else ""
        rows[header] = [f"{a} {b}".strip() for a, b in zip(upper, below, strict=True)]
        del rows[header + 1]
    for left, top, _, bottom in spans:
        if top > header and top in rows:
            for number in range(top + 1, min(bottom, layout.last_row) + 1):
                if number in rows:
                    rows[number][left - 1] = rows[top][left - 1]


def _listed(names: Iterable[str]) -> str:
    return first_few(names, _MOST_NAMED)
