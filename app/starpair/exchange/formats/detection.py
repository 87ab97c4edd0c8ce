"""Telling the formats apart by their content, and the limits on what is read."""

import re
from pathlib import Path

from starpair.errors import InputError
from starpair.exchange.formats.carlson_rw5 import is_rw5, read_rw5
from starpair.exchange.formats.csv import read_cells
from starpair.exchange.formats.foreign_files import foreign_kind, is_coordinate_list, is_table
from starpair.exchange.formats.leica_gsi import is_gsi, read_gsi
from starpair.exchange.formats.leica_idx import is_idx, read_idx
from starpair.exchange.formats.nikon_raw import is_nikon, read_nikon
from starpair.exchange.formats.sokkia_sdr import is_sdr, read_sdr
from starpair.exchange.formats.starpair_book import is_book, read_book
from starpair.exchange.formats.topcon_gts7 import is_gts7, read_gts7
from starpair.exchange.formats.trimble_jobxml import is_jobxml, read_jobxml
from starpair.exchange.formats.workbook import is_workbook, read_workbook
from starpair.exchange.formats.zeiss_m5 import is_m5, read_m5
from starpair.exchange.source_tables import (
    LARGEST_LOG_BYTES,
    LONGEST_LINE,
    MOST_LINES,
    MOST_LOGGED_LINES,
    Source,
)
from starpair.notation.code_pages import CODE_PAGES
from starpair.notation.text import LARGEST_FILE_BYTES, decode_any, read_bytes

# Each format's test of a file's first lines, and its reader. What fits none may be a table.
_INSTRUMENT_FORMATS = (
    (is_idx, read_idx),
    (is_gsi, read_gsi),
    (is_sdr, read_sdr),
    (is_rw5, read_rw5),
    (is_gts7, read_gts7),
    (is_m5, read_m5),
    (is_nikon, read_nikon),
)
_OPENING = 400_000  # characters, which reach past the 5000 rows that may stand above a series
_LOGGED = re.compile(r"[0-9]:[0-9]{2}|[0-9]{5}|(?:19|20)[0-9]{2}[-/,;\t ]+[0-9]")
FORMATS_READ = (
    "CSV tables, workbooks (.xlsx), Leica GSI and IDX, Nikon RAW, Sokkia SDR, Carlson RW5, "
    "Topcon GTS-7, Trimble JobXML and M5, and its own books"
)


def open_source(path: Path, encoding: str = "", sheet: str = "") -> Source:
    """Raises InputError, naming the file, if it holds no readings.

    `encoding` overrides the guess for a text file, and `sheet` names one of a workbook.
    """
    try:
        content = read_bytes(path, LARGEST_LOG_BYTES)
        if not _is_log(content[:_OPENING].decode("latin-1").replace("\0", "")):
            _limit_size(content)
        if is_workbook(content):
            source = _with_readings(read_workbook(content, sheet))
        elif sheet:
            raise InputError(f"is not a workbook, so it has no sheet “{sheet}”")
        else:
            # Before decoding, which would only say of a PDF that it is not text.
            if content.startswith(b"%PDF-"):
                _refuse_foreign("%PDF-")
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
    """A table, pasted cells, an instrument's file or another book. Anything else is refused."""
    source = _read_any(text)
    source.sheets = [sheet for sheet in source.sheets if sheet.lines or source.exact]
    if not source.sheets:
        first = f" ({source.skipped[0]})" if source.skipped else ""
        if source.free_layout:
            raise _refusal(f"holds no readings{first}")
        raise InputError(f"holds no readings as {source.format}{first}")
    if source.free_layout and not source.exact:
        if all(map(is_coordinate_list, source.sheets)):
            raise _refusal(
                "is a list of coordinates, not of readings "
                "(soundings need their times, to be reduced for the tide)"
            )
        if not is_table(source):
            raise _refusal("is in an unknown format, or is a table that needs a line of headings")
    return source


def _read_any(text: str) -> Source:
    is_log = _is_log(text[:_OPENING]) and len(text) <= LARGEST_LOG_BYTES
    if not is_log:
        _limit_size(text)
    if is_jobxml(text):  # XML has limits of its own, since its lines mean nothing
        return read_jobxml(text)
    _refuse_foreign(text)
    if is_book(text):
        _limit_size(text)
        return read_book(_lines(text, MOST_LOGGED_LINES))
    lines = _lines(text, MOST_LOGGED_LINES if is_log else MOST_LINES)
    top = [line for line in lines[:400] if line.strip()][:100]
    read = next((read for fits, read in _INSTRUMENT_FORMATS if fits(top)), None)
    return read(limited_lines(text)) if read else read_cells(lines)


def _is_log(opening: str) -> bool:
    """Whether a file opens like a logger's table: many lines with a date or a time on each."""
    return len(_LOGGED.findall(opening)) > 200 and not opening.lstrip().startswith("<")


def _refuse_foreign(text: str) -> None:
    if kind := foreign_kind(text):
        raise _refusal(f"is {kind}, which is not a known format of readings")


def _refusal(cause: str) -> InputError:
    return InputError(f"{cause}; Starpair reads {FORMATS_READ}")


def limited_lines(text: str) -> list[str]:
    _limit_size(text)
    return _lines(text, MOST_LINES)


def _lines(text: str, most: int) -> list[str]:
    lines = re.split(r"\r\n?|\n", text.lstrip("\ufeff").replace("\0", ""), maxsplit=most)
    if len(lines) > most and lines[-1].strip():
        raise InputError(f"has more than {most} lines")
    if max(map(len, lines)) > LONGEST_LINE:
        raise InputError(f"has a line of more than {LONGEST_LINE} characters")
    return lines


def _limit_size(text: str | bytes) -> None:
    if len(text) > LARGEST_FILE_BYTES:
        raise InputError(f"is larger than the limit of {LARGEST_FILE_BYTES // 10**6} MB")
