"""A table as an Excel workbook. Importing this loads openpyxl."""

import datetime as dt
import io
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from starpair.errors import InputError
from starpair.exchange.export_table import INSTANT, ExportTable

_FIRST_EXCEL_DATE = dt.datetime(1900, 3, 1)  # its calendar is wrong or missing before this
_MOST_ROWS = 2**20 - 1  # Excel's, less the headings
_WIDEST = 40  # letters; a page's warnings would fill the screen


def workbook_bytes(table: ExportTable) -> bytes:
    """The table, with the units in its headings, and a second sheet about the book."""
    if len(table.columns[INSTANT]) > _MOST_ROWS:
        raise InputError(
            f"a workbook holds {_MOST_ROWS:,} rows; export one page, or another format"
        )
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    sheet = workbook.create_sheet(table.name.capitalize())
    for number, (heading, cells) in enumerate(table.columns.items(), 1):
        unit = table.time_scale.upper() if heading == INSTANT else heading.unit
        if heading.type is bool:
            cells = [None if cell is None else bool(cell) for cell in cells]
        _fill_column(sheet, number, [f"{heading.name} [{unit}]" if unit else heading.name, *cells])
        sheet.cell(1, number).font = Font(bold=True)
    sheet.freeze_panes = "A2"
    about = workbook.create_sheet("About")
    _fill_column(about, 1, table.about.keys())
    _fill_column(about, 2, table.about.values())
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _fill_column(sheet: Worksheet, number: int, values: Iterable[Any]) -> None:
    width = 0
    for row, value in enumerate(values, 1):
        if value is None:
            continue
        if isinstance(value, dt.datetime) and value < _FIRST_EXCEL_DATE:
            value = value.isoformat(timespec="milliseconds")
        cell = sheet.cell(row, number, value)
        if isinstance(value, str):
            # openpyxl takes "=…" for a formula; the format keeps it text when it is edited, too.
            cell.data_type, cell.number_format = "s", "@"
        elif isinstance(value, dt.datetime):
            cell.number_format = "yyyy-mm-dd hh:mm:ss.000"
        width = max(width, len(str(value)))
    sheet.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST) + 2
