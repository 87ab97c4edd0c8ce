"""Giving the codes of a GSI file's code blocks (words 41 to 49) to its shots."""

from collections.abc import Sequence
from typing import NamedTuple

from starpair.exchange.formats.shots import Shot, ShotList
from starpair.exchange.point_names import celestial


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
        if _give_codes(records[::-1] if after else records, shots):
            side = "before" if after else "after"
            shots.source.remark(f"Each code block is taken to belong to the shots {side} it.")


def _give_codes(records: Sequence[Shot | CodeBlock], shots: ShotList) -> bool:
    """A code goes to the next shot, and to the merely numbered points up to the next code.

    Returns whether any shot was given one.
    """
    given = False
    unused = {record.number: record for record in records if isinstance(record, CodeBlock)}
    block = None
    for record in records:
        if isinstance(record, CodeBlock):
            block = record
        elif block:
            is_next = unused.pop(block.number, None) is not None
            if not record.code and (is_next or record.point.isdigit()):
                record.code = block.code
                given = True
    for block in unused.values():
        shots.skip(block.number, "a code block", block.text)
    return given
