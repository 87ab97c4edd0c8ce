"""The usual order of a set, as the form proposes it: mark, declination, mark, dip."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any

from starpair.reduction.method import Proposer

_RawRow = Mapping[str, Any]
_LEVEL = ("east up", "west up", "east down", "west down")
_IN_MERIDIAN = ("north up", "south down", "north down", "south up")
_SETTINGS = 3  # of a needle in each position
_MAGNET = (("erect",) * _SETTINGS + ("inverted",) * _SETTINGS) * 2
# Only the circle or the needle is turned from each of these to the next, never both.
_DIP_CIRCLE = ("west out", "east out", "east in", "west in")


def proposer_for(raw_page: _RawRow) -> Proposer:
    is_needle = str(raw_page.get("sensor", "")).strip().lower().startswith("n")
    return _next_needle_row if is_needle else _next_fluxgate_row


def position_of(row: _RawRow) -> str:
    """In lower case; blank for a mark."""
    return " ".join(str(row.get("position") or "").lower().split())


def _next_fluxgate_row(before: Sequence[_RawRow]) -> dict[str, Any]:
    rows = _in_use(before)
    read: list[str] = []  # the positions of the set in hand
    for position in filter(None, map(position_of, rows)):
        begins_set = position in _LEVEL and read and read[-1] in _IN_MERIDIAN
        read = [position] if begins_set else [*read, position]
    marks = _marks_at_end(rows)
    lacking = _lacking(_LEVEL + _IN_MERIDIAN, read)
    if len(marks) == 1:
        return {"mark": marks[0]["mark"], "face": 1 if str(marks[0].get("face")) == "2" else 2}
    if not marks and (not read or len(lacking) == 0 or lacking == list(_IN_MERIDIAN)):
        return _last_mark(rows) | {"face": 1}
    return {"position": (lacking or _LEVEL)[0]}


def _next_needle_row(before: Sequence[_RawRow]) -> dict[str, Any]:
    rows = _in_use(before)
    if rows and position_of(rows[-1]).startswith("a "):
        return _next_dip(rows)
    marks, lacking = _marks_at_end(rows), _lacking(_MAGNET, list(map(position_of, rows)))
    if not rows or len(marks) == 1 or not (marks or lacking):
        return _last_mark(rows)
    return {"position": lacking[0] if lacking else f"A down {_DIP_CIRCLE[0]}"}


def _next_dip(rows: Sequence[_RawRow]) -> dict[str, Any]:
    """A needle is remagnetised only once, so it keeps the polarity with which it began."""
    needle = rows[-1].get("needle")
    own = takewhile(lambda row: row.get("needle") == needle, reversed(rows))
    read = [position for position in map(position_of, own) if position.startswith("a ")]
    ends = ("up", "down") if read[-1].startswith("a up") else ("down", "up")
    order = [f"A {end} {side}" for end in ends for side in _DIP_CIRCLE for _ in range(_SETTINGS)]
    # An observer who has gone on to another position is not called back for a third setting.
    left = [position for position in read if position != read[0]] * _SETTINGS
    lacking = _lacking(order, [*read, *left])
    if not lacking:
        return {"needle": None, "position": f"A {ends[1]} {_DIP_CIRCLE[0]}"}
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
