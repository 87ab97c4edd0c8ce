"""Giving the codes of a GSI file's code blocks (words 41 to 49) to its shots."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from starpair.errors import InputError
from starpair.exchange.formats.shots import Shot, ShotList
from starpair.exchange.point_names import celestial
from starpair.notation.angles import parse_direction
from starpair.notation.constants import ARCMIN

# The two faces of an instrument in adjustment agree on one target within this.
_SAME_TARGET_RAD = 2 * ARCMIN


class CodeBlock(NamedTuple):
    number: int  # of its line
    code: str
    text: str


def point_code(texts: Sequence[str]) -> str:
    """The code among a block's texts: a star or limb in any of them, or else the first."""
    candidates = [" ".join(texts[k : k + 2]) for k in range(len(texts) - 1)]
    limbs = (text for text in candidates if "limb" in celestial(text))
    stars = (text for text in texts if celestial(text))
    return next(limbs, "") or next(stars, "") or (texts[0] if texts else "")


def assign_codes(set_ups: Sequence[Sequence[Shot | CodeBlock]], shots: ShotList) -> None:
    """An instrument can be set to store a code before its shot or after it, and the file does
    not say which. It is after if each set-up with codes begins with a shot and ends with a code.
    """
    coded = [records for records in set_ups if any(isinstance(r, CodeBlock) for r in records)]
    after = all(isinstance(r[0], Shot) and isinstance(r[-1], CodeBlock) for r in coded)
    for records in coded:
        given = _give_codes(records[::-1] if after else records, shots)
        if given:
            side = "before" if after else "after"
            shots.source.remark(f"Each code block is taken to belong to the shots {side} it.")
            _name_marks(given, shots)


def _give_codes(records: Sequence[Shot | CodeBlock], shots: ShotList) -> list[Shot]:
    """A code goes to the next shot, and to the merely numbered points up to the next code."""
    given: list[Shot] = []
    unused = {record.number: record for record in records if isinstance(record, CodeBlock)}
    block = None
    for record in records:
        if isinstance(record, CodeBlock):
            block = record
        elif block:
            is_next = unused.pop(block.number, None) is not None
            if not record.code and (is_next or record.point.isdigit()):
                record.code = block.code
                given.append(record)
    for block in unused.values():
        shots.skip(block.number, "a code block", block.text)
    return given


def _name_marks(coded: Sequence[Shot], shots: ShotList) -> None:
    """Numbered points that share a code and a direction are one mark, called by that code."""
    groups: dict[str, list[Shot]] = defaultdict(list)
    for shot in coded:
        if shot.point.isdigit() and shot.code and not shot.code.isdigit():
            groups[shot.code].append(shot)
    for code, group in groups.items():
        if len({s.point for s in group}) > 1 and not celestial(code) and _is_one_target(group):
            shots.source.remark(f"The points coded {code} lie in one direction and are one mark.")
            for shot in group:
                shot.point = code


def _is_one_target(group: Sequence[Shot]) -> bool:
    try:
        lines = [_line_of_sight(shot) for shot in group]
    except InputError:  # the row itself reports an unreadable angle
        return False
    return all(math.dist(line, lines[0]) < _SAME_TARGET_RAD for line in lines)


def _line_of_sight(shot: Shot) -> tuple[float, float, float]:
    """A unit vector, which is the same in both faces."""
    if not shot.horizontal or not shot.vertical:
        raise InputError("a reading is missing")
    hz, v = parse_direction(*shot.horizontal), parse_direction(*shot.vertical)
    return math.sin(v) * math.cos(hz), math.sin(v) * math.sin(hz), math.cos(v)
