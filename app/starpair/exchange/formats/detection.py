"""Telling the formats apart by their content, and the limits on what is read."""

import re
from pathlib import Path

from starpair.errors import InputError
from starpair.exchange.formats.csv import read_cells
from starpair.exchange.formats.leica_gsi import is_gsi, read_gsi
from starpair.exchange.formats.nikon_raw import is_nikon, read_nikon
from starpair.exchange.formats.starpair_book import is_book, read_book
from starpair.exchange.source_tables import Source
from starpair.notation.text import LARGEST_FILE_BYTES, decode, read_bytes

MOST_LINES = 50_000
LONGEST_LINE = 10_000
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Each format's test of a file's first lines, and its reader. What fits none is read as CSV.
_INSTRUMENT_FORMATS = ((is_gsi, read_gsi), (is_nikon, read_nikon))


def open_source(path: Path) -> Source:
    """Raises InputError, naming the file, if it holds no readings."""
    try:
        content = read_bytes(path)
        if content.startswith(_WORKBOOK_MARKS):
            raise InputError("is a workbook; save it as CSV, or paste its cells into the window")
        source = read_source(decode(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    source.name = path.name
    return source


def read_source(text: str) -> Source:
    """CSV, pasted cells, Leica GSI, Nikon RAW or another book."""
    lines = limited_lines(text)
    top = [line for line in lines[:400] if line.strip()][:100]
    if is_book(text):
        source = read_book(lines)
    else:
        read = next((read for fits, read in _INSTRUMENT_FORMATS if fits(top)), read_cells)
        source = read(lines)
    source.sheets = [sheet for sheet in source.sheets if sheet.lines or source.exact]
    if not source.sheets:
        first = f" ({source.skipped[0]})" if source.skipped else ""
        raise InputError(f"holds no readings as CSV, Leica GSI or Nikon RAW{first}")
    return source


def limited_lines(text: str) -> list[str]:
    if len(text) > LARGEST_FILE_BYTES:
        raise InputError(f"is larger than the limit of {LARGEST_FILE_BYTES // 10**6} MB")
    lines = re.split(r"\r\n?|\n", text.lstrip("\ufeff").replace("\0", ""), maxsplit=MOST_LINES)
    if len(lines) > MOST_LINES and lines[-1].strip():
        raise InputError(f"has more than {MOST_LINES} lines")
    if max(map(len, lines)) > LONGEST_LINE:
        raise InputError(f"has a line of more than {LONGEST_LINE} characters")
    return lines
