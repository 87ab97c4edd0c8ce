"""CSV that a spreadsheet opens safely, JSON, and putting either into a file."""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from starpair.atomic_write import write_atomically
from starpair.errors import InputError
from starpair.exchange.formats.csv import FORMULA_SIGNS

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?")


class Exported(NamedTuple):
    """`remarks` are what whoever takes the file must know."""

    data: str | bytes
    remarks: list[str]


def number_cell(value: Any) -> Any:
    """True is 1, as in the table of results. Ten decimals of a degree are 0.01 mm."""
    if isinstance(value, bool):
        return int(value)
    return round(float(value), 10) if isinstance(value, float) else value


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe; numbers do not."""
    text = io.StringIO()
    csv.writer(text).writerows([_guarded(cell) for cell in row] for row in rows)
    return text.getvalue()


def _guarded(cell: Any) -> Any:
    risky = isinstance(cell, str) and cell.lstrip().startswith(FORMULA_SIGNS)
    return f"'{cell.lstrip()}" if risky and not _NUMBER.fullmatch(cell) else cell


def json_text(data: Any) -> str:
    plain = json.loads(json.dumps(data, default=str), parse_constant=str)  # no NaN in JSON
    return json.dumps(plain, ensure_ascii=False, indent=1) + "\n"


def write_export(path: Path, content: str | bytes, book_path: Path | None = None) -> None:
    """CSV gets a byte-order mark, without which Excel misreads γ and °."""
    target = path.resolve()
    is_book = book_path and book_path.exists() and target.exists() and target.samefile(book_path)
    if is_book or ".toml" in (path.suffix.lower(), target.suffix.lower()):
        raise InputError(f"{path} is a book's name; choose another, such as one ending in .csv")
    if isinstance(content, str):
        content = content.encode("utf-8" if content.startswith("{") else "utf-8-sig", "replace")
    write_atomically(path, content)
