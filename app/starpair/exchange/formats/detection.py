"""Telling the formats apart by their content, and the limits on what is read."""

import re
from pathlib import Path

from starpair.errors import InputError
from starpair.exchange.formats.carlson_rw5 import is_rw5, read_rw5
from starpair.exchange.formats.csv import read_cells
from starpair.exchange.formats.leica_gsi import is_gsi, read_gsi
from starpair.exchange.formats.nikon_raw import is_nikon, read_nikon
from starpair.exchange.formats.sokkia_sdr import is_sdr, read_sdr
from starpair.exchange.formats.starpair_book import is_book, read_book
from starpair.exchange.formats.topcon_gts7 import is_gts7, read_gts7
from starpair.exchange.formats.workbook import is_workbook, read_workbook
from starpair.exchange.formats.zeiss_m5 import is_m5, read_m5
from starpair.exchange.source_tables import LONGEST_LINE, MOST_LINES, Source
from starpair.notation.code_pages import CODE_PAGES
from starpair.notation.text import LARGEST_FILE_BYTES, decode_any, read_bytes

# Each format's test of a file's first lines, and its reader. What fits none is read as CSV.
_INSTRUMENT_FORMATS = (
    (is_gsi, read_gsi),
    (is_sdr, read_sdr),
    (is_rw5, read_rw5),
    (is_gts7, read_gts7),
    (is_m5, read_m5),
    (is_nikon, read_nikon),
)


def open_source(path: Path, encoding: str = "", sheet: str = "") -> Source:
    """Raises InputError, naming the file, if it holds no readings.

    `encoding` overrides the guess for a text file, and `sheet` names one of a workbook.
    """
    try:
        content = read_bytes(path)
        if is_workbook(content):
            source = _with_readings(read_workbook(content, sheet))
        elif sheet:
            raise InputError(f"is not a workbook, so it has no sheet “{sheet}”")
        else:
            source = _read_text_file(content, encoding)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    source.name = path.name
    return source


def _read_text_file(content: bytes, encoding: str) -> Source:
    text, guess = decode_any(content, encoding)
    source = read_source(text)
    source.encoding = encoding or guess
    if guess:
        source.remark(
            f"The text is taken to be {CODE_PAGES[guess].title}. "
            "If names look wrong, choose another encoding (--encoding)."
        )
    return source


def _with_readings(source: Source) -> Source:
    source.sheets = [sheet for sheet in source.sheets if sheet.lines or source.exact]
    if not source.sheets:
        raise InputError("is a workbook without a table of readings")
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
