"""Tables for astropy, and its formats: ECSV, FITS and VOTable. Importing this loads astropy."""

import datetime as dt
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from astropy.io import fits, votable
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time
from erfa import ErfaWarning

from starpair.astropy_offline import astropy_offline
from starpair.exchange.export_table import INSTANT, ExportTable, Heading

_UNDER_MASK = {str: "", float: np.nan, int: 0, bool: False}
_FITS_KEYWORDS = {"simulated": "SIMULATE", "assumptions": "ASSUMED"}  # eight letters at most


@contextmanager
def _quietly() -> Iterator[None]:
    """ERFA calls a year dubious if it does not know its leap seconds. No scale is converted."""
    with astropy_offline(), warnings.catch_warnings():
        warnings.simplefilter("ignore", ErfaWarning)
        yield


def quantity_table(table: ExportTable) -> QTable:
    with _quietly():
        return QTable(_with_times(table))


def ecsv_bytes(table: ExportTable) -> bytes:
    text = io.StringIO()
    with _quietly():
        _with_times(table).write(text, format="ascii.ecsv")
    return text.getvalue().encode()


def fits_bytes(table: ExportTable) -> bytes:
    """FITS holds only ASCII, so other letters are written as Python's escapes."""
    columns = [
        _portable(heading, [_escaped(cell) for cell in cells])
        for heading, cells in table.columns.items()
    ]
    content = io.BytesIO()
    with _quietly():
        extension = fits.table_to_hdu(Table(columns))
        extension.name = table.name
        header = extension.header
        header["TIMESYS"] = table.time_scale.upper()
        header["TEXTENC"] = ("unicode_escape", "Python codec that restores text beyond ASCII")
        for key, value in table.about.items():
            header[_FITS_KEYWORDS.get(key, key.upper())] = _escaped(value)
        extension.writeto(content)
    return content.getvalue()


def votable_bytes(table: ExportTable) -> bytes:
    content = io.BytesIO()
    with _quietly():
        document = votable.from_table(Table([_portable(*item) for item in table.columns.items()]))
        element = document.get_first_table()
        element.name = table.name
        element.get_field_by_id_or_name(INSTANT.name).xtype = "timestamp"
        for key, value in {**table.about, "timesys": table.time_scale.upper()}.items():
            element.infos.append(votable.tree.Info(ID=f"about_{key}", name=key, value=str(value)))
        document.to_xml(content)
    return content.getvalue()


def _escaped(cell: Any) -> Any:
    return cell.encode("unicode_escape").decode("ascii") if isinstance(cell, str) else cell


def _column(heading: Heading, cells: list[Any]) -> MaskedColumn:
    values = [_UNDER_MASK[heading.type] if cell is None else cell for cell in cells]
    mask = np.array([cell is None for cell in cells], bool)
    data: np.ndarray = np.array(values, heading.type)
    return MaskedColumn(data, name=heading.name, mask=mask, unit=heading.unit or None)


def _iso(instant: dt.datetime | None) -> str | None:
    return instant.isoformat(timespec="milliseconds") if instant else None


def _portable(heading: Heading, cells: list[Any]) -> MaskedColumn:
    """astropy loses the mask of a time or a truth value in FITS and VOTable, so they are
    written as ISO 8601 text and as 0 or 1."""
    if heading.type is dt.datetime:
        return _column(heading._replace(type=str), [_iso(cell) for cell in cells])
    return _column(heading._replace(type=int) if heading.type is bool else heading, cells)


def _with_times(table: ExportTable) -> Table:
    columns = {
        heading.name: _times(cells, table.time_scale)
        if heading.type is dt.datetime
        else _column(heading, cells)
        for heading, cells in table.columns.items()
    }
    return Table(columns, meta=dict(table.about))


def _times(cells: list[dt.datetime | None], scale: str) -> Time:
    texts = np.array([_iso(cell) or "2000-01-01T00:00:00.000" for cell in cells], str)
    mask = [cell is None for cell in cells]
    return Time(np.ma.array(texts, mask=mask) if any(mask) else texts, format="isot", scale=scale)
