"""The usual order of a set, as the form proposes it: mark, declination, mark, dip."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any

from starpair.methods.magnetic_direction.positions import (
    FLUXGATE,
    FLUXGATE_DECLINATION,
    FLUXGATE_DIP,
    NEEDLE,
    NEEDLE_DIP,
    written_in,
)
from starpair.reduction.method import Proposer

_RawRow = Mapping[str, Any]
_SETTINGS = 3  # of a needle in each position
_MAGNET = (("erect",) * _SETTINGS + ("inverted",) * _SETTINGS) * 2


def proposer_for(raw_page: _RawRow) -> Proposer:
    is_needle = str(raw_page.get("sensor", "")).strip().lower().startswith("n")
    return _next_needle_row if is_needle else _next_row_by_positions


def _next_row_by_positions(before: Sequence[_RawRow]) -> dict[str, Any]:
    """A page that does not name its sensor has a fluxgate, until a needle's position is read."""
    has_needle = any(written_in(row) in NEEDLE for row in before)
    return _next_needle_row(before) if has_needle else _next_fluxgate_row(before)


def position_of(row: _RawRow) -> str:
    """In lower case; blank for a mark."""
    return (written_in(row) or "").lower()


def _next_fluxgate_row(before: Sequence[_RawRow]) -> dict[str, Any]:
    rows = _in_use(before)
    read: list[str] = []  # the positions of the set in hand
    for position in filter(None, map(position_of, rows)):
        begins_set = position in FLUXGATE_DECLINATION and read and read[-1] in FLUXGATE_DIP
        read = [position] if begins_set else [*read, position]
    marks = _marks_at_end(rows)
    lacking = _lacking(FLUXGATE, read)
    if len(marks) == 1:
        return {"mark": marks[0]["mark"], "face": 1 if str(marks[0].get("face")) == "2" else 2}
    if not marks and (not read or len(lacking) == 0 or lacking == list(FLUXGATE_DIP)):
        return _last_mark(rows) | {"face": 1}
    return {"face": None, "position": (lacking or FLUXGATE_DECLINATION)[0]}


def _next_needle_row(before: Sequence[_RawRow]) -> dict[str, Any]:
    rows = _in_use(before)
    if rows and position_of(rows[-1]).startswith("a "):
        return _next_dip(rows)
    marks, lacking = _marks_at_end(rows), _lacking(_MAGNET, list(map(position_of, rows)))
    if not rows or len(marks) == 1 or not (marks or lacking):
        return _last_mark(rows)
    return {"face": None, "position": lacking[0] if lacking else NEEDLE_DIP[0]}


def _next_dip(rows: Sequence[_RawRow]) -> dict[str, Any]:
    """A needle is remagnetised only once, so it keeps the polarity with which it began."""
    needle = rows[-1].get("needle")
    own = takewhile(lambda row: row.get("needle") == needle, reversed(rows))
    read = [position for position in map(position_of, own) if position.startswith("a ")]
    first, second = NEEDLE_DIP[:4], NEEDLE_DIP[4:]
    if read[-1].startswith("a up"):
        first, second = second, first
    order = [position for position in first + second for _ in range(_SETTINGS)]
    # An observer who has gone on to another position is not called back for a third setting.
    left = [position for position in read if position != read[0]] * _SETTINGS
    lacking = _lacking(order, [*read, *left])
    if not lacking:
        return {"needle": None, "position": second[0]}
    return {"position": lacking[0]} | ({} if needle is None else {"needle": needle})


def _lacking(order: Sequence[str], read: Sequence[str]) -> list[str]:
    unmatched, lacking = Counter(read), []
    for position in order:
        unmatched[position.lower()] -= 1
        if unmatched[position.lower()] < 0:
            lacking.append(position)
    return lacking


def _in_use(rows: Sequence[_RawRow]) -> list[_RawRow]:
    return [row for row in rows if row.get("use", True) is True and not row.get("scale_test")]


def _marks_at_end(rows: Sequence[_RawRow]) -> list[_RawRow]:
    return list(takewhile(lambda row: "mark" in row, reversed(rows)))


def _last_mark(rows: Sequence[_RawRow]) -> dict[str, Any]:
    return next(({"mark": row["mark"]} for row in reversed(rows) if "mark" in row), {})
