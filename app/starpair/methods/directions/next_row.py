"""The mark and face that come next in a round, as the form proposes them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from starpair.errors import InputError
from starpair.notation import kinds
from starpair.notation.printing import Units

_RawRow = Mapping[str, Any]
_UNITS = Units()  # a face is the same in all


class _Pointing(NamedTuple):
    mark: str  # in lower case
    face: int


def next_row(before: Sequence[_RawRow]) -> dict[str, Any]:
    """The first set shows the marks in its first face, and the order of the second face by how
    that begins. Later sets follow the first."""
    if not before:
        return {"face": 1}
    if "angle" in before[-1] and "mark" in before[-1]:
        return {"backsight": before[-1]["mark"]}
    sets, label = _sets_at_last_point(before)
    if not sets or not sets[-1]:
        return {}
    marks = {str(row["mark"]).casefold(): row for row in before if "mark" in row}
    row: dict[str, Any] = {}
    first, current = sets[0], sets[-1]
    if len(sets) > 1 and first and _follows(current, first):
        following = _as_in(first, len(current), current[0].face)
        is_done = following is None
    else:
        following = _other_face(current)
        is_done = following is None and _is_whole(current)
    if is_done and str(label).isdecimal():
        row["set"] = int(label) + 1
        following = _Pointing(current[0].mark, current[-1].face)
    if following:
        row |= {"mark": marks[following.mark]["mark"], "face": following.face}
    return row


def _sets_at_last_point(rows: Sequence[_RawRow]) -> tuple[list[list[_Pointing]], Any]:
    """Their pointings in use, and the last set's label."""
    sets: list[list[_Pointing]] = [[]]
    at, label = "", 1
    for row in rows:
        if "at" in row and str(row["at"]).casefold() != at:
            at, sets = str(row["at"]).casefold(), [[]]
        if str(row.get("set", label)) != str(label):
            label = row["set"]
            sets = [*filter(None, sets), []]
        if "mark" in row and row.get("use", True) is True:
            sets[-1].append(_Pointing(str(row["mark"]).casefold(), _face(row.get("face", 1))))
    return sets, label


def _face(raw: Any) -> int:
    if raw in (1, 2):
        return int(raw)
    with suppress(InputError):
        return int(kinds.FACE.read(raw, _UNITS))
    return 1


def _as_in(first: Sequence[_Pointing], k: int, opening_face: int) -> _Pointing | None:
    """The first set's pointing k, for a set that may open in the other face."""
    if k >= len(first):
        return None
    return _Pointing(
        first[k].mark, first[k].face if opening_face == first[0].face else 3 - first[k].face
    )


def _follows(current: Sequence[_Pointing], first: Sequence[_Pointing]) -> bool:
    return all(own == _as_in(first, k, current[0].face) for k, own in enumerate(current))


def _other_face(current: Sequence[_Pointing]) -> _Pointing | None:
    """The next mark that lacks a face, once the face has been changed."""
    read = set(current)
    change = next((k for k, own in enumerate(current) if own.face != current[0].face), None)
    lacking = [_Pointing(mark, 3 - face) for mark, face in current if (mark, 3 - face) not in read]
    if change is None or not lacking:
        return None
    goes_back = current[change].mark != current[0].mark
    return lacking[-1 if goes_back else 0]


def _is_whole(current: Sequence[_Pointing]) -> bool:
    """Several marks, each in both faces. Whoever changes face at every mark may have more."""
    marks = {own.mark for own in current}
    return (
        len(marks) > 1
        and len(set(current)) == 2 * len(marks)
        and current[0].face == current[1].face
    )
