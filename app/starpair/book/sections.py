"""Cutting a book's text into its head and its pages, so that one broken page spoils no other."""

import json
import math
import re
import tomllib
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from starpair.book.toml_writing import NAMED_TABLES, Key
from starpair.errors import InputError

DEEPEST_NESTING = 16
MOST_PAGES = 2000
MOST_ROWS = 5000
MOST_HEIGHTS = 1_100_000  # in a logger's series: two years by the minute
_STRINGS = r'"""(?s:\\.|.)*?"""' r"|'''(?s:.)*?'''" r'|"(?:\\.|[^"\\\n])*"' r"|'[^'\n]*'"
STRING_OR_COMMENT = re.compile(rf"{_STRINGS}|(?P<comment>#.*)")
_HEADER = re.compile(
    rf"{STRING_OR_COMMENT.pattern}"
    r"|^[ \t]*\[(?P<list>\[)?[ \t]*(?P<name>[A-Za-z_][\w-]*)(?P<rest>[^\n=]*)\][ \t]*(?=#|$)",
    re.M,
)
# A logger's heights, which are kept from the TOML libraries: those take seconds over a year's.
SERIES = re.compile(r"""\bheights[ \t]*=[ \t]*\[((?:[^\[\]#"']++|#.*|"[^"\n]*")*+)\]""")
SERIES_STAND_IN = "the heights of this series"
_ENDLESS_KEY = re.compile(r"(?:\.[^.\n=,]{1,40}){64}")


class BrokenRow(InputError):
    """Invalid TOML within one row of a list."""


@dataclass(frozen=True, eq=False)
class Section:
    """The head of a book or one page: its text, and what that says. `data` is never changed.

    If the text is not valid TOML, `data` is empty and `error` says why.
    """

    text: str
    data: dict[str, Any]
    error: str = ""
    error_in_row: bool = False  # then `error` begins with the number of that row

    @cached_property
    def spaced(self) -> bytes:
        """The text as it is saved when another section follows: with a blank line after it."""
        whole = not self.text or self.text.endswith("\n\n")
        return (self.text if whole else self.text.rstrip("\n") + "\n\n").encode()

    @cached_property
    def is_planned(self) -> bool:
        rows = self.data.get("readings")
        return isinstance(rows, list) and any(isinstance(r, dict) and "planned" in r for r in rows)


def split(text: str) -> tuple[Section, list[Section]]:
    """The head and the pages. Tables such as [marks.X] that follow a page join the head."""
    cuts: list[tuple[int, bool]] = [(0, False)]
    for match in _HEADER.finditer(text):
        if not match["name"]:
            continue
        of_page = match["name"].lower() == "page"
        opens_page = of_page and "." not in match["rest"]
        if opens_page or (not of_page and cuts[-1][1]):
            cuts.append((_above_comments(text, match.start()), opens_page))
    if len(cuts) > MOST_PAGES + 1:
        raise InputError(f"has more than {MOST_PAGES} pages")
    head_text, pages, line = "", [], 1
    for (start, is_page), (end, _) in zip(cuts, [*cuts[1:], (len(text), False)], strict=True):
        if is_page:
            pages.append(read_page(text[start:end], line))
        else:
            head_text += text[start:end]
        line += text.count("\n", start, end)
    return Section(head_text, parse(head_text)), pages


def _above_comments(text: str, position: int) -> int:
    """Where a header's section begins: comment lines directly above the header belong to it."""
    while position > 0:
        start = text.rfind("\n", 0, position - 1) + 1
        line = text[start:position]
        if not line.lstrip().startswith("#") or '"""' in line or "'''" in line:
            break
        position = start
    return position


def read_page(text: str, first_line: int = 1) -> Section:
    try:
        data = parse(text, first_line)
        pages = data.get("page")
        if len(data) != 1 or not isinstance(pages, list) or len(pages) != 1:
            raise InputError("a page must begin with [[page]], in double brackets")
        if any(isinstance(rows, list) and len(rows) > MOST_ROWS for rows in pages[0].values()):
            raise InputError(f"has more than {MOST_ROWS} rows")
    except InputError as error:
        return Section(text, {}, str(error), error_in_row=isinstance(error, BrokenRow))
    return Section(text, pages[0])


def parse(text: str, first_line: int = 1) -> dict[str, Any]:
    """TOML as plain data, with keys in lower case except the names of marks, stars and clocks."""
    try:
        if _ENDLESS_KEY.search(text):
            raise RecursionError
        data: dict[str, Any] = _around_series(text) or _lowered(tomllib.loads(text), 0)
    except RecursionError:
        raise InputError(f"is nested more than {DEEPEST_NESTING} deep") from None
    except ValueError as error:
        raise _described(str(error), text, first_line) from None
    return data


def _around_series(text: str) -> dict[str, Any] | None:
    """A page whose series holds only plain numbers and nan, or None. Any number of JSON is the
    same number in TOML, and JSON is read fifty times as fast."""
    match = SERIES.search(text) if "heights" in text and SERIES_STAND_IN not in text else None
    if not match or re.search(r"[^-+0-9.,na \t\n]", match[1]) or "," not in match[1].strip()[1:]:
        return None
    rest = f'{text[: match.start(1)]}"{SERIES_STAND_IN}"{text[match.end(1) :]}'
    with suppress(ValueError, LookupError, TypeError):
        listed = match[1].rstrip().removesuffix(",").replace("nan", "NaN")
        heights = json.loads(f"[{listed}]", parse_constant=lambda _: math.nan)
        data: dict[str, Any] = _lowered(tomllib.loads(rest), 0)
        series = data["page"][0]["series"]
        if series["heights"] == [SERIES_STAND_IN]:
            series["heights"] = heights
            return data
    return None


def _lowered(value: Any, depth: int, named: bool = False) -> Any:
    if depth > DEEPEST_NESTING:
        raise RecursionError
    if isinstance(value, list):
        return [_lowered(v, depth + 1) if isinstance(v, list | dict) else v for v in value]
    table = {}
    for key, item in value.items():
        if not named and key != key.lower() and key.lower() not in value:
            key = Key(key)
        if isinstance(item, list | dict):
            item = _lowered(item, depth + 1, not named and key in NAMED_TABLES)
        table[key] = item
    return table


def _described(message: str, text: str, first_line: int) -> InputError:
    """The parser's complaint with the row, the file's line number and the line itself.

    Before Python 3.14, tomllib gives the place of an error only within its message.
    """
    match = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", message, re.S)
    if not match:
        return InputError(f"is not valid TOML: {message.split(';')[0][:200]}")
    lines = text.split("\n")[: int(match[2])]
    lists = [n for n, line in enumerate(lines) if re.match(r"\s*\w+\s*=\s*\[\s*(#.*)?$", line)]
    rows = sum(line.lstrip().startswith("{") for line in lines[lists[-1] :]) if lists else 0
    near = lines[-1][max(int(match[3]) - 30, 0) : int(match[3]) + 20].strip()
    complaint = f"line {first_line + len(lines) - 1} is not valid TOML ({match[1]}) near “{near}”"
    if rows and lines[-1].lstrip().startswith("{"):
        return BrokenRow(f"row {rows}: {complaint}")
    return InputError(complaint)
