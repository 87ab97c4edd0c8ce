"""Opening a table of stars with astropy, as columns of text with what the file says of them."""

import gzip
import io
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from starpair.book.sections import DEEPEST_NESTING
from starpair.book.star_rows import MOST_STARS
from starpair.errors import InputError
from starpair.notation.text import LARGEST_FILE_BYTES, decode, read_bytes

_MOST_COLUMNS = 999  # as in FITS
_LARGEST_ARRAY = 10_000
_NO_VALUE = frozenset(("", "nan", "null", "none", "--", "-", "~", "n/a"))
_UNIT_IN_HEADING = re.compile(r"(.+?)\s*[(\[](.+)[)\]]")
_TOO_MANY = f"has more than {MOST_STARS} stars; narrow the query by declination or magnitude"


@dataclass(frozen=True)
class Column:
    """An empty cell has no value. `frame` and `epoch` are those of a VOTable's COOSYS or of a
    header, with the equinox as part of the frame."""

    name: str
    cells: list[str]
    unit: str = ""
    ucd: str = ""
    description: str = ""
    frame: str = ""
    epoch: str = ""


def read_columns(path: Path) -> list[Column]:
    """astropy is handed the content and never the name, which it might take for an address."""
    content = read_bytes(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _columns(_unpacked(content))
    except InputError:
        raise
    except Exception as error:  # astropy's readers raise many kinds on a damaged file
        cause = str(error).strip().partition("\n")[0][:200]
        raise InputError(f"cannot be read as a VOTable, FITS or text table: {cause}") from error


def _unpacked(content: bytes) -> bytes:
    if content.startswith(b"\x1f\x8b"):
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(LARGEST_FILE_BYTES + 1)
    if len(content) > LARGEST_FILE_BYTES:
        raise InputError(f"unpacks to more than the limit of {LARGEST_FILE_BYTES // 10**6} MB")
    return content


def _columns(content: bytes) -> list[Column]:
    if content.startswith(b"SIMPLE  ="):
        return _of_table(_fits(content))
    text = decode(content)
    if text.lstrip().startswith("<"):
        return _votable(content)
    return _of_table(_text_table(text))


def _fits(content: bytes) -> Any:
    from astropy.io import fits
    from astropy.table import Table

    with fits.open(io.BytesIO(content)) as file:
        tables = [part for part in file if isinstance(part, fits.BinTableHDU | fits.TableHDU)]
        if len(tables) != 1:
            raise InputError(f"has {len(tables)} tables; export one alone")
        header = tables[0].header
        if header["NAXIS2"] > MOST_STARS:
            raise InputError(_TOO_MANY)
        table = Table.read(tables[0])
        table.meta = dict(file[0].header) | dict(header)
    for number, column in enumerate(table.itercols(), 1):
        column.meta.setdefault("ucd", header.get(f"TUCD{number}", ""))
        column.description = column.description or header.get(f"TCOMM{number}", "")
    return table


def _text_table(text: str) -> Any:
    from astropy.io import ascii as text_tables

    lines = text.split("\n")
    data = [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
    if len(data) < 2:
        raise InputError("has no stars: a table needs a line of headings and a line for each star")
    if len(data) > MOST_STARS + _MOST_COLUMNS:
        raise InputError(_TOO_MANY)
    if text.startswith("# %ECSV"):
        return text_tables.read(lines, format="ecsv", guess=False)
    delimiter = max(",;\t|", key=data[0].count)
    if delimiter not in data[0] or data[0][0] in "|\\" or "Byte-by-byte" in text:
        return text_tables.read(lines)  # IPAC, CDS or columns parted by spaces
    if data[0].count(delimiter) > _MOST_COLUMNS:
        raise InputError(f"has more than {_MOST_COLUMNS} columns")
    # As text, so that the digits and the sign of −00 stay as they were written.
    options = {"delimiter": delimiter, "converters": {"*": str}, "fast_reader": False}
    return text_tables.read(data, format="basic", guess=False, **options)


def _check_xml(content: bytes) -> None:
    """astropy would fetch a STREAM from its address, and sets aside whatever room is declared."""
    from defusedxml.ElementTree import iterparse

    depth = fields = rows = 0
    for event, element in iterparse(io.BytesIO(content), ("start", "end")):
        depth += 1 if event == "start" else -1
        if event == "end":
            element.clear()
            continue
        tag = element.tag.rpartition("}")[2]
        fields, rows = fields + (tag == "FIELD"), rows + (tag == "TR")
        sizes = map(float, re.findall(r"\d+", element.get("arraysize", "")))
        if tag == "STREAM" and any(key.endswith("href") for key in element.attrib):
            raise InputError("keeps its rows in another file; export it with the rows inside")
        if max(rows, int(element.get("nrows", 0))) > MOST_STARS:
            raise InputError(_TOO_MANY)
        if depth > DEEPEST_NESTING:
            raise InputError(f"is nested more than {DEEPEST_NESTING} deep")
        if fields > _MOST_COLUMNS or np.prod(list(sizes)) > _LARGEST_ARRAY:
            raise InputError(f"has more than {_MOST_COLUMNS} columns, or one that is too wide")


def _votable(content: bytes) -> list[Column]:
    from astropy.io import votable

    _check_xml(content)
    document = votable.parse(io.BytesIO(content), verify="ignore")
    tables = [table for table in document.iter_tables() if len(table.array)]
    if len(tables) != 1:
        raise InputError(f"has {len(tables)} tables with rows; export one alone")
    if len(tables[0].array) > MOST_STARS:
        raise InputError(_TOO_MANY)
    systems = {system.ID: system for system in document.iter_coosys()}
    only = next(iter(systems.values())) if len(systems) == 1 else None
    columns = []
    for field, key in zip(tables[0].fields, tables[0].array.dtype.names, strict=True):
        system = systems.get(field.ref, only)
        frame = f"{system.system} {system.equinox or ''}" if system else ""
        about = (str(field.unit or ""), field.ucd or "", field.description or "")
        epoch = (system.epoch or "") if system else ""
        columns.append(Column(field.name, _cells(tables[0].array[key]), *about, frame, epoch))
    return columns


def _of_table(table: Any) -> list[Column]:
    from astropy.coordinates import SkyCoord

    if len(table) > MOST_STARS:
        raise InputError(_TOO_MANY)
    meta = {str(key).lower(): value for key, value in table.meta.items()}
    frame = " ".join(
        str(meta[key]) for key in ("radesys", "radecsys", "frame", "equinox") if key in meta
    )
    epoch = str(meta.get("ref_epoch", meta.get("epoch", "")))
    columns = []
    for name, column in table.columns.items():
        if isinstance(column, SkyCoord):
            columns += _of_coordinates(column)
            continue
        unit = str(getattr(column, "unit", None) or "")
        if not unit and (heading := _UNIT_IN_HEADING.fullmatch(name)):
            name, unit = heading.groups()
        ucd = str((column.info.meta or {}).get("ucd", ""))
        about = column.info.description or ""
        columns.append(Column(name, _cells(column), unit, ucd, about, frame, epoch))
    return columns


def _of_coordinates(coordinates: Any) -> list[Column]:
    """A SkyCoord column, which names its frame and so needs no question."""
    icrs = coordinates.icrs
    parts = {"ra": icrs.ra.to("deg"), "dec": icrs.dec.to("deg")}
    if icrs.data.differentials:
        parts |= {"pm_ra_cosdec": icrs.pm_ra_cosdec, "pm_dec": icrs.pm_dec}
    epoch = "" if coordinates.obstime is None else f"{coordinates.obstime.jyear:.4f}"
    return [
        Column(name, _cells(part.value), str(part.unit), frame="ICRS", epoch=epoch)
        for name, part in parts.items()
    ]


def _cells(column: Any) -> list[str]:
    values = np.ma.asarray(getattr(column, "jyear", getattr(column, "value", column)))
    if values.ndim != 1:
        return [""] * len(values)
    texts = (
        (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()
        for value in values.data
    )
    return [
        "" if masked or text.lower() in _NO_VALUE else text
        for text, masked in zip(texts, np.ma.getmaskarray(values), strict=True)
    ]
